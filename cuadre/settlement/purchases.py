"""The purchases that pools are shared by."""

from cuadre.calculation import query

# Base 2.1.20 and 2.1.21: net positions of purchase, for each account, node and hour.
# Base 3.3.27: isolated supply counts its gross load.
PURCHASES = query(
    "purchases",
    "Each own account's purchases on every base, by hour and for the day.",
    """
    with isolated as (
        select operating_day, resource_id, true as is_isolated
        from raw_isolated_supply join run_days on in_force(operating_day, valid_from, valid_to)
    ),
    positions as (
        select operating_day, system, account_id, node_id, hour, kind, mda_mwh, billed_mwh, is_isolated
        from billed_positions left join isolated using (operating_day, resource_id)
        union all
        select operating_day, system, account_id, node_id, hour, 'virtual', if(side = 'sell', mwh, -mwh), 0, null
        from raw_virtual_positions semi join (from dim_accounts where is_own) using (account_id)
    ),
    nodes as (
        select operating_day, system, account_id, node_id, hour,
            greatest(0, -sum(if(is_isolated, 0, mda_mwh))) - sum(if(is_isolated, least(0, mda_mwh), 0)) as mda,
            greatest(0, -sum(if(is_isolated, 0, billed_mwh))) - sum(if(is_isolated, least(0, billed_mwh), 0))
                as physical,
            -sum(if(kind = 'load', mda_mwh, 0)) as loads_mda,
            -sum(if(kind = 'load', least(0, billed_mwh), 0)) as loads_physical
        from positions
        group by all
        having mda > 0 or physical > 0
    ),
    zones as (
        select operating_day, node_id, zone_id
        from raw_reserve_zones join run_days on in_force(operating_day, valid_from, valid_to)
    ),
    hours as (
        select operating_day, system, 'physical' as base, null as zone_id, account_id, hour, sum(physical) as mwh
        from nodes
        group by all
        union all
        select operating_day, system, 'mda', null, account_id, hour, sum(mda) from nodes group by all
        union all
        select operating_day, system, 'reserve', coalesce(zone_id, system), account_id, hour,
            sum(least(mda, loads_mda))
        from nodes left join zones using (operating_day, node_id)
        group by all
    ),
    billed_on_last_year as (
        select operating_day from raw_other_amounts where item in ('fund_refund', 'bad_debt')
        union
        select operating_day from raw_unit_prices where charge = 'fund_refund' and price <> 0
    ),
    every_base as (
        from hours
        union all
        select operating_day, system, base, zone_id, account_id, null, sum(mwh) from hours group by all
        union all
        select operating_day, system, 'zone', node_id, account_id, null, sum(least(physical, loads_physical))
        from nodes
        group by all
        having is_load_zone(node_id)
        union all
        select operating_day, system, 'last_year', null, account_id, null, mwh
        from billed_on_last_year
        join raw_yearly_purchases on year = year(operating_day) - 1
        semi join (from dim_accounts where is_own) using (account_id)
    )
    select * replace (mwh::decimal(18, 6) as mwh) from every_base where mwh > 0
    """,
)
