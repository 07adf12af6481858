"""What each share's inputs cost on a day."""

from cuadre.offers.queries import cost_query
from cuadre.offers.tariffs import tariffs_of

FUEL_COSTS = cost_query(
    "fuel_costs",
    "The price of each fuel and blend on each day that is needed. A blend with an unpriced fuel has none.",
    """
    with needed as (
        select operating_day, fuel_id, price
        from raw_fuel_prices
        semi join (select distinct fuel_prices_from, fuel_prices_to from reference_parameters)
            on operating_day between fuel_prices_from and fuel_prices_to
    )
    from needed
    union all
    select operating_day, blend_id, round(sum(times(percent, price)) * 0.01, 6)::decimal(18, 6)
    from raw_fuel_blends as blends
    join needed on needed.fuel_id = blends.fuel_id and in_force(operating_day, valid_from, valid_to)
    group by all
    having sum(percent) = 100
    """,
)

# Términos 2.4(c): the cheapest usable fuel prices the day's offer. Equation 10 takes the highest price of 3 months.
# Disposiciones 2(c)(ii): a start whose fuel use is a default burns the dearest fuel.
_FUELS = """
    usable as (
        select subject, operating_day is null as is_yearly, fuel_prices_from, fuel_prices_to,
            unnest(usable_fuels) as fuel_id
        from reference_parameters
    ),
    highest_prices as (
        select fuel_prices_from, fuel_prices_to, fuel_id, max(price) as price, count(*) as days
        from (select distinct fuel_prices_from, fuel_prices_to from reference_parameters)
        join fuel_costs on operating_day between fuel_prices_from and fuel_prices_to
        group by all
    ),
    fuels as (
        select
            subject,
            min((if(is_yearly, -price, price), fuel_id)) filter (price is not null)[2] as fuel_used,
            if(bool_or(is_yearly), max(price), min(price)) as fuel_price,
            max((price, fuel_id)) filter (price is not null)[2] as dearest_fuel,
            max(price) as dearest_price,
            min(coalesce(days, 0)) as fuel_price_days,
            string_agg(fuel_id, ', ' order by fuel_id) filter (price is null) as unpriced_fuels
        from usable left join highest_prices using (fuel_prices_from, fuel_prices_to, fuel_id)
        group by all
    )
"""

# Anexo A, b and d.
_CONSUMABLES = """
    each_consumable as (
        select subject, used_for, divide_6(round(times(quantity, unit_price), 10), per) as cost
        from reference_parameters as share
        join raw_consumables as given on given.resource_id = share.resource_id and in_force(as_of, valid_from, valid_to)
    ),
    consumed as (
        select
            subject,
            sum(cost) filter (used_for = 'generation') as per_mwh,
            [
                sum(cost) filter (used_for in ('start', 'hot_start')),
                sum(cost) filter (used_for in ('start', 'warm_start')),
                sum(cost) filter (used_for in ('start', 'cold_start'))
            ] as start_consumables
        from each_consumable
        group by all
    ),
    drawing as (
        select subject, operating_day, system, node_id, [hot_start_mwh, warm_start_mwh, cold_start_mwh] as auxiliary_mwh
        from reference_parameters as share
        join raw_auxiliary_energy as given
            on given.resource_id = share.resource_id and in_force(operating_day, valid_from, valid_to)
        where is_principal
    ),
    mean_prices as (
        select subject, divide_6(sum(pml), count(*)) as mean_pml, count(*) as pml_hours
        from drawing
        join raw_price_history as past
            on past.system = drawing.system and past.node_id = drawing.node_id
            and past.operating_day between drawing.operating_day - 30 and drawing.operating_day - 1
        where market = 'MDA'
        group by all
    )
"""

_ADDERS = f"""
    tariffed as (
        select subject, sum(price) as tariffs, count(*) as tariffs_in_force
        from ({tariffs_of("select subject, as_of, resource_id, kind from reference_parameters", "as_of")})
        where tariff in ('transmission', 'operator')
        group by all
    ),
    each_shadow_price as (
        select subject, limit_on, price
        from reference_parameters as share
        join raw_shadow_prices as given
            on given.resource_id = share.resource_id
            and coalesce(given.account_id, share.account_id) = share.account_id
            and in_force(operating_day, valid_from, valid_to)
        qualify row_number() over (partition by subject, limit_on order by given.account_id nulls last) = 1
    ),
    shadowed as (
        select
            subject,
            sum(price) filter (limit_on <> 'fuel') as shadow_price,
            sum(price) filter (limit_on = 'fuel') as fuel_shadow_price,
            string_agg(list_position(['energy', 'fuel', 'other'], limit_on) + 4, ' and ' order by limit_on) as equations
        from each_shadow_price
        group by all
    )
"""

SHARE_COSTS = cost_query(
    "share_costs",
    "For each share and day, the fuel that prices it, its consumables, auxiliary energy, tariffs and shadow prices.",
    f"""
    with {_FUELS}, {_CONSUMABLES}, {_ADDERS}
    select
        subject, share.operating_day, share.resource_id, share.account_id, share.system, share.node_id,
        fuel_used, fuel_price, fuel_price_days, unpriced_fuels,
        start_fuel_id is null and defaults like '%start_mmbtu%' as starts_on_dearest,
        coalesce(start_fuel_id, if(starts_on_dearest, dearest_fuel, fuel_used)) as start_fuel_used,
        case when start_fuel_id is not null then start_fuel.price when starts_on_dearest then dearest_price
            else fuel_price end as start_fuel_price,
        coalesce(per_mwh, 0)::decimal(18, 6) as consumables, start_consumables, auxiliary_mwh, mean_pml, pml_hours,
        coalesce(tariffs, 0)::decimal(18, 6) as tariffs, coalesce(tariffs_in_force, 0) as tariffs_in_force,
        coalesce(shadow_price, 0)::decimal(18, 6) as shadow_price,
        coalesce(fuel_shadow_price, 0)::decimal(18, 6) as fuel_shadow_price,
        coalesce(equations, '4') as equations
    from reference_parameters as share
    left join fuels using (subject)
    left join consumed using (subject)
    left join drawing using (subject)
    left join mean_prices using (subject)
    left join tariffed using (subject)
    left join shadowed using (subject)
    left join highest_prices as start_fuel
        on start_fuel.fuel_id = share.start_fuel_id
        and start_fuel.fuel_prices_from = share.fuel_prices_from and start_fuel.fuel_prices_to = share.fuel_prices_to
    """,
)
