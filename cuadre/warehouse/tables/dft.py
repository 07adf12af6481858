"""Legacy transmission rights: what could be assigned, what is feasible and why, and who holds it."""

from cuadre.columns import Column
from cuadre.feeds.declaration import Timing
from cuadre.feeds.definitions.dft_auction import YEAR
from cuadre.feeds.definitions.dft_legacy import (
    CONTRACT_ID,
    LEGACY_CONTRACTS,
    SIDE,
    SITE_ENDS,
    SITE_ID,
    SITE_NODE,
)
from cuadre.feeds.definitions.dft_network import BLOCK, NETWORK_NODE, SEASON, ZONE_FACTORS
from cuadre.vocabulary import ACCOUNT_ID, SOURCE_FILE, SOURCE_LINE, SYSTEM, VALID_FROM, VALID_TO, VERSION
from cuadre.warehouse.declaration import Table, View
from cuadre.warehouse.tables.settlement import WARNING


def mw(name: str, description: str, optional: bool = False) -> Column:
    return Column(name, "decimal", description, optional=optional)


PERIOD = (SYSTEM, YEAR, SEASON, BLOCK)
LIMIT = (
    Column("kind", "code", "What is limited.", choices=("branch", "interface")),
    Column("limit_id", "text", "The branch or interface."),
)
BOUNDS = (mw("min_mw", "The lowest flow allowed.", True), mw("max_mw", "The highest flow allowed.", True))
LEG = (
    Column("dft_id", "text", "The right. It is the `reference_id` of its settlement lines."),
    ACCOUNT_ID.but(description="Who is paid or charged."),
    Column("side", "code", "Which end of the right.", choices=("origin", "destination")),
    NETWORK_NODE.but(description="The node or zone whose congestion component applies."),
    mw("mw", "The right's MW at this end. Both ends of a right add up to the same."),
    VALID_FROM,
    VALID_TO.but(description="The last day in force.", optional=False),
)
IN_FORCE = Timing("valid_from", "valid_to")
ASSIGNABLE_MW = mw("assignable_mw", "The rights that historical use earns (Base 13.2.3, 13.2.4).")
FEASIBLE_MW = mw("feasible_mw", "The part of them that the network can carry (Base 13.2.5).")

DFT_MEANS = Table(
    "dft_means",
    "Each site's mean use of the network in each season and block, and what it rests on (DFT 3.2.1(c)).",
    (
        *PERIOD,
        CONTRACT_ID,
        SITE_ID,
        SIDE,
        SITE_NODE,
        mw("mean_mw", "The mean, or this contract's part of it where the site is shared."),
        Column("basis", "code", "Where it comes from.", choices=("given", "history", "estimate", "energy_bank")),
        Column("history_hours", "integer", "The hours of history that it is the mean of.", optional=True),
        Column("missing_hours", "integer", "The hours of its window that the history lacks.", optional=True),
        SITE_ENDS,
        SOURCE_FILE,
        SOURCE_LINE,
    ),
    source="fct_period_means",
    pipeline="dft",
)

DFT_ALLOCATIONS = Table(
    "dft_allocations",
    "The legacy rights allocated to each contract in force, in each season and block.",
    (
        *PERIOD,
        CONTRACT_ID,
        ASSIGNABLE_MW,
        FEASIBLE_MW,
        LEGACY_CONTRACTS.column("kind"),
        mw("generation_mw", "The contract's mean generation and imports."),
        mw("load_mw", "The contract's mean load."),
        Column("first_day", "date", "The season's first day."),
        Column("last_day", "date", "The season's last day."),
        VERSION,
    ),
    pipeline="dft",
    carried_to=("dft_auction",),
    timing=Timing("first_day", "last_day"),
)

DFT_VECTORS = Table(
    "dft_vectors",
    "Each contract's legacy rights at each node. Its generation and its load add up to the same.",
    (*PERIOD, CONTRACT_ID, SIDE, NETWORK_NODE, ASSIGNABLE_MW, FEASIBLE_MW, VERSION),
    pipeline="dft",
)

DFT_BINDING_LIMITS = Table(
    "dft_binding_limits",
    "The limits that cut legacy rights.",
    (
        *PERIOD,
        *LIMIT,
        Column("bound", "code", "Which end of its range the flow is at.", choices=("min", "max")),
        mw("limit_mw", "That end."),
        mw("shadow_price", "The MW of rights that 1 MW more of this limit would add, over all contracts."),
    ),
    pipeline="dft",
)

DFT_LIMIT_USAGE = Table(
    "dft_limit_usage",
    "The flow that each contract's rights put on each binding limit: why it was cut.",
    (
        *PERIOD,
        *LIMIT,
        CONTRACT_ID,
        mw("assignable_flow_mw", "The flow of its assignable rights, unscaled and without losses."),
        mw("feasible_flow_mw", "The flow of its feasible rights, unscaled and without losses."),
    ),
    pipeline="dft",
)

DFT_NODES = Table(
    "dft_nodes",
    "Each node in the test of feasibility, where rights are scaled up by 1 / capacity_share.",
    (
        *PERIOD,
        NETWORK_NODE,
        mw("generation_mw", "The rights' injection: y in DFT 5.2."),
        mw("load_mw", "The rights' withdrawal: z in DFT 5.2."),
        mw("make_up_mw", "The node's part of the generation that makes up the losses."),
        mw("losses_mw", "Half the losses of the node's branches."),
        mw("loop_flow_mw", "The fixed injection of loop flows."),
        mw("angle_deg", "The voltage angle in degrees, from the node whose id sorts first."),
    ),
    pipeline="dft",
)

DFT_FLOWS = Table(
    "dft_flows",
    "Each branch and interface in the test of feasibility, from a power flow independent of the optimiser.",
    (
        *PERIOD,
        *LIMIT,
        Column("from_node_id", "text", "The node that a branch's positive flow leaves.", optional=True),
        Column("to_node_id", "text", "The node that it reaches.", optional=True),
        *BOUNDS,
        mw("flow_mw", "The flow of the scaled rights, their losses and the loop flows."),
        mw("losses_mw", "A branch's losses.", optional=True),
    ),
    pipeline="dft",
)

DFT_ZONES = Table(
    "dft_zones",
    "The nodes of each load zone in each block (DFT 2.4.6).",
    (SYSTEM, YEAR, BLOCK, ZONE_FACTORS.column("zone_id"), NETWORK_NODE, ZONE_FACTORS.column("weight")),
    source="fct_year_zones",
    pipeline="dft",
)

DFT_RIGHTS = Table(
    "dft_rights",
    "The register of legacy rights: who holds what on which days, node by node. The daily run pays them.",
    (
        *PERIOD,
        *LEG,
        Column("holder", "code", "In what role.", choices=("intermediation", "participant", "deposit")),
        CONTRACT_ID.but(optional=True, description="Empty for what a month's recalculation leaves in the deposit."),
        Column("rejected_by", "text", "The account that rejected the right (DFT 4.2.2).", optional=True),
        Column(
            "deposited_on",
            "date",
            "The day of the rejection's notice, or of the recalculation.",
            optional=True,
        ),
    ),
    pipeline="dft",
    carried_to=("day", "dft_auction"),
    timing=IN_FORCE,
)

DFT_RECALCULATIONS = Table(
    "dft_recalculations",
    "What each month's withdrawn and added loads, in this year or before, do to a contract's rights (Base 13.2.6(d)).",
    (
        *PERIOD,
        Column("month", "date", "The first day of the change."),
        CONTRACT_ID,
        Column("change", "code", "What happened to the loads.", choices=("withdrawn", "added")),
        mw("mean_mw", "The loads' historical mean."),
        mw("assignable_mw", "What added loads earn, before the test of feasibility.", optional=True),
        mw("mw", "The rights taken from the holders, or created."),
    ),
    pipeline="dft",
)

DFT_MATRIX = View(
    "dft_matrix",
    "Feasible legacy rights between each generation node and each load node of a contract (DFT 3.2.1).",
    (
        *PERIOD,
        CONTRACT_ID,
        Column("origin_node_id", "text", "The generation node."),
        Column("destination_node_id", "text", "The load node."),
        mw("feasible_mw", "The quantity × the generation factor × the load factor."),
    ),
    """
    select system, year, season, block, contract_id, origin.node_id as origin_node_id,
        destination.node_id as destination_node_id,
        (origin.feasible_mw::double * destination.feasible_mw / rights.feasible_mw)::decimal(18, 6) as feasible_mw
    from dft_allocations as rights
    join dft_vectors as origin using (system, year, season, block, contract_id)
    join dft_vectors as destination using (system, year, season, block, contract_id)
    where origin.side = 'generation' and destination.side = 'load' and rights.feasible_mw > 0
    """,
)

DFT_WARNINGS = Table(
    "dft_warnings",
    "What was unusual in each year's allocation, with up to 20 examples for each check.",
    (SYSTEM, YEAR, *WARNING),
    source="run_part_warnings",
    makes_versions=False,
    pipeline="dft",
)
