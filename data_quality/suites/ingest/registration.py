"""The registration rules (UPC 2.7.3, 3.1.2, 3.6.2; Base 3.3.22), on the days of the run."""

from data_quality.rule import Rule

# Each fault is shown once, on the first day that has it.
_UNITS = """
    with shares as (
        select
            operating_day,
            resource_id,
            string_agg(contract, '-' order by list_position(['PIE', 'CIL', 'LIE'], contract)) as combination,
            sum(capacity_mw) as shares_mw,
            min((list_position(['PIE', 'CIL', 'LIE'], contract), -capacity_mw)) as top_rank,
            list((account_id, (list_position(['PIE', 'CIL', 'LIE'], contract), -capacity_mw))) as ranks,
            first(account_id order by list_position(['PIE', 'CIL', 'LIE'], contract), -capacity_mw, account_id)
                as principal
        from raw_shares join run_days on in_force(operating_day, valid_from, valid_to)
        group by all
    )
    select distinct on (resource_id, source_file, source_line) * exclude (operating_day, ranks, top_rank),
        operating_day as day
    from raw_resources
    join run_days on in_force(operating_day, valid_from, valid_to)
    left join shares using (operating_day, resource_id)
    where {condition}
    order by resource_id, source_file, source_line, day
"""

_METERS = """
    with meters as (from raw_meters join run_days on in_force(operating_day, valid_from, valid_to))
    select distinct meter_id, resource_id, role, point_id, source_file, source_line
    from meters
    qualify {condition}
"""

RULES = (
    Rule(
        "only_units_are_jointly_owned",
        "raw_resources",
        _UNITS.format(condition="upc is not null and kind <> 'unit'"),
        "{resource_id} is of kind {kind}, and only a unit can be a UPC",
        "Leave upc empty",
        column="upc",
    ),
    Rule(
        "shares_belong_to_a_upc",
        "raw_resources",
        _UNITS.format(condition="upc is null and combination is not null"),
        "{resource_id} has shares on {day}, but is not registered as a UPC",
        "Set upc to dynamic or combined, or end the shares",
        column="upc",
    ),
    Rule(
        "a_upc_is_one_of_five_combinations",
        "raw_resources",
        _UNITS.format(
            condition="""
                (upc = 'dynamic' or (upc = 'combined' and combination like '%-%'))
                and coalesce(combination, '') not in ('CIL-LIE', 'PIE-CIL', 'PIE-LIE', 'PIE-CIL-LIE', 'LIE-LIE')
            """
        ),
        "The shares of {resource_id} on {day} are '{combination}', and UPC 3.1.2 allows only CIL-LIE, PIE-CIL, "
        "PIE-LIE, PIE-CIL-LIE and LIE-LIE",
        "Correct its rows in landing/shares/",
    ),
    Rule(
        "the_principal_is_the_first_contract",
        "raw_resources",
        _UNITS.format(condition="upc is not null and not list_contains(ranks, (account_id, top_rank))"),
        "The principal of {resource_id} on {day} is {principal}: the PIE, else the CIL, else the larger LIE",
        "Write {principal}, or correct the shares",
        column="account_id",
    ),
    Rule(
        "shares_fit_in_the_unit",
        "raw_resources",
        _UNITS.format(condition="shares_mw > capacity_mw"),
        "The shares of {resource_id} on {day} add up to {shares_mw} MW, more than the unit has",
        "Correct the capacity or the shares",
        column="capacity_mw",
    ),
    Rule(
        "a_dynamic_upc_is_large_and_dispatchable",
        "raw_resources",
        _UNITS.format(condition="upc = 'dynamic' and (capacity_mw < 5 or not dispatchable)"),
        "{resource_id} is under 5 MW or not dispatchable, so UPC 2.7.3 has it combined, not dynamic",
        is_warning=True,
    ),
    Rule(
        "a_point_has_one_meter_in_each_role",
        "raw_meters",
        _METERS.format(condition="count(*) over (partition by operating_day, resource_id, point_id, role) > 1"),
        "{resource_id} has more than one {role} meter at one point",
        "Give each point its own point_id, or end the old meter with valid_to",
        column="meter_id",
    ),
    Rule(
        "points_are_all_named_or_none",
        "raw_meters",
        _METERS.format(
            condition="point_id is null and count(point_id) over (partition by operating_day, resource_id) > 0"
        ),
        "Other meters of {resource_id} name their point, so this one would be added to them as a point of its own",
        "Say which point it measures",
        column="point_id",
    ),
    Rule(
        "own_participants_have_accounts",
        "raw_accounts",
        """
        select participant, 'cuadre.toml' as source_file
        from (select unnest(participants) as participant from run_settings where scope = 'portfolio')
        where participant not in (select participant_id from raw_accounts)
        """,
        "The setting participants lists {participant}, which has no account",
        "Correct it, or add its accounts to landing/accounts/",
    ),
)
