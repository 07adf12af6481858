"""The certificate market's awards meet Base 12.1.2, checked against the offers and not by clearing again."""

from functools import partial

from data_quality.rule import Rule, equal

_rule = partial(Rule, pipeline="cel")

RULES = (
    _rule(
        "cel_bought_equals_sold",
        "cel_awards",
        """
        with sides as (
            select operating_day, side, sum(cel_awards.quantity) as quantity, sum(amount_mxn) as amount_mxn
            from cel_awards semi join (from cel_markets where basis = 'cleared') using (operating_day)
            group by all
        )
        select operating_day,
            format('{} for ${}', coalesce(buys.quantity, 0), coalesce(-buys.amount_mxn, 0)::varchar) as bought,
            format('{} for ${}', coalesce(sells.quantity, 0), coalesce(sells.amount_mxn, 0)::varchar) as sold
        from run_days
        left join (from sides where side = 'buy') as buys using (operating_day)
        left join (from sides where side = 'sell') as sells using (operating_day)
        """,
        "On {operating_day} the buyers get {bought}, and the sellers give {sold}",
        expect=equal("bought", "sold"),
    ),
    _rule(
        "cel_awards_follow_the_price",
        "cel_awards",
        """
        select operating_day, offer_id, quantity, price, amount_mxn,
            input_file as source_file, input_line as source_line
        from (select *, sign(offered_price - price) * if(side = 'buy', 1, -1) as gain from cel_awards)
        where not coalesce(
            case gain when 1 then quantity = eligible_quantity when 0 then quantity between 0 and eligible_quantity
                else quantity = 0 end
            and abs(times(quantity, coalesce(price, 0)) * if(side = 'sell', 1, -1) - amount_mxn) < 0.01,
            false
        )
        """,
        "{offer_id} trades {quantity} for {amount_mxn}, which the price of {price} does not allow",
    ),
    _rule(
        "cel_margin_is_given",
        "cel_markets",
        """
        select operating_day, offer_id, side, offered_price as price, source_file, source_line
        from cel_book join cel_markets using (operating_day)
        where basis = 'published' and offered_price = cel_markets.price and eligible_quantity > 0
            and if(side = 'buy', buy_percent, sell_percent) is null
        """,
        "{offer_id} is at exactly the published price, so its award depends on the other participants' offers",
        "Give {side}_percent for {operating_day} in landing/cel_prices/",
        column="price",
    ),
    _rule(
        "cel_sales_are_within_holdings",
        "cel_book",
        """
        select * rename (offered_quantity as quantity) from cel_book where eligible_quantity < offered_quantity
        """,
        "{participant_id} holds {held} certificates, so only {eligible_quantity} of {offer_id} are on sale",
        column="quantity",
        is_warning=True,
    ),
    _rule(
        "cel_sellers_have_holdings",
        "cel_book",
        """
        from cel_book semi join raw_cel_holdings using (operating_day)
        where side = 'sell' and held is null
        """,
        "{participant_id} has no row in cel_holdings, so {offer_id} is not limited",
        "Give it a row, with 0 if it holds none",
        is_warning=True,
    ),
    _rule(
        "cel_book_is_whole",
        "cel_markets",
        "select operating_day from cel_markets cross join run_settings where scope = 'portfolio' and basis = 'cleared'",
        "The offers of {operating_day} were cleared as the whole market's, though the scope is portfolio",
        "If they are only your own, put CENACE's price in landing/cel_prices/",
        is_warning=True,
    ),
    _rule(
        "cel_price_is_as_published",
        "cel_markets",
        """
        select operating_day, given.price, cel_markets.price as ours, source_file, source_line
        from cel_markets join raw_cel_prices as given using (operating_day)
        where given.price is distinct from round(cel_markets.price, 6)
        """,
        "The offers of {operating_day} do not clear at the published price, but at '{ours}'",
        column="price",
        is_warning=True,
    ),
    _rule(
        "cel_market_has_offers",
        "cel_book",
        "from run_days anti join cel_book using (operating_day)",
        "There is no offer for {operating_day}",
        is_warning=True,
    ),
)
