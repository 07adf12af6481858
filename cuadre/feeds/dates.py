"""Reading dates and times, as programs and people write them in English and Spanish."""

import re
from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from cuadre.feeds.spelling import plain

SECOND = 10**6
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
EPOCH = date(1970, 1, 1).toordinal()
DAY_FIRST, MONTH_FIRST = 0, 1

_MONTH_NAMES = (
    "enero ene january jan",
    "febrero feb february",
    "marzo mar march mzo",
    "abril abr april apr",
    "mayo may",
    "junio jun june",
    "julio jul july",
    "agosto ago august aug",
    "septiembre setiembre sep sept set september",
    "octubre oct october",
    "noviembre nov november",
    "diciembre dic december dec",
)
MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_MONTH = "|".join(sorted(MONTHS, key=len, reverse=True))
_GAP = r"(?:\.?,? del? |\.?[-/ ]|\.|\.?, |)"
_WEEKDAY = r"^(?:lunes|martes|miercoles|jueves|viernes|sabado|domingo|[a-z]{3,6}day),? "
_TIME = (
    r"(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d{1,9}))?)?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?|hrs?\.?|h)?"
)
_ZONE = r" ?(?P<zone>z|utc|gmt|(?:utc|gmt)?(?P<sign>[+-])(?P<hours>\d\d?)(?::?(?P<minutes>[0-5]\d))?)?"
_CLOCK = re.compile(_TIME, re.ASCII)
_WITH_TIME = re.compile(rf"(?P<date>.+?)(?:,? |t){_TIME}{_ZONE}", re.ASCII)
_EITHER_ORDER = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|(?<=/)\d\d)", re.ASCII)
_ONE_ORDER = [
    re.compile(pattern, re.ASCII)
    for pattern in (
        r"(?P<year>\d{4})([-/.])(?P<month>\d\d?)\2(?P<day>\d\d?)",
        r"(?P<year>(?:19|20|99)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        rf"(?P<day>\d\d?){_GAP}(?P<month>{_MONTH}){_GAP}(?P<year>\d{{4}}|\d\d)",
        rf"(?P<month>{_MONTH})\.?[-/ ](?P<day>\d\d?)(?:,? |[-/]| de )(?P<year>\d{{4}})",
        rf"(?P<year>\d{{4}})[-/ ](?P<month>{_MONTH})\.?[-/ ](?P<day>\d\d?)",
    )
]
_SERIAL = re.compile(r"[3-6]\d{4}(\.\d+)?", re.ASCII)
_SERIAL_OF_EPOCH = 25569


class Stamp(NamedTuple):
    local: int
    """Microseconds from 1970 on the writer's clock."""
    offset: int | None = None
    """How far that clock is ahead of UTC, if the text says."""


@lru_cache(maxsize=2**17)
def readings(text: str) -> tuple[Stamp | None, Stamp | None]:
    """What a date or timestamp means with the day first, and with the month first. Most mean one thing."""
    text = re.sub(_WEEKDAY, "", " ".join(plain(text).split()))
    if _SERIAL.fullmatch(text):
        stamp = Stamp(round((float(text) - _SERIAL_OF_EPOCH) * 86400) * SECOND)
        return stamp, stamp
    time, offset = 0, None
    if found := _WITH_TIME.fullmatch(text):
        text, elapsed = found["date"], _elapsed(found)
        if found["zone"]:
            offset = int(found["hours"] or 0) * HOUR + int(found["minutes"] or 0) * MINUTE
            offset *= -1 if found["sign"] == "-" else 1
        if elapsed is None or elapsed > DAY or abs(offset or 0) > 14 * HOUR:
            return None, None
        time = elapsed
    one, other = (None if day is None else Stamp(day * DAY + time, offset) for day in _days(text))
    return one, other


def time_of_day(text: str) -> int | None:
    """Microseconds from midnight, of a time with no date."""
    found = _CLOCK.fullmatch(" ".join(plain(text).split()))
    return _elapsed(found) if found else None


def _elapsed(found: re.Match[str]) -> int | None:
    hour, minute, second = int(found["hour"]), int(found["minute"]), int(found["second"] or 0)
    if minute > 59 or second > 59 or (found["half"] == "a" and hour > 12) or (found["half"] and hour > 23):
        return None
    if found["half"]:
        hour = hour % 12 + (12 if found["half"] == "p" else 0)
    return hour * HOUR + minute * MINUTE + second * SECOND + int((found["fraction"] or "").ljust(6, "0")[:6])


@lru_cache(maxsize=4096)
def _days(text: str) -> tuple[int | None, int | None]:
    if found := _EITHER_ORDER.fullmatch(text):
        return _day(found[4], found[3], found[1]), _day(found[4], found[1], found[3])
    for pattern in _ONE_ORDER:
        if found := pattern.fullmatch(text):
            day = _day(found["year"], found["month"], found["day"])
            return day, day
    return None, None


def _day(year: str, month: str, day: str) -> int | None:
    number = int(year) if len(year) == 4 else int(year) + (2000 if int(year) < 70 else 1900)
    try:
        ordinal = date(number, MONTHS.get(month) or int(month), int(day)).toordinal()
    except ValueError:
        return None
    return ordinal - EPOCH if number >= 1900 else None


def day_of(stamp: Stamp) -> date:
    return date.fromordinal(min(stamp.local // DAY + EPOCH, date.max.toordinal()))


def order_named(texts: Iterable[str], days: tuple[set[date], set[date]]) -> int | None:
    """The one order under which a file's days are those that its titles or its name speak of."""
    text = plain(" | ".join(texts))
    full = rf"(?<!\d)(?:20\d\d[-_/.]?\d\d[-_/.]?\d\d|\d\d?{_GAP}(?:{_MONTH}){_GAP}20\d\d)(?!\d)"
    stamps = (readings(found.replace("_", "-"))[0] for found in re.findall(full, text))
    named_days = {day_of(stamp) for stamp in stamps if stamp}
    text = re.sub(full, "|", text)
    months = {MONTHS[name] for name in re.findall(rf"(?<![a-z])({_MONTH})(?:\d|(?: del? |[-_/ ])20\d\d)", text)}
    months |= {int(month) for month in re.findall(r"(?<![\dv])20\d\d[-_/](\d\d)(?![-_/]?\d)", text)}
    fits = [min(found) in named_days or all(day.month in months for day in found) for found in days]
    return fits.index(True) if fits.count(True) == 1 else None
