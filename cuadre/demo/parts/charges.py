"""Trades, reserves, the corrective protocol and the items of Base 17.8."""

from collections.abc import Iterator, Mapping
from typing import Any

from cuadre.demo.fleet import APPROVED_LOSSES_PERCENT, BALANCING_UNIT, NODES, SINCE, SYSTEM, UNITS
from cuadre.demo.market import DAYS, Hour, Market
from cuadre.demo.writer import Files, Rows
from cuadre.feeds.definitions.offers import RESERVE_PRODUCTS
from cuadre.settlement.accounts import DFT_DEPOSIT, TRANSPORTERS

Row = dict[str, Any]

HUB = "NORTE HUB"
ZONES = {"north": "NORTE", "centre": "CENTRO"}
# Each provider, and the most that it holds of each product. It holds them from what its dispatch leaves free.
PROVIDERS = {"CC-HUIZACHE": (8, 10, 0, 6, 0), BALANCING_UNIT: (20, 25, 0, 15, 0), "TG-PIRUL": (0, 0, 25, 0, 20)}
RESERVE_PRICES = (95, 60, 42, 34, 27)
PROTOCOL_UNIT = "TG-PIRUL"


def _when(hour: Hour) -> Row:
    return {"operating_day": hour.day, "hour": hour.number}


def _bilaterals(hour: Hour) -> Iterator[Row]:
    def trade(name: str, market: str, node: str, seller: str, buyer: str, **quantity: Any) -> Row:
        parties = {"seller_account_id": seller, "buyer_account_id": buyer}
        return (
            {"bilateral_id": name, **_when(hour), "market": market, "system": SYSTEM, "node_id": node}
            | parties
            | quantity
        )

    yield trade("TBF-ACERERA", "MDA", "92CEC-115", "ALBA-01", "DELTA-01", mwh=60)
    yield trade("TBF-VIENTO", "MTR", HUB, "BRISA-01", "DELTA-01", resource_id="EOL-LLANO", percent=50)
    if 18 <= hour.clock <= 21:
        yield trade("TBF-REGULACION", "MDA", ZONES["centre"], "CUMBRE-01", "DELTA-01", mwh=2, product="regulation")


def _trades(market: Market) -> Mapping[str, Rows]:
    season = {"valid_from": "2017-10-01", "valid_to": "2017-12-31"}
    rights = (
        ("DFT-DELTA", "DELTA-01", "91NOA-400", "92CEC-115", 10),
        ("DFT-RECHAZADO", DFT_DEPOSIT, "91NOB-230", "92CEB-230", 5),
    )
    return {
        "bilaterals": [row for hour in market.hours for row in _bilaterals(hour)],
        # A bet on the spread between two nodes of one region, which moves no power over the ties.
        "virtual_positions": [
            {**_when(hour), "system": SYSTEM, "node_id": node, "account_id": "DELTA-02", "side": side, "mwh": 10}
            for hour in market.hours
            if hour.clock == 20
            for node, side in (("92CEA-400", "sell"), ("92CEB-230", "buy"))
        ],
        "distributed_nodes": [
            {"node_id": HUB, "member_node_id": node, "weight": weight}
            for node, weight in (("91NOA-400", 0.5), ("91NOB-230", 0.3), ("91NOC-115", 0.2))
        ],
        "dft_holdings": [
            {"dft_id": name, "account_id": account, "system": SYSTEM, "origin_node_id": origin}
            | {"destination_node_id": destination, "block": block, "mw": mw, **season}
            for name, account, origin, destination, mw in rights
            for block in range(1, 7)
        ],
    }


def _awards(market: Market) -> Iterator[Row]:
    for name, dispatches in (("MDA", market.day_ahead), ("MTR", market.real_time)):
        for hour, dispatch in dispatches.items():
            for unit in (unit for unit in UNITS if unit.id in PROVIDERS):
                principal = unit.holders[0]
                free = int(principal.capacity_mw - dispatch.output_mw[unit.id, principal.account])
                for product, most in zip(RESERVE_PRODUCTS, PROVIDERS[unit.id], strict=True):
                    mw = min(most, free)
                    free -= mw
                    if most:
                        holder = {"resource_id": unit.id, "account_id": principal.account}
                        yield {**_when(hour), "market": name, **holder, "product": product, "mw": mw}


def _reserve_prices(market: Market) -> Iterator[Row]:
    for name, dispatches in (("MDA", market.day_ahead), ("MTR", market.real_time)):
        for hour, dispatch in dispatches.items():
            for region, zone in ZONES.items() if (name, hour.day) != ("MTR", market.days[-1]) else ():
                for product, per_thousand in zip(RESERVE_PRODUCTS, RESERVE_PRICES, strict=True):
                    price = round(per_thousand * dispatch.region_prices[region] / 1000, 2)
                    where = {"market": name, "system": SYSTEM, "zone_id": zone}
                    yield {**_when(hour), **where, "product": product, "price": price}


def _reserves(market: Market) -> Mapping[str, Rows]:
    owed = {"market": "MDA", "system": SYSTEM, "zone_id": ZONES["centre"], "account_id": "DELTA-02"}
    month = {"valid_from": "2017-10-01", "valid_to": "2017-10-31"}
    return {
        "reserve_zones": [
            {"node_id": node, "zone_id": ZONES[region], "valid_from": SINCE} for node, (region, _) in NODES.items()
        ],
        "reserve_prices": _reserve_prices(market),
        "reserve_awards": _awards(market),
        "reserve_obligations": [
            {**_when(hour), **owed, "product": "non_spinning_10", "mw": 1} for hour in market.hours
        ],
        "reserve_compliance": [
            {"resource_id": unit, "product": product, "percent": percent, **month}
            for unit, product, percent in (
                (BALANCING_UNIT, "regulation", 97),
                ("TG-PIRUL", "non_spinning_supplemental", 72),
            )
        ],
    }


def _other_items(_: Market) -> Mapping[str, Rows]:
    amounts = (
        (DAYS[0], "international_imbalance", SYSTEM, "", "", 42000),
        (DAYS[1], "market_losses", SYSTEM, "", "", 118000),
        (DAYS[1], "zone_losses", SYSTEM, "CENTRO DEMO", "", 64000),
        (DAYS[2], "fine", SYSTEM, "", "BRISA-01", 25000),
        (DAYS[3], "reliability_exchange", SYSTEM, "", "", -9500),
        (DAYS[5], "legacy_deficit", "", "", "GI-01", 310000),
        (DAYS[5], "fund_refund", "", "", "", 150000),
        (DAYS[5], "bad_debt", "", "", "", 2400000),
    )
    header = ("operating_day", "item", "system", "zone_id", "account_id", "amount_mxn")
    return {
        "other_amounts": [dict(zip(header, row, strict=True)) for row in amounts],
        "yearly_purchases": [
            {"year": DAYS[0].year - 1, "system": SYSTEM, "account_id": account, "mwh": mwh}
            for account, mwh in (("BASICO-01", 10150000), ("DELTA-01", 1480000), ("DELTA-02", 255000))
        ],
        "approved_losses": [
            {"zone_id": zone, "percent": percent, "valid_from": SINCE}
            for zone, percent in APPROVED_LOSSES_PERCENT.items()
        ],
        # A need that the first day's surplus covers, so the other days' goes back to the purchasers.
        "fund_periods": [
            {"valid_from": DAYS[0], "valid_to": DAYS[0], "yearly_need_mxn": 500000, "last_day_mxn": 500000}
        ],
    }


def _protocol(_: Market) -> Mapping[str, Rows]:
    days = {"valid_from": DAYS[3], "valid_to": DAYS[5]}
    return {
        "protocol_contracts": [{"resource_id": PROTOCOL_UNIT, "price": 2100, **days}],
        "coverage_deficits": [{"account_id": "DELTA-01", "system": SYSTEM, "percent": 15, **days}],
        "protocol_costs": [
            {"cost_id": name, "kind": kind, "system": SYSTEM, "account_id": account, "amount_mxn": mxn, **days}
            for name, kind, account, mxn in (
                ("TRASLADO-PIRUL", "relocation", "CUMBRE-01", 100000),
                ("OBRAS-PIRUL", "works", TRANSPORTERS, 56000),
            )
        ],
    }


TRADES = Files(_trades)
RESERVES = Files(
    _reserves, settings="reserves.regulation_standard_percent = 90\nreserves.contingency_standard_percent = 80"
)
OTHER_ITEMS = Files(_other_items)
PROTOCOL = Files(_protocol)
DEVIATIONS = Files(
    lambda _: {}, settings="deviations.band_mw = 10\ndeviations.band_percent = 5\ndeviations.penalty_price = 150"
)
