with spans as (
    select
        site_id,
        min(operating_day) as first_reading,
        max(operating_day) as last_reading
    from {{ source('dft', 'raw_legacy_history') }}
    group by all
),

sites as (
    select
        sites.*,
        contracts.system,
        spans.first_reading,
        spans.last_reading,
        case when sites.kind in ('plant', 'import') then 'generation' else 'load' end as side,
        -- Base 13.2.3(b): generation counts on the days when its CIL was in force.
        case when side = 'generation' and contracts.kind = 'CIL' then contracts.valid_from end as counts_from,
        greatest(spans.first_reading, sites.operating_since) as known_from,
        -- Base 13.2.3(c)(i).
        coalesce(sites.designated_mw, 1) as part,
        sum(coalesce(sites.designated_mw, 1)) over (partition by sites.site_id) as whole
    from {{ source('dft', 'raw_legacy_sites') }} as sites
    inner join {{ source('dft', 'raw_legacy_contracts') }} as contracts on sites.contract_id = contracts.contract_id
    left join spans on sites.site_id = spans.site_id
    -- Base 13.2.3(c)(iii).
    where sites.kind != 'export'
),

windows as (
    select
        *,
        greatest(known_from, counts_from, {{ renewable_history_starts() }}) as earliest,
        case
            -- Base 13.2.3(b)(ii): whole years, each from 12 August.
            when renewable and kind = 'plant'
                then make_date(year(earliest) + (earliest > make_date(year(earliest), 8, 12))::integer, 8, 12)
            else greatest(counts_from, {{ history_starts() }})
        end as starts_on
    from sites
)

select
    system,
    contract_id,
    site_id,
    side,
    node_id,
    part,
    whole,
    starts_on,
    coalesce(known_from <= starts_on and last_reading >= {{ history_ends() }}, false) as is_covered,
    valid_to,
    source_file,
    source_line
from windows
where system in (select periods.system from {{ ref('dim_dft_periods') }} as periods)
