"""Bids for transmission rights, and the expansions that earn them."""

from cuadre.columns import Column
from cuadre.feeds.declaration import Feed
from cuadre.feeds.definitions.dft_network import BLOCK, SEASON
from cuadre.vocabulary import ACCOUNT_ID, SYSTEM

YEAR = Column("year", "integer", "The calendar year of the rights.", minimum=2016, maximum=2099, aliases=("ano",))
BID_ID = Column("bid_id", "text", "The bid.", aliases=("oferta", "bid"))
PROJECT_ID = Column("project_id", "text", "The expansion.", aliases=("proyecto", "project"))
ORIGIN = Column("origin_node_id", "text", "The node or zone of injection.", aliases=("nodo origen", "origen"))
DESTINATION = Column(
    "destination_node_id", "text", "The node or zone of withdrawal.", aliases=("nodo destino", "destino")
)
PERCENT = Column(
    "percent", "decimal", "The account's part of the cost.", minimum=0, maximum=100, aliases=("porcentaje",)
)

DFT_BIDS = Feed(
    "dft_bids",
    "Bids for transmission rights (Base 13.3.3). To sell a right, bid for its reverse at a negative price.",
    (
        BID_ID,
        ACCOUNT_ID,
        SYSTEM,
        YEAR,
        SEASON,
        BLOCK,
        ORIGIN,
        DESTINATION,
        Column("mw", "decimal", "The most that is wanted.", minimum=0, aliases=("cantidad",)),
        Column("price", "decimal", "The most that is offered, in $/MWh. It may be negative.", aliases=("precio",)),
        Column(
            "held_on",
            "date",
            "The day of the auction. Empty is 31 December of the year before.",
            optional=True,
            aliases=("fecha de subasta",),
        ),
    ),
    key=("bid_id",),
    pipeline="dft_auction",
)

DFT_EXPANSIONS = Feed(
    "dft_expansions",
    "Works that participants paid for (Base 13.4). Their branches have `in_service_on` as their `valid_from`.",
    (
        PROJECT_ID,
        SYSTEM,
        Column("in_service_on", "date", "The day the works start operating.", aliases=("entrada en operacion",)),
        ORIGIN,
        DESTINATION,
        PERCENT.but(
            name="attributable_percent",
            description="The part of the new capacity that is due to the funders (Base 13.4.5(h)).",
            aliases=(),
        ),
        Column(
            "contract_id",
            "text",
            "The legacy contract that gave rise to the works. Its rights are deducted (Base 13.4.5(i)).",
            optional=True,
            references="legacy_contracts",
            aliases=("contrato",),
        ),
    ),
    key=("project_id",),
    pipeline="dft_auction",
)

DFT_FUNDERS = Feed(
    "dft_funders",
    "Who paid for each expansion. A project's percents add up to 100.",
    (PROJECT_ID.but(references="dft_expansions"), ACCOUNT_ID, PERCENT),
    key=("project_id", "account_id"),
    pipeline="dft_auction",
)
