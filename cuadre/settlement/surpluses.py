"""The congestion and marginal-loss surpluses, and the Fondo de Servicio Universal's part of the latter."""

from cuadre.calculation import query
from cuadre.settlement.accounts import FUND
from cuadre.settlement.charge import Base, Charge, Evidence
from cuadre.settlement.evidence import lines_of
from cuadre.settlement.shared import shared_charge


def _refund(name: str, market: str, clause: str, folio: str, pool: str, *evidence: Evidence) -> Charge:
    base: Base = "mda" if market == "MDA" else "physical"
    surplus = Evidence("surpluses", "system = line.system and market = line.market and hour = line.hour")
    return shared_charge(
        f"{name}_refund",
        market,
        f"A share of the hour's {name} surplus or shortfall.",
        clause,
        pool=f"{pool}. rent_mxn is Σ (withdrawn − injected) × the congestion component",
        base=base,
        is_hourly=True,
        folios={"": folio},
        evidence=(surplus, *evidence),
    )


REFUNDS = (
    _refund("congestion", "MDA", "Base 17.3.2(g), 17.3.5(h)", "A1503", "rent_mxn − dft_mxn", lines_of("dft")),
    _refund("congestion", "MTR", "Base 17.4.3(c), 17.4.6(g)", "B2518", "rent_mxn"),
    _refund(
        "losses",
        "MDA",
        "Base 17.3.3(b), 17.3.5(i)",
        "A1218",
        "−energy_mxn − rent_mxn − fund_mxn, where energy_mxn is the hour's energy and virtual lines and fund_mxn is "
        "the fund's own line",
        Evidence("raw_fund_periods", "true"),
    ),
    _refund(
        "losses",
        "MTR",
        "Base 17.4.3(d), 17.4.6(h)",
        "B1218",
        "−energy_mxn − rent_mxn, where energy_mxn is the hour's energy and virtual lines",
    ),
)

# Base 17.3.2(g), 17.3.3(b), 17.4.3(c) and (d). A bilateral's two lines cancel, so it is in neither surplus.
SURPLUSES = query(
    "surpluses",
    "Each hour's congestion rent and losses surplus, in market scope.",
    """
    with nodes as (
        select operating_day, system, market, hour, node_id, sum(quantity_mwh) as mwh, sum(amount_mxn) as amount_mxn
        from (from energy_lines union all by name from trade_lines where charge = 'virtual')
        where (select scope = 'market' from run_settings)
        group by all
    ),
    parts as (
        select operating_day, system, market, hour, amount_mxn as energy_mxn, -times(mwh, congestion) as rent
        from nodes join node_prices using (operating_day, system, market, hour, node_id)
        union all by name
        select operating_day, system, market, hour, amount_mxn as dft_mxn
        from dft_lines
        where (select scope = 'market' from run_settings)
    ),
    hours as (
        select operating_day, system, market, hour, coalesce(sum(energy_mxn), 0) as energy_mxn,
            to_centavos(coalesce(sum(rent), 0)) as rent_mxn, coalesce(sum(dft_mxn), 0) as dft_mxn
        from parts
        group by all
    ),
    funded as (
        select hours.*, -energy_mxn - rent_mxn as losses_mxn, yearly_need_mxn as fund_need_mxn,
            valid_from is not null as is_funded, greatest(0, losses_mxn * 100)::hugeint as centavos,
            if(operating_day = valid_to, last_day_mxn * 100, null)::hugeint as last_day_centavos
        from hours left join raw_fund_periods on market = 'MDA' and in_force(operating_day, valid_from, valid_to)
    ),
    -- On its last day the fund's amount is taken from the hours and systems in proportion to their surpluses.
    last_days as (
        select *, sum(centavos) over (partition by operating_day, market) as available,
            least(available, coalesce(last_day_centavos, 0)) as taken
        from funded
    )
    select * exclude (is_funded, centavos, last_day_centavos, available, taken),
        case
            when not is_funded then 0
            when last_day_centavos is null then losses_mxn
            else apportion(taken * centavos, greatest(available, 1), taken, (operating_day, market), (system, hour))
                ::bigint * 0.01
        end::decimal(14, 2) as fund_mxn
    from last_days
    """,
)

# While some energy waits for the nodal or the zonal MTR prices, the MTR's surpluses lack it and are not shared.
SURPLUS_POOLS = query(
    "surplus_pools",
    "What is left of each surplus for the purchasers.",
    """
    with waiting as (
        select operating_day, system, node_id
        from billed_positions semi join late_prices using (operating_day, system)
        where billed_mwh <> mda_mwh
        union
        select operating_day, system, coalesce(member_node_id, node_id)
        from trades left join raw_distributed_nodes using (node_id)
        where charge = 'virtual' and price is null and quantity_mwh <> 0
    ),
    partial_days as (
        select distinct operating_day, system, 'MTR' as market, true as is_held
        from (select *, if(is_load_zone(node_id), 'zonal', 'nodal') as price_set from waiting)
        semi join late_prices using (operating_day, system, price_set)
    )
    select operating_day, system, market, hour, is_held,
        unnest(['congestion_refund', 'losses_refund']) as charge,
        unnest([rent_mxn - dft_mxn, losses_mxn - fund_mxn]) as amount_mxn,
        unnest([
            map {'rent_mxn': rent_mxn, 'dft_mxn': dft_mxn},
            map {'energy_mxn': energy_mxn, 'rent_mxn': rent_mxn, 'fund_mxn': fund_mxn}
        ]) as terms
    from surpluses left join partial_days using (operating_day, system, market)
    """,
    adds_to="pools",
)

FUND_LINES = query(
    "fund_lines",
    "The fund's part of each hour's MDA losses surplus.",
    f"""
    select operating_day, system, market, hour, '{FUND}' as account_id, 'losses_refund' as charge, 'fund' as variant,
        fund_mxn as amount_mxn, map {{'energy_mxn': energy_mxn, 'rent_mxn': rent_mxn, 'fund_mxn': fund_mxn}} as terms
    from surpluses
    where fund_mxn <> 0
    """,
    adds_to="charge_lines",
)
