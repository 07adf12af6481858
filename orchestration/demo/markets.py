"""The periodic markets before the week is settled, and credit after it."""

from cuadre.demo.parts.markets import CAPACITY_YEAR, CEL_DAY, CREDIT_DAY
from cuadre.pipelines.markets import CAPACITY, CEL, CREDIT
from orchestration.demo.story import THE_END, THE_WEEK, Scene, running

SCENES = (
    Scene(10, running(CEL, CEL_DAY), ((f"clear cel --day {CEL_DAY}", "the certificate market"),), aside_until=THE_WEEK),
    Scene(
        11,
        running(CAPACITY, CAPACITY_YEAR),
        ((f"clear capacity --year {CAPACITY_YEAR}", "the capacity market"),),
        aside_until=THE_WEEK,
    ),
    Scene(
        65,
        running(CREDIT, CREDIT_DAY),
        ((f"credit --from {CREDIT_DAY}", "liabilities against guarantees"),),
        aside_until=THE_END,
    ),
)
