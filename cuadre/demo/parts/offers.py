"""Registered costs that give each share's cost in the dispatch, and offers that follow them, with a few that do not."""

from collections.abc import Iterator, Mapping
from datetime import timedelta
from typing import Any

from cuadre.demo.fleet import BALANCING_UNIT, SINCE, UNITS, Share, Unit
from cuadre.demo.market import DAYS, Hour, Market
from cuadre.demo.writer import Files, Rows
from cuadre.feeds.definitions.offers import RESERVE_PRODUCTS

Row = dict[str, Any]

PEAKER = "TG-PIRUL"
TARIFFS = {
    "unit": {"transmission": 50, "operator": 3},
    "load": {"transmission": 60, "distribution": 90, "operator": 7},
}
FUELS = {"GAS": 65, "DIESEL": 290}
BLEND = {"GAS": 70, "DIESEL": 30}
VARIABLE_COST = 40
# For each MW of capacity, MMBtu and $.
STARTS = {"hot": (0.5, 20), "warm": (0.8, 30), "cold": (1.2, 45)}
_UNIT_TARIFFS = sum(TARIFFS["unit"].values())

# Prices that will be rejected, by unit, account, day and clock hour: the segment, and what it asks.
MISPRICED = {
    **{(PEAKER, "CUMBRE-01", DAYS[2], clock): (3, 2400) for clock in (19, 20, 21)},
    (PEAKER, "CUMBRE-01", DAYS[5], 20): (3, 9000),
    ("CC-FRESNO", "CUMBRE-01", DAYS[1], 8): (2, 900),
    ("CC-HUIZACHE", "BRISA-01", DAYS[4], 3): (1, -12000),
}
WITHHELD = (PEAKER, DAYS[3], 4)


def _fuel_price(unit: Unit) -> float:
    return sum(FUELS[fuel] * percent / 100 for fuel, percent in BLEND.items()) if unit.id == PEAKER else FUELS["GAS"]


def _burns_fuel(unit: Unit) -> bool:
    return unit.source != "renewable"


def _curve(unit: Unit) -> tuple[float, float, float]:
    """A, B and C, so that the first priced share's marginal cost runs from 97% to 103% of its `cost`."""
    place, share, cost = next((n, share, share.cost) for n, share in enumerate(unit.holders) if share.cost)
    slope = 0.06 * cost / share.capacity_mw / _fuel_price(unit)
    at_start = (0.97 * cost - VARIABLE_COST - _UNIT_TARIFFS) / _fuel_price(unit)
    linear = at_start - slope * unit.holders[0].capacity_mw * (place > 0)
    return round(slope / 2, 6), round(linear, 3), round(0.1 * unit.capacity_mw)


def _parameters(unit: Unit) -> Iterator[Row]:
    row: Row = {"resource_id": unit.id, "account_id": "", "technology": unit.technology, "valid_from": SINCE}
    row["variable_cost"] = VARIABLE_COST if unit.holders[0].cost or _burns_fuel(unit) else 0
    if not _burns_fuel(unit):
        yield row | {"regulation_cost": 12 if unit.id == BALANCING_UNIT else ""}
        return
    a, b, c = _curve(unit)
    row |= {"fuel_id": "GAS", "heat_a": f"{a:f}", "heat_b": b, "heat_c": c}
    for start, (mmbtu, mxn) in STARTS.items():
        row[f"{start}_start_mmbtu"] = round(mmbtu * unit.capacity_mw, 1)
        row[f"{start}_start_om_mxn"] = mxn * unit.capacity_mw
    if unit.id == PEAKER:
        row |= {"fuel_id": "GAS-DIESEL", "other_fuel_ids": "DIESEL"}
        yield row | {"variable_cost": VARIABLE_COST - 5, "valid_to": DAYS[2] - timedelta(days=1)}
        row["valid_from"] = DAYS[2]
    yield row
    # A non-principal takes its segment of that curve, and its own variable cost makes up its `cost`.
    principal = unit.holders[0]
    for share in unit.holders[1:]:
        if share.cost and principal.cost:
            fuel = (2 * a * (principal.capacity_mw + share.capacity_mw / 2) + b) * _fuel_price(unit)
            own = {"account_id": share.account, "variable_cost": round(share.cost - fuel - _UNIT_TARIFFS, 2)}
            yield {"resource_id": unit.id, "valid_from": SINCE, **own}


def _key(hour: Hour, unit: Unit, share: Share) -> Row:
    names = {"resource_id": unit.id, "account_id": share.account}
    return {"operating_day": hour.day, "hour": hour.number, "market": "MDA", **names}


def _offer(market: Market, hour: Hour, unit: Unit, share: Share) -> Iterator[Row]:
    row = _key(hour, unit, share)
    if share.cost is None:
        mw = market.day_ahead[hour].output_mw[unit.id, share.account]
        yield row | {"status": "must_run", "min_mw": mw, "max_mw": mw, "segment": 1, "up_to_mw": mw, "price": 0}
        return
    row["status"] = "unavailable" if (unit.id, hour.day, hour.clock) == WITHHELD else "economic"
    if share == unit.holders[0] and _burns_fuel(unit):
        mmbtu, mxn = STARTS["cold"]
        row["start_cost"] = round((mmbtu * _fuel_price(unit) + mxn) * unit.capacity_mw)
        row["no_load_cost"] = round(_curve(unit)[2] * _fuel_price(unit))
    wrong_segment, wrong_price = MISPRICED.get((unit.id, share.account, hour.day, hour.clock), (0, 0))
    for segment in (1, 2, 3):
        price = wrong_price if segment == wrong_segment else round(share.cost * (0.97 + 0.02 * segment), 2)
        yield row | {"segment": segment, "up_to_mw": round(share.capacity_mw * segment / 3), "price": price}


def _reserve_offers(hour: Hour, unit: Unit) -> Iterator[Row]:
    share = unit.holders[0]
    if share.cost is not None:
        regulation = 0.019 * (share.cost - _UNIT_TARIFFS) if _burns_fuel(unit) else 12
        for product, part in zip(RESERVE_PRODUCTS, (1, 0.75, 0.7, 0.65, 0.6), strict=True):
            offer = {"product": product, "mw": round(0.2 * share.capacity_mw), "price": round(part * regulation, 2)}
            yield _key(hour, unit, share) | offer


def _offers(market: Market) -> Mapping[str, Rows]:
    grid = [(hour, unit) for hour in market.hours for unit in UNITS]
    return {
        "offers": [row for hour, unit in grid for share in unit.holders for row in _offer(market, hour, unit, share)],
        "reserve_offers": [row for hour, unit in grid for row in _reserve_offers(hour, unit)],
    }


def _costs(market: Market) -> Mapping[str, Rows]:
    chance = market.random("fuel prices")
    hydro_cost = next(unit.holders[0].cost or 0 for unit in UNITS if unit.id == BALANCING_UNIT)
    water_value = hydro_cost - VARIABLE_COST - _UNIT_TARIFFS
    dated: dict[str, list[Row]] = {
        "tariffs": [
            {"tariff": tariff, "kind": kind, "price": price}
            for kind, prices in TARIFFS.items()
            for tariff, price in prices.items()
        ],
        "fuel_blends": [{"blend_id": "GAS-DIESEL", "fuel_id": fuel, "percent": part} for fuel, part in BLEND.items()],
        "shadow_prices": [{"resource_id": BALANCING_UNIT, "limit_on": "energy", "price": water_value}],
        "exemptions": [{"resource_id": "SOL-MESA", "exemption": "reference_prices"}],
        "technology_defaults": [{"technology": "combined_cycle", "parameter": "min_down_hours", "value": 5}],
        "consumables": [
            {
                "resource_id": "CC-ENCINO",
                "used_for": use,
                "substance": name,
                "quantity": n,
                "unit_price": mxn,
                "per": per,
            }
            for use, name, n, mxn, per in (
                ("generation", "water", 0.2, 9, 1),
                ("generation", "ammonia", 3000, 25, 120000),
                ("start", "water", 150, 9, 1),
            )
        ],
    }
    draws = {f"{start}_start_mwh": mwh for start, mwh in zip(STARTS, (1, 2, 3), strict=True)}
    return {
        **{feed: [row | {"valid_from": SINCE} for row in rows] for feed, rows in dated.items()},
        "unit_parameters": [row for unit in UNITS for row in _parameters(unit)],
        "auxiliary_energy": [{"resource_id": PEAKER, **draws, "valid_from": DAYS[-1]}],
        "fuel_prices": [
            {"operating_day": day, "fuel_id": fuel, "price": round(price * chance.uniform(0.99, 1.01), 2)}
            for day in market.days
            for fuel, price in FUELS.items()
        ],
    }


OFFERS = Files(_offers)
COSTS = Files(_costs)
