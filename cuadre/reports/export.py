"""The published tables for other tools: by a query, or as files that stand on their own."""

import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any

from cuadre import catalog
from cuadre.columns import literal, quoted
from cuadre.files import swap_in
from cuadre.reports.values import write_csv
from cuadre.warehouse.declaration import Table, View
from cuadre.warehouse.engine import Connection, connect
from cuadre.warehouse.ledger import Ledger
from cuadre.warehouse.reading import create_views

FORMATS = ("duckdb", "parquet", "csv")


def published_tables() -> dict[str, Table | View]:
    declared: dict[str, Table | View] = {**catalog.tables(), **catalog.views()}
    return dict(sorted(declared.items()))


@contextmanager
def published(ledger: Ledger) -> Iterator[Connection]:
    """A database in memory with a view of every published table."""
    with connect() as db:
        create_views(db, ledger)
        yield db


def is_one_query(db: Connection, text: str) -> bool:
    """Raises DuckDB's error if the text does not parse."""
    import duckdb

    kinds = [statement.type for statement in db.extract_statements(text)]
    if kinds != [duckdb.StatementType.MULTI]:
        return kinds == [duckdb.StatementType.SELECT]
    # Any statement with a PIVOT in it has several parts, and only a query can stand in brackets.
    bare = bytearray(text.encode())
    for position, _ in duckdb.tokenize(text):
        if bare[position] == ord(";"):
            bare[position] = ord(" ")
    try:
        db.extract_statements(f"from ({bare.decode()}\n)")
    except duckdb.ParserException:
        return False
    return True


def streamed(cursor: Connection) -> tuple[list[str], Iterator[tuple[Any, ...]]]:
    """A result's header, and its rows a few at a time."""

    def rows() -> Iterator[tuple[Any, ...]]:
        while some := cursor.fetchmany(10_000):
            yield from some

    return [field[0] for field in cursor.description], rows()


def export(
    ledger: Ledger, target: Path, kind: str, names: Sequence[str], first: date | None, last: date | None
) -> dict[str, int]:
    """Writes one DuckDB file, or a folder with a file for each table, and gives each table's rows.

    Files are made beside the target and then moved, so that a failure leaves none half written.
    """
    folder = target.parent if kind == "duckdb" else target
    folder.mkdir(parents=True, exist_ok=True)
    drafts = Path(tempfile.mkdtemp(prefix=".cuadre-export-", dir=folder))
    counts = {}
    try:
        with published(ledger) as db:
            if kind == "duckdb":
                # DuckDB 1.x clients cannot open a file in the default format of 2.0.
                db.execute(f"attach {literal(drafts / target.name)} as exported (storage_version 'v1.0.0')")
            for name in names:
                table = published_tables()[name]
                rows = f"from {quoted(name)} where {_in_range(table, first, last)}"
                counts[name] = db.execute(f"select count(*) {rows}").fetchall()[0][0]
                _write(db, table, rows, kind, drafts / f"{name}.{kind}")
        if kind == "duckdb":
            # A log left by an earlier file of this name would be replayed onto the new one.
            target.with_name(f"{target.name}.wal").unlink(missing_ok=True)
        for file in drafts.iterdir():
            swap_in(file, folder / file.name)
    finally:
        shutil.rmtree(drafts)
    return counts


def _in_range(table: Table | View, first: date | None, last: date | None) -> str:
    if all(column.name != "operating_day" for column in table.columns):
        return "true"
    return f"operating_day between date '{first or date.min}' and date '{last or date.max}'"


def _write(db: Connection, table: Table | View, rows: str, kind: str, file: Path) -> None:
    if kind == "parquet":
        db.execute(f"copy ({rows}) to {literal(file)} (format parquet, compression zstd)")
    elif kind == "csv":
        # With a byte-order mark, a spreadsheet reads accents rightly.
        with file.open("w", encoding="utf-8-sig", newline="") as stream:
            write_csv(stream, *streamed(db.execute(rows)))
    else:
        name = f"exported.{quoted(table.name)}"
        db.execute(f"create table {name} as {rows}; comment on table {name} is {literal(table.description)}")
        db.execute(
            ";".join(f"comment on column {name}.{quoted(c.name)} is {literal(c.description)}" for c in table.columns)
        )
