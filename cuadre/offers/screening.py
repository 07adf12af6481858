"""A verdict on each segment, start, no-load and reserve offer (Base 9.5.1)."""

from cuadre.feeds.definitions.offers import WHOLE_OFFER
from cuadre.offers.queries import OFFER, cost_query, shown

REJECTIONS = ("not_allowed", "above_cap", "below_floor", "decreasing", "above_reference", "out_of_order")
VERDICTS = ("accepted", "not_screened", *REJECTIONS, "missing_parameter", "missing_fuel_price", "missing_pml")


# The ingest suite has made sure that the rows of one offer agree. `offer` and `subject` are numbers for quick joins.
OFFERED_HOURS = cost_query(
    "offered_hours",
    "One row for each share, market and hour with an energy offer.",
    f"""
    select
        row_number() over () as offer, subject, kind, is_principal,
        hours.* replace (coalesce(status, 'economic') as status),
        coalesce(start_type, 'cold') || '_start' as start_item
    from (
        select
            {OFFER},
            {", ".join(f"any_value({column.name}) as {column.name}" for column in WHOLE_OFFER)},
            max(up_to_mw) as curve_to_mw,
            arg_min(source_file, segment) as source_file,
            arg_min(source_line, segment) as source_line
        from raw_offers semi join run_days using (operating_day)
        group by all
    ) as hours
    left join (
        select operating_day, resource_id, account_id, subject, holders.kind, holders.is_principal
        from dim_holders as holders left join reference_parameters using (operating_day, resource_id, account_id)
    ) using (operating_day, resource_id, account_id)
    """,
)

_OFFERED = f"""
    segments as (
        select
            *,
            lag(offered_price) over in_order as previous_price,
            coalesce(max(up_to_mw) over (in_order rows between unbounded preceding and 1 preceding), 0) as from_mw
        from (
            select offer, segment, up_to_mw, price as offered_price, given.source_file, given.source_line
            from raw_offers as given join offered_hours using ({OFFER})
        )
        window in_order as (partition by offer order by segment)
    ),
    offered as (
        select {OFFER}, subject, kind, 'segment' as item, segments.*
        from segments join offered_hours using (offer)
        union all by name
        select {OFFER}, subject, kind, offer, start_item as item, start_cost as offered_price, source_file, source_line
        from offered_hours
        where start_cost is not null
        union all by name
        select {OFFER}, subject, kind, offer, 'no_load' as item, no_load_cost as offered_price, source_file, source_line
        from offered_hours
        where no_load_cost is not null
        union all by name
        select
            {OFFER}, subject, kind, product as item, price as offered_price, mw as reserve_mw, true as is_reserve,
            given.source_file, given.source_line
        from raw_reserve_offers as given
        semi join run_days using (operating_day)
        left join reference_parameters using (operating_day, resource_id, account_id)
    )
"""

# The first finding that fits.
_JUDGED = """
    limits as (
        select
            subject, item, up_to_mw, reference_price, status, missing,
            -- Rounded down to the places of an offer, which changes no verdict.
            from_millionths(floor(
                reference_price::decimal(24, 6) * 1000000
                + times(abs(reference_price), offers_tolerance_percent) * 10000
            )) as highest_price
        from reference_prices cross join run_settings
    ),
    shares as (
        select subject, is_principal, is_legacy, is_exempt, may_offer_reserves, cap, floor
        from reference_parameters join offer_limits using (operating_day)
    ),
    judged as (
        select
            offered.*, reference_price, cap, floor, missing,
            case
                when kind is null then 'not_a_holder'
                when is_reserve and is_legacy then 'reserve_of_a_cil'
                when is_reserve and not may_offer_reserves then 'reserve_of_a_non_principal'
                when is_reserve is null and kind <> 'unit' then 'not_a_unit'
                when is_reserve is null and segment is null and not is_principal
                    then if(offered_price = 0, 'nothing_asked', 'start_of_a_non_principal')
                when is_legacy then 'legacy'
                when segment is not null and offered_price > cap then 'above_cap'
                when segment is not null and offered_price < floor then 'below_floor'
                when offered_price < previous_price then 'decreasing'
                when offered_price > highest_price and not is_exempt then 'above_reference'
                when offered.up_to_mw < from_mw then 'out_of_order'
                when is_exempt then 'exempt'
                else limits.status
            end as finding
        from offered
        left join shares using (subject)
        left join limits
            on limits.subject = offered.subject and limits.item = offered.item
            and limits.up_to_mw is not distinct from offered.up_to_mw
    )
"""

# Each finding's verdict, and the words of its reason. Those that end in a space go on with a figure or a name.
_FINDINGS = f"""
    findings as (
        select unnest([
            ('computed', 'accepted', 'It is no more than ' || tolerance || '% above its reference'),
            ('exempt', 'accepted', 'The unit is exempt from reference prices (Base 9.5.1(e))'),
            ('nothing_asked', 'accepted', 'It asks for nothing'),
            ('legacy', 'not_screened', 'A CIL offers a fixed programme, and not its costs (Base 9.5.1)'),
            ('not_a_unit', 'not_screened', 'Only generating units must offer their costs (Base 9.5.1)'),
            ('not_a_holder', 'not_allowed', 'The account does not represent this resource on this day'),
            ('reserve_of_a_cil', 'not_allowed', 'A CIL may not offer reserves (UPC 2.9.1)'),
            (
                'reserve_of_a_non_principal', 'not_allowed',
                'Only the principal may offer reserves, unless it is a CIL (UPC 2.9.2)'
            ),
            (
                'start_of_a_non_principal', 'not_allowed',
                'A complementary offer has no start or no-load cost (UPC 4.1.5)'
            ),
            ('above_cap', 'above_cap', 'It is above the yearly cap (Base 9.5.1(d)) of '),
            ('below_floor', 'below_floor', 'It is below the yearly floor (Base 9.5.1(f)) of '),
            ('decreasing', 'decreasing', 'Prices may not fall (Base 9.5.1(h)), and the segment before asks '),
            (
                'above_reference', 'above_reference',
                'It is more than ' || tolerance || '% above its reference (Base 9.5.1(k)) of '
            ),
            ('out_of_order', 'out_of_order', 'It ends below an earlier segment, whose upper end in MW is '),
            ('missing_parameter', 'missing_parameter', 'It has no reference: '),
            ('missing_fuel_price', 'missing_fuel_price', 'It has no reference: '),
            ('missing_pml', 'missing_pml', 'It has no reference: ')
        ]::struct(finding varchar, verdict varchar, words varchar)[], recursive := true)
        from (select {shown("offers_tolerance_percent")} as tolerance from run_settings)
    )
"""

_FIGURE_MISSED = """
    case verdict
        when 'above_cap' then cap
        when 'below_floor' then floor
        when 'decreasing' then previous_price
        when 'above_reference' then reference_price
        when 'out_of_order' then from_mw
    end
"""

OFFER_CHECKS = cost_query(
    "offer_checks",
    "A verdict and its reason for each segment, start, no-load and reserve offer.",
    f"""
    with {_OFFERED}, {_JUDGED}, {_FINDINGS}
    select
        {OFFER}, offer, item, segment, from_mw, up_to_mw, reserve_mw, offered_price, reference_price, verdict,
        is_rejected,
        case
            when is_whole then words
            when is_rejected then words || {shown(_FIGURE_MISSED)}
            else words || missing
        end as reason,
        source_file, source_line
    from judged
    join (select *, verdict in {REJECTIONS} as is_rejected, not ends_with(words, ' ') as is_whole from findings)
        using (finding)
    """,
)
