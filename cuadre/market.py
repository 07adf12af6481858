"""The market's systems and days."""

from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

TIME_ZONES = {"SIN": "America/Mexico_City", "BCA": "America/Tijuana", "BCS": "America/Mazatlan"}
SYSTEMS = tuple(TIME_ZONES)
MARKETS = ("MDA", "MTR")
FIRST_DAY = date(2016, 1, 1)


def today() -> date:
    """The date in Mexico City."""
    return datetime.now(ZoneInfo(TIME_ZONES["SIN"])).date()


def days_between(first: date, last: date) -> list[date]:
    """Both ends included."""
    return [first + timedelta(days=n) for n in range((last - first).days + 1)]
