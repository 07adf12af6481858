"""The network on which transmission rights are tested."""

from cuadre.columns import Column
from cuadre.feeds.declaration import Feed
from cuadre.feeds.layouts.matpower import Matpower
from cuadre.vocabulary import NODE_ID, SYSTEM

SEASON = Column("season", "integer", "The quarter of the year, 1 to 4.", minimum=1, maximum=4, aliases=("temporada",))
BLOCK = Column(
    "block",
    "integer",
    "Four hours by the wall clock, from 1 (00:00 to 04:00) to 6.",
    minimum=1,
    maximum=6,
    aliases=("bloque",),
)
ANY_SEASON = SEASON.but(optional=True, description="The quarter of the year, 1 to 4. Empty means all.")
ANY_BLOCK = BLOCK.but(optional=True, description="The four-hour block, 1 to 6. Empty means all.")
NETWORK_NODE = NODE_ID.but(description="A node of the network.", aliases=("nodo", "nodop", "node", "bus"))
SINCE = Column(
    "valid_from",
    "date",
    "From this day the row replaces earlier ones. Empty means from the start. Legacy rights use the rows in "
    "force on 2014-08-12.",
    optional=True,
    aliases=("vigente desde", "desde"),
)
BRANCH_ID = Column("branch_id", "text", "The line or transformer.", aliases=("rama", "branch"))
INTERFACE_ID = Column("interface_id", "text", "The group of branches.", aliases=("enlace", "interface"))

BRANCHES = Feed(
    "branches",
    "Lines and transformers: a MATPOWER `.m` file under `branches/<system>/`, or these columns.",
    (
        SYSTEM,
        BRANCH_ID,
        Column("from_node_id", "text", "The node that a positive flow leaves.", aliases=("nodo origen",)),
        Column("to_node_id", "text", "The node that a positive flow reaches.", aliases=("nodo destino",)),
        Column("r_pu", "decimal", "Series resistance, per unit on 100 MVA.", scale=12, aliases=("resistencia",)),
        Column("x_pu", "decimal", "Series reactance, per unit on 100 MVA.", scale=12, aliases=("reactancia",)),
        Column(
            "limit_mw",
            "decimal",
            "The safe flow in either direction, allowing for n−1. Empty has no limit.",
            optional=True,
            minimum=0,
            aliases=("limite", "limite mw"),
        ),
        ANY_SEASON,
        ANY_BLOCK,
        Column(
            "in_service",
            "boolean",
            "False takes the branch out.",
            optional=True,
            default="true",
            aliases=("en servicio",),
        ),
        SINCE,
    ),
    key=("system", "branch_id", "season", "block", "valid_from"),
    pipeline="dft",
    layout=Matpower(),
)

INTERFACES = Feed(
    "interfaces",
    "The branches of each interface (DFT 5.2.3(d)).",
    (
        SYSTEM,
        INTERFACE_ID,
        BRANCH_ID,
        Column(
            "coefficient",
            "decimal",
            "The part of the branch's flow that counts: 1, or −1 where the branch points the other way.",
            scale=10,
            aliases=("coeficiente",),
        ),
    ),
    key=("system", "interface_id", "branch_id"),
    pipeline="dft",
)

INTERFACE_LIMITS = Feed(
    "interface_limits",
    "The safe flow on each interface, allowing for n−1.",
    (
        SYSTEM,
        INTERFACE_ID,
        Column("min_mw", "decimal", "The lowest flow, usually negative. Empty has no limit.", optional=True),
        Column("max_mw", "decimal", "The highest flow. Empty has no limit.", optional=True),
        ANY_SEASON,
        ANY_BLOCK,
        SINCE,
    ),
    key=("system", "interface_id", "season", "block", "valid_from"),
    pipeline="dft",
)

LOOP_FLOWS = Feed(
    "loop_flows",
    "Unscheduled flows through a system, as fixed injections that add up to zero (Base 13.2.5(b)(v)).",
    (
        SYSTEM,
        NETWORK_NODE,
        Column("mw", "decimal", "Positive into the system, negative out of it."),
        ANY_SEASON,
        ANY_BLOCK,
        SINCE,
    ),
    key=("system", "node_id", "season", "block", "valid_from"),
    pipeline="dft",
)

ZONE_FACTORS = Feed(
    "zone_factors",
    "How a load zone, or any distributed node, is spread over the network's nodes (DFT 2.4.6).",
    (
        SYSTEM,
        Column("zone_id", "text", "The zone, as other feeds name it in a node column.", aliases=("zona",)),
        NETWORK_NODE,
        Column(
            "weight",
            "decimal",
            "The node's part. A zone's weights add up to 1 in each block.",
            minimum=0,
            maximum=1,
            scale=10,
            aliases=("factor", "fdc"),
        ),
        ANY_BLOCK,
    ),
    key=("system", "zone_id", "node_id", "block"),
    pipeline="dft",
)
