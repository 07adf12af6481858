with nodes as (
    select distinct
        operating_day,
        system,
        market,
        node_id
    from {{ source('work', 'raw_prices') }}
)

select distinct
    operating_day,
    system,
    market,
    is_load_zone(node_id) as is_zone
from nodes
