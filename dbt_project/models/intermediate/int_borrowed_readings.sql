with anchors as (
    select distinct
        operating_day,
        resource_id,
        point_id,
        unnest(anchor_slots) as slot
    from {{ ref('int_filled_gaps') }}
),

of_other_days as (
    select anchors.*
    from anchors
    anti join {{ ref('int_chosen_readings') }} as chosen
        on
            anchors.operating_day = chosen.operating_day
            and anchors.resource_id = chosen.resource_id
            and anchors.point_id = chosen.point_id
            and anchors.slot = chosen.slot
),

-- A reading lasts up to 12 intervals.
possible_ends as (
    select
        *,
        unnest(range(slot + 1, slot + 13)) as end_slot
    from of_other_days
)

select distinct
    possible_ends.operating_day as used_on,
    readings.meter_id,
    readings.interval_end
from {{ ref('stg_readings') }} as readings
inner join possible_ends
    on
        readings.resource_id = possible_ends.resource_id
        and readings.point_id = possible_ends.point_id
        and readings.interval_end = epoch_ms(possible_ends.end_slot * 300000)
where readings.first_slot <= possible_ends.slot
