"""What a user is shown of published rights: a summary, and each year's workbook."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

from cuadre import catalog
from cuadre.files import write_atomically
from cuadre.home import Home
from cuadre.pipeline import Pipeline
from cuadre.pipelines.dft import DFT, DFT_AUCTION
from cuadre.reports.text import text_table
from cuadre.reports.warnings import warnings_text
from cuadre.warehouse.engine import Connection, connect
from cuadre.warehouse.ledger import Ledger
from cuadre.warehouse.reading import table_sql

SHOWN_ROWS = 12


@contextmanager
def _published(ledger: Ledger, pipeline: Pipeline, keys: Sequence[str]) -> Iterator[Connection]:
    """A database with the current tables of these parts."""
    current = ledger.current(pipeline.name)
    with connect() as db:
        for table in catalog.tables_of(pipeline):
            db.execute(f"create view {table.name} as {table_sql(ledger, table, [current[key] for key in keys])}")
        yield db


def workbook_file(home: Home, key: str) -> Path:
    return home.reports / "dft" / f"{key}.xlsx"


def has_current_workbook(ledger: Ledger, key: str) -> bool:
    """False if it is gone, or if the run that published this version could not replace it."""
    file, version = workbook_file(ledger.home, key), ledger.current(DFT.name)[key]
    return file.exists() and file.stat().st_mtime >= datetime.fromisoformat(version.published_at).timestamp()


def write_workbook(ledger: Ledger, key: str) -> Path:
    from cuadre.dft.workbook import workbook

    file = workbook_file(ledger.home, key)
    with _published(ledger, DFT, [key]) as db:
        write_atomically(file, workbook(db, f"DFT Legados, {key}"))
    return file


def _table(db: Connection, header: Sequence[str], sql: str) -> str:
    rows = db.execute(sql).fetchall()
    more = f"\n... and {len(rows) - SHOWN_ROWS} more" if len(rows) > SHOWN_ROWS else ""
    return text_table(header, rows[:SHOWN_ROWS]) + more if rows else ""


def _versions(ledger: Ledger, before: Ledger, pipeline: Pipeline, keys: Sequence[str]) -> str:
    now, earlier = ledger.current(pipeline.name), before.current(pipeline.name)
    return ", ".join(f"{key} v{now[key].number}" + (" (unchanged)" * (earlier.get(key) == now[key])) for key in keys)


def allocation_summary(ledger: Ledger, keys: Sequence[str], before: Ledger) -> str:
    with _published(ledger, DFT, keys) as db:
        contracts = _table(
            db,
            ("contract", "kind", "mean assignable MW", "mean feasible MW", "periods cut"),
            """
            select contract_id, kind, avg(assignable_mw)::decimal(18, 3) as assignable,
                avg(feasible_mw)::decimal(18, 3), count(*) filter (feasible_mw < assignable_mw)
            from dft_allocations group by all order by assignable desc, contract_id""",
        )
        limits = _table(
            db,
            ("binding limit", "periods"),
            "select kind || ' ' || limit_id, count(*) from dft_binding_limits group by all order by 2 desc, 1",
        )
        warnings = warnings_text(db, DFT, latest_by="year")
    parts = (
        f"Legacy DFT: {_versions(ledger, before, DFT, keys)}",
        contracts or "No contract is in force.",
        limits,
        warnings,
        f"Workbooks: {workbook_file(ledger.home, keys[0]).parent}",
    )
    return "\n\n".join(part for part in parts if part)


def auction_summary(ledger: Ledger, key: str, before: Ledger) -> str:
    with _published(ledger, DFT_AUCTION, [key]) as db:
        awards = _table(
            db,
            ("account", "bids", "awarded", "MW bid", "MW awarded", "amount (MXN)"),
            """
            with paid as (select account_id, sum(amount_mxn) as amount from dft_auction_payments group by all)
            select account_id, count(*), count(*) filter (awarded_mw > 0), sum(bid_mw)::decimal(18, 3),
                sum(awarded_mw)::decimal(18, 3), coalesce(any_value(amount), 0.00)
            from dft_auction_awards left join paid using (account_id) group by all order by all""",
        )
        expansions = _table(
            db,
            ("expansion", "mean MW awarded", "mean decremental MW"),
            """
            select project_id, avg(awarded_mw)::decimal(18, 3), avg(decremental_mw)::decimal(18, 3)
            from dft_expansion_awards group by all order by all""",
        )
        warnings = warnings_text(db, DFT_AUCTION, latest_by="year")
    heading = f"DFT auction: {_versions(ledger, before, DFT_AUCTION, [key])}"
    tables = [table for table in (awards, expansions, warnings) if table]
    return "\n\n".join([heading, *(tables or ["There is no bid or expansion for this system and year."])])
