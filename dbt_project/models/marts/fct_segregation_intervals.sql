with shares as not materialized (
    select
        *,
        {{ micro_mwh('delivered_nmw') }} as reading_micro_mwh
    from {{ ref('int_share_intervals') }}
),

assigned as (
    select
        shares.*,
        segregated.clause,
        segregated.share_nmw,
        apportion(
            segregated.share_nmw,
            12000,
            shares.reading_micro_mwh,
            (shares.resource_id, shares.slot),
            shares.account_id
        )::bigint as share_micro_mwh
    from shares
    inner join {{ ref('int_segregated_power') }} as segregated
        on
            shares.resource_id = segregated.resource_id
            and shares.slot = segregated.slot
            and shares.account_id = segregated.account_id
    where shares.upc = 'dynamic'

    union all

    select
        *,
        if(upc = 'combined', 'Base 3.3.23', 'sole owner') as clause,
        delivered_nmw as share_nmw,
        reading_micro_mwh as share_micro_mwh
    from shares
    where upc is distinct from 'dynamic'
)

select
    operating_day,
    hour,
    (slot % 12 + 1)::integer as "interval",  -- noqa: RF06
    resource_id,
    account_id,
    from_millionths(share_micro_mwh) as energy_mwh,
    mode,
    clause as rule,
    {{ quality_of('basis') }} as quality,
    {{ estimate_of('basis') }} as estimate,
    from_millionths(reading_micro_mwh) as reading_mwh,
    instruction_mw,
    is_instructed,
    {{ mw('available_nmw') }} as available_mw,
    share_nmw
from assigned
