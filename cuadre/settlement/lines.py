"""Gathers every charge's lines, and gives each its folio."""

from collections.abc import Mapping
from typing import Any

from cuadre.calculation import Calculation, Collection, query
from cuadre.columns import Column, literal
from cuadre.settlement.accounts import MARKET_ACCOUNTS
from cuadre.warehouse.engine import Connection
from cuadre.warehouse.tables.settlement import LINE_COLUMNS

CHARGE_LINES = Collection(
    "charge_lines",
    "The lines of every charge.",
    (*LINE_COLUMNS, Column("variant", "text", "Picks the folio, where a charge has several.")),
    is_view=True,
)


def _declared_charges(_: Connection) -> Mapping[str, Any]:
    import pyarrow

    from cuadre.catalog import charges

    folios = [
        {"charge": charge.name, "market": charge.market, "variant": variant, "folio": folio}
        for charge in charges()
        for variant, folio in charge.folios.items()
    ]
    shared = [
        {"charge": charge.name, "market": charge.market, "base": charge.base, "is_hourly": charge.is_hourly}
        for charge in charges()
        if charge.base
    ]
    return {"known_folios": pyarrow.Table.from_pylist(folios), "shared_charges": pyarrow.Table.from_pylist(shared)}


DECLARED_CHARGES = Calculation(
    {
        "known_folios": "CENACE's folios, for the charges where one is known.",
        "shared_charges": "The charges that are shares of a pool, and what each is shared by.",
    },
    (),
    _declared_charges,
)

# A table of its own, so that DuckDB knows which side of the next join is the small one.
LINE_FOLIOS = query(
    "line_folios",
    "The folio of each kind of line in the run: the user's, else the known one.",
    """
    with offered as (
        select charge, market, coalesce(variant, '') as variant, folio, 1 as rank from raw_folios
        union all
        select charge, market, variant, folio, 2 from known_folios
    ),
    kinds as (select distinct charge, market, coalesce(variant, '') as variant from charge_lines)
    select kinds.*, first(offered.folio order by offered.rank, offered.variant desc) as folio
    from kinds
    left join offered
        on (offered.charge, offered.market) = (kinds.charge, kinds.market) and offered.variant in (kinds.variant, '')
    group by all
    """,
)

SETTLEMENT_LINES = query(
    "settlement_lines",
    "The lines of one's own accounts, with their folios. The MTR's wait for its prices.",
    f"""
    select lines.*, folios.folio
    from charge_lines as lines
    join line_folios as folios
        on folios.charge = lines.charge
        and folios.market = lines.market
        and folios.variant = coalesce(lines.variant, '')
    left join (select distinct operating_day, system from dim_price_sets where market = 'MTR') as priced
        on priced.operating_day = lines.operating_day and priced.system = lines.system
    left join (from dim_accounts where is_own and account_id not in {tuple(MARKET_ACCOUNTS)}) as own
        on own.account_id = lines.account_id
    where (own.is_own or (select scope = 'market' from run_settings))
        and (lines.market <> 'MTR' or priced.system is not null)
    """,
)

_NAMES = ", ".join(f"({literal(account)}, {literal(name)})" for account, name in MARKET_ACCOUNTS.items())

SETTLED_ACCOUNTS = query(
    "settled_accounts",
    "Each account with a line, and its participant.",
    f"""
    select operating_day, account_id, coalesce(participant_id, 'MEM') as participant_id,
        coalesce(dim_accounts.name, listed.name) as name
    from (select distinct operating_day, account_id from settlement_lines)
    left join dim_accounts using (account_id)
    left join (values {_NAMES}) as listed (account_id, name) using (account_id)
    """,
)
