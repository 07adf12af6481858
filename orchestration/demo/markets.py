"""The periodic markets before the week is settled, and credit after it."""

from collections.abc import Callable

from cuadre.demo.market import DAYS, Market
from cuadre.demo.parts.markets import CAPACITY_YEAR, CEL_DAY, CREDIT_DAY
from cuadre.home import Home
from cuadre.markets.summary import summary
from cuadre.pipeline import Pipeline
from cuadre.pipelines.markets import CAPACITY, CEL, CREDIT
from orchestration.demo.story import Scene
from orchestration.launch import bring_up_to_date


def _running(pipeline: Pipeline, key: object) -> Callable[[Home, Market, bool], str]:
    def play(home: Home, _: Market, verbose: bool) -> str:
        bring_up_to_date(home, pipeline, [str(key)], verbose=verbose)
        return summary(home, pipeline, [str(key)])

    return play


SCENES = (
    Scene(40, _running(CEL, CEL_DAY)),
    Scene(41, _running(CAPACITY, CAPACITY_YEAR)),
    Scene(
        80,
        _running(CREDIT, CREDIT_DAY),
        ((f"credit --from {DAYS[1]} --to {CREDIT_DAY}", "liabilities against guarantees, day by day"),),
    ),
)
