-- DFT 2.4.6: a site known only by its zone is spread by the zone's factors.
select
    means.system,
    means.contract_id,
    means.site_id,
    means.side,
    coalesce(zones.node_id, means.node_id) as node_id,
    means.season,
    means.block,
    case
        when zones.zone_id is null then means.mean_mw
        else {{ pro_rata('means.mean_mw', 'zones.weight', 'zones.total_weight') }}
    end as mean_mw,
    means.valid_to,
    coalesce(zones.source_file, means.source_file) as source_file,
    coalesce(zones.source_line, means.source_line) as source_line
from {{ ref('fct_legacy_means') }} as means
left join {{ ref('dim_zone_factors') }} as zones
    on means.system = zones.system and means.node_id = zones.zone_id and means.block = zones.block
