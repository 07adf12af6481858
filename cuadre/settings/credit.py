"""Settings of credit and late interest."""

from cuadre.settings import Setting

SETTINGS = (
    Setting(
        "credit.load_days",
        "integer",
        17,
        "The days of expected consumption that guarantees must cover (Base 4.3.3(c)(i)).",
        minimum=0,
        maximum=366,
        pipelines=("credit",),
    ),
    Setting(
        "credit.unit_days",
        "integer",
        7,
        "The days of expected generation of which they must cover 5% (Base 4.3.3(c)(ii)).",
        minimum=0,
        maximum=366,
        pipelines=("credit",),
    ),
    Setting(
        "credit.first_cel_price",
        "decimal",
        None,
        "The $ at which offers to buy certificates are valued before any market has a price: 90% of the minimum fine "
        "(Base 4.3.3(e)).",
        minimum=0,
        pipelines=("credit",),
    ),
)
