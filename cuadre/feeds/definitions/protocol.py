"""The corrective protocol's contracts, costs and contributors."""

from cuadre.columns import Column
from cuadre.feeds.declaration import DATED, Feed
from cuadre.feeds.definitions.pools import pesos
from cuadre.feeds.definitions.trades import PAYEE_ID, PERCENT
from cuadre.vocabulary import ACCOUNT_ID, HOUR, RESOURCE_ID, SYSTEM, VALID_FROM, VALID_TO

PROTOCOL_CONTRACTS = Feed(
    "protocol_contracts",
    "Units contracted under the corrective protocol.",
    (
        RESOURCE_ID,
        HOUR.but(description="An hour with a price of its own. Empty is every other hour.", optional=True),
        Column("price", "decimal", "The agreed price, in $/MWh.", aliases=("precio", "precio pactado")),
        VALID_FROM,
        VALID_TO,
    ),
    key=("resource_id", "hour", "valid_from"),
    timing=DATED,
)

COVERAGE_DEFICITS = Feed(
    "coverage_deficits",
    "The part of the protocol's costs that the CRE assigns to each load-serving entity short of capacity.",
    (ACCOUNT_ID, SYSTEM, PERCENT, VALID_FROM, VALID_TO),
    key=("account_id", "system", "valid_from"),
    timing=DATED,
)

PROTOCOL_COSTS = Feed(
    "protocol_costs",
    "The cost of moving a mobile unit, or of the works that connect a unit, under the corrective protocol.",
    (
        Column("cost_id", "text", "The cost."),
        Column("kind", "code", "What it was for.", choices=("relocation", "works"), aliases=("tipo",)),
        SYSTEM,
        PAYEE_ID.but(description="Who is repaid: an account in `accounts`, MEM-TRANSPORTERS or MEM-DISTRIBUTORS."),
        pesos("amount_mxn", "The whole cost.", minimum=0),
        VALID_FROM.but(description="The protocol's first day."),
        VALID_TO.but(description="The protocol's last day.", optional=False),
    ),
    key=("cost_id", "valid_from"),
    timing=DATED,
)
