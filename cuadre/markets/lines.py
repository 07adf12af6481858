"""Puts the periodic markets' payments, and late interest, on the daily statement."""

from cuadre.calculation import query
from cuadre.markets.fragments import millionths
from cuadre.settlement.accounts import WORKING_CAPITAL
from cuadre.settlement.charge import Charge, Evidence

CEL_SYSTEM = "SIN"
"""Certificates belong to no system, and each system must balance, so one carries them all."""

_TOGETHER = "A side's lines are rounded together, so that both sides have the same total"
_CAPACITY = Evidence(
    "carried_capacity_payments",
    "account_id = line.account_id and zone_id || '-' || year = line.reference_id and side = line.variant",
)
_PREMIUM = "price is the zone's paid_price less that of the zone around it, in $/MW-year"

CHARGES = (
    Charge(
        "cel",
        "OTHER",
        "Clean energy certificates bought or sold in the spot market.",
        "Base 12.1.2(a), 17.7.1",
        f"certificates × price, where certificates bought are negative and price is the market's. {_TOGETHER}",
        evidence=(Evidence("carried_cel_awards", "offer_id = line.reference_id"),),
    ),
    Charge(
        "capacity",
        "OTHER",
        "Capacity bought or sold in the balance market.",
        "Base 11.2.9(a) to (d), 17.6",
        f"mw × price, where mw bought are negative and {_PREMIUM}. {_TOGETHER}",
        evidence=(_CAPACITY,),
    ),
    Charge(
        "capacity_excess",
        "OTHER",
        "A share, by gross obligation, of the capacity that CENACE buys beyond the obligations.",
        "Base 11.2.9(e), 17.6",
        f"mw × price, where mw is negative and {_PREMIUM}. {_TOGETHER}",
        evidence=(_CAPACITY,),
    ),
    Charge(
        "late_interest",
        "OTHER",
        "A day's interest on an overdue invoice.",
        "Base 17.9.3(b), 17.9.5(a)",
        "−overdue_mxn × (12 × 2 + 2 × tiie_percent) / 100 / 360. The counterpart is paid the day's sum",
        evidence=(
            Evidence(
                "raw_late_payments",
                "system = line.system and (line.variant = 'counterpart' "
                "or (account_id = line.account_id and invoice_id = line.reference_id))",
            ),
            Evidence("raw_tiie", "true"),
        ),
    ),
)

LINES = query(
    "periodic_lines",
    "The lines for certificates, capacity and late interest.",
    f"""
    -- Base 17.9.3(b): simple interest for each day after the due date, up to and with the day of payment.
    with overdue as (
        select days.*, percent as tiie_percent
        from (
            from run_days
            join raw_late_payments on operating_day > due_on and operating_day <= coalesce(paid_on, operating_day)
        ) as days
        asof left join raw_tiie as rates on rates.operating_day <= days.operating_day
    ),
    interest as (
        select operating_day, system, account_id, 'late_interest' as charge, invoice_id as reference_id,
            map {{'overdue_mxn': overdue.amount_mxn, 'tiie_percent': tiie_percent}}::map(varchar, decimal(28, 10))
                as terms,
            -rounded_quotient(
                {millionths("overdue.amount_mxn")} * {millionths("12 * 2 + 2 * tiie_percent")}, {360 * 10**12}
            )::decimal(18, 0) * 0.01 as amount_mxn
        from overdue
    ),
    lines as (
        select operating_day, '{CEL_SYSTEM}' as system, account_id, 'cel' as charge, offer_id as reference_id, price,
            amount_mxn, side as variant,
            map {{'certificates': if(side = 'sell', quantity, -quantity), 'offered_price': offered_price}}
                ::map(varchar, decimal(28, 10)) as terms
        from carried_cel_awards semi join run_days using (operating_day)
        where quantity > 0
        union all by name
        select operating_day, system, account_id, if(side = 'excess', 'capacity_excess', 'capacity') as charge,
            zone_id || '-' || year as reference_id, price, amount_mxn, side as variant,
            map {{
                'mw': if(side = 'sale', quantity_mw, -quantity_mw),
                'closing_price': closing_price, 'rent': rent, 'paid_price': paid_price
            }}::map(varchar, decimal(28, 10)) as terms
        from carried_capacity_payments semi join run_days using (operating_day)
        union all by name
        from interest
        union all by name
        select operating_day, system, charge, '{WORKING_CAPITAL}' as account_id, 'counterpart' as variant,
            -sum(amount_mxn) as amount_mxn
        from interest
        group by all
    )
    select *, 'OTHER' as market from lines
    """,
    adds_to="charge_lines",
)
