"""Financial positions: bilateral transactions, virtual positions and transmission rights."""

from cuadre.columns import Column
from cuadre.feeds.declaration import DAILY, DATED, Feed
from cuadre.feeds.definitions.offers import PRODUCT
from cuadre.feeds.definitions.registry import MOST_MW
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

PERCENT = Column("percent", "decimal", "From 0 to 100.", minimum=0, maximum=100, aliases=("porcentaje",))
PAYEE_ID = ACCOUNT_ID.but(description="An account in `accounts`, or one of the market's own.", references=None)
_MWH = Column("mwh", "decimal", "The hour's energy.", minimum=0, maximum=MOST_MW, aliases=("energia", "energia mwh"))
_ANY_NODE = NODE_ID.but(description="A NodoP, a load zone or a distributed node.")

BILATERALS = Feed(
    "bilaterals",
    "Financial bilateral transactions (TBFin). A row has `mwh`, or else `resource_id` and `percent`.",
    (
        Column("bilateral_id", "text", "The transaction.", aliases=("transaccion",)),
        OPERATING_DAY,
        HOUR,
        MARKET,
        SYSTEM,
        NODE_ID.but(description="A NodoP, a load zone or a distributed node. For a reserve, its zone."),
        ACCOUNT_ID.but(name="seller_account_id", description="Who is charged.", aliases=("emisor", "vendedor")),
        ACCOUNT_ID.but(name="buyer_account_id", description="Who is paid.", aliases=("adquirente", "comprador")),
        _MWH.but(description="The quantity of a fixed transaction.", optional=True),
        RESOURCE_ID.but(description="The resource that a referenced transaction follows. MTR only.", optional=True),
        PERCENT.but(description="The part of that resource's metered energy, from 0 to 100.", optional=True),
        PRODUCT.but(description="The reserve traded. Empty is energy.", optional=True),
    ),
    key=("bilateral_id", "operating_day", "hour", "market"),
    timing=DAILY,
)

VIRTUAL_POSITIONS = Feed(
    "virtual_positions",
    "Virtual sales and purchases that cleared in the MDA. The MTR reverses them.",
    (
        OPERATING_DAY,
        HOUR,
        SYSTEM,
        _ANY_NODE,
        ACCOUNT_ID,
        Column("side", "code", "What the account does in the MDA.", choices=("buy", "sell")),
        _MWH,
    ),
    key=("operating_day", "hour", "system", "node_id", "account_id", "side"),
    timing=DAILY,
)

DFT_HOLDINGS = Feed(
    "dft_holdings",
    "Financial transmission rights held, besides those that Cuadre allocated or auctioned.",
    (
        Column("dft_id", "text", "The right.", aliases=("dft",)),
        PAYEE_ID.but(description="The holder: an account in `accounts`, or MEM-DFT-DEPOSIT for a rejected right."),
        SYSTEM,
        _ANY_NODE.but(name="origin_node_id", aliases=("origen", "nodo de origen")),
        _ANY_NODE.but(name="destination_node_id", aliases=("destino", "nodo de destino")),
        Column(
            "block",
            "integer",
            "Four hours of the wall clock: 1 is 00:00 to 04:00.",
            minimum=1,
            maximum=6,
            aliases=("bloque",),
        ),
        Column("mw", "decimal", "The right's size.", minimum=0, maximum=MOST_MW, aliases=("cantidad",)),
        VALID_FROM,
        VALID_TO,
    ),
    key=("dft_id", "account_id", "block", "origin_node_id", "destination_node_id", "valid_from"),
    timing=DATED,
)

DISTRIBUTED_NODES = Feed(
    "distributed_nodes",
    "Nodes whose price is a weighted mean of other nodes' prices.",
    (
        NODE_ID.but(description="The distributed node.", aliases=("nodo distribuido", "nodo")),
        NODE_ID.but(name="member_node_id", description="A NodoP or load zone in it.", aliases=("nodop", "miembro")),
        Column(
            "weight",
            "decimal",
            "Its weight. A node's weights are divided by their sum.",
            minimum=0,
            scale=10,
            aliases=("factor", "ponderacion"),
        ),
    ),
    key=("node_id", "member_node_id"),
    used_rows="""
        from raw_distributed_nodes
        where node_id in (
            select node_id from trades where operating_day = $day
            union
            select node_id from dft_legs where in_force($day, valid_from, valid_to)
        )
    """,
)
