"""The aggregate estimated liability against the guaranteed amount (Base 4.3.1 and 4.4)."""

from cuadre.markets.credit.known import credit_query

ITEMS = credit_query(
    "credit_items",
    "Everything that adds to or takes from each own participant's liability.",
    """
    with charges as (
        select * from (
            select *, 'known' as kind from credit_known
            union all by name
            select *, 'estimated' as kind from credit_estimated
        )
        join (select account_id, participant_id from raw_accounts) using (account_id)
        union all by name
        select operating_day, participant_id, 'estimated' as kind, 'other' as item, reference_id, amount_mxn
        from run_days join raw_potential_charges on in_force(operating_day, valid_from, valid_to)
    ),
    -- Base 4.3.3(a)(ii) and (iii).
    margins as (
        select operating_day, participant_id, 'estimated' as kind,
            to_centavos(times(greatest(0, total_mxn), prudential_percent * 0.01)) as margin_mxn,
            -least(reduction_mxn, greatest(0, potential_mxn + margin_mxn)) as relief_mxn
        from (
            select operating_day, participant_id, sum(amount_mxn) as total_mxn,
                sum(if(kind = 'estimated', amount_mxn, 0)) as potential_mxn
            from charges
            group by all
        )
        join credit_participants using (operating_day, participant_id)
    ),
    items as (
        from charges semi join credit_participants using (operating_day, participant_id)
        union all by name
        select operating_day, participant_id, kind, unnest(['prudential_margin', 'reduction']) as item,
            unnest([margin_mxn, relief_mxn]) as amount_mxn
        from margins
    )
    from items where amount_mxn <> 0
    """,
)

# Base 4.3.2(b), 4.4.1 and 4.4.5. The thresholds are judged on pesos, not on the rounded percent.
EXPOSURE = credit_query(
    "credit_exposure",
    "Each own participant's liability against its guarantees.",
    """
    with totals as (
        select operating_day, participant_id, sum(if(kind = 'known', amount_mxn, 0)) as known,
            sum(if(kind = 'estimated', amount_mxn, 0)) as estimated
        from credit_items
        group by all
    )
    select operating_day, participant_id, guaranteed_mxn, defaults,
        to_centavos(coalesce(known, 0)) as known_mxn,
        to_centavos(coalesce(estimated, 0)) as estimated_mxn,
        known_mxn + estimated_mxn as liability_mxn,
        guaranteed_mxn - liability_mxn as headroom_mxn,
        rounded_quotient(scaled_10(liability_mxn) * 10000, scaled_10(nullif(guaranteed_mxn, 0)))::decimal(18, 0) * 0.01
            as used_percent,
        case
            when liability_mxn <= 0 then 'ok'
            when liability_mxn > guaranteed_mxn then 'exceeded'
            when liability_mxn >= 0.9 * guaranteed_mxn then 'daily_notice'
            when liability_mxn >= 0.8 * guaranteed_mxn then 'notice'
            else 'ok'
        end as status
    from credit_participants left join totals using (operating_day, participant_id)
    """,
)
