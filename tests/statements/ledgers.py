"""Publishes lines that a test writes by hand, so that what follows a run is tested without one."""

from datetime import date
from decimal import Decimal

from cuadre import catalog
from cuadre.home import Home
from cuadre.pipelines.daily import DAY
from cuadre.settings import defaults, shaping
from cuadre.warehouse.draft import Draft
from cuadre.warehouse.engine import connect_for_work, create_table
from cuadre.warehouse.ledger import Ledger
from cuadre.warehouse.publish import commit, filled_tables

MONDAY = date(2018, 1, 15)


def line(account, amount, folio="A0101", reference="U1", hour=1, quantity=None, price=None, **others):
    return {
        "system": "SIN",
        "market": "MDA",
        "charge": "energy",
        "account_id": account,
        "folio": folio,
        "reference_id": reference,
        "hour": hour,
        "quantity_mwh": quantity and Decimal(quantity),
        "price": price and Decimal(price),
        "amount_mxn": Decimal(amount),
        **others,
    }


def publish_day(home, lines, day=MONDAY, reason=None, settings=None, **tables):
    """Makes these lines, and any other stored tables, the day's next version."""
    (home / "landing").mkdir(parents=True, exist_ok=True)
    status = {"system": "SIN", "status": "provisional" if reason else "complete", "reason": reason}
    declared = {t.name: (t.working_table, t.columns) for t in catalog.tables_of(DAY)}
    declared |= {feed.table: (feed.table, feed.table_columns) for feed in catalog.feeds_of(DAY)}
    with connect_for_work() as db:
        db.execute("""
            create table dim_holders (operating_day date, account_id varchar);
            create table int_borrowed_readings (used_on date, meter_id varchar, interval_end timestamp);
        """)
        for name, rows in {"settlement_days": [status], "settlement_lines": lines, **tables}.items():
            table, columns = declared[name]
            create_table(db, table, columns)
            dated = {"operating_day": day} if any(column.name == "operating_day" for column in columns) else {}
            names = list(dict.fromkeys(name for row in (dated, *rows) for name in row))
            values = ", ".join([f"({', '.join('?' * len(names))})"] * len(rows))
            cells = [(dated | row).get(name) for row in rows for name in names]
            if rows:
                db.execute(f"insert into {table} ({', '.join(names)}) values {values}", cells)
        record = {"settings": shaping({**defaults(), **(settings or {})}, DAY.name), "files": {}, "carried": []}
        commit(Ledger.read(Home.at(home)), [Draft(db, DAY, DAY.part(str(day)), record, filled_tables(db))])
    return home
