"""The verdicts on the week's offers."""

from cuadre import catalog
from cuadre.demo.market import Market
from cuadre.home import Home
from cuadre.reports.text import text_table
from cuadre.warehouse.engine import connect
from cuadre.warehouse.ledger import Ledger
from cuadre.warehouse.reading import table_sql
from orchestration.demo.story import Scene


def _show_verdicts(home: Home, _market: Market, _verbose: bool) -> str:
    ledger = Ledger.read(home)
    checks = table_sql(ledger, catalog.tables()["offer_checks"], list(ledger.current("day").values()))
    with connect() as db:
        rows = db.execute(f"""
            select verdict, count(*), min(resource_id || ': ' || reason) filter (is_rejected)
            from ({checks})
            group by verdict
            order by count(*) desc, verdict
        """).fetchall()
    table = text_table(("Verdict", "Offers", "For example"), [(verdict, n, why or "") for verdict, n, why in rows])
    return f"Offers against their costs (the `offer_checks` table):\n{table}"


VERDICTS = Scene(55, _show_verdicts)
