select
    accounts.account_id,
    accounts.participant_id,
    accounts.name,
    (
        settings.scope = 'market'
        or len(settings.participants) = 0
        or list_contains(settings.participants, accounts.participant_id)
    ) as is_own
from {{ source('work', 'raw_accounts') }} as accounts
cross join {{ source('work', 'run_settings') }} as settings
