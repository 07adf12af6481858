with resource_days as (
    select
        points.operating_day,
        points.resource_id,
        hours.first_slot as day_slot,
        count(*) as points
    from {{ ref('int_points') }} as points
    inner join {{ ref('dim_hours') }} as hours
        on points.operating_day = hours.operating_day and points.system = hours.system and hours.hour = 1
    anti join {{ ref('int_whole_day_hours') }} as whole_days
        on points.operating_day = whole_days.operating_day and points.resource_id = whole_days.resource_id
    group by all
),

values_of_points as not materialized (
    {% for model in ['int_chosen_readings', 'int_filled_gaps'] %}
        select
            found.operating_day,
            found.resource_id,
            ((found.slot - resource_days.day_slot) // 12 + 1)::integer as hour,
            found.slot,
            found.basis,
            found.delivered_nmw,
            found.received_nmw,
            resource_days.points
        from {{ ref(model) }} as found
        inner join resource_days
            on found.operating_day = resource_days.operating_day and found.resource_id = resource_days.resource_id
        {% if not loop.last %}union all{% endif %}
    {% endfor %}
)

select * exclude (points)
from values_of_points
where points = 1

union all

-- Points are added up. In a long gap at any of them, the schedule stands once for the whole resource.
select
    operating_day,
    resource_id,
    hour,
    slot,
    max(basis) as basis,
    coalesce(max(delivered_nmw) filter (where basis = {{ basis('scheduled') }}), sum(delivered_nmw)::bigint)
        as delivered_nmw,
    coalesce(max(received_nmw) filter (where basis = {{ basis('scheduled') }}), sum(received_nmw)::bigint)
        as received_nmw
from values_of_points
where points > 1
group by all
