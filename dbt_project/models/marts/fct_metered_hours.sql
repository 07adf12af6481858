with sums as (
    select
        operating_day,
        resource_id,
        hour,
        delivered_nmw_sum,
        received_nmw_sum,
        {{ basis('main') }} as basis,
        0 as estimated_intervals
    from {{ ref('int_whole_day_hours') }}

    union all

    select
        operating_day,
        resource_id,
        hour,
        sum(delivered_nmw)::bigint as delivered_nmw_sum,
        sum(received_nmw)::bigint as received_nmw_sum,
        max(basis) as basis,
        count(*) filter (where basis >= {{ basis('meter') }})::integer as estimated_intervals
    from {{ ref('int_resource_intervals') }}
    group by all
),

-- Base 17.4.6(a): imports and exports use their final e-tags in place of a meter.
tagged as (
    select
        etags.operating_day,
        etags.resource_id,
        etags.hour,
        if(holders.kind = 'import', etags.mwh, 0) as delivered_mwh,
        if(holders.kind = 'export', etags.mwh, 0) as received_mwh
    from {{ source('work', 'raw_etags') }} as etags
    inner join {{ ref('dim_holders') }} as holders
        on etags.operating_day = holders.operating_day and etags.resource_id = holders.resource_id
    where holders.kind in ('import', 'export')
)

select
    sums.operating_day,
    sums.hour,
    sums.resource_id,
    coalesce(tagged.delivered_mwh, from_millionths({{ micro_mwh('sums.delivered_nmw_sum') }})) as delivered_mwh,
    coalesce(tagged.received_mwh, from_millionths({{ micro_mwh('sums.received_nmw_sum') }})) as received_mwh,
    if(tagged.hour is null, {{ quality_of('sums.basis') }}, 'etag') as quality,
    if(tagged.hour is null, {{ estimate_of('sums.basis') }}, null) as estimate,
    if(tagged.hour is null, sums.estimated_intervals, 0) as estimated_intervals
from sums
left join tagged
    on
        sums.operating_day = tagged.operating_day
        and sums.resource_id = tagged.resource_id
        and sums.hour = tagged.hour
