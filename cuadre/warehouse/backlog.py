"""Which days want a run, and how they are grouped into runs."""

from collections.abc import Sequence
from datetime import date, timedelta

from cuadre import catalog
from cuadre.market import FIRST_DAY, days_between, today
from cuadre.warehouse.inputs import Inputs


def last_runnable_day() -> date:
    return today() + timedelta(days=1)


def days_with_files(inputs: Inputs) -> set[date]:
    """The days that have prices, and readings or schedules to settle at them."""

    def covered(feed: str) -> set[date]:
        spans = {(file.first_day, file.last_day) for file in inputs.landing.files(catalog.feeds()[feed])}
        return {
            day
            for first, last in spans
            if first and last
            for day in days_between(max(first, FIRST_DAY), min(last, last_runnable_day()))
        }

    return covered("prices") & (covered("measurements") | covered("schedules"))


def touched_days(inputs: Inputs) -> list[date]:
    """Published days whose inputs have changed, and unpublished ones that have their files."""
    keys = {str(day) for day in days_with_files(inputs)} | set(inputs.ledger.current(inputs.pipeline.name))
    return [part.first for part in inputs.stale(map(inputs.pipeline.part, sorted(keys)), by_upgrade=False)]


def in_runs(days: Sequence[date], days_per_run: int) -> list[list[date]]:
    """Sorted days, as groups of consecutive ones."""
    runs: list[list[date]] = []
    for day in days:
        if runs and len(runs[-1]) < days_per_run and (day - runs[-1][-1]).days == 1:
            runs[-1].append(day)
        else:
            runs.append([day])
    return runs
