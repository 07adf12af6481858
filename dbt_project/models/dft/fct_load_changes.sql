with periods as (
    select distinct
        system,
        season,
        block
    from {{ ref('dim_dft_periods') }}
),

changes as (
    select
        changes.contract_id,
        changes.site_id,
        changes.change,
        changes.valid_from,
        changes.node_id,
        changes.mw,
        changes.source_file,
        changes.source_line,
        periods.*,
        -- Base 13.2.6(d)(i): rights are recalculated monthly.
        last_day(changes.valid_from - 1) + 1 as month
    from {{ source('dft', 'raw_legacy_load_changes') }} as changes
    inner join {{ source('dft', 'raw_legacy_contracts') }} as contracts on changes.contract_id = contracts.contract_id
    inner join periods on contracts.system = periods.system and {{ applies('changes', 'periods') }}
    qualify row_number() over (
        partition by
            changes.contract_id, changes.site_id, changes.change, changes.valid_from, periods.season, periods.block
        order by {{ specificity('changes') }} desc
    ) = 1
),

known as (
    select
        contract_id,
        site_id,
        season,
        block,
        node_id,
        mean_mw,
        date '0001-01-01' as known_from,
        valid_to
    from {{ ref('fct_legacy_means') }}
    where side = 'load'
    union all by name
    select
        contract_id,
        site_id,
        season,
        block,
        node_id,
        mw as mean_mw,
        valid_from as known_from
    from changes
    where mw is not null
),

-- A change that gives no mean takes the latest known: its own contract's, else another's.
located as (
    select
        changes.system,
        changes.season,
        changes.block,
        changes.month,
        changes.contract_id,
        changes.site_id,
        changes.change,
        changes.source_file,
        changes.source_line,
        known.node_id,
        known.mean_mw,
        case when changes.contract_id = known.contract_id then known.valid_to end as valid_to
    from changes
    inner join known on {{ agree('changes', 'known', 'site_id season block') }}
    where known.known_from <= changes.valid_from
    qualify rank() over (
        partition by
            changes.contract_id, changes.site_id, changes.change, changes.valid_from, changes.season, changes.block
        order by changes.contract_id = known.contract_id desc, known.known_from desc, known.contract_id asc
    ) = 1
)

select
    located.system,
    located.season,
    located.block,
    located.month,
    located.contract_id,
    located.site_id,
    located.change,
    coalesce(zones.node_id, located.node_id) as node_id,
    {{ pro_rata('located.mean_mw', 'coalesce(zones.weight, 1)', 'coalesce(zones.total_weight, 1)') }} as mean_mw,
    located.valid_to,
    located.source_file,
    located.source_line
from located
left join {{ ref('dim_zone_factors') }} as zones
    on located.system = zones.system and located.node_id = zones.zone_id and located.block = zones.block
