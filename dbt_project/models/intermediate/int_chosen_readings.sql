with resources as (
    select points.resource_id
    from {{ ref('int_points') }} as points
    anti join {{ ref('int_whole_day_hours') }} as whole_days
        on points.operating_day = whole_days.operating_day and points.resource_id = whole_days.resource_id
),

-- A 15- or 60-minute reading is spread evenly.
spread as not materialized (
    select
        readings.operating_day,
        readings.resource_id,
        readings.point_id,
        readings.basis,
        readings.role_basis,
        {{ reading_nmw('readings.delivered_kwh', 'readings.factor', 'readings.minutes') }} as delivered_nmw,
        {{ reading_nmw('readings.received_kwh', 'readings.factor', 'readings.minutes') }} as received_nmw,
        unnest(range(readings.first_slot, readings.first_slot + readings.slots)) as slot
    from {{ ref('stg_readings') }} as readings
    semi join resources on readings.resource_id = resources.resource_id
),

-- Only a resource with a spare meter has anything to choose from.
with_spares as (
    select resource_id from {{ source('work', 'raw_meters') }}
    where role != 'main'
)

select spread.*
from spread
anti join with_spares on spread.resource_id = with_spares.resource_id

union all

-- UPC 2.5.1: the main meter, else the backup, else SCADA, else a meter's own estimate.
select spread.*
from spread
semi join with_spares on spread.resource_id = with_spares.resource_id
qualify
    row_number() over (
        partition by spread.resource_id, spread.point_id, spread.slot
        order by spread.basis * 10 + spread.role_basis
    ) = 1
