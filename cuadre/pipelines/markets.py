"""The periodic markets, and credit."""

from datetime import date

from cuadre.pipeline import Part, Pipeline
from cuadre.pipelines.daily import DAY


def _year(key: str) -> Part:
    year = int(key)
    return Part(key, date(year, 1, 1), date(year, 12, 31), {"year": year})


CEL = Pipeline("cel", DAY.part, required_feeds=("accounts", "cel_offers"), shared_feeds=("accounts",))

CAPACITY = Pipeline(
    "capacity",
    _year,
    required_feeds=("accounts", "resources", "capacity_zones", "capacity_resource_hours"),
    shared_feeds=("accounts", "resources", "shares", "protocol_contracts"),
)

CREDIT = Pipeline("credit", DAY.part, required_feeds=("accounts", "guarantees"), shared_feeds=("accounts",))
