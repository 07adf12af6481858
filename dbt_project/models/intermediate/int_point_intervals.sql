with points as (
    select points.*
    from {{ ref('int_points') }} as points
    anti join {{ ref('int_whole_day_hours') }} as whole_days
        on points.operating_day = whole_days.operating_day and points.resource_id = whole_days.resource_id
),

grid as (
    select
        points.operating_day,
        points.resource_id,
        points.point_id,
        hours.hour,
        unnest(range(hours.first_slot, hours.first_slot + 12)) as slot
    from points
    inner join {{ ref('dim_hours') }} as hours
        on points.operating_day = hours.operating_day and points.system = hours.system
),

-- A 15- or 60-minute reading is spread evenly.
spread as (
    select
        readings.resource_id,
        readings.point_id,
        readings.meter_id,
        readings.interval_end,
        readings.basis,
        readings.role_basis,
        {{ reading_nmw('readings.delivered_kwh', 'readings.factor', 'readings.minutes') }} as delivered_nmw,
        {{ reading_nmw('readings.received_kwh', 'readings.factor', 'readings.minutes') }} as received_nmw,
        unnest(range(readings.first_slot, readings.first_slot + readings.slots)) as slot
    from {{ ref('stg_readings') }} as readings
    semi join points on readings.resource_id = points.resource_id
),

-- UPC 2.5.1: the main meter, else the backup, else SCADA, else the meter's own estimate.
chosen as (
    select * exclude (role_basis)
    from spread
    qualify row_number() over (partition by resource_id, point_id, slot order by basis * 10 + role_basis) = 1
),

read as (
    select
        grid.*,
        chosen.basis,
        chosen.delivered_nmw,
        chosen.received_nmw
    from grid
    left join chosen
        on grid.resource_id = chosen.resource_id and grid.point_id = chosen.point_id and grid.slot = chosen.slot
),

gaps as (
    select * from read
    where basis is null
),

anchors as (
    select chosen.*
    from chosen
    semi join gaps on chosen.resource_id = gaps.resource_id
),

bounded_gaps as (
    select
        gaps.operating_day,
        gaps.resource_id,
        gaps.point_id,
        gaps.hour,
        gaps.slot,
        later.slot - earlier.slot <= 13 as is_short,
        {% for channel in ['delivered_nmw', 'received_nmw'] %}
            rounded_quotient(
                earlier.{{ channel }} * (later.slot - gaps.slot) + later.{{ channel }} * (gaps.slot - earlier.slot),
                later.slot - earlier.slot
            ) as {{ channel }},
        {% endfor %}
        [
            struct_pack(meter_id := earlier.meter_id, interval_end := earlier.interval_end),
            struct_pack(meter_id := later.meter_id, interval_end := later.interval_end)
        ] as anchors
    from gaps
    asof left join anchors as earlier
        on gaps.resource_id = earlier.resource_id and gaps.point_id = earlier.point_id and gaps.slot > earlier.slot
    asof left join anchors as later
        on gaps.resource_id = later.resource_id and gaps.point_id = later.point_id and gaps.slot < later.slot
)

select * from read
where basis is not null

union all by name

-- A gap of up to an hour is interpolated. A longer one is left for the resource's schedule to fill.
select
    operating_day,
    resource_id,
    point_id,
    hour,
    slot,
    if(is_short, {{ basis('interpolated') }}, {{ basis('scheduled') }}) as basis,
    if(is_short, delivered_nmw, null) as delivered_nmw,
    if(is_short, received_nmw, null) as received_nmw,
    if(is_short, anchors, null) as anchors
from bounded_gaps
