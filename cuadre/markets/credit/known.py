"""Known liabilities: what is on a statement and not yet paid (Base 4.3.2)."""

from collections.abc import Mapping
from datetime import timedelta
from functools import partial
from typing import Any

from cuadre import settings
from cuadre.calculation import Calculation, query
from cuadre.market import days_between
from cuadre.statements.dates import billing_dates, statement_day
from cuadre.warehouse.engine import Connection, records
from cuadre.warehouse.tables.settlement import SETTLEMENT_LINES

credit_query = partial(query, pipeline="credit")

DAYS_CARRIED = SETTLEMENT_LINES.timing.days_before if SETTLEMENT_LINES.timing else 0


def _calendar(db: Connection) -> Mapping[str, Any]:
    import pyarrow

    (run,) = records(db, "from run_settings, (select min(first_day) as first, max(last_day) as last from run_parts)")
    values = {name: run[name.replace(".", "_")] for name in settings.declared()}
    days = days_between(run["first"] - timedelta(DAYS_CARRIED + 1), run["last"])
    rows = [{"billed_day": day, **billing_dates(statement_day(day, 0, day), values)} for day in days]
    return {"credit_calendar": pyarrow.Table.from_pylist(rows)}


CALENDAR = Calculation(
    {"credit_calendar": "When each recent day's first statement is issued, and when it is paid."},
    (),
    _calendar,
    pipeline="credit",
)

# An invoice is taken as paid on its day unless `late_payments` has it.
KNOWN = credit_query(
    "credit_known",
    "What each account owes or is owed on each statement that is out and not yet due, and its overdue invoices.",
    """
    with open_items as (
        select operating_day as billed_day, account_id, sum(amount_mxn) as item_mxn
        from carried_settlement_lines
        anti join (from carried_closed_cycles where cycle = 0) using (operating_day)
        group by operating_day, account_id, system, market, charge
    ),
    billed as (
        select billed_day, 0 as cycle, account_id, statement_on,
            if(item_mxn > 0, cenace_pays_on, participant_pays_on) as due_on,
            item_mxn + to_centavos(times(item_mxn, statements_vat_percent * 0.01)) as total_mxn
        from open_items join credit_calendar using (billed_day) cross join run_settings
        union all
        select operating_day, cycle, account_id, statement_on, due_on, total_mxn from carried_statements
    )
    select operating_day, account_id, 'statement' as item, billed_day || '/' || cycle as reference_id,
        -sum(total_mxn) as amount_mxn
    from run_days join billed on operating_day >= statement_on and operating_day < due_on
    group by all
    union all
    select operating_day, account_id, 'overdue', invoice_id, amount_mxn
    from run_days
    join raw_late_payment_history on operating_day >= due_on and operating_day < coalesce(paid_on, operating_day + 1)
    """,
)
