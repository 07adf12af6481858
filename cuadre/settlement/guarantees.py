"""The revenue sufficiency guarantee (GSI) in both markets."""

from cuadre.calculation import query
from cuadre.settlement.charge import Charge, Evidence
from cuadre.settlement.evidence import OF_THE_HOLDER, REGISTRATION, SCHEDULE, lines_of
from cuadre.settlement.shared import shared_charge

_KEPT = "× (1 − lost_intervals / instructed_intervals) if it was outside the band three intervals in a row"
_BOTH = (
    Evidence("gsi_assessments", f"{OF_THE_HOLDER} and market = line.market"),
    REGISTRATION,
    SCHEDULE,
    Evidence("raw_earlier_schedules", OF_THE_HOLDER),
    Evidence("offers_in_effect", f"{OF_THE_HOLDER} and market in ('MDA', line.market)"),
    Evidence("raw_prices", "system = line.system and market = line.market and node_id = line.node_id"),
    lines_of(
        "energy",
        "reserve",
        where="market = line.market and reference_id = line.reference_id and account_id = line.account_id",
    ),
)

MDA_GSI = Charge(
    "gsi",
    "MDA",
    "What a unit's offered costs for its MDA schedule exceed its MDA income by, over the day.",
    "Base 10.1.2, 17.3.3(a), 10.3.6(c)",
    f"start_mxn + no_load_mxn + energy_mxn + reserves_mxn − income_mxn, {_KEPT}",
    evidence=(
        *_BOTH,
        Evidence("raw_reserve_awards", f"{OF_THE_HOLDER} and market = 'MDA'"),
        Evidence("reserve_offers_in_effect", f"{OF_THE_HOLDER} and market = 'MDA'"),
    ),
)

MTR_GSI = Charge(
    "gsi",
    "MTR",
    "What the change in a unit's offered costs from the MDA exceeds its MTR income by, over the day.",
    "Base 17.4.4(a), 10.3.6(c)",
    f"start_mxn + no_load_mxn + energy_mxn − mda_cost_mxn − income_mxn, {_KEPT}",
    evidence=_BOTH,
)

GSI_COSTS = tuple(
    shared_charge(
        "gsi_cost",
        market,
        f"A share of the day's {market} GSI.",
        clause,
        pool="−(the day's gsi lines)",
        folios={"": folio},
        evidence=(lines_of("gsi"),),
    )
    for market, clause, folio in (("MDA", "Base 17.3.4(a)", "A1118"), ("MTR", "Base 17.4.5(a)", "B1118"))
)

# The reading that closes the day before tells whether a unit was on line, whatever it was scheduled for.
MIDNIGHT_READINGS = query(
    "midnight_readings",
    "The best meters' readings that end as the day starts, for each unit that offers a start and runs in hour 1.",
    """
    with starting as (
        select distinct operating_day, resource_id, starts_at
        from (from billed_positions where hour = 1 and kind = 'unit' and (mda_mwh > 0 or delivered_mwh > 0))
        semi join (from offers_in_effect where hour = 1 and start_cost > 0) using (operating_day, resource_id)
        join dim_hours using (operating_day, system, hour)
    )
    select starting.operating_day, starting.resource_id, meter_id, interval_end, delivered_kwh > 0 as is_delivering
    from starting
    join stg_readings as readings on readings.resource_id = starting.resource_id and interval_end = starts_at
    qualify rank() over (partition by starts_at, starting.resource_id, point_id order by basis, role_basis) = 1
    """,
)

# Base 17.4.4(a)(ii): the offer in force at commitment is the MDA's in an hour with an MDA schedule, and otherwise
# the MTR's if there is one. Output past the last segment is at that segment's price.
GSI_HOURS = query(
    "gsi_hours",
    "The offered cost of each own holder's scheduled and delivered energy, in each hour that has either.",
    """
    with offered as materialized (
        select operating_day, resource_id, account_id, hour,
            max(segment) filter (market = 'MDA') as mda_segments, max(segment) filter (market = 'MTR') as mtr_segments,
            bool_or(market = 'MTR' and status = 'must_run') as is_self_committed
        from offers_in_effect
        where status <> 'unavailable'
        group by all
    ),
    running as (
        select operating_day, system, resource_id, account_id, hour, node_id, mda_mwh, delivered_mwh
        from billed_positions semi join offered using (operating_day, resource_id, account_id)
        where kind = 'unit' and (mda_mwh > 0 or delivered_mwh > 0)
    ),
    -- With neither schedules for the day before nor its last reading, no start is assumed in hour 1.
    known_days as (select distinct operating_day + 1 as operating_day, true as is_known from raw_earlier_schedules),
    left_on as (
        select distinct earlier.operating_day + 1 as operating_day, system, resource_id, account_id, true as was_on
        from (from raw_earlier_schedules where hour >= 23 and mwh > 0) as earlier
        join (
            select operating_day - 1 as day, system, hours_in_day(operating_day - 1, time_zone) as last_hour
            from run_days cross join systems
        ) on day = earlier.operating_day and last_hour = hour
    ),
    metered as (
        select operating_day, resource_id, bool_or(is_delivering) as metered_on from midnight_readings group by all
    ),
    hours as (
        select running.*, is_self_committed, if(is_known, was_on is not null, null) as scheduled_on,
            hour = 1 and coalesce(scheduled_on, metered_on) is null as is_start_unknown,
            hour = 1 and metered_on is not null and metered_on is distinct from scheduled_on as is_by_meter,
            coalesce(before.mda_mwh > 0, hour = 1 and coalesce(scheduled_on, metered_on, true)) as was_scheduled,
            coalesce(before.delivered_mwh > 0, hour = 1 and coalesce(metered_on, scheduled_on, true)) as was_delivering,
            if(running.mda_mwh > 0 or mtr_segments is null, 'MDA', 'MTR') as market,
            if(market = 'MDA', mda_segments, mtr_segments) as segments
        from running
        left join (select * replace (hour + 1 as hour) from running) as before
            using (operating_day, resource_id, account_id, hour)
        left join offered using (operating_day, resource_id, account_id, hour)
        left join known_days using (operating_day)
        left join metered using (operating_day, resource_id)
        left join left_on as earlier
            on (earlier.operating_day, earlier.system, earlier.resource_id, earlier.account_id)
                = (running.operating_day, running.system, running.resource_id, running.account_id)
    )
    select operating_day, system, resource_id, account_id, hour, node_id, mda_mwh, delivered_mwh,
        segments is not null as is_offered, is_by_meter, is_self_committed,
        coalesce(bool_or(status = 'must_run'), false) as is_must_run,
        if(is_start_unknown, max(start_cost), 0) as unknown_start_mxn,
        if(mda_mwh > 0 and not was_scheduled, max(start_cost), 0) as mda_start_mxn,
        if(delivered_mwh > 0 and not was_delivering, max(start_cost), 0) as mtr_start_mxn,
        if(mda_mwh > 0, max(no_load_cost), 0) as mda_no_load_mxn,
        if(delivered_mwh > 0, max(no_load_cost), 0) as mtr_no_load_mxn,
        sum(times(greatest(0, if(segment = segments, mda_mwh, least(mda_mwh, up_to_mw)) - from_mw), price))
            as mda_energy_mxn,
        sum(times(greatest(0, if(segment = segments, delivered_mwh, least(delivered_mwh, up_to_mw)) - from_mw), price))
            as mtr_energy_mxn
    from hours left join offers_in_effect using (operating_day, resource_id, account_id, hour, market)
    group by operating_day, system, resource_id, account_id, hour, node_id, mda_mwh, delivered_mwh, segments,
        is_start_unknown, was_scheduled, was_delivering, is_by_meter, is_self_committed
    """,
)

GSI_ASSESSMENTS = query(
    "gsi_assessments",
    "The day's costs and income of each own holder with offers, in each market, and what excludes it from GSI.",
    """
    -- UPC 3.2.6(c)(ii)(D): what a CIL-LIE's LIE must give for the unit to reach its minimum is forced on it.
    with forced as materialized (
        select operating_day, resource_id, account_id, min_mw - capacity_ahead_mw as forced_mw
        from dim_holders
        where combination = 'CIL-LIE' and contract = 'LIE' and min_mw > capacity_ahead_mw
    ),
    forced_hours as (
        select operating_day, resource_id, account_id, hour, max(forced_mw) as forced_mw,
            max(instruction_mw) as instruction_mw
        from fct_segregation_intervals join forced using (operating_day, resource_id, account_id)
        group by all
    ),
    hours as (from gsi_hours left join forced_hours using (operating_day, resource_id, account_id, hour)),
    markets as (
        select operating_day, system, resource_id, account_id, hour, node_id, is_offered, is_must_run,
            unknown_start_mxn, 'MDA' as market, mda_start_mxn as start_mxn, mda_no_load_mxn as no_load_mxn,
            mda_energy_mxn as energy_mxn, 0 as mda_cost_mxn
        from hours
        where mda_mwh > coalesce(forced_mw, 0)
        union all
        -- Base 17.4.4(a)(iii): must-run in the MTR annuls its GSI, even where the MDA's offer gives the costs.
        select operating_day, system, resource_id, account_id, hour, node_id, is_offered,
            is_must_run or is_self_committed, if(mda_mwh = 0, unknown_start_mxn, 0), 'MTR', mtr_start_mxn,
            mtr_no_load_mxn, mtr_energy_mxn, mda_start_mxn + mda_no_load_mxn + mda_energy_mxn
        from hours
        where forced_mw is null or greatest(mda_mwh, instruction_mw) > forced_mw
    ),
    days as (
        select operating_day, system, market, resource_id, account_id, markets.node_id,
            bool_and(is_offered) as is_offered, bool_or(is_must_run) as is_must_run,
            coalesce(sum(unknown_start_mxn), 0) as unknown_start_mxn, coalesce(sum(start_mxn), 0) as start_mxn,
            coalesce(sum(no_load_mxn), 0) as no_load_mxn, coalesce(sum(energy_mxn), 0) as energy_mxn,
            coalesce(sum(mda_cost_mxn), 0) as mda_cost_mxn, coalesce(sum(amount_mxn), 0) as energy_income_mxn
        from markets
        left join (select * rename (reference_id as resource_id) from energy_lines where variant = 'unit')
            using (operating_day, system, market, resource_id, account_id, hour)
        group by all
    ),
    reserves as (
        select operating_day, market, resource_id, account_id, sum(amount_mxn) as reserve_income_mxn,
            sum(times(quantity_mwh, offers.price)) as reserves_mxn
        from (
            select * rename (reference_id as resource_id, variant as product)
            from reserve_lines
            where charge = 'reserve' and market = 'MDA'
        )
        left join reserve_offers_in_effect as offers
            using (operating_day, hour, market, resource_id, account_id, product)
        group by all
    ),
    intermediation as (
        select operating_day, account_id, true as is_intermediation
        from raw_shares join run_days on in_force(operating_day, valid_from, valid_to)
        where contract = 'CIL'
        union
        select operating_day, unnest(gsi_intermediation_accounts), true from run_days cross join run_settings
    ),
    -- Base 10.3.6(c).
    strayed as (
        select operating_day, resource_id, account_id, instructed_intervals,
            sum(instructed_outside_intervals)::integer as lost_intervals
        from deviations
        where instructed_intervals > 0
        group by all
        having bool_or(has_three_in_a_row)
    )
    select days.* exclude (is_offered, is_must_run, energy_income_mxn), coalesce(reserves_mxn, 0) as reserves_mxn,
        energy_income_mxn + coalesce(reserve_income_mxn, 0) as income_mxn,
        start_mxn + no_load_mxn + energy_mxn + coalesce(reserves_mxn, 0) - mda_cost_mxn - income_mxn as shortfall_mxn,
        instructed_intervals, lost_intervals,
        case
            when is_intermediation then 'intermediation'
            when is_must_run then 'must_run'
            when reason is not null then reason
            when not is_offered then 'no_offer'
        end as exclusion
    from days
    semi join dim_price_sets as sets
        on (sets.operating_day, sets.system, sets.market, sets.is_zone)
            = (days.operating_day, days.system, days.market, is_load_zone(days.node_id))
    left join reserves using (operating_day, market, resource_id, account_id)
    left join intermediation using (operating_day, account_id)
    left join raw_gsi_exclusions using (operating_day, resource_id)
    left join strayed using (operating_day, resource_id, account_id)
    """,
)

GSI_LINES = query(
    "gsi_lines",
    "One line for each holder and market with a shortfall and no exclusion.",
    """
    select operating_day, system, market, account_id, 'gsi' as charge, resource_id as reference_id, node_id,
        rounded_quotient(
            scaled_10(shortfall_mxn) * coalesce(instructed_intervals - lost_intervals, 1),
            coalesce(instructed_intervals, 1)::bigint * 100000000
        )::bigint * 0.01 as amount_mxn,
        map_concat(
            map {
                'start_mxn': start_mxn, 'no_load_mxn': no_load_mxn, 'energy_mxn': energy_mxn,
                if(market = 'MDA', 'reserves_mxn', 'mda_cost_mxn'): reserves_mxn + mda_cost_mxn,
                'income_mxn': income_mxn
            }::map(varchar, decimal(28, 10)),
            if(
                lost_intervals > 0,
                map {'lost_intervals': lost_intervals, 'instructed_intervals': instructed_intervals},
                null
            )::map(varchar, decimal(28, 10))
        ) as terms
    from gsi_assessments
    where exclusion is null and amount_mxn > 0
    """,
    adds_to="charge_lines",
)
