with hours as (
    select
        system,
        season,
        block,
        count(*) as hours
    from {{ ref('dim_legacy_hours') }}
    where operating_day >= {{ history_starts() }}
    group by all
),

given as (
    select
        contracts.system,
        usage.contract_id,
        usage.site_id,
        usage.side,
        usage.node_id,
        hours.season,
        hours.block,
        'given' as basis,
        usage.mw as mean_mw,
        usage.mw as recent_mw,
        usage.valid_to,
        usage.source_file,
        usage.source_line
    from {{ source('dft', 'raw_legacy_usage') }} as usage
    inner join {{ source('dft', 'raw_legacy_contracts') }} as contracts on usage.contract_id = contracts.contract_id
    inner join hours on contracts.system = hours.system and {{ applies('usage', 'hours') }}
    qualify row_number() over (
        partition by usage.contract_id, usage.site_id, usage.side, usage.node_id, hours.season, hours.block
        order by {{ specificity('usage') }} desc
    ) = 1
),

means as (
    select * from given
    union all by name
    select * from {{ ref('int_legacy_history_means') }}
),

-- Base 13.2.3(c)(iv): with an energy bank, a load takes the shape of its contract's generation in 2012 to 2014.
banked_generation as (
    select
        means.contract_id,
        hours.season,
        hours.block,
        hours.hours,
        coalesce(sum(means.recent_mw) filter (
            means.side = 'generation' and means.season = hours.season and means.block = hours.block
        ), 0) as mw,
        sum(mw * hours.hours) over (partition by means.contract_id) as total_mwh
    from means
    inner join {{ source('dft', 'raw_legacy_contracts') }} as contracts on means.contract_id = contracts.contract_id
    inner join hours on means.system = hours.system
    where contracts.energy_bank
    group by means.contract_id, hours.season, hours.block, hours.hours
),

banked_loads as (
    select
        means.system,
        means.contract_id,
        means.site_id,
        means.side,
        means.node_id,
        sum(means.mean_mw * banked.hours) as total_mwh,
        max(means.valid_to) as valid_to,
        arg_min(means.source_file, (means.season, means.block)) as source_file,
        arg_min(means.source_line, (means.season, means.block)) as source_line
    from means
    inner join banked_generation as banked on {{ agree('means', 'banked', 'contract_id season block') }}
    where means.side = 'load'
    group by all
)

select * exclude (recent_mw)
from means
where (contract_id, site_id, side) not in (
    select (loads.contract_id, loads.site_id, loads.side) from banked_loads as loads
)
union all by name
select
    loads.system,
    loads.contract_id,
    loads.site_id,
    loads.side,
    loads.node_id,
    loads.valid_to,
    loads.source_file,
    loads.source_line,
    generation.season,
    generation.block,
    'energy_bank' as basis,
    {{ pro_rata('generation.mw', 'loads.total_mwh', 'generation.total_mwh') }} as mean_mw
from banked_loads as loads
inner join banked_generation as generation on loads.contract_id = generation.contract_id
