"""Years, seasons and blocks (DFT 2.4.2)."""

from datetime import date, timedelta
from typing import NamedTuple

FIRST_YEAR, LAST_YEAR = 2016, 2035
LAST_AUCTION_YEAR = 2050
SEASONS = (1, 2, 3, 4)
BLOCKS = (1, 2, 3, 4, 5, 6)
LEGACY_NETWORK_DAY = date(2014, 8, 12)
"""Legacy rights are tested on the network of this day (Base 13.2.1(b))."""


class Period(NamedTuple):
    """What one problem is solved for."""

    system: str
    year: int
    season: int
    block: int

    @property
    def first_day(self) -> date:
        return date(self.year, 3 * self.season - 2, 1)

    @property
    def last_day(self) -> date:
        return next_month(date(self.year, 3 * self.season, 1)) - timedelta(days=1)

    def __str__(self) -> str:
        return f"{self.system} {self.year}, season {self.season}, block {self.block}"


def periods_of(system: str, year: int) -> list[Period]:
    return [Period(system, year, season, block) for season in SEASONS for block in BLOCKS]


def next_month(day: date) -> date:
    """The first day of the month after."""
    return date(day.year + day.month // 12, day.month % 12 + 1, 1)
