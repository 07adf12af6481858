"""Obligations, the demand curve, prices and payments (Base 11.2)."""

from cuadre.markets.capacity.hours import capacity_query
from cuadre.markets.fragments import OWN_ACCOUNTS, millionths, pesos, rounded_together

# Base 11.2.4(c), 11.2.5(a) and (b), and 11.2.6. A trade counts in its zone and in those around it.
BALANCES = capacity_query(
    "capacity_balances",
    "Each own account's gross and net obligation and offer, in each zone.",
    f"""
    with counted as (select zone_id, count(*) as hours from capacity_critical_hours where is_counted group by all),
    demand as (
        select zone_id, account_id, divide_6(sum(metered_mw), any_value(hours)) as demand_mw
        from capacity_counted_hours join counted using (zone_id)
        where kind = 'load'
        group by zone_id, account_id
    ),
    trades as (
        select * replace (within as zone_id) from raw_capacity_trades join capacity_nesting using (year, zone_id)
    ),
    entries as (
        from demand
        union all by name
        select zone_id, account_id, delivered_mw from capacity_delivered
        union all by name
        select zone_id, buyer_account_id as account_id, mw as traded_mw from trades
        union all by name
        select zone_id, seller_account_id as account_id, -mw as traded_mw from trades
    ),
    totals as (
        select zone_id, account_id, coalesce(sum(columns('_mw$')), 0)::decimal(18, 6)
        from entries semi join {OWN_ACCOUNTS} using (account_id)
        group by zone_id, account_id
    ),
    required as (
        select year, totals.*,
            from_millionths(rounded_quotient(
                {millionths("demand_mw")}
                * {millionths("100 + reserve_percent")}
                * {millionths("coalesce(local_percent, 100)")},
                {10**16}
            )) as requirement_mw
        from totals join (from raw_capacity_zones semi join run_parts using (year)) using (zone_id)
    )
    select required.*,
        greatest(0, delivered_mw + traded_mw - requirement_mw) as offer_mw,
        greatest(0, requirement_mw - delivered_mw - traded_mw) as obligation_mw,
        excluded.account_id is not null as is_excluded
    from required left join raw_capacity_exclusions as excluded using (year, account_id)
    """,
)

# Base 11.2.5(c), 11.2.7, 11.2.8 and 11.2.3. Clearing again with no one excluded gives the price of Base 4.3.3(d)(i).
MARKETS = capacity_query(
    "capacity_markets",
    "Each zone's quantities and prices.",
    """
    with zones as (from raw_capacity_zones join (from capacity_nesting where within = zone_id) using (year, zone_id)),
    own as (
        select zone_id, sum(offer_mw) as offer_mw, sum(requirement_mw) as requirement_mw,
            sum(if(is_excluded, 0, obligation_mw)) as obligation_mw,
            sum(if(is_excluded, obligation_mw, 0)) as excluded_mw
        from capacity_balances
        group by all
    ),
    rents as (
        select zone_id, sum(greatest(0, pml - variable_cost))::decimal(18, 6) as rent
        from capacity_series join zones using (year, zone_id)
        group by all
    ),
    totals as (
        select zone_id, fixed_cost, reserve_percent, efficient_percent, rent,
            coalesce(if(scope = 'market', own.offer_mw, zones.offer_mw), 0) as offer_mw,
            coalesce(if(scope = 'market', own.obligation_mw, zones.obligation_mw), 0) as obligation_mw,
            coalesce(if(scope = 'market', own.requirement_mw, zones.requirement_mw), 0) as requirement_mw,
            coalesce(excluded_mw, 0) as excluded_mw
        from zones left join own using (zone_id) join rents using (zone_id) cross join run_settings
    ),
    curves as (
        select *,
            divide_6(round(times(requirement_mw, efficient_percent - reserve_percent), 10), 100 + reserve_percent)
                as margin_mw,
            (offer_mw - obligation_mw - if(admits_all, excluded_mw, 0))::decimal(18, 6) as surplus_mw,
            case
                when surplus_mw <= 0 then 2 * fixed_cost
                when surplus_mw >= 2 * margin_mw then 0
                else divide_6(round(times(2 * margin_mw - surplus_mw, fixed_cost), 10), margin_mw)
            end::decimal(18, 6) as local_price
        from totals cross join (select unnest([false, true]) as admits_all)
    ),
    closed as (
        select *, greatest(0, closing_price - rent) as net_price
        from curves
        join (
            select capacity_nesting.zone_id, admits_all, max(local_price) as closing_price
            from capacity_nesting join curves on curves.zone_id = within
            group by all
        ) using (zone_id, admits_all)
    ),
    paid as (
        select capacity_nesting.zone_id, admits_all, max(net_price) as paid_price,
            paid_price - coalesce(max(net_price) filter (within <> capacity_nesting.zone_id), 0) as premium
        from capacity_nesting join closed on closed.zone_id = within
        group by capacity_nesting.zone_id, admits_all
    )
    select
        zones.year, zones.system, zone_id, zones.parent_zone_id,
        coalesce(roots.settled_on, make_date(zones.year + 1, 3, 1) - 1) as operating_day,
        closed.offer_mw, closed.obligation_mw, closed.requirement_mw,
        closed.obligation_mw + margin_mw as efficient_mw,
        local_price, closing_price, rent, net_price, paid_price, premium, highest_premium,
        zones.source_file as input_file, zones.source_line as input_line
    from closed
    join paid using (zone_id, admits_all)
    join (select zone_id, premium as highest_premium from paid where admits_all) using (zone_id)
    join zones using (zone_id)
    join (select system, settled_on from zones where parent_zone_id is null) as roots using (system)
    where not admits_all
    """,
)


def _pro_rata(mine: str, everyone: str, shared: str) -> str:
    dividend, divisor = f"({millionths(mine)} * {millionths(shared)})", f"greatest({millionths(everyone)}, 1)"
    return f"from_millionths({rounded_together(dividend, divisor, 'zone_id', 'account_id')})"


# Base 11.2.9(c) to (e), and 4.3.3(d)(ii).
POSITIONS = capacity_query(
    "capacity_positions",
    "What each own account sells, buys and is left owing, in each zone.",
    f"""
    with placed as (
        select own.*, system, operating_day, highest_premium,
            if(is_excluded, 0, own.obligation_mw) as bid_mw,
            whole.obligation_mw as all_bids_mw,
            whole.requirement_mw as all_requirements_mw,
            least(whole.offer_mw, whole.obligation_mw) as filled_mw,
            greatest(0, whole.offer_mw - whole.obligation_mw) as surplus_mw
        from capacity_balances as own join capacity_markets as whole using (year, zone_id)
    )
    select *,
        {_pro_rata("bid_mw", "all_bids_mw", "filled_mw")} as bought_mw,
        obligation_mw - bought_mw as unmet_mw,
        {_pro_rata("requirement_mw", "all_requirements_mw", "surplus_mw")} as excess_mw,
        to_centavos(times(bid_mw, highest_premium)) as exposure_mxn
    from placed
    """,
)

# Base 11.2.9. Each zone adds its premium over the zone around it, so a MW is paid its own zone's price once.
PAYMENTS = capacity_query(
    "capacity_payments",
    "Each own account's payment for its sales, its purchases and its part of the excess, in each zone.",
    f"""
    with quantities as (
        select zone_id, account_id, unnest(['sale', 'purchase', 'excess']) as side,
            unnest([offer_mw, bought_mw, excess_mw]) as quantity_mw
        from capacity_positions
    )
    select
        year, system, operating_day, zone_id, account_id, side, quantity_mw, premium as price,
        if(side = 'sale', 1, -1)
            * {pesos("quantity_mw", "premium", "(zone_id, side = 'sale')", "(account_id, side)")} as amount_mxn,
        closing_price, rent, paid_price, input_file, input_line
    from quantities join capacity_markets using (zone_id)
    where quantity_mw > 0 and premium > 0
    """,
)
