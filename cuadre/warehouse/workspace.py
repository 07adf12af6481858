"""The private working database. It holds one run's parts, and is made anew when ingest starts."""

import json
import os
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from cuadre import settings
from cuadre.columns import quoted
from cuadre.errors import CuadreError
from cuadre.home import Home
from cuadre.pipeline import Part, Pipeline
from cuadre.settings import Settings
from cuadre.warehouse.engine import Connection, connect, connect_for_work, records, scalar
from cuadre.warehouse.locks import locked

STAGES = ("ingest", "ingest suite", "models", "models suite", "results", "results suite")
"""Each must be done, on the same inputs, before the next. Publishing needs them all."""

RUN_TABLES = ("systems", "run_settings", "run_parts", "run_days", "run_warnings", "run_part_warnings")


def describe_run(db: Connection, values: Settings, parts: Sequence[Part]) -> None:
    """Creates the `run_` tables. `run_settings` has one row, and a dot in a setting's name becomes `_`."""
    declared = settings.declared()
    columns = ", ".join(f"?::{s.sql_type} as {quoted(s.name.replace('.', '_'))}" for s in declared.values())
    db.execute(f"create table run_settings as select {columns}", [values[name] for name in declared])

    rows = [{"part": part.key, "first_day": part.first, "last_day": part.last, **part.where} for part in parts]
    db.execute("create table run_parts as select unnest(?, recursive := true)", [rows])
    db.execute("""
        create table run_days as
        select distinct unnest(generate_series(first_day, last_day, interval 1 day))::date as operating_day
        from run_parts
        order by all;
        create table run_warnings (operating_day date, rule varchar, occurrences integer, message varchar);
        create view run_part_warnings as
        select distinct run_parts.*, rule, occurrences, message
        from run_parts join run_warnings on run_warnings.operating_day between first_day and last_day;
    """)


class Workspace:
    """A working database, held by one run."""

    def __init__(self, home: Home, folder: Path) -> None:
        self.home = home
        self.path = folder / "work.duckdb"
        self.is_published = False
        self._started: Pipeline | None = None
        self._db: Connection | None = None

    @classmethod
    @contextmanager
    def held(cls, home: Home, on_wait: Callable[[], None] = lambda: None) -> Iterator["Workspace"]:
        """A second run on the same file waits its turn."""
        folder = home.root / (os.environ.get("CUADRE_WORK_FOLDER") or settings.load(home)["run.work_folder"])
        with locked(folder / "work.lock", on_wait):
            workspace = cls(home, folder)
            try:
                yield workspace
            finally:
                workspace.close()

    @property
    def db(self) -> Connection:
        if self._db is None:
            self._db = connect(self.path)
        return self._db

    def start(self, pipeline: Pipeline, parts: Sequence[Part], values: Settings, records: dict[str, Any]) -> None:
        """Throws away whatever was here. `records` says what each part is made from."""
        if self._db is not None:
            self._db.close()
        self.is_published = False
        self._started = pipeline
        self.path.unlink(missing_ok=True)
        self.path.with_suffix(".duckdb.wal").unlink(missing_ok=True)
        shutil.rmtree(self.path.with_suffix(".spill"), ignore_errors=True)
        self._db = connect_for_work(self.path)
        # A pool of its own spares DuckDB asking the system for the same memory again and again.
        for limit in ("memory_limit", "block_allocator_memory"):
            self.db.execute(f"set global {limit} = '{values['run.memory_mb']}MB'")
        describe_run(self.db, values, parts)
        self.db.execute(
            "create table run_state as select ? as home, ? as pipeline, ? as records, 0 as stages_done",
            [str(self.home.root), pipeline.name, json.dumps(records)],
        )

    @property
    def records(self) -> dict[str, Any]:
        stored: dict[str, Any] = json.loads(scalar(self.db, "select records from run_state"))
        return stored

    def has_passed(self, stage: str, pipeline: Pipeline) -> bool:
        """Whether this very run has done a stage. What an earlier run left in the file may be out of date."""
        if self._started != pipeline:
            return False
        return bool(scalar(self.db, "select stages_done from run_state") > STAGES.index(stage))

    def require(self, stages: int, pipeline: Pipeline, parts: Sequence[Part] | None) -> None:
        """Refuses to go on from tables that another run left, or whose checks have not passed."""
        try:
            (state,) = records(self.db, "select home, pipeline, stages_done from run_state")
            keys = scalar(self.db, "select list(part order by part) from run_parts")
        except Exception as error:
            raise CuadreError("There is no usable working database. Run the whole pipeline.") from error
        same_parts = parts is None or keys == sorted(part.key for part in parts)
        if (state["home"], state["pipeline"]) != (str(self.home.root), pipeline.name) or not same_parts:
            raise CuadreError("The working database holds another run. Run the whole pipeline.")
        if state["stages_done"] < stages:
            raise CuadreError(f"The {STAGES[state['stages_done']]} stage has not passed. Run the whole pipeline.")

    @contextmanager
    def stage(self, name: str, pipeline: Pipeline, parts: Sequence[Part] | None = None) -> Iterator[Connection]:
        """Marks a stage as done if its body ends well. Doing a stage again undoes the later ones."""
        position = STAGES.index(name)
        self.require(position, pipeline, parts)
        self.db.execute(f"update run_state set stages_done = {position}")
        yield self.db
        self.db.execute(f"update run_state set stages_done = {position + 1}")

    def close(self) -> None:
        """A run that did not publish leaves its tables in the file, to be looked at."""
        import duckdb

        if self._db is not None:
            if not self.is_published:
                with suppress(duckdb.Error):  # Such as a full disk. The next run starts afresh anyway.
                    self._db.execute("force checkpoint work")
            self._db.close()
            self._db = None
