-- Most loads have a whole day from their main meters. They need no choice, estimate or segregation,
-- so they go straight to hours.
with main_hours as (
    select
        operating_day,
        resource_id,
        point_id,
        factor,
        first_slot // 12 * 12 as hour_slot,
        sum(slots) as slots,
        sum(delivered_kwh) as delivered_kwh,
        sum(received_kwh) as received_kwh
    from {{ ref('stg_readings') }}
    where basis = {{ basis('main') }}
    group by all
),

resource_hours as (
    select
        points.operating_day,
        points.resource_id,
        hours.hour,
        bool_and(coalesce(main_hours.slots, 0) = 12) as is_whole,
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

select * exclude (is_whole)
from resource_hours
qualify bool_and(is_whole) over (partition by operating_day, resource_id)
