"""Energy in the day-ahead and real-time markets."""

from cuadre.calculation import query
from cuadre.settlement.charge import Charge, Evidence

PRICE = Evidence(
    "raw_prices",
    "system = line.system and node_id = line.node_id and hour = line.hour and market = line.market",
)
SCHEDULE = Evidence(
    "raw_schedules",
    "resource_id = line.reference_id and account_id = line.account_id and hour = line.hour and market = 'MDA'",
)
REGISTRATION = Evidence("raw_resources", "resource_id = line.reference_id")

MDA_ENERGY = Charge(
    "energy",
    "MDA",
    "Energy scheduled in the day-ahead market.",
    "Base 17.3.5(a)",
    "quantity_mwh × price, where quantity_mwh is the MDA schedule and price the MDA PML",
    folios={"unit": "A0101", "direct_load": "A0202", "zone_load": "A0203"},
    evidence=(REGISTRATION, SCHEDULE, PRICE),
)

MTR_ENERGY = Charge(
    "energy",
    "MTR",
    "The difference between metered and scheduled energy.",
    "Base 17.4.6(a)",
    "quantity_mwh × price, where quantity_mwh = metered_mwh − mda_mwh and price is the MTR PML",
    folios={"unit": "B0101", "direct_load": "B0202", "zone_load": "B0203"},
    evidence=(REGISTRATION, SCHEDULE, PRICE),
)

# Base 17.3.5(a) and 17.4.6(a). An hour with energy but no price never gets here: the models' suite stops it,
# unless the day's MTR prices are not out yet.
ENERGY_LINES = query(
    "energy_lines",
    "One line for each own holder, market and hour with energy.",
    """
    with quantities as (
        select *, 'MDA' as market, mda_mwh as quantity_mwh, map {'mda_mwh': mda_mwh} as terms
        from fct_positions
        where is_own and mda_mwh <> 0
        union all
        select *, 'MTR', metered_mwh - mda_mwh, map {'metered_mwh': metered_mwh, 'mda_mwh': mda_mwh}
        from fct_positions
        where is_own and (mda_mwh <> 0 or metered_mwh <> 0)
    )
    select
        operating_day, system, market, account_id, 'energy' as charge, resource_id as reference_id, hour, node_id,
        quantity_mwh, pml as price, to_centavos(times(quantity_mwh, pml)) as amount_mxn, terms,
        case when kind <> 'load' then kind when is_load_zone(node_id) then 'zone_load' else 'direct_load' end
            as variant
    from quantities
    join raw_prices using (operating_day, system, market, node_id, hour)
    """,
    adds_to="charge_lines",
)
