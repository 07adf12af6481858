"""Every site has its means, and the assignable rights are whole."""

from functools import partial

from data_quality.rule import Rule

_rule = partial(Rule, pipeline="dft")

RULES = (
    _rule(
        "every_site_has_its_means",
        "int_legacy_history_means",
        """
        select site_id, min((season, block))[1] as season, min((season, block))[2] as block, source_file, source_line
        from int_legacy_history_means where basis is null group by all""",
        "{site_id} has no history that covers its period, and no estimate for season {season}, block {block} "
        "(Base 13.2.3(b)(i))",
        "Complete it in legacy_history, or give the permit's estimate in legacy_estimates",
        column="site_id",
    ),
    _rule(
        "history_has_no_gaps",
        "int_legacy_history_means",
        """
        select site_id, sum(missing_hours) as missing_hours, source_file, source_line
        from int_legacy_history_means where missing_hours > 0 group by all""",
        "The history of {site_id} lacks {missing_hours} hours. Its means are of the hours that it has",
        is_warning=True,
    ),
    _rule(
        "a_zone_has_every_block",
        "int_legacy_node_means",
        """
        select node_id, min(block) as block, source_file, source_line
        from (from int_legacy_node_means union all by name from fct_load_changes)
        where (system, node_id) in (select (system, zone_id) from raw_zone_factors)
        group by all""",
        "Zone {node_id} has no factors for block {block}, or is a member of another zone",
        "List its nodes for that block in zone_factors",
        column="node_id",
    ),
    _rule(
        "every_change_has_its_load",
        "fct_load_changes",
        """
        select changes.* from raw_legacy_load_changes as changes
        semi join (from raw_legacy_contracts semi join run_parts using (system)) using (contract_id)
        anti join fct_load_changes using (contract_id, site_id, change)""",
        "No mean of {site_id} is known by {valid_from}",
        "Give node_id and mw",
        column="site_id",
    ),
    _rule(
        "assignable_vectors_add_up",
        "fct_assignable_vectors",
        """
        with sides as (
            select system, year, season, block, contract_id,
                sum(assignable_mw) filter (side = 'generation') as origin_mw,
                sum(assignable_mw) filter (side = 'load') as destination_mw
            from fct_assignable_vectors group by all)
        from fct_assignable_rights left join sides using (system, year, season, block, contract_id)
        where coalesce(origin_mw, 0) <> assignable_mw or coalesce(destination_mw, 0) <> assignable_mw
            or assignable_mw > load_mw""",
        "In {year}, season {season}, block {block}, the vectors of {contract_id} do not add up to {assignable_mw} MW",
    ),
)
