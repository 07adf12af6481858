"""Reading a column of dates or timestamps, and deciding each file's order of day and month."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from itertools import pairwise

import numpy as np

from cuadre.columns import Column
from cuadre.feeds import dates
from cuadre.feeds.dates import DAY, DAY_FIRST, EPOCH, HOUR, MONTH_FIRST, Stamp
from cuadre.feeds.layout import Unreadable
from cuadre.feeds.reading.batches import Batch
from cuadre.feeds.reading.cells import Cells
from cuadre.feeds.reading.table import Integers, Table

UNDECIDED = 2
_MADE_ON = re.compile(r"(cread|generad|exportad|descargad|impres)[oa]|created|generated|exported|printed", re.I)


@dataclass(frozen=True)
class Stamps:
    """A column as its distinct readings, and each row's place among them. None is empty or refused."""

    values: list[Stamp | None]
    codes: Integers
    possible: list[tuple[Stamp, ...]]
    """What each could mean, which tells the days that an ambiguous one touches."""


def read_stamps(cells: Cells, column: Column) -> Stamps:
    distinct = cells.distinct(column.name)
    pairs = cells.read(column, distinct, lambda text: _readings(text, column))
    both = [pair or (None, None) for pair in pairs]
    possible = [tuple(stamp for stamp in set(pair) if stamp) for pair in both]
    if all(one == other for one, other in both):
        return Stamps([one for one, _ in both], distinct.codes, possible)
    if not cells.batch.tables[0].delimiter and _is_half_converted(distinct.texts, both):
        cause = "Some of the column's dates are text and others date cells, whose day and month Excel may have swapped"
        cells.refuse(np.ones(len(cells.batch), bool), column.name, cause, "Export the dates again, all alike", True)
        return Stamps([None] * len(both), distinct.codes, [()] * len(both))

    orders = np.array(cells.learn("order", lambda batches: _orders(cells, batches)))[cells.batch.table_of]
    values = [one for one, _ in both] + [other for _, other in both]
    values += [one if one == other else None for one, other in both]
    codes = orders * len(both) + distinct.codes
    is_lost = np.array([bool(could) and not value for value, could in zip(values, possible * 3, strict=True)])[codes]
    cells.refuse(
        is_lost & (orders == UNDECIDED),
        column.name,
        "It is ambiguous: nothing in the file tells whether the day or the month comes first",
        'Set reading.date_order to "day_first" or "month_first" in cuadre.toml, or write it as yyyy-mm-dd',
        once=True,
    )
    cause = "Its day and month are not in the order that the rest of the file has"
    cells.refuse(is_lost & (orders != UNDECIDED), column.name, cause, "Write the dates as yyyy-mm-dd", once=True)
    # A date in the other order puts the whole file's order in doubt, so it touches every day.
    settled = [(value,) if value else () for value in values[: 2 * len(both)]]
    return Stamps(values, codes, settled + possible)


def _is_half_converted(texts: list[str], pairs: list[tuple[Stamp | None, Stamp | None]]) -> bool:
    """Whether a spreadsheet took 05/03 for a date in its own order, and left as text only what it could not."""
    as_text = [pair for pair in pairs if pair[0] != pair[1]]
    days = [dates.day_of(one) for text, (one, _) in zip(texts, pairs, strict=True) if one and text[4:5] == "-"]
    is_swappable = any(day.day != day.month for day in days) and all(day.day <= 12 for day in days)
    return is_swappable and not any(all(pair) for pair in as_text)


def _readings(text: str, column: Column) -> tuple[Stamp | None, Stamp | None]:
    pair = dates.readings(text) if len(text) < 100 else (None, None)
    stamp = pair[0] or pair[1]
    if column.kind == "date" and (stamp is None or stamp.local % DAY or "24:00" in text):
        raise Unreadable("It is not a date", "Write it like 2024-03-31")
    if stamp is None or stamp.local // DAY + EPOCH > date.max.toordinal():
        raise Unreadable("It is not a date and time", "Write it like 2024-03-31 14:05:00")
    return pair


def _orders(cells: Cells, batches: Iterator[Batch]) -> list[int]:
    """Each table's order, from all its dates."""
    tables = cells.batch.tables
    names = [column.name for column in cells.reading.feed.columns if column.kind in ("date", "timestamp")]
    found: list[frozenset[str]] = [frozenset()] * len(tables)
    for batch in batches:
        ends = np.searchsorted(batch.table_of, np.arange(len(tables) + 1)).tolist()
        for name in names:
            distinct = cells.distinct(name, batch)
            sets: dict[bytes, frozenset[str]] = {}
            for at, (start, end) in enumerate(pairwise(ends)):
                codes = distinct.codes[start:end]
                if (key := codes.tobytes()) not in sets:
                    texts = (distinct.texts[code] for code in np.unique(codes).tolist())
                    sets[key] = frozenset(text for text in texts if len(text) < 100)
                found[at] = found[at] | sets[key] if found[at] else sets[key]
    return [_order(cells, table, texts) for table, texts in zip(tables, found, strict=True)]


def _order(cells: Cells, table: Table, texts: frozenset[str]) -> int:
    shown, days = _evidence(texts, cells.reading.feed.has_readings)
    if shown is not None or not days[0]:
        return UNDECIDED if shown is None else shown
    titles = [title for title in table.titles if not _MADE_ON.search(title)]
    setting = {"day_first": DAY_FIRST, "month_first": MONTH_FIRST}.get(cells.settings["reading.date_order"])
    # A registry's dates have nothing to do with the month in its name.
    named = (
        (None, None)
        if cells.reading.feed.is_registry
        else [dates.order_named(t, days) for t in (titles, [table.source])]
    )
    return next((order for order in (named[0], setting, named[1]) if order is not None), UNDECIDED)


@lru_cache(maxsize=8)
def _evidence(texts: frozenset[str], are_readings: bool) -> tuple[int | None, tuple[set[date], set[date]]]:
    """The order that the dates themselves show, if any, and their days under each order."""
    pairs = [dates.readings(text) for text in texts]
    only_day = sum(one is not None and other is None for one, other in pairs)
    only_month = sum(one is None and other is not None for one, other in pairs)
    if only_day or only_month:
        return DAY_FIRST if only_day >= only_month else MONTH_FIRST, (set(), set())
    either = [(one, other) for one, other in pairs if one and other]
    days = {dates.day_of(one) for one, _ in either}, {dates.day_of(other) for _, other in either}
    if are_readings:
        # A meter's readings run on through midnight in one order, and jump a month in the other.
        runs_on = [_crosses_midnight(sorted(pair[order].local for pair in either)) for order in (0, 1)]
        if runs_on.count(True) == 1:
            return runs_on.index(True), days
    return None, days


def _crosses_midnight(times: list[int]) -> bool:
    return any(later - earlier <= HOUR and later // DAY != earlier // DAY for earlier, later in pairwise(times))
