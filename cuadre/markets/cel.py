"""Clears the spot market for clean energy certificates (Base 12.1.2)."""

from functools import partial

from cuadre.calculation import query
from cuadre.markets.fragments import millionths, pesos

_query = partial(query, pipeline="cel")

# Base 12.1.2(a)(i).
BOOK = _query(
    "cel_book",
    "Each offer, and how much of it counts. A seller's holdings go to its cheapest offers first.",
    """
    with holdings as (
        select operating_day, participant_id, sum(quantity) as held
        from raw_cel_holdings join raw_accounts using (account_id)
        group by all
    )
    select
        offers.* rename (quantity as offered_quantity, price as offered_price),
        participant_id,
        held,
        case
            when side = 'buy' or held is null then quantity
            else greatest(0, least(quantity, held - (sum(quantity) over cheapest_first - quantity)))
        end::hugeint as eligible_quantity
    from raw_cel_offers as offers
    join raw_accounts using (account_id)
    left join holdings using (operating_day, participant_id)
    window cheapest_first as (partition by operating_day, participant_id, side order by price, offer_id)
    """,
)

# Base 12.1.2(a)(v). A price clears if each side can fill all the other's offers that are strictly better than it.
PRICES = _query(
    "cel_markets",
    "Each market's price: the midpoint of the range that clears, or in a portfolio the published one.",
    """
    with levels as (
        select operating_day, offered_price::decimal(24, 6) as level,
            sum(if(side = 'sell', eligible_quantity, 0)) as selling,
            sum(if(side = 'buy', eligible_quantity, 0)) as buying
        from cel_book
        where eligible_quantity > 0
        group by all
    ),
    curves as (
        select *,
            sum(selling) over (partition by operating_day order by level) as supply,
            sum(buying) over (partition by operating_day order by level desc) as demand
        from levels
    ),
    cleared as (
        select operating_day,
            min(level) filter (supply - selling <= demand and demand - buying <= supply) as lowest_price,
            max(level) filter (supply - selling <= demand and demand - buying <= supply) as highest_price,
            max(least(supply, demand)) as quantity
        from curves
        group by all
        having sum(selling) > 0 and sum(buying) > 0
    ),
    published_prices as (select raw_cel_prices.* from raw_cel_prices cross join run_settings where scope = 'portfolio')
    select
        operating_day,
        if(price is null, 'cleared', 'published') as basis,
        coalesce(price, (lowest_price + highest_price) * 0.5) as price,
        if(price is null, lowest_price, null) as lowest_price,
        if(price is null, highest_price, null) as highest_price,
        if(price is null, coalesce(quantity, 0), null) as quantity,
        buy_percent,
        sell_percent
    from (select distinct operating_day from cel_book)
    left join cleared using (operating_day)
    left join published_prices using (operating_day)
    """,
)

# Base 12.1.2(a)(vi).
AWARDS = _query(
    "cel_awards",
    "What each offer trades, and its payment.",
    f"""
    with placed as (
        select
            cel_book.*, price, basis, quantity as traded,
            if(side = 'buy', buy_percent, sell_percent) as percent,
            if(coalesce(if(side = 'buy', offered_price > price, offered_price < price), false), eligible_quantity, 0)
                as inside,
            if(coalesce(offered_price = price, false), eligible_quantity, 0) as marginal
        from cel_book join cel_markets using (operating_day)
    ),
    margins as (
        select *,
            sum(marginal) over same_side as margin,
            case
                when basis = 'cleared' then traded - sum(inside) over same_side
                else rounded_quotient(margin * {millionths("coalesce(percent, 0)")}, 100000000)
            end as taken
        from placed
        window same_side as (partition by operating_day, side)
    ),
    awarded as (
        select *,
            inside + apportion(
                marginal * taken, greatest(margin, 1), taken, (operating_day, side), (account_id, offer_id)
            ) as quantity
        from margins
    )
    select
        operating_day, offer_id, quantity, price, account_id, side, offered_quantity, eligible_quantity, offered_price,
        if(side = 'sell', 1, -1)
            * {pesos("quantity", "coalesce(price, 0)", "(operating_day, side)", "(account_id, offer_id)")}
            as amount_mxn,
        source_file as input_file,
        source_line as input_line
    from awarded
    """,
)
