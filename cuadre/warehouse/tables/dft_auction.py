"""Auctioned transmission rights, their prices and payments, and the rights earned by funding an expansion."""

from dataclasses import replace

from cuadre.columns import Column
from cuadre.feeds.declaration import DAILY
from cuadre.feeds.definitions.dft_auction import BID_ID, DESTINATION, ORIGIN, PROJECT_ID, YEAR
from cuadre.feeds.definitions.dft_network import NETWORK_NODE
from cuadre.vocabulary import ACCOUNT_ID, INPUT_FILE, INPUT_LINE, OPERATING_DAY, SYSTEM, VERSION
from cuadre.warehouse.declaration import Table
from cuadre.warehouse.tables.dft import BOUNDS, DFT_WARNINGS, IN_FORCE, LEG, LIMIT, PERIOD, mw


def _pesos(name: str, description: str) -> Column:
    return Column(name, "decimal", description, scale=2)


OF_THE_BID = (INPUT_FILE.but(optional=True), INPUT_LINE.but(optional=True))
HELD_ON = Column("held_on", "date", "The day of the auction.")
AWARDED_MW = mw("awarded_mw", "The rights awarded.")
CLEARING_PRICE = Column("clearing_price", "decimal", "The path's price, in $/MWh. Negative is paid to the buyer.")
HOURS = Column("hours", "integer", "The block's hours, by the wall clock, on the days that the payment covers.")

DFT_AUCTION_AWARDS = Table(
    "dft_auction_awards",
    "One row for each bid, and for each offer of the deposit account (Base 13.3.4).",
    (
        BID_ID,
        AWARDED_MW,
        CLEARING_PRICE,
        *PERIOD,
        HELD_ON,
        ACCOUNT_ID,
        ORIGIN.but(optional=True, description="Empty for the deposit account, whose rights are vectors."),
        DESTINATION.but(optional=True, description="Empty for the deposit account."),
        mw("bid_mw", "The most that was wanted."),
        Column("bid_price", "decimal", "The most that was offered, in $/MWh."),
        VERSION,
        *OF_THE_BID,
    ),
    pipeline="dft_auction",
)

DFT_AUCTION_PRICES = Table(
    "dft_auction_prices",
    "Each node's price in each auction. A path costs its destination's less its origin's (Base 13.3.4(l)).",
    (
        *PERIOD,
        HELD_ON,
        NETWORK_NODE,
        Column("price", "decimal", "$/MWh, from the node whose id sorts first."),
    ),
    pipeline="dft_auction",
)

DFT_AUCTION_FLOWS = Table(
    "dft_auction_flows",
    "Each limited branch and interface in each auction or expansion, from a power flow independent of the optimiser.",
    (
        *PERIOD,
        HELD_ON.but(optional=True, description="The day of the auction. Empty for an expansion."),
        PROJECT_ID.but(optional=True, description="The expansion. Empty for an auction."),
        *LIMIT,
        *BOUNDS,
        mw("fixed_mw", "The flow of earlier rights, their losses and the loop flows."),
        mw("awarded_mw", "The flow of the new rights."),
        mw(
            "flow_mw",
            "The flow tested: the two together, with an auction's awards scaled up by 1 / capacity_share.",
        ),
        Column("shadow_price", "decimal", "$/MWh for 1 MW more of flow. Negative at min_mw.", optional=True),
    ),
    pipeline="dft_auction",
)

DFT_EXPANSION_AWARDS = Table(
    "dft_expansion_awards",
    "How the rights of each expansion are worked out, in the year that it enters service (Base 13.4).",
    (
        *PERIOD,
        PROJECT_ID,
        mw(
            "decremental_mw",
            "The earlier rights that the works make infeasible. The funders take their reverse.",
        ),
        mw(
            "before_mw",
            "What the path had to spare before the works. Empty if nothing limited it.",
            optional=True,
        ),
        mw("after_mw", "What it has to spare after them. Empty if nothing limits it.", optional=True),
        mw("legacy_mw", "The legacy rights of the contract that gave rise to the works."),
        mw("awarded_mw", "(after_mw − before_mw) × 80% × the attributable percent − legacy_mw, or 0."),
    ),
    pipeline="dft_auction",
)

DFT_AUCTION_RIGHTS = Table(
    "dft_auction_rights",
    "The rights from the auctions of a year, and from its expansions for 30 years. The daily run pays them.",
    (*PERIOD, *LEG),
    pipeline="dft_auction",
    carried_to=("day", "dft_auction"),
    timing=IN_FORCE,
)

DFT_AUCTION_PAYMENTS = Table(
    "dft_auction_payments",
    "When each award is paid for: at once if its price is positive, day by day if negative (Base 17.3.5(d)).",
    (
        OPERATING_DAY,
        *PERIOD,
        BID_ID,
        ACCOUNT_ID,
        Column("kind", "code", "For the rights awarded, or the fee for bidding.", choices=("award", "fee")),
        *(column.but(optional=True) for column in (AWARDED_MW, HOURS, CLEARING_PRICE)),
        _pesos("amount_mxn", "Paid to the account. For an award, −awarded_mw × hours × clearing_price."),
        *OF_THE_BID,
    ),
    pipeline="dft_auction",
    carried_to=("day",),
    timing=DAILY,
)

DFT_AUCTION_RESIDUALS = Table(
    "dft_auction_residuals",
    "Each day's part of what the auctions earned, which goes back to purchasers (Base 17.3.2(e)).",
    (
        OPERATING_DAY,
        SYSTEM,
        YEAR,
        _pesos("revenue_mxn", "The day's part, by hours, of what was paid for rights with a positive price."),
        _pesos("credits_mxn", "What the day pays for rights with a negative price."),
        _pesos("residual_mxn", "The revenue less the credits."),
    ),
    pipeline="dft_auction",
    carried_to=("day",),
    timing=DAILY,
)

DFT_AUCTION_WARNINGS = replace(
    DFT_WARNINGS,
    name="dft_auction_warnings",
    description="What was unusual in each year's auctions.",
    pipeline="dft_auction",
)
