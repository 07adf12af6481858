"""Filling one feed's table from its files."""

from datetime import date

import pyarrow as pa

from cuadre.columns import quoted
from cuadre.errors import Problem
from cuadre.feeds import folders, limits
from cuadre.feeds.declaration import Feed
from cuadre.feeds.landing import LandedFile, Landing, window
from cuadre.feeds.reading import changes, rules
from cuadre.feeds.reading.batches import Reading
from cuadre.feeds.reading.owners import Owners
from cuadre.feeds.reading.typed import ASSUMED, Job, typed
from cuadre.warehouse.engine import Connection

KEPT_PROBLEMS = 25 * limits.PROBLEMS
INSERTED_ROWS = 1_000_000
"""DuckDB inserts in parallel only when it is given several row groups at once."""


def ingest(
    db: Connection,
    landing: Landing,
    feed: Feed,
    first: date | None,
    last: date | None,
    registry_is_sound: bool,
) -> list[Problem]:
    files = {file.name_on_disk: file for file in landing.files(feed, first, last) if not file.is_empty}
    reading = Reading(landing.home.root, feed)
    owners = Owners.of(db, feed.clock.column, registry_is_sound) if feed.clock else None
    vital = window(feed, first, last, margins=bool(feed.timing and feed.timing.margin_is_vital))
    job = Job(reading, landing.settings, owners, window(feed, first, last), vital)
    names = [column.name for column in feed.table_columns]
    if feed.has_readings:
        names.append(ASSUMED)
        db.execute(f"alter table {quoted(feed.table)} add column {ASSUMED} boolean")

    def insert(tables: list[pa.Table]) -> None:
        if tables:
            db.from_arrow(pa.concat_tables(rows.select(names) for rows in tables)).insert_into(feed.table)
            tables.clear()

    problems: list[Problem] = []
    ready: list[pa.Table] = []
    undecided = []
    for result in reading.map(files, lambda batch: typed(job, batch)):
        if result.rows:
            ready.append(result.rows)
        if sum(map(len, ready)) >= INSERTED_ROWS:
            insert(ready)
        if result.at_clock_changes:
            undecided.append(result.at_clock_changes)
        problems += result.problems[: KEPT_PROBLEMS - len(problems)]
    if undecided and feed.clock:
        rows, found = changes.by_order(pa.concat_tables(undecided), feed.clock, vital)
        ready.append(rows)
        problems += found
    insert(ready)
    problems += rules.enforce(db, feed, reading.tables, vital)
    if feed.has_readings:
        db.execute(f"alter table {quoted(feed.table)} drop column {ASSUMED}")

    of_files = reading.unreadable + [(table.file, found) for table in reading.tables for found in table.problems]
    problems += [problem for name, problem in of_files if files[name].touches(*vital)]
    # A file that changed may hold anything now, so whatever else was found in it is beside the point.
    changed = [file.path for file in files.values() if _has_changed(landing, file)]
    cause, mend = (
        "It changed while it was being read",
        "If it is still being copied, run again when it is done",
    )
    inside = tuple(f"{path}/" for path in changed)
    problems = [problem for problem in problems if not f"{problem.file}/".startswith(inside)]
    return [*(Problem(cause, mend, path) for path in changed), *problems]


def _has_changed(landing: Landing, file: LandedFile) -> bool:
    path = landing.home.root / file.name_on_disk
    now = folders.signature(path)
    return now != file.signature and folders.sha256(path, now) != file.sha256
