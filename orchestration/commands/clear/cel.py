from datetime import date

import click

from cuadre.home import Home
from cuadre.market import FIRST_DAY
from orchestration import options


@click.command("cel")
@click.option("--day", type=options.Day(), required=True, help="The day of the market, as YYYY-MM-DD.")
@options.in_home
@options.force
@options.verbose
def command(home: Home, day: date, force: bool, verbose: bool) -> None:
    """Clear a day's market for clean energy certificates."""
    from cuadre.errors import CuadreError
    from cuadre.feeds.definitions.cel import CEL_OFFERS
    from cuadre.markets.summary import summary
    from cuadre.pipelines.markets import CEL
    from cuadre.warehouse.backlog import last_runnable_day
    from cuadre.warehouse.inputs import Inputs
    from orchestration.launch import bring_up_to_date

    if not FIRST_DAY <= day <= last_runnable_day():
        raise click.UsageError(f"Market days run from {FIRST_DAY} to tomorrow, {last_runnable_day()}.")
    inputs = Inputs.now(home, CEL)
    # A day that was cleared before is cleared again, so that withdrawing its offers withdraws its awards.
    if not inputs.landing.files(CEL_OFFERS, day, day) and not inputs.ledger.history(CEL.name, str(day)):
        raise CuadreError(f"No file in landing/cel_offers/ has an offer for {day}.")
    bring_up_to_date(home, CEL, [str(day)], force=force, verbose=verbose)
    click.echo(summary(home, CEL, [str(day)]))
    click.echo(f"\nThe awards are in `cel_awards`. `cuadre run --from {day}` puts them on the statements.")
