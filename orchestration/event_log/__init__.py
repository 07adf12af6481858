"""Dagster's SQLite event log, with less overhead.

A run has an event for every asset and day. The stock class makes a new engine, builds its statements anew and syncs
to disk for each, which on a small market is most of the run. The files are the same, so the stock class can read them.
Dagster takes a storage class from `dagster.yaml` but exports no base for one, which is why this package has private
imports and Dagster's minor version is pinned.
"""

from pathlib import Path
from typing import Any

from orchestration.event_log.holding import HeldResults
from orchestration.event_log.reading import QuickReads


class EventLog(HeldResults, QuickReads):
    @classmethod
    def from_config_value(cls, inst_data: Any, config_value: Any) -> "EventLog":
        """`base_dir` is Dagster's home, and the log goes where the stock one would."""
        return cls(str(Path(config_value["base_dir"], "history", "runs")), inst_data)
