"""The spot market for clean energy certificates (CEL)."""

from cuadre.columns import Column
from cuadre.feeds.declaration import DAILY, Feed
from cuadre.vocabulary import ACCOUNT_ID, OPERATING_DAY

MARKET_DAY = OPERATING_DAY.but(description="The day on which the market is held.")
OFFER_ID = Column("offer_id", "text", "The offer.", aliases=("oferta",))
SIDE = Column("side", "code", "Whether it buys or sells.", choices=("buy", "sell"), aliases=("tipo",))
QUANTITY = Column("quantity", "integer", "Whole certificates.", minimum=0, aliases=("cantidad",))
PRICE = Column("price", "decimal", "$ for a certificate.", aliases=("precio",))

CEL_OFFERS = Feed(
    "cel_offers",
    "Offers to buy and sell certificates, one row for each block.",
    (MARKET_DAY, OFFER_ID, ACCOUNT_ID, SIDE, QUANTITY, PRICE),
    key=("operating_day", "offer_id"),
    timing=DAILY,
    pipeline="cel",
)

CEL_HOLDINGS = Feed(
    "cel_holdings",
    "The certificates that the CRE's registry shows on the market's day. A participant's accounts are added up.",
    (MARKET_DAY, ACCOUNT_ID, QUANTITY),
    key=("operating_day", "account_id"),
    timing=DAILY,
    pipeline="cel",
)

CEL_PRICES = Feed(
    "cel_prices",
    "The prices that CENACE published. A portfolio is awarded at them, and credit values the next offers at them.",
    (
        MARKET_DAY,
        PRICE.but(description="The equilibrium price, in $ for a certificate."),
        *(
            Column(
                f"{side}_percent",
                "decimal",
                f"The part accepted of the offers to {side} at exactly that price.",
                optional=True,
                minimum=0,
                maximum=100,
            )
            for side in SIDE.choices
        ),
    ),
    key=("operating_day",),
    timing=DAILY,
    pipeline="cel",
)
