{{ config(materialized='view') }}

select
    readings.meter_id,
    readings.interval_end,
    readings.operating_day,
    meters.resource_id,
    coalesce(meters.point_id, '') as point_id,
    {{ slot_at('readings.interval_end') }} - readings.minutes // 5 as first_slot,
    readings.minutes // 5 as slots,
    case meters.role
        when 'main' then {{ basis('main') }}
        when 'backup' then {{ basis('backup') }}
        else {{ basis('scada') }}
    end as role_basis,
    if(readings.estimated, {{ basis('meter') }}, role_basis) as basis,
    {{ channels('readings', 'meters') }},
    meters.factor,
    readings.minutes
from {{ source('work', 'raw_measurements') }} as readings
inner join {{ source('work', 'raw_meters') }} as meters
    on readings.meter_id = meters.meter_id
where in_force(readings.operating_day, meters.valid_from, meters.valid_to)
