with totals as (
    select
        operating_day,
        resource_id,
        hour,
        slot,
        max(basis) as basis,
        sum(delivered_nmw)::bigint as delivered_nmw,
        sum(received_nmw)::bigint as received_nmw
    from {{ ref('int_point_intervals') }}
    group by all
),

scheduled as (
    select
        schedules.operating_day,
        schedules.resource_id,
        schedules.hour,
        sum({{ nmw('schedules.mwh') }}) filter (where holders.kind in ('unit', 'import'))::bigint as delivered_nmw,
        sum({{ nmw('schedules.mwh') }}) filter (where holders.kind in ('load', 'export'))::bigint as received_nmw
    from {{ source('work', 'raw_schedules') }} as schedules
    inner join {{ ref('dim_holders') }} as holders
        on
            schedules.operating_day = holders.operating_day
            and schedules.resource_id = holders.resource_id
            and schedules.account_id = holders.account_id
    where schedules.market = 'MDA'
    group by all
)

-- In a long gap at any point, the MDA schedule stands for the whole resource.
select
    totals.operating_day,
    totals.resource_id,
    totals.hour,
    totals.slot,
    totals.basis,
    if(totals.basis = {{ basis('scheduled') }}, coalesce(scheduled.delivered_nmw, 0), totals.delivered_nmw)
        as delivered_nmw,
    if(totals.basis = {{ basis('scheduled') }}, coalesce(scheduled.received_nmw, 0), totals.received_nmw)
        as received_nmw
from totals
left join scheduled
    on
        totals.operating_day = scheduled.operating_day
        and totals.resource_id = scheduled.resource_id
        and totals.hour = scheduled.hour
