"""The log's files, an index and a shard for each run, with their connections kept open."""

import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import sqlalchemy
from dagster._core.storage.event_log.sqlite.sqlite_event_log import INDEX_SHARD_NAME, SqliteEventLogStorage
from sqlalchemy.pool import NullPool

_OPEN_SHARDS = 8
_FEW_SYNCS = "pragma synchronous = 1; pragma wal_autocheckpoint = 8000"
"""With a write-ahead log, a power cut can then lose the last events but cannot damage the file."""


class OpenFiles(SqliteEventLogStorage):
    def __init__(self, base_dir: str, inst_data: Any = None) -> None:
        self._connections: dict[str, sqlalchemy.Connection] = {}
        self._known_to_exist: set[str] = set()
        super().__init__(base_dir, inst_data)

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
        sqlalchemy.event.listen(engine, "connect", lambda connection, _: connection.executescript(_FEW_SYNCS))
        if not _has_schema(engine):
            self._initdb(engine)
        return engine.connect()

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
