"""Resources against the node catalogue, where there is one."""

from data_quality.rule import Rule

RESOURCES_ARE_AT_KNOWN_NODES = Rule(
    "resources_are_at_known_nodes",
    "raw_nodes",
    """
    with known as (select system, node_id from raw_nodes union select system, load_zone from raw_nodes)
    select distinct resource_id, system, node_id, source_file, source_line
    from raw_resources
    semi join run_days on in_force(operating_day, valid_from, valid_to)
    anti join known using (system, node_id)
    """,
    "The catalogue has no such node or load zone in {system}",
    "Check the spelling, or add a newer catalogue to landing/nodes/",
    column="node_id",
    is_warning=True,
    needs_rows=True,
)
