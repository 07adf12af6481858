"""The offers that settlement uses: reference prices take the place of those rejected (Base 9.5.1(k))."""

from cuadre.offers.queries import OFFER, cost_query

# One failed segment rejects the hour's whole offer. A start or no-load offer that fails is replaced alone.
OFFERS_IN_EFFECT = cost_query(
    "offers_in_effect",
    "One row for each offered segment, with the prices that stand after screening.",
    f"""
    with rejected as (
        select
            offer,
            bool_or(item = 'segment') as whole_rejected,
            max(reference_price) filter (item like '%start') as start_reference,
            max(reference_price) filter (item = 'no_load') as no_load_reference
        from offer_checks
        where is_rejected
        group by all
    ),
    replaced as (
        select
            offer, whole_rejected,
            max(reference_price) filter (item = start_item) as start_price,
            max(reference_price) filter (item = 'no_load') as no_load_price
        from rejected join offered_hours using (offer) left join reference_prices using (subject)
        where whole_rejected
        group by all
        union all
        from rejected where not whole_rejected
    ),
    hours as (
        select
            offer, status, whole_rejected,
            if(is_principal, coalesce(start_price, start_cost, 0), 0) as start_cost,
            if(is_principal, coalesce(no_load_price, no_load_cost, 0), 0) as no_load_cost
        from offered_hours left join replaced using (offer)
        where kind is not null
    )
    select
        {OFFER}, status, start_cost, no_load_cost, segment, from_mw, greatest(from_mw, up_to_mw) as up_to_mw,
        if(whole_rejected, coalesce(reference_price, greatest(least(offered_price, cap), floor)), offered_price)
            as price,
        case when whole_rejected is not true then 'offer' when reference_price is null then 'limit' else 'reference' end
            as basis,
        source_file, source_line
    from offer_checks
    join hours using (offer)
    left join offer_limits using (operating_day)
    where item = 'segment'
    """,
)

RESERVE_OFFERS_IN_EFFECT = cost_query(
    "reserve_offers_in_effect",
    "One row for each reserve offer that is allowed, with the price that stands after screening.",
    f"""
    select
        {OFFER}, item as product, reserve_mw as mw, if(is_rejected, reference_price, offered_price) as price,
        if(is_rejected, 'reference', 'offer') as basis, source_file, source_line
    from offer_checks
    where offer is null and verdict <> 'not_allowed'
    """,
)
