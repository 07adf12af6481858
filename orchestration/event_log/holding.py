"""A step's results, held back until the log is next used for anything else, and then written together.

Every step ends with an event of another kind, so other processes see the results by then at the latest.
"""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from itertools import groupby
from typing import Any

import sqlalchemy
from dagster import DagsterEventType, EventLogEntry

from orchestration.event_log.writing import QuickWrites

_RESULTS = (
    DagsterEventType.STEP_OUTPUT,
    DagsterEventType.ASSET_MATERIALIZATION,
    DagsterEventType.ASSET_CHECK_EVALUATION,
)


class HeldResults(QuickWrites):
    def __init__(self, base_dir: str, inst_data: Any = None) -> None:
        self._held: list[EventLogEntry] = []
        super().__init__(base_dir, inst_data)

    def store_event(self, event: EventLogEntry) -> None:
        if _is_a_steps_result(event):
            self._held.append(event)
        else:
            super().store_event(event)

    def store_event_batch(self, events: Sequence[EventLogEntry]) -> None:
        if all(map(_is_a_steps_result, events)):
            self._held += events
        else:
            super().store_event_batch(events)

    def _connect(self, shard: str) -> AbstractContextManager[sqlalchemy.Connection]:  # type: ignore[override]
        self._write_held()
        return super()._connect(shard)

    def dispose(self) -> None:
        self._write_held()
        super().dispose()

    def _write_held(self) -> None:
        held, self._held = self._held, []
        for _, events in groupby(held, key=lambda event: event.run_id):
            super().store_event_batch(list(events))


def _is_a_steps_result(event: EventLogEntry) -> bool:
    """What an operator reports in the UI is of no run, and no other event need follow it."""
    return event.dagster_event_type in _RESULTS and bool(event.run_id and event.step_key)
