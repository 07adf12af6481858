"""Who owns what, and how it is metered."""

from decimal import Decimal

from cuadre.columns import Column
from cuadre.feeds.declaration import DATED, Feed
from cuadre.vocabulary import ACCOUNT_ID, NODE_ID, RESOURCE_ID, SYSTEM, VALID_FROM, VALID_TO

MOST_MW = 10_000_000
"""Far above any real power. It keeps a placeholder such as 999999999999 out of the 64-bit arithmetic."""

CAPACITY_MW = Column(
    "capacity_mw", "decimal", "Registered capacity.", minimum=0, maximum=MOST_MW, aliases=("capacidad", "capacidad mw")
)
METER_ID = Column("meter_id", "text", "The meter.", references="meters", aliases=("medidor", "meter"))
MINUTES = Column(
    "minutes",
    "integer",
    "Minutes that each reading covers.",
    optional=True,
    choices=("5", "15", "60"),
    aliases=("minutos",),
)

ACCOUNTS = Feed(
    "accounts",
    "The accounts that are settled, and the participant that holds each.",
    (
        ACCOUNT_ID.but(references=None),
        Column("participant_id", "text", "The market participant.", aliases=("participante",)),
        Column("name", "text", "A name for people to read.", optional=True, aliases=("nombre",)),
    ),
    key=("account_id",),
    used_rows="""
        from raw_accounts where account_id in (
            select account_id from dim_holders where operating_day = $day
            union
            select account_id from settlement_lines where operating_day = $day
        )
    """,
)

RESOURCES = Feed(
    "resources",
    "Generating units, loads, imports and exports.",
    (
        RESOURCE_ID.but(references=None),
        Column(
            "kind",
            "code",
            "Units and imports inject; loads and exports withdraw.",
            choices=("unit", "load", "import", "export"),
            aliases=("tipo",),
        ),
        SYSTEM,
        NODE_ID,
        ACCOUNT_ID.but(description="The owner, or a UPC's principal."),
        CAPACITY_MW,
        Column(
            "min_mw",
            "decimal",
            "A unit's minimum output.",
            optional=True,
            default="0",
            minimum=0,
            maximum=MOST_MW,
            aliases=("minimo", "minimo mw"),
        ),
        Column(
            "source",
            "code",
            "A unit's kind of source, which picks its segregation rule.",
            optional=True,
            default="conventional",
            choices=("conventional", "renewable", "efficient_cogeneration"),
            aliases=("fuente",),
        ),
        Column("upc", "code", "Set for a jointly owned unit.", optional=True, choices=("dynamic", "combined")),
        Column(
            "dispatchable",
            "boolean",
            "Whether CENACE can dispatch the unit.",
            optional=True,
            default="true",
            aliases=("despachable",),
        ),
        VALID_FROM,
        VALID_TO,
    ),
    key=("resource_id", "valid_from"),
    timing=DATED,
)

SHARES = Feed(
    "shares",
    "Each representative's part of a jointly owned unit (UPC).",
    (
        RESOURCE_ID,
        ACCOUNT_ID,
        Column("contract", "code", "The share's contract.", choices=("PIE", "CIL", "LIE"), aliases=("contrato",)),
        CAPACITY_MW,
        VALID_FROM,
        VALID_TO,
    ),
    key=("resource_id", "account_id", "valid_from"),
    timing=DATED,
)

METERS = Feed(
    "meters",
    "The meters of each resource.",
    (
        METER_ID.but(references=None),
        RESOURCE_ID,
        Column(
            "role",
            "code",
            "Its place in the order of choice.",
            choices=("main", "backup", "scada"),
            aliases=("rol", "funcion"),
        ),
        Column(
            "point_id",
            "text",
            "The metering point, for a resource with several. Points are added up.",
            optional=True,
            aliases=("punto", "punto de medicion"),
        ),
        MINUTES.but(default="5"),
        Column(
            "factor",
            "decimal",
            "Multiplies each reading.",
            optional=True,
            default="1",
            minimum=Decimal("0.000001"),
            maximum=10_000_000,
            aliases=("multiplicador",),
        ),
        Column(
            "reversed",
            "boolean",
            "Swaps the two channels.",
            optional=True,
            default="false",
            aliases=("invertido",),
        ),
        VALID_FROM,
        VALID_TO,
    ),
    key=("meter_id", "valid_from"),
    timing=DATED,
)

REGULATION_LIMITS = Feed(
    "regulation_limits",
    "The highest output at which a UPC can regulate in CAG (UPC 2.4.10(e)).",
    (
        RESOURCE_ID,
        Column(
            "high_mw", "decimal", "The regulation high limit.", minimum=0, maximum=MOST_MW, aliases=("limite alto",)
        ),
        VALID_FROM,
        VALID_TO,
    ),
    key=("resource_id", "valid_from"),
    timing=DATED,
)
