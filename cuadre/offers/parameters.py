"""Each share's parameters on a day: its own, else the whole unit's, else its technology's.

The yearly cap and floor need the same costs for the whole fleet on 1 January. So where they are to be worked out,
this table and those made from it also have a row for each unit with `as_of` that date and no `operating_day`.
"""

from cuadre.feeds.definitions.unit_parameters import WITH_DEFAULTS
from cuadre.offers.defaults import (
    BUILT_IN_DEFAULTS,
    FIRM_RENEWABLE,
    INTERMITTENT,
    THERMAL,
    YEARLY_LIMITS,
    technology_code,
)
from cuadre.offers.queries import cost_query

_NAMES = tuple(column.name for column in WITH_DEFAULTS)
_INHERITED = (*_NAMES, "start_fuel_id", "regulation_cost", "emergency_min_mw", "emergency_max_mw")

_SUBJECTS = f"""
    shares as (
        select
            operating_day, operating_day as as_of, resource_id, account_id, system, node_id, kind, source, contract,
            combination, is_principal, is_own, capacity_mw, total_capacity_mw, min_mw,
            -- UPC 3.3.4(b): a CIL that is not the principal takes the dearest segment of the curve.
            case
                when is_principal then 0
                when contract = 'CIL' then total_capacity_mw - capacity_mw
                else max(capacity_mw) filter (is_principal) over (partition by operating_day, resource_id)
            end as usual_from_mw,
            operating_day as fuel_prices_from, operating_day as fuel_prices_to
        from dim_holders as holders
        where (kind = 'unit' and operating_day in (select operating_day from raw_offers))
            or (operating_day, resource_id) in (select (operating_day, resource_id) from raw_reserve_offers)
            or exists (
                from raw_unit_parameters as given
                where given.resource_id = holders.resource_id and in_force(operating_day, valid_from, valid_to)
            )
    ),
    -- One portfolio does not show the system's dearest unit.
    years_to_work_out as (
        select distinct make_date(year, 1, 1) as as_of
        from (select year(operating_day) as year from shares)
        left join ({YEARLY_LIMITS}) using (year)
        cross join run_settings
        where scope = 'market' and (cap is null or (floor is null and minimum_load_hours is not null))
    ),
    subjects as (
        select row_number() over () as subject, *
        from (
            from shares
            union all by name
            select
                as_of, resource_id, if(upc = 'dynamic', null, account_id) as account_id, kind, true as is_principal,
                capacity_mw, capacity_mw as total_capacity_mw, min_mw, 0 as usual_from_mw,
                (as_of - interval 3 month)::date as fuel_prices_from, as_of - 1 as fuel_prices_to
            from raw_resources join years_to_work_out on in_force(as_of, valid_from, valid_to)
            where kind = 'unit'
        )
    )
"""

_REGISTERED = f"""
    registered as materialized (
        select
            subjects.*,
            {technology_code("coalesce(own.technology, whole.technology)")} as technology,
            coalesce(own.fuel_id, whole.fuel_id) as fuel_id,
            coalesce(own.other_fuel_ids, if(own.fuel_id is null, whole.other_fuel_ids, null)) as other_fuel_ids,
            coalesce(own.heat_a, own.heat_b) is not null as has_own_curve,
            if(has_own_curve, 0, coalesce(own.curve_from_mw, usual_from_mw))::decimal(18, 6) as starts_at_mw,
            if(has_own_curve, own.heat_a, whole.heat_a) as given_a,
            if(has_own_curve, own.heat_b, whole.heat_b) as given_b,
            coalesce(own.heat_c, whole.heat_c) as given_c,
            {", ".join(f"coalesce(own.{name}, whole.{name}) as {name}" for name in _INHERITED)},
            coalesce(own.must_run_forbidden, whole.must_run_forbidden, false) as must_run_forbidden,
            coalesce(own.source_file, whole.source_file) as source_file,
            coalesce(own.source_line, whole.source_line) as source_line
        from subjects
        left join raw_unit_parameters as own
            on (own.resource_id = subjects.resource_id and own.account_id = subjects.account_id)
            and in_force(as_of, own.valid_from, own.valid_to)
        left join (from raw_unit_parameters where account_id is null) as whole
            on whole.resource_id = subjects.resource_id and in_force(as_of, whole.valid_from, whole.valid_to)
    )
"""

# Disposiciones, section 2.
_DEFAULTS = f"""
    known_defaults as (
        select {technology_code("technology")} as technology, parameter, from_mw, value, valid_from, valid_to,
            2 as standing
        from raw_technology_defaults
        union all by name
        select *, 0 as from_mw, date '0001-01-01' as valid_from, (technology <> 'any')::integer as standing
        from ({BUILT_IN_DEFAULTS})
    ),
    fitting_defaults as (
        select subject, parameter, round(case
            when parameter like '%ramp%' then times(total_capacity_mw, value) * 0.01
            when parameter like '%mmbtu' or parameter like '%om_mxn' then times(total_capacity_mw, value)
            else value
        end, 6)::decimal(18, 6) as value
        from registered
        join known_defaults as known
            on known.technology in (registered.technology, 'any')
            and total_capacity_mw >= from_mw and in_force(as_of, valid_from, valid_to)
        where kind = 'unit'
        qualify row_number() over (partition by subject, parameter order by standing desc, from_mw desc, value) = 1
    ),
    defaults_of as (
        select subject, {", ".join(f"max(value) filter (parameter = '{name}') as usual_{name}" for name in _NAMES)}
        from fitting_defaults
        group by subject
    )
"""

_IS_DEFAULT = (
    *(f"if({name} is null and usual_{name} is not null, '{name}', null)" for name in _NAMES),
    *(f"if({name} is null, '{name}', null)" for name in ("emergency_min_mw", "emergency_max_mw")),
)

REFERENCE_PARAMETERS = cost_query(
    "reference_parameters",
    "The parameters in force for each share and day, with defaults filled in and named.",
    f"""
    with {_SUBJECTS}, {_REGISTERED}, {_DEFAULTS},
    exempted as (
        select subject, list(exemption) as exemptions
        from registered as share
        join raw_exemptions as given
            on given.resource_id = share.resource_id
            and coalesce(given.account_id, share.account_id) = share.account_id
            and in_force(operating_day, valid_from, valid_to)
        group by all
    )
    select
        registered.* exclude (given_a, given_b, given_c, starts_at_mw, usual_from_mw) replace (
            {", ".join(f"coalesce({name}, usual_{name}) as {name}" for name in _NAMES)},
            coalesce(emergency_min_mw, min_mw) as emergency_min_mw,
            coalesce(emergency_max_mw, total_capacity_mw) as emergency_max_mw
        ),
        concat_ws(', ', {", ".join(_IS_DEFAULT)}) as defaults,
        -- UPC 4.1.5: the share's curve is f(s + x) - f(s), where its segment of the whole curve starts at s.
        starts_at_mw as curve_from_mw,
        coalesce(given_a, if(given_b is null, null, 0))::decimal(22, 10) as heat_a,
        round(given_b + 2 * times(starts_at_mw, heat_a), 10)::decimal(22, 10) as heat_b,
        if(is_principal, given_c, 0)::decimal(22, 10) as heat_c,
        list_filter(
            [fuel_id] || [trim(other) for other in string_split(coalesce(other_fuel_ids, ''), ';')],
            lambda fuel: fuel <> ''
        ) as usable_fuels,
        coalesce(
            technology in {THERMAL} or len(usable_fuels) > 0 or given_a <> 0 or given_b <> 0 or given_c <> 0, false
        ) as burns_fuel,
        coalesce(
            technology in {INTERMITTENT}
                or (source = 'renewable' and not burns_fuel and coalesce(technology, '') not in {FIRM_RENEWABLE}),
            false
        ) as is_intermittent,
        coalesce('reference_prices' in exemptions, false) as is_exempt,
        coalesce(contract = 'CIL' or 'legacy_contract' in exemptions, false) as is_legacy,
        -- UPC 3.2.3 and 3.2.5(a).
        coalesce(is_legacy or (combination = 'CIL-LIE' and source <> 'conventional'), false) as must_fix_programme,
        coalesce(must_fix_programme or 'fixed_programme' in exemptions, false) as may_fix_programme,
        -- UPC 2.9 and 3.6.4.
        coalesce(not is_legacy and (is_principal or combination = 'CIL-LIE'), false) as may_offer_reserves
    from registered
    left join defaults_of using (subject)
    left join exempted using (subject)
    """,
)
