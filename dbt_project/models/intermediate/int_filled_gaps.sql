with coverage as (
    select
        operating_day,
        resource_id,
        point_id,
        count(*) as intervals
    from {{ ref('int_chosen_readings') }}
    group by all
),

points as (
    select
        points.*,
        coalesce(coverage.intervals, 0) as intervals
    from {{ ref('int_points') }} as points
    anti join {{ ref('int_whole_day_hours') }} as whole_days
        on points.operating_day = whole_days.operating_day and points.resource_id = whole_days.resource_id
    left join coverage
        on
            points.operating_day = coverage.operating_day
            and points.resource_id = coverage.resource_id
            and points.point_id = coverage.point_id
),

-- Every interval of the points that lack some.
grid as (
    select
        points.operating_day,
        points.resource_id,
        points.point_id,
        points.kind,
        hours.hour,
        unnest(range(hours.first_slot, hours.first_slot + 12)) as slot
    from points
    inner join {{ ref('dim_hours') }} as hours
        on points.operating_day = hours.operating_day and points.system = hours.system
    where points.intervals < 12 * hours.hours_in_day
),

anchors as (
    select chosen.*
    from {{ ref('int_chosen_readings') }} as chosen
    semi join grid on chosen.resource_id = grid.resource_id
),

gaps as (
    select grid.*
    from grid
    anti join anchors
        on grid.resource_id = anchors.resource_id and grid.point_id = anchors.point_id and grid.slot = anchors.slot
),

bounded as (
    select
        gaps.*,
        later.slot - earlier.slot <= 13 as is_short,
        {% for channel in ['delivered_nmw', 'received_nmw'] %}
            rounded_quotient(
                earlier.{{ channel }}::hugeint * (later.slot - gaps.slot)
                + later.{{ channel }}::hugeint * (gaps.slot - earlier.slot),
                later.slot - earlier.slot
            )::bigint as {{ channel }},
        {% endfor %}
        earlier.slot as earlier_slot,
        later.slot as later_slot
    from gaps
    asof left join anchors as earlier
        on gaps.resource_id = earlier.resource_id and gaps.point_id = earlier.point_id and gaps.slot > earlier.slot
    asof left join anchors as later
        on gaps.resource_id = later.resource_id and gaps.point_id = later.point_id and gaps.slot < later.slot
),

scheduled as (
    select
        schedules.operating_day,
        schedules.resource_id,
        schedules.hour,
        sum({{ nmw('schedules.mwh') }})::bigint as nmw
    from {{ source('work', 'raw_schedules') }} as schedules
    semi join gaps on schedules.resource_id = gaps.resource_id
    where schedules.market = 'MDA'
    group by all
)

-- A gap of up to an hour is interpolated, and a longer one takes the resource's MDA schedule.
select
    bounded.operating_day,
    bounded.resource_id,
    bounded.point_id,
    bounded.slot,
    if(bounded.is_short, {{ basis('interpolated') }}, {{ basis('scheduled') }}) as basis,
    case
        when bounded.is_short then bounded.delivered_nmw
        when bounded.kind in ('unit', 'import') then coalesce(scheduled.nmw, 0)
        else 0
    end as delivered_nmw,
    case
        when bounded.is_short then bounded.received_nmw
        when bounded.kind in ('load', 'export') then coalesce(scheduled.nmw, 0)
        else 0
    end as received_nmw,
    if(bounded.is_short, [bounded.earlier_slot, bounded.later_slot], null) as anchor_slots
from bounded
left join scheduled
    on
        bounded.operating_day = scheduled.operating_day
        and bounded.resource_id = scheduled.resource_id
        and bounded.hour = scheduled.hour
