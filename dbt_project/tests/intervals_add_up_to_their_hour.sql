{{ config(meta={'dagster': {'ref': {'name': 'fct_segregation_hourly'}}}) }}

-- Each of an hour's twelve intervals is rounded on its own, by less than 0.000001 MWh.
with intervals as (
    select
        operating_day,
        hour,
        resource_id,
        account_id,
        sum(energy_mwh) as energy_mwh
    from {{ ref('fct_segregation_intervals') }}
    group by all
)

select hourly.*
from {{ ref('fct_segregation_hourly') }} as hourly
inner join intervals
    on
        hourly.operating_day = intervals.operating_day
        and hourly.hour = intervals.hour
        and hourly.resource_id = intervals.resource_id
        and hourly.account_id = intervals.account_id
where abs(hourly.energy_mwh - intervals.energy_mwh) > 0.000012
