from datetime import date

import click

from cuadre.home import Home
from cuadre.market import FIRST_DAY
from orchestration import options


@click.command("credit")
@options.day_range
@options.in_home
@options.force
@options.verbose
def command(home: Home, days: list[date], force: bool, verbose: bool) -> None:
    """Set each participant's liabilities against its guarantees, day by day.

    It works from the days that `cuadre run` has settled.
    """
    from cuadre import settings
    from cuadre.markets.summary import summary
    from cuadre.pipelines.markets import CREDIT
    from cuadre.warehouse.backlog import in_runs, last_runnable_day
    from orchestration.launch import bring_up_to_date

    if days[0] < FIRST_DAY or days[-1] > last_runnable_day():
        raise click.UsageError(f"Days run from {FIRST_DAY} to tomorrow, {last_runnable_day()}.")
    for run in in_runs(days, settings.load(home)["run.days_per_run"]):
        bring_up_to_date(home, CREDIT, [str(day) for day in run], force=force, verbose=verbose)
    click.echo(summary(home, CREDIT, [str(day) for day in days]))
    click.echo("\nEvery day is in `credit_exposure`, and its parts in `credit_items`.")
