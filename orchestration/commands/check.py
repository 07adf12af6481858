from datetime import date

import click

from cuadre.errors import SHOWN_PROBLEMS, BadData
from cuadre.home import Home
from orchestration import options


@click.command("check")
@click.option("--from", "first", type=options.Day(), help="Check only the rows that bear on these days.")
@click.option("--to", "last", type=options.Day(), help="The last of them, included. Default: the first.")
@options.in_home
def command(home: Home, first: date | None, last: date | None) -> None:
    """Validate the landing folder, without settling."""
    from cuadre.reports.text import text_table
    from data_quality.check import check

    if last and not (first and first <= last):
        raise click.UsageError("--to needs a --from that is not after it.")
    report = check(home, first, last or first)
    click.echo(
        text_table(("Feed", "Files", "Rows"), [(name, *counts) for name, counts in sorted(report.counts.items())])
    )
    if report.warnings:
        click.echo("\n".join(["\nWarnings:", *(f"- {warning}" for warning in report.warnings[:SHOWN_PROBLEMS])]))
    if report.problems:
        raise BadData(report.problems)
    click.echo("\nNo problems. A run also checks that all energy has a price.")
