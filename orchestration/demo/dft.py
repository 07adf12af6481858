"""Allocating and auctioning the rights that the week then pays."""

from cuadre.demo.fleet import SYSTEM
from cuadre.demo.market import DAYS
from cuadre.pipelines.dft import DFT, DFT_AUCTION, key_of
from orchestration.demo.story import Scene, running

YEAR = DAYS[0].year
_KEY, _OPTIONS = key_of(SYSTEM, YEAR), f"--system {SYSTEM} --year {YEAR}"

SCENES = (
    Scene(20, running(DFT, _KEY), ((f"dft {_OPTIONS}", "the legacy rights that the week pays"),)),
    Scene(21, running(DFT_AUCTION, _KEY), ((f"clear dft {_OPTIONS}", "the auction of the rest"),)),
)
