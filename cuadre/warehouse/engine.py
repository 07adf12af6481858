"""DuckDB connections that stay off the network and know the market's systems."""

import hashlib
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cuadre.columns import Column, literal, quoted
from cuadre.market import TIME_ZONES

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection as Connection
else:
    Connection = Any

__all__ = [
    "Connection",
    "beside",
    "connect",
    "connect_for_work",
    "create_table",
    "records",
    "scalar",
    "session_of",
    "view_names",
]


def connect(path: Path | None = None) -> Connection:
    """A connection, in memory unless given a working file.

    A working file is disposable, so it has no log. It can be opened again only after a `checkpoint`.
    """
    import duckdb

    db = duckdb.connect(session_of(path) if path else ":memory:")
    # Set here and not as `config`, so that dbt can join this database instance with a plain connect.
    db.execute("""
        set global autoinstall_known_extensions = false;
        set global autoload_known_extensions = false;
        set global TimeZone = 'UTC';
        set enable_progress_bar = false;
    """)
    if path:
        db.execute(f"""
            set global temp_directory = {literal(path.with_suffix(".spill"))};
            set global preserve_insertion_order = false;
            set global checkpoint_threshold = '1000TB';
            set global checkpoint_on_detach = 'disabled';
            pragma disable_checkpoint_on_shutdown;
            attach if not exists {literal(path)} as work (recovery_mode no_wal_writes);
            use work;
        """)
    return db


def session_of(path: Path) -> str:
    """The name by which another connection in this process joins a working file's database instance."""
    return f":memory:{hashlib.sha256(bytes(path)).hexdigest()[:16]}"


def beside(db: Connection) -> Connection:
    """Another connection to the same tables, for another thread."""
    cursor = db.cursor()
    cursor.execute(f"set enable_progress_bar = false; use {quoted(scalar(db, 'select current_database()'))}")
    return cursor


def connect_for_work(path: Path | None = None) -> Connection:
    """A new database with the shared macros and the `systems` table."""
    db = connect(path)
    db.execute(Path(__file__).with_name("macros.sql").read_text(encoding="utf-8"))
    rows = ", ".join(f"({literal(system)}, {literal(zone)})" for system, zone in TIME_ZONES.items())
    db.execute(f"create table systems as from (values {rows}) as listed (system, time_zone)")
    return db


def create_table(db: Connection, name: str, columns: Iterable[Column]) -> None:
    fields = ", ".join(f"{quoted(column.name)} {column.sql_type}" for column in columns)
    db.execute(f"create or replace table {quoted(name)} ({fields})")


def view_names(db: Connection) -> set[str]:
    return {name for (name,) in db.execute("select view_name from duckdb_views() where not internal").fetchall()}


def records(db: Connection, sql: str, parameters: Any = None) -> list[dict[str, Any]]:
    """A small result as dictionaries, with exact decimals."""
    cursor = db.execute(sql, parameters)
    names = [field[0] for field in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]


def scalar(db: Connection, sql: str, parameters: Any = None) -> Any:
    return db.execute(sql, parameters).fetchall()[0][0]
