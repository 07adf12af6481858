"""A certificate market, the capacity market of the year before, guarantees and an overdue invoice."""

import math
from collections.abc import Mapping
from datetime import date, timedelta

from cuadre.demo.fleet import ACCOUNTS, DEMANDS, SINCE, SYSTEM, UNITS
from cuadre.demo.market import DAYS, Market
from cuadre.demo.writer import Files, Rows
from cuadre.market import days_between

CEL_DAY = DAYS[2]
CAPACITY_YEAR = 2016
CREDIT_DAY = DAYS[-1] + timedelta(days=2)
"""By then the week's first two statements are out."""
_TRADES = (
    ("PIE-01", "BASICO-01", 750),
    ("CUMBRE-01", "BASICO-01", 450),
    ("GI-01", "BASICO-01", 200),
    ("ALBA-01", "DELTA-01", 170),
)
_CLOCK_CHANGES = {date(2016, 4, 3): 23, date(2016, 10, 30): 25}


def _certificates(_: Market) -> Mapping[str, Rows]:
    offers = (
        ("BRISA-01", "sell", 3000, 310),
        ("BRISA-01", "sell", 2500, 395),
        ("CUMBRE-01", "sell", 4000, 360),
        ("BASICO-01", "buy", 5000, 420),
        ("BASICO-01", "buy", 2000, 380),
        ("DELTA-01", "buy", 1000, 380),
    )
    columns = ("account_id", "side", "quantity", "price")
    return {
        "cel_offers": [
            {"operating_day": CEL_DAY, "offer_id": f"CEL-{number}", **dict(zip(columns, offer, strict=True))}
            for number, offer in enumerate(offers, 1)
        ],
        "cel_holdings": [
            {"operating_day": CEL_DAY, "account_id": account, "quantity": 6000} for account in ("BRISA-01", "CUMBRE-01")
        ],
    }


def _capacity(market: Market) -> Mapping[str, Rows]:
    chance = market.random("capacity")
    # Each hour's demand as a part of the peak, which falls on summer evenings.
    load = {
        (day, hour): round(
            0.55 + 0.2 * math.exp(-(((day.toordinal() - date(2016, 7, 20).toordinal()) / 50) ** 2))
            + 0.2 * math.exp(-(((hour - 20) / 3) ** 2)) + chance.uniform(0, 0.03),
            3,
        )
        for day in days_between(date(CAPACITY_YEAR, 1, 1), date(CAPACITY_YEAR, 12, 31))
        for hour in range(1, _CLOCK_CHANGES.get(day, 24) + 1)
    }  # fmt: skip
    loads = [demand for demand in DEMANDS if demand.kind == "load"]
    peak_mw = sum(demand.peak_mw for demand in loads)
    weather = {unit.id: unit.technology in ("wind", "solar") for unit in UNITS}
    hours = []
    for day, hour in sorted(load, key=lambda key: -load[key])[:100]:
        at = {"operating_day": day, "hour": hour}
        hours += [at | {"resource_id": d.id, "metered_mw": round(d.peak_mw * load[day, hour], 1)} for d in loads]
        for unit in UNITS:
            mw = round(unit.capacity_mw * (chance.uniform(0, 0.6) if weather[unit.id] else chance.uniform(0.85, 1)), 1)
            hours.append(at | {"resource_id": unit.id, "metered_mw" if weather[unit.id] else "offered_mw": mw})
    year = {"year": CAPACITY_YEAR}
    costs = {"reserve_percent": 8, "efficient_percent": 19.5, "fixed_cost": 1_500_000, "variable_cost": 1100}
    return {
        # Its payments were due in February. They are put in the demo's week so that they reach a statement.
        "capacity_zones": [year | {"zone_id": SYSTEM, **costs, "settled_on": DAYS[3]}],
        "capacity_units": [
            year | {"resource_id": unit, "basis": "intermittent" if by_weather else "firm"}
            for unit, by_weather in weather.items()
        ],
        "capacity_trades": [
            year
            | {"trade_id": seller, "zone_id": SYSTEM, "seller_account_id": seller, "buyer_account_id": buyer, "mw": mw}
            for seller, buyer, mw in _TRADES
        ],
        "capacity_zone_hours": [
            {
                "operating_day": day,
                "hour": hour,
                "zone_id": SYSTEM,
                "demand_mw": round(peak_mw * part, 2),
                "pml": round(1500 * part),
            }
            for (day, hour), part in load.items()
        ],
        "capacity_resource_hours": hours,
    }


def _credit(_: Market) -> Mapping[str, Rows]:
    participants = sorted({participant for participant, _ in ACCOUNTS.values()})
    millions = {"BASICO": 900, "DELTA": 103}
    return {
        "guarantees": [
            {
                "guarantee_id": f"LC-{p}",
                "participant_id": p,
                "amount_mxn": millions.get(p, 40) * 10**6,
                "valid_from": SINCE,
            }
            for p in participants
        ],
        "credit_terms": [
            {"participant_id": p, "volatility_percent": 12, "prudential_percent": 5, "valid_from": SINCE}
            for p in participants
        ],
        "late_payments": [
            {
                "invoice_id": "F-1017",
                "account_id": "DELTA-01",
                "amount_mxn": 2_400_000,
                "due_on": DAYS[0],
                "paid_on": DAYS[2],
            }
        ],
        "tiie": [{"operating_day": DAYS[0], "percent": 7.5}],
    }


FILES = (Files(_certificates, settings="credit.first_cel_price = 400"), Files(_capacity), Files(_credit))
