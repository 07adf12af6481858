"""The offers that settlement uses."""

from cuadre.calculation import query

OFFERS_IN_EFFECT = query(
    "offers_in_effect",
    "One row for each offered segment.",
    """
    select
        operating_day, hour, market, resource_id, account_id,
        coalesce(max(status) over offer, 'economic') as status,
        coalesce(max(start_cost) over offer, 0) as start_cost,
        coalesce(max(no_load_cost) over offer, 0) as no_load_cost,
        segment, lag(up_to_mw, 1, 0) over (offer order by segment) as from_mw, up_to_mw, price,
        'offer' as basis, source_file, source_line
    from raw_offers
    window offer as (partition by operating_day, hour, market, resource_id, account_id)
    """,
)

RESERVE_OFFERS_IN_EFFECT = query(
    "reserve_offers_in_effect",
    "One row for each reserve offer.",
    "select *, 'offer' as basis from raw_reserve_offers",
)
