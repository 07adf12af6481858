"""The days that rows and files touch."""

from collections.abc import Iterable

import numpy as np

from cuadre.feeds.dates import DAY, EPOCH
from cuadre.feeds.declaration import Feed
from cuadre.feeds.landing import FIRST, LAST
from cuadre.feeds.reading.batches import Batch, Reading
from cuadre.feeds.reading.cells import Cells, without_blank_rows
from cuadre.feeds.reading.stamps import Stamps, read_stamps
from cuadre.feeds.reading.table import Integers
from cuadre.feeds.reading.zones import ZONES, local_day
from cuadre.home import Home
from cuadre.settings import Settings

NO_DAYS = LAST, FIRST


def timing_columns(feed: Feed) -> tuple[str, str] | None:
    """The file's columns that give a row's first and last day."""
    if feed.timing is None:
        return None
    derived = {"operating_day": feed.clock.starts, "last_day": feed.clock.ends} if feed.clock else {}
    first, last = (derived.get(name) or name for name in (feed.timing.first, feed.timing.last))
    return first, last


def days_of_rows(cells: Cells, read: dict[str, Stamps]) -> tuple[Integers, Integers]:
    """The first and last day that each row may bear on, in any system. Adds to `read` what it reads."""
    feed, count = cells.reading.feed, len(cells.batch)
    names = timing_columns(feed)
    if names is None or not all(feed.column(name).kind in ("date", "timestamp") for name in names):
        return np.full(count, FIRST), np.full(count, LAST)
    closes = bool(feed.clock and feed.clock.closes_interval)
    bounds = {}
    for name in set(names):
        stamps = read[name] = read_stamps(cells, feed.column(name))
        spans = []
        for possible in stamps.possible:
            if feed.column(name).kind == "date":
                days = [stamp.local // DAY + EPOCH for stamp in possible]
            else:
                days = [
                    local_day(stamp, zone, closes)
                    for stamp in possible
                    for zone in range(1 if stamp.offset is None else len(ZONES))
                ]
            spans.append((min(days), min(max(days), LAST)) if days else (FIRST, LAST))
        bounds[name] = [side[stamps.codes] for side in np.array(spans, np.int32).T]
    first, last = bounds[names[0]][0], bounds[names[1]][1]
    if names[0] == names[1]:
        return first, last
    # A period that ends before it starts is at fault on the days of both its ends.
    return np.minimum(first, last), np.maximum(first, last)


def days_of_files(
    home: Home, settings: Settings, feed: Feed, names: Iterable[str]
) -> dict[str, tuple[int, int] | None]:
    """Each file's first and last ordinal day, or None if the system would not read it."""
    reading = Reading(home.root, feed)
    spans = dict.fromkeys(names, NO_DAYS)

    def widen(name: str, first: int, last: int) -> None:
        spans[name] = min(spans[name][0], first), max(spans[name][1], last)

    for found in reading.map(list(spans), lambda batch: _days_of_tables(reading, settings, batch)):
        for name, first, last in found:
            widen(name, first, last)
    for table in reading.tables:
        if table.stops or (table.problems and spans[table.file] == NO_DAYS):
            widen(table.file, FIRST, LAST)
    for name, _ in reading.unreadable:
        widen(name, FIRST, LAST)
    return {name: None if name in reading.failed else span for name, span in spans.items()}


def _days_of_tables(reading: Reading, settings: Settings, batch: Batch) -> list[tuple[str, int, int]]:
    batch = without_blank_rows(batch)
    if not len(batch):
        return []
    cells = Cells(reading, settings, batch, batch)
    first, last = days_of_rows(cells, {})
    first, last = first.copy(), last.copy()
    for row in cells.report_cut_rows():
        if first[row] == FIRST:
            first[row], last[row] = NO_DAYS
    undated: set[int] = set()
    for row in np.flatnonzero(cells.is_faulty() & (first == FIRST)).tolist():
        if batch.table_of[row] not in undated:
            if cells.is_not_data(row):
                first[row], last[row] = NO_DAYS
            else:
                undated.add(int(batch.table_of[row]))
    starts = np.flatnonzero(np.diff(batch.table_of, prepend=-1))
    files = [batch.tables[at].file for at in batch.table_of[starts]]
    firsts, lasts = np.minimum.reduceat(first, starts), np.maximum.reduceat(last, starts)
    return list(zip(files, firsts.tolist(), lasts.tolist(), strict=True))
