"""Local times as UTC, through the changes of the clock."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from enum import IntEnum
from functools import lru_cache
from itertools import pairwise
from zoneinfo import ZoneInfo

from cuadre.feeds.dates import DAY, EPOCH, HOUR, Stamp
from cuadre.market import TIME_ZONES

ZONES = tuple(ZoneInfo(name) for name in TIME_ZONES.values())
_1970 = datetime(1970, 1, 1)
_MICROSECOND = timedelta(microseconds=1)


class Kind(IntEnum):
    PLAIN = 0
    SKIPPED = 1
    """In the hour that spring skips."""
    REPEATED = 2
    """In the hour that autumn repeats."""
    ENDS_REPEAT = 3
    """02:00 in autumn as an interval's end. Some meters close the first pass of the hour with it too."""
    STARTS_SKIP = 4
    """02:00 in spring as an interval's end. Some meters write it for 03:00."""
    ENDS_SKIP = 5


@lru_cache(maxsize=2**16)
def _offsets(zone: int, hour: int) -> tuple[int, int]:
    """A local hour's offset before and after any change in it. Mexico's clocks change on the hour."""
    local = _1970 + timedelta(hours=hour)
    first, second = (ZONES[zone].utcoffset(local.replace(fold=fold)) or timedelta() for fold in (0, 1))
    return first // _MICROSECOND, second // _MICROSECOND


def instant(stamp: Stamp, zone: int, closes: bool) -> tuple[int, Kind]:
    """Microseconds from 1970 in UTC. Of two, the earlier."""
    if stamp.offset is not None:
        return stamp.local - stamp.offset, Kind.PLAIN
    first, second = _offsets(zone, stamp.local // HOUR)
    before = _offsets(zone, (stamp.local - 1) // HOUR) if closes else (first, second)
    if first > second:
        return stamp.local - first, Kind.REPEATED
    if first < second:
        return stamp.local - first, Kind.SKIPPED if before[0] < before[1] else Kind.STARTS_SKIP
    if before[0] > before[1]:
        return stamp.local - before[0], Kind.ENDS_REPEAT
    return stamp.local - first, Kind.ENDS_SKIP if before[0] < before[1] else Kind.PLAIN


def local_day(stamp: Stamp, zone: int, closes: bool) -> int:
    """The ordinal of the local date. Where the stamp closes an interval, midnight is the day before's."""
    local = stamp.local
    if stamp.offset is not None:
        utc = local - stamp.offset
        local = utc + _offset_at(zone, utc // HOUR)
    return (local - closes) // DAY + EPOCH


@lru_cache(maxsize=2**16)
def _offset_at(zone: int, hour: int) -> int:
    moment = _1970.replace(tzinfo=UTC) + timedelta(hours=min(hour, 8000 * 365 * 24))
    return (moment.astimezone(ZONES[zone]).utcoffset() or timedelta()) // _MICROSECOND


def passes(times: Sequence[int], kinds: Sequence[int]) -> list[int] | None:
    """Which pass of the repeated hour, 0 or 1, each of a meter's stamps is in, from their order in the file.

    None if the order does not tell.
    """
    if all(kind == Kind.ENDS_REPEAT for kind in kinds) and len(kinds) != 2:
        return [1] * len(times)
    steps = [later - earlier for earlier, later in pairwise(times)]
    if sum(step < 0 for step in steps) > sum(step > 0 for step in steps):
        newest_first = passes(times[::-1], kinds[::-1])
        return newest_first and newest_first[::-1]
    runs = [0]
    for step in steps:
        runs.append(runs[-1] + (step <= 0))
    if runs[-1] == 1:
        return runs
    for length in range(2, len(times) // 2 + 1):
        # The same rows, pasted more than once.
        copies, left = divmod(len(times), length)
        if not left and runs[length - 1] == 1 and list(times[:length]) * copies == list(times):
            return runs[:length] * copies
    if all(step >= 0 for step in steps):
        # Sorted by stamp: each comes twice, save that the hour's start or its end may come once.
        is_second = [int(at > 0 and times[at - 1] == time) for at, time in enumerate(times)]
        lone = [at for at, time in enumerate(times) if times.count(time) != 2]
        if len(lone) == 1 and times[lone[0]] % HOUR == 0:
            is_second[lone[0]] = int(kinds[lone[0]] == Kind.ENDS_REPEAT)
            return is_second
    return None
