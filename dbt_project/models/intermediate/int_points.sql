-- A resource with no meter has one point, which is never read.
select distinct
    holders.operating_day,
    holders.resource_id,
    holders.system,
    holders.kind,
    coalesce(meters.point_id, '') as point_id
from {{ ref('dim_holders') }} as holders
left join {{ source('work', 'raw_meters') }} as meters
    on
        holders.resource_id = meters.resource_id
        and in_force(holders.operating_day, meters.valid_from, meters.valid_to)
where holders.is_principal
