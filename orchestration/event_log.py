"""Dagster's SQLite event log, with its connections kept open.

The stock class makes a new engine and syncs to disk for every event, and a run has an event for every asset and
day: on a small market that is most of the run. The files are the same, so the stock class can read them.
Dagster takes a storage class from `dagster.yaml` but exports no base for one, which is why these imports are
private and Dagster's minor version is pinned.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import sqlalchemy
from dagster import DagsterEventType, EventLogEntry
from dagster._core.storage.event_log.schema import SqlEventLogStorageTable
from dagster._core.storage.event_log.sqlite.sqlite_event_log import SqliteEventLogStorage

_OPEN_SHARDS = 8
_OF_ASSETS = (DagsterEventType.ASSET_MATERIALIZATION, DagsterEventType.ASSET_MATERIALIZATION_PLANNED)


class EventLog(SqliteEventLogStorage):
    def __init__(self, base_dir: str, inst_data: Any = None) -> None:
        self._engines: dict[str, sqlalchemy.Engine] = {}
        self._known_to_exist: set[str] = set()
        super().__init__(base_dir, inst_data)

    @classmethod
    def from_config_value(cls, inst_data: Any, config_value: Any) -> "EventLog":
        """`base_dir` is Dagster's home, and the log goes where the stock one would."""
        return cls(str(Path(config_value["base_dir"], "history", "runs")), inst_data)

    @contextmanager
    def _connect(self, shard: str) -> Iterator[sqlalchemy.Connection]:
        with self._db_lock:
            engine = self._engines.pop(shard, None) or self._open(shard)
            self._engines[shard] = engine
            if len(self._engines) > _OPEN_SHARDS:
                self._engines.pop(next(iter(self._engines))).dispose()
            with engine.begin() as connection:
                yield connection

    def _open(self, shard: str) -> sqlalchemy.Engine:
        options = {"timeout": 30, "check_same_thread": False}
        engine = sqlalchemy.create_engine(self.conn_string_for_shard(shard), connect_args=options)
        # With a write-ahead log, a power cut can then lose the last events but cannot damage the file.
        sqlalchemy.event.listen(engine, "connect", lambda connection, _: connection.execute("pragma synchronous = 1"))
        self._initdb(engine)
        return engine

    def store_event_batch(self, events: Sequence[EventLogEntry]) -> None:
        """A run's planned materialisations, or one asset's actual ones: an event for each partition."""
        of_assets = [event for event in events if event.dagster_event_type in _OF_ASSETS]
        if of_assets:
            rows = [self._event_to_row(event) for event in of_assets]
            insert = SqlEventLogStorageTable.insert()
            with self.run_connection(events[0].run_id) as connection:
                connection.execute(insert, rows)
            with self.index_transaction() as connection:
                ids: list[int] = sorted(
                    connection.execute(insert.returning(SqlEventLogStorageTable.c.id), rows).scalars()
                )
                self._store_asset_event_tags(connection, of_assets, ids)
                for latest in {row["asset_key"]: n for n, row in enumerate(rows)}.values():
                    self._store_asset_event(connection, of_assets[latest], ids[latest])
        super().store_event_batch([event for event in events if event.dagster_event_type not in _OF_ASSETS])

    # Dagster asks about its own schema at every event. What exists once goes on existing.
    def _exists(self, name: str, ask: Any, *arguments: Any) -> bool:
        if name not in self._known_to_exist and ask(*arguments):
            self._known_to_exist.add(name)
        return name in self._known_to_exist

    def has_table(self, table_name: str) -> bool:
        return self._exists(f"table {table_name}", super().has_table, table_name)

    def has_secondary_index(self, name: str) -> bool:
        return self._exists(f"index {name}", super().has_secondary_index, name)

    def _has_asset_key_col_on_connection(self, conn: sqlalchemy.Connection, column_name: str) -> bool:
        return self._exists(f"column {column_name}", super()._has_asset_key_col_on_connection, conn, column_name)

    def dispose(self) -> None:
        super().dispose()
        while self._engines:
            self._engines.popitem()[1].dispose()
