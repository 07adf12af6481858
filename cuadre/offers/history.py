"""Changes of parameters, and the test of 10% at once or within a year (Disposiciones 3(c))."""

from cuadre.feeds.definitions.offers import STARTS
from cuadre.offers.queries import cost_query

# A registration is a unit's or a share's rows over time. It has a new state whenever its row, its resource's or
# its blend's does. `holder` is empty for the whole unit.
_STATES = """
    registrations as (
        select *, coalesce(account_id, '') as holder
        from raw_unit_parameters
    ),
    dates as (
        select resource_id, holder, valid_from as since from registrations
        union
        select resource_id, holder, resources.valid_from
        from registrations join raw_resources as resources using (resource_id)
        union
        select resource_id, holder, blends.valid_from
        from registrations join raw_fuel_blends as blends on blend_id = registrations.fuel_id
    ),
    recipes as (
        select blend_id, since, list({'fuel_id': fuel_id, 'percent': percent} order by fuel_id) as recipe
        from (select distinct since from dates) join raw_fuel_blends on in_force(since, valid_from, valid_to)
        group by all
    ),
    states as materialized (
        select
            given.*, dates.since,
            lead(dates.since) over (partition by given.resource_id, given.holder order by dates.since) as until,
            given.holder in ('', resources.account_id) as is_of_the_unit,
            resources.min_mw, resources.capacity_mw,
            coalesce(shares.capacity_mw, resources.capacity_mw) as max_mw,
            coalesce(recipe, if(given.fuel_id is null, null, [{'fuel_id': given.fuel_id, 'percent': 100}])) as recipe,
            coalesce(approved, false) and given.valid_from = dates.since as is_approved
        from dates
        join registrations as given
            on (given.resource_id, given.holder) = (dates.resource_id, dates.holder)
            and in_force(dates.since, given.valid_from, given.valid_to)
        left join raw_resources as resources
            on resources.resource_id = given.resource_id
            and in_force(dates.since, resources.valid_from, resources.valid_to)
        left join raw_shares as shares
            on shares.resource_id = given.resource_id and shares.account_id = given.holder and resources.upc = 'dynamic'
            and in_force(dates.since, shares.valid_from, shares.valid_to)
        left join recipes on blend_id = given.fuel_id and recipes.since = dates.since
    )
"""

# Fuels old and new are costed at the operating day's prices, so that a move in prices is no change.
_PAIRS = """
    recipe_costs as (
        select operating_day, recipe, round(sum(times(part.percent, price)) * 0.01, 6) as fuel_cost
        from (select recipe, unnest(recipe) as part from (select distinct recipe from states))
        join fuel_costs on fuel_id = part.fuel_id
        group by all
        having sum(part.percent) = 100
    ),
    pairs as (
        select
            days.operating_day, new, old, old.until = new.since as is_previous,
            new_cost.fuel_cost as new_fuel_cost, old_cost.fuel_cost as old_fuel_cost
        from (select distinct operating_day, resource_id from reference_parameters) as days
        join states as new
            on new.resource_id = days.resource_id
            and new.since <= days.operating_day and new.since > days.operating_day - interval 1 year
        join states as old
            on (old.resource_id, old.holder) = (new.resource_id, new.holder)
            and old.since < new.since and old.until > new.since - interval 1 year
        left join recipe_costs as new_cost
            on new_cost.operating_day = days.operating_day and new_cost.recipe = new.recipe
        left join recipe_costs as old_cost
            on old_cost.operating_day = days.operating_day and old_cost.recipe = old.recipe
    )
"""

# Both curves are taken at the new capacity, so that a larger unit is not a worse one.
_FUEL_AT_MAX = (
    "(times(new.max_mw, coalesce({0}.heat_a, 0)) + {0}.heat_b)::decimal(28, 16) * new.max_mw + coalesce({0}.heat_c, 0)"
)
_COLUMNS = {
    "ii": tuple(f"{start}_start_om_mxn" for start in STARTS),
    "iii": tuple(f"{start}_start_mmbtu" for start in STARTS),
    "iv": ("variable_cost",),
}
# Each parameter's case, and its value in the state `{0}`.
MEASURES = {
    "min_mw": ("i", "if(new.is_of_the_unit, {0}.min_mw, null)"),
    "capacity_mw": ("i", "if(new.is_of_the_unit, {0}.capacity_mw, null)"),
    **{name: (case, f"{{0}}.{name}") for case, names in _COLUMNS.items() for name in names},
    "mmbtu_at_capacity": ("v", _FUEL_AT_MAX),
    "fuel_cost": ("vi", "{0}_fuel_cost"),
}
_MEASURED = ", ".join(
    f"""{{
        'parameter': '{parameter}', 'clause': 'Disposiciones 3(c)({case})',
        'old_value': round({value.format("old")}, 6)::decimal(18, 6),
        'new_value': round({value.format("new")}, 6)::decimal(18, 6)
    }}"""
    for parameter, (case, value) in MEASURES.items()
)

PARAMETER_CHANGES = cost_query(
    "parameter_changes",
    "The parameter changes of the year up to each day, and whether each needs the market monitor's approval.",
    f"""
    with {_STATES}, {_PAIRS},
    measured as (
        select
            operating_day, new.resource_id, new.account_id, new.since as changed_on, old.since as old_since,
            is_previous, new.is_approved, new.recipe <> old.recipe as has_other_fuel, new.source_file, new.source_line,
            unnest([{_MEASURED}], recursive := true)
        from pairs
    ),
    compared as (
        select
            *,
            if(parameter = 'capacity_mw', old_value - new_value, new_value - old_value) as worse_by,
            worse_by * 10 > abs(old_value) as is_over,
            if(old_value <> 0, divide_6(worse_by * 100, nullif(abs(old_value), 0)), null) as percent
        from measured
    )
    select
        operating_day, resource_id, account_id, changed_on, parameter, clause,
        max(old_value) filter (is_previous) as old_value, new_value,
        max(percent) filter (is_previous) as worse_percent,
        max(percent) as worse_in_year_percent,
        min(old_since) as compared_from,
        case
            when not bool_or(worse_by is not null) filter (is_previous) then 'missing_fuel_price'
            when not (bool_or(is_over) and bool_or(worse_by > 0) filter (is_previous)) then 'within_limit'
            when is_approved then 'approved'
            else 'needs_approval'
        end as verdict,
        source_file, source_line
    from compared
    group by operating_day, resource_id, account_id, changed_on, parameter, clause, new_value, is_approved,
        source_file, source_line
    having bool_or(if(parameter = 'fuel_cost', has_other_fuel, worse_by <> 0)) filter (is_previous)
    """,
)
