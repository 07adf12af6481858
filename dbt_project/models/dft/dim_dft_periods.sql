select
    parts.system,
    parts.year::integer as year,
    seasons.season::integer as season,
    blocks.block::integer as block,
    make_date(parts.year, 3 * seasons.season - 2, 1) as first_day,
    last_day(make_date(parts.year, 3 * seasons.season, 1)) as last_day
from {{ source('dft', 'run_parts') }} as parts
cross join range(1, 5) as seasons (season)
cross join range(1, 7) as blocks (block)
