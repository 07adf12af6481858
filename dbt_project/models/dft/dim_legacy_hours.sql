with days as (
    select
        systems.system,
        systems.time_zone,
        unnest(generate_series(
            case
                when exists (from {{ source('dft', 'raw_legacy_sites') }}) then {{ renewable_history_starts() }}
                else {{ history_starts() }}
            end,
            {{ history_ends() }},
            interval 1 day
        ))::date as operating_day
    from {{ source('work', 'systems') }} as systems
    where systems.system in (select periods.system from {{ ref('dim_dft_periods') }} as periods)
),

hours as (
    select
        *,
        day_start(operating_day, time_zone) as day_starts_at,
        unnest(range(1, hours_in_day(operating_day, time_zone) + 1))::integer as hour
    from days
)

select
    system,
    operating_day,
    hour,
    quarter(operating_day)::integer as season,
    date_part('hour', timezone(time_zone, timezone('UTC', day_starts_at + to_hours(hour - 1))))::integer // 4
    + 1 as block
from hours
