import click

from cuadre.home import Home
from cuadre.market import FIRST_DAY, today
from orchestration import options


@click.command("capacity")
@click.option("--year", type=int, required=True, help="The year of production.")
@options.in_home
@options.force
@options.verbose
def command(home: Home, year: int, force: bool, verbose: bool) -> None:
    """Clear a year's capacity balance market, in every system."""
    from cuadre.markets.summary import summary
    from cuadre.pipelines.markets import CAPACITY
    from orchestration.launch import bring_up_to_date

    if not FIRST_DAY.year <= year <= today().year:
        raise click.UsageError(f"Years run from {FIRST_DAY.year} to {today().year}.")
    bring_up_to_date(home, CAPACITY, [str(year)], force=force, verbose=verbose)
    click.echo(summary(home, CAPACITY, [str(year)]))
    click.echo("\nThe payments are in `capacity_payments`. `cuadre run` for their day puts them on the statements.")
