"""Closed cycles and reconciliations. They are published in the ledger, but have no models and no suites."""

from datetime import date

from cuadre.pipeline import Part, Pipeline
from cuadre.pipelines.daily import DAY


def cycle_key(day: date, cycle: int) -> str:
    return f"{day}/{cycle}"


def _cycle(key: str) -> Part:
    written, _, cycle = key.partition("/")
    day = date.fromisoformat(written)
    return Part(key, day, day, {"operating_day": day, "cycle": int(cycle)})


CYCLE = Pipeline("cycle", _cycle, required_feeds=())

RECONCILIATION = Pipeline(
    "reconciliation", DAY.part, required_feeds=("operator_statements", "accounts"), shared_feeds=("accounts", "folios")
)
