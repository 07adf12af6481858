"""A statement workbook for each account, and an evidence workbook for each dispute."""

from collections.abc import Sequence
from pathlib import Path

from cuadre.columns import literal
from cuadre.errors import CuadreError
from cuadre.pipelines.statements import RECONCILIATION
from cuadre.reports.export import streamed
from cuadre.reports.period import Period
from cuadre.reports.sheets import Book, workbook
from cuadre.statements.evidence import Lines, place_of
from cuadre.statements.explain import with_evidence
from cuadre.statements.versions import Row, Stored, day_version

_TOTALS = """
    select if(grouping(charge) = 1, 'total', charge) as charge, market,
        coalesce(sum(amount_mxn) filter (amount_mxn > 0), 0) as paid_mxn,
        coalesce(sum(amount_mxn) filter (amount_mxn < 0), 0) as charged_mxn,
        coalesce(sum(amount_mxn), 0) as net_mxn
    from settlement_lines
    where account_id = $account
    group by grouping sets ((charge, market), ())
    order by market nulls last, charge
"""

_SHEETS = {
    "sheet.days": """
        select operating_day, system, market, charge, sum(amount_mxn) as amount_mxn, version, status, reason
        from settlement_lines join settlement_days using (operating_day, system, version)
        where account_id = $account
        group by all
        order by all
    """,
    "sheet.cycles": """
        select operating_day, system, cycle, market, charge, amount_mxn, difference_mxn, vat_mxn, total_mxn,
            issuer, document, if(document is null, null, invoice_on) as invoice_on,
            if(document is null, null, due_on) as due_on, day_version
        from statements join closed_cycles using (operating_day, cycle)
        where account_id = $account
        order by all
    """,
    "sheet.lines": """
        select operating_day, system, market, charge, reference_id, hour, folio, node_id, quantity_mwh, price,
            amount_mxn, version
        from settlement_lines
        where account_id = $account
        order by all
    """,
    "sheet.segregation": """
        select operating_day, resource_id, hour, energy_mwh from segregation_hourly
        where account_id = $account
        order by all
    """,
    "sheet.reconciliation": """
        select * exclude (account_id) from reconciliation where account_id = $account order by all
    """,
}

# A folio that we do not compute, or that differs only by rounding, is nothing to dispute.
_DISPUTES = """
    from reconciliation
    semi join (from reconciliation_differences where class not in ('rounding', 'not_computed'))
        using (operating_day, account_id, folio, cycle)
    order by all
"""
_DISPUTE_KEY = ("operating_day", "account_id", "folio", "cycle")
_LINE_COLUMNS = ("market", "charge", "reference_id", "hour", "quantity_mwh", "price", "amount_mxn", "worked", "terms")


def write_statements(period: Period, only: Sequence[str]) -> list[Path]:
    accounts = period.records("""
        from (select account_id from settlement_lines union select account_id from statements)
        left join accounts using (account_id)
        order by account_id
    """)
    known = [account["account_id"] for account in accounts]
    if unknown := [name for name in only if name not in known]:
        raise CuadreError(f"{unknown[0]} has no line on these days. The accounts with lines are {', '.join(known)}.")
    return [_statement(period, account) for account in accounts if not only or account["account_id"] in only]


def write_disputes(period: Period, only: Sequence[str]) -> list[Path]:
    return [_dispute(period, folio) for folio in period.records(_DISPUTES) if not only or folio["account_id"] in only]


def _notes(period: Period, *notes: str) -> list[str]:
    return [*notes, *(["synthetic"] if period.is_synthetic else [])]


def _statement(period: Period, account: Row) -> Path:
    path, whose = period.file("statement", account["account_id"], suffix=".xlsx"), {"account": account["account_id"]}
    (complete,) = period.records("""
        select count(distinct operating_day) - count(distinct operating_day) filter (status <> 'complete') as days
        from settlement_days
    """)
    facts = account | {"period": period.span, "days_complete": f"{complete['days']} / {len(period.days)}"}
    with workbook(path, period.language) as book:
        book.cover("statement_title", facts, _notes(period, "signs"), period.records(_TOTALS, whose))
        for name, sql in _SHEETS.items():
            book.table(name, *streamed(period.db.execute(sql, whose)))
    return path


def _dispute(period: Period, folio: Row) -> Path:
    ledger, day, key = period.ledger, folio["operating_day"], [folio[name] for name in _DISPUTE_KEY]
    differences = period.records(
        f"""
        select * exclude ({", ".join(_DISPUTE_KEY)}, rank, day_version) from reconciliation_differences
        where {" and ".join(f"{name} = ?" for name in _DISPUTE_KEY)} order by rank
        """,
        key,
    )
    version = day_version(ledger, day, version=folio["day_version"])
    with Stored(ledger, version) as stored:
        lines, metering = with_evidence(Lines(stored, _disputed(stored, folio, differences)))
    record, compared = ledger.record(version), ledger.record(ledger.current(RECONCILIATION.name)[str(day)])
    facts = folio | {"published_at": version.published_at, "program": record["program"]}
    rules = {(line["charge"], line["market"]): {n: line[n] for n in ("charge", "clause", "formula")} for line in lines}
    # The day-ahead market is settled on schedules, so the metering proves nothing about it.
    proofs = [*lines, *(metering if any(line["market"] != "MDA" for line in lines) else ())]

    path = period.file("dispute", *key[1:], suffix=".xlsx", day=day)
    with workbook(path, period.language) as book:
        book.cover("dispute_title", facts, _notes(period, "signs", "difference_sign"), list(rules.values()))
        book.records("sheet.differences", differences)
        book.records("sheet.lines", [{name: line[name] for name in _LINE_COLUMNS} for line in lines])
        cited = _add_evidence(book, proofs) | {row["statement_file"] for row in differences if row["statement_file"]}
        # A row from inside an archive is cited by the archive's path and its own.
        files = (record["files"] | compared["files"]).items()
        used = [(file, mark) for file, mark in files if any(f"{place}/".startswith(f"{file}/") for place in cited)]
        book.table("sheet.files", ("source_file", "SHA-256"), used)
        book.table("sheet.settings", ("name", "value"), (record["settings"] | compared["settings"]).items())
    return path


def _disputed(stored: Stored, folio: Row, differences: Sequence[Row]) -> str:
    """The condition for our lines behind these differences. A folio added since the run is not on its lines."""
    account, name = f"account_id = {literal(folio['account_id'])}", f"upper(folio) = {literal(folio['folio'])}"
    if not stored.records(f"from settlement_lines where {account} and {name} limit 1"):
        name = f"charge = {literal(differences[0]['charge'])} and folio is null"
    places = [{"element": row["reference_id"], "at_hour": row["hour"]} for row in differences]
    stored.db.execute("create table disputed (element varchar, at_hour integer)")
    stored.db.execute("insert into disputed select unnest(?, recursive := true)", [places])
    covers = "(element is null or element = reference_id) and (at_hour is null or at_hour = hour)"
    return f"{account} and {name} and exists (from disputed where {covers})"


def _add_evidence(book: Book, proofs: Sequence[Row]) -> set[str]:
    """A sheet for each table with rows behind these lines. Gives the files that the rows came from."""
    tables: dict[str, dict[str, Row]] = {}
    for proof in proofs:
        for table, rows in proof["evidence"].items():
            tables.setdefault(table, {}).update({str(row): row for row in rows})
    for table, distinct in tables.items():
        book.records(table.removeprefix("raw_"), list(distinct.values()))
    return {place[0] for distinct in tables.values() for row in distinct.values() if (place := place_of(row))}
