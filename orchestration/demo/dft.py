"""Allocating and auctioning the rights that the week then pays."""

from cuadre.demo.fleet import SYSTEM
from cuadre.demo.market import DAYS, Market
from cuadre.home import Home
from orchestration.commands.clear.dft import clear
from orchestration.commands.dft import allocate
from orchestration.demo.story import Scene

YEAR = DAYS[0].year


def _give_out_rights(home: Home, _: Market, verbose: bool) -> str:
    allocate(home, SYSTEM, [YEAR], verbose=verbose)
    clear(home, SYSTEM, YEAR, verbose=verbose)
    return ""


RIGHTS = Scene(
    20,
    _give_out_rights,
    (
        (f"dft --system {SYSTEM} --year {YEAR}", "the legacy rights that the week pays"),
        (f"clear dft --system {SYSTEM} --year {YEAR}", "the auction of the rest"),
    ),
)
