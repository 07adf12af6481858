-- A contract or site counts in a season if it is in force on the season's first day.
with totals as (
    select
        periods.system,
        periods.year,
        periods.season,
        periods.block,
        contracts.contract_id,
        contracts.kind,
        coalesce(sum(means.mean_mw) filter (means.side = 'generation'), 0)::decimal(18, 6) as generation_mw,
        coalesce(sum(means.mean_mw) filter (means.side = 'load'), 0)::decimal(18, 6) as load_mw
    from {{ ref('dim_dft_periods') }} as periods
    inner join {{ source('dft', 'raw_legacy_contracts') }} as contracts
        on
            periods.system = contracts.system
            and in_force(periods.first_day, coalesce(contracts.valid_from, periods.first_day), contracts.valid_to)
    left join {{ ref('int_legacy_node_means') }} as means
        on
            contracts.contract_id = means.contract_id
            and periods.season = means.season
            and periods.block = means.block
            and in_force(periods.first_day, periods.first_day, means.valid_to)
    -- Base 13.2.1(h).
    where contracts.kind = 'SSB' or coalesce(contracts.valid_from <= date '2014-08-12', true)
    group by all
)

select
    *,
    {{ assignable_mw('system, year, season, block') }} as assignable_mw
from totals
