from datetime import date
from typing import Any

import click

from cuadre.home import Home
from orchestration import options


@click.command("explain")
@click.option("--day", type=options.Day(), required=True, help="The operating day, as YYYY-MM-DD.")
@click.option("--account", "account_id", required=True, help="The account.")
@click.option("--charge", help="Only this charge, such as energy.")
@click.option("--market", type=click.Choice(["MDA", "MTR", "OTHER"], case_sensitive=False), help="Only this market.")
@click.option("--reference", "reference_id", help="Only this resource, contract or right.")
@click.option("--folio", type=str.upper, metavar="TEXT", help="Only this folio.")
@click.option("--hour", type=click.IntRange(1, 25), help="Only this hour, with its input rows.")
@click.option("--version", type=click.IntRange(min=1), help="That version of the day. Default: the current one.")
@click.option("--cycle", type=click.IntRange(min=0), help="The version that was closed as that cycle.")
@click.option("--full", is_flag=True, help="Show the input rows of every line.")
@click.option("--json", "as_data", is_flag=True, help="Everything, as JSON.")
@options.in_home
def command(
    home: Home, day: date, version: int | None, cycle: int | None, full: bool, as_data: bool, **chosen: Any
) -> None:
    """Show each line's formula, values, clause and source files."""
    from cuadre.reports.explanation import explanation_text
    from cuadre.reports.values import as_json
    from cuadre.statements.explain import Choice, explain
    from cuadre.statements.versions import Stored, day_version
    from cuadre.warehouse.ledger import Ledger

    if version is not None and cycle is not None:
        raise click.UsageError("Give --version or --cycle, not both.")
    ledger, choice = Ledger.read(home), Choice(**chosen)
    with_rows = full or as_data or choice.hour is not None
    with Stored(ledger, day_version(ledger, day, version=version, cycle=cycle)) as stored:
        found = explain(stored, choice, with_rows=with_rows)
    if as_data:
        parts = {"lines": found.lines, "metering": found.metering, "differences": found.differences}
        click.echo(as_json(found.heading | parts))
    else:
        click.echo(explanation_text(found, with_rows=with_rows))
