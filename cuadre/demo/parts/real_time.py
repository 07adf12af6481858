"""Instructions in every mode, licences, and 5-minute readings with the odd gap."""

import random
from collections.abc import Iterator, Mapping
from datetime import timedelta
from typing import Any

from cuadre.demo.fleet import APPROVED_LOSSES_PERCENT, BALANCING_UNIT, DEMANDS, UNITS, Unit
from cuadre.demo.market import DAYS, LICENCES, Hour, Market, stamp
from cuadre.demo.parts.registry import SPARE_METERS, meter_id
from cuadre.demo.writer import Files, Rows

# Each conventional UPC goes through these modes once, on its own day, by clock hour.
_EPISODES = {
    1: "PARO",
    2: "PARO",
    3: "ARRANQUE",
    7: "RAMPA",
    9: "PVC",
    16: "RELIABILITY_DOWN",
    19: "RELIABILITY_UP",
}
_EPISODE_DAYS = {"CC-MEZQUITE": 3, "CC-HUIZACHE": 5, "CC-ENCINO": 0, "CC-SABINO": 1, "CC-FRESNO": 2}
# Under CAG, the hydro unit makes up what the others miss, and the gas turbine what it cannot.
_MAKE_UP = [unit for name in (BALANCING_UNIT, "TG-PIRUL") for unit in UNITS if unit.id == name]

# A meter is silent from this day and clock hour, for so many intervals.
OUTAGES = {
    "CC-MEZQUITE": (DAYS[0], 8, 12),
    "CC-HUIZACHE": (DAYS[1], 17, 9),
    "CARGA-ACERERA": (DAYS[2], 11, 6),
}


def _real_time(market: Market) -> Mapping[str, Rows]:
    by_day: dict[str, list[dict[str, Any]]] = {}
    for hour, row in _readings(market):
        by_day.setdefault(f"measurements/synthetic-{hour.day}.csv", []).append(row)
    return {"instructions": _instructions(market), "licences": _licences(market), **by_day}


def _mode(unit: Unit, hour: Hour) -> str:
    if any((name, day) == (unit.id, hour.day) and hour.clock == first for name, day, first, *_ in LICENCES):
        return "LICENCIA"
    if unit in _MAKE_UP:
        return "CAG"
    if unit.id in _EPISODE_DAYS and hour.day == DAYS[_EPISODE_DAYS[unit.id]] and hour.clock in _EPISODES:
        return _EPISODES[hour.clock]
    return "CAG" if unit.technology == "combined_cycle" and 11 <= hour.clock <= 15 else "MANUAL"


def _instructions(market: Market) -> Iterator[dict[str, Any]]:
    chance = market.random("instructions")
    for hour, dispatch in market.real_time.items():
        for unit in UNITS:
            mode = _mode(unit, hour)
            issued = hour.starts_at + timedelta(seconds=chance.randrange(140))
            reached = stamp(issued + timedelta(minutes=chance.randrange(2, 14))) if mode == "MANUAL" else ""
            application = "DERS-I" if mode == "MANUAL" and hour.clock == 21 else ""
            for share in unit.holders[:1] if mode.startswith("RELIABILITY") else unit.holders:
                yield {
                    "resource_id": unit.id,
                    "account_id": share.account,
                    "issued_at": stamp(issued),
                    "reached_at": reached,
                    "application": application,
                    "mw": 0 if mode == "PARO" else dispatch.output_mw[unit.id, share.account],
                    "mode": mode,
                }


def _licences(market: Market) -> Iterator[dict[str, Any]]:
    for unit, day, first, last, mw in LICENCES:
        starts = next(hour.starts_at for hour in market.hours if (hour.day, hour.clock) == (day, first))
        yield {
            "resource_id": unit,
            "starts_at": stamp(starts + timedelta(seconds=95)),
            "ends_at": stamp(starts + timedelta(hours=last - first + 1, seconds=-70)),
            "available_mw": mw,
        }


def _output_mw(unit: Unit, mode: str, hour: Hour, interval: int, instructed: float, chance: random.Random) -> float:
    match mode:
        case "PARO":
            return instructed * max(0, 1 - (interval + 1) / 8) if hour.clock == 1 else 0
        case "ARRANQUE":
            return instructed * (interval + 1) / 12
        case "PVC":
            return unit.capacity_mw
        case "RELIABILITY_UP":
            return min(unit.capacity_mw, instructed * 1.1)
        case "RELIABILITY_DOWN":
            return instructed * 0.9
        case _:
            return min(unit.capacity_mw, instructed * chance.gauss(1, 0.02 if mode == "CAG" else 0.005))


def _readings(market: Market) -> Iterator[tuple[Hour, dict[str, Any]]]:
    chance = market.random("readings")
    for hour, dispatch in market.real_time.items():
        instructed = {u.id: sum(dispatch.output_mw[u.id, share.account] for share in u.holders) for u in UNITS}
        modes = [(unit, _mode(unit, hour)) for unit in UNITS]
        for interval in range(12):
            net_mw = {u.id: _output_mw(u, mode, hour, interval, instructed[u.id], chance) for u, mode in modes}
            for unit in _MAKE_UP:
                missed = sum(instructed.values()) - sum(net_mw.values())
                net_mw[unit.id] = min(unit.capacity_mw - 1, max(0, round(net_mw[unit.id] + missed, 6)))
            # What is still over or short shows as a swing in the largest load.
            swings = {"CARGA-CENTRO": sum(net_mw.values()) - sum(instructed.values())}
            net_mw |= {unit.id: -0.004 * unit.capacity_mw for unit in UNITS if unit.min_mw and not net_mw[unit.id]}
            for load in (demand for demand in DEMANDS if demand.kind == "load"):
                billed = dispatch.demand_mw[load.id] * chance.gauss(1, 0.003) + swings.get(load.id, 0)
                net_mw[load.id] = -billed / (1 + APPROVED_LOSSES_PERCENT.get(load.node, 0) / 100)
            ends = stamp(hour.starts_at + timedelta(minutes=5 * interval + 5))
            for resource, mw in net_mw.items():
                day, clock, length = OUTAGES.get(resource, (None, 0, 0))
                is_silent = (hour.day, hour.clock) == (day, clock) and interval < length
                if role := SPARE_METERS.get(resource) if is_silent else "main":
                    yield hour, {
                        "meter_id": meter_id(resource, role),
                        "interval_end": ends,
                        "delivered_kwh": f"{max(0, mw) * 1000 / 12:.3f}",
                        "received_kwh": f"{max(0, -mw) * 1000 / 12:.3f}",
                    }  # fmt: skip


REAL_TIME = Files(_real_time)
