from collections.abc import Sequence
from datetime import date

import click

from cuadre.home import Home
from cuadre.market import FIRST_DAY
from orchestration import options


@click.command("run")
@options.day_range
@options.in_home
@options.force
@options.verbose
def command(home: Home, days: list[date], force: bool, verbose: bool) -> None:
    """Settle and publish operating days."""
    from cuadre import catalog
    from cuadre.feeds.landing import strays
    from cuadre.reports.summary import summary
    from cuadre.warehouse.backlog import last_runnable_day
    from cuadre.warehouse.ledger import Ledger

    if days[0] < FIRST_DAY or days[-1] > last_runnable_day():
        raise click.UsageError(f"Operating days run from {FIRST_DAY} to tomorrow, {last_runnable_day()}.")
    for stray in strays(home, catalog.feeds().values()):
        click.echo(f"Warning: {stray}", err=True)
    before = Ledger.read(home)
    settle(home, days, force=force, verbose=verbose)
    click.echo(summary(Ledger.read(home), days, before))


def settle(home: Home, days: Sequence[date], *, force: bool = False, verbose: bool = False) -> None:
    from cuadre import settings
    from cuadre.pipelines.daily import DAY
    from cuadre.warehouse.backlog import in_runs
    from orchestration.launch import bring_up_to_date

    for run in in_runs(days, settings.load(home)["run.days_per_run"]):
        bring_up_to_date(home, DAY, [str(day) for day in run], force=force, verbose=verbose)
