with periods as (
    select distinct
        system,
        season,
        block
    from {{ ref('dim_dft_periods') }}
),

measured as (
    select
        windows.contract_id,
        windows.site_id,
        hours.season,
        hours.block,
        count(*) as hours,
        divide_10(sum(history.mwh), count(*)) as mean_mw,
        divide_10(
            sum(history.mwh) filter (history.operating_day >= {{ history_starts() }}),
            count(*) filter (history.operating_day >= {{ history_starts() }})
        ) as recent_mw
    from {{ source('dft', 'raw_legacy_history') }} as history
    inner join {{ ref('int_legacy_windows') }} as windows
        on history.site_id = windows.site_id and history.operating_day >= windows.starts_on
    inner join {{ ref('dim_legacy_hours') }} as hours
        on windows.system = hours.system and history.operating_day = hours.operating_day and history.hour = hours.hour
    group by all
),

starts as (
    select distinct
        system,
        starts_on
    from {{ ref('int_legacy_windows') }}
),

expected as (
    select
        starts.system,
        starts.starts_on,
        hours.season,
        hours.block,
        count(*) as hours
    from starts
    inner join {{ ref('dim_legacy_hours') }} as hours
        on starts.system = hours.system and starts.starts_on <= hours.operating_day
    group by all
),

estimated as (
    select
        estimates.site_id,
        periods.system,
        periods.season,
        periods.block,
        arg_max(estimates.mw, {{ specificity('estimates') }}) as mw
    from {{ source('dft', 'raw_legacy_estimates') }} as estimates
    inner join periods on {{ applies('estimates', 'periods') }}
    group by all
),

chosen as (
    select
        windows.*,
        periods.season,
        periods.block,
        -- Base 13.2.3(b)(i). A load with a short history and no estimate takes the hours that it has.
        case
            when windows.is_covered and measured.hours > 0 then 'history'
            when estimated.mw is not null then 'estimate'
            when windows.side = 'load' and measured.hours > 0 then 'history'
        end as basis,
        case basis when 'history' then measured.mean_mw when 'estimate' then estimated.mw end as site_mw,
        case when basis = 'history' then measured.recent_mw end as site_recent_mw,
        case when basis = 'history' then measured.hours end as history_hours,
        expected.hours - history_hours as missing_hours
    from {{ ref('int_legacy_windows') }} as windows
    inner join periods on windows.system = periods.system
    left join measured
        on
            {{ agree('windows', 'measured', 'contract_id site_id') }}
            and {{ agree('periods', 'measured', 'season block') }}
    left join expected
        on
            {{ agree('windows', 'expected', 'system starts_on') }}
            and {{ agree('periods', 'expected', 'season block') }}
    left join estimated
        on
            {{ agree('windows', 'estimated', 'system site_id') }}
            and {{ agree('periods', 'estimated', 'season block') }}
)

select
    system,
    contract_id,
    site_id,
    side,
    node_id,
    season,
    block,
    basis,
    {{ pro_rata('site_mw', 'part', 'whole') }} as mean_mw,
    {{ pro_rata('coalesce(site_recent_mw, site_mw)', 'part', 'whole') }} as recent_mw,
    history_hours::integer as history_hours,
    missing_hours::integer as missing_hours,
    valid_to,
    source_file,
    source_line
from chosen
