"""Offers to sell energy and reserves, and the tariffs that they may include."""

from cuadre.columns import Column
from cuadre.feeds.declaration import DAILY, DATED, Feed
from cuadre.vocabulary import ACCOUNT_ID, HOUR, MARKET, OPERATING_DAY, RESOURCE_ID, VALID_FROM, VALID_TO

STARTS = ("hot", "warm", "cold")
RESERVE_PRODUCTS = (
    "regulation",
    "spinning_10",
    "non_spinning_10",
    "spinning_supplemental",
    "non_spinning_supplemental",
)
PRODUCT = Column("product", "code", "The kind of reserve.", choices=RESERVE_PRODUCTS, aliases=("producto",))

COSTED = """(
    from reference_parameters
    where operating_day = $day
        or (operating_day is null and year(as_of) in (select year from offer_limits where operating_day = $day))
)"""
"""The shares that a day costs: its own, and the fleet of 1 January if the cap or floor is worked out from it."""


def in_force_for_costs(feed: str) -> str:
    """The rows of a dated feed that a day's costs may have used."""
    return f"""
        from raw_{feed} as given
        where exists (from {COSTED} where in_force(as_of, given.valid_from, given.valid_to))
    """


def _limit(name: str, description: str) -> Column:
    return Column(name, "decimal", f"The offer's {description} dispatch limit.", optional=True, minimum=0)


WHOLE_OFFER = (
    Column(
        "status",
        "code",
        "How the unit is offered. Economic if empty.",
        optional=True,
        choices=("economic", "must_run", "unavailable"),
        aliases=("estatus",),
    ),
    Column("start_cost", "decimal", "$ for a start.", optional=True, aliases=("costo de arranque",)),
    Column("start_type", "code", "The start that `start_cost` is for. Cold if empty.", optional=True, choices=STARTS),
    Column("no_load_cost", "decimal", "$ for an hour on line.", optional=True, aliases=("costo en vacio",)),
    _limit("min_mw", "lower economic"),
    _limit("max_mw", "upper economic"),
    _limit("emergency_min_mw", "lower emergency"),
    _limit("emergency_max_mw", "upper emergency"),
)
"""The columns that belong to the hour's offer, and not to one segment."""

OFFERS = Feed(
    "offers",
    "Hourly energy offers, one row for each segment. Status, start, no load and limits may be on any or all of them.",
    (
        OPERATING_DAY,
        HOUR,
        MARKET,
        RESOURCE_ID,
        ACCOUNT_ID,
        *WHOLE_OFFER,
        Column("segment", "integer", "The segment's number, from 1.", minimum=1, aliases=("segmento",)),
        Column("up_to_mw", "decimal", "The segment's upper end.", minimum=0, aliases=("hasta mw",)),
        Column("price", "decimal", "The segment's price, in $/MWh.", aliases=("precio",)),
    ),
    key=("operating_day", "hour", "market", "resource_id", "account_id", "segment"),
    timing=DAILY,
)

RESERVE_OFFERS = Feed(
    "reserve_offers",
    "Hourly offers of reserve availability.",
    (
        OPERATING_DAY,
        HOUR,
        MARKET,
        RESOURCE_ID,
        ACCOUNT_ID,
        PRODUCT,
        Column("mw", "decimal", "The reserve offered.", optional=True, minimum=0, aliases=("capacidad",)),
        Column("price", "decimal", "$ for a MW held for an hour.", aliases=("precio",)),
    ),
    key=("operating_day", "hour", "market", "resource_id", "account_id", "product"),
    timing=DAILY,
)

TARIFFS = Feed(
    "tariffs",
    "Regulated tariffs on energy.",
    (
        Column(
            "tariff",
            "code",
            "The service that it pays for.",
            choices=("transmission", "distribution", "operator"),
            aliases=("tarifa",),
        ),
        Column("kind", "code", "Who pays it.", choices=("unit", "load"), aliases=("tipo",)),
        RESOURCE_ID.but(
            optional=True,
            description="A resource whose voltage level or zone has its own price. Empty is every other of the kind.",
        ),
        Column("price", "decimal", "In $/MWh.", minimum=0, aliases=("precio",)),
        VALID_FROM,
        VALID_TO,
    ),
    key=("tariff", "kind", "resource_id", "valid_from"),
    timing=DATED,
    used_rows=f"{in_force_for_costs('tariffs')} or in_force($day, valid_from, valid_to)",
)
