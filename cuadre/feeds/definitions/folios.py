"""Folios that users add to the known ones."""

from cuadre.columns import Column
from cuadre.feeds.declaration import Feed
from cuadre.vocabulary import MARKET

FOLIOS = Feed(
    "folios",
    "CENACE's folios for charges that have none here, or in place of those that do.",
    (
        Column("charge", "text", "The charge, as in `settlement_lines`.", aliases=("cargo",)),
        MARKET.but(description="The line's market.", choices=("MDA", "MTR", "OTHER")),
        Column("variant", "text", "The line's variant, as in `settlement_lines`. Empty fits any.", optional=True),
        Column("folio", "text", "The folio, such as A0101."),
    ),
    key=("charge", "market", "variant"),
)
