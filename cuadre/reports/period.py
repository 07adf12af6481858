"""The published rows of the days that a report covers."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from cuadre.demo.writer import is_demo
from cuadre.errors import CuadreError
from cuadre.pipelines.daily import DAY
from cuadre.statements.versions import Row, rows_of_days
from cuadre.vocabulary import OPERATING_DAY
from cuadre.warehouse.engine import Connection, connect, create_table, records
from cuadre.warehouse.ledger import Ledger
from cuadre.warehouse.reading import stored_columns, stored_sql

_PUBLISHED = (
    *("settlement_days", "settlement_lines", "prices", "segregation_intervals", "segregation_hourly", "metered_hourly"),
    *("statements", "closed_cycles", "reconciliation", "reconciliation_differences", "offer_checks", "dft_allocations"),
    "settled_accounts",
)
_REGISTRIES = ("raw_resources", "raw_shares")


@dataclass(frozen=True)
class Period:
    ledger: Ledger
    days: Sequence[date]
    language: str
    db: Connection
    """Has a view of each table that the reports read, and `accounts` with each one's latest name."""

    @property
    def span(self) -> str:
        return str(self.days[0]) if len(self.days) == 1 else f"{self.days[0]} – {self.days[-1]}"

    @property
    def is_synthetic(self) -> bool:
        return is_demo(self.ledger.home)

    def records(self, sql: str, parameters: Any = None) -> list[Row]:
        return records(self.db, sql, parameters)

    def file(self, kind: str, *ids: object, suffix: str, day: date | None = None) -> Path:
        """Where a report of the period, or of one of its days, goes."""
        days = [day] if day else sorted({self.days[0], self.days[-1]})
        parts = (*map(str, days), kind, *(_fit_for_a_name(str(part)) for part in ids))
        return self.ledger.home.reports / ("_".join(parts) + suffix)


@contextmanager
def period(ledger: Ledger, days: Sequence[date], language: str) -> Iterator[Period]:
    current = ledger.current(DAY.name)
    versions = [current[str(day)] for day in days if str(day) in current]
    if not versions:
        raise CuadreError(f"None of these days is settled. Run `cuadre run --from {days[0]} --to {days[-1]}` first.")
    with connect() as db:
        for name in _PUBLISHED:
            db.execute(f"create view {name} as {rows_of_days(ledger, name, days)}")
        columns = stored_columns(DAY.name)
        for name in _REGISTRIES:
            create_table(db, name, (OPERATING_DAY, *columns[name]))
            for version in versions:
                rows = stored_sql(ledger, version, name)
                db.execute(f"insert into {name} select date '{version.key}', * from ({rows})")
        db.execute("""
            create table accounts as
            select distinct on (account_id) account_id, participant_id, name
            from settled_accounts
            order by operating_day desc
        """)
        yield Period(ledger, days, language, db)


def _fit_for_a_name(text: str) -> str:
    """An id as part of a file's name. A mark keeps apart ids that a file system would take for one."""
    if re.fullmatch(r"[A-Z0-9][A-Z0-9-]{0,59}", text):
        return text
    return f"{re.sub(r'[^A-Za-z0-9-]+', '-', text).strip('-')[:40]}.{hashlib.sha256(text.encode()).hexdigest()[:8]}"
