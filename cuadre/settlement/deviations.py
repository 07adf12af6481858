"""Output outside the tolerance band, and its penalty."""

from cuadre.calculation import query
from cuadre.settlement.charge import Charge
from cuadre.settlement.evidence import REGISTRATION, SCHEDULE, lines_of
from cuadre.settlement.shared import shared_charge

DEVIATION_PENALTY = Charge(
    "deviation_penalty",
    "MTR",
    "A penalty for output outside the tolerance band around the instruction.",
    "Base 10.3.6, 17.4.5(e)",
    "quantity_mwh × price, where quantity_mwh is the energy beyond the wider of band_mw and band_percent in the "
    "hour's outside_intervals, and price is −(the penalty price)",
    evidence=(REGISTRATION, SCHEDULE),
)

PENALTY_REFUND = shared_charge(
    "penalty_refund",
    "MTR",
    "A share of the hour's penalties and revoked reserve payments.",
    "Base 17.4.4(e), 17.4.6(i)(ii)",
    pool="−(the hour's deviation_penalty and reserve_revocation lines)",
    is_hourly=True,
    evidence=(lines_of("deviation_penalty", "reserve_revocation"),),
)

# Base 10.3.6(a) allows for reserves and ramps, so only a measured interval under a manual instruction is judged.
DEVIATIONS = query(
    "deviations",
    "Each own holder's hours with an interval outside the band, and its instructed intervals in the day.",
    """
    with holders as (
        select operating_day, holders.system, holders.resource_id, holders.account_id,
            coalesce(deviations_band_mw, 0) as band_mw, coalesce(deviations_band_percent, 0) as band_percent
        from dim_holders as holders
        join raw_resources as registered
            on registered.resource_id = holders.resource_id and in_force(operating_day, valid_from, valid_to)
        cross join run_settings
        where is_own and dispatchable and coalesce(deviations_band_mw, deviations_band_percent) is not null
    ),
    bands as (
        select *, (band_mw * 1000000000)::bigint as band_nmw, (band_percent * 10000)::bigint as band_ppm from holders
    ),
    judged as (
        select operating_day, system, resource_id, account_id, hour, band_mw, band_percent,
            hour * 12 + "interval" as slot, instruction_mw > 0 as is_instructed,
            mode = 'MANUAL' and quality <> 'estimated' as is_judged,
            abs(share_nmw - (instruction_mw::decimal(28, 6) * 1000000000)::bigint)
                - greatest(band_nmw, (instruction_mw::decimal(28, 6) * 1000 * band_ppm)::bigint) as excess_nmw
        from fct_segregation_intervals join bands using (operating_day, resource_id, account_id)
    ),
    outside as (
        select *, slot - lag(slot, 2) over (partition by operating_day, resource_id, account_id order by slot) = 2
            as is_third
        from judged
        where is_judged and excess_nmw > 0
    ),
    instructed as (
        select operating_day, resource_id, account_id, count_if(is_instructed)::integer as instructed_intervals
        from judged
        group by all
    )
    select operating_day, system, resource_id, account_id, hour, band_mw, band_percent, instructed_intervals,
        from_millionths(rounded_quotient(sum(excess_nmw), 12000)) as outside_mwh,
        count(*)::integer as outside_intervals,
        count_if(is_instructed)::integer as instructed_outside_intervals,
        coalesce(bool_or(is_third), false) as has_three_in_a_row
    from outside join instructed using (operating_day, resource_id, account_id)
    group by all
    """,
)

PENALTY_LINES = query(
    "penalty_lines",
    "One line for each holder and hour outside the band, once a penalty price is set.",
    """
    select operating_day, system, 'MTR' as market, account_id, 'deviation_penalty' as charge,
        resource_id as reference_id, hour, outside_mwh as quantity_mwh, -deviations_penalty_price as price,
        to_centavos(times(quantity_mwh, price)) as amount_mxn,
        map {'band_mw': band_mw, 'band_percent': band_percent, 'outside_intervals': outside_intervals} as terms
    from deviations cross join run_settings
    where amount_mxn <> 0
    """,
    adds_to="charge_lines",
)
