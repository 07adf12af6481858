"""The liabilities are whole, and the notices of Base 4.4."""

from functools import partial

from cuadre.markets.credit.known import DAYS_CARRIED
from data_quality.rule import Rule, equal

_rule = partial(Rule, pipeline="credit")
_warning = partial(_rule, is_warning=True)

CHECKS = (
    _rule(
        "credit_has_settled_days",
        "credit_history",
        "from run_days anti join credit_history using (operating_day)",
        "None of the 7 days before {operating_day} is settled, so there is nothing to estimate from",
        "Settle them with `cuadre run`",
    ),
    _rule(
        "credit_volumes_have_prices",
        "credit_volumes",
        "select distinct operating_day, node_id from credit_volumes where mean_price is null",
        "{node_id} has no MDA price in the 7 days before {operating_day}",
        "Put them back in landing/prices/",
    ),
    _rule(
        "credit_cel_bids_have_prices",
        "credit_cel_bids",
        "from credit_cel_bids where price is null",
        "{offer_id} is valued at the price of the certificate market before {market_day}, and there is none",
        "Clear that market, add its price to landing/cel_prices/, or set credit.first_cel_price for the first one",
    ),
    _rule(
        "credit_sees_every_unpaid_day",
        "credit_calendar",
        f"""
        select operating_day, 'cuadre.toml' as source_file
        from run_days join credit_calendar on billed_day = operating_day - {DAYS_CARRIED + 1}
        where cenace_pays_on > operating_day
        """,
        f"On {{operating_day}} days more than {DAYS_CARRIED} before are still unpaid, and credit looks no further back",
        "Lower statements.invoice_days",
    ),
    _rule(
        "credit_items_add_up",
        "credit_exposure",
        """
        select operating_day, coalesce(items_mxn, 0) as items_mxn, liability_mxn
        from run_days
        left join (select operating_day, sum(amount_mxn) as items_mxn from credit_items group by all)
            using (operating_day)
        left join (select operating_day, sum(liability_mxn) as liability_mxn from credit_exposure group by all)
            using (operating_day)
        """,
        "On {operating_day} the items add up to {items_mxn}, and the participants' liabilities to '{liability_mxn}'",
        expect=equal("items_mxn", "liability_mxn"),
    ),
)

GAPS = (
    _warning(
        "credit_days_are_all_settled",
        "credit_known",
        """
        select operating_day, count(*) as days, min(billed_day) as first, max(billed_day) as last
        from run_days
        join credit_calendar on billed_day < operating_day and operating_day < cenace_pays_on
        where billed_day not in (select operating_day from carried_settlement_lines)
        group by all
        """,
        "{days} days from {first} to {last} have no settled lines, so the figures of {operating_day} leave them out",
    ),
    _warning(
        "credit_terms_are_given",
        "credit_participants",
        "select operating_day, participant_id from credit_participants where not has_terms",
        "{participant_id} has no credit_terms on {operating_day}, so its liability has no margins",
    ),
)

NOTICES = (
    *(
        _warning(
            f"credit_is_short_of_{status}",
            "credit_exposure",
            f"from credit_exposure where status = '{status}'",
            f"On {{operating_day}} the liability of {{participant_id}} is {said}",
        )
        for status, said in (
            ("notice", "{used_percent}% of its guarantees, which is 80% or more (Base 4.4.5)"),
            ("daily_notice", "{used_percent}% of its guarantees, which is 90% or more (Base 4.4.5)"),
            ("exceeded", "{liability_mxn}, more than its guarantees of {guaranteed_mxn} (Base 4.4.1)"),
        )
    ),
    _warning(
        "credit_guarantees_reach_the_minimum",
        "credit_participants",
        "from credit_participants where guaranteed_mxn < minimum_mxn",
        "On {operating_day} {participant_id} guarantees {guaranteed_mxn}, less than its minimum of {minimum_mxn} "
        "(Base 4.4.6)",
    ),
)
