"""Regulated tariffs for transmission, distribution and the operator."""

from cuadre.calculation import query
from cuadre.settlement.accounts import CENACE, DISTRIBUTORS, TRANSPORTERS
from cuadre.settlement.charge import Charge, Evidence
from cuadre.settlement.evidence import OF_THE_RESOURCE, REGISTRATION, lines_of

_KIND = f"select if(kind in ('unit', 'import'), 'unit', 'load') from raw_resources where {OF_THE_RESOURCE}"

TARIFFS = tuple(
    Charge(
        name,
        "OTHER",
        description,
        clause,
        "quantity_mwh × price, where quantity_mwh is what a unit or import delivered or a load or export received, "
        "and price is −(the tariff). The counterpart is paid the hour's sum",
        folios={"": folio},
        evidence=(
            Evidence(
                "raw_tariffs",
                f"tariff = line.charge and kind in ({_KIND}) "
                "and coalesce(resource_id, line.reference_id) = line.reference_id",
            ),
            REGISTRATION,
            lines_of(name, where="line.variant = 'counterpart' and reference_id is not null"),
        ),
    )
    for name, description, clause, folio in (
        ("transmission", "The transmission tariff.", "Base 17.5.1(a)", "C5012"),
        ("distribution", "The distribution tariff.", "Base 17.5.1(b)", "C5212"),
        ("operator", "The tariff for operating the market and the system.", "Base 17.5.1(c)", "C5412"),
    )
)

# Base 17.5.5: on each resource's own injections or withdrawals, with no netting.
TARIFF_LINES = query(
    "tariff_lines",
    "One line for each own holder, tariff and hour with metered energy, and one for whoever is paid the hour's sum.",
    f"""
    with charged as materialized (
        select operating_day, system, account_id, tariff as charge, resource_id as reference_id, hour,
            if(kind in ('unit', 'import'), delivered_mwh, received_mwh) as quantity_mwh, -tariffs.price as price,
            -priced(quantity_mwh, tariffs.price) as amount_mxn
        from billed_positions join resource_tariffs as tariffs using (operating_day, resource_id, kind)
        where quantity_mwh <> 0 and tariffs.price <> 0
    )
    select *, 'OTHER' as market from charged
    union all by name
    select operating_day, system, 'OTHER' as market, charge, hour, 'counterpart' as variant,
        case charge when 'transmission' then '{TRANSPORTERS}' when 'distribution' then '{DISTRIBUTORS}'
            else '{CENACE}' end as account_id,
        -sum(amount_mxn) as amount_mxn
    from charged
    group by all
    """,
    adds_to="charge_lines",
)
