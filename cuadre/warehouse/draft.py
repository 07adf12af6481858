"""A part's next version, before it is in the ledger: its rows, how they differ from the last, and its files."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cuadre import __version__, catalog
from cuadre.columns import Column, literal, quoted
from cuadre.files import sync
from cuadre.pipeline import Part, Pipeline
from cuadre.warehouse.engine import Connection, scalar
from cuadre.warehouse.ingest import bearing_on
from cuadre.warehouse.ledger import Ledger, Version
from cuadre.warehouse.parallel import THREADS, for_each
from cuadre.warehouse.reading import carried_columns, stored_sql

# A row that only moved to another file or line is the same row.
_NOT_CONTENT = ("version", "source_file", "source_line", "input_file", "input_line")
# To a day, so is a registration that is still in force on it.
_VALIDITY = ("valid_from", "valid_to")
_PARQUET = "format parquet, compression zstd, compression_level 1, write_bloom_filter false, row_group_size 61440"


@dataclass(frozen=True)
class _Rows:
    """What one file of a version holds."""

    name: str
    columns: Sequence[Column]
    sql: str
    is_published: bool = False
    makes_versions: bool = True


class Draft:
    def __init__(
        self, db: Connection, pipeline: Pipeline, part: Part, record: Mapping[str, Any], filled: set[str]
    ) -> None:
        """`filled` names the working tables that may have rows."""
        self.db = db
        self.pipeline = pipeline
        self.part = part
        self.record = {name: value for name, value in record.items() if name != "mark"}
        self._filled = filled

    def differs_from(self, ledger: Ledger, version: Version) -> bool:
        """Whether the settings, the input rows used or the results have changed."""
        if ledger.record(version)["settings"] != self.record["settings"]:
            return True
        # The inputs first, as a change nearly always shows there.
        for rows in sorted(self._all_rows(), key=lambda rows: rows.is_published):
            if not rows.makes_versions:
                continue
            was_filled = rows.name in version.tables or ledger.file(version, rows.name).exists()
            if (rows.sql or was_filled) and self._differ(rows, stored_sql(ledger, version, rows.name)):
                return True
        return False

    def write(self, folder: Path, number: int) -> dict[str, str]:
        """Writes the files, and returns the layout of each published table that has rows."""
        folder.mkdir(parents=True)

        def write_file(db: Connection, rows: _Rows) -> bool:
            file = folder / f"{rows.name}.parquet"
            select = f"select {_typed(rows.columns, number if rows.is_published else None)} from ({rows.sql})"
            has_rows = scalar(db, f"copy ({select}) to {literal(file)} ({_PARQUET})") > 0
            if has_rows:
                sync(file)
            else:
                file.unlink()
            return bool(has_rows)

        # Most files are too small for DuckDB to write in parallel.
        filled = [rows for rows in self._all_rows() if rows.sql]
        written = list(for_each(self.db, write_file, filled, threads=THREADS))
        layouts = {
            rows.name: hashlib.sha256(_typed(rows.columns).encode()).hexdigest()[:8]
            for rows, has_rows in zip(filled, written, strict=True)
            if has_rows and rows.is_published
        }
        record = folder / "record.json"
        record.write_text(json.dumps({"program": __version__, **self.record}, indent=1), encoding="utf-8")
        sync(record)
        sync(folder)
        return layouts

    def bears_on(self) -> tuple[str, str] | None:
        """The first and last day of the rows that other pipelines read."""
        spans = []
        for table in catalog.tables_of(self.pipeline):
            if table.carried_to and table.working_table in self._filled:
                timing = table.timing
                starts = quoted(timing.first) if timing else "null"
                ends = quoted(timing.last) if timing else "null"
                spans += self.db.execute(f"""
                    select min(coalesce({starts}, date '0001-01-01')), max(coalesce({ends}, date '9999-12-31'))
                    from ({self._of_part(table.working_table)})
                    having count(*) > 0
                """).fetchall()
        return (min(s[0] for s in spans).isoformat(), max(s[1] for s in spans).isoformat()) if spans else None

    def _all_rows(self) -> Iterator[_Rows]:
        part = self.part
        for table in catalog.tables_of(self.pipeline):
            sql = self._of_part(table.working_table) if table.working_table in self._filled else ""
            yield _Rows(table.name, table.columns, sql, is_published=True, makes_versions=table.makes_versions)
        for feed in catalog.feeds_of(self.pipeline):
            if feed.table not in self._filled:
                sql = ""
            elif feed.used_rows and feed.pipeline == self.pipeline.name:
                sql = feed.used_rows.replace("$day", f"date '{part.first}'")
            else:
                sql = f"from {quoted(feed.table)} where {bearing_on(feed.timing, part.first, part.last)}"
            yield _Rows(feed.table, feed.table_columns, sql)
        for table in catalog.carried_into(self.pipeline):
            sql = f"from {quoted(table.carried_table)} where {bearing_on(table.timing, part.first, part.last)}"
            yield _Rows(
                table.carried_table,
                carried_columns(table),
                sql if table.carried_table in self._filled else "",
            )

    def _of_part(self, table: str) -> str:
        present = self.db.table(table).columns
        marks = [f"{quoted(name)} = {literal(value)}" for name, value in self.part.where.items() if name in present]
        return f"from {quoted(table)} where {' and '.join(marks) or 'true'}"

    def _differ(self, rows: _Rows, stored: str) -> bool:
        is_input_of_a_day = not rows.is_published and self.part.first == self.part.last
        ignored = _NOT_CONTENT + (_VALIDITY if is_input_of_a_day else ())
        compared = [column for column in rows.columns if column.name not in ignored]
        content, names = _typed(compared), ", ".join(quoted(column.name) for column in compared)
        old = f"select {content} from ({stored})"
        new = f"select {content} from ({rows.sql})" if rows.sql else f"{old} where false"
        signed = f"select *, 1 as weight_of_row from ({new}) union all select *, -1 from ({old})"
        unmatched = f"select 1 from ({signed}) group by {names} having sum(weight_of_row) <> 0"
        return bool(scalar(self.db, f"select exists ({unmatched})"))


def _typed(columns: Sequence[Column], version: int | None = None) -> str:
    return ", ".join(
        f"{version if column.name == 'version' and version else quoted(column.name)}::{column.sql_type} "
        f"as {quoted(column.name)}"
        for column in columns
    )
