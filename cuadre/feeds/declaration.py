"""How a feed is declared. Its reader, template, base expectations and reference page all follow from this."""

from dataclasses import dataclass, field
from typing import Literal

from cuadre.columns import Column
from cuadre.feeds.layout import Layout
from cuadre.vocabulary import OPERATING_DAY, SOURCE_FILE, SOURCE_LINE


@dataclass(frozen=True)
class Timing:
    """Which days a row bears on: those from its `first` column to its `last`, where empty has no end.

    A run also loads the rows of `days_before` and `days_after` its own days. A fault in those stops the run
    only if `margin_is_vital`.
    """

    first: str
    last: str
    days_before: int = 0
    days_after: int = 0
    margin_is_vital: bool = True


DAILY = Timing("operating_day", "operating_day")
DATED = Timing("valid_from", "valid_to")
"""A registry. A run loads all its rows, and two rows of one key may not be in force together."""

LAST_DAY = Column("last_day", "date", "The local date on which the row's period ends.")


@dataclass(frozen=True)
class Clock:
    """Whose local time a feed's timestamps are in: the system of the meter or resource in `column`.

    The reader turns timestamps into UTC. It adds `operating_day`, the local date of `starts`, and with
    `ends` also `last_day`. Where `closes_interval`, midnight belongs to the day before.
    """

    column: Literal["meter_id", "resource_id"]
    starts: str
    ends: str | None = None
    closes_interval: bool = False


@dataclass(frozen=True)
class Feed:
    name: str
    description: str
    columns: tuple[Column, ...]
    key: tuple[str, ...]
    timing: Timing | None = None
    """None: every row bears on every day."""
    clock: Clock | None = None
    pipeline: str = "day"
    """The pipeline whose ingest assets include this feed."""
    used_rows: str | None = None
    """A query for the rows that `$day` used, where that is not simply those that `timing` selects."""
    layout: Layout = field(default_factory=Layout)
    """How to read its files that are not a plain table of its columns."""
    reads: str | None = None
    """Another feed, whose folder this one reads under its own name and timing."""
    only_with: tuple[str, ...] = ()
    """If given, the feed is left empty unless one of these feeds has rows."""

    @property
    def folder(self) -> str:
        """Its folder under `landing`."""
        return self.reads or self.name

    @property
    def is_registry(self) -> bool:
        return self.timing is not None and (self.timing.first, self.timing.last) == (DATED.first, DATED.last)

    @property
    def has_readings(self) -> bool:
        """Whether its rows are a meter's intervals, each of so many `minutes`."""
        names = (column.name for column in self.columns)
        return bool(self.clock and self.clock.closes_interval and "minutes" in names)

    @property
    def table(self) -> str:
        return f"raw_{self.name}"

    @property
    def table_columns(self) -> tuple[Column, ...]:
        """The columns of `table`: the feed's own, its days if it has a clock, and each row's source."""
        days: tuple[Column, ...] = ()
        if self.clock:
            days = (OPERATING_DAY, LAST_DAY) if self.clock.ends else (OPERATING_DAY,)
        return (*self.columns, *days, SOURCE_FILE, SOURCE_LINE)

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)
