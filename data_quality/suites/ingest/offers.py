"""Offers and registered costs that could be read in two ways, or that would go unused."""

from cuadre.feeds.definitions.offers import WHOLE_OFFER
from cuadre.offers.defaults import FIRM_RENEWABLE, INTERMITTENT, THERMAL, technology_code
from cuadre.offers.queries import OFFER
from data_quality.rule import Rule

_DIFFERING = " ".join(f"when min({c.name}) <> max({c.name}) then '{c.name}'" for c in WHOLE_OFFER)


def _in_force(feed: str) -> str:
    return f"(from raw_{feed} join run_days on in_force(operating_day, valid_from, valid_to))"


def _names_a_holder(feed: str) -> Rule:
    return Rule(
        f"{feed}_name_a_holder",
        f"raw_{feed}",
        f"""
        select operating_day, resource_id, account_id, source_file, source_line
        from {_in_force(feed)} as given
        semi join {_in_force("resources")} using (operating_day, resource_id)
        anti join {_in_force("resources")} using (operating_day, resource_id, account_id)
        anti join {_in_force("shares")} using (operating_day, resource_id, account_id)
        where account_id is not null
        """,
        "{account_id} has no part in {resource_id} on {operating_day}, so the row is not used",
        "Leave account_id empty for the whole unit",
        column="account_id",
        is_warning=True,
        needs_rows=True,
    )


RULES = (
    Rule(
        "an_offers_rows_agree",
        "raw_offers",
        f"""
        select
            {OFFER}, case {_DIFFERING} end as differing,
            arg_max(source_file, segment) as source_file, arg_max(source_line, segment) as source_line
        from raw_offers semi join run_days using (operating_day)
        group by {OFFER}
        having differing is not null
        """,
        "The segments of {resource_id}'s {market} offer for hour {hour} of {operating_day} differ in {differing}",
        "Give it on one of the segments, or the same on all",
        needs_rows=True,
    ),
    Rule(
        "a_blend_adds_up_to_100",
        "raw_fuel_blends",
        f"""
        select
            operating_day, blend_id, sum(percent) as total,
            arg_min(source_file, fuel_id) as source_file, arg_min(source_line, fuel_id) as source_line
        from {_in_force("fuel_blends")}
        group by all
        having total <> 100
        """,
        "On {operating_day}, the fuels of {blend_id} add up to {total}%",
        "Make them add up to 100",
        needs_rows=True,
    ),
    Rule(
        "a_blend_is_not_also_a_fuel",
        "raw_fuel_blends",
        f"""
        with blends as {_in_force("fuel_blends")}
        select operating_day, blend_id, source_file, source_line
        from blends
        where (operating_day, blend_id) in (
            select (operating_day, fuel_id) from raw_fuel_prices union select (operating_day, fuel_id) from blends
        )
        """,
        "On {operating_day} it also has a price of its own, or is part of a blend",
        "Give the blend an id that no fuel has, and list only fuels in it",
        column="blend_id",
        needs_rows=True,
    ),
    Rule(
        "a_resources_tariff_is_of_its_kind",
        "raw_tariffs",
        f"""
        select distinct resource_id, given.kind, resources.kind as its_kind, given.source_file, given.source_line
        from {_in_force("tariffs")} as given
        join {_in_force("resources")} as resources using (operating_day, resource_id)
        where (given.kind = 'unit') <> (resources.kind in ('unit', 'import'))
        """,
        "{resource_id} is of kind {its_kind}, so this price would never apply",
        "Write unit for a unit or an import, and load for a load or an export",
        column="kind",
        needs_rows=True,
    ),
    *map(_names_a_holder, ("unit_parameters", "shadow_prices", "exemptions")),
    Rule(
        "registered_limits_are_in_order",
        "raw_unit_parameters",
        f"""
        select operating_day, resource_id, min_mw, capacity_mw, given.source_file, given.source_line
        from {_in_force("unit_parameters")} as given
        join {_in_force("resources")} using (operating_day, resource_id)
        where emergency_min_mw > min_mw or emergency_max_mw < capacity_mw
        """,
        "The emergency limits of {resource_id} do not contain its range of {min_mw} to {capacity_mw} MW "
        "(Base 9.2.3(b))",
        is_warning=True,
        needs_rows=True,
    ),
    Rule(
        "technologies_are_known",
        "raw_unit_parameters",
        f"""
        select operating_day, technology, source_file, source_line
        from {_in_force("unit_parameters")}
        where technology is not null
            and {technology_code("technology")} not in {(*THERMAL, *FIRM_RENEWABLE, *INTERMITTENT)}
            and {technology_code("technology")} not in (
                select {technology_code("technology")} from raw_technology_defaults
            )
        """,
        "This technology is not known, so it has no defaults of its own",
        "Write one of " + ", ".join((*THERMAL, *FIRM_RENEWABLE, *INTERMITTENT)),
        column="technology",
        is_warning=True,
        needs_rows=True,
    ),
)
