"""The periodic markets before the week is settled, and credit after it."""

from cuadre.demo.parts.markets import CAPACITY_YEAR, CEL_DAY, CREDIT_DAY
from cuadre.pipelines.markets import CAPACITY, CEL, CREDIT
from orchestration.demo.story import Scene, running

SCENES = (
    Scene(40, running(CEL, CEL_DAY), ((f"clear cel --day {CEL_DAY}", "the certificate market"),), is_early=True),
    Scene(
        41,
        running(CAPACITY, CAPACITY_YEAR),
        ((f"clear capacity --year {CAPACITY_YEAR}", "the capacity market"),),
        is_early=True,
    ),
    Scene(80, running(CREDIT, CREDIT_DAY), ((f"credit --from {CREDIT_DAY}", "liabilities against guarantees"),)),
)
