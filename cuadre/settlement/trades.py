"""Financial positions: bilateral transactions and virtual purchases and sales."""

from cuadre.calculation import query
from cuadre.market import MARKETS
from cuadre.settlement.charge import Charge, Evidence
from cuadre.settlement.evidence import prices_at

_THE_ROW = "bilateral_id = line.reference_id and hour = line.hour and market = line.market"
_REFERENCED = f"select resource_id from raw_bilaterals where {_THE_ROW}"
_TRANSACTION = (
    Evidence("raw_bilaterals", _THE_ROW),
    Evidence("metered_hourly", f"resource_id in ({_REFERENCED}) and hour = line.hour"),
    Evidence("segregation_hourly", f"resource_id in ({_REFERENCED}) and hour = line.hour"),
)
_QUANTITY = {
    "MDA": "quantity_mwh is the MWh agreed, positive for the buyer,",
    "MTR": "quantity_mwh is the MWh agreed or percent / 100 × referenced_mwh, positive for the buyer,",
}

BILATERALS = tuple(
    Charge(
        "bilateral",
        market,
        "A financial bilateral transaction in energy.",
        "Base 9.8.1",
        f"quantity_mwh × price, where {_QUANTITY[market]} and price is the {market} PML",
        folios={"buyer": "A1911"} if market == "MDA" else {},
        evidence=(*_TRANSACTION, *prices_at("line.node_id")),
    )
    for market in MARKETS
)

RESERVE_BILATERALS = tuple(
    Charge(
        "reserve_bilateral",
        market,
        "A financial bilateral transaction in a reserve.",
        "Base 9.8.1",
        f"quantity_mwh × price, where {_QUANTITY[market]} and price is the reserve's {market} price in the zone",
        evidence=(
            *_TRANSACTION,
            Evidence(
                "raw_reserve_prices",
                "system = line.system and market = line.market and hour = line.hour and zone_id = line.node_id "
                f"and product in (select product from raw_bilaterals where {_THE_ROW})",
            ),
        ),
    )
    for market in MARKETS
)

_POSITION = Evidence(
    "raw_virtual_positions",
    "account_id = line.account_id and node_id = line.node_id and hour = line.hour and side = line.variant",
)

MDA_VIRTUAL = Charge(
    "virtual",
    "MDA",
    "A virtual sale or purchase.",
    "Base 17.3.5(a)(ii)",
    "quantity_mwh × price, where quantity_mwh is positive for a sale and price is the MDA PML",
    evidence=(_POSITION, *prices_at("line.node_id")),
)

MTR_VIRTUAL = Charge(
    "virtual",
    "MTR",
    "The reversal of a virtual sale or purchase.",
    "Base 17.4.6(a)(ii)",
    "quantity_mwh × price, where quantity_mwh is negative for a sale and price is the MTR PML",
    evidence=MDA_VIRTUAL.evidence,
)

# Base 9.8.1(c)(ii): a referenced transaction is a percent of what a unit generates or a load consumes. In a UPC
# that is the seller's share, else the buyer's, else the whole unit.
TRADES = query(
    "trades",
    "Each own side of a bilateral transaction or virtual position, with its quantity and, if there is one, its price.",
    """
    with referenced as (
        select bilateral_id, operating_day, hour, market, bool_or(quality = 'estimated') as is_estimated,
            coalesce(
                sum(energy_mwh) filter (account_id = seller_account_id),
                sum(energy_mwh) filter (account_id = buyer_account_id),
                sum(energy_mwh)
            ) as referenced_mwh
        from raw_bilaterals
        join (select *, if(kind in ('unit', 'import'), delivered_mwh, received_mwh) as energy_mwh from fct_positions)
            using (operating_day, hour, resource_id)
        group by all
    ),
    sides as (
        select operating_day, system, market, hour, node_id, product, source_file, source_line, is_estimated,
            if(product is null, 'bilateral', 'reserve_bilateral') as charge, bilateral_id as reference_id,
            side as variant, if(side = 'buyer', buyer_account_id, seller_account_id) as account_id,
            if(side = 'buyer', 1, -1) * coalesce(mwh, round(times(referenced_mwh, percent) * 0.01, 6)) as quantity_mwh,
            if(mwh is null, map {'percent': percent, 'referenced_mwh': referenced_mwh}, null) as terms
        from raw_bilaterals
        left join referenced using (bilateral_id, operating_day, hour, market)
        cross join (values ('buyer'), ('seller')) as both_sides (side)
        union all by name
        select operating_day, system, market, hour, node_id, source_file, source_line, 'virtual' as charge,
            node_id as reference_id, side as variant, account_id,
            if((side = 'sell') = (market = 'MDA'), mwh, -mwh) as quantity_mwh
        from raw_virtual_positions cross join (values ('MDA'), ('MTR')) as both_markets (market)
    ),
    prices as (
        select operating_day, system, market, hour, node_id, null as product, pml as price from node_prices
        union all
        select operating_day, system, market, hour, zone_id, product, price from raw_reserve_prices
    )
    select sides.* replace (quantity_mwh::decimal(18, 6) as quantity_mwh), price
    from sides
    semi join (from dim_accounts where is_own) using (account_id)
    left join prices
        on (prices.operating_day, prices.system, prices.market, prices.hour, prices.node_id)
            = (sides.operating_day, sides.system, sides.market, sides.hour, sides.node_id)
        and prices.product is not distinct from sides.product
    """,
)

TRADE_LINES = query(
    "trade_lines",
    "One line for each own side of a bilateral transaction or virtual position, and hour.",
    """
    select * exclude (product, is_estimated, source_file, source_line),
        to_centavos(times(quantity_mwh, price)) as amount_mxn
    from trades
    where price is not null and quantity_mwh <> 0
    """,
    adds_to="charge_lines",
)
