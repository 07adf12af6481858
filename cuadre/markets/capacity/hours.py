"""The zones, what lies in them, and their critical hours."""

from functools import partial

from cuadre.calculation import query

capacity_query = partial(query, pipeline="capacity")

CRITICAL_HOURS = 100
WINDOW_DAYS = 14
FIRST_YEAR_BY_RESERVES = 2018

# Base 11.1.3(e). The suite has made sure that every zone leads to a system.
NESTING = capacity_query(
    "capacity_nesting",
    "Each zone of the year with each zone that holds it: itself, those around it, and its system.",
    """
    with recursive zones as (from raw_capacity_zones semi join run_parts using (year)),
    descent as (
        select year, zone_id, zone_id as system, [zone_id] as path from zones where parent_zone_id is null
        union all
        select zones.year, zones.zone_id, system, list_append(path, zones.zone_id)
        from zones join descent on descent.zone_id = zones.parent_zone_id
    )
    select year, system, zone_id, unnest(path) as within from descent
    """,
)

# Protocol 3.7: a unit under the corrective protocol has no deliverability, and is no part of the reserves.
MEMBERS = capacity_query(
    "capacity_members",
    "Each registration of a unit or load, for each zone that it lies in, in the year and in the one before.",
    """
    with years as (select year as run_year, unnest([year - 1, year]) as year from run_parts),
    registered as (
        select resources.*, years.year, coalesce(nodes.zone_id, resources.system) as home_zone,
            coalesce(units.basis, current_units.basis) as basis
        from raw_resources as resources
        join years on years.year between year(valid_from) and coalesce(year(valid_to), years.year)
        left join raw_capacity_zone_nodes as nodes on (nodes.year, nodes.node_id) = (run_year, resources.node_id)
        left join raw_capacity_units as units on (units.year, units.resource_id) = (years.year, resources.resource_id)
        left join raw_capacity_units as current_units
            on (current_units.year, current_units.resource_id) = (run_year, resources.resource_id)
        where kind in ('unit', 'load')
    )
    select
        registered.year, within as zone_id, resource_id, kind, basis, account_id, upc, capacity_mw,
        greatest(valid_from, make_date(registered.year, 1, 1)) as valid_from,
        least(valid_to, make_date(registered.year, 12, 31)) as valid_to,
        exists (
            from raw_protocol_contracts as contracts
            where contracts.resource_id = registered.resource_id
                and registered.year >= year(contracts.valid_from)
                and registered.year <= coalesce(year(contracts.valid_to), registered.year)
        ) as is_protocol,
        source_file,
        source_line
    from registered join capacity_nesting on capacity_nesting.zone_id = home_zone
    """,
)

# Base 11.1.5(c)(ii), (iii), (v) and (ix)(B). Empty if the row lacks the value that its basis needs.
AVAILABLE_MW = """
    case
        when basis in ('firm', 'demand_response') then offered_mw - unavailable_mw
        when basis is not null then if(metered_mw < 0, 0, metered_mw)
    end
"""

# Base 11.1.5(c)(i)(B) and 11.2.8(b). A sum stands only if every resource in force has its value.
SERIES = capacity_query(
    "capacity_series",
    "Each zone's demand, reserves and price in every hour of the year, and of the one before if its window needs it.",
    f"""
    with years as (
        select zone_id, system, unnest(if(previous_first_day is null and year > 2016, [year - 1, year], [year])) as year
        from raw_capacity_zones join (from capacity_nesting where within = zone_id) using (year, zone_id)
    ),
    days as (
        select zone_id, system, year,
            unnest(generate_series(make_date(year, 1, 1), make_date(year, 12, 31), interval 1 day))::date
                as operating_day
        from years
    ),
    hours as (
        select days.*, unnest(range(1, hours_in_day(operating_day, time_zone) + 1))::integer as hour
        from days join systems using (system)
    ),
    in_force_each_day as (
        select zone_id, operating_day,
            count(*) filter (kind = 'load') as loads,
            count(*) filter (kind = 'load' and basis is not null) as controllable_loads,
            count(*) filter (kind = 'unit' and not is_protocol) as units,
            count(*) filter (kind = 'unit') as priced_units
        from days left join capacity_members using (zone_id, year)
        where in_force(operating_day, valid_from, valid_to)
        group by all
    ),
    readings as (
        select zone_id, operating_day, hour, kind, is_protocol, metered_mw, pml, {AVAILABLE_MW} as available_mw,
            if(metered_mw < 0, 0, metered_mw) as delivered_mw
        from raw_capacity_resource_hours
        join capacity_members using (resource_id)
        cross join run_settings
        where scope = 'market' and in_force(operating_day, valid_from, valid_to)
    ),
    sums as (
        select zone_id, operating_day, hour,
            if(count(metered_mw) filter (kind = 'load') = loads, sum(metered_mw) filter (kind = 'load'), null)
                as demand_mw,
            if(
                count(available_mw) filter (kind = 'unit' and not is_protocol) = units,
                sum(if(kind = 'unit' and not is_protocol, available_mw, 0)),
                null
            ) as available_mw,
            if(
                count(available_mw) filter (kind = 'load') = controllable_loads,
                sum(if(kind = 'load', coalesce(available_mw, 0), 0)),
                null
            ) as controllable_mw,
            if(
                count(delivered_mw + pml) filter (kind = 'unit') = priced_units,
                divide_6(
                    round(sum(times(delivered_mw, pml)) filter (kind = 'unit'), 10),
                    nullif(sum(delivered_mw) filter (kind = 'unit'), 0)
                ),
                null
            ) as pml
        from readings join in_force_each_day using (zone_id, operating_day)
        group by zone_id, operating_day, hour, loads, controllable_loads, units, priced_units
    ),
    series as (
        select year, system, zone_id, operating_day, hour,
            coalesce(given.demand_mw, sums.demand_mw) as demand_mw,
            coalesce(given.available_mw, sums.available_mw) + coalesce(given.import_mw, 0) as available_mw,
            coalesce(given.controllable_mw, if(given.demand_mw is null, sums.controllable_mw, 0)) as controllable_mw,
            coalesce(given.pml, sums.pml) as pml
        from hours
        left join raw_capacity_zone_hours as given using (zone_id, operating_day, hour)
        left join sums using (zone_id, operating_day, hour)
    )
    select *, available_mw - (demand_mw - controllable_mw) as reserve_mw from series
    """,
)

# Base 11.1.5(c)(i)(A) to (C).
CRITICAL = capacity_query(
    "capacity_critical_hours",
    "Each zone's 100 critical hours, and whether each falls in the window that the year before sets.",
    f"""
    with ranked as (
        select *, row_number() over (
            partition by zone_id, year
            order by if(year < {FIRST_YEAR_BY_RESERVES}, -demand_mw, reserve_mw), operating_day, hour
        ) as rank
        from capacity_series
        qualify rank <= {CRITICAL_HOURS}
    ),
    year_before as (
        select zone_id, year + 1 as year, min(operating_day) as first_day, max(operating_day) as last_day
        from ranked
        group by all
    ),
    windows as (
        select zone_id, year,
            (coalesce(previous_first_day, first_day) + interval 1 year)::date - {WINDOW_DAYS} as opens,
            (coalesce(previous_last_day, last_day) + interval 1 year)::date + {WINDOW_DAYS} as closes
        from raw_capacity_zones
        left join year_before using (zone_id, year)
        semi join run_parts using (year)
    )
    select ranked.*, coalesce(operating_day between opens and closes, true) as is_counted,
        row_number() over (partition by zone_id, operating_day order by hour) as place_in_day
    from ranked join windows using (zone_id, year)
    """,
)
