"""Dagster's SQLite event log, with its connections kept open.

The stock class makes a new engine and syncs to disk for every event, and a run has an event for every asset and
day: on a small market that is most of the run. The files are the same, so the stock class can read them.
Dagster takes a storage class from `dagster.yaml` but exports no base for one, which is why these imports are
private and Dagster's minor version is pinned.
"""

import sqlite3
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import sqlalchemy
from dagster import DagsterEventType, EventLogEntry
from dagster._core.storage.event_log.schema import AssetKeyTable, SqlEventLogStorageTable
from dagster._core.storage.event_log.sqlite.sqlite_event_log import INDEX_SHARD_NAME, SqliteEventLogStorage
from sqlalchemy.pool import NullPool

_OPEN_SHARDS = 8
_OF_ASSETS = (DagsterEventType.ASSET_MATERIALIZATION, DagsterEventType.ASSET_MATERIALIZATION_PLANNED)
_OF_CHECKS = (DagsterEventType.ASSET_CHECK_EVALUATION, DagsterEventType.ASSET_CHECK_EVALUATION_PLANNED)
_FREQUENT = (*_OF_ASSETS, *_OF_CHECKS, DagsterEventType.STEP_OUTPUT)

# Building a statement costs more than running it.
_INSERT = SqlEventLogStorageTable.insert()
_INSERT_FOR_IDS = _INSERT.returning(SqlEventLogStorageTable.c.id)
_INSERT_ASSET = AssetKeyTable.insert()
_UPDATE_ASSET = AssetKeyTable.update().where(AssetKeyTable.c.asset_key == sqlalchemy.bindparam("key"))


class EventLog(SqliteEventLogStorage):
    def __init__(self, base_dir: str, inst_data: Any = None) -> None:
        self._connections: dict[str, sqlalchemy.Connection] = {}
        self._known_to_exist: set[str] = set()
        super().__init__(base_dir, inst_data)

    @classmethod
    def from_config_value(cls, inst_data: Any, config_value: Any) -> "EventLog":
        """`base_dir` is Dagster's home, and the log goes where the stock one would."""
        return cls(str(Path(config_value["base_dir"], "history", "runs")), inst_data)

    @contextmanager
    def _connect(self, shard: str) -> Iterator[sqlalchemy.Connection]:
        with self._db_lock:
            connection = self._connections.pop(shard, None) or self._open(shard)
            self._connections[shard] = connection
            if len(self._connections) > _OPEN_SHARDS:
                self._connections.pop(next(iter(self._connections))).close()
            with connection.begin():
                yield connection

    def _open(self, shard: str) -> sqlalchemy.Connection:
        with suppress(OSError, sqlite3.Error):  # Another process was first, or Dagster's own way follows.
            _copy_schema(Path(self.path_for_shard(INDEX_SHARD_NAME)), Path(self.path_for_shard(shard)))
        options = {"timeout": 30, "check_same_thread": False}
        engine = sqlalchemy.create_engine(self.conn_string_for_shard(shard), connect_args=options, poolclass=NullPool)
        # With a write-ahead log, a power cut can then lose the last events but cannot damage the file.
        sqlalchemy.event.listen(engine, "connect", lambda connection, _: connection.execute("pragma synchronous = 1"))
        if not _has_schema(engine):
            self._initdb(engine)
        return engine.connect()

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
        indexed = [n for n, event in enumerate(events) if event.dagster_event_type in (*_OF_ASSETS, *_OF_CHECKS)]
        if not indexed:
            return
        with self.index_transaction() as connection:
            ids: list[int] = sorted(connection.execute(_INSERT_FOR_IDS, [rows[n] for n in indexed]).scalars())
            stored = {id_: events[n] for id_, n in zip(ids, indexed, strict=True)}
            of_assets = {id_: event for id_, event in stored.items() if event.dagster_event_type in _OF_ASSETS}
            self._store_asset_event_tags(connection, list(of_assets.values()), list(of_assets))
            latest = {(e.get_dagster_event().asset_key, e.dagster_event_type): id_ for id_, e in of_assets.items()}
            for id_ in sorted(latest.values()):
                self._store_asset_event(connection, stored[id_], id_)
        for id_, event in stored.items():
            if id_ not in of_assets:
                self.store_asset_check_event(event, id_)

    def _store_asset_event(self, conn: sqlalchemy.Connection, event: EventLogEntry, event_id: int) -> None:
        key = event.get_dagster_event().asset_key
        values = self._get_asset_entry_values(event, event_id, self._has_asset_key_index_cols_on_connection(conn))
        if key and values and not conn.execute(_UPDATE_ASSET, {"key": key.to_string(), **values}).rowcount:
            conn.execute(_INSERT_ASSET, {"asset_key": key.to_string(), **values})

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
        while self._connections:
            self._connections.popitem()[1].close()


def _copy_schema(index: Path, shard: Path) -> None:
    """Gives a new run a file that is laid out like the index, and that appears whole."""
    if shard.exists():
        return
    with tempfile.TemporaryDirectory(dir=shard.parent) as folder:
        with closing(sqlite3.connect(Path(folder, "draft"))) as db:
            db.execute("attach ? as source", [str(index)])
            schema = db.execute("select sql from source.sqlite_master where name not like 'sqlite%' order by rowid")
            stamp = "insert into main.alembic_version select * from source.alembic_version"
            steps = ["begin", *(sql for (sql,) in schema), stamp, "commit", "pragma main.journal_mode = wal"]
            db.executescript(";".join(steps))
        shard.hardlink_to(Path(folder, "draft"))


def _has_schema(engine: sqlalchemy.Engine) -> bool:
    """Dagster stamps a file last of all. Its own test for the stamp loads every migration."""
    with suppress(sqlalchemy.exc.OperationalError), engine.connect() as connection:
        return connection.exec_driver_sql("select 1 from alembic_version").first() is not None
    return False
