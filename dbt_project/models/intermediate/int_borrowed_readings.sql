with anchors as (
    select distinct
        operating_day,
        resource_id,
        point_id,
        unnest(anchor_slots) as slot
    from {{ ref('int_filled_gaps') }}
)

select distinct
    anchors.operating_day as used_on,
    readings.meter_id,
    readings.interval_end
from {{ ref('stg_readings') }} as readings
inner join anchors
    on readings.resource_id = anchors.resource_id and readings.point_id = anchors.point_id
where
    anchors.slot - readings.first_slot between 0 and readings.slots - 1
    and readings.operating_day != anchors.operating_day
