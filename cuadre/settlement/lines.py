"""Gathers every charge's lines, and gives each its folio."""

from collections.abc import Mapping
from typing import Any

from cuadre.calculation import Calculation, Collection, query
from cuadre.columns import Column
from cuadre.warehouse.engine import Connection
from cuadre.warehouse.tables.settlement import LINE_COLUMNS

CHARGE_LINES = Collection(
    "charge_lines",
    "The lines of every charge.",
    (*LINE_COLUMNS, Column("variant", "text", "Picks the folio, where a charge has several.")),
)


def _known_folios(db: Connection) -> Mapping[str, Any]:
    import pyarrow

    from cuadre.catalog import charges

    rows = [
        {"charge": charge.name, "market": charge.market, "variant": variant, "folio": folio}
        for charge in charges()
        for variant, folio in charge.folios.items()
    ]
    return {"known_folios": pyarrow.Table.from_pylist(rows)}


KNOWN_FOLIOS = Calculation({"known_folios": "CENACE's folios, for the charges where one is known."}, (), _known_folios)

SETTLEMENT_LINES = query(
    "settlement_lines",
    "The lines of one's own accounts, with their folios.",
    """
    with offered as (
        select charge, market, coalesce(variant, '') as variant, folio, 1 as rank from raw_folios
        union all
        select charge, market, variant, folio, 2 from known_folios
    ),
    kinds as (select distinct charge, market, coalesce(variant, '') as variant from charge_lines),
    folios as (
        select kinds.*, first(offered.folio order by offered.rank, offered.variant desc) as folio
        from kinds
        left join offered
            on (offered.charge, offered.market) = (kinds.charge, kinds.market)
            and offered.variant in (kinds.variant, '')
        group by all
    )
    select lines.*, folios.folio
    from charge_lines as lines
    join folios
        on folios.charge = lines.charge
        and folios.market = lines.market
        and folios.variant = coalesce(lines.variant, '')
    anti join (from dim_accounts where not is_own) as others on others.account_id = lines.account_id
    """,
)
