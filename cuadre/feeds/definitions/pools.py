"""What pooled charges need: their unit prices, the amounts of Base 17.8, and what shapes the purchases."""

from cuadre.columns import Column
from cuadre.feeds.declaration import DAILY, DATED, Feed
from cuadre.feeds.definitions.trades import PAYEE_ID, PERCENT
from cuadre.vocabulary import ACCOUNT_ID, HOUR, MARKET, OPERATING_DAY, RESOURCE_ID, SYSTEM, VALID_FROM, VALID_TO

VARIANT = Column("variant", "text", "Which of the charge's pools, such as a reserve's product.", optional=True)
ZONE_ID = Column("zone_id", "text", "The reserve zone or load zone, for a pool that has one.", optional=True)


def pesos(name: str, description: str, *, optional: bool = False, minimum: int | None = None) -> Column:
    return Column(name, "decimal", description, scale=2, optional=optional, minimum=minimum)


UNIT_PRICES = Feed(
    "unit_prices",
    "The prices of pooled charges, for a portfolio. A market run publishes them as the table `unit_prices`.",
    (
        OPERATING_DAY,
        HOUR.but(description="Elapsed hours of the day, from 1. Empty for the whole day.", optional=True),
        SYSTEM,
        MARKET.but(description="The charge's market.", choices=("MDA", "MTR", "OTHER")),
        Column("charge", "text", "The pooled charge, as in `settlement_lines`.", aliases=("cargo",)),
        VARIANT,
        ZONE_ID,
        Column(
            "price",
            "decimal",
            "$ paid for each MWh of purchases. Negative is charged.",
            optional=True,
            scale=10,
            aliases=("precio",),
        ),
        pesos(
            "pool_mxn",
            "The system's whole pool, signed as the price. A charge by percent needs it in place of a price.",
            optional=True,
        ),
        Column(
            "purchases_of",
            "code",
            "`day` applies an hour's price to the day's purchases, as when nobody bought in that hour.",
            optional=True,
            choices=("hour", "day"),
        ),
    ),
    key=("operating_day", "hour", "system", "market", "charge", "variant", "zone_id"),
    timing=DAILY,
)

OTHER_AMOUNTS = Feed(
    "other_amounts",
    "The items of Base 17.8, and the services of Base 17.5.1(d) and (e), on the day that they are billed.",
    (
        OPERATING_DAY,
        Column(
            "item",
            "code",
            "What it is, which is also its charge.",
            choices=(
                "fine",
                "other_penalty",
                "market_monitoring",
                "ancillary_service",
                "legacy_deficit",
                "fund_refund",
                "market_losses",
                "zone_losses",
                "international_imbalance",
                "reliability_exchange",
                "bad_debt",
            ),
            aliases=("concepto",),
        ),
        SYSTEM.but(description="Empty for legacy_deficit, fund_refund and bad_debt, which span all.", optional=True),
        ZONE_ID.but(description="The load zone, for zone_losses."),
        PAYEE_ID.but(description="Who owes or is owed it. Empty is the item's market account.", optional=True),
        Column("reference_id", "text", "Tells apart two amounts of one item.", optional=True, aliases=("referencia",)),
        pesos("amount_mxn", "The fine, cost, deficit, refund or outstanding debt. Negative runs the other way."),
    ),
    key=("operating_day", "item", "system", "zone_id", "account_id", "reference_id"),
    timing=DAILY,
)

YEARLY_PURCHASES = Feed(
    "yearly_purchases",
    "Each account's physical purchases in a year, for the fund's refunds and bad debt in the next.",
    (
        Column("year", "integer", "The calendar year.", aliases=("año",)),
        SYSTEM,
        ACCOUNT_ID,
        Column("mwh", "decimal", "The year's physical purchases.", minimum=0),
    ),
    key=("year", "system", "account_id"),
    used_rows="""
        from raw_yearly_purchases
        where year = year($day) - 1 and exists (from purchases where base = 'last_year' and operating_day = $day)
    """,
)

FUND_PERIODS = Feed(
    "fund_periods",
    "The days on which the MDA's losses surplus goes to the Fondo de Servicio Universal (Base 17.3.3(b)).",
    (
        VALID_FROM,
        VALID_TO.but(description="The day on which the year's need is met. Empty until it is."),
        pesos("yearly_need_mxn", "What the fund needs in the year.", optional=True, minimum=0),
        pesos("last_day_mxn", "What it takes on valid_to, from all systems. Empty is all.", optional=True, minimum=0),
    ),
    key=("valid_from",),
    timing=DATED,
)

APPROVED_LOSSES = Feed(
    "approved_losses",
    "The losses that the CRE approves for indirectly modelled loads (Base 17.8.7(a)).",
    (
        ZONE_ID.but(description="The load zone.", optional=False, aliases=("zona de carga", "node_id")),
        RESOURCE_ID.but(description="A load with a figure of its own. Empty is every other.", optional=True),
        PERCENT.but(description="Added to the metered consumption, from 0 to 100."),
        VALID_FROM,
        VALID_TO,
    ),
    key=("zone_id", "resource_id", "valid_from"),
    timing=DATED,
)

ISOLATED_SUPPLY = Feed(
    "isolated_supply",
    "Units and loads in isolated supply, whose purchases are their gross load (Base 3.3.27).",
    (RESOURCE_ID, VALID_FROM, VALID_TO),
    key=("resource_id", "valid_from"),
    timing=DATED,
)
