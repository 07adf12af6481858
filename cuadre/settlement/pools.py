"""Shares out every pool: by largest remainder in market scope, and at given unit prices in a portfolio."""

from cuadre.calculation import Collection, query
from cuadre.columns import Column
from cuadre.feeds.definitions.pools import VARIANT, ZONE_ID
from cuadre.settlement.accounts import HOLDING
from cuadre.vocabulary import HOUR, OPERATING_DAY, SYSTEM
from cuadre.warehouse.tables.settlement import AMOUNT_MXN, CHARGE, LINE_MARKET

POOLS = Collection(
    "pools",
    "What there is to share out, for each charge declared with `shared_charge`. Rows with one key add up.",
    (
        OPERATING_DAY,
        SYSTEM.but(description="Empty for a daily pool of all systems together."),
        LINE_MARKET,
        CHARGE,
        VARIANT,
        ZONE_ID,
        HOUR,
        AMOUNT_MXN.but(description="Pesos paid to the purchasers. Negative is charged to them."),
        Column("counter_account_id", "text", "Gets the opposite line, where no other lines balance the pool."),
        Column("is_held", "boolean", "Its size is not final, so it waits in the holding account."),
        Column("terms", "terms", "The values that its size was worked out from."),
    ),
)

# An hour with no purchases uses the day's, and a day with none leaves the pool in the holding account.
POOL_SHARES = query(
    "pool_shares",
    "Each purchaser's share of each pool, in market scope.",
    f"""
    with summed as materialized (
        select row_number() over () as pool_id, *
        from (
            select operating_day, system, market, charge, variant, zone_id, hour, base, sum(amount_mxn) as pool_mxn,
                coalesce(bool_or(is_held), false) as is_held, if(count(*) = 1, any_value(terms), null) as terms
            from pools join shared_charges using (charge, market)
            where base <> 'percent' and (select scope = 'market' from run_settings)
            group by operating_day, system, market, charge, variant, zone_id, hour, base
        )
        where pool_mxn <> 0
    ),
    periods as (
        select operating_day, system, base, zone_id, hour, sum(mwh) as mwh from purchases group by all
    ),
    covered as materialized (
        select pool_id, periods.*, abs(pool_mxn * 100)::bigint as centavos
        from summed
        join periods
            on (periods.operating_day, periods.base) = (summed.operating_day, summed.base)
            and periods.zone_id is not distinct from summed.zone_id
        where not is_held
            and periods.system = coalesce(summed.system, periods.system)
            and (periods.hour is null or periods.hour = summed.hour)
        qualify rank() over (partition by pool_id order by periods.hour nulls last) = 1
    ),
    totals as materialized (
        select pool_id, sum(mwh) as total_mwh, (total_mwh * 1000000)::hugeint as total_millionths,
            divide_10(any_value(pool_mxn), total_mwh) as price,
            if(max(covered.hour) is null, 'day', 'hour') as purchases_of
        from covered join summed using (pool_id)
        group by pool_id
    ),
    shares as (
        select pool_id, purchases.system, account_id, purchases.mwh,
            apportion(
                centavos::hugeint * (purchases.mwh::decimal(24, 6) * 1000000)::bigint,
                total_millionths, centavos, pool_id, (account_id, purchases.system)
            )::bigint as share_centavos
        from covered
        join totals using (pool_id)
        join purchases
            on (purchases.operating_day, purchases.system, purchases.base)
                = (covered.operating_day, covered.system, covered.base)
            and purchases.zone_id is not distinct from covered.zone_id
            and purchases.hour is not distinct from covered.hour
    )
    select operating_day, coalesce(shares.system, summed.system, 'SIN') as system, market, charge, variant, zone_id,
        hour, purchases_of, coalesce(account_id, '{HOLDING}') as account_id, mwh as quantity_mwh, price,
        coalesce(sign(pool_mxn) * share_centavos * 0.01, pool_mxn)::decimal(14, 2) as amount_mxn, is_held,
        terms
    from (
        select * replace (
            map_concat(
                terms,
                map {{'pool_mxn': pool_mxn::decimal(28, 10), 'total_mwh': coalesce(total_mwh, 0)::decimal(28, 10)}}
            ) as terms
        )
        from summed left join totals using (pool_id)
    ) as summed
    left join shares using (pool_id)
    """,
)

UNIT_PRICES = query(
    "unit_prices",
    "Each pool's price: worked out in market scope, and given in a portfolio, where a lacking one is empty.",
    """
    with priced as materialized (
        select operating_day, hour, system, market, charge, variant, zone_id, purchases_of, price,
            sum(amount_mxn) as pool_mxn
        from pool_shares
        group by all
        union all by name
        select operating_day, system, market, charge, sum(amount_mxn) as pool_mxn
        from pools semi join (from shared_charges where base = 'percent') using (charge, market)
        where (select scope = 'market' from run_settings)
        group by all
        union all by name
        select * exclude (source_file, source_line)
            replace (if(hour is null, 'day', coalesce(purchases_of, 'hour')) as purchases_of)
        from raw_unit_prices
        where (select scope = 'portfolio' from run_settings) and coalesce(price, pool_mxn) is not null
    ),
    periods as (
        select distinct operating_day, system, base, zone_id, hour from purchases
        union
        select operating_day, system, 'last_year', null, null from purchases where base = 'physical'
        union
        select operating_day, system, 'percent', null, null
        from raw_coverage_deficits
        semi join (from dim_accounts where is_own) using (account_id)
        join run_days on in_force(operating_day, valid_from, valid_to)
    ),
    -- While MTR prices are late, a pool outside the MDA is unknown, which is not 0.
    wanted as (
        select operating_day, hour, system, market, charge, zone_id
        from periods
        join shared_charges using (base)
        left join (select distinct operating_day, system, true as is_late from late_prices)
            using (operating_day, system)
        where is_hourly = (hour is not null) and (market = 'MDA' or is_late is null)
    )
    from priced
    union all by name
    select wanted.*, if(hour is null, 'day', 'hour') as purchases_of,
        if(scope = 'market', 0, null) as price, if(scope = 'market', 0, null) as pool_mxn
    from wanted
    cross join run_settings
    anti join priced
        on (priced.operating_day, priced.system, priced.market, priced.charge)
            = (wanted.operating_day, wanted.system, wanted.market, wanted.charge)
        and priced.zone_id is not distinct from wanted.zone_id
        and (priced.hour is null or priced.hour = wanted.hour)
    """,
)

POOL_LINES = query(
    "pool_lines",
    "The shares of every pool, and the opposite lines of those who fund or receive them.",
    """
    with at_unit_prices as (
        select prices.* exclude (purchases_of, pool_mxn), account_id, mwh as quantity_mwh,
            to_centavos(times(mwh, price)) as amount_mxn
        from unit_prices as prices
        join shared_charges using (charge, market)
        join purchases
            on (purchases.operating_day, purchases.system, purchases.base)
                = (prices.operating_day, prices.system, shared_charges.base)
            and purchases.zone_id is not distinct from prices.zone_id
            and purchases.hour is not distinct from if(purchases_of = 'hour', prices.hour, null)
        where (select scope = 'portfolio' from run_settings)
    ),
    by_percent as (
        select operating_day, system, market, charge, account_id,
            to_centavos(times(percent, pool_mxn) * 0.01) as amount_mxn,
            map {'percent': percent, 'pool_mxn': pool_mxn} as terms
        from unit_prices
        semi join (from shared_charges where base = 'percent') using (charge, market)
        join raw_coverage_deficits using (system)
        where in_force(operating_day, valid_from, valid_to)
    ),
    -- A pool of all systems is balanced in each by that system's part.
    countered as (
        select operating_day, system, market, charge, zone_id, hour, counter_account_id, amount_mxn
        from pools
        where counter_account_id is not null and system is not null
        union all
        select operating_day, system, market, charge, zone_id, hour, counter_account_id, pool_mxn
        from (select distinct operating_day, market, charge, counter_account_id from pools where system is null)
        join unit_prices using (operating_day, market, charge)
    ),
    every_line as (
        select * exclude (purchases_of, is_held) from pool_shares
        union all by name
        from at_unit_prices
        union all by name
        from by_percent
        union all by name
        select operating_day, system, market, charge, zone_id, hour, counter_account_id as account_id,
            'counterpart' as variant, -sum(amount_mxn) as amount_mxn, map {'pool_mxn': sum(amount_mxn)} as terms
        from countered
        group by all
    )
    select * rename (zone_id as reference_id) from every_line where amount_mxn <> 0
    """,
    adds_to="charge_lines",
)
