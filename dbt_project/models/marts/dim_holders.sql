with resources as (
    select
        run_days.operating_day,
        registered.*
    from {{ source('work', 'raw_resources') }} as registered
    inner join {{ source('work', 'run_days') }} as run_days
        on in_force(run_days.operating_day, registered.valid_from, registered.valid_to)
),

-- Base 3.3.23: only a dynamic UPC has several holders.
holders as (
    select
        resources.operating_day,
        resources.resource_id,
        coalesce(shares.account_id, resources.account_id) as account_id,
        resources.system,
        resources.kind,
        resources.node_id,
        resources.source,
        resources.upc,
        resources.min_mw,
        shares.contract,
        coalesce(shares.capacity_mw, resources.capacity_mw) as capacity_mw,
        coalesce(shares.account_id, resources.account_id) = resources.account_id as is_principal,
        list_position(['PIE', 'CIL', 'LIE'], shares.contract) as contract_order
    from resources
    left join {{ source('work', 'raw_shares') }} as shares
        on
            resources.resource_id = shares.resource_id
            and resources.upc = 'dynamic'
            and in_force(resources.operating_day, shares.valid_from, shares.valid_to)
)

select
    holders.*,
    (row_number() over by_precedence)::integer as precedence,
    string_agg(holders.contract, '-') over (
        by_precedence rows between unbounded preceding and unbounded following
    ) as combination,
    (sum(holders.capacity_mw) over by_precedence - holders.capacity_mw)::decimal(18, 6) as capacity_ahead_mw,
    (sum(holders.capacity_mw) over (partition by holders.operating_day, holders.resource_id))::decimal(18, 6)
        as total_capacity_mw,
    accounts.is_own
from holders
inner join {{ ref('dim_accounts') }} as accounts
    on holders.account_id = accounts.account_id
window by_precedence as (
    partition by holders.operating_day, holders.resource_id
    order by holders.contract_order asc, holders.is_principal desc, holders.account_id asc
)
