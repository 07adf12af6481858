from datetime import date
from decimal import Decimal

import click

from cuadre.home import Home
from orchestration import options

THEY_DIFFER = 3


def _pesos(text: str) -> Decimal:
    if not (text.isascii() and text.replace(".", "", 1).isdigit() and len(text) <= 12):
        raise ValueError(f"{text!r} is not an amount of pesos, such as 0.50.")
    return Decimal(text)


@click.command("reconcile")
@options.day_range
@click.option("--tolerance", type=_pesos, metavar="MXN", help="In place of the setting reconcile.tolerance_mxn.")
@options.in_home
def command(home: Home, days: list[date], tolerance: Decimal | None) -> None:
    """Compare with CENACE's statements. Exit 3 where they differ."""
    from cuadre.reports.outcomes import reconciliation_text
    from cuadre.statements.reconcile import reconcile

    text, differences = reconciliation_text(reconcile(home, days, tolerance))
    click.echo(text)
    if differences:
        raise click.exceptions.Exit(THEY_DIFFER)
