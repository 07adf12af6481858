from datetime import date

import click

from cuadre.home import Home
from cuadre.market import days_between
from orchestration import options


@click.command("close")
@click.option("--day", type=options.Day(), required=True, help="The operating day, as YYYY-MM-DD.")
@click.option("--to", "last", type=options.Day(), help="Close every day up to this one too: all of them or none.")
@click.option("--cycle", type=click.IntRange(min=0), help="The cycle. Default: the next. With it, repeating is safe.")
@click.option("--allow-provisional", is_flag=True, help="Close a day although it is provisional.")
@options.in_home
def command(home: Home, day: date, last: date | None, cycle: int | None, allow_provisional: bool) -> None:
    """Freeze a day's current version as a statement cycle."""
    from cuadre.pipelines.daily import DAY
    from cuadre.reports.outcomes import closing_text
    from cuadre.statements.cycles import close
    from cuadre.statements.status import out_of_date
    from cuadre.warehouse.inputs import Inputs

    if last and last < day:
        raise click.UsageError(f"--to {last} is before --day {day}.")
    closings = close(home, days_between(day, last or day), cycle, provisional=allow_provisional)
    inputs = Inputs.now(home, DAY)
    click.echo("\n\n".join(closing_text(inputs.ledger, closing) for closing in closings))
    for changed in sorted(out_of_date(inputs, (closing.day for closing in closings if closing.is_new))):
        click.echo(f"The inputs of {changed} have changed since its last run. This cycle does not have that.", err=True)
