"""Allocating and auctioning the rights that the week then pays."""

from cuadre.demo.fleet import SYSTEM
from cuadre.demo.market import Market
from cuadre.home import Home
from orchestration.commands.clear.dft import clear
from orchestration.commands.dft import allocate
from orchestration.demo.story import Scene


def _give_out_rights(home: Home, market: Market, verbose: bool) -> str:
    year = market.days[0].year
    return f"{allocate(home, SYSTEM, [year], verbose=verbose)}\n\n{clear(home, SYSTEM, year, verbose=verbose)}"


RIGHTS = Scene(
    20, _give_out_rights, ((f"dft --system {SYSTEM} --year 2018 --to-year 2020", "legacy rights for more years"),)
)
