"""Offers to sell."""

from cuadre.columns import Column
from cuadre.feeds.declaration import DAILY, Feed
from cuadre.vocabulary import ACCOUNT_ID, HOUR, MARKET, OPERATING_DAY, RESOURCE_ID

OFFERS = Feed(
    "offers",
    "Hourly energy offers, one row for each segment.",
    (
        OPERATING_DAY,
        HOUR,
        MARKET,
        RESOURCE_ID,
        ACCOUNT_ID,
        Column(
            "status",
            "code",
            "How the unit is offered.",
            optional=True,
            default="economic",
            choices=("economic", "must_run", "unavailable"),
            aliases=("estatus",),
        ),
        Column("start_cost", "decimal", "$ for a start.", optional=True, aliases=("costo de arranque",)),
        Column("no_load_cost", "decimal", "$ for an hour on line.", optional=True, aliases=("costo en vacio",)),
        Column("segment", "integer", "The segment's number, from 1.", minimum=1, aliases=("segmento",)),
        Column("up_to_mw", "decimal", "The segment's upper end.", minimum=0, aliases=("hasta mw",)),
        Column("price", "decimal", "The segment's price, in $/MWh.", aliases=("precio",)),
    ),
    key=("operating_day", "hour", "market", "resource_id", "account_id", "segment"),
    timing=DAILY,
)
