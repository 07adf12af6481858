"""Dispatches the demo's week by merit order, so that its schedules, prices and readings agree."""

import math
import random
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property
from zoneinfo import ZoneInfo

from cuadre.demo.fleet import DEMANDS, NODES, NORTH_TO_CENTRE_MW, SYSTEM, UNITS, Demand, Unit
from cuadre.market import TIME_ZONES, days_between

SEED = 2017
DAYS = tuple(days_between(date(2017, 10, 25), date(2017, 10, 31)))
"""The clocks went back on the 29th, which has 25 hours."""
ZONE = ZoneInfo(TIME_ZONES[SYSTEM])
LOSSES = 0.018
"""Physical losses as a part of demand: about half of the marginal ones."""

# Licences that were not known the day before: the unit, day, first and last clock hour, and MW left.
LICENCES = (
    ("CC-MEZQUITE", DAYS[1], 10, 13, 390),
    ("CC-MEZQUITE", DAYS[1], 14, 15, 320),
    ("CC-HUIZACHE", DAYS[2], 9, 12, 300),
    ("CC-ENCINO", DAYS[2], 15, 17, 210),
    ("CC-SABINO", DAYS[3], 11, 14, 170),
    ("CC-FRESNO", DAYS[5], 18, 21, 180),
)


@dataclass(frozen=True)
class Hour:
    day: date
    number: int
    starts_at: datetime
    """In UTC."""

    @cached_property
    def clock(self) -> int:
        return self.starts_at.astimezone(ZONE).hour


@dataclass(frozen=True)
class Dispatch:
    """One hour of one market."""

    output_mw: Mapping[tuple[str, str], float]
    """By unit and account."""
    demand_mw: Mapping[str, float]
    region_prices: Mapping[str, float]


@dataclass(frozen=True)
class Market:
    days: tuple[date, ...]
    hours: tuple[Hour, ...]
    day_ahead: Mapping[Hour, Dispatch]
    real_time: Mapping[Hour, Dispatch]

    def random(self, purpose: str) -> random.Random:
        """Each purpose has its own stream, so that adding one changes no other."""
        return random.Random(f"{SEED} {purpose}")


def simulate() -> Market:
    chance = random.Random(SEED)
    hours = tuple(hour for day in DAYS for hour in _hours_of(day))
    day_ahead, real_time = {}, {}
    wind = 0.5
    for hour in hours:
        wind = min(0.95, max(0.08, wind + chance.gauss(0, 0.07)))
        day_ahead[hour] = _dispatch(hour, wind, 1, chance, is_real_time=False)
        actual_wind = min(1, wind * chance.uniform(0.8, 1.2))
        real_time[hour] = _dispatch(hour, actual_wind, chance.gauss(1.004, 0.015), chance, is_real_time=True)
    return Market(DAYS, hours, day_ahead, real_time)


def stamp(moment: datetime) -> str:
    """Local time, with an offset only in the repeated hour."""
    local = moment.astimezone(ZONE)
    is_repeated = local.utcoffset() != local.replace(fold=1 - local.fold).utcoffset()
    return (local if is_repeated else local.replace(tzinfo=None)).isoformat(" ", "seconds")


def _hours_of(day: date) -> list[Hour]:
    start, end = (datetime.combine(day + timedelta(days=n), time(), ZONE).astimezone(UTC) for n in (0, 1))
    return [Hour(day, n + 1, start + timedelta(hours=n)) for n in range((end - start) // timedelta(hours=1))]


def _demand_mw(demand: Demand, hour: Hour, surprise: float) -> float:
    if demand.kind != "load":
        return demand.peak_mw
    midday, evening = (math.exp(-(((hour.clock - peak) / width) ** 2)) for peak, width in ((13, 4.5), (20, 2.2)))
    shape = 0.9 if demand.is_flat else (0.66 + 0.24 * midday + 0.3 * evening) * (1, 0.9)[hour.day.weekday() > 4]
    return round(demand.peak_mw * shape * surprise, 1)


def _available_mw(unit: Unit, hour: Hour, wind: float, is_real_time: bool) -> list[float]:
    sun = max(0, math.sin((hour.clock - 6.5) / 12 * math.pi))
    weather = {"wind": wind, "solar": sun}.get(unit.technology, 1)
    left: float = unit.capacity_mw
    for name, day, first, last, mw in LICENCES if is_real_time else ():
        if (name, day) == (unit.id, hour.day) and first <= hour.clock <= last:
            left = mw
    available = []
    for share in unit.holders:
        available.append(min(share.capacity_mw * weather, left))
        left -= available[-1]
    return available


def _dispatch(hour: Hour, wind: float, surprise: float, chance: random.Random, *, is_real_time: bool) -> Dispatch:
    demand_mw = {demand.id: _demand_mw(demand, hour, surprise) for demand in DEMANDS}
    unmet = {"north": 0.0, "centre": 0.0}
    for demand in DEMANDS:
        unmet[NODES[demand.node][0]] += demand_mw[demand.id] * (1 + LOSSES * (demand.kind != "import"))

    output, stack = {}, []
    for unit in UNITS:
        region = NODES[unit.node][0]
        for share, available in zip(unit.holders, _available_mw(unit, hour, wind, is_real_time), strict=True):
            minimum = unit.min_mw if share == unit.holders[0] else 0
            fixed = available if share.cost is None else min(minimum, available)
            output[unit.id, share.account] = fixed
            unmet[region] -= fixed
            if share.cost is not None:
                stack.append((share.cost, region, (unit.id, share.account), available - fixed, share.capacity_mw))

    prices: dict[str, float] = {}
    north_room, needed = unmet["north"] + NORTH_TO_CENTRE_MW, sum(unmet.values())
    for cost, region, holder, room, capacity in sorted(stack):
        taken = max(0, min(room, needed, north_room if region == "north" else room))
        if taken:
            output[holder] += taken
            needed -= taken
            prices["centre"] = cost * (0.97 + 0.06 * output[holder] / capacity) * chance.uniform(0.995, 1.005)
            north_room -= taken * (region == "north")
            if north_room <= 0:
                prices.setdefault("north", prices["centre"])
    prices.setdefault("north", prices["centre"])
    return Dispatch({holder: round(mw, 1) for holder, mw in output.items()}, demand_mw, prices)
