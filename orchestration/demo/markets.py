"""The periodic markets before the week is settled, and credit after it."""

from collections.abc import Callable

from cuadre.demo.market import Market
from cuadre.demo.parts.markets import CAPACITY_YEAR, CEL_DAY, CREDIT_DAY
from cuadre.home import Home
from cuadre.pipeline import Pipeline
from cuadre.pipelines.markets import CAPACITY, CEL, CREDIT
from orchestration.demo.story import Scene
from orchestration.launch import bring_up_to_date


def _running(pipeline: Pipeline, key: object) -> Callable[[Home, Market, bool], str]:
    def play(home: Home, _: Market, verbose: bool) -> str:
        bring_up_to_date(home, pipeline, [str(key)], verbose=verbose)
        return ""

    return play


SCENES = (
    Scene(40, _running(CEL, CEL_DAY), ((f"clear cel --day {CEL_DAY}", "the certificate market"),)),
    Scene(41, _running(CAPACITY, CAPACITY_YEAR), ((f"clear capacity --year {CAPACITY_YEAR}", "the capacity market"),)),
    Scene(80, _running(CREDIT, CREDIT_DAY), ((f"credit --from {CREDIT_DAY}", "liabilities against guarantees"),)),
)
