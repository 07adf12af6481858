"""Reference prices, and the yearly cap and floor: equations 1 to 11 of the Términos para las ofertas.

An input that is missing leaves the price empty, and is named.
"""

from cuadre.offers.defaults import FIRM_RENEWABLE, INTERMITTENT, YEARLY_LIMITS
from cuadre.offers.queries import cost_query

_SHARES = f"""
    shares as materialized (
        select
            *,
            if(burns_fuel, fuel_price, 0) as p,
            if(burns_fuel and len(usable_fuels) = 0, 'fuel_id', null) as lacks_fuel,
            if(burns_fuel and fuel_price is null, unpriced_fuels, null) as lacks_price,
            concat_ws(
                ', ', lacks_fuel, if(burns_fuel and heat_b is null, 'heat_b', null),
                if(variable_cost is null, 'variable_cost', null)
            ) as lacks_for_energy,
            -- A unit is taken to burn nothing only if it has said something about itself.
            not burns_fuel and coalesce(variable_cost, regulation_cost) is null
                and coalesce(technology, '') not in {FIRM_RENEWABLE + INTERMITTENT} as is_unknown
        from reference_parameters
        join (select * exclude (operating_day, resource_id, account_id, system, node_id) from share_costs)
            using (subject)
    )
"""

_STARTS = """
    select
        subject, start || '_start' as item, '1' as equation, start_fuel_used as fuel_id,
        coalesce([hot_start_mmbtu, warm_start_mmbtu, cold_start_mmbtu][n], if(burns_fuel, null, 0)) as mmbtu,
        [hot_start_om_mxn, warm_start_om_mxn, cold_start_om_mxn][n] as om_mxn,
        coalesce(start_consumables[n], 0) as consumables_mxn,
        coalesce(auxiliary_mwh[n], 0) as drawn_mwh,
        if(mmbtu = 0, 0, times(mmbtu, start_fuel_price)) + om_mxn + consumables_mxn
            + if(drawn_mwh = 0, 0, times(drawn_mwh, mean_pml)) as exact,
        concat_ws(
            ', ', if(mmbtu is null, item || '_mmbtu', null), if(om_mxn is null, item || '_om_mxn', null),
            if(mmbtu > 0 and start_fuel_id is null and len(usable_fuels) = 0, 'start_fuel_id', null)
        ) as missing_parameters,
        if(mmbtu > 0 and start_fuel_price is null, coalesce(start_fuel_id, unpriced_fuels), null) as missing_fuels,
        defaults like '%' || item || '_mmbtu%' or defaults like '%' || item || '_om_mxn%' as uses_defaults,
        mmbtu::decimal(22, 10) as fuel_mmbtu, start_fuel_price as fuel_price, om_mxn as om_cost,
        consumables_mxn as consumables, drawn_mwh as auxiliary_mwh, mean_pml
    from shares cross join (values (1, 'hot'), (2, 'warm'), (3, 'cold')) as starts (n, start)
    where is_principal and kind = 'unit'
"""

_NO_LOAD = """
    select
        subject, 'no_load' as item, '3' as equation, fuel_used as fuel_id,
        case when burns_fuel then times(p, heat_c) when not is_unknown then 0 end as exact,
        concat_ws(', ', lacks_fuel, if(exact is null and heat_c is null, 'heat_c', null)) as missing_parameters,
        lacks_price as missing_fuels,
        false as uses_defaults,
        if(burns_fuel, heat_c, 0) as fuel_mmbtu, fuel_price
    from shares
    where is_principal and kind = 'unit'
"""


def _marginal_fuel(mw: str) -> str:
    """SQL for f'(x), exactly."""
    return f"if(burns_fuel, 2 * times({mw}, heat_a) + heat_b, 0)::decimal(28, 16)"


# A segment is priced at its upper end.
_SEGMENTS = f"""
    select
        subject, 'segment' as item, up_to_mw, equations as equation, fuel_used as fuel_id,
        {_marginal_fuel("up_to_mw")} * (p + fuel_shadow_price)::decimal(18, 6)
            + shadow_price + variable_cost + consumables + tariffs as exact,
        lacks_for_energy as missing_parameters, lacks_price as missing_fuels,
        defaults like '%variable_cost%' as uses_defaults,
        round({_marginal_fuel("up_to_mw")}, 10)::decimal(22, 10) as fuel_mmbtu, fuel_price,
        variable_cost as om_cost, consumables, tariffs, shadow_price, fuel_shadow_price
    from shares
    join (
        select subject, capacity_mw as up_to_mw from reference_parameters
        union
        select subject, up_to_mw
        from (select distinct operating_day, resource_id, account_id, up_to_mw from raw_offers)
        join reference_parameters using (operating_day, resource_id, account_id)
    ) using (subject)
    where kind = 'unit'
"""

# Table 1 gives each product's part of the price of regulation.
_RESERVES = f"""
    select
        subject, product as item, if(burns_fuel, '8', '9') as equation, fuel_used as fuel_id,
        part * case
            when burns_fuel then 0.02 * ({_marginal_fuel("capacity_mw")} * p + variable_cost + consumables)
            when not is_unknown then coalesce(regulation_cost, 0)
        end as exact,
        case when burns_fuel then lacks_for_energy when is_unknown then 'technology' else '' end as missing_parameters,
        lacks_price as missing_fuels,
        burns_fuel and defaults like '%variable_cost%' as uses_defaults,
        round({_marginal_fuel("capacity_mw")}, 10)::decimal(22, 10) as fuel_mmbtu, fuel_price,
        if(burns_fuel, variable_cost, regulation_cost) as om_cost, if(burns_fuel, consumables, null) as consumables
    from shares
    cross join (
        values ('regulation', 1.00), ('spinning_10', 0.75), ('non_spinning_10', 0.70),
            ('spinning_supplemental', 0.65), ('non_spinning_supplemental', 0.60)
    ) as products (product, part)
    where may_offer_reserves
"""

_ITEMS = " union all by name ".join(
    f"select * exclude (exact), round(exact, 6)::decimal(18, 6) as reference_price from ({item})"
    for item in (_STARTS, _NO_LOAD, _SEGMENTS, _RESERVES)
)

REFERENCE_PRICES = cost_query(
    "reference_prices",
    "The reference of each start, of no load, of each segment and of each reserve, for each share and day.",
    f"""
    with {_SHARES}
    select
        operating_day, resource_id, account_id, items.* exclude (missing_parameters, missing_fuels),
        case
            when reference_price is not null then 'computed'
            when missing_parameters <> '' then 'missing_parameter'
            when missing_fuels is not null then 'missing_fuel_price'
            else 'missing_pml'
        end as status,
        case status
            when 'missing_parameter' then 'no ' || missing_parameters || ' is registered'
            when 'missing_fuel_price' then 'the day has no price of ' || missing_fuels
            when 'missing_pml' then 'the 30 days before have no MDA price at ' || node_id
        end as missing,
        source_file, source_line
    from ({_ITEMS}) as items
    join reference_parameters using (subject)
    """,
)

OFFER_LIMITS = cost_query(
    "offer_limits",
    "Each day's cap and floor: given, published, or worked out from the fleet of 1 January (equations 10 and 11).",
    f"""
    with yearly as ({YEARLY_LIMITS}),
    fleet as (
        select
            year(as_of) as year, share.resource_id, item, reference_price, burns_fuel, fuel_price_days,
            case
                when item = 'segment' then reference_price
                when min_mw > 0 then divide_6(reference_price, round(times(min_mw, minimum_load_hours), 10))
            end as figure
        from reference_parameters as share
        join reference_prices using (subject)
        join share_costs using (subject)
        left join yearly on yearly.year = year(as_of)
        where share.operating_day is null and item in ('segment', 'cold_start')
    ),
    worked_out as (
        select
            year,
            -- With no fuel priced, the dearest unit left would be a hydro or a wind farm.
            bool_or(burns_fuel and figure is not null) filter (item = 'segment') as has_thermal_unit,
            max((figure, resource_id)) filter (item = 'segment' and figure is not null) as dearest,
            max((figure, resource_id)) filter (item = 'cold_start' and figure is not null) as stiffest,
            count(*) filter (item = 'segment' and (figure is null or fuel_price_days < 92)) as units_short_of_data
        from fleet
        group by all
    )
    select
        operating_day, year,
        coalesce(yearly.cap, if(has_thermal_unit, dearest[1], null))::decimal(18, 6) as cap,
        coalesce(yearly.floor, if(has_thermal_unit, -stiffest[1], null))::decimal(18, 6) as floor,
        coalesce(yearly.cap_basis, if(has_thermal_unit, 'fleet', 'none')) as cap_basis,
        coalesce(yearly.floor_basis, if(has_thermal_unit and stiffest is not null, 'fleet', 'none')) as floor_basis,
        if(yearly.cap is null and has_thermal_unit, dearest[2], null) as cap_resource_id,
        if(yearly.floor is null and has_thermal_unit, stiffest[2], null) as floor_resource_id,
        units_short_of_data
    from (
        select distinct operating_day, year(operating_day) as year
        from reference_parameters
        where operating_day is not null
    )
    left join yearly using (year)
    left join worked_out using (year)
    """,
)
