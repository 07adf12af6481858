import click

from cuadre.dft.periods import FIRST_YEAR, LAST_AUCTION_YEAR, LAST_YEAR
from cuadre.home import Home
from orchestration import options
from orchestration.commands.dft import allocate, system_option


@click.command("dft")
@system_option
@click.option("--year", type=click.IntRange(FIRST_YEAR, LAST_AUCTION_YEAR), required=True, help="The rights' year.")
@options.in_home
@options.force
@options.verbose
def command(home: Home, system: str, year: int, force: bool, verbose: bool) -> None:
    """Auction a year's financial transmission rights.

    Legacy rights come first, so the year's allocation is brought up to date before the auction.
    """
    from cuadre import catalog
    from cuadre.dft.reports import auction_summary
    from cuadre.pipelines.dft import DFT, DFT_AUCTION, key_of
    from cuadre.warehouse.inputs import Inputs
    from cuadre.warehouse.ledger import Ledger
    from orchestration.launch import bring_up_to_date

    inputs, key = Inputs.now(home, DFT), key_of(system, year)
    files = inputs.landing.files(catalog.feeds()["legacy_contracts"])
    # An empty template has nothing to allocate, unless it withdraws the rights of an earlier run.
    if year <= LAST_YEAR and any(not file.is_empty or inputs.ledger.history(DFT.name, key) for file in files):
        allocate(home, system, [year], verbose=verbose)
    bring_up_to_date(home, DFT_AUCTION, [key], force=force, verbose=verbose)
    click.echo(auction_summary(Ledger.read(home), key, inputs.ledger))
