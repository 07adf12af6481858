"""Schedules, e-tags and prices."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from cuadre.demo.fleet import DEMANDS, NODES, SYSTEM
from cuadre.demo.market import Dispatch, Hour, Market
from cuadre.demo.writer import Files, Rows


def _hourly(market: Market) -> Mapping[str, Rows]:
    # The last day's MTR prices are not out yet.
    real_time = {hour: dispatch for hour, dispatch in market.real_time.items() if hour.day != market.days[-1]}
    return {
        "schedules": _schedules(market),
        "etags": [
            {**_when(hour), "resource_id": demand.id, "mwh": abs(demand.peak_mw) - 5 * (hour.clock == 15)}
            for hour in market.hours
            for demand in DEMANDS
            if demand.kind != "load"
        ],
        "prices/synthetic-mda.csv": _prices("MDA", market.day_ahead),
        "prices/synthetic-mtr.csv": _prices("MTR", real_time),
    }


def _when(hour: Hour) -> dict[str, Any]:
    return {"operating_day": hour.day, "hour": hour.number}


def _schedules(market: Market) -> Iterator[dict[str, Any]]:
    for hour, dispatch in market.day_ahead.items():
        demands = {(demand.id, demand.account): abs(dispatch.demand_mw[demand.id]) for demand in DEMANDS}
        for (resource, account), mwh in {**dispatch.output_mw, **demands}.items():
            if mwh:
                yield {
                    **_when(hour),
                    "market": "MDA",
                    "resource_id": resource,
                    "account_id": account,
                    "mwh": mwh,
                }


def _prices(name: str, dispatches: Mapping[Hour, Dispatch]) -> Iterator[dict[str, Any]]:
    for hour, dispatch in dispatches.items():
        reference = dispatch.region_prices["centre"]
        for node, (region, marginal_losses) in NODES.items():
            parts = (reference, reference * marginal_losses, dispatch.region_prices[region] - reference)
            energy, losses, congestion = (Decimal(f"{part:.2f}") for part in parts)
            yield {
                **_when(hour),
                "market": name,
                "system": SYSTEM,
                "node_id": node,
                "pml": energy + losses + congestion,
                "energy": energy,
                "losses": losses,
                "congestion": congestion,
            }


HOURLY = Files(_hourly)
