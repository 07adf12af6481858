"""The first stage: the landing folder, and what other pipelines published, into the working database."""

from collections.abc import Sequence
from datetime import date

from cuadre import catalog
from cuadre.columns import literal, quoted
from cuadre.errors import BadData, Problem
from cuadre.feeds.declaration import Timing
from cuadre.feeds.load import load
from cuadre.pipeline import Part, Pipeline
from cuadre.warehouse.engine import Connection, create_table
from cuadre.warehouse.inputs import Inputs
from cuadre.warehouse.reading import carried_columns, table_sql
from cuadre.warehouse.workspace import Workspace


def ingest(workspace: Workspace, pipeline: Pipeline, parts: Sequence[Part]) -> Inputs:
    inputs = Inputs.now(workspace.home, pipeline)
    records = {part.key: {"mark": inputs.mark(part), **inputs.record(part)} for part in parts}
    workspace.start(pipeline, parts, inputs.settings, records)
    with workspace.stage("ingest", pipeline, parts) as db:
        first, last = min(part.first for part in parts), max(part.last for part in parts)
        problems = missing_feeds(inputs) + load(db, inputs.landing, catalog.feeds_of(pipeline), first, last)
        if problems:
            raise BadData(problems)
        carry(db, inputs, parts)
    return inputs


def missing_feeds(inputs: Inputs) -> list[Problem]:
    feeds = catalog.feeds()
    return [
        Problem(
            f"The {name} feed has no file",
            "Put one there. `cuadre init` writes a template",
            f"landing/{name}/",
        )
        for name in inputs.pipeline.required_feeds
        if not inputs.landing.files(feeds[name])
    ]


def carry(db: Connection, inputs: Inputs, parts: Sequence[Part]) -> None:
    """Creates `carried_<table>` from the current versions of other pipelines."""
    versions = {version.label: version for part in parts for version in inputs.carried_versions(part)}
    for table in catalog.carried_into(inputs.pipeline):
        create_table(db, table.carried_table, carried_columns(table))
        wanted = bearing_on(table.timing, min(part.first for part in parts), max(part.last for part in parts))
        for label, version in versions.items():
            if version.pipeline == table.pipeline and table.name in version.tables:
                db.execute(f"""
                    insert into {quoted(table.carried_table)} by name
                    with published as ({table_sql(inputs.ledger, table, [version])})
                    select columns(lambda name: name <> 'source_file'), {literal(label)} as source_file
                    from ({table.carried_rows})
                    where {wanted}
                """)


def bearing_on(timing: Timing | None, first: date, last: date) -> str:
    """The condition that picks the rows which bear on these days."""
    if timing is None:
        return "true"
    starts, ends = quoted(timing.first), quoted(timing.last)
    return (
        f"({starts} is null or {starts} <= date '{last}' + {timing.days_after}) "
        f"and ({ends} is null or {ends} >= date '{first}' - {timing.days_before})"
    )
