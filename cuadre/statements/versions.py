"""Finding the version of a day that a number or a closed cycle names, and reading what it stored."""

import re
from collections.abc import Sequence
from datetime import UTC, date, datetime
from typing import Any
from zoneinfo import ZoneInfo

from cuadre import catalog
from cuadre.columns import quoted
from cuadre.errors import CuadreError
from cuadre.market import TIME_ZONES
from cuadre.pipelines.daily import DAY
from cuadre.pipelines.statements import CYCLE
from cuadre.warehouse.engine import connect_for_work, records
from cuadre.warehouse.ledger import Ledger, Version
from cuadre.warehouse.reading import stored_columns, stored_sql, table_sql

Row = dict[str, Any]
_SMALL_BYTES = 500_000


def closed_cycles(ledger: Ledger, day: date) -> list[Version]:
    """The day's cycles, from 0. They are closed in order, and each only once."""
    return [v for v in ledger.versions if v.pipeline == CYCLE.name and v.key.startswith(f"{day}/")]


def day_version(ledger: Ledger, day: date, *, version: int | None = None, cycle: int | None = None) -> Version:
    """That version, or the one that was closed as that cycle, or else the current one."""
    history = ledger.history(DAY.name, str(day))
    if not history:
        raise CuadreError(f"{day} has not been settled. Run `cuadre run --from {day}` first.")
    if cycle is not None:
        closed = closed_cycles(ledger, day)
        if cycle >= len(closed):
            has = f"Its last closed cycle is {len(closed) - 1}" if closed else "None of its cycles is"
            raise CuadreError(f"Cycle {cycle} of {day} is not closed. {has}.")
        version = ledger.record(closed[cycle])["day_version"]
    if version is not None and not 1 <= version <= len(history):
        raise CuadreError(f"{day} has no version {version}. Its last is {len(history)}.")
    return history[-1 if version is None else version - 1]


def describe(ledger: Ledger, version: Version) -> str:
    """Such as `version 2 (cycle 1)`."""
    closed = closed_cycles(ledger, date.fromisoformat(version.key))
    cycles = [str(n) for n, cycle in enumerate(closed) if ledger.record(cycle)["day_version"] == version.number]
    return f"version {version.number}" + (f" (cycle {', '.join(cycles)})" if cycles else "")


def rows_of_days(ledger: Ledger, name: str, days: Sequence[date]) -> str:
    """A query for a published table's current rows in the parts that touch these consecutive days."""
    table = catalog.tables()[name]
    part_of = catalog.pipelines()[table.pipeline].part
    parts = ((part_of(key), version) for key, version in ledger.current(table.pipeline).items())
    return table_sql(
        ledger, table, [v for part, v in parts if days and part.first <= days[-1] and days[0] <= part.last]
    )


def in_local_time(row: Row, system: str) -> Row:
    """Stored timestamps are in UTC. These are in the system's time, with their offset."""
    zone = ZoneInfo(TIME_ZONES[system])
    return {k: v.replace(tzinfo=UTC).astimezone(zone) if isinstance(v, datetime) else v for k, v in row.items()}


class Stored:
    """One version's tables and input rows. Each is opened when a query first names it."""

    def __init__(self, ledger: Ledger, version: Version) -> None:
        self.ledger = ledger
        self.version = version
        self.columns = stored_columns(version.pipeline)
        self.db = connect_for_work()
        self._unopened = set(self.columns)

    def __enter__(self) -> "Stored":
        return self

    def __exit__(self, *_: object) -> None:
        self.db.close()

    def has_rows(self, table: str) -> bool:
        return table in self.version.tables or self.ledger.file(self.version, table).exists()

    def records(self, sql: str, parameters: Any = None) -> list[Row]:
        for name in self._unopened & set(re.findall(r"\w+", sql)):
            file = self.ledger.file(self.version, name)
            # Evidence reads a table many times over, so a small one is worth holding in memory.
            kind = "view" if file.exists() and file.stat().st_size > _SMALL_BYTES else "table"
            self.db.execute(f"create {kind} {quoted(name)} as {stored_sql(self.ledger, self.version, name)}")
            self._unopened.remove(name)
        return records(self.db, sql, parameters)
