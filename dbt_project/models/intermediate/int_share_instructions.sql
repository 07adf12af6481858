-- An event holds until the next, and at most to the end of the following day.
{% set longest_hold = 2 * 25 * 12 %}

with holder_days as (
    select
        holders.operating_day,
        holders.resource_id,
        holders.account_id,
        holders.is_principal,
        hours.first_slot,
        hours.first_slot + 12 * hours.hours_in_day as end_slot
    from {{ ref('dim_holders') }} as holders
    inner join {{ ref('dim_hours') }} as hours
        on holders.operating_day = hours.operating_day and holders.system = hours.system and hours.hour = 1
    where holders.kind = 'unit'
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

spans_by_day as (
    select
        holder_days.operating_day,
        holder_days.is_principal,
        spans.resource_id,
        spans.account_id,
        spans.issued_at,
        spans.mw,
        spans.acting_mode,
        spans.reached_slot,
        spans.sets_instruction,
        greatest(spans.first_slot, holder_days.first_slot) as first_slot,
        least(spans.mode_end_slot, holder_days.end_slot) as mode_end_slot,
        least(spans.instruction_end_slot, holder_days.end_slot) as instruction_end_slot
    from spans
    cross join (values (0), (1)) as ages (days)
    inner join holder_days
        on
            spans.resource_id = holder_days.resource_id
            and spans.account_id = holder_days.account_id
            and spans.issued_on + ages.days = holder_days.operating_day
),

instructed as (
    select
        operating_day,
        resource_id,
        account_id,
        issued_at as instruction_issued_at,
        mw as instruction_mw,
        unnest(range(first_slot, instruction_end_slot)) as slot
    from spans_by_day
    where sets_instruction
),

-- The unit's mode is its principal's. UPC 2.5.4: it is ramping until it reaches a manual instruction.
unit_modes as (
    select
        spans_by_day.operating_day,
        spans_by_day.resource_id,
        holder_days.account_id,
        spans_by_day.issued_at as mode_issued_at,
        unnest(range(spans_by_day.first_slot, spans_by_day.mode_end_slot)) as slot,
        spans_by_day.acting_mode,
        spans_by_day.reached_slot
    from spans_by_day
    inner join holder_days
        on spans_by_day.operating_day = holder_days.operating_day and spans_by_day.resource_id = holder_days.resource_id
    where spans_by_day.is_principal
)

select
    coalesce(instructed.operating_day, unit_modes.operating_day) as operating_day,
    coalesce(instructed.resource_id, unit_modes.resource_id) as resource_id,
    coalesce(instructed.account_id, unit_modes.account_id) as account_id,
    coalesce(instructed.slot, unit_modes.slot) as slot,
    instructed.instruction_mw,
    instructed.instruction_issued_at,
    if(
        unit_modes.acting_mode = 'MANUAL' and unit_modes.slot < unit_modes.reached_slot, 'RAMPA', unit_modes.acting_mode
    ) as mode,
    unit_modes.mode_issued_at
from instructed
full join unit_modes
    on
        instructed.resource_id = unit_modes.resource_id
        and instructed.account_id = unit_modes.account_id
        and instructed.slot = unit_modes.slot
