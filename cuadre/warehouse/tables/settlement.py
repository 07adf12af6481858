"""The days that are settled, their lines, and the prices and warnings that go with them."""

from dataclasses import replace

from cuadre.columns import Column
from cuadre.feeds.declaration import DAILY
from cuadre.feeds.definitions.prices import PRICES as PRICE_FEED
from cuadre.vocabulary import (
    ACCOUNT_ID,
    HOUR,
    MARKET,
    NODE_ID,
    OPERATING_DAY,
    SOURCE_FILE,
    SOURCE_LINE,
    SYSTEM,
    VERSION,
)
from cuadre.warehouse.declaration import Table

LINE_MARKET = MARKET.but(description="MDA, MTR, or OTHER for what is in neither.", choices=("MDA", "MTR", "OTHER"))
CHARGE = Column("charge", "text", "What is paid or charged.")
AMOUNT_MXN = Column("amount_mxn", "decimal", "Pesos paid to the account. Negative is charged to it.", scale=2)

LINE_COLUMNS = (
    OPERATING_DAY,
    SYSTEM,
    LINE_MARKET,
    ACCOUNT_ID,
    CHARGE,
    Column("reference_id", "text", "The resource, contract or right that the line is for.", optional=True),
    HOUR.but(description="Elapsed hours of the day, from 1. Empty for a daily charge.", optional=True),
    Column("quantity_mwh", "decimal", "The energy settled. Injection is positive.", optional=True),
    Column("price", "decimal", "The price applied, in $/MWh.", scale=10, optional=True),
    AMOUNT_MXN,
    NODE_ID.but(description="The node or zone whose price applies.", optional=True),
    Column("terms", "terms", "The other values in the charge's formula, by name.", optional=True),
)

SETTLEMENT_DAYS = Table(
    "settlement_days",
    "One row for each settled day and system.",
    (
        OPERATING_DAY,
        SYSTEM,
        VERSION,
        Column("status", "code", "Provisional while something is missing.", choices=("provisional", "complete")),
        Column("reason", "text", "What is missing from a provisional day.", optional=True),
    ),
)

SETTLEMENT_LINES = Table(
    "settlement_lines",
    "One row for each account, charge, resource or contract, and hour, rounded once to the centavo.",
    (
        *LINE_COLUMNS[:-2],
        Column("folio", "text", "CENACE's folio for the charge, where one is known.", optional=True),
        VERSION,
        *LINE_COLUMNS[-2:],
        Column("variant", "text", "The kind of line, where a charge has several folios.", optional=True),
    ),
    # Credit needs each day's totals for as long as its invoices can be outstanding.
    carried_to=("credit",),
    timing=replace(DAILY, days_before=40),
    carried_rows="""
        select operating_day, system, market, account_id, charge, reference_id, node_id, variant,
            sum(quantity_mwh) as quantity_mwh, sum(amount_mxn) as amount_mxn
        from published
        group by all
    """,
)

PRICES = Table(
    "prices",
    "One row for each hour, market and node or zone in the price files.",
    (*PRICE_FEED.columns, SOURCE_FILE, SOURCE_LINE),
    source=PRICE_FEED.table,
)

WARNING = (
    Column("rule", "text", "The check that raised it."),
    Column("occurrences", "integer", "How many rows the check found."),
    Column("message", "text", "One of them, and where it is."),
)

WARNINGS = Table(
    "warnings",
    "What was unusual in each day, with up to 20 examples for each check.",
    (OPERATING_DAY, *WARNING),
    source="run_warnings",
    makes_versions=False,
)
