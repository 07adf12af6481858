"""The home's own Dagster instance, where both `cuadre run` and the UI keep their history."""

from pathlib import Path

from cuadre.files import write_atomically
from cuadre.home import Home

_DEFAULT = """\
# Dagster's settings for this home. Cuadre writes this file only when it is absent.
telemetry:
  enabled: false
nux:
  enabled: false
# Runs on one machine share a working database, so more of them at once would only wait.
concurrency:
  runs:
    max_concurrent_runs: 1
run_monitoring:
  enabled: true
  free_slots_after_run_end_seconds: 60
# The stages log events, and capturing their output costs two more processes for each run.
compute_logs:
  module: dagster._core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
"""


def dagster_home(home: Home) -> Path:
    folder = home.scratch / "dagster"
    if not (folder / "dagster.yaml").exists():
        write_atomically(folder / "dagster.yaml", _DEFAULT.encode())
    return folder
