"""What allocated and auctioned rights bring to the daily run."""

from cuadre.calculation import query
from cuadre.settlement.accounts import CENACE, DFT_DEPOSIT
from cuadre.settlement.charge import Charge, Evidence
from cuadre.settlement.shared import shared_charge

RESIDUAL_ACCOUNT = "MEM-DFT-AUCTION"
"""Base 13.3.4(p). It holds what buyers paid until the days of their rights come."""

_LEG = "dft_id, account_id, system, block, side, node_id, mw, valid_from, valid_to, source_file"

LEGS = (
    query(
        "legacy_dft_legs", "The legacy rights in force.", f"select {_LEG} from carried_dft_rights", adds_to="dft_legs"
    ),
    query(
        "auctioned_dft_legs",
        "The rights in force from auctions and expansions.",
        f"select {_LEG} from carried_dft_auction_rights",
        adds_to="dft_legs",
    ),
)


def _payments(kind: str) -> Evidence:
    return Evidence(
        "carried_dft_auction_payments",
        f"kind = '{kind}' and system = line.system and (bid_id = line.reference_id or line.variant = 'counterpart')",
    )


DFT_AUCTION = Charge(
    "dft_auction",
    "MDA",
    "Rights bought or sold in an auction: charged in full five days after it, or credited on each of their days.",
    "Base 17.3.2(d), 17.3.5(d)",
    "quantity_mwh × price, where quantity_mwh = −awarded_mw × hours and price is the clearing price. The counterpart "
    "is the opposite of the day's lines",
    evidence=(_payments("award"),),
)

DFT_BID_FEE = Charge(
    "dft_bid_fee",
    "OTHER",
    "The fee for a bid in an auction of transmission rights.",
    "Base 13.3.3(d)",
    "the setting dft.bid_fee of the auction, charged for each bid. The counterpart is the opposite of the day's lines",
    evidence=(_payments("fee"),),
)

DFT_AUCTION_REFUND = shared_charge(
    "dft_auction_refund",
    "MDA",
    "A share of what the auctions of transmission rights earned.",
    "Base 17.3.2(e), 17.3.5(e)",
    pool="the day's part, by hours, of what was paid for its rights, less the day's credits for those with a "
    "negative price",
    evidence=(Evidence("carried_dft_auction_residuals", "system = line.system"),),
)

DFT_AUCTION_LINES = query(
    "dft_auction_lines",
    "One line for each payment of an auction that falls on the day, and their counterparts.",
    f"""
    with paid as (
        select operating_day, system, if(kind = 'fee', 'OTHER', 'MDA') as market, account_id,
            if(kind = 'fee', 'dft_bid_fee', 'dft_auction') as charge, bid_id as reference_id,
            -awarded_mw * hours as quantity_mwh, clearing_price as price, amount_mxn,
            if(kind = 'award', map {{'awarded_mw': awarded_mw, 'hours': hours}}, null) as terms
        from carried_dft_auction_payments semi join run_days using (operating_day)
    )
    from paid
    union all by name
    select operating_day, system, market, if(market = 'MDA', '{RESIDUAL_ACCOUNT}', '{CENACE}') as account_id, charge,
        'counterpart' as variant, -sum(amount_mxn) as amount_mxn
    from paid
    group by all
    having sum(amount_mxn) <> 0
    """,
    adds_to="charge_lines",
)

# Base 17.3.2(e) and (f).
DFT_AUCTION_POOLS = query(
    "dft_auction_pools",
    "The day's residual of the auctions, and what the deposit account's rights were sold for.",
    f"""
    select operating_day, system, 'MDA' as market, 'dft_auction_refund' as charge, residual_mxn as amount_mxn,
        '{RESIDUAL_ACCOUNT}' as counter_account_id,
        map {{'revenue_mxn': revenue_mxn, 'credits_mxn': credits_mxn}} as terms
    from carried_dft_auction_residuals semi join run_days using (operating_day)
    union all by name
    select operating_day, system, market, 'dft_rejected_refund' as charge, amount_mxn, account_id as counter_account_id
    from dft_auction_lines
    where account_id = '{DFT_DEPOSIT}'
    """,
    adds_to="pools",
)
