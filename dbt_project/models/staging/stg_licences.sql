{{ config(materialized='view') }}

select
    resource_id,
    {{ rounded_slot('starts_at') }} as first_slot,
    {{ rounded_slot('ends_at') }} as end_slot,
    available_mw
from {{ source('work', 'raw_licences') }}
