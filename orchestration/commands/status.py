from datetime import date

import click

from cuadre.home import Home
from cuadre.market import today
from orchestration import options


@click.command("status")
@click.option("--from", "first", type=options.Day(), help="The first day. Default: the first with files or results.")
@click.option("--to", "last", type=options.Day(), help="The last day. Default: yesterday.")
@click.option("--as-of", type=options.Day(), help="The date by which cycles count as due. Default: today.")
@click.option("--all", "show_all", is_flag=True, help="List the days that need nothing too.")
@click.option("--json", "as_data", is_flag=True, help="Every day, as JSON.")
@options.in_home
def command(
    home: Home, first: date | None, last: date | None, as_of: date | None, show_all: bool, as_data: bool
) -> None:
    """List the days that are missing, provisional, out of date or due."""
    from cuadre.reports.outcomes import status_text
    from cuadre.reports.values import as_json
    from cuadre.statements.status import statuses

    if first and last and last < first:
        raise click.UsageError(f"--to {last} is before --from {first}.")
    days = statuses(home, first, last, as_of or today())
    click.echo(as_json(list(map(vars, days))) if as_data else status_text(days, show_all))
