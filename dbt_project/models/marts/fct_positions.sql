with day_ahead as (
    select * from {{ source('work', 'raw_schedules') }}
    where market = 'MDA'
),

held as (
    select
        holders.operating_day,
        holders.system,
        metered.hour,
        holders.resource_id,
        holders.account_id,
        holders.kind,
        holders.node_id,
        holders.is_own,
        metered.quality,
        coalesce(segregated.energy_mwh, metered.delivered_mwh) as delivered_mwh,
        -- UPC 2.7.2: station use is the principal's.
        if(holders.is_principal, metered.received_mwh, 0) as received_mwh,
        coalesce(day_ahead.mwh, 0) as scheduled_mwh
    from {{ ref('dim_holders') }} as holders
    inner join {{ ref('fct_metered_hours') }} as metered
        on holders.operating_day = metered.operating_day and holders.resource_id = metered.resource_id
    left join {{ ref('fct_segregation_hourly') }} as segregated
        on
            holders.operating_day = segregated.operating_day
            and holders.resource_id = segregated.resource_id
            and holders.account_id = segregated.account_id
            and metered.hour = segregated.hour
    left join day_ahead
        on
            holders.operating_day = day_ahead.operating_day
            and holders.resource_id = day_ahead.resource_id
            and holders.account_id = day_ahead.account_id
            and metered.hour = day_ahead.hour
)

select
    * exclude (scheduled_mwh),
    if(kind in ('unit', 'import'), scheduled_mwh, -scheduled_mwh) as mda_mwh,
    delivered_mwh - received_mwh as metered_mwh
from held
