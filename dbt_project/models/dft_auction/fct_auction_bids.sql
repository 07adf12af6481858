select
    bids.* exclude (held_on),
    coalesce(bids.held_on, make_date(bids.year - 1, 12, 31)) as held_on
from {{ source('dft', 'raw_dft_bids') }} as bids
semi join {{ source('dft', 'run_parts') }} as parts on bids.system = parts.system and bids.year = parts.year
