with borrowed as (
    select
        operating_day,
        unnest(anchors) as anchor
    from {{ ref('int_point_intervals') }}
    where anchors is not null
)

select distinct
    operating_day as used_on,
    struct_extract(anchor, 'meter_id') as meter_id,
    struct_extract(anchor, 'interval_end') as interval_end
from borrowed
