"""The offers that settlement uses: reference prices take the place of those rejected (Base 9.5.1(k))."""

from cuadre.calculation import query
from cuadre.offers.screening import OFFER

# One failed segment rejects the hour's whole offer. A start or no-load offer that fails is replaced alone.
OFFERS_IN_EFFECT = query(
    "offers_in_effect",
    "One row for each offered segment, with the prices that stand after screening.",
    f"""
    with rejected as (
        select
            {OFFER},
            bool_or(item = 'segment') as whole_rejected,
            bool_or(item = 'segment' or item like '%start') as start_rejected,
            bool_or(item in ('segment', 'no_load')) as no_load_rejected
        from offer_checks
        where is_rejected
        group by all
    ),
    hours as (
        select
            {OFFER}, offered_hours.status, whole_rejected,
            if(is_principal, coalesce(if(start_rejected, starts.price, null), start_cost, 0), 0) as start_cost,
            if(is_principal, coalesce(if(no_load_rejected, no_load.price, null), no_load_cost, 0), 0) as no_load_cost
        from offered_hours
        join dim_holders using (operating_day, resource_id, account_id)
        left join rejected using ({OFFER})
        left join (
            select operating_day, resource_id, account_id, item as start_item, reference_price as price
            from reference_prices where item like '%start'
        ) as starts using (operating_day, resource_id, account_id, start_item)
        left join (
            select operating_day, resource_id, account_id, reference_price as price
            from reference_prices where item = 'no_load'
        ) as no_load using (operating_day, resource_id, account_id)
    )
    select
        {OFFER}, status, start_cost, no_load_cost, segment, from_mw, greatest(from_mw, up_to_mw) as up_to_mw,
        if(whole_rejected, coalesce(reference_price, greatest(least(offered_price, cap), floor)), offered_price)
            as price,
        case when whole_rejected is not true then 'offer' when reference_price is null then 'limit' else 'reference' end
            as basis,
        source_file, source_line
    from offer_checks
    join hours using ({OFFER})
    left join offer_limits using (operating_day)
    where item = 'segment'
    """,
)

RESERVE_OFFERS_IN_EFFECT = query(
    "reserve_offers_in_effect",
    "One row for each reserve offer that is allowed, with the price that stands after screening.",
    f"""
    select
        {OFFER}, item as product, reserve_mw as mw, if(is_rejected, reference_price, offered_price) as price,
        if(is_rejected, 'reference', 'offer') as basis, source_file, source_line
    from offer_checks
    where is_reserve and verdict <> 'not_allowed'
    """,
)
