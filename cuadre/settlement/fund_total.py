"""The Fondo de Servicio Universal's running total. It spans days, so it is read from what was published."""

from collections.abc import Mapping, Sequence
from datetime import date
from itertools import groupby
from typing import Any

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

    by_year = (list(group) for _, group in groupby(rows, lambda row: row["operating_day"].year))
    return [notice(met) for met in by_year if any(row["operating_day"] in days for row in met)]


def notice(met: Sequence[Mapping[str, Any]]) -> str:
    """For a year's rows of `universal_service_fund` in which the need is met."""
    first = met[0]
    day, need = first["operating_day"], first["yearly_need_mxn"]
    message = f"The Fondo de Servicio Universal's yearly need of {need:,} was met on {day}."
    if met[-1]["running_total_mxn"] == need:
        return message
    rest = need - first["running_total_mxn"] + first["paid_mxn"]
    return f"{message} In landing/fund_periods/, set valid_to to {day} and last_day_mxn to {rest}, and run again."
