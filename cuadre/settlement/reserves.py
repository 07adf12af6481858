"""The five reserves: what is provided, what is owed, and what is revoked."""

from cuadre.calculation import query
from cuadre.feeds.definitions.offers import RESERVE_PRODUCTS
from cuadre.market import MARKETS
from cuadre.settlement.charge import TERMS, Charge, Evidence
from cuadre.settlement.evidence import OF_THE_HOLDER, OF_THE_RESOURCE, REGISTRATION, lines_of
from cuadre.settlement.shared import shared_charge

_IN_THE_HOUR = "hour = line.hour and product = line.variant and market in ('MDA', line.market)"
_AWARDS = Evidence("raw_reserve_awards", f"{OF_THE_HOLDER} and {_IN_THE_HOUR}")
_IN_THE_ZONE = f"system = line.system and zone_id = line.node_id and {_IN_THE_HOUR}"
_PRICE = Evidence("raw_reserve_prices", f"{_IN_THE_ZONE} and market = line.market")
_ZONE = Evidence("raw_reserve_zones", f"node_id in (select node_id from raw_resources where {OF_THE_RESOURCE})")
_CLAUSES = {"MDA": "Base 17.3.5(b)", "MTR": "Base 17.4.6(b)"}

RESERVES = tuple(
    Charge(
        "reserve",
        market,
        "A reserve that a unit provides.",
        f"{_CLAUSES[market]}(i)",
        f"quantity_mwh × price, where quantity_mwh = {quantity} and price is the zone's {market} price",
        evidence=(REGISTRATION, _ZONE, _AWARDS, _PRICE),
    )
    for market, quantity in (("MDA", "mw"), ("MTR", "mw − mda_mw"))
)

RESERVE_OBLIGATIONS = tuple(
    Charge(
        "reserve_obligation",
        market,
        "A reserve that an account owes in its own right.",
        f"{_CLAUSES[market]}(ii)",
        f"quantity_mwh × price, where quantity_mwh = {quantity} and price is the zone's {market} price",
        evidence=(Evidence("raw_reserve_obligations", f"account_id = line.account_id and {_IN_THE_ZONE}"), _PRICE),
    )
    for market, quantity in (("MDA", "−mw"), ("MTR", "mda_mw − mw"))
)

RESERVE_SHARES = tuple(
    shared_charge(
        "reserve_share",
        market,
        "A load's part of the residual obligation for a reserve.",
        clause,
        pool="−(the zone's reserve and reserve_obligation lines for that reserve and hour)",
        base="reserve",
        is_hourly=True,
        folios={product: letter + ("0803" if product == "regulation" else "0903") for product in RESERVE_PRODUCTS},
        evidence=(
            lines_of(
                "reserve",
                "reserve_obligation",
                where="market = line.market and node_id = line.reference_id and variant = line.variant",
            ),
            Evidence("raw_reserve_zones", "zone_id = line.reference_id"),
        ),
    )
    for market, letter, clause in zip(MARKETS, "AB", ("Base 17.3.5(b)(vi)", "Base 17.4.6(b)(ii)"), strict=True)
)

RESERVE_REVOCATION = Charge(
    "reserve_revocation",
    "MTR",
    "A reserve's payments, taken back for a month below the standard.",
    "Base 10.3.7(b)(v), 10.3.8(b)(v)",
    "−paid_mxn, the hour's reserve lines of both markets, as compliance_percent is below standard_percent",
    evidence=(
        REGISTRATION,
        Evidence("raw_reserve_compliance", f"{OF_THE_RESOURCE} and product = line.variant"),
        _AWARDS,
        Evidence("raw_reserve_prices", _IN_THE_ZONE),
    ),
)

# Base 17.3.5(b) and 17.4.6(b). An hour with no MTR row keeps its MDA reserve.
RESERVE_POSITIONS = query(
    "reserve_positions",
    "Each own reserve provided or owed, with its quantity and, if there is one, its price.",
    f"""
    with holders as (
        select operating_day, resource_id, account_id, system, coalesce(zone_id, system) as zone_id
        from dim_holders
        left join (from raw_reserve_zones join run_days on in_force(operating_day, valid_from, valid_to))
            using (operating_day, node_id)
        where is_own
    ),
    held as (
        select *, 'reserve' as charge, 1 as direction, resource_id as reference_id
        from raw_reserve_awards join holders using (operating_day, resource_id, account_id)
        union all by name
        select *, 'reserve_obligation' as charge, -1 as direction, zone_id as reference_id
        from raw_reserve_obligations semi join (from dim_accounts where is_own) using (account_id)
    ),
    day_ahead as (
        select operating_day, system, hour, account_id, charge, reference_id, product, 'MTR' as market, mw as mda_mw
        from held
        where market = 'MDA'
    )
    select operating_day, system, market, account_id, charge, reference_id, hour, zone_id as node_id,
        product as variant, (direction * (mw - coalesce(mda_mw, 0)))::decimal(18, 6) as quantity_mwh, price,
        if(market = 'MDA', {{'mw': mw}}::{TERMS}, {{'mw': mw, 'mda_mw': coalesce(mda_mw, 0)}}::{TERMS}) as terms,
        held.source_file, held.source_line
    from held
    left join day_ahead using (operating_day, system, market, hour, account_id, charge, reference_id, product)
    left join raw_reserve_prices using (operating_day, system, market, hour, zone_id, product)
    where quantity_mwh <> 0
    """,
)

RESERVE_LINES = query(
    "reserve_lines",
    "One line for each reserve provided or owed in an hour, and one for each that is revoked.",
    """
    with priced as (
        select * exclude (source_file, source_line), to_centavos(times(quantity_mwh, price)) as amount_mxn
        from reserve_positions
        where price is not null
    ),
    -- Base 10.3.7(b)(v) and 10.3.8(b)(v).
    failed as (
        select operating_day, resource_id as reference_id, product as variant, percent,
            if(product = 'regulation', reserves_regulation_standard_percent, reserves_contingency_standard_percent)
                as standard
        from raw_reserve_compliance
        join run_days on in_force(operating_day, valid_from, valid_to)
        cross join run_settings
        where percent < standard
    )
    from priced
    union all by name
    select operating_day, system, 'MTR' as market, account_id, 'reserve_revocation' as charge, reference_id, hour,
        node_id, variant, -sum(amount_mxn) as amount_mxn,
        map {'paid_mxn': sum(amount_mxn), 'compliance_percent': min(percent), 'standard_percent': min(standard)}
            ::map(varchar, decimal(28, 10)) as terms
    from (from priced where charge = 'reserve')
    join failed using (operating_day, reference_id, variant)
    group by operating_day, system, account_id, reference_id, hour, node_id, variant
    having sum(amount_mxn) > 0
    """,
    adds_to="charge_lines",
)
