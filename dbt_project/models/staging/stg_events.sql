{{ config(materialized='view') }}

select
    resource_id,
    account_id,
    issued_at,
    operating_day as issued_on,
    {{ rounded_slot('issued_at') }} as first_slot,
    {{ rounded_slot('reached_at') }} as reached_slot,
    mw,
    -- UPC 2.4.7: an instruction from DERS-MI or DERS-I means CAG.
    case
        when mode not in ('MANUAL', 'LICENCIA') then mode
        when regexp_replace(upper(application), '[^A-Z]', '', 'g') in ('DERSMI', 'DERSI') then 'CAG'
        else 'MANUAL'
    end as acting_mode,
    mode not in ('PARO', 'RELIABILITY_UP', 'RELIABILITY_DOWN') as sets_instruction
from {{ source('work', 'raw_instructions') }}
