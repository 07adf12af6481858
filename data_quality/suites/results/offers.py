"""Screening loses no offer and invents no price. What it finds is a warning, and never stops a run."""

from functools import partial

from cuadre.offers.queries import OFFER
from data_quality.rule import Rule

_fault = partial(Rule, mend="This is a fault in Cuadre: please report it", needs_rows=True)
_warning = partial(Rule, is_warning=True, needs_rows=True)


def _first_of_each_share(condition: str) -> str:
    return f"""
        select operating_day, resource_id, account_id, unnest(min({{
            'hour': hour, 'market': market, 'item': item, 'reason': reason,
            'source_file': source_file, 'source_line': source_line
        }}))
        from offer_checks
        where {condition}
        group by operating_day, resource_id, account_id
    """


RULES = (
    _fault(
        "each_segment_has_one_verdict",
        "offered_hours",
        """
        select operating_day, offered, judged
        from run_days
        left join (select operating_day, count(*) as offered from raw_offers group by all) using (operating_day)
        left join (
            select operating_day, count(*) as judged from offer_checks where segment is not null group by all
        ) using (operating_day)
        where offered is distinct from judged
        """,
        "{operating_day} has {offered} offered segments, and {judged} verdicts on them",
    ),
    _fault(
        "a_reference_has_a_price_or_says_what_is_missing",
        "reference_prices",
        """
        select operating_day, resource_id, item from reference_prices
        where (reference_price is null) = (missing is null)
        """,
        "The {item} reference of {resource_id} has both a price and a missing input, or neither",
    ),
    _fault(
        "no_rejected_price_stays_in_effect",
        "offers_in_effect",
        f"""
        select {OFFER} from offers_in_effect
        semi join (from offer_checks where is_rejected and segment is not null) using ({OFFER})
        where basis = 'offer'
        union all
        select {OFFER} from offers_in_effect where price is null
        """,
        "The {market} offer of {resource_id} for hour {hour} has no price, or keeps one that was rejected",
    ),
    _warning(
        "offers_are_accepted",
        "offer_checks",
        _first_of_each_share("is_rejected"),
        "{resource_id}'s {market} {item} offer for hour {hour} is rejected. {reason}",
        "The offer_checks table has every verdict",
    ),
    _warning(
        "offers_have_references",
        "offer_checks",
        _first_of_each_share("verdict like 'missing%'"),
        "{resource_id}'s {item} offer stands unchecked against its costs. {reason}",
        "Add it to unit_parameters, technology_defaults, fuel_prices or prices",
    ),
    _warning(
        "offers_have_a_cap_and_floor",
        "offered_hours",
        """
        select operating_day, year, concat_ws(' or ', if(cap is null, 'cap', null), if(floor is null, 'floor', null))
            as limits
        from offer_limits semi join offered_hours using (operating_day)
        where limits <> ''
        """,
        "No {limits} is known for {year}, so none is applied to offers",
        "Add the year to landing/offer_limits/",
    ),
    _warning(
        "a_cap_rests_on_the_whole_fleet",
        "offer_limits",
        """
        select operating_day, year, units_short_of_data from offer_limits
        where 'fleet' in (cap_basis, floor_basis) and units_short_of_data > 0
        """,
        "The limits of {year} are worked out from the fleet, in which {units_short_of_data} units lack parameters or "
        "some fuel prices of October to December",
        "Add those, or give the published limits in landing/offer_limits/",
    ),
    _warning(
        "each_usable_fuel_has_a_price",
        "share_costs",
        """
        select distinct operating_day, resource_id, unpriced_fuels, fuel_used from share_costs
        where operating_day is not null and unpriced_fuels is not null and fuel_used is not null
        """,
        "{operating_day} has no price of {unpriced_fuels}, so {fuel_used} is taken as {resource_id}'s cheapest fuel",
    ),
    _warning(
        "references_include_both_tariffs",
        "share_costs",
        """
        select operating_day, min(resource_id) as resource_id from share_costs
        semi join (from reference_prices where item = 'segment' and status = 'computed') using (subject)
        where operating_day is not null and tariffs_in_force < 2
        group by all
        """,
        "{resource_id} has no transmission or no operator tariff on {operating_day}, so its references leave it out",
        "Add it to landing/tariffs/",
    ),
    _warning(
        "a_mean_pml_has_30_days",
        "share_costs",
        """
        select operating_day, resource_id, pml_hours,
            date_diff('hour', day_start(operating_day - 30, time_zone), day_start(operating_day, time_zone)) as hours
        from share_costs join systems using (system)
        where pml_hours < hours
        """,
        "The auxiliary energy of {resource_id} is priced on {pml_hours} of the last 30 days' {hours} hours",
        "Add the other MDA prices to landing/prices/",
    ),
    _warning(
        "parameter_changes_are_within_10_percent",
        "parameter_changes",
        "from parameter_changes where verdict = 'needs_approval' and changed_on = operating_day",
        "{resource_id}'s {parameter} goes from {old_value} to {new_value}. That needs the market monitor's approval "
        "({clause})",
        "Set approved once it is given",
    ),
    _warning(
        "offers_and_dispatch_comply",
        "compliance_findings",
        """
        select distinct on (operating_day, resource_id, account_id, finding) *
        from compliance_findings
        order by operating_day, resource_id, account_id, finding, hour, market, reason
        """,
        "{account_id} in {resource_id}, hour {hour} of {operating_day}: {reason} ({clause})",
        "The compliance_findings table has every hour",
    ),
)
