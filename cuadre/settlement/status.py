"""Whether each day is complete, and if not, why."""

from cuadre.calculation import Collection, query
from cuadre.columns import Column
from cuadre.vocabulary import OPERATING_DAY, SYSTEM

PROVISIONAL_REASONS = Collection(
    "provisional_reasons",
    "What keeps a day and system from being complete.",
    (OPERATING_DAY, SYSTEM, Column("reason", "text", "What is still missing.")),
)

ESTIMATED_DAYS = query(
    "estimated_days",
    "Days on which an own resource has an estimated reading.",
    """
    select distinct operating_day, system, 'estimated readings' as reason
    from fct_positions
    where is_own and quality = 'estimated'
    """,
    adds_to="provisional_reasons",
)

DAYS_WITHOUT_MTR_PRICES = query(
    "days_without_mtr_prices",
    "Days whose MTR prices are not out yet. Nodal and zonal prices count apart.",
    """
    select distinct
        operating_day, system, if(is_zone, 'no zonal MTR prices yet', 'no nodal MTR prices yet') as reason
    from (select *, is_load_zone(node_id) as is_zone from dim_holders where is_own)
    anti join (from dim_price_sets where market = 'MTR') using (operating_day, system, is_zone)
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
