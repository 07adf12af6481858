"""Every line is what its quantity and price make it, and all the energy is on a line."""

from data_quality.rule import Rule, equal

_KEY = "operating_day, system, market, account_id, charge, variant, reference_id, node_id, hour"

RULES = (
    Rule(
        "lines_are_whole",
        "settlement_lines",
        """
        select operating_day, system, market, account_id, charge, reference_id, hour, amount_mxn
        from settlement_lines
        where amount_mxn is null or account_id is null or market is null or system is null or operating_day is null
        """,
        "A {charge} line of {account_id} for {reference_id} on {operating_day} lacks its amount or its key",
    ),
    Rule(
        "no_line_is_repeated",
        "settlement_lines",
        f"""
        select {_KEY}, count(*) as times
        from settlement_lines
        semi join (select hash({_KEY}) as repeated from settlement_lines group by all having count(*) > 1)
            on hash({_KEY}) = repeated
        group by all
        having times > 1
        """,
        "The {market} {charge} line of {account_id} for {reference_id} on {operating_day}, hour {hour}, "
        "is there {times} times",
    ),
    Rule(
        "energy_is_quantity_times_price",
        "settlement_lines",
        """
        select operating_day, market, account_id, reference_id, hour, quantity_mwh, price, amount_mxn
        from settlement_lines
        where charge = 'energy' and not coalesce(abs(times(quantity_mwh, price) - amount_mxn) <= 0.005, false)
        """,
        "The {market} energy of {account_id} for {reference_id} on {operating_day}, hour {hour}, is {amount_mxn}, "
        "which is not {quantity_mwh} × {price}",
    ),
    Rule(
        "every_scheduled_mwh_is_settled",
        "settlement_lines",
        """
        with scheduled as (
            select operating_day, sum(mwh) as scheduled_mwh
            from raw_schedules semi join (from dim_accounts where is_own) using (account_id)
            where market = 'MDA'
            group by all
        ),
        settled as (
            select operating_day, sum(abs(quantity_mwh)) as settled_mwh
            from settlement_lines
            where market = 'MDA' and charge = 'energy'
            group by all
        )
        select operating_day, coalesce(scheduled_mwh, 0) as scheduled_mwh, coalesce(settled_mwh, 0) as settled_mwh
        from run_days left join scheduled using (operating_day) left join settled using (operating_day)
        """,
        "On {operating_day} the MDA schedules have {scheduled_mwh} MWh, and the lines {settled_mwh}",
        expect=equal("scheduled_mwh", "settled_mwh"),
    ),
    Rule(
        "both_markets_add_up_to_the_meter",
        "settlement_lines",
        """
        with metered as (
            select operating_day, resource_id, account_id, sum(metered_mwh) as metered_mwh
            from (select *, is_load_zone(node_id) as is_zone from fct_positions where is_own)
            semi join (from dim_price_sets where market = 'MTR') using (operating_day, system, is_zone)
            group by all
        ),
        settled as (
            select operating_day, reference_id as resource_id, account_id, sum(quantity_mwh) as settled_mwh
            from settlement_lines
            where charge = 'energy'
            group by all
        )
        from metered
        left join settled using (operating_day, resource_id, account_id)
        left join (
            select operating_day, resource_id, account_id, sum(approved_losses_mwh) as losses_mwh
            from billed_positions
            where approved_losses_mwh <> 0
            group by all
        ) using (operating_day, resource_id, account_id)
        where metered_mwh - coalesce(losses_mwh, 0) <> coalesce(settled_mwh, 0)
        """,
        "On {operating_day} {account_id} metered {metered_mwh} MWh at {resource_id}, and its lines have {settled_mwh}",
    ),
)
