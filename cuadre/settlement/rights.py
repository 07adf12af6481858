"""What financial transmission rights (DFT) are paid."""

from cuadre.calculation import Collection, query
from cuadre.columns import Column
from cuadre.feeds.definitions.trades import DFT_HOLDINGS
from cuadre.settlement.accounts import DFT_DEPOSIT
from cuadre.settlement.charge import Charge, Evidence
from cuadre.settlement.evidence import lines_of, prices_at
from cuadre.settlement.shared import shared_charge
from cuadre.vocabulary import NODE_ID, SOURCE_FILE, SOURCE_LINE

_OF_THE_RIGHT = (
    "dft_id = line.reference_id and account_id = line.account_id and system = line.system "
    "and block = line.terms['block']"
)
_REGISTERS = {
    "raw_dft_holdings": "unnest([origin_node_id, destination_node_id])",
    "carried_dft_rights": "node_id",
    "carried_dft_auction_rights": "node_id",
}

DFT = Charge(
    "dft",
    "MDA",
    "The value of a financial transmission right, in each hour of its block.",
    "Base 13.1.12, 17.3.5(c)",
    "quantity_mwh × price, where quantity_mwh is the right's MW and price = destination_congestion − "
    "origin_congestion, each the mean of its nodes' MDA congestion components, weighted by their MW",
    evidence=(
        *(Evidence(table, _OF_THE_RIGHT) for table in _REGISTERS),
        *prices_at(
            " union ".join(f"select {nodes} from {table} where {_OF_THE_RIGHT}" for table, nodes in _REGISTERS.items())
        ),
    ),
)

REJECTED_DFT = shared_charge(
    "dft_rejected_refund",
    "MDA",
    "A share of the value of the rights in the deposit account for rejected DFT.",
    "Base 17.3.2(f), 17.3.5(f)",
    pool="what the deposit account's rights earned or were sold for in the day",
    evidence=(lines_of("dft", "dft_auction", where=f"account_id = '{DFT_DEPOSIT}'"),),
)

DFT_LEGS = Collection(
    "dft_legs",
    "Every right, as the MW at each of its origins and destinations.",
    (
        *map(DFT_HOLDINGS.column, ("dft_id", "account_id", "system", "block")),
        Column("side", "code", "Which end of the right.", choices=("origin", "destination")),
        NODE_ID,
        *map(DFT_HOLDINGS.column, ("mw", "valid_from", "valid_to")),
        SOURCE_FILE,
        SOURCE_LINE,
    ),
)

HELD_DFT_LEGS = query(
    "held_dft_legs",
    "The two ends of each right in the feed.",
    """
    select * exclude (origin_node_id, destination_node_id),
        unnest(['origin', 'destination']) as side, unnest([origin_node_id, destination_node_id]) as node_id
    from raw_dft_holdings
    """,
    adds_to="dft_legs",
)

# Base 13.1.12. Blocks go by the wall clock, so block 1 has 3 or 5 hours on the days that it changes.
DFT_LINES = query(
    "dft_lines",
    "One line for each right, holder and hour of its block.",
    """
    with congestion as (
        select operating_day, system, hour, clock_hour // 4 + 1 as block, node_id, congestion
        from node_prices join dim_hours using (operating_day, system, hour)
        where market = 'MDA'
    ),
    ends as (
        select operating_day, system, account_id, dft_id, hour, block,
            sum(if(side = 'destination', mw, 0)) as quantity_mwh,
            sum(if(side = 'destination', times(mw, congestion), 0)) as destination_mxn,
            sum(if(side = 'origin', times(mw, congestion), 0)) as origin_mxn
        from dft_legs join congestion using (system, block, node_id)
        where in_force(operating_day, valid_from, valid_to)
        group by all
        having quantity_mwh > 0
    )
    select operating_day, system, 'MDA' as market, account_id, 'dft' as charge, dft_id as reference_id, hour,
        quantity_mwh, divide_10(destination_mxn - origin_mxn, quantity_mwh) as price,
        to_centavos(destination_mxn - origin_mxn) as amount_mxn,
        map {
            'destination_congestion': divide_10(destination_mxn, quantity_mwh),
            'origin_congestion': divide_10(origin_mxn, quantity_mwh),
            'block': block
        } as terms
    from ends
    """,
    adds_to="charge_lines",
)
