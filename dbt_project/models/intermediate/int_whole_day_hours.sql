-- Most loads have a whole day from their main meters. They need no choice, estimate or segregation,
-- so they go straight to hours.
with meter_hours as (
    select
        operating_day,
        meter_id,
        ({{ slot_at('interval_end') }} - 1) // 12 * 12 as hour_slot,
        sum(if(estimated, 0, minutes))::integer as minutes,
        sum(delivered_kwh)::decimal(18, 6) as delivered_kwh,
        sum(received_kwh)::decimal(18, 6) as received_kwh
    from {{ source('work', 'raw_measurements') }}
    group by all
),

main_hours as (
    select
        meters.resource_id,
        coalesce(meters.point_id, '') as point_id,
        meters.factor,
        readings.hour_slot,
        {{ channels('readings', 'meters') }}
    from meter_hours as readings
    inner join {{ source('work', 'raw_meters') }} as meters
        on readings.meter_id = meters.meter_id
    where
        meters.role = 'main'
        and readings.minutes = 60
        and in_force(readings.operating_day, meters.valid_from, meters.valid_to)
),

resource_hours as (
    select
        points.operating_day,
        points.resource_id,
        hours.hour,
        bool_and(main_hours.hour_slot is not null) as is_whole,
        sum({{ reading_nmw('main_hours.delivered_kwh', 'main_hours.factor', 5) }})::bigint as delivered_nmw_sum,
        sum({{ reading_nmw('main_hours.received_kwh', 'main_hours.factor', 5) }})::bigint as received_nmw_sum
    from {{ ref('int_points') }} as points
    inner join {{ ref('dim_hours') }} as hours
        on points.operating_day = hours.operating_day and points.system = hours.system
    left join main_hours
        on
            points.resource_id = main_hours.resource_id
            and points.point_id = main_hours.point_id
            and hours.first_slot = main_hours.hour_slot
    where points.kind != 'unit'
    group by all
)

select resource_hours.*
from resource_hours
anti join resource_hours as lacking
    on
        resource_hours.operating_day = lacking.operating_day
        and resource_hours.resource_id = lacking.resource_id
        and not lacking.is_whole
