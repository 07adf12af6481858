"""Offers at cost."""

from collections.abc import Mapping

from cuadre.demo.fleet import UNITS
from cuadre.demo.market import Market
from cuadre.demo.writer import Files, Rows


def _offers(market: Market) -> Mapping[str, Rows]:
    rows = [
        {
            "operating_day": hour.day,
            "hour": hour.number,
            "market": "MDA",
            "resource_id": unit.id,
            "account_id": share.account,
            "status": "must_run" if share.cost is None else "economic",
            "segment": 1,
            "up_to_mw": share.capacity_mw,
            "price": share.cost or 0,
        }
        for hour in market.hours
        for unit in UNITS
        for share in unit.holders
    ]
    return {"offers": rows}


OFFERS = Files(_offers)
