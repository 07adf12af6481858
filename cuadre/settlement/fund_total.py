"""The Fondo de Servicio Universal's running total. It spans days, so it is read from what was published."""

from collections.abc import Sequence
from datetime import date
from itertools import groupby

from cuadre import catalog
from cuadre.warehouse.engine import connect, records
from cuadre.warehouse.ledger import Ledger
from cuadre.warehouse.reading import table_sql


def notices(ledger: Ledger, days: Sequence[date]) -> list[str]:
    """Says so if the fund's yearly need is met on one of these days, or was met before one that still pays it."""
    years = {str(day.year) for day in days}
    versions = [version for key, version in ledger.current("day").items() if key[:4] in years]
    with connect() as db:
        db.execute(f"create view surpluses as {table_sql(ledger, catalog.tables()['surpluses'], versions)}")
        totals = catalog.views()["universal_service_fund"].sql
        rows = records(db, f"from ({totals}) where is_met order by operating_day")

    messages = []
    for _, group in groupby(rows, lambda row: row["operating_day"].year):
        first, *later = group
        if not {row["operating_day"] for row in (first, *later)} & {*days}:
            continue
        day, need = first["operating_day"], first["yearly_need_mxn"]
        message = f"The Fondo de Servicio Universal's yearly need of {need:,} was met on {day}."
        if later or first["running_total_mxn"] > need:
            rest = need - first["running_total_mxn"] + first["paid_mxn"]
            message += f" In landing/fund_periods/, set valid_to to {day} and last_day_mxn to {rest}, and run again."
        messages.append(message)
    return messages
