"""Whether each day is complete, and if not, why."""

from cuadre.calculation import Collection, query
from cuadre.columns import Column
from cuadre.vocabulary import OPERATING_DAY, SYSTEM

PROVISIONAL_REASONS = Collection(
    "provisional_reasons",
    "What keeps a day and system from being complete.",
    (OPERATING_DAY, SYSTEM, Column("reason", "text", "What is still missing.")),
)

LATE_PRICES = query(
    "late_prices",
    "The MTR prices that a day needs and that are not out yet. Nodal, zonal and reserve prices count apart.",
    """
    with unpriced as (
        select operating_day, system, node_id, product from trades where market = 'MTR' and price is null
        union
        select operating_day, system, node_id, variant from reserve_positions where market = 'MTR' and price is null
    ),
    nodes as (
        select operating_day, system, node_id from dim_holders where is_own
        union
        select operating_day, system, coalesce(member_node_id, node_id)
        from unpriced left join raw_distributed_nodes using (node_id)
        where product is null
    )
    select operating_day, system, if(is_zone, 'zonal', 'nodal') as price_set
    from (select *, is_load_zone(node_id) as is_zone from nodes)
    anti join (from dim_price_sets where market = 'MTR') using (operating_day, system, is_zone)
    union
    select operating_day, system, 'reserve'
    from unpriced anti join (from raw_reserve_prices where market = 'MTR') using (operating_day, system)
    where product is not null
    """,
)

UNFINISHED_DAYS = query(
    "unfinished_days",
    "Days with an estimated reading behind an own line, or with MTR prices still to come.",
    """
    select operating_day, system, 'estimated readings' as reason
    from fct_positions
    where is_own and quality = 'estimated'
    union
    select operating_day, system, 'estimated readings' from trades where is_estimated
    union
    select operating_day, system, 'no ' || price_set || ' MTR prices yet' from late_prices
    union
    select operating_day, system, 'no MTR prices yet'
    from (select distinct operating_day, system from charge_lines where market = 'MTR')
    anti join (from dim_price_sets where market = 'MTR') using (operating_day, system)
    anti join late_prices using (operating_day, system)
    """,
    adds_to="provisional_reasons",
)

SETTLEMENT_DAYS = query(
    "settlement_days",
    "Each day and system with an own resource or a line, and its status.",
    """
    with settled as (
        select operating_day, system from dim_holders where is_own
        union
        select operating_day, system from settlement_lines
        union
        select operating_day, system from unfinished_days
    )
    select
        operating_day,
        system,
        if(count(reason) = 0, 'complete', 'provisional') as status,
        string_agg(distinct reason, '; ' order by reason) as reason
    from settled
    left join provisional_reasons using (operating_day, system)
    group by operating_day, system
    """,
)
