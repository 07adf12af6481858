"""The meters and resources whose clocks the timestamps keep."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from cuadre.feeds.landing import LAST
from cuadre.feeds.layout import Unreadable
from cuadre.market import SYSTEMS
from cuadre.warehouse.engine import Connection

NO_ZONE = -1
_DATES_AND_COPIES = re.compile(r"(?<!\d)(20\d\d([-_./]\d\d){1,2}|\d\d[-_.]\d\d[-_.]20\d\d)(?!\d)|\(\d+\)")


class Period(NamedTuple):
    first: int
    last: int
    zone: int
    minutes: int
    resource: str


@dataclass(frozen=True)
class Owners:
    feed: str
    periods: dict[str, list[Period]]
    resources: dict[str, list[Period]]
    is_complete: bool
    """False if registry rows were refused, so that an unknown id may only be a result of that."""

    @classmethod
    def of(cls, db: Connection, column: str, is_complete: bool) -> "Owners":
        days = "valid_from - date '0001-01-01' + 1, valid_to - date '0001-01-01' + 1"
        resources: dict[str, list[Period]] = {}
        for name, system, first, last in db.execute(
            f"select resource_id, system, {days} from raw_resources order by valid_from"
        ).fetchall():
            resources.setdefault(name, []).append(Period(first, last or LAST, SYSTEMS.index(system), 0, name))
        if column == "resource_id":
            return cls("resources", resources, resources, is_complete)
        meters: dict[str, list[Period]] = {}
        for name, resource, minutes, first, last in db.execute(
            f"select meter_id, resource_id, minutes, {days} from raw_meters order by valid_from"
        ).fetchall():
            meters.setdefault(name, []).append(Period(first, last or LAST, NO_ZONE, minutes, resource))
        return cls("meters", meters, resources, is_complete)

    def on(self, name: str, day: int) -> tuple[int, int]:
        """An id's zone and minutes that day. If it is not in force, those of the nearest day when it is."""
        if name not in self.periods:
            return NO_ZONE, 0
        period = _nearest(self.periods[name], day)
        resource = self.resources.get(period.resource)
        return _nearest(resource, day).zone if resource else NO_ZONE, period.minutes

    def in_path(self, path: str) -> str:
        """The one known id that a file's name or folders have, between separators."""
        parts = path.split("/")[2:]
        found: set[str] = set()
        for at, part in enumerate(parts):
            stem = re.sub(r"(\.[A-Za-z]{2,7})+$", "", part)
            if stem in self.periods and not (at < len(parts) - 1 and _is_in_a_date(parts, at)):
                found.add(stem)
            elif not _is_in_a_date(parts, at):
                found |= (
                    self._within(stem) if self._has_dated_id(stem) else self._within(_DATES_AND_COPIES.sub("/", stem))
                )
        if len(found) != 1:
            named = f"several {self.feed}: {', '.join(sorted(found))}" if found else f"none of the {self.feed}"
            raise Unreadable(
                f"It has no column for the id, and its path names {named}",
                f"Name the file or its folder after one id in {self.feed}, or add the column",
            )
        return found.pop()

    def _has_dated_id(self, stem: str) -> bool:
        """Whether what looks like a date is part of an id, as in `M-2024-01`."""
        return any(_DATES_AND_COPIES.search(name) for name in self._within(stem))

    def _within(self, text: str) -> set[str]:
        words = [found.span() for found in re.finditer(r"[^\W_]+", text)]
        spans = [(start, end) for start, _ in words for _, end in words if text[start:end] in self.periods]
        inner = {one for one in spans for other in spans if one != other and other[0] <= one[0] and one[1] <= other[1]}
        # `M-1` is not the meter of `M-1-2.csv`, which may be one that is not registered.
        whole = (span for span in spans if span not in inner and not re.match(r"-[^\W_]{1,2}\b", text[span[1] :]))
        return {text[start:end] for start, end in whole}


def _is_in_a_date(parts: list[str], at: int) -> bool:
    """Whether a folder is the month or day under a year's folder."""
    return bool(re.search(r"(^|/)20\d\d(/\d\d){1,2}$", "/".join(parts[: at + 1])))


def _nearest(periods: list[Period], day: int) -> Period:
    if len(periods) == 1:
        return periods[0]
    return min(periods, key=lambda period: max(period.first - day, day - period.last))
