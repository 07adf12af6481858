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
        holders.*,
        limits.high_mw
    from {{ ref('dim_holders') }} as holders
    left join {{ source('work', 'raw_regulation_limits') }} as limits
        on
            holders.resource_id = limits.resource_id
            and holders.upc = 'dynamic'
            and in_force(holders.operating_day, limits.valid_from, limits.valid_to)
),

-- UPC 2.4.10(e): in CAG a regulation high limit cuts the capacities, the last contract first.
regulated as (
    select
        instructions.operating_day,
        instructions.resource_id,
        instructions.account_id,
        instructions.hour,
        instructions.slot,
        instructions.mode,
        holders.contract,
        holders.combination,
        holders.source,
        holders.upc,
        holders.is_principal,
        readings.basis,
        readings.delivered_nmw,
        licences.licence_nmw,
        {{ nmw('instructions.instruction_mw') }} as instruction_nmw,
        {{ nmw('holders.min_mw') }} as min_nmw,
        {{ nmw('holders.capacity_ahead_mw') }} as ahead_nmw,
        {{ nmw("least(holders.total_capacity_mw, if(instructions.mode in ('CAG', 'RAMPA'), holders.high_mw, null))") }}
            as total_nmw,
        greatest(0, least({{ nmw('holders.capacity_mw') }}, total_nmw - ahead_nmw)) as capacity_nmw
    from {{ ref('int_share_instructions') }} as instructions
    inner join holders
        on
            instructions.operating_day = holders.operating_day
            and instructions.resource_id = holders.resource_id
            and instructions.account_id = holders.account_id
    inner join {{ ref('int_resource_intervals') }} as readings
        on instructions.resource_id = readings.resource_id and instructions.slot = readings.slot
    left join lowest_licences as licences
        on instructions.resource_id = licences.resource_id and instructions.slot = licences.slot
)

-- UPC 2.10.5: a licence cuts LIE first, then CIL, then PIE. UPC 3.6.8: it cuts LIE-LIE in proportion.
select
    * exclude (ahead_nmw, total_nmw, licence_nmw),
    coalesce(licence_nmw < total_nmw, false) as is_cut,
    case
        when not is_cut then capacity_nmw
        when combination = 'LIE-LIE' then rounded_quotient(capacity_nmw::hugeint * licence_nmw, total_nmw)::bigint
        else greatest(0, least(capacity_nmw, licence_nmw - ahead_nmw))
    end as available_nmw
from regulated
