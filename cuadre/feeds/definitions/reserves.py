"""Reserves: their zones and prices, who provides them and who owes them."""

from cuadre.columns import Column
from cuadre.feeds.declaration import DAILY, DATED, Feed
from cuadre.feeds.definitions.offers import PRODUCT
from cuadre.feeds.definitions.trades import PERCENT
from cuadre.feeds.layouts.prices import PriceFiles
from cuadre.vocabulary import (
    ACCOUNT_ID,
    HOUR,
    MARKET,
    NODE_ID,
    OPERATING_DAY,
    RESOURCE_ID,
    SYSTEM,
    VALID_FROM,
    VALID_TO,
)

_ZONE_ID = Column("zone_id", "text", "The reserve zone.", aliases=("zona de reserva", "zona de reservas", "zona"))
_MW = Column("mw", "decimal", "The reserve held through the hour.", minimum=0)

RESERVE_ZONES = Feed(
    "reserve_zones",
    "The reserve zone of each node. A node that is not listed is in the zone named as its system.",
    (NODE_ID, _ZONE_ID, VALID_FROM, VALID_TO),
    key=("node_id", "valid_from"),
    timing=DATED,
)

RESERVE_PRICES = Feed(
    "reserve_prices",
    "The price of each reserve in each zone. Day, market and system may be in the titles, as in CENACE's price files.",
    (
        OPERATING_DAY,
        HOUR,
        MARKET,
        SYSTEM,
        _ZONE_ID,
        PRODUCT.but(aliases=("tipo de reserva", "producto")),
        Column("price", "decimal", "$ for a MW held for an hour.", aliases=("precio de la reserva", "precio")),
    ),
    key=("operating_day", "hour", "market", "system", "zone_id", "product"),
    timing=DAILY,
    layout=PriceFiles(),
)

RESERVE_AWARDS = Feed(
    "reserve_awards",
    "Reserves that units provide. An MTR row is the whole reserve in real time; with none, the MDA's stands.",
    (OPERATING_DAY, HOUR, MARKET, RESOURCE_ID, ACCOUNT_ID, PRODUCT, _MW),
    key=("operating_day", "hour", "market", "resource_id", "account_id", "product"),
    timing=DAILY,
)

RESERVE_OBLIGATIONS = Feed(
    "reserve_obligations",
    "Reserves owed by generators, importers and exporters, and loads' special obligations. Loads owe the rest.",
    (OPERATING_DAY, HOUR, MARKET, SYSTEM, _ZONE_ID, ACCOUNT_ID, PRODUCT, _MW),
    key=("operating_day", "hour", "market", "system", "zone_id", "account_id", "product"),
    timing=DAILY,
)

RESERVE_COMPLIANCE = Feed(
    "reserve_compliance",
    "How well each unit followed its reserve instructions in a month (Base 10.3.7, 10.3.8).",
    (
        RESOURCE_ID,
        PRODUCT,
        PERCENT.but(description="The month's compliance, from 0 to 100."),
        VALID_FROM.but(description="The month's first day."),
        VALID_TO.but(description="The month's last day.", optional=False),
    ),
    key=("resource_id", "product", "valid_from"),
    timing=DATED,
)
