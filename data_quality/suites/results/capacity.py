"""Nothing that the capacity market needs is missing, and each zone balances."""

from functools import partial

from cuadre.markets.capacity.hours import FIRST_YEAR_BY_RESERVES
from data_quality.rule import Rule, equal

_rule = partial(Rule, pipeline="capacity")

_GAPS = """
    select zone_id, year, missing, count(*) as hours, min(operating_day) as day, arg_min(hour, (operating_day, hour))
        as hour, 'landing/capacity_zone_hours/' as source_file
    from (
        select *,
            case
                when demand_mw is null then 'demand_mw'
                when year >= {by_reserves} and available_mw is null then 'available_mw'
                when year >= {by_reserves} and controllable_mw is null then 'controllable_mw'
                when pml is null and year in (select year from run_parts) then 'pml'
            end as missing
        from capacity_series
        {join} join run_parts using (year)
    )
    where missing is not null
    group by all
"""
_GAP = "{zone_id} has no {missing} in {hours} hours of {year}, first on {day}, hour {hour}"

INPUTS = (
    _rule(
        "capacity_year_is_whole",
        "capacity_series",
        _GAPS.format(join="semi", by_reserves=FIRST_YEAR_BY_RESERVES),
        _GAP,
        "Give it for every hour or, in market scope, give all the zone's resources in capacity_resource_hours",
    ),
    _rule(
        "capacity_year_before_is_known",
        "capacity_series",
        _GAPS.format(join="anti", by_reserves=FIRST_YEAR_BY_RESERVES),
        f"{_GAP}, and that year's critical hours set the 14-day window",
        "Give its hours, or previous_first_day and previous_last_day in landing/capacity_zones/",
    ),
    _rule(
        "capacity_zone_hours_exist",
        "capacity_series",
        """
        select zone_id, operating_day as day, hour, source_file, source_line
        from raw_capacity_zone_hours
        semi join capacity_series using (zone_id, operating_day)
        anti join capacity_series using (zone_id, operating_day, hour)
        """,
        "{day} has no such hour in {zone_id}",
        "Number the hours as they elapse, from 1",
        column="hour",
    ),
    _rule(
        "capacity_nodes_are_in_their_system",
        "capacity_members",
        """
        select distinct nodes.*, resource_id, resources.system
        from raw_capacity_zone_nodes as nodes
        join capacity_nesting using (year, zone_id)
        join raw_resources as resources using (node_id)
        where resources.system <> capacity_nesting.system
        """,
        "{resource_id} is at {node_id} in {system}, and this zone is in another system",
        column="zone_id",
    ),
    _rule(
        "capacity_window_leaves_some_hours",
        "capacity_critical_hours",
        """
        select zone_id, year from capacity_critical_hours
        where zone_id not in (select zone_id from capacity_series where demand_mw is null)
        group by all
        having not bool_or(is_counted)
        """,
        "Every critical hour of {zone_id} in {year} is outside the 14-day window, so nothing can be averaged",
        "Check the hours of the year before, or previous_first_day and previous_last_day",
    ),
    _rule(
        "capacity_units_have_a_basis",
        "capacity_counted_hours",
        """
        select distinct resource_id, 'landing/capacity_units/' as source_file
        from capacity_counted_hours
        where kind = 'unit' and basis is null and not is_protocol
        """,
        "{resource_id} has no row for the year, so it is not known whether it is firm or intermittent",
        "Add one",
    ),
    _rule(
        "capacity_critical_hours_have_values",
        "capacity_counted_hours",
        """
        select resource_id, missing, count(distinct (operating_day, hour)) as hours, min(operating_day) as day,
            arg_min(hour, (operating_day, hour)) as hour,
            coalesce(source_file, 'landing/capacity_resource_hours/') as source_file,
            arg_min(source_line, (operating_day, hour)) as source_line
        from (
            select *,
                case
                    when kind = 'load' and metered_mw is null then 'metered_mw'
                    when basis is not null and available_mw is null and not is_excused
                        then if(basis in ('firm', 'demand_response'), 'offered_mw', 'metered_mw')
                end as missing
            from capacity_counted_hours
        )
        where missing is not null and not exists (from capacity_series where demand_mw is null)
        group by resource_id, missing, source_file
        """,
        "{resource_id} has no {missing} in {hours} critical hours, first on {day}, hour {hour}",
        "Give it, with 0 where there was none",
    ),
    _rule(
        "capacity_systems_all_have_a_market",
        "capacity_members",
        """
        select distinct system, year
        from raw_resources join run_parts on valid_from <= last_day and coalesce(valid_to, last_day) >= first_day
        where kind in ('unit', 'load') and system not in (select system from capacity_nesting)
        """,
        "{system} has resources, but no row in capacity_zones for {year}, so it is not cleared",
        is_warning=True,
    ),
    _rule(
        "capacity_portfolio_is_within_the_market",
        "capacity_markets",
        """
        select zone_id, input_file as source_file, input_line as source_line
        from capacity_markets as whole
        join (
            select zone_id, sum(offer_mw) as offer_mw, sum(bid_mw) as bid_mw, sum(requirement_mw) as requirement_mw
            from capacity_positions
            group by all
        ) as own using (zone_id)
        where own.offer_mw > whole.offer_mw or bid_mw > whole.obligation_mw or own.requirement_mw > whole.requirement_mw
        """,
        "The own accounts offer or owe more in {zone_id} than this row gives for the whole market",
        is_warning=True,
    ),
)

RESULTS = (
    _rule(
        "capacity_excess_has_payers",
        "capacity_markets",
        """
        select zone_id, premium, input_file as source_file, input_line as source_line
        from capacity_markets
        where requirement_mw = 0 and offer_mw > obligation_mw and premium > 0
        """,
        "{zone_id} pays a premium of {premium} $/MW-year, and has no load with an obligation to charge it to",
        "Put its loads' nodes in landing/capacity_zone_nodes/, or remove the zone",
    ),
    _rule(
        "capacity_paid_equals_charged",
        "capacity_payments",
        """
        select zone_id,
            coalesce(sum(amount_mxn) filter (side = 'sale'), 0) as paid,
            coalesce(-sum(amount_mxn) filter (side <> 'sale'), 0) as charged
        from capacity_markets
        left join (select capacity_payments.* from capacity_payments cross join run_settings where scope = 'market')
            using (zone_id)
        group by all
        """,
        "In {zone_id} the sellers are paid {paid}, and the buyers charged {charged}",
        expect=equal("paid", "charged"),
    ),
    _rule(
        "capacity_payment_is_quantity_times_price",
        "capacity_payments",
        "from capacity_payments where not coalesce(abs(times(quantity_mw, price) - abs(amount_mxn)) < 0.01, false)",
        "The {side} of {account_id} in {zone_id} is {amount_mxn}, which is not {quantity_mw} × {price}",
    ),
    _rule(
        "capacity_obligations_are_met",
        "capacity_positions",
        "select zone_id, account_id, unmet_mw from capacity_positions where unmet_mw > 0",
        "{account_id} is left {unmet_mw} MW short of its obligation in {zone_id} (Base 11.2.9(c))",
        is_warning=True,
    ),
)
