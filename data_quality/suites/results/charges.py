"""The market adds up to zero, everything that is traded has a price, and what was left out is said."""

from functools import partial

from cuadre.settlement.accounts import HOLDING
from data_quality.rule import Rule

_rule = partial(Rule, needs_rows=True)
_ADD_THE_PRICE = "Add it to landing/{feed}/, or spell the node or zone as the prices do"

# A gap stops the run. A whole set of MTR prices that is not out yet only makes the day provisional.
_UNPRICED = """
    select operating_day, market, node_id, reference_id, source_file, min(source_line) as source_line,
        list(distinct hour order by hour) as hours, coalesce({product}, 'energy') as traded,
        if({product} is null, 'prices', 'reserve_prices') as feed
    from (
        select *, case when {product} is not null then 'reserve' when is_load_zone(priced_at) then 'zonal'
            else 'nodal' end as price_set
        from (
            select given.*, coalesce(member_node_id, node_id) as priced_at
            from {table} as given
            left join (from raw_distributed_nodes where weight > 0) using (node_id)
            where price is null and quantity_mwh <> 0
        ) as unpriced
        where {product} is not null or not exists (
            from raw_prices as found
            where found.operating_day = unpriced.operating_day and found.system = unpriced.system
                and found.market = unpriced.market and found.hour = unpriced.hour and found.node_id = priced_at
        )
    )
    anti join (select *, 'MTR' as market from late_prices) using (operating_day, system, market, price_set)
    group by all
"""
_NO_PRICE = "{reference_id} has no {market} price for {traded} at {node_id} on {operating_day}, in hours {hours}"

RULES = (
    _rule(
        "the_market_adds_up_to_zero",
        "settlement_lines",
        """
        select operating_day, system, market, sum(amount_mxn) as total_mxn
        from settlement_lines
        where (select scope = 'market' from run_settings)
        group by all
        having total_mxn <> 0
        """,
        "The {market} lines of {system} on {operating_day} add up to {total_mxn}, and Base 17.1.5 needs 0.00",
    ),
    _rule(
        "trades_have_a_price", "trades", _UNPRICED.format(table="trades", product="product"), _NO_PRICE, _ADD_THE_PRICE
    ),
    _rule(
        "reserves_have_a_price",
        "reserve_positions",
        _UNPRICED.format(table="reserve_positions", product="variant"),
        _NO_PRICE,
        _ADD_THE_PRICE,
    ),
    _rule(
        "rights_have_a_price",
        "dft_legs",
        """
        with needed as (
            select operating_day, system, hour, node_id, 'MDA' as market, 'prices' as feed,
                first(legs order by dft_id, source_file, source_line) as leg
            from dft_legs as legs
            join (select *, clock_hour // 4 + 1 as block from dim_hours) using (system, block)
            where in_force(operating_day, valid_from, valid_to) and mw > 0 and (
                account_id in (select account_id from dim_accounts where is_own)
                or (select scope = 'market' from run_settings)
            )
            group by all
        )
        select operating_day, market, node_id, feed, 'congestion' as traded, leg.dft_id as reference_id,
            leg.source_file, leg.source_line, list(hour order by hour) as hours
        from needed anti join node_prices using (operating_day, system, market, hour, node_id)
        group by all
        """,
        _NO_PRICE,
        _ADD_THE_PRICE,
    ),
    _rule(
        "contracted_hours_have_an_agreed_price",
        "protocol_hours",
        """
        select operating_day, resource_id, source_file, source_line, list(distinct hour order by hour) as hours
        from protocol_hours
        where price is null and metered_mwh <> 0
        group by all
        """,
        "{resource_id} has energy on {operating_day} in hours {hours}, and its contract has no price for them",
        "Add those hours, or a row with an empty hour",
    ),
    _rule(
        "pools_are_shared_out",
        "pool_shares",
        f"""
        select operating_day, system, market, sum(amount_mxn) as amount_mxn,
            string_agg(distinct charge, ', ' order by charge) as charges,
            if(is_held, 'some MTR prices are not out yet', 'there are no purchases to share by') as cause
        from pool_shares
        where account_id = '{HOLDING}'
        group by all
        """,
        f"{HOLDING} holds {{amount_mxn}} of {{market}} {{charges}} in {{system}} on {{operating_day}}, as {{cause}}",
        is_warning=True,
    ),
    _rule(
        "pooled_charges_have_a_unit_price",
        "unit_prices",
        """
        select operating_day, string_agg(distinct charge, ', ' order by charge) as charges
        from unit_prices join shared_charges using (charge, market)
        where if(base = 'percent', pool_mxn, price) is null and (select scope = 'portfolio' from run_settings)
        group by all
        """,
        "Left out on {operating_day} for lack of a unit price: {charges}",
        "Add them to landing/unit_prices/",
        is_warning=True,
    ),
    _rule(
        "referenced_energy_is_measured",
        "trades",
        """
        select operating_day, reference_id, source_file, min(source_line) as source_line
        from trades
        where is_estimated
        group by all
        """,
        "{reference_id} follows a resource whose energy on {operating_day} is estimated",
        "Add that resource's meters and readings",
        is_warning=True,
    ),
    _rule(
        "running_units_have_an_offer",
        "gsi_assessments",
        "select distinct operating_day, resource_id, account_id from gsi_assessments where exclusion = 'no_offer'",
        "{account_id} gets no GSI for {resource_id} on {operating_day} where an hour with energy has no offer",
        "Add that hour's offer",
        is_warning=True,
    ),
    _rule(
        "starts_in_hour_1_are_known",
        "gsi_assessments",
        """
        select distinct operating_day, resource_id
        from gsi_assessments
        where exclusion is null and unknown_start_mxn > 0 and shortfall_mxn + unknown_start_mxn > 0
        """,
        "The GSI of {resource_id} on {operating_day} assumes no start in hour 1, as the day before has no schedules "
        "and no last reading",
        "Add either, with a schedule of 0 MWh if there was none",
        is_warning=True,
    ),
    _rule(
        "the_fund_has_its_last_day",
        "surpluses",
        """
        select operating_day, sum(fund_mxn) as taken_mxn, source_file, source_line,
            if(taken_mxn < last_day_mxn, ', which is all the surplus and less than last_day_mxn', '') as remark
        from surpluses join raw_fund_periods on operating_day = valid_to
        group by operating_day, last_day_mxn, source_file, source_line
        """,
        "{operating_day} is the Fondo de Servicio Universal's last day, and it takes {taken_mxn}{remark}",
        is_warning=True,
    ),
)
