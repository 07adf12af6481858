{{ config(meta={'dagster': {'ref': {'name': 'fct_positions'}}}) }}

with held as (
    select
        operating_day,
        hour,
        resource_id,
        sum(metered_mwh) as metered_mwh
    from {{ ref('fct_positions') }}
    group by all
)

select metered.*
from {{ ref('fct_metered_hours') }} as metered
left join held
    on
        metered.operating_day = held.operating_day
        and metered.hour = held.hour
        and metered.resource_id = held.resource_id
where held.metered_mwh is distinct from metered.delivered_mwh - metered.received_mwh
