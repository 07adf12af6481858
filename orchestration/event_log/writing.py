"""The events that come by the hundred, written with statements that are built once and in few transactions."""

from collections.abc import Sequence
from typing import Any

import sqlalchemy
from dagster import DagsterEventType, EventLogEntry
from dagster._core.storage.asset_check_execution_record import AssetCheckExecutionRecordStatus
from dagster._core.storage.event_log.schema import AssetCheckExecutionsTable, AssetKeyTable, SqlEventLogStorageTable

from orchestration.event_log.files import OpenFiles

_OF_ASSETS = (DagsterEventType.ASSET_MATERIALIZATION, DagsterEventType.ASSET_MATERIALIZATION_PLANNED)
_OF_CHECKS = (DagsterEventType.ASSET_CHECK_EVALUATION, DagsterEventType.ASSET_CHECK_EVALUATION_PLANNED)
_INDEXED = (*_OF_ASSETS, *_OF_CHECKS)
_FREQUENT = (*_INDEXED, DagsterEventType.STEP_OUTPUT)

_INSERT = SqlEventLogStorageTable.insert()
_INSERT_FOR_IDS = _INSERT.returning(SqlEventLogStorageTable.c.id)
_INSERT_ASSET = AssetKeyTable.insert()
_UPDATE_ASSET = AssetKeyTable.update().where(AssetKeyTable.c.asset_key == sqlalchemy.bindparam("key"))
_INSERT_CHECK = AssetCheckExecutionsTable.insert()
_DELETE_PLANS = sqlalchemy.text("""
    delete from asset_check_executions
    where asset_key = :key and check_name = :name and run_id = :run and partition is not null
        and execution_status = 'PLANNED'
""")


class QuickWrites(OpenFiles):
    def store_event(self, event: EventLogEntry) -> None:
        if event.dagster_event_type in _FREQUENT:
            self._store_frequent([event])
        else:
            super().store_event(event)

    def store_event_batch(self, events: Sequence[EventLogEntry]) -> None:
        """What a run plans, or one asset's materialisations: an event for each partition."""
        if all(event.dagster_event_type in _FREQUENT and event.run_id == events[0].run_id for event in events):
            self._store_frequent(events)
        else:
            super().store_event_batch(events)

    def _store_frequent(self, events: Sequence[EventLogEntry]) -> None:
        rows = [self._event_to_row(event) for event in events]
        with self.run_connection(events[0].run_id) as connection:
            connection.execute(_INSERT, rows)
        indexed = [(e, row) for e, row in zip(events, rows, strict=True) if e.dagster_event_type in _INDEXED]
        if not indexed:
            return
        with self.index_transaction() as connection:
            ids: list[int] = sorted(connection.execute(_INSERT_FOR_IDS, [row for _, row in indexed]).scalars())
            stored = dict(zip(ids, indexed, strict=True))
            of_assets = {id_: event for id_, (event, _) in stored.items() if event.dagster_event_type in _OF_ASSETS}
            self._store_asset_event_tags(connection, list(of_assets.values()), list(of_assets))
            latest = {(e.get_dagster_event().asset_key, e.dagster_event_type): id_ for id_, e in of_assets.items()}
            for id_ in sorted(latest.values()):
                self._store_asset_event(connection, of_assets[id_], id_)
            if plans := [plan for id_, (event, row) in stored.items() for plan in _planned(event, id_, row)]:
                connection.execute(_INSERT_CHECK, plans)
        for id_, (event, _) in stored.items():
            if event.dagster_event_type == DagsterEventType.ASSET_CHECK_EVALUATION:
                self.store_asset_check_event(event, id_)
                self._drop_plans_met_by(event)

    def _drop_plans_met_by(self, event: EventLogEntry) -> None:
        """Dagster plans a check of the whole run once for each partition, and would show those plans as skipped."""
        result = event.get_dagster_event().asset_check_evaluation_data
        if result.partition is None:
            check = {"key": result.asset_key.to_string(), "name": result.check_name, "run": event.run_id}
            with self.index_connection() as connection:
                connection.execute(_DELETE_PLANS, check)

    def _store_asset_event(self, conn: sqlalchemy.Connection, event: EventLogEntry, event_id: int) -> None:
        key = event.get_dagster_event().asset_key
        values = self._get_asset_entry_values(event, event_id, self._has_asset_key_index_cols_on_connection(conn))
        if key and values and not conn.execute(_UPDATE_ASSET, {"key": key.to_string(), **values}).rowcount:
            conn.execute(_INSERT_ASSET, {"asset_key": key.to_string(), **values})


def _planned(event: EventLogEntry, event_id: int, row: dict[str, Any]) -> list[dict[str, Any]]:
    """The rows for a check that the event plans, if it does."""
    if event.dagster_event_type != DagsterEventType.ASSET_CHECK_EVALUATION_PLANNED:
        return []
    check = event.get_dagster_event().asset_check_planned_data
    subset = check.partitions_subset
    partitions: list[str | None] = [*subset.get_partition_keys()] if subset else [None]
    return [
        {
            "asset_key": check.asset_key.to_string(),
            "check_name": check.check_name,
            "partition": partition,
            "run_id": event.run_id,
            "execution_status": AssetCheckExecutionRecordStatus.PLANNED.value,
            "evaluation_event": row["event"],
            "evaluation_event_timestamp": row["timestamp"],
            "evaluation_event_storage_id": event_id,
        }
        for partition in partitions
    ]
