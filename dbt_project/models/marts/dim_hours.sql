with days as (
    select
        run_days.operating_day,
        systems.system,
        systems.time_zone,
        day_start(run_days.operating_day, systems.time_zone) as day_starts_at,
        hours_in_day(run_days.operating_day, systems.time_zone) as hours
    from {{ source('work', 'run_days') }} as run_days
    cross join {{ source('work', 'systems') }} as systems
),

hours as (
    select
        *,
        unnest(range(1, hours + 1))::integer as hour
    from days
)

select
    operating_day,
    system,
    hour,
    hours::integer as hours_in_day,
    day_starts_at + to_hours(hour - 1) as starts_at,
    {{ slot_at('starts_at') }} as first_slot,
    date_part('hour', timezone(time_zone, timezone('UTC', starts_at)))::integer as clock_hour
from hours
