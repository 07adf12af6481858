"""Estimated potential charges (Base 4.3.3(b) to (h))."""

from cuadre.markets.credit.known import credit_query
from cuadre.markets.fragments import OWN_ACCOUNTS

LOAD_SERVICES = ("reserve_share", "reserve_obligation", "ancillary_service")
TARIFFS = ("transmission", "distribution", "operator")
UNIT_SERVICE = "reserve"

HISTORY = credit_query(
    "credit_history",
    "The totals of the 7 days before each day, and how many of those days were settled.",
    """
    select lines.* replace (days.operating_day as operating_day), lines.operating_day as settled_day,
        count(distinct lines.operating_day) over (partition by days.operating_day) as settled_days
    from run_days as days
    join carried_settlement_lines as lines on days.operating_day - lines.operating_day between 1 and 7
    """,
)

# Base 4.3.3(c)(iv)(A) to (C). Both markets' quantities add up to the meter, or to the schedule until the MTR is in.
VOLUMES = credit_query(
    "credit_volumes",
    "Each load's and unit's energy over those days, and the mean MDA price at its node.",
    """
    with volumes as (
        select operating_day, system, account_id, reference_id, node_id, settled_days, variant = 'unit' as is_unit,
            greatest(0, sum(if(variant = 'unit', quantity_mwh, -quantity_mwh))) as mwh
        from credit_history
        where charge = 'energy' and variant in ('unit', 'direct_load', 'zone_load')
        group by operating_day, system, account_id, reference_id, node_id, settled_days, variant
    ),
    node_days as (
        select operating_day as priced_day, system, node_id, sum(pml) as total, count(*) as hours
        from raw_reference_prices semi join volumes using (system, node_id)
        where market = 'MDA'
        group by all
    ),
    means as (
        select operating_day, system, node_id, divide_6(sum(total), sum(hours)) as mean_price
        from run_days join node_days on operating_day - priced_day between 1 and 7
        group by operating_day, system, node_id
    )
    from volumes left join means using (operating_day, system, node_id)
    """,
)

TERMS = credit_query(
    "credit_participants",
    "Each own participant on each day, with its guarantees, its terms and its record of late payments.",
    f"""
    with participants as (select distinct operating_day, participant_id from run_days cross join {OWN_ACCOUNTS}),
    guaranteed as (
        select operating_day, participant_id, sum(amount_mxn) as guaranteed_mxn
        from run_days join raw_guarantees on in_force(operating_day, valid_from, valid_to)
        group by all
    ),
    -- Base 17.9.4(c). The invoices of one due date are one default.
    defaults as (
        select participant_id, due_on,
            count(*) over (
                partition by participant_id order by due_on range between interval 364 days preceding and current row
            ) as in_a_year
        from (
            select distinct participant_id, due_on
            from raw_late_payment_history join raw_accounts using (account_id)
            where paid_on is distinct from due_on
        )
    ),
    record as (
        select operating_day, participant_id, count(*) as defaults, max(in_a_year) >= 4 as is_doubled
        from run_days join defaults on operating_day - due_on between 0 and 364
        group by all
    )
    select operating_day, participant_id,
        coalesce(guaranteed_mxn, 0) as guaranteed_mxn,
        coalesce(defaults, 0) as defaults,
        valid_from is not null as has_terms,
        coalesce(volatility_percent, 0) as volatility_percent,
        coalesce(prudential_percent, 0) * if(is_doubled, 2, 1) as prudential_percent,
        coalesce(reduction_mxn, 0) as reduction_mxn,
        coalesce(minimum_mxn, 0) as minimum_mxn
    from participants
    left join guaranteed using (operating_day, participant_id)
    left join record using (operating_day, participant_id)
    left join (from run_days join raw_credit_terms on in_force(operating_day, valid_from, valid_to))
        using (operating_day, participant_id)
    """,
)

# Base 4.3.3(e). Of a price cleared here and CENACE's for the same day, CENACE's counts.
CEL_BIDS = credit_query(
    "credit_cel_bids",
    "Each offer to buy certificates that is not yet on a statement, with the price of the market before it.",
    f"""
    with known_prices as (
        select operating_day as priced_day, coalesce(given.price, ours.price) as price
        from raw_cel_price_history as given
        full join (from carried_cel_markets where price is not null) as ours using (operating_day)
    )
    select days.operating_day, bids.operating_day as market_day, account_id, offer_id, quantity, source_file,
        source_line,
        coalesce(
            (
                select arg_max(known_prices.price, priced_day) from known_prices
                where priced_day < bids.operating_day and priced_day >= days.operating_day - 731
            ),
            credit_first_cel_price
        ) as price
    from run_days as days
    join raw_unbilled_cel_offers as bids on days.operating_day - bids.operating_day between 0 and 6
    semi join {OWN_ACCOUNTS} using (account_id)
    cross join run_settings
    where side = 'buy'
    """,
)

ESTIMATED = credit_query(
    "credit_estimated",
    "Each account's estimated potential charges.",
    f"""
    with past as (
        select operating_day, account_id, is_unit, if(is_unit, 'generation', 'consumption') as item, reference_id,
            settled_days,
            times(mwh, greatest(0, mean_price + round(times(abs(mean_price), volatility_percent * 0.01), 6)))
                as value_mxn
        from credit_volumes
        join raw_accounts using (account_id)
        join credit_participants using (operating_day, participant_id)
        union all
        select operating_day, account_id, charge = '{UNIT_SERVICE}' as is_unit, 'services', charge, settled_days,
            greatest(0, sum(if(charge = '{UNIT_SERVICE}', amount_mxn, -amount_mxn)))
        from credit_history
        where charge in {(*LOAD_SERVICES, UNIT_SERVICE)}
            or charge in {TARIFFS}
            and (operating_day, reference_id) in (
                select (operating_day, reference_id) from credit_volumes where not is_unit
            )
        group by operating_day, account_id, charge, settled_days
    )
    -- Base 4.3.3(c)(i) and (ii).
    select operating_day, account_id, item, reference_id,
        rounded_quotient(
            scaled_10(sum(value_mxn)) * if(is_unit, 5 * credit_unit_days, 100 * credit_load_days),
            settled_days * {10**10}
        )::decimal(18, 0) * 0.01 as amount_mxn
    from past cross join run_settings
    group by operating_day, account_id, item, reference_id, is_unit, settled_days, credit_unit_days, credit_load_days
    union all
    -- Base 4.3.3(h).
    select days.operating_day, account_id, 'bilateral', reference_id, -sum(amount_mxn)
    from run_days as days
    join carried_settlement_lines as lines on days.operating_day - lines.operating_day between 0 and 6
    where charge = 'bilateral'
    group by all
    union all
    select operating_day, account_id, 'cel', market_day || '/' || offer_id,
        to_centavos(times(quantity, greatest(0, price)))
    from credit_cel_bids
    union all
    -- Base 4.3.3(d)(ii).
    select days.operating_day, account_id, 'capacity', zone_id || '-' || year, exposure_mxn
    from run_days as days
    join carried_capacity_positions as positions on days.operating_day - positions.operating_day between 0 and 6
    """,
)
