"""Comparing our lines with CENACE's statements, and publishing the result."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from cuadre import catalog
from cuadre.errors import BadData, CuadreError, Problem
from cuadre.feeds.load import load
from cuadre.home import Home
from cuadre.pipelines.daily import DAY
from cuadre.pipelines.statements import RECONCILIATION
from cuadre.statements.matching import match
from cuadre.statements.versions import closed_cycles, day_version
from cuadre.warehouse.draft import Draft
from cuadre.warehouse.engine import Connection, connect_for_work, records, scalar
from cuadre.warehouse.ingest import missing_feeds
from cuadre.warehouse.inputs import Inputs, remember
from cuadre.warehouse.ledger import Ledger, Version
from cuadre.warehouse.locks import home_lock
from cuadre.warehouse.publish import commit, filled_tables
from cuadre.warehouse.reading import table_sql

# An account's id is mapped, or is ours, or is one participant's id followed by its account's.
_ACCOUNT_IDS = """
    create table account_ids as
    with given as (
        select account_id as operator_id, min({'file': source_file, 'line': source_line}) as source
        from raw_operator_statements
        group by all
    ),
    joined as (
        select participant_id || account_id as operator_id, min(account_id) as our_id
        from raw_accounts
        group by all
        having count(*) = 1
    )
    select given.*, coalesce(mapped.our_id, same.account_id, joined.our_id) as our_id,
        mapped.our_id is not null as is_mapped
    from given
    left join (from raw_operator_ids where kind = 'account') as mapped using (operator_id)
    left join raw_accounts as same on same.account_id = given.operator_id
    left join joined on joined.operator_id = given.operator_id
"""

_FAULTS = (
    """
    select source.file, source.line, 'account_id' as column, operator_id as value,
        'The accounts feed has no such id' as cause,
        'Correct it, or map it to one of yours in landing/operator_ids/' as mend
    from account_ids
    where our_id is null
    """,
    """
    select source_file as file, source_line as line, 'our_id' as column, our_id as value,
        'The accounts feed has no such id' as cause, 'Correct it, or add it to landing/accounts/' as mend
    from raw_operator_ids
    where kind = 'account' and our_id not in (select account_id from raw_accounts)
    """,
    """
    select max(source_file) as file, arg_max(source_line, (source_file, -source_line)) as line,
        format('{} has statements for cycle {} of {} under the ids {}, which would count twice',
            our_id, cycle, operating_day, string_agg(distinct operator_id, ' and ' order by operator_id)) as cause,
        'Remove the copy. If they are different sub-accounts, map each in landing/operator_ids/' as mend
    from raw_operator_statements join account_ids on operator_id = account_id
    where our_id is not null
    group by operating_day, our_id, cycle
    having count(distinct operator_id) > 1 and not bool_and(is_mapped)
    """,
    """
    select max(source_file) as file, arg_max(source_line, (source_file, source_line)) as line,
        format('Folio {} of {} on {} has totals both by element and by hour, which would count twice',
            folio, account_id, operating_day) as cause,
        'Keep one of the two, or give each row its element and its hour' as mend
    from raw_operator_statements
    where (reference_id is null) <> (hour is null)
    group by operating_day, account_id, folio, cycle
    having count(reference_id) > 0 and count(hour) > 0
    """,
)

# A folio in the folios feed labels the lines of cycles that were closed before it was added, too.
_OUR_LINES = """
    create table our_lines as
    with lines as ({lines})
    select operating_day, system, cycle, account_id, lines.charge, reference_id, hour, quantity_mwh, price, amount_mxn,
        upper(coalesce(exact.folio, general.folio, lines.folio)) as folio
    from lines
    left join raw_folios as exact
        on (exact.charge, exact.market) = (lines.charge, lines.market) and exact.variant = lines.variant
    left join raw_folios as general
        on (general.charge, general.market) = (lines.charge, lines.market) and general.variant is null
    where account_id in (select our_id from account_ids)
"""

_WITHOUT_FOLIO = """
    select distinct charge from our_lines semi join covered using (operating_day, account_id, cycle) where folio is null
"""
_UNKNOWN_ELEMENTS = """
    select distinct reference_id
    from reconciliation_differences anti join our_lines using (reference_id)
    where class = 'only_theirs' and reference_id is not null
"""


@dataclass(frozen=True)
class Outcome:
    ledger: Ledger
    versions: list[Version]
    """The reconciliation of each day that has a statement."""
    tolerance: Decimal
    without_folio: list[str]
    """Our charges that could not be compared."""
    unknown_elements: list[str]


def reconcile(home: Home, days: Sequence[date], tolerance: Decimal | None = None) -> Outcome:
    with home_lock(home), connect_for_work() as db:
        inputs = Inputs.now(home, RECONCILIATION)
        if tolerance is not None:
            inputs = replace(inputs, settings={**inputs.settings, "reconcile.tolerance_mxn": tolerance})
        tolerance = inputs.settings["reconcile.tolerance_mxn"]
        stated = _read(db, inputs, days)
        _gather_ours(db, inputs.ledger)
        match(db, tolerance, inputs.settings["reconcile.ignore_folios"])
        ledger = _publish(db, inputs, days, stated)
        current = ledger.current(RECONCILIATION.name)
        versions = [current[str(day)] for day in stated]
        return Outcome(ledger, versions, tolerance, _listed(db, _WITHOUT_FOLIO), _listed(db, _UNKNOWN_ELEMENTS))


def _listed(db: Connection, sql: str) -> list[str]:
    return sorted(value for (value,) in db.execute(sql).fetchall())


def _read(db: Connection, inputs: Inputs, days: Sequence[date]) -> list[date]:
    """Loads the statements, and gives the days that have one."""
    problems = load(db, inputs.landing, catalog.feeds_of(RECONCILIATION), days[0], days[-1])
    # Once the last statement is taken away, what it left is emptied, and no file is asked for.
    if inputs.ledger.current(RECONCILIATION.name).keys().isdisjoint(map(str, days)):
        problems = missing_feeds(inputs) + problems
    if not problems:
        db.execute(_ACCOUNT_IDS)
        problems = [Problem(**row) for fault in _FAULTS for row in records(db, f"{fault} order by 1, 2")]
    if problems:
        raise BadData(problems)
    stated: list[date] = sorted(scalar(db, "select list(distinct operating_day) from raw_operator_statements") or ())
    settled = inputs.ledger.current(DAY.name)
    if unsettled := [str(day) for day in stated if str(day) not in settled]:
        raise CuadreError(
            f"There is a statement for {', '.join(unsettled)}, but nothing is settled to compare it with. "
            f"Run `cuadre run --from {unsettled[0]} --to {unsettled[-1]}` first."
        )
    return stated


def _gather_ours(db: Connection, ledger: Ledger) -> None:
    """Our closed cycle of each number, or else the current version. The cycle before shows what has moved."""
    db.execute("create table our_cycles (operating_day date, cycle integer, basis varchar, day_version integer)")
    wanted = "select distinct operating_day, unnest([cycle, greatest(cycle - 1, 0)]) from raw_operator_statements"
    by_cycle: dict[int, list[Version]] = {0: []}
    for day, cycle in db.execute(wanted).fetchall():
        is_closed = cycle < len(closed_cycles(ledger, day))
        version = day_version(ledger, day, cycle=cycle if is_closed else None)
        by_cycle.setdefault(cycle, []).append(version)
        basis = "closed" if is_closed else "current"
        db.execute("insert into our_cycles values (?, ?, ?, ?)", [day, cycle, basis, version.number])
    table = catalog.tables()["settlement_lines"]
    lines = (f"select *, {n} as cycle from ({table_sql(ledger, table, versions)})" for n, versions in by_cycle.items())
    db.execute(_OUR_LINES.format(lines=" union all ".join(lines)))
    known = [{"folio": folio, "charge": c.name} for c in catalog.charges() for folio in c.folios.values()]
    db.execute(
        """
        create table computed_folios as
        select folio, min(charge) as charge
        from (
            select unnest(?, recursive := true)
            union all select upper(folio), charge from raw_folios
            union all select distinct folio, charge from our_lines
        )
        group by all
        """,
        [known],
    )


def _publish(db: Connection, inputs: Inputs, days: Sequence[date], stated: Sequence[date]) -> Ledger:
    """A day whose statements were taken away gets an empty version."""
    ledger, filled = inputs.ledger, filled_tables(db)
    current = ledger.current(RECONCILIATION.name)
    parts = [RECONCILIATION.part(str(day)) for day in days if day in stated or str(day) in current]
    drafts = [Draft(db, RECONCILIATION, part, inputs.record(part), filled) for part in parts]
    new = [d for d in drafts if d.part.key not in current or d.differs_from(ledger, current[d.part.key])]
    ledger = commit(ledger, new)
    remember(ledger, RECONCILIATION, {part.key: inputs.mark(part) for part in parts})
    return ledger
