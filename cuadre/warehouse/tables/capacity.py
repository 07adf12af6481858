"""The results of the capacity balance market."""

from dataclasses import replace

from cuadre.columns import Column
from cuadre.feeds.declaration import DAILY
from cuadre.feeds.definitions.capacity import PAYMENT_DAY, YEAR, ZONE_ID, ZONES
from cuadre.feeds.definitions.credit import UNTIL_THE_STATEMENT
from cuadre.vocabulary import ACCOUNT_ID, HOUR, INPUT_FILE, INPUT_LINE, OPERATING_DAY, RESOURCE_ID, SYSTEM, VERSION
from cuadre.warehouse.declaration import Table
from cuadre.warehouse.tables.settlement import AMOUNT_MXN, WARNINGS


def _figures(**descriptions: str) -> tuple[Column, ...]:
    return tuple(Column(name, "decimal", description) for name, description in descriptions.items())


_CLOSING_PRICE, _RENT, _PAID_PRICE = _figures(
    closing_price="The highest local price of the zone and of those around it, in $/MW-year.",
    rent="What 1 MW of the reference technology earned in the MDA above its variable cost.",
    paid_price="The highest net price of the zone and of those around it: what a MW in it is paid in all.",
)

CRITICAL_HOURS = Table(
    "capacity_critical_hours",
    "The 100 critical hours of each year and zone.",
    (
        YEAR,
        ZONE_ID,
        Column("rank", "integer", "1 has the highest demand or, from 2018, the lowest reserve."),
        OPERATING_DAY,
        HOUR,
        Column("demand_mw", "decimal", "The demand observed."),
        Column("reserve_mw", "decimal", "Available generation and imports, less firm demand.", optional=True),
        Column("is_counted", "boolean", "False outside the window that the year before sets."),
        VERSION,
    ),
    pipeline="capacity",
)

DELIVERED = Table(
    "capacity_delivered",
    "One row for each year, resource and holder, in its system and again in each zone that it lies in.",
    (
        YEAR,
        ZONE_ID,
        RESOURCE_ID,
        ACCOUNT_ID,
        Column("basis", "text", "As in capacity_units, or protocol."),
        Column("hours", "integer", "The critical hours that its mean is over."),
        *_figures(
            production_mw="The holder's mean availability in those hours.",
            delivered_mw="What failed tests and deliverability leave of it.",
        ),
        INPUT_FILE,
        INPUT_LINE,
        VERSION,
    ),
    pipeline="capacity",
)

MARKETS = Table(
    "capacity_markets",
    "One row for each year and system or zone.",
    (
        YEAR,
        SYSTEM,
        ZONE_ID,
        ZONES.column("parent_zone_id"),
        PAYMENT_DAY,
        *_figures(
            offer_mw="The net offer of all accounts.",
            obligation_mw="The net obligation of the accounts that may buy.",
            requirement_mw="The gross obligation of all loads.",
            efficient_mw="The net offer at which the price is the fixed cost.",
            local_price="Where the zone's own curves cross, in $/MW-year.",
        ),
        _CLOSING_PRICE,
        _RENT,
        Column("net_price", "decimal", "The closing price less the rent, or 0."),
        _PAID_PRICE,
        VERSION,
    ),
    pipeline="capacity",
)

POSITIONS = Table(
    "capacity_positions",
    "One row for each year, zone and own account. A zone's MW are also in the rows of the zones around it.",
    (
        YEAR,
        SYSTEM,
        ZONE_ID,
        ACCOUNT_ID,
        PAYMENT_DAY,
        *_figures(
            demand_mw="Its loads' mean demand in the critical hours.",
            requirement_mw="Its gross obligation.",
            delivered_mw="Its delivered capacity.",
            traded_mw="Bilateral purchases less sales.",
            offer_mw="Its net offer, all of which is sold.",
            obligation_mw="Its net obligation.",
            bought_mw="What it buys of that.",
            unmet_mw="What it does not, which the CRE may sanction.",
            excess_mw="Its part of what CENACE buys beyond the obligations.",
        ),
        Column("is_excluded", "boolean", "Whether it was barred from buying."),
        Column("exposure_mxn", "decimal", "What its guarantees must cover until the statement is out.", scale=2),
        VERSION,
    ),
    pipeline="capacity",
    carried_to=("credit",),
    timing=UNTIL_THE_STATEMENT,
)

PAYMENTS = Table(
    "capacity_payments",
    "One row for each year, zone, own account and side. Each becomes a settlement line.",
    (
        YEAR,
        SYSTEM,
        PAYMENT_DAY,
        ZONE_ID,
        ACCOUNT_ID,
        Column("side", "code", "What is paid for.", choices=("sale", "purchase", "excess")),
        *_figures(
            quantity_mw="MW for the year.",
            price="The zone's paid price less that of the zone around it, in $/MW-year.",
        ),
        AMOUNT_MXN,
        _CLOSING_PRICE,
        _RENT,
        _PAID_PRICE,
        INPUT_FILE,
        INPUT_LINE,
        VERSION,
    ),
    pipeline="capacity",
    carried_to=("day",),
    timing=DAILY,
)

CAPACITY_WARNINGS = replace(
    WARNINGS,
    name="capacity_warnings",
    description="What was unusual in each year's capacity market, dated on the year's first day.",
    pipeline="capacity",
)
