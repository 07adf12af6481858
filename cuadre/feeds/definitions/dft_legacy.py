"""Legacy contracts, their historical use of the network, and what happens to them later."""

from decimal import Decimal

from cuadre.columns import Column
from cuadre.feeds.declaration import Feed
from cuadre.feeds.definitions.dft_network import ANY_BLOCK, ANY_SEASON
from cuadre.vocabulary import ACCOUNT_ID, HOUR, NODE_ID, OPERATING_DAY, SYSTEM, VALID_FROM, VALID_TO

CONTRACT_ID = Column(
    "contract_id",
    "text",
    "The legacy contract or basic supplier.",
    references="legacy_contracts",
    aliases=("contrato", "contract"),
)
SITE_ID = Column("site_id", "text", "The plant, import or load.", aliases=("sitio", "site"))
SIDE = Column("side", "code", "Which end of the rights.", choices=("generation", "load"), aliases=("lado",))
SITE_NODE = NODE_ID.but(description="A node of the network, or a zone of `zone_factors`.")
MEAN_MW = Column("mw", "decimal", "The historical mean.", minimum=0, aliases=("promedio", "promedio mw"))
SITE_ENDS = VALID_TO.but(description="The site's last day in the contract. Empty has no end.")

LEGACY_CONTRACTS = Feed(
    "legacy_contracts",
    "Who is entitled to legacy rights (Base 13.2.1).",
    (
        CONTRACT_ID.but(references=None),
        Column(
            "kind",
            "code",
            "A legacy interconnection contract (CIL) or a basic supplier (SSB).",
            choices=("CIL", "SSB"),
            aliases=("tipo",),
        ),
        SYSTEM,
        ACCOUNT_ID.but(description="The holder's account."),
        Column(
            "energy_bank",
            "boolean",
            "Whether the contract has an energy bank (Base 13.2.3(c)(iv)).",
            optional=True,
            default="false",
            aliases=("banco de energia",),
        ),
        VALID_FROM.but(optional=True, description="The first day in force. Empty is before the history starts."),
        VALID_TO,
    ),
    key=("contract_id",),
    pipeline="dft",
)

LEGACY_USAGE = Feed(
    "legacy_usage",
    "Each site's mean use of the network, where it is given and not worked out from `legacy_history`.",
    (CONTRACT_ID, SITE_ID, SIDE, SITE_NODE, ANY_SEASON, ANY_BLOCK, MEAN_MW, SITE_ENDS),
    key=("contract_id", "site_id", "side", "node_id", "season", "block"),
    pipeline="dft",
)

LEGACY_SITES = Feed(
    "legacy_sites",
    "The sites of each contract whose means come from `legacy_history` or `legacy_estimates`.",
    (
        SITE_ID,
        CONTRACT_ID,
        Column(
            "kind",
            "code",
            "Imports count as generation. Exports earn no rights.",
            choices=("plant", "import", "load", "export"),
            aliases=("tipo",),
        ),
        SITE_NODE,
        Column(
            "renewable",
            "boolean",
            "Whether a plant takes up to ten years of history (Base 13.2.3(b)(ii)).",
            optional=True,
            default="false",
            aliases=("renovable",),
        ),
        Column(
            "operating_since",
            "date",
            "A plant's first day of commercial operation. Empty is the first day of its history.",
            optional=True,
            aliases=("operacion comercial",),
        ),
        Column(
            "designated_mw",
            "decimal",
            "For a site in several contracts, the demand or capacity designated in this one.",
            optional=True,
            minimum=Decimal("0.000001"),
            aliases=("demanda designada",),
        ),
        SITE_ENDS,
    ),
    key=("site_id", "contract_id"),
    pipeline="dft",
)

LEGACY_HISTORY = Feed(
    "legacy_history",
    "Each site's hourly energy, from 2012-08-12 (2004-08-12 for renewables) to 2014-08-11.",
    (
        SITE_ID,
        OPERATING_DAY,
        HOUR,
        Column("mwh", "decimal", "Generated, imported or consumed.", minimum=0, aliases=("energia",)),
    ),
    key=("site_id", "operating_day", "hour"),
    pipeline="dft",
)

LEGACY_ESTIMATES = Feed(
    "legacy_estimates",
    "What stands in for a history that does not cover the period: for a plant, its permit's estimate "
    "(Base 13.2.3(b)(i)).",
    (SITE_ID, ANY_SEASON, ANY_BLOCK, MEAN_MW.but(description="The estimated mean.")),
    key=("site_id", "season", "block"),
    pipeline="dft",
)

LEGACY_DECISIONS = Feed(
    "legacy_decisions",
    "What holders decide about their rights (DFT chapter 4). Each takes effect in the month after its notice.",
    (
        CONTRACT_ID,
        Column("notified_on", "date", "The day of the notice.", aliases=("fecha de notificacion",)),
        Column(
            "decision",
            "code",
            "On converting a CIL or moving some of its loads, `accept` or `decline` the rights. Later, `reject` "
            "those held, or `revert` to the CIL's terms.",
            choices=("accept", "decline", "reject", "revert"),
        ),
        ACCOUNT_ID.but(optional=True, description="Who decides. Empty is the contract's account."),
        Column(
            "percent",
            "decimal",
            "The part of the contract accepted or declined. With no site either, all that is not yet converted.",
            optional=True,
            minimum=Decimal("0.000001"),
            maximum=100,
            aliases=("porcentaje",),
        ),
        SITE_ID.but(optional=True, description="In place of a percent, the load that moves."),
    ),
    key=("contract_id", "notified_on", "account_id", "site_id"),
    pipeline="dft",
)

LEGACY_LOAD_CHANGES = Feed(
    "legacy_load_changes",
    "Loads that leave or join a contract after the allocation (Base 13.2.6(d)).",
    (
        CONTRACT_ID,
        SITE_ID.but(description="The load."),
        Column("change", "code", "What happens to it.", choices=("withdrawn", "added"), aliases=("cambio",)),
        VALID_FROM.but(description="Rights change on this day if it starts a month, else when the next starts."),
        SITE_NODE.but(optional=True, description="Its node or zone. Empty if the allocation knows the site."),
        ANY_SEASON,
        ANY_BLOCK,
        MEAN_MW.but(optional=True, description="Its mean of 2012 to 2014. Empty if the allocation knows the site."),
    ),
    key=("contract_id", "site_id", "change", "valid_from", "season", "block"),
    pipeline="dft",
)
