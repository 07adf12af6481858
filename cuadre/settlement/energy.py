"""Energy in the day-ahead and real-time markets."""

from cuadre.calculation import query
from cuadre.settlement.charge import TERMS, Charge, Evidence
from cuadre.settlement.evidence import REGISTRATION, SCHEDULE

PRICE = Evidence(
    "raw_prices",
    "system = line.system and node_id = line.node_id and hour = line.hour and market = line.market",
)
APPROVED_LOSSES = Evidence(
    "raw_approved_losses", "zone_id = line.node_id and coalesce(resource_id, line.reference_id) = line.reference_id"
)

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
    "Base 17.4.6(a), 17.8.7(a)",
    "quantity_mwh × price, where quantity_mwh = metered_mwh − mda_mwh, less an indirectly modelled load's "
    "approved_losses_mwh, and price is the MTR PML",
    folios={"unit": "B0101", "direct_load": "B0202", "zone_load": "B0203"},
    evidence=(REGISTRATION, SCHEDULE, PRICE, APPROVED_LOSSES),
)

# Base 17.8.7(a): an indirectly modelled load is billed its consumption and the approved losses on it.
BILLED_POSITIONS = query(
    "billed_positions",
    "Each own holder's hours with energy, with the approved losses of indirectly modelled loads.",
    """
    with approved as (
        select holders.operating_day, holders.resource_id,
            first(percent order by losses.resource_id nulls last) as percent
        from dim_holders as holders
        join raw_approved_losses as losses
            on losses.zone_id = holders.node_id
            and coalesce(losses.resource_id, holders.resource_id) = holders.resource_id
            and in_force(operating_day, valid_from, valid_to)
        where kind = 'load'
        group by all
    )
    select
        operating_day, system, hour, resource_id, account_id, kind, node_id, delivered_mwh, received_mwh, mda_mwh,
        metered_mwh::decimal(18, 6) as metered_mwh,
        if(percent is null, 0, round(times(received_mwh, percent * 0.01::decimal(19, 2)), 6))::decimal(18, 6)
            as approved_losses_mwh,
        (metered_mwh - approved_losses_mwh)::decimal(18, 6) as billed_mwh
    from fct_positions
    left join approved using (operating_day, resource_id)
    where is_own and (mda_mwh <> 0 or delivered_mwh <> 0 or received_mwh <> 0)
    """,
)

# Base 17.3.5(a) and 17.4.6(a). An hour with energy but no price never gets here: the models' suite stops it,
# unless the day's MTR prices are not out yet.
ENERGY_LINES = query(
    "energy_lines",
    "One line for each own holder, market and hour with energy.",
    f"""
    with quantities as (
        select *, 'MDA' as market, mda_mwh as quantity_mwh, null::{TERMS} as terms
        from billed_positions
        where mda_mwh <> 0
        union all
        select *, 'MTR', billed_mwh - mda_mwh, {{'metered_mwh': metered_mwh, 'mda_mwh': mda_mwh}}::{TERMS}
        from billed_positions
        where approved_losses_mwh = 0 and (mda_mwh <> 0 or metered_mwh <> 0)
        union all
        select *, 'MTR', billed_mwh - mda_mwh,
            {{'metered_mwh': metered_mwh, 'approved_losses_mwh': approved_losses_mwh, 'mda_mwh': mda_mwh}}::{TERMS}
        from billed_positions
        where approved_losses_mwh <> 0
    )
    select
        operating_day, system, market, account_id, 'energy' as charge, resource_id as reference_id, hour, node_id,
        quantity_mwh, pml as price, priced(quantity_mwh, pml) as amount_mxn, terms,
        case when kind <> 'load' then kind when is_load_zone(node_id) then 'zone_load' else 'direct_load' end
            as variant
    from quantities
    join raw_prices using (operating_day, system, market, node_id, hour)
    """,
    adds_to="charge_lines",
)
