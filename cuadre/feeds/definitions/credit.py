"""Guarantees and late payments (Base 4 and 17.9)."""

from dataclasses import replace

from cuadre.columns import Column
from cuadre.feeds.declaration import DAILY, Feed, Timing
from cuadre.vocabulary import ACCOUNT_ID, OPERATING_DAY, SYSTEM

PARTICIPANT_ID = Column("participant_id", "text", "The market participant.", aliases=("participante",))
TWO_YEARS = replace(DAILY, days_before=731)
UNTIL_THE_STATEMENT = replace(DAILY, days_before=6)
"""A day's statement is issued on the seventh day after it (Base 17.2.6)."""


def _pesos(name: str, description: str) -> Column:
    return Column(name, "decimal", description, minimum=0, scale=2)


def _percent(name: str, description: str) -> Column:
    return Column(name, "decimal", description, minimum=0)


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
