"""What the feeds of transmission rights must say together. The network has its own checks, before each solve."""

from functools import partial

from data_quality.rule import Rule

_legacy = partial(Rule, pipeline="dft", needs_rows=True)


def _unambiguous(feed: str, key: str) -> Rule:
    return _legacy(
        f"{feed}_periods_are_unambiguous",
        f"raw_{feed}",
        f"""
        select by_season.season, by_block.block, by_season.source_file, by_season.source_line,
            by_block.source_file as other_file, by_block.source_line as other_line
        from (from raw_{feed} where season is not null and block is null) as by_season
        join (from raw_{feed} where season is null and block is not null) as by_block using ({key})
        where not exists (
            from raw_{feed} as exact
            where ({", ".join(f"exact.{name}" for name in key.split(", "))}, exact.season, exact.block)
                = ({", ".join(f"by_season.{name}" for name in key.split(", "))}, by_season.season, by_block.block))
        """,
        "This row and {other_file}, line {other_line}, both give season {season}, block {block}",
        "Add a row that names both the season and the block",
    )


def _known_sites(feed: str) -> Rule:
    return _legacy(
        f"{feed}_site_id_is_known",
        f"raw_{feed}",
        f"""
        select site_id, source_file, min(source_line) as source_line
        from raw_{feed} anti join raw_legacy_sites using (site_id) group by all""",
        "The legacy_sites feed has no such id",
        "Correct it, or add it to landing/legacy_sites/",
        column="site_id",
    )


_SITES = """(
    select contract_id, site_id from raw_legacy_usage where side = 'load'
    union select contract_id, site_id from raw_legacy_sites where kind = 'load')"""

LEGACY = (
    _unambiguous("legacy_usage", "contract_id, site_id, side, node_id"),
    _unambiguous("legacy_estimates", "site_id"),
    _unambiguous("legacy_load_changes", "contract_id, site_id, change, valid_from"),
    _known_sites("legacy_history"),
    _known_sites("legacy_estimates"),
    _legacy(
        "a_site_has_one_source_of_means",
        "raw_legacy_sites",
        "from raw_legacy_sites semi join raw_legacy_usage using (contract_id, site_id)",
        "legacy_usage also gives the means of {site_id} in {contract_id}",
        "Keep it in one of the two feeds",
        column="site_id",
    ),
    _legacy(
        "a_shared_site_has_its_designated_demand",
        "raw_legacy_sites",
        "from raw_legacy_sites qualify designated_mw is null and count(*) over (partition by site_id) > 1",
        "{site_id} is in several contracts, and is shared by what each designates (Base 13.2.3(c)(i))",
        "Give designated_mw in each of its rows",
        column="designated_mw",
    ),
    _legacy(
        "a_shared_site_is_one_thing",
        "raw_legacy_sites",
        "from raw_legacy_sites qualify count(distinct (kind, node_id)) over (partition by site_id) > 1",
        "The rows of {site_id} disagree on its kind or its node",
        "Correct one, or give different sites different ids",
    ),
    _legacy(
        "history_hours_exist",
        "raw_legacy_history",
        """
        with late as (from raw_legacy_history where hour > 23),
        zones as (
            select distinct site_id, system, time_zone
            from raw_legacy_sites join raw_legacy_contracts using (contract_id) join systems using (system))
        select system, operating_day as day, hours_in_day(operating_day, time_zone) as hours, hour, source_file,
            min(source_line) as source_line
        from late join zones using (site_id)
        where hour > hours
        group by all""",
        "{day} has {hours} hours in {system}",
        "Number the hours as they elapse, from 1",
        column="hour",
    ),
    _legacy(
        "a_contract_has_sites",
        "raw_legacy_contracts",
        """
        from raw_legacy_contracts
        semi join run_parts using (system)
        anti join raw_legacy_usage using (contract_id)
        anti join raw_legacy_sites using (contract_id)""",
        "Neither legacy_usage nor legacy_sites has any site of {contract_id}",
        "Add its plants and loads, or remove it",
        column="contract_id",
    ),
    _legacy(
        "a_cil_predates_the_law",
        "raw_legacy_contracts",
        "from raw_legacy_contracts where kind = 'CIL' and valid_from > date '2014-08-12'",
        "{contract_id} was not in force on 2014-08-12, and earns no legacy rights (Base 13.2.1(h))",
        column="valid_from",
        is_warning=True,
    ),
    _legacy(
        "only_a_cil_converts",
        "raw_legacy_decisions",
        """
        from raw_legacy_decisions semi join (from raw_legacy_contracts where kind = 'SSB') using (contract_id)
        where decision <> 'reject'""",
        "{contract_id} is a basic supplier, which holds its rights from the start (Base 13.2.2(d))",
        "Its only decision is reject",
        column="decision",
    ),
    _legacy(
        "only_a_conversion_is_partial",
        "raw_legacy_decisions",
        """
        from raw_legacy_decisions
        where (percent is not null)::integer + (site_id is not null)::integer
            > (decision in ('accept', 'decline'))::integer""",
        "A holder rejects or reverts all its rights (Base 13.2.2(e)), and converts a percent or a site, not both",
        "Leave percent or site_id empty",
    ),
    _legacy(
        "a_moved_load_is_in_its_contract",
        "raw_legacy_decisions",
        f"""
        from raw_legacy_decisions anti join {_SITES} using (contract_id, site_id) where site_id is not null
        union all
        from raw_legacy_decisions where site_id is not null
        qualify row_number() over (partition by contract_id, site_id order by notified_on) > 1
            and contract_id not in (select contract_id from raw_legacy_decisions where decision = 'revert')""",
        "{site_id} is not a load of {contract_id}, or has already moved",
        "Correct it, or give a percent",
        column="site_id",
    ),
    _legacy(
        "a_changed_load_has_its_mean",
        "raw_legacy_load_changes",
        f"""
        with known as (
            from {_SITES} union select contract_id, site_id from raw_legacy_load_changes where mw is not null),
        sources as (select site_id, list(contract_id) as contracts from known group by all)
        select changes.* from raw_legacy_load_changes as changes left join sources using (site_id)
        where (mw is null) <> (node_id is null)
            or not coalesce(len(contracts) = 1 or list_contains(contracts, contract_id), false)""",
        "The node and the mean of {site_id} are not both known",
        "Give node_id and mw. Both may be empty only for a load of this contract, or of just one other",
    ),
    _legacy(
        "a_load_leaves_or_joins_once",
        "raw_legacy_load_changes",
        f"""
        with changes as (
            select contract_id, site_id, change, valid_from, min(source_file) as source_file,
                arg_min(source_line, (source_file, source_line)) as source_line
            from raw_legacy_load_changes group by all)
        select changes.* from changes
        left join (select *, 'added' as at_first from {_SITES}) using (contract_id, site_id)
        window site as (partition by contract_id, site_id order by valid_from)
        qualify change = coalesce(lag(change) over site, at_first) or valid_from = lag(valid_from) over site""",
        "{site_id} is {change} on {valid_from}, but it already had been, or it changes twice that day",
        "Remove the repeated change of {contract_id}",
        column="change",
    ),
    _legacy(
        "a_converted_contract_keeps_its_loads",
        "raw_legacy_load_changes",
        """
        select changes.contract_id, valid_from, notified_on, changes.source_file, changes.source_line
        from raw_legacy_load_changes as changes
        asof join (
            from raw_legacy_decisions
            where decision = 'revert' or (decision <> 'reject' and percent is null and site_id is null)
        ) as decisions on changes.contract_id = decisions.contract_id and valid_from > last_day(notified_on) + 1
        where decision <> 'revert'""",
        "{contract_id} was converted on {notified_on}, and only earlier changes count (Base 13.2.6(d)(ii))",
        "Remove the change",
        column="valid_from",
    ),
)

BOTH = tuple(
    rule
    for make in (_legacy, partial(_legacy, pipeline="dft_auction"))
    for rule in (
        make(
            "a_zone_is_not_a_node",
            "raw_zone_factors",
            """
            select zone_id, source_file, min(source_line) as source_line from raw_zone_factors
            where (system, zone_id) in (select (system, unnest([from_node_id, to_node_id])) from raw_branches)
            group by all""",
            "The network has a node of this name",
            "Give the zone another",
            column="zone_id",
        ),
        make(
            "a_zone_adds_up_to_one",
            "raw_zone_factors",
            """
            select zone_id, sum(weight) as total, min(source_file) as source_file,
                arg_min(source_line, (source_file, source_line)) as source_line
            from raw_zone_factors group by system, zone_id, block having abs(total - 1) > 0.001""",
            "The weights of {zone_id} that go with this row add up to {total}",
            "Make them add up to 1 (Base 13.1.6)",
        ),
        make(
            "the_intermediation_account_is_known",
            "raw_accounts",
            """
            select dft_intermediation_account, 'cuadre.toml' as source_file from run_settings
            where dft_intermediation_account not in (select account_id from raw_accounts)""",
            "The accounts feed has no such id",
            "Correct dft.intermediation_account, or add the account",
            column="dft_intermediation_account",
        ),
    )
)
