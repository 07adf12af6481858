"""Putting timestamps into UTC by their meter's or resource's clock."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from pyarrow import compute as pc

from cuadre.feeds.dates import EPOCH, MINUTE
from cuadre.feeds.declaration import Clock
from cuadre.feeds.landing import LAST
from cuadre.feeds.layout import Unreadable
from cuadre.feeds.reading.cells import Cells, Distinct
from cuadre.feeds.reading.owners import NO_ZONE, Owners
from cuadre.feeds.reading.stamps import Stamps
from cuadre.feeds.reading.table import Integers, Mask
from cuadre.feeds.reading.zones import ZONES, Kind, instant, local_day

ADD_OFFSET = "Add its offset from UTC, as in 2022-10-30 01:30:00-05:00"
SKIPPED = "That local time does not exist: the clocks went forward", "Correct it, or add its offset from UTC"


@dataclass(frozen=True)
class Times:
    """A timestamp column, row by row."""

    utc: Integers
    day: Integers
    kind: Integers
    is_given: Mask

    def instants(self) -> pa.Array:
        return pa.array(self.utc, pa.timestamp("us"), mask=None if self.is_given.all() else ~self.is_given)

    def days(self) -> pa.Array:
        return pa.array(self.day - EPOCH, pa.date32(), mask=None if self.is_given.all() else ~self.is_given)


def owners_in_paths(cells: Cells, clock: Clock, owners: Owners) -> Distinct:
    """The id of each file that has no column for it."""
    names = []
    for table in cells.batch.tables:
        try:
            names.append(table.facts.values.get(clock.column) or owners.in_path(table.source))
        except Unreadable as error:
            names.append("")
            if owners.is_complete:
                table.refuse(error)
    return Distinct(names, cells.batch.table_of)


def clocks_of(cells: Cells, name: str, ids: Distinct, days: Integers, owners: Owners) -> tuple[Integers, Integers]:
    """Each row's zone, and its meter's minutes. Rows whose zone cannot be told are refused."""
    pairs = pc.dictionary_encode(pa.array(ids.codes.astype(np.int64) * (LAST + 1) + days))
    found = [owners.on(ids.texts[pair // (LAST + 1)], pair % (LAST + 1)) for pair in pairs.dictionary.to_pylist()]
    zones, minutes = (side[pairs.indices.to_numpy()] for side in np.array(found, np.int32).T)
    if owners.is_complete and (zones == NO_ZONE).any():
        is_unknown = np.array([bool(text) and text not in owners.periods for text in ids.texts])[ids.codes]
        is_known = np.array([text in owners.periods for text in ids.texts])[ids.codes]
        cells.refuse(is_unknown, name, f"It is not in {owners.feed}", "Register it there, or correct it", once=True)
        cause = "This meter's resource is not in resources, so its local time is unknown"
        cells.refuse(is_known & (zones == NO_ZONE), name, cause, "Register the resource", once=True)
    return zones, minutes


def times_of(cells: Cells, name: str, stamps: Stamps, zones: Integers, closes: bool) -> Times:
    """Resolves each distinct stamp once for each zone in use."""
    table = np.zeros((len(ZONES), len(stamps.values), 4), np.int64)
    used = np.flatnonzero(np.bincount(zones - NO_ZONE, minlength=len(ZONES) + 1)[1:]).tolist()
    for zone in used:
        table[zone] = [
            (*instant(stamp, zone, closes), local_day(stamp, zone, closes), 1) if stamp else (0, 0, 0, 0)
            for stamp in stamps.values
        ]
    places = np.maximum(zones, 0).astype(np.int64) * len(stamps.values) + stamps.codes
    utc, kind, day, is_given = table.reshape(-1, 4).T
    times = Times(
        utc[places],
        day.astype(np.int32)[places],
        kind.astype(np.int8)[places],
        is_given.astype(bool)[places] & (zones != NO_ZONE),
    )
    cells.refuse(times.is_given & (times.kind == Kind.SKIPPED), name, *SKIPPED)
    if not closes:
        cause = "That local time is ambiguous: it came twice when the clocks went back"
        cells.refuse(times.is_given & (times.kind == Kind.REPEATED), name, cause, ADD_OFFSET)
    return times


def refuse_off_grid(cells: Cells, name: str, times: Times, minutes: Integers) -> None:
    for length in np.flatnonzero(np.bincount(np.clip(minutes, 0, 61))).tolist():
        if 0 < length <= 60:
            is_off = (
                times.is_given & (minutes == length) & (times.utc // (length * MINUTE) * (length * MINUTE) != times.utc)
            )
            mend = "Correct the time, or the minutes of the reading or of its meter"
            cells.refuse(is_off, name, f"A {length}-minute reading cannot end at that time", mend)
