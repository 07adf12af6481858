from collections.abc import Sequence

import click

from cuadre.dft.periods import FIRST_YEAR, LAST_YEAR
from cuadre.home import Home
from cuadre.market import SYSTEMS
from orchestration import options

system_option = click.option(
    "--system", type=click.Choice(SYSTEMS, case_sensitive=False), required=True, help="The interconnected system."
)
_YEARS = click.IntRange(FIRST_YEAR, LAST_YEAR)


@click.command("dft")
@system_option
@click.option("--year", type=_YEARS, required=True, help="The first year.")
@click.option("--to-year", type=_YEARS, help="The last one, included. Default: the first.")
@options.in_home
@options.force
@options.verbose
def command(home: Home, system: str, year: int, to_year: int | None, force: bool, verbose: bool) -> None:
    """Allocate legacy financial transmission rights."""
    if to_year and to_year < year:
        raise click.UsageError(f"--to-year {to_year} is before --year {year}.")
    click.echo(allocate(home, system, range(year, (to_year or year) + 1), force=force, verbose=verbose))


def allocate(home: Home, system: str, years: Sequence[int], *, force: bool = False, verbose: bool = False) -> str:
    """Returns a summary."""
    from cuadre.dft.reports import allocation_summary, has_current_workbook, write_workbook
    from cuadre.pipelines.dft import DFT, key_of
    from cuadre.warehouse.ledger import Ledger
    from orchestration.launch import bring_up_to_date

    before, keys = Ledger.read(home), [key_of(system, year) for year in years]
    bring_up_to_date(home, DFT, keys, force=force, verbose=verbose)
    ledger = Ledger.read(home)
    for key in keys:
        if not has_current_workbook(ledger, key):
            write_workbook(ledger, key)
    return allocation_summary(ledger, keys, before)
