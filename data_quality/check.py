"""Validates the landing folder without settling, and without waiting for Dagster, dbt or Great Expectations."""

import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from cuadre import catalog, settings
from cuadre.columns import quoted
from cuadre.errors import Problem
from cuadre.feeds.landing import strays, survey
from cuadre.feeds.load import load
from cuadre.home import Home
from cuadre.market import days_between, today
from cuadre.pipelines.daily import DAY
from cuadre.warehouse.engine import Connection, connect_for_work, create_table, scalar
from cuadre.warehouse.reading import carried_columns
from cuadre.warehouse.workspace import describe_run
from data_quality.audit import blocking_problems, offences, suite
from data_quality.base_rules import base_rules


@dataclass(frozen=True)
class Report:
    counts: Mapping[str, tuple[int, int]]
    """The files and rows of each feed that has files."""
    problems: list[Problem]
    warnings: list[Problem]


def check(home: Home, first: date | None, last: date | None) -> Report:
    """With no days, every row is read, and the registry is held to its rules on each day that has data."""
    values = settings.load(home)
    feeds = catalog.feeds()
    landing = survey(home, values, feeds.values())
    warnings = strays(home, feeds.values())
    home.scratch.mkdir(exist_ok=True)
    with (
        tempfile.TemporaryDirectory(dir=home.scratch, prefix="check-") as folder,
        connect_for_work(Path(folder, "check.duckdb")) as db,
    ):
        problems = load(db, landing, feeds.values(), first, last)
        # Rows that were refused would make sound ones look wrong, so the rules wait for a clean read.
        if not problems:
            days = days_between(first, last) if first and last else _days_with_rows(db)
            describe_run(db, values, [DAY.part(str(day)) for day in days])
            for table in catalog.carried_into(DAY):
                create_table(db, table.carried_table, carried_columns(table))
            rules = {rule.name: rule for feed in feeds.values() for rule in base_rules(feed, feeds, DAY.name)}
            rules |= {rule.name: rule for rule in suite("ingest", DAY)}
            findings = offences(db, list(rules.values()))
            problems = blocking_problems(findings)
            warnings += [problem for found in findings if found.rule.is_warning for problem in found.problems]
        counts = {
            name: (len(files), scalar(db, f"select count(*) from {quoted(feed.table)}"))
            for name, feed in feeds.items()
            if not feed.reads and (files := [file for file in landing.files(feed, first, last) if not file.is_empty])
        }
    # Only a warning, as a home may be kept for rights or markets alone.
    lacking = (name for name in DAY.required_feeds if name not in counts)
    cause = "A run needs this feed, and it has no rows" + (" for these days" if first else "")
    warnings[:0] = [Problem(cause, "Put its files there", f"landing/{name}/") for name in lacking]
    return Report(counts, problems, warnings)


def _days_with_rows(db: Connection) -> list[date]:
    daily = (
        f"select operating_day from {quoted(feed.table)}"
        for feed in catalog.feeds_of(DAY)
        if feed.timing and feed.timing.first == "operating_day"
    )
    days: list[date] | None = scalar(db, f"select list(operating_day) from ({' union '.join(daily)})")
    return days or [today()]
