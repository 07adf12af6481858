"""No hour is missing, no energy is lost or made up, and all of it has a price."""

from data_quality.rule import Rule, equal

RULES = (
    Rule(
        "no_hour_is_missing",
        "fct_positions",
        """
        with expected as (
            select operating_day, count(*) as expected from dim_holders join dim_hours using (operating_day, system)
            group by all
        ),
        found as (select operating_day, count(metered_mwh) as found from fct_positions group by all)
        select operating_day, coalesce(expected, 0) as expected, coalesce(found, 0) as found
        from run_days left join expected using (operating_day) left join found using (operating_day)
        """,
        "{operating_day} should have {expected} hourly positions, and has {found}",
        expect=equal("expected", "found"),
    ),
    Rule(
        "no_interval_is_missing",
        "fct_segregation_intervals",
        """
        with expected as (
            select operating_day, 12 * count(*) as expected
            from dim_holders join dim_hours using (operating_day, system)
            where kind = 'unit'
            group by all
        ),
        found as (select operating_day, count(energy_mwh) as found from fct_segregation_intervals group by all)
        select operating_day, coalesce(expected, 0) as expected, coalesce(found, 0) as found
        from run_days left join expected using (operating_day) left join found using (operating_day)
        """,
        "{operating_day} should have {expected} segregated intervals, and has {found}",
        expect=equal("expected", "found"),
    ),
    Rule(
        "shares_add_up_to_the_reading",
        "fct_segregation_intervals",
        """
        select operating_day, hour, "interval", resource_id, reading_mwh, sum(energy_mwh) as shares_mwh
        from fct_segregation_intervals
        group by all
        having shares_mwh is distinct from reading_mwh
        """,
        "The shares of {resource_id} on {operating_day}, hour {hour}, interval {interval} add up to {shares_mwh} MWh, "
        "and it delivered {reading_mwh}",
    ),
    Rule(
        "no_share_is_negative",
        "fct_segregation_intervals",
        "from fct_segregation_intervals where energy_mwh < 0",
        "{account_id} has {energy_mwh} MWh of {resource_id} on {operating_day}, hour {hour}, interval {interval}",
    ),
    Rule(
        "hourly_shares_add_up_to_the_hour",
        "fct_segregation_hourly",
        """
        select operating_day, hour, resource_id, delivered_mwh, sum(energy_mwh) as shares_mwh
        from fct_segregation_hourly left join fct_metered_hours using (operating_day, hour, resource_id)
        group by all
        having shares_mwh is distinct from delivered_mwh
        """,
        "The shares of {resource_id} on {operating_day}, hour {hour} add up to {shares_mwh} MWh, "
        "and it delivered {delivered_mwh}",
    ),
    Rule(
        "energy_has_a_price",
        "fct_positions",
        """
        with needed as (
            select operating_day, system, node_id, hour, resource_id, 'MDA' as market
            from fct_positions
            where is_own and mda_mwh <> 0
            union all
            select operating_day, system, node_id, hour, resource_id, 'MTR'
            from (select *, is_load_zone(node_id) as is_zone from fct_positions)
            semi join (from dim_price_sets where market = 'MTR') using (operating_day, system, is_zone)
            where is_own and (mda_mwh <> 0 or metered_mwh <> 0)
        ),
        lacking as (
            select operating_day, market, node_id, resource_id, list(distinct hour order by hour) as hours
            from needed anti join raw_prices using (operating_day, system, market, node_id, hour)
            group by all
        )
        select lacking.*, source_file, source_line
        from lacking
        join raw_resources as resources
            on resources.resource_id = lacking.resource_id and in_force(operating_day, valid_from, valid_to)
        """,
        "{resource_id} has energy on {operating_day} in hours {hours}, and there is no {market} price for its node",
        "Add the prices to landing/prices/, or spell the node as they do",
        column="node_id",
    ),
    Rule(
        "readings_are_not_estimated",
        "fct_metered_hours",
        """
        select operating_day, resource_id, sum(estimated_intervals) as intervals, min(hour) as hour,
            string_agg(distinct estimate, ', ' order by estimate) as methods
        from fct_metered_hours semi join (from dim_holders where is_own) using (operating_day, resource_id)
        where quality = 'estimated'
        group by all
        """,
        "{resource_id} has {intervals} estimated intervals on {operating_day} ({methods}), the first in hour {hour}",
        is_warning=True,
    ),
    Rule(
        "output_is_within_capacity",
        "fct_metered_hours",
        """
        select operating_day, metered.resource_id, capacity_mw, count(*) as hours,
            max(greatest(delivered_mwh, received_mwh)) as peak_mwh
        from fct_metered_hours as metered
        join raw_resources as resources
            on resources.resource_id = metered.resource_id and in_force(operating_day, valid_from, valid_to)
        where greatest(delivered_mwh, received_mwh) > capacity_mw
        group by all
        """,
        "{resource_id} is above its {capacity_mw} MW in {hours} of the hours of {operating_day}, "
        "at up to {peak_mwh} MWh",
        is_warning=True,
    ),
    Rule(
        "energy_flows_the_registered_way",
        "fct_metered_hours",
        """
        select operating_day, resource_id, kind, sum(delivered_mwh) as delivered_mwh
        from fct_metered_hours join dim_holders using (operating_day, resource_id)
        where kind in ('load', 'export') and is_own
        group by all
        having sum(delivered_mwh) > 0 and sum(received_mwh) = 0
        """,
        "{resource_id} is of kind {kind}, yet on {operating_day} it delivered {delivered_mwh} MWh and received none",
        "If its meter's channels are swapped, set reversed in landing/meters/",
        is_warning=True,
    ),
    Rule(
        "own_prices_are_not_negative",
        "fct_positions",
        """
        select operating_day, market, node_id, count(*) as hours, min(pml) as lowest
        from raw_prices semi join (from dim_holders where is_own) using (operating_day, system, node_id)
        where pml < 0
        group by all
        """,
        "The {market} price at {node_id} is negative in {hours} of the hours of {operating_day}, down to {lowest}",
        is_warning=True,
    ),
)
