"""Closing a day as a statement cycle (Base 17.2)."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from cuadre import catalog, settings
from cuadre.errors import CuadreError
from cuadre.home import Home
from cuadre.market import today
from cuadre.pipelines.statements import CYCLE, cycle_key
from cuadre.settings import Settings
from cuadre.statements.dates import billing_dates, statement_day
from cuadre.statements.versions import closed_cycles, day_version
from cuadre.warehouse.draft import Draft
from cuadre.warehouse.engine import Connection, connect_for_work, create_table, scalar
from cuadre.warehouse.ledger import Ledger, Version
from cuadre.warehouse.locks import home_lock
from cuadre.warehouse.publish import commit, filled_tables
from cuadre.warehouse.reading import stored_sql, table_sql

# Base 17.2.4: an item is invoiced by whoever it is owed to. Base 17.2.7: the same party issues its notes.
_STATEMENT = """
    insert into statements by name
    with amounts as (
        select system, account_id, market, charge, sum(amount_mxn) as amount_mxn from ({lines}) group by all
    ),
    billed as (
        select system, account_id, market, charge, sum(difference_mxn) as billed_mxn, any_value(issuer) as invoicer
        from ({earlier})
        group by all
    ),
    items as (
        select *, coalesce(amount_mxn, 0) - coalesce(billed_mxn, 0) as difference_mxn
        from amounts full join billed using (system, account_id, market, charge)
    )
    select
        $day as operating_day, $cycle as cycle, system, account_id, market, charge,
        coalesce(amount_mxn, 0) as amount_mxn,
        difference_mxn,
        coalesce(invoicer, case sign(difference_mxn) when 1 then 'participant' when -1 then 'cenace' end) as issuer,
        case
            when difference_mxn = 0 then null
            when invoicer is null then 'invoice'
            when (difference_mxn > 0) = (invoicer = 'participant') then 'debit_note'
            else 'credit_note'
        end as document,
        to_centavos(times(difference_mxn, $vat_percent * 0.01)) as vat_mxn,
        difference_mxn + vat_mxn as total_mxn,
        statement_on,
        if(difference_mxn > 0, cenace_pays_on, participant_pays_on) as due_on
    from items cross join (from closed_cycles where operating_day = $day and cycle = $cycle)
    order by system, account_id, market, charge
"""


class NotClosable(CuadreError):
    """The day is provisional, or an earlier cycle is still open."""


@dataclass(frozen=True)
class Closing:
    day: date
    cycle: int
    is_new: bool


def close(home: Home, days: Sequence[date], cycle: int | None = None, *, provisional: bool = False) -> list[Closing]:
    """Closes all these days or none, as that cycle or else as the next. One that is closed stays as it is."""
    values = settings.load(home)
    with home_lock(home), connect_for_work() as db:
        ledger = Ledger.read(home)
        for table in catalog.tables_of(CYCLE):
            create_table(db, table.name, table.columns)
        closings, parts = [], []
        for day in days:
            version, due = day_version(ledger, day), len(closed_cycles(ledger, day))
            if cycle is not None and cycle > due:
                raise NotClosable(f"Cycle {cycle} of {day} cannot be closed before cycle {due}, which is still open.")
            closings.append(Closing(day, due if cycle is None else cycle, is_new=cycle in (None, due)))
            if closings[-1].is_new:
                _add_cycle(db, ledger, version, due, values, provisional)
                record = {"settings": settings.shaping(values, CYCLE.name), "files": {}, "carried": [version.label]}
                parts.append((CYCLE.part(cycle_key(day, due)), record | {"day_version": version.number}))
        filled = filled_tables(db)
        commit(ledger, [Draft(db, CYCLE, part, record, filled) for part, record in parts])
    return closings


def _add_cycle(
    db: Connection, ledger: Ledger, version: Version, cycle: int, values: Settings, provisional: bool
) -> None:
    day = date.fromisoformat(version.key)
    systems = stored_sql(ledger, version, "settlement_days")
    reason = scalar(db, f"select string_agg(distinct reason, '; ') from ({systems}) where status = 'provisional'")
    if reason and not provisional:
        raise NotClosable(
            f"{day} is provisional ({reason}), so it was not closed. "
            "Add what is missing and run it again, or close it as it is with --allow-provisional."
        )
    vat_percent = values["statements.vat_percent"]
    row = {
        "operating_day": day,
        "cycle": cycle,
        "day_version": version.number,
        "status": "provisional" if reason else "complete",
        "vat_percent": vat_percent,
        "closed_on": today(),
        **billing_dates(statement_day(day, cycle, today()), values),
    }
    db.execute("insert into closed_cycles by name select unnest(?)", [row])
    earlier = table_sql(ledger, catalog.tables()["statements"], closed_cycles(ledger, day))
    db.execute(
        _STATEMENT.format(lines=stored_sql(ledger, version, "settlement_lines"), earlier=earlier),
        {"day": day, "cycle": cycle, "vat_percent": vat_percent},
    )
