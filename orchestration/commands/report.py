from collections.abc import Sequence
from datetime import date

import click

from cuadre.home import Home
from orchestration import options


@click.command("report")
@options.day_range
@click.option("--account", "accounts", multiple=True, help="Write only this account's workbooks. May be repeated.")
@click.option("--language", type=click.Choice(["en", "es"]), help="In place of the setting report.language.")
@options.in_home
def command(home: Home, days: list[date], accounts: tuple[str, ...], language: str | None) -> None:
    """Write statements and disputes (xlsx), and a page with charts (HTML)."""
    click.echo(write_reports(home, days, accounts, language))


def write_reports(home: Home, days: Sequence[date], accounts: Sequence[str] = (), language: str | None = None) -> str:
    from cuadre import settings
    from cuadre.reports.page import write_page
    from cuadre.reports.period import period
    from cuadre.reports.values import counted
    from cuadre.reports.workbooks import write_disputes, write_statements
    from cuadre.warehouse.ledger import Ledger

    ledger = Ledger.read(home)
    with period(ledger, days, language or settings.load(home)["report.language"]) as covered:
        statements, disputes = write_statements(covered, accounts), write_disputes(covered, accounts)
        page = write_page(covered)
    written = f"{counted(len(statements), 'statement')} and {counted(len(disputes), 'dispute')}"
    lines = [f"Wrote {written} (xlsx) to {home.reports}", f"Open the page in a browser: {page}"]
    settled = ledger.current("day")
    if missing := [day for day in days if str(day) not in settled]:
        lines.append(f"Left out, as not settled: {counted(len(missing), 'day')}, the first of them {missing[0]}.")
    return "\n".join(lines)
