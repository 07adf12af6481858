"""Settings of the screening of offers."""

from decimal import Decimal

from cuadre.settings import Setting

TOLERANCE = Setting(
    "offers.tolerance_percent",
    "decimal",
    Decimal(10),
    "How far above its reference price an offer may be before it is rejected (Base 9.5.1(c)).",
    minimum=0,
    maximum=1000,
    pipelines=("day",),
)
