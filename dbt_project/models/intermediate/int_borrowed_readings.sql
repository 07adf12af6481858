select distinct
    operating_day as used_on,
    unnest(anchors, recursive := true)
from {{ ref('int_point_intervals') }}
where anchors is not null
