"""The daily settlement."""

from datetime import date

from cuadre.pipeline import Part, Pipeline
from cuadre.pipelines.nodes import NODES


def _day(key: str) -> Part:
    day = date.fromisoformat(key)
    return Part(key, day, day, {"operating_day": day})


DAY = Pipeline("day", _day, required_feeds=("accounts", "resources", "prices"), companions=(NODES,))
