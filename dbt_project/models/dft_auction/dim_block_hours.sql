-- Base 13.1.11(d): blocks follow the wall clock, so a change of clock gives one of them 3 or 5 hours.
with days as (
    select
        parts.system,
        parts.year::integer as year,
        systems.time_zone,
        unnest(generate_series(parts.first_day, parts.last_day, interval 1 day)) as midnight
    from {{ source('dft', 'run_parts') }} as parts
    inner join {{ source('work', 'systems') }} as systems on parts.system = systems.system
)

select
    days.system,
    days.year,
    quarter(days.midnight)::integer as season,
    blocks.block::integer as block,
    days.midnight::date as operating_day,
    date_diff(
        'hour',
        timezone(days.time_zone, days.midnight + to_hours(4 * blocks.block - 4)),
        timezone(days.time_zone, days.midnight + to_hours(4 * blocks.block))
    )::integer as hours
from days
cross join range(1, 7) as blocks (block)
