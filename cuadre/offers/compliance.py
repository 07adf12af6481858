"""What a market monitor would ask about: limits, withheld capacity, status, dispatch order and capacity tests.

These are findings. None changes an offer in effect or a settlement line.
"""

from cuadre.calculation import query
from cuadre.columns import literal
from cuadre.offers.queries import OFFER, shown

# A finding's clause, and its reason with the MW found and the MW required.
FINDINGS = {
    "limits_out_of_order": (
        "Base 9.2.3(b)",
        "A limit of {0} MW is below one of {1} MW, which should be no higher than it",
    ),
    "curve_too_short": ("Base 9.2.3(c)(iii)", "The segments end at {0} MW, short of the upper limit of {1} MW"),
    "above_capacity": ("Base 9.2.2", "It offers {0} MW, and the registered capacity is {1} MW"),
    "minimum_below_registered": ("Términos 4.8", "Its lower limit is {0} MW, and the registered minimum is {1} MW"),
    "capacity_withheld": ("Base 9.5.1(m)", "It offers {0} MW, and licences leave it {1} MW"),
    "must_run_forbidden": ("Base 9.5.1(g)", "The market monitor has forbidden this unit to offer as must-run"),
    "fixed_programme_required": ("UPC 3.2.3, 3.2.5(a), 3.3.4", "This share must offer a fixed programme"),
    "fixed_programme_not_allowed": ("UPC 2.6.2", "This share has no exemption to offer a fixed programme"),
    "principal_not_dispatched": ("UPC 2.4.1", "It is dispatched while the principal is not"),
    "cil_not_fully_dispatched": ("UPC 2.4.2, 3.5.7", "It is dispatched while the CIL is at {0} MW of its {1} MW"),
    "capacity_test_short": ("UPC 2.7.5, 2.10.5", "The unit's test leaves this share {0} MW of its registered {1} MW"),
}

_AVAILABLE = """
    available as (
        select operating_day, hour, resource_id, account_id, min(available_mw) as available_mw
        from fct_segregation_intervals
        semi join reference_parameters using (operating_day, resource_id)
        group by all
    )
"""

# On a day with MDA offers, an own unit's hour with none offers 0 MW. In the MTR the MDA offer stands until another.
_OFFERS = f"""
    offers as materialized (
        select
            {OFFER}, status, curve_to_mw,
            made.min_mw, made.max_mw, made.emergency_min_mw, made.emergency_max_mw,
            if(status <> 'unavailable', least(made.max_mw, curve_to_mw), 0) as offered_mw,
            status = 'must_run' and made.min_mw = made.max_mw as is_fixed,
            share.min_mw as registered_min_mw,
            capacity_mw, available_mw, contract, share.is_principal, is_intermittent, must_run_forbidden,
            must_fix_programme, may_fix_programme, made.source_file, made.source_line
        from offered_hours as made
        full join (
            select operating_day, hour, 'MDA' as market, resource_id, account_id
            from reference_parameters join dim_hours using (operating_day, system)
            semi join (from offered_hours where market = 'MDA') using (operating_day)
            where is_own and kind = 'unit'
        ) using ({OFFER})
        join reference_parameters as share using (operating_day, resource_id, account_id)
        join available using (operating_day, hour, resource_id, account_id)
    )
"""

# Each finding's condition, the MW found and the MW required.
_OFFER_TESTS = (
    ("limits_out_of_order", "min_mw < emergency_min_mw", "min_mw", "emergency_min_mw"),
    (
        "limits_out_of_order",
        "max_mw < coalesce(min_mw, emergency_min_mw)",
        "max_mw",
        "coalesce(min_mw, emergency_min_mw)",
    ),
    (
        "limits_out_of_order",
        "emergency_max_mw < coalesce(max_mw, min_mw, emergency_min_mw)",
        "emergency_max_mw",
        "coalesce(max_mw, min_mw, emergency_min_mw)",
    ),
    (
        "curve_too_short",
        "status <> 'unavailable' and not must_fix_programme and curve_to_mw < greatest(max_mw, emergency_max_mw)",
        "curve_to_mw",
        "greatest(max_mw, emergency_max_mw)",
    ),
    (
        "above_capacity",
        # A curve runs on to the emergency limit, which may be above the capacity.
        "offered_mw > if(max_mw is null, greatest(capacity_mw, emergency_max_mw), capacity_mw)",
        "offered_mw",
        "capacity_mw",
    ),
    (
        "minimum_below_registered",
        "status = 'economic' and is_principal and min_mw < registered_min_mw",
        "min_mw",
        "registered_min_mw",
    ),
    (
        "capacity_withheld",
        "offered_mw < available_mw and not is_intermittent and not may_fix_programme",
        "offered_mw",
        "available_mw",
    ),
    ("must_run_forbidden", "status = 'must_run' and must_run_forbidden and not may_fix_programme", "null", "null"),
    (
        "fixed_programme_required",
        "must_fix_programme and (status = 'economic' or (status = 'must_run' and not is_fixed))",
        "null",
        "null",
    ),
    ("fixed_programme_not_allowed", "is_fixed and contract is not null and not may_fix_programme", "null", "null"),
)

_OF_OFFERS = " union all ".join(
    f"""
    select {OFFER}, '{finding}' as finding, {found} as found_mw, {required} as required_mw, source_file, source_line
    from offers where {condition}
    """
    for finding, condition, found, required in _OFFER_TESTS
)

# What a co-owner was told is known only if the feeds have it.
_DISPATCHED = """
    shares as (from dim_holders where upc = 'dynamic'),
    share_intervals as materialized (
        select operating_day, hour, interval, resource_id, account_id, instruction_mw, available_mw, is_instructed
        from fct_segregation_intervals semi join shares using (operating_day, resource_id)
    ),
    dispatched as materialized (
        select * from (
            select
                operating_day, hour, interval, 'MTR' as market, resource_id, account_id, instruction_mw as mw,
                available_mw, is_instructed as is_given
            from share_intervals
            union all
            select
                operating_day, hour, 0, 'MDA', resource_id, account_id, coalesce(mwh, 0), available_mw,
                count(mwh) over (partition by operating_day, resource_id, account_id) > 0
            from (
                select operating_day, hour, resource_id, account_id, min(available_mw) as available_mw
                from share_intervals
                group by all
            )
            left join (from raw_schedules where market = 'MDA') using (operating_day, hour, resource_id, account_id)
        )
        join shares using (operating_day, resource_id, account_id)
    )
"""

_OF_DISPATCH = """
    select
        operating_day, hour, market, resource_id, behind.account_id,
        case
            when ahead.contract = 'CIL' and ahead.mw < ahead.available_mw
                and (ahead.combination = 'PIE-CIL-LIE' or ahead.source = 'conventional')
                then 'cil_not_fully_dispatched'
            when ahead.is_principal and ahead.mw = 0 then 'principal_not_dispatched'
        end as finding,
        ahead.mw as found_mw,
        if(finding = 'cil_not_fully_dispatched', ahead.available_mw, null) as required_mw
    from dispatched as behind
    join dispatched as ahead using (operating_day, hour, interval, market, resource_id)
    where behind.is_given and behind.mw > 0 and ahead.precedence < behind.precedence
        and (ahead.is_given or ahead.is_own) and finding is not null
    qualify row_number() over (
        partition by operating_day, hour, market, resource_id, behind.account_id, finding order by interval
    ) = 1
"""

# A day's test shows the highest reading taken in PVC, to the kW. A shortfall cuts the last contract first.
_OF_TESTS = """
    select
        operating_day, hour, 'MTR' as market, resource_id, account_id, 'capacity_test_short' as finding,
        greatest(0, tested_mw - capacity_ahead_mw) as found_mw, capacity_mw as required_mw
    from (
        select operating_day, resource_id, min(hour) as hour, round(max(reading_mwh) * 12, 3) as tested_mw
        from fct_segregation_intervals
        where mode = 'PVC' and quality <> 'estimated'
        group by all
    )
    join dim_holders using (operating_day, resource_id)
    where found_mw < required_mw
"""

_WORDS = ", ".join(f"({', '.join(map(literal, (finding, *words)))})" for finding, words in FINDINGS.items())

COMPLIANCE_FINDINGS = query(
    "compliance_findings",
    "Offers, instructions and capacity tests that break a rule other than those on prices.",
    f"""
    with {_AVAILABLE}, {_OFFERS}, {_DISPATCHED}
    select
        {OFFER}, finding, found_mw::decimal(18, 6) as found_mw, required_mw::decimal(18, 6) as required_mw, clause,
        format(words, coalesce({shown("found_mw")}, ''), coalesce({shown("required_mw")}, '')) as reason,
        source_file, source_line
    from (({_OF_OFFERS}) union all by name ({_OF_DISPATCH}) union all by name ({_OF_TESTS}))
    join (values {_WORDS}) as worded (finding, clause, words) using (finding)
    """,
)
