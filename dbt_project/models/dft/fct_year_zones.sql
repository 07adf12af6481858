select distinct
    zones.system,
    periods.year,
    zones.block,
    zones.zone_id,
    zones.node_id,
    zones.weight
from {{ ref('dim_zone_factors') }} as zones
inner join {{ ref('dim_dft_periods') }} as periods on zones.system = periods.system
