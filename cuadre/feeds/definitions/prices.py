"""Nodal and zonal prices."""

from cuadre.columns import Column
from cuadre.feeds.declaration import DAILY, Feed
from cuadre.feeds.layouts.prices import PriceFiles
from cuadre.vocabulary import HOUR, MARKET, NODE_ID, OPERATING_DAY, SYSTEM

_MOST_PRICE = 10_000_000

PRICES = Feed(
    "prices",
    "Local marginal prices of nodes and load zones: CENACE's files as downloaded, or these columns.",
    (
        OPERATING_DAY,
        HOUR,
        MARKET,
        SYSTEM,
        NODE_ID,
        Column(
            "pml",
            "decimal",
            "The price that is settled, in $/MWh.",
            minimum=-_MOST_PRICE,
            maximum=_MOST_PRICE,
            aliases=("precio marginal local", "precio zonal"),
        ),
        Column(
            "energy",
            "decimal",
            "Its energy component, in $/MWh.",
            aliases=("componente de energia", "componente energia"),
        ),
        Column(
            "losses",
            "decimal",
            "Its losses component, in $/MWh.",
            aliases=("componente de perdidas", "componente perdidas"),
        ),
        Column(
            "congestion",
            "decimal",
            "Its congestion component, in $/MWh.",
            minimum=-_MOST_PRICE,
            maximum=_MOST_PRICE,
            aliases=("componente de congestion", "componente congestion"),
        ),
    ),
    key=("operating_day", "hour", "market", "system", "node_id"),
    timing=DAILY,
    layout=PriceFiles(),
)
