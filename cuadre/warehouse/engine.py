"""DuckDB connections that stay off the network and know the market's systems."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cuadre.columns import Column, literal, quoted
from cuadre.market import TIME_ZONES

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection as Connection
else:
    Connection = Any

__all__ = ["Connection", "connect", "connect_for_work", "create_table", "records", "scalar"]


def connect(path: Path | None = None) -> Connection:
    """A connection, in memory unless given a file."""
    import duckdb

    db = duckdb.connect(path or ":memory:")
    # Set here and not as `config`, so that dbt can join this database instance with a plain connect.
    db.execute("""
        set global autoinstall_known_extensions = false;
        set global autoload_known_extensions = false;
        set global TimeZone = 'UTC';
        set enable_progress_bar = false;
    """)
    return db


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


def records(db: Connection, sql: str, parameters: Any = None) -> list[dict[str, Any]]:
    """A small result as dictionaries, with exact decimals."""
    cursor = db.execute(sql, parameters)
    names = [field[0] for field in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]


def scalar(db: Connection, sql: str, parameters: Any = None) -> Any:
    return db.execute(sql, parameters).fetchall()[0][0]
