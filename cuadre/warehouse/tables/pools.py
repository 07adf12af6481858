"""What pooled charges and GSI were worked out from."""

from cuadre.columns import Column
from cuadre.feeds.definitions import pools as feeds
from cuadre.feeds.definitions.pools import ZONE_ID, pesos
from cuadre.vocabulary import ACCOUNT_ID, HOUR, MARKET, OPERATING_DAY, RESOURCE_ID, SYSTEM
from cuadre.warehouse.declaration import Table, View

UNIT_PRICES = Table(
    "unit_prices",
    "One row for each pool, in the shape of the feed. In a portfolio, a row with no price is a charge left out.",
    feeds.UNIT_PRICES.columns,
)

PURCHASES = Table(
    "purchases",
    "One row for each account, base and hour with purchases, and one for the whole day.",
    (
        OPERATING_DAY,
        SYSTEM,
        Column(
            "base",
            "code",
            "Physical or MDA purchases; loads' MDA purchases in a reserve zone; indirectly modelled loads' physical "
            "purchases in a load zone; or the physical purchases of the year before.",
            choices=("physical", "mda", "reserve", "zone", "last_year"),
        ),
        ZONE_ID,
        ACCOUNT_ID,
        HOUR.but(description="Elapsed hours of the day, from 1. Empty for the whole day.", optional=True),
        Column("mwh", "decimal", "The sum of its net positions of purchase at each node."),
    ),
)

YEARLY_PURCHASES = View(
    "yearly_purchases",
    "Each account's physical purchases on the published days of each year, in the shape of the feed.",
    feeds.YEARLY_PURCHASES.columns,
    """
    select year(operating_day)::integer as year, system, account_id, sum(mwh)::decimal(18, 6) as mwh
    from purchases
    where base = 'physical' and hour is null
    group by all
    """,
)

_FUND_NEED = pesos("fund_need_mxn", "The fund's yearly need, on a day that pays it.", optional=True)

SURPLUSES = Table(
    "surpluses",
    "One row for each system, market and hour, in market scope.",
    (
        OPERATING_DAY,
        SYSTEM,
        MARKET,
        HOUR,
        pesos("energy_mxn", "The sum of the energy and virtual lines."),
        pesos("rent_mxn", "The congestion rent."),
        pesos("dft_mxn", "What DFT were paid out of it."),
        pesos("losses_mxn", "The marginal-loss surplus."),
        pesos("fund_mxn", "The part of it that went to the Fondo de Servicio Universal."),
        _FUND_NEED,
    ),
)

UNIVERSAL_SERVICE_FUND = View(
    "universal_service_fund",
    "One row for each published day on which the losses surplus paid the Fondo de Servicio Universal.",
    (
        OPERATING_DAY,
        pesos("paid_mxn", "What it took that day, from all systems."),
        pesos("running_total_mxn", "What it took on the year's published days up to this one."),
        _FUND_NEED.but(name="yearly_need_mxn"),
        Column("is_met", "boolean", "Whether the running total has reached the need.", optional=True),
    ),
    """
    select operating_day, sum(fund_mxn) as paid_mxn,
        sum(sum(fund_mxn)) over (partition by year(operating_day) order by operating_day) as running_total_mxn,
        max(fund_need_mxn) as yearly_need_mxn,
        sum(sum(fund_mxn)) over (partition by year(operating_day) order by operating_day) >= max(fund_need_mxn)
            as is_met
    from surpluses
    where fund_mxn <> 0
    group by operating_day
    """,
)

GSI_ASSESSMENTS = Table(
    "gsi_assessments",
    "One row for each holder of a unit with offers and energy, and market: why it was or was not paid GSI.",
    (
        OPERATING_DAY,
        SYSTEM,
        MARKET,
        RESOURCE_ID,
        ACCOUNT_ID,
        pesos("start_mxn", "The offered cost of its starts."),
        pesos("no_load_mxn", "The offered cost of its hours on line."),
        pesos("energy_mxn", "The offered cost of its energy."),
        pesos("reserves_mxn", "The offered cost of its reserves, in the MDA."),
        pesos("mda_cost_mxn", "In the MTR, the start, no-load and energy cost of its MDA schedule."),
        pesos("income_mxn", "Its energy lines, and in the MDA its reserve lines."),
        pesos("shortfall_mxn", "The costs, less mda_cost_mxn and the income. Only a positive one is paid."),
        Column("instructed_intervals", "integer", "If it was outside the band three in a row.", optional=True),
        Column("lost_intervals", "integer", "How many of those were outside the band.", optional=True),
        Column(
            "exclusion",
            "code",
            "Why it is paid nothing, whatever its shortfall.",
            optional=True,
            choices=("intermediation", "must_run", "requested_test", "annulled", "no_offer"),
        ),
    ),
)
