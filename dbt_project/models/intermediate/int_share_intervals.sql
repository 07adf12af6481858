{{ config(materialized='view') }}

with bounds as (
    select
        min(first_slot) as first_slot,
        max(first_slot) + 12 as end_slot
    from {{ ref('dim_hours') }}
),

licence_slots as (
    select
        licences.resource_id,
        licences.available_mw,
        unnest(range(greatest(licences.first_slot, bounds.first_slot), least(licences.end_slot, bounds.end_slot)))
            as slot
    from {{ ref('stg_licences') }} as licences
    cross join bounds
),

lowest_licences as (
    select
        resource_id,
        slot,
        min({{ nmw('available_mw') }}) as licence_nmw
    from licence_slots
    group by all
),

holders as (
    select
        holders.operating_day,
        holders.resource_id,
        holders.account_id,
        holders.contract,
        holders.combination,
        holders.source,
        holders.upc,
        holders.is_principal,
        {{ nmw('holders.min_mw') }} as min_nmw,
        {{ nmw('holders.capacity_mw') }} as registered_nmw,
        {{ nmw('holders.capacity_ahead_mw') }} as ahead_nmw,
        {{ nmw('holders.total_capacity_mw') }} as all_registered_nmw,
        {{ nmw('limits.high_mw') }} as high_nmw
    from {{ ref('dim_holders') }} as holders
    left join {{ source('work', 'raw_regulation_limits') }} as limits
        on
            holders.resource_id = limits.resource_id
            and holders.upc = 'dynamic'
            and in_force(holders.operating_day, limits.valid_from, limits.valid_to)
    where holders.kind = 'unit'
),

-- UPC 2.4.5: with no instruction, the AUGC schedule, else the MDA's.
fallbacks as (
    select
        schedules.operating_day,
        schedules.resource_id,
        schedules.account_id,
        schedules.hour,
        arg_max(schedules.mwh, schedules.market = 'AUGC') as mw
    from {{ source('work', 'raw_schedules') }} as schedules
    semi join holders on schedules.resource_id = holders.resource_id
    group by all
),

instructed as (
    select
        holders.*,
        readings.hour,
        readings.slot,
        readings.basis,
        readings.delivered_nmw,
        licences.licence_nmw,
        coalesce(events.mode, 'MANUAL') as mode,
        events.instruction_mw is not null as is_instructed,
        coalesce(events.instruction_mw, fallbacks.mw, 0) as instruction_mw
    from {{ ref('int_resource_intervals') }} as readings
    inner join holders
        on readings.operating_day = holders.operating_day and readings.resource_id = holders.resource_id
    left join {{ ref('int_share_instructions') }} as events
        on
            holders.resource_id = events.resource_id
            and holders.account_id = events.account_id
            and readings.slot = events.slot
    left join fallbacks
        on
            holders.operating_day = fallbacks.operating_day
            and holders.resource_id = fallbacks.resource_id
            and holders.account_id = fallbacks.account_id
            and readings.hour = fallbacks.hour
    left join lowest_licences as licences
        on readings.resource_id = licences.resource_id and readings.slot = licences.slot
),

-- UPC 2.4.10(e): in CAG a regulation high limit cuts the capacities, the last contract first.
regulated as (
    select
        *,
        {{ nmw('instruction_mw') }} as instruction_nmw,
        least(all_registered_nmw, if(mode in ('CAG', 'RAMPA'), high_nmw, null)) as total_nmw,
        greatest(0, least(registered_nmw, total_nmw - ahead_nmw)) as capacity_nmw
    from instructed
)

-- UPC 2.10.5: a licence cuts LIE first, then CIL, then PIE. UPC 3.6.8: it cuts LIE-LIE in proportion.
select
    * exclude (registered_nmw, ahead_nmw, all_registered_nmw, high_nmw, total_nmw, licence_nmw),
    coalesce(licence_nmw < total_nmw, false) as is_cut,
    case
        when not is_cut then capacity_nmw
        when combination = 'LIE-LIE' then rounded_quotient(capacity_nmw::hugeint * licence_nmw, total_nmw)::bigint
        else greatest(0, least(capacity_nmw, licence_nmw - ahead_nmw))
    end as available_nmw
from regulated
