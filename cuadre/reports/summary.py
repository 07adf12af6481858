"""What a run says when it ends."""

from collections.abc import Sequence
from datetime import date

from cuadre import catalog
from cuadre.reports.text import text_table
from cuadre.settlement import fund_total
from cuadre.warehouse.engine import connect
from cuadre.warehouse.ledger import Ledger
from cuadre.warehouse.reading import table_sql

_DAYS = """
    with totals as (
        select operating_day, system,
            sum(amount_mxn) filter (amount_mxn > 0) as paid, -sum(amount_mxn) filter (amount_mxn < 0) as charged
        from settlement_lines
        group by all
    )
    select operating_day, system, version, coalesce(paid, 0), coalesce(charged, 0),
        coalesce(paid, 0) - coalesce(charged, 0), status || coalesce(': ' || reason, '')
    from settlement_days left join totals using (operating_day, system)
    order by 1, 2
"""

_WARNINGS = """
    select first(message order by operating_day), sum(occurrences)
    from (
        select operating_day, rule, min(message) as message, max(occurrences) as occurrences from warnings group by all
    )
    group by rule
    order by rule
"""


def summary(ledger: Ledger, days: Sequence[date], before: Ledger) -> str:
    current = ledger.current("day")
    versions = [current[str(day)] for day in days]
    new = {version.key for version in versions if version not in before.current("day").values()}
    with connect() as db:
        for name in ("settlement_days", "settlement_lines", "warnings"):
            db.execute(f"create view {name} as {table_sql(ledger, catalog.tables()[name], versions)}")
        settled = db.execute(_DAYS).fetchall()
        warnings = db.execute(_WARNINGS).fetchall()

    rows = [
        (day, system, f"{version} {'new' if str(day) in new else 'unchanged'}", *rest)
        for day, system, version, *rest in settled
    ]
    lines = [text_table(("Day", "System", "Version", "Paid MXN", "Charged MXN", "Net MXN", "Status"), rows)]
    if empty := sorted({*days} - {row[0] for row in rows}):
        lines.append(f"No own resource is in force on {', '.join(map(str, empty))}: only prices were published.")
    warnings += [(message, 1) for message in fund_total.notices(ledger, days)]
    if warnings:
        lines.append("\nWarnings (the `warnings` table has more):")
        lines += [f"- {message}" + (f" And {count - 1} more." if count > 1 else "") for message, count in warnings]
    lines.append(f"\nThe tables are in {ledger.home.database}")
    return "\n".join(lines)
