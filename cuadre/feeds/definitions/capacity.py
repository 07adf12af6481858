"""The capacity balance market (Base 11)."""

from dataclasses import replace

from cuadre.columns import Column
from cuadre.feeds.declaration import DAILY, Feed
from cuadre.vocabulary import ACCOUNT_ID, HOUR, NODE_ID, OPERATING_DAY, RESOURCE_ID

YEAR = Column("year", "integer", "The year of production.", minimum=2016, maximum=2999, aliases=("año",))
ZONE_ID = Column(
    "zone_id", "text", "A capacity zone, or SIN, BCA or BCS for a whole system.", aliases=("zona de potencia", "zona")
)
PAYMENT_DAY = OPERATING_DAY.but(description="The day whose statement carries the payments.")

# The year before gives the 14-day window, where its dates are not given.
_TWO_YEARS = replace(DAILY, days_before=366)


def _mw(name: str, description: str) -> Column:
    return Column(name, "decimal", description, optional=True, minimum=0)


def _yearly(name: str, description: str, *columns: Column, key: tuple[str, ...]) -> Feed:
    used = f"from raw_{name} where year = year($day)"
    return Feed(name, description, (YEAR, *columns), ("year", *key), pipeline="capacity", used_rows=used)


ZONES = _yearly(
    "capacity_zones",
    "The systems and zones that have a capacity market, with the parameters that the CRE and CENACE set.",
    ZONE_ID,
    Column("parent_zone_id", "text", "The zone or system that it lies in. Empty for a system.", optional=True),
    Column("reserve_percent", "decimal", "The minimum requirement, as a margin over demand.", minimum=0),
    Column("efficient_percent", "decimal", "The efficient level, as a margin over demand.", minimum=0),
    Column(
        "local_percent",
        "decimal",
        "The part of the requirement to be met inside the zone. Empty for a system.",
        optional=True,
        minimum=0,
        maximum=100,
    ),
    Column("fixed_cost", "decimal", "The reference technology's levelised fixed cost, in $/MW-year.", minimum=0),
    Column("variable_cost", "decimal", "Its variable cost, in $/MWh.", minimum=0),
    PAYMENT_DAY.but(
        name="settled_on",
        description="The operating day that carries a system's payments. The last of the next February if empty.",
        optional=True,
        aliases=(),
    ),
    Column("previous_first_day", "date", "The day of the year before's first critical hour.", optional=True),
    Column("previous_last_day", "date", "The day of its last one.", optional=True),
    _mw("offer_mw", "In a portfolio, the whole market's net offer, as published."),
    _mw("obligation_mw", "In a portfolio, the whole market's net obligation."),
    _mw("requirement_mw", "In a portfolio, the whole market's gross obligation."),
    key=("zone_id",),
)

ZONE_NODES = _yearly(
    "capacity_zone_nodes",
    "The nodes and load zones in each capacity zone. A node is also in every zone around that one.",
    NODE_ID,
    ZONE_ID.but(description="The smallest capacity zone that holds it."),
    key=("node_id",),
)

UNITS = _yearly(
    "capacity_units",
    "How each unit, and each load that is guaranteed controllable demand, is credited with capacity.",
    RESOURCE_ID,
    Column(
        "basis",
        "code",
        "Its registration. limited_energy is a firm unit whose energy is managed by the day, week or month.",
        choices=("firm", "intermittent", "limited_energy", "demand_response"),
    ),
    _mw("deliverable_mw", "What the network can take from it (Base 11.1.5(d)). Empty is no limit."),
    _mw("proven_mw", "What it produced when it failed to show the capacity offered."),
    _mw("failed_mw", "The offered capacity that was missing, added up over the year's tests."),
    key=("resource_id",),
)

TRADES = _yearly(
    "capacity_trades",
    "Bilateral capacity trades (TBPot). They have no price.",
    Column("trade_id", "text", "The trade."),
    ZONE_ID,
    ACCOUNT_ID.but(name="seller_account_id", description="The seller.", aliases=("vendedor",)),
    ACCOUNT_ID.but(name="buyer_account_id", description="The buyer.", aliases=("comprador",)),
    Column("mw", "decimal", "MW for the year.", minimum=0),
    key=("trade_id",),
)

EXCLUSIONS = _yearly(
    "capacity_exclusions",
    "Accounts that may not buy capacity, for want of guarantees (Base 11.2.4(d)).",
    ACCOUNT_ID,
    key=("account_id",),
)

ZONE_HOURS = Feed(
    "capacity_zone_hours",
    "Every hour of each system and zone. In market scope, an empty value is worked out from its resources.",
    (
        OPERATING_DAY,
        HOUR,
        ZONE_ID,
        _mw("demand_mw", "The demand observed."),
        _mw("available_mw", "The generation available inside it. Needed from 2018."),
        _mw("import_mw", "What it could import from the rest of the system.").but(default="0"),
        _mw("controllable_mw", "Guaranteed controllable demand, offered and not dispatched. 0 if only this is empty."),
        Column("pml", "decimal", "The MDA price, weighted by the energy delivered at each node.", optional=True),
    ),
    key=("operating_day", "hour", "zone_id"),
    timing=_TWO_YEARS,
    pipeline="capacity",
)

RESOURCE_HOURS = Feed(
    "capacity_resource_hours",
    "Each unit and load in the critical hours, or in every hour where its zone's values are to come from it.",
    (
        OPERATING_DAY,
        HOUR,
        RESOURCE_ID,
        Column(
            "metered_mw",
            "decimal",
            "A unit's net output, or a load's demand. A firm unit needs it only to weight the price.",
            optional=True,
        ),
        _mw("offered_mw", "A firm unit's maximum in the MTR, or the reduction that a controllable load offered."),
        _mw("unavailable_mw", "The part that a unit failed to give, or that a load was told to shed.").but(default="0"),
        _mw("rescheduled_mw", "Capacity out for maintenance that CENACE asked to move.").but(default="0"),
        Column(
            "maintenance", "boolean", "The whole unit was out for approved maintenance.", optional=True, default="false"
        ),
        Column("pml", "decimal", "The MDA price at a unit's node, where its zone's is not given.", optional=True),
    ),
    key=("operating_day", "hour", "resource_id"),
    timing=_TWO_YEARS,
    pipeline="capacity",
)
