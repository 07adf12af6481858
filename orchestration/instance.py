"""The home's own Dagster instance, where both `cuadre run` and the UI keep their history."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from cuadre.files import write_atomically
from cuadre.home import Home
from cuadre.warehouse.locks import is_locked, locked

if TYPE_CHECKING:
    from dagster import DagsterInstance

_OPEN: dict[Home, "DagsterInstance"] = {}
_PROCESS_TAG = "cuadre/process"
_DEFAULT = """\
# Dagster's settings for this home. Cuadre writes this file only when it is absent.
telemetry:
  enabled: false
nux:
  enabled: false
# Runs on one machine share a working database, so more of them at once would only wait.
concurrency:
  runs:
    tag_concurrency_limits:
      - {key: dagster/backfill, limit: 1}
      - {key: dagster/sensor_name, limit: 1}
      - {key: dagster/schedule_name, limit: 1}
run_monitoring:
  enabled: true
  free_slots_after_run_end_seconds: 60
# The stages log events, and capturing their output costs two more processes for each run.
compute_logs:
  module: dagster._core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
# Dagster's own SQLite files, written with less overhead. Remove this to set `storage` to PostgreSQL.
event_log_storage:
  module: orchestration.event_log
  class: EventLog
  config:
    base_dir:
      env: DAGSTER_HOME
"""


def dagster_home(home: Home) -> Path:
    folder = home.scratch / "dagster"
    if not (folder / "dagster.yaml").exists():
        write_atomically(folder / "dagster.yaml", _DEFAULT.encode())
    return folder


def environment(home: Home) -> dict[str, str]:
    """What a Dagster process needs in order to work on this home."""
    return {
        "CUADRE_HOME": str(home.root),
        "DAGSTER_HOME": str(dagster_home(home)),
        "DAGSTER_DISABLE_TELEMETRY": "1",
        "DAGSTER_EVENT_BATCH_SIZE": "100",
    }


@contextmanager
def opened(home: Home) -> Iterator["DagsterInstance"]:
    """The instance, which a nested call shares. Dagster reads some of its settings from the environment as it goes."""
    from dagster import DagsterInstance

    if home in _OPEN:
        yield _OPEN[home]
        return
    needed = environment(home)
    before = {name: os.environ.get(name) for name in needed}
    os.environ.update(needed)
    try:
        # Two first runs must not both create Dagster's tables.
        with locked(dagster_home(home) / "open.lock"):
            instance = DagsterInstance.get()
        with instance:
            _OPEN[home] = instance
            yield instance
    finally:
        _OPEN.pop(home, None)
        for name, value in before.items():
            del os.environ[name]
            if value is not None:
                os.environ[name] = value


@contextmanager
def watched_run(instance: "DagsterInstance", home: Home) -> Iterator[dict[str, str]]:
    """Tags for a run in this process, by which a later command can tell that it was killed, and mark it failed."""
    from dagster import DagsterRunStatus, RunsFilter

    folder = dagster_home(home) / "running"
    for run in instance.get_runs(RunsFilter(statuses=[DagsterRunStatus.NOT_STARTED, DagsterRunStatus.STARTED])):
        if _PROCESS_TAG in run.tags and not is_locked(folder / run.tags[_PROCESS_TAG]):
            instance.report_run_failed(run, "The command that started this run was killed.")
            (folder / run.tags[_PROCESS_TAG]).unlink(missing_ok=True)
    token = secrets.token_hex(8)
    with locked(folder / token):
        yield {_PROCESS_TAG: token}
    (folder / token).unlink(missing_ok=True)
