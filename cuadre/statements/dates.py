"""When statements, invoices and payments fall due (Base 17.2 and 17.9.1)."""

from collections.abc import Collection
from datetime import date, timedelta

from cuadre.errors import BadData, Problem
from cuadre.settings import Settings

STATEMENT_DAYS = (7, 49, 105, 210)
"""Base 17.2.6: the days from an operating day to the statement of each cycle."""
_WEDNESDAY = 2


def statement_day(day: date, cycle: int, closed_on: date) -> date:
    """A cycle after the final one comes of a dispute and has no set date, so it is dated when it is closed."""
    if cycle < len(STATEMENT_DAYS):
        return day + timedelta(STATEMENT_DAYS[cycle])
    return max(closed_on, day + timedelta(STATEMENT_DAYS[-1]))


def billing_dates(statement_on: date, settings: Settings) -> dict[str, date]:
    """Base 17.9.1: a week's invoices are collected on the next Wednesday, and paid on the one after."""
    invoice_on = statement_on + timedelta(settings["statements.invoice_days"])
    monday = invoice_on - timedelta(invoice_on.weekday())
    extra = _extra_holidays(settings)
    return {
        "statement_on": statement_on,
        "invoice_on": invoice_on,
        "invoice_week": monday,
        "participant_pays_on": _banking_day(monday + timedelta(weeks=1, days=_WEDNESDAY), extra),
        "cenace_pays_on": _banking_day(monday + timedelta(weeks=2, days=_WEDNESDAY), extra),
    }


def _banking_day(day: date, extra: Collection[date]) -> date:
    # The stock exchange's calendar is the banks': the public holidays, Holy Week, 2 November and 12 December.
    from holidays import financial_holidays

    closed = financial_holidays("XMEX")
    while day in extra or not closed.is_working_day(day):
        day += timedelta(1)
    return day


def _extra_holidays(settings: Settings) -> set[date]:
    name = "statements.extra_bank_holidays"
    days = set()
    for text in settings[name]:
        try:
            days.add(date.fromisoformat(text))
        except ValueError:
            problem = Problem(f"{name} must hold dates", "Write each as YYYY-MM-DD", "cuadre.toml", value=text)
            raise BadData([problem]) from None
    return days
