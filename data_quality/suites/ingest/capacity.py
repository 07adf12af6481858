"""The capacity market's zones form trees, and its other feeds agree with them and with the registry."""

from dataclasses import replace
from functools import partial

from data_quality.rule import Rule
from data_quality.suites.ingest.registration import RULES as REGISTRATION

_rule = partial(Rule, pipeline="capacity")
_ZONES = "(from raw_capacity_zones semi join run_parts using (year))"
_IS_SYSTEM = "(zone_id in (select system from systems))"


def _zone_rule(name: str, column: str, condition: str, cause: str, mend: str = "") -> Rule:
    rows = f"select zones.* from {_ZONES} as zones cross join run_settings where {condition}"
    return _rule(name, "raw_capacity_zones", rows, cause, mend, column)


# Shares are split by precedence, so they must be as sound here as in the daily run.
SHARES = tuple(
    replace(rule, pipeline="capacity") for rule in REGISTRATION if rule.table != "raw_meters" and not rule.is_warning
)

ZONES = (
    _rule(
        "capacity_year_has_zones",
        "raw_capacity_zones",
        """
        select year, 'landing/capacity_zones/' as source_file from run_parts anti join raw_capacity_zones using (year)
        """,
        "There is no row for {year}",
        "Add one for each system",
    ),
    _rule(
        "capacity_zones_lead_to_a_system",
        "raw_capacity_zones",
        f"""
        with recursive reached as (
            select zone_id from {_ZONES} where parent_zone_id is null and {_IS_SYSTEM}
            union
            select zones.zone_id from {_ZONES} as zones join reached on reached.zone_id = parent_zone_id
        )
        from {_ZONES} where zone_id not in (from reached) or ({_IS_SYSTEM} and parent_zone_id is not null)
        """,
        "The parents of {zone_id} do not lead to the row of a system in {year}",
        "SIN, BCA and BCS have no parent, and every other zone has one",
        column="parent_zone_id",
    ),
    _zone_rule(
        "capacity_zones_have_a_local_part",
        "local_percent",
        f"if({_IS_SYSTEM}, local_percent <> 100, local_percent is null)",
        "{zone_id} must say what part of its requirement is local, and for a system that is all of it",
        "Give local_percent for each zone, and leave it empty for a system",
    ),
    _zone_rule(
        "capacity_efficient_level_is_the_higher",
        "efficient_percent",
        "efficient_percent < reserve_percent",
        "The efficient level is below the minimum of {reserve_percent}",
    ),
    _zone_rule(
        "capacity_is_settled_after_its_year",
        "settled_on",
        f"year(settled_on) <= year or (settled_on is not null and not {_IS_SYSTEM})",
        "The payments of {year} fall on one day for each system, after that year",
        "Give a later day on the system's row, or leave it empty",
    ),
    replace(
        _zone_rule(
            "capacity_is_settled_in_february",
            "settled_on",
            "year(settled_on) > year and (year(settled_on), month(settled_on)) <> (year + 1, 2)",
            "Base 17.6.2 has the payments of {year} in the next February",
        ),
        is_warning=True,
    ),
    _zone_rule(
        "capacity_window_is_of_the_year_before",
        "previous_first_day",
        """
        coalesce(previous_first_day, previous_last_day) is not null and not coalesce(
            year(previous_first_day) = year - 1 and year(previous_last_day) = year - 1
            and previous_first_day <= previous_last_day,
            false
        )
        """,
        "previous_first_day and previous_last_day must both be days of the year before {year}, in that order",
    ),
    _zone_rule(
        "capacity_totals_are_given_to_a_portfolio",
        "offer_mw",
        "scope = 'portfolio' and zones.offer_mw + obligation_mw + requirement_mw is null",
        "The price of {zone_id} depends on the whole market, which a portfolio does not see",
        'Give offer_mw, obligation_mw and requirement_mw as CENACE published them, or set scope = "market"',
    ),
)

REFERENCES = tuple(
    _rule(
        f"{feed}_zone_id_is_known",
        f"raw_{feed}",
        f"""
        select year, zone_id, source_file, min(source_line) as source_line
        from (select {year} as year, zone_id, source_file, source_line from raw_{feed})
        semi join {_ZONES} using (year)
        anti join {_ZONES} using (year, zone_id)
        group by all
        """,
        "The capacity_zones feed has no such zone in {year}",
        "Correct it, or add it to landing/capacity_zones/",
        column="zone_id",
    )
    for feed, year in (
        ("capacity_zone_nodes", "year"),
        ("capacity_trades", "year"),
        ("capacity_zone_hours", "year(operating_day)"),
    )
)

RESOURCES = (
    _rule(
        "capacity_basis_fits_the_resource",
        "raw_capacity_units",
        """
        select distinct units.*, kind
        from (from raw_capacity_units semi join run_parts using (year)) as units
        join raw_resources using (resource_id)
        where kind <> if(basis = 'demand_response', 'load', 'unit')
        """,
        "{resource_id} is of kind {kind}. Only a load can be demand_response, and only a unit anything else",
        column="basis",
    ),
    _rule(
        "capacity_unavailable_is_within_the_offer",
        "raw_capacity_resource_hours",
        "select * exclude (operating_day) from raw_capacity_resource_hours where unavailable_mw > offered_mw",
        "It is more than the {offered_mw} MW offered",
        column="unavailable_mw",
    ),
    _rule(
        "capacity_demand_is_not_negative",
        "raw_capacity_resource_hours",
        """
        select * exclude (operating_day)
        from raw_capacity_resource_hours semi join (from raw_resources where kind = 'load') using (resource_id)
        where metered_mw < 0
        """,
        "The demand of {resource_id} is negative",
        "Write what a load takes as a positive number",
        column="metered_mw",
    ),
)
