"""A correction arrives, the day is resettled, and a synthetic statement is reconciled."""

from cuadre.demo.market import DAYS, Market
from cuadre.demo.statement import ACCOUNT, DAY, HOURS, UNIT, write_correction, write_statements
from cuadre.home import Home
from cuadre.reports.outcomes import closing_text, reconciliation_text
from cuadre.statements.cycles import close
from cuadre.statements.reconcile import reconcile
from cuadre.statements.versions import Row, Stored, day_version
from cuadre.warehouse import views
from cuadre.warehouse.ledger import Ledger
from orchestration.commands.report import write_reports
from orchestration.commands.run import settle
from orchestration.demo.story import THE_END, Scene


def _resettle(home: Home, market: Market, verbose: bool) -> str:
    close(home, [DAY], 0)
    write_correction(home, market)
    settle(home, [DAY], verbose=verbose)
    (closing,) = close(home, [DAY], 1)
    return (
        f"{DAY} was closed as cycle 0. Then a correction came: the meter of {UNIT} read 3% low for two hours.\n"
        + closing_text(Ledger.read(home), closing, ACCOUNT)
    )


def _lines(ledger: Ledger, cycle: int) -> list[Row]:
    with Stored(ledger, day_version(ledger, DAY, cycle=cycle)) as stored:
        return stored.records("from settlement_lines where account_id = ?", [ACCOUNT])


def _reconcile(home: Home, _market: Market, _verbose: bool) -> str:
    ledger = Ledger.read(home)
    write_statements(home, _lines(ledger, 0), _lines(ledger, 1))
    text, _ = reconciliation_text(reconcile(home, [DAY]))
    return f"Two synthetic statements for {ACCOUNT}, with three errors planted in the second:\n{text}"


def _write_the_views(home: Home, _market: Market, _verbose: bool) -> str:
    views.refresh(home)
    return ""


def _report(home: Home, market: Market, _verbose: bool) -> str:
    return write_reports(home, market.days, [ACCOUNT])


SCENES = (
    Scene(60, _resettle, ((f"diff --day {DAY} --before c0 --after c1", "what the correction moved"),)),
    Scene(
        70,
        _reconcile,
        (
            (
                f"explain --day {DAY} --account {ACCOUNT} --reference {UNIT} --hour {HOURS[0]}",
                "one hour, to its sources",
            ),
            (f"status --to {DAYS[-1]}", "what is provisional or due"),
            ('sql "from payment_calendar"', "any published table"),
        ),
    ),
    Scene(75, _write_the_views, aside_until=THE_END),
    Scene(
        80,
        _report,
        ((f"report --from {DAYS[0]} --to {DAYS[-1]} --language es", "every account's workbook"),),
    ),
)
