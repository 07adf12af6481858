-- An event holds until the next, and at most to the end of the following day.
{% set longest_hold = 2 * 25 * 12 %}

with grid as (
    select
        holders.operating_day,
        holders.resource_id,
        holders.account_id,
        hours.hour,
        hours.first_slot
    from {{ ref('dim_holders') }} as holders
    inner join {{ ref('dim_hours') }} as hours
        on holders.operating_day = hours.operating_day and holders.system = hours.system
    where holders.kind = 'unit'
),

-- UPC 2.4.5: with no instruction, the AUGC schedule, else the MDA's.
fallbacks as (
    select
        operating_day,
        resource_id,
        account_id,
        hour,
        coalesce(max(mwh) filter (where market = 'AUGC'), max(mwh) filter (where market = 'MDA')) as mw
    from {{ source('work', 'raw_schedules') }}
    group by all
),

intervals as (
    select
        grid.*,
        coalesce(fallbacks.mw, 0) as fallback_mw,
        unnest(range(grid.first_slot, grid.first_slot + 12)) as slot
    from grid
    left join fallbacks
        on
            grid.operating_day = fallbacks.operating_day
            and grid.resource_id = fallbacks.resource_id
            and grid.account_id = fallbacks.account_id
            and grid.hour = fallbacks.hour
),

-- Of two events that round alike, the earlier holds for no interval.
spans as (
    select
        *,
        least(lead(first_slot) over in_order, first_slot + {{ longest_hold }}) as mode_end_slot,
        least(
            lead(if(sets_instruction, first_slot, null) ignore nulls) over in_order, first_slot + {{ longest_hold }}
        ) as instruction_end_slot
    from {{ ref('stg_events') }}
    window in_order as (partition by resource_id, account_id order by issued_at)
),

instructed as (
    select
        resource_id,
        account_id,
        issued_at,
        issued_on,
        mw,
        unnest(range(first_slot, instruction_end_slot)) as slot
    from spans
    where sets_instruction
),

event_modes as (
    select
        resource_id,
        account_id,
        issued_at,
        issued_on,
        acting_mode,
        reached_slot,
        unnest(range(first_slot, mode_end_slot)) as slot
    from spans
),

principals as (
    select
        operating_day,
        resource_id,
        account_id
    from {{ ref('dim_holders') }}
    where is_principal
),

-- The unit's mode is its principal's. UPC 2.5.4: it is ramping until it reaches a manual instruction.
unit_modes as (
    select
        principals.operating_day,
        event_modes.resource_id,
        event_modes.slot,
        event_modes.issued_at,
        if(
            event_modes.acting_mode = 'MANUAL' and event_modes.slot < event_modes.reached_slot,
            'RAMPA',
            event_modes.acting_mode
        ) as mode
    from event_modes
    inner join principals
        on
            event_modes.resource_id = principals.resource_id
            and event_modes.account_id = principals.account_id
            and principals.operating_day - event_modes.issued_on between 0 and 1
)

select
    intervals.operating_day,
    intervals.resource_id,
    intervals.account_id,
    intervals.hour,
    intervals.slot,
    coalesce(unit_modes.mode, 'MANUAL') as mode,
    unit_modes.issued_at as mode_issued_at,
    if(intervals.operating_day - instructed.issued_on <= 1, instructed.issued_at, null) as instruction_issued_at,
    if(instruction_issued_at is null, intervals.fallback_mw, instructed.mw) as instruction_mw
from intervals
left join instructed
    on
        intervals.resource_id = instructed.resource_id
        and intervals.account_id = instructed.account_id
        and intervals.slot = instructed.slot
left join unit_modes
    on
        intervals.operating_day = unit_modes.operating_day
        and intervals.resource_id = unit_modes.resource_id
        and intervals.slot = unit_modes.slot
