"""Guarantees and late payments (Base 4 and 17.9)."""

from dataclasses import replace

from cuadre.columns import Column
from cuadre.feeds.declaration import DAILY, DATED, Feed, Timing
from cuadre.feeds.definitions.cel import CEL_OFFERS, CEL_PRICES
from cuadre.feeds.definitions.prices import PRICES
from cuadre.vocabulary import ACCOUNT_ID, OPERATING_DAY, SYSTEM, VALID_FROM, VALID_TO

PARTICIPANT_ID = Column("participant_id", "text", "The market participant.", aliases=("participante",))
TWO_YEARS = replace(DAILY, days_before=731)
UNTIL_THE_STATEMENT = replace(DAILY, days_before=6)
"""A day's statement is issued on the seventh day after it (Base 17.2.6)."""


def _pesos(name: str, description: str) -> Column:
    return Column(name, "decimal", description, minimum=0, scale=2)


def _percent(name: str, description: str) -> Column:
    return Column(name, "decimal", description, minimum=0)


GUARANTEES = Feed(
    "guarantees",
    "The funds, securities and letters of credit that back each participant (Base 4.2.1).",
    (
        Column("guarantee_id", "text", "The instrument.", aliases=("garantia",)),
        PARTICIPANT_ID,
        _pesos("amount_mxn", "What it guarantees."),
        VALID_FROM,
        VALID_TO,
    ),
    key=("guarantee_id", "valid_from"),
    timing=DATED,
    pipeline="credit",
)

CREDIT_TERMS = Feed(
    "credit_terms",
    "What Base 4 leaves to the guarantees manual, for each participant.",
    (
        PARTICIPANT_ID,
        _percent("volatility_percent", "The margin on reference prices for 90 days of volatility."),
        _percent("prudential_percent", "The margin for the costs of a default."),
        _pesos("reduction_mxn", "The reduction for a good record, or for a parent's backing.").but(
            optional=True, default="0"
        ),
        _pesos("minimum_mxn", "The minimum basic guarantee.").but(optional=True, default="0"),
        VALID_FROM,
        VALID_TO,
    ),
    key=("participant_id", "valid_from"),
    timing=DATED,
    pipeline="credit",
)

POTENTIAL_CHARGES = Feed(
    "potential_charges",
    "Estimates that only a manual defines: DFT, long-term auctions, imports, exports and trades yet to run.",
    (
        PARTICIPANT_ID,
        Column("reference_id", "text", "What the estimate is for."),
        Column("amount_mxn", "decimal", "What the participant may come to owe. Negative lowers it.", scale=2),
        VALID_FROM,
        VALID_TO,
    ),
    key=("participant_id", "reference_id", "valid_from"),
    timing=DATED,
    pipeline="credit",
)

LATE_PAYMENTS = Feed(
    "late_payments",
    "CENACE's invoices that were not paid when due. One that is paid in parts has a row, and an id, for each.",
    (
        Column("invoice_id", "text", "The invoice, or the part of it.", aliases=("factura",)),
        ACCOUNT_ID,
        SYSTEM.but(description="The system whose statement carries the interest.", optional=True, default="SIN"),
        _pesos("amount_mxn", "What was left unpaid."),
        Column("due_on", "date", "When it fell due.", aliases=("vencimiento", "fecha de vencimiento")),
        Column(
            "paid_on", "date", "When it was paid. Empty while it is not.", optional=True, aliases=("fecha de pago",)
        ),
    ),
    key=("account_id", "invoice_id"),
    timing=Timing("due_on", "paid_on"),
    # Paying an invoice changes nothing in the days before.
    used_rows="""
        select * replace (if(paid_on = $day, paid_on, null) as paid_on)
        from raw_late_payments
        where $day > due_on and $day <= coalesce(paid_on, $day)
    """,
)

TIIE = Feed(
    "tiie",
    "Banco de México's 28-day interbank rate. It is read only if `late_payments` has rows.",
    (
        OPERATING_DAY.but(
            description="The day that the rate is for. It also serves the next 7, until there is another."
        ),
        _percent("percent", "The yearly rate, in percent.").but(aliases=("tiie", "tasa")),
    ),
    key=("operating_day",),
    timing=replace(DAILY, days_before=7),
    only_with=("late_payments",),
    used_rows="""
        from raw_tiie
        where operating_day = (select max(operating_day) from raw_tiie where operating_day <= $day)
            and exists (from periodic_lines where charge = 'late_interest' and operating_day = $day)
    """,
)


def _read_again(feed: Feed, name: str, description: str, timing: Timing, used_rows: str | None = None) -> Feed:
    return replace(
        feed, name=name, description=description, reads=feed.name, timing=timing, pipeline="credit", used_rows=used_rows
    )


READ_AGAIN = (
    _read_again(
        LATE_PAYMENTS,
        "late_payment_history",
        "The last two years of the `late_payments` folder.",
        Timing("due_on", "paid_on", days_before=TWO_YEARS.days_before),
        """
        select * replace (if(paid_on <= $day, paid_on, null) as paid_on)
        from raw_late_payment_history
        where due_on <= $day and coalesce(paid_on, $day) >= $day - 731
        """,
    ),
    _read_again(
        PRICES,
        "reference_prices",
        "The last 7 days of the `prices` folder.",
        replace(DAILY, days_before=7),
        """
        from raw_reference_prices
        semi join (from credit_volumes where operating_day = $day) using (system, node_id)
        where market = 'MDA' and operating_day between $day - 7 and $day - 1
        """,
    ),
    _read_again(CEL_OFFERS, "unbilled_cel_offers", "The last 7 days of the `cel_offers` folder.", UNTIL_THE_STATEMENT),
    _read_again(CEL_PRICES, "cel_price_history", "The last two years of the `cel_prices` folder.", TWO_YEARS),
)
