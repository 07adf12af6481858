-- MW / 12 does not terminate, so an hour is taken from the unrounded powers and not from its intervals.
with shares as (
    select
        operating_day,
        hour,
        resource_id,
        account_id,
        sum(share_nmw)::bigint as share_nmw_sum
    from {{ ref('fct_segregation_intervals') }}
    group by all
),

totalled as (
    select
        *,
        {{ micro_mwh('sum(share_nmw_sum) over (partition by operating_day, hour, resource_id)') }} as total_micro_mwh
    from shares
)

select
    operating_day,
    hour,
    resource_id,
    account_id,
    from_millionths(
        apportion(share_nmw_sum, 12000, total_micro_mwh, (operating_day, hour, resource_id), account_id)
    ) as energy_mwh
from totalled
