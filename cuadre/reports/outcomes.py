"""What `close`, `reconcile`, `diff` and `status` say."""

import shlex
from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import groupby
from typing import Any

from cuadre import catalog
from cuadre.reports.values import counted, places, rows_table, trimmed
from cuadre.statements.cycles import Closing
from cuadre.statements.diff import Diff
from cuadre.statements.reconcile import Outcome
from cuadre.statements.status import DayStatus
from cuadre.statements.versions import Row, Stored, closed_cycles, day_version
from cuadre.warehouse.engine import connect, records
from cuadre.warehouse.ledger import Ledger
from cuadre.warehouse.reading import table_sql

SHOWN = 20

_DOCUMENTS = """
    select account_id, if(issuer = 'cenace', 'CENACE', 'participant') as issuer,
        replace(document, '_', ' ') as document,
        sum(difference_mxn) as difference_mxn, sum(vat_mxn) as vat_mxn, sum(total_mxn) as total_mxn,
        any_value(due_on) as due_on
    from statements
    where document is not null and account_id = coalesce(?, account_id)
    group by 1, 2, 3
    order by 1, 2, 3
"""


def closing_text(ledger: Ledger, closing: Closing, account: str | None = None) -> str:
    with Stored(ledger, closed_cycles(ledger, closing.day)[closing.cycle]) as stored:
        (cycle,) = stored.records("from closed_cycles")
        documents = stored.records(_DOCUMENTS, [account])
    state = "is closed" if closing.is_new else "was already closed"
    text = f"Cycle {closing.cycle} of {closing.day} {state}, from version {cycle['day_version']} ({cycle['status']})."
    if (latest := day_version(ledger, closing.day).number) != cycle["day_version"]:
        text += f" It stays as it is, though the day is now at version {latest}."
    if not documents:
        return f"{text} It has nothing to bill."
    headings = {
        "account_id": "Account",
        "issuer": "Issuer",
        "document": "Document",
        "difference_mxn": "Amount MXN",
        "vat_mxn": f"VAT {trimmed('', cycle['vat_percent']):f}%",
        "total_mxn": "Total MXN",
        "due_on": "Due",
    }
    return f"{text}\n{rows_table(documents, headings)}"


def reconciliation_text(outcome: Outcome) -> tuple[str, int]:
    """What to show, and how many differences there are."""
    if not outcome.versions:
        return "There is no statement for these days, so nothing was compared.", 0
    with connect() as db:
        for name in ("reconciliation", "reconciliation_differences"):
            db.execute(f"create table {name} as {table_sql(outcome.ledger, catalog.tables()[name], outcome.versions)}")
        compared = records(db, _COMPARED)
        used = {(row["operating_day"], row["day_version"]) for row in compared}
        versions = [day_version(outcome.ledger, day, version=number) for day, number in sorted(used)]
        days = table_sql(outcome.ledger, catalog.tables()["settlement_days"], versions)
        provisional = records(db, f"from ({days}) where status = 'provisional' order by all")
        classes = records(db, _CLASSES)
        largest = records(db, f"from reconciliation_differences order by {BY_MONEY} limit {SHOWN}")
    count = sum(found["count"] for found in classes)
    headings = {"operating_day": "Day", "cycle": "Cycle", "ours": "Compared with", "accounts": "Accounts"}
    headings |= {"folios": "Folios", "differing": "Differing", "difference_mxn": "Ours less theirs MXN"}
    blocks = [rows_table(compared, headings)]
    if largest:
        kinds = ", ".join(f"{found['count']:,} {found['class']}" for found in classes)
        more = f"\nThe table reconciliation_differences has the other {count - SHOWN:,}." if count > SHOWN else ""
        blocks.append(f"{counted(count, 'difference')} ({kinds}), by money:\n{differences_table(largest)}{more}")
        blocks.append(f"To trace the first: cuadre {explain_command(largest[0])}")
    else:
        blocks.append(f"No difference is over the tolerance of {outcome.tolerance:f} MXN.")
    if provisional:
        notes = (f"Version {r['version']} of {r['operating_day']} is provisional: {r['reason']}." for r in provisional)
        blocks.append("\n".join(notes))
    if outcome.unknown_elements:
        listed = ", ".join(outcome.unknown_elements[:SHOWN])
        blocks.append(f"We have no line for these elements: {listed}. If they are ours, map them in operator_ids.")
    if outcome.without_folio:
        listed = ", ".join(outcome.without_folio)
        blocks.append(f"Not compared, for lack of a folio (the folios feed can give one): {listed}.")
    return "\n\n".join(blocks), count


BY_MONEY = "abs(difference_mxn) desc, operating_day, rank"
_COMPARED = """
    select operating_day, cycle, day_version,
        format(if(basis = 'closed', 'closed cycle (version {})', 'current version ({})'), day_version) as ours,
        count(distinct account_id) as accounts, count(*) as folios, count(*) filter (class <> 'match') as differing,
        sum(difference_mxn) as difference_mxn
    from reconciliation
    group by all
    order by 1, 2
"""
_CLASSES = """
    select class, count(*) as count from reconciliation_differences group by all order by sum(abs(difference_mxn)) desc
"""


def differences_table(differences: Sequence[Row], indent: int = 0) -> str:
    rows = [
        row | {"at": row["statement_file"] and f"{row['statement_file']}:{row['statement_line']}"}
        for row in differences
    ]
    headings = {"operating_day": "Day", "account_id": "Account", "folio": "Folio", "cycle": "Cycle"}
    headings |= {"reference_id": "Element", "hour": "Hour", "class": "Class", "ours_mxn": "Ours MXN"}
    headings |= {"theirs_mxn": "Theirs MXN", "difference_mxn": "Difference", "at": "Statement"}
    return rows_table(rows, headings, indent)


def explain_command(difference: Row) -> str:
    options = {"day": "operating_day", "account": "account_id", "charge": "charge", "reference": "reference_id"}
    options |= {"hour": "hour", "version": "day_version"}
    given = ((option, difference[name]) for option, name in options.items() if difference[name] is not None)
    return shlex.join(["explain", *(word for option, value in given for word in (f"--{option}", str(value)))])


def diff_text(diff: Diff, limit: int | None) -> str:
    blocks = [f"{diff.operating_day}, from {diff.before} to {diff.after}: {counted(diff.line_count, 'line')} moved."]
    if diff.lines:
        headings = {"account_id": "Account", "market": "Market", "charge": "Charge"}
        blocks.append(rows_table(diff.totals, headings | {"lines": "Lines", "difference_mxn": "Difference MXN"}))
        headings |= {"reference_id": "Reference", "hour": "Hour", "mwh": "MWh", "price": "Price"}
        rows = [
            line
            | {name: _move(line[f"before_{name}"], line[f"after_{name}"]) for name in ("mwh", "price")}
            | {"cause": _cause(line)}
            for line in diff.lines
        ]
        title = "The lines" if len(rows) == diff.line_count else f"The {len(rows)} that moved most"
        blocks.append(
            f"{title}:\n{rows_table(rows, headings | {'difference_mxn': 'Difference MXN', 'cause': 'Moved by'})}"
        )
    for table, group in groupby(diff.inputs, lambda change: change["table"]):
        changes = list(group)
        rows = [_input_row(change) for change in changes[:limit]]
        more = f", of which the first {len(rows)}" if len(rows) < len(changes) else ""
        name = table.removeprefix("raw_").removeprefix("carried_")
        columns = {column: column for row in rows for column in row if column != "from"} | {"from": "from"}
        blocks.append(f"{name}: {counted(len(changes), 'row')}{more}\n{rows_table(rows, columns, indent=2)}")
    blocks += [f"{row['name']}: {_move(row['before'], row['after'])}" for row in diff.settings]
    if not diff.inputs and not diff.settings:
        blocks.append("No input row and no setting differs.")
    return "\n\n".join(blocks)


def _cause(line: Row) -> str:
    shared = (f"{place}, through other lines" for place in _places(line["inputs_of_other_lines"]))
    return "; ".join([*_places(line["inputs"]), *shared]) or "no input row that it reads"


def _input_row(change: Row) -> Row:
    before, after = change["before"], change["after"]
    row = after or before
    values = {n: _move(before[n], after[n]) if before and after else _shown(row[n]) for n in change["columns"]}
    key = {name: _shown(value) for name, value in change["key"].items() if name != "operating_day"}
    return {"change": change["change"], **key, **values, "from": _places([row])[0]}


def _places(rows: Iterable[Row]) -> list[str]:
    lines = defaultdict(list)
    for row in rows:
        lines[row["source_file"]].append(row.get("source_line"))
    return places(lines)


def _move(before: Any, after: Any) -> str:
    return _shown(before) if before == after else f"{_shown(before) or 'none'} -> {_shown(after) or 'none'}"


def _shown(value: Any) -> str:
    return "" if value is None else f"{value.normalize():f}" if isinstance(value, Decimal) else str(value)


def status_text(days: Sequence[DayStatus], show_all: bool) -> str:
    if not days:
        return "No day is settled, and none has its files yet."
    rows = []
    for state, group in groupby(days, lambda day: (day.is_in_order, day.status, day.closed_cycles, *_to_do(day))):
        same = list(group)
        first, last = same[0], same[-1]
        if show_all or not state[0]:
            due = f"cycle {first.due_cycle} since {first.due_on}" if first.due_on else ""
            rows.append(
                {
                    "Days": str(first.operating_day) + (f" to {last.operating_day}" if last is not first else ""),
                    "Status": first.status,
                    "Last closed": f"cycle {first.closed_cycles - 1}" if first.closed_cycles else "",
                    "Due": due,
                    "Notes": "; ".join(note for note in _to_do(first)[1:] if note),
                }
            )
    counts = [f"{sum(day.status == s for day in days):,} {s}" for s in ("complete", "provisional", "missing")]
    counts.append(f"{sum(day.due_cycle is not None for day in days):,} with a cycle due")
    total = f"{days[0].operating_day} to {days[-1].operating_day}: {', '.join(counts)}."
    return f"{rows_table(rows)}\n\n{total}" if rows else f"{total} Nothing is waiting."


def _to_do(day: DayStatus) -> tuple[Any, ...]:
    run = "its files are there: run it" if day.status == "missing" else "its inputs have changed: run it"
    return (
        day.due_cycle,
        day.reason,
        day.wants_run and run,
        day.differences and f"{counted(day.differences, 'difference')} with CENACE",
        day.wants_reconciling and "reconcile it again",
    )
