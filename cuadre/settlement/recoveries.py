"""The pools that recover, or hand back, the sum of other lines."""

from cuadre.calculation import query
from cuadre.settlement.accounts import DFT_DEPOSIT

# Base 17.1.10: a reserve's charges equal its payments, so the whole obligation is what was provided.
RECOVERY_POOLS = query(
    "recovery_pools",
    "The residual reserve obligations, the cost of GSI, the penalties and the value of rejected DFT.",
    f"""
    select operating_day, system, market, 'reserve_share' as charge, variant, node_id as zone_id, hour,
        -sum(amount_mxn) as amount_mxn, map {{'residual_mw': sum(quantity_mwh), 'reserve_price': max(price)}} as terms
    from (from reserve_lines where charge <> 'reserve_revocation')
    group by all
    union all by name
    select operating_day, system, market, 'gsi_cost' as charge, -sum(amount_mxn) as amount_mxn
    from gsi_lines
    group by all
    union all by name
    select operating_day, system, market, 'penalty_refund' as charge, hour, -sum(amount_mxn) as amount_mxn
    from (from penalty_lines union all by name from reserve_lines where charge = 'reserve_revocation')
    group by all
    union all by name
    select operating_day, system, market, 'dft_rejected_refund' as charge, account_id as counter_account_id,
        sum(amount_mxn) as amount_mxn
    from dft_lines
    where account_id = '{DFT_DEPOSIT}'
    group by all
    """,
    adds_to="pools",
)
