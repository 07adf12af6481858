-- Base 13.2.6(d)(vi): what each contract could be assigned, with its loads as they stand in a month that adds one.
with changes as (
    select
        periods.system,
        periods.year,
        periods.season,
        periods.block,
        changes.month,
        changes.contract_id,
        bool_or(changes.change = 'added') as adds,
        sum(case changes.change when 'added' then changes.mean_mw else -changes.mean_mw end) as mw
    from {{ ref('dim_dft_periods') }} as periods
    inner join {{ ref('fct_load_changes') }} as changes on {{ agree('periods', 'changes', 'system season block') }}
    where changes.month <= periods.last_day and in_force(periods.first_day, periods.first_day, changes.valid_to)
    group by all
),

months as (
    select distinct
        system,
        year,
        season,
        block,
        month
    from changes
    where adds
),

totals as (
    select
        rights.system,
        rights.year,
        rights.season,
        rights.block,
        months.month,
        rights.contract_id,
        rights.kind,
        rights.generation_mw,
        greatest(0, any_value(rights.load_mw) + coalesce(sum(changes.mw), 0))::decimal(18, 6) as load_mw
    from {{ ref('fct_assignable_rights') }} as rights
    inner join months on {{ agree('rights', 'months', 'system year season block') }}
    left join changes
        on {{ agree('rights', 'changes', 'contract_id year season block') }} and months.month >= changes.month
    group by all
)

select
    *,
    {{ assignable_mw('system, year, season, block, month') }} as assignable_mw
from totals
