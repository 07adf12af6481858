"""The results of the certificate market."""

from dataclasses import replace

from cuadre.columns import Column
from cuadre.feeds.declaration import DAILY
from cuadre.feeds.definitions.cel import MARKET_DAY, OFFER_ID, PRICE, QUANTITY, SIDE
from cuadre.feeds.definitions.credit import TWO_YEARS
from cuadre.vocabulary import ACCOUNT_ID, INPUT_FILE, INPUT_LINE, VERSION
from cuadre.warehouse.declaration import Table
from cuadre.warehouse.tables.settlement import AMOUNT_MXN, WARNINGS

_PRICE = PRICE.but(
    description="The market's one price, in $ for a certificate. Empty if only one side offered.",
    scale=7,
    optional=True,
)

CEL_AWARDS = Table(
    "cel_awards",
    "One row for each offer in the certificate market, also if it traded nothing.",
    (
        MARKET_DAY,
        OFFER_ID,
        QUANTITY.but(description="The certificates bought or sold."),
        _PRICE,
        ACCOUNT_ID,
        SIDE,
        QUANTITY.but(name="offered_quantity", description="The certificates offered."),
        QUANTITY.but(name="eligible_quantity", description="Those of them that the seller's holdings cover."),
        PRICE.but(name="offered_price", description="The offer's price."),
        AMOUNT_MXN,
        INPUT_FILE,
        INPUT_LINE,
        VERSION,
    ),
    pipeline="cel",
    carried_to=("day",),
    timing=DAILY,
)

CEL_MARKETS = Table(
    "cel_markets",
    "One row for each day on which the certificate market was held.",
    (
        MARKET_DAY,
        _PRICE,
        Column("basis", "code", "Whether the price was cleared here or is CENACE's.", choices=("cleared", "published")),
        PRICE.but(name="lowest_price", description="The lowest price that clears.", optional=True),
        PRICE.but(name="highest_price", description="The highest price that clears.", optional=True),
        QUANTITY.but(description="The certificates traded. Empty at a published price.", optional=True),
        VERSION,
    ),
    pipeline="cel",
    carried_to=("credit",),
    timing=TWO_YEARS,
)

CEL_WARNINGS = replace(
    WARNINGS, name="cel_warnings", description="What was unusual in each certificate market.", pipeline="cel"
)
