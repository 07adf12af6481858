"""Where each day stands: missing, provisional, out of date, or due for a cycle."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta

from cuadre.home import Home
from cuadre.market import days_between
from cuadre.pipelines.daily import DAY
from cuadre.pipelines.statements import CYCLE
from cuadre.statements.dates import STATEMENT_DAYS
from cuadre.statements.versions import rows_of_days
from cuadre.warehouse.backlog import days_with_files
from cuadre.warehouse.engine import connect
from cuadre.warehouse.inputs import Inputs

_REASONS = """
    select operating_day, string_agg(distinct reason, '; ' order by reason)
    from settlement_days where status = 'provisional' group by all
"""

COMPARED = """
    select operating_day,
        (select count(*) from reconciliation_differences as found where found.operating_day = compared.operating_day)
            as differences,
        coalesce(bool_or(compared.day_version <> coalesce(closed_cycles.day_version, days.version)), false)
            as is_outdated
    from reconciliation as compared
    left join closed_cycles using (operating_day, cycle)
    left join (select distinct operating_day, version from settlement_days) as days using (operating_day)
    group by operating_day
"""


@dataclass(frozen=True)
class DayStatus:
    operating_day: date
    status: str
    """`missing`, `provisional` or `complete`."""
    reason: str | None
    version: int | None
    wants_run: bool
    """Its files are there and it is not settled, or its inputs have changed since it was."""
    closed_cycles: int
    due_cycle: int | None
    """The first cycle whose statement date has come and which is not closed."""
    due_on: date | None
    differences: int | None
    """How many the last reconciliation found. None where there was none."""
    wants_reconciling: bool
    """It was reconciled against a version that is no longer the one to compare."""

    @property
    def is_in_order(self) -> bool:
        pending = self.wants_run or self.wants_reconciling or self.differences or self.due_cycle is not None
        return self.status == "complete" and not pending


def out_of_date(inputs: Inputs, days: Iterable[date]) -> set[date]:
    """The settled days among these whose files, settings or rights have changed since."""
    current = inputs.ledger.current(DAY.name)
    changed = set()
    for part in inputs.stale((DAY.part(str(day)) for day in days if str(day) in current), by_upgrade=False):
        # What a run has seen is only a cache, so the version's own record has the last word.
        record = inputs.ledger.record(current[part.key])
        if any(record.get(name) != value for name, value in inputs.record(part).items()):
            changed.add(part.first)
    return changed


def statuses(home: Home, first: date | None, last: date | None, today: date) -> list[DayStatus]:
    """By default, from the first day that is settled or has files, to yesterday or the last such day."""
    inputs = Inputs.now(home, DAY)
    ledger, ready = inputs.ledger, days_with_files(inputs)
    current = {date.fromisoformat(key): version for key, version in ledger.current(DAY.name).items()}
    known = sorted({*current, *ready})
    if not known and not first:
        return []
    first = first or min(known[0], last or date.max)
    days = days_between(first, last or max([today - timedelta(1), first, *known]))
    closed = Counter(CYCLE.part(key).first for key in ledger.current(CYCLE.name))
    changed = out_of_date(inputs, days)
    with connect() as db:
        for name in ("settlement_days", "closed_cycles", "reconciliation", "reconciliation_differences"):
            db.execute(f"create table {name} as {rows_of_days(ledger, name, days)}")
        reasons = dict(db.execute(_REASONS).fetchall())
        compared = {day: rest for day, *rest in db.execute(COMPARED).fetchall()}

    def status(day: date) -> DayStatus:
        version = current.get(day)
        due_on = day + timedelta(STATEMENT_DAYS[closed[day]]) if version and closed[day] < len(STATEMENT_DAYS) else None
        due_on = due_on if due_on and due_on <= today else None
        differences, wants_reconciling = compared.get(day, (None, False))
        return DayStatus(
            day,
            "missing" if version is None else "provisional" if day in reasons else "complete",
            reasons.get(day),
            version.number if version else None,
            day in changed if version else day in ready,
            closed[day],
            closed[day] if due_on else None,
            due_on,
            differences,
            wants_reconciling,
        )

    return list(map(status, days))
