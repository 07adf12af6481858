"""Readings at a change of the clocks, which their order in the file tells apart."""

import numpy as np
import pyarrow as pa

from cuadre.errors import Problem
from cuadre.feeds.dates import HOUR
from cuadre.feeds.declaration import Clock
from cuadre.feeds.reading.clocks import ADD_OFFSET, SKIPPED
from cuadre.feeds.reading.typed import KIND
from cuadre.feeds.reading.zones import Kind, passes


def by_order(rows: pa.Table, clock: Clock, vital: tuple[int, int]) -> tuple[pa.Table, list[Problem]]:
    """The readings with their true times, and the problems of those whose time cannot be told."""
    times = rows[clock.starts].cast(pa.int64()).to_numpy().copy()
    kinds, lines = rows[KIND].to_numpy(), rows["source_line"].to_numpy()
    keys = (rows[name].to_pylist() for name in ("source_file", clock.column, "operating_day"))
    groups: dict[tuple[str, str, int], list[int]] = {}
    for row, (source, owner, day) in enumerate(zip(*keys, strict=True)):
        groups.setdefault((source, owner, day.toordinal()), []).append(row)

    is_kept = np.ones(len(rows), bool)
    problems = []
    for (source, owner, day), members in groups.items():
        own = kinds[members].tolist()
        if Kind.STARTS_SKIP in own and Kind.ENDS_SKIP in own:
            (cause, mend), first = SKIPPED, members[own.index(Kind.STARTS_SKIP)]
        elif Kind.STARTS_SKIP in own or Kind.ENDS_SKIP in own:
            continue
        elif found := passes(times[members].tolist(), own):
            times[members] += np.array(found) * HOUR
            continue
        else:
            cause = f"That local time is ambiguous: it came twice, and {owner}'s order does not tell which"
            mend, first = f"{ADD_OFFSET}, or give both passes of the hour in order", members[0]
        is_kept[members] = False
        if vital[0] <= day <= vital[1]:
            problems.append(Problem(cause, mend, source, int(lines[first]), clock.starts))
    at = rows.column_names.index(clock.starts)
    return rows.set_column(at, clock.starts, pa.array(times, pa.timestamp("us"))).filter(is_kept), problems
