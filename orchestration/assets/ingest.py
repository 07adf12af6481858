"""From the landing folder to `raw_<feed>`."""

from collections.abc import Sequence

import dagster as dg

from cuadre import catalog
from cuadre.feeds.declaration import Feed
from cuadre.pipeline import Part
from cuadre.warehouse.ingest import ingest
from cuadre.warehouse.workspace import Workspace
from orchestration.assets.metadata import materialized, schema
from orchestration.assets.stage import Events, Plan


def landing_spec(feed: Feed) -> dg.AssetSpec:
    return dg.AssetSpec(
        ["landing", feed.folder],
        description=f"The files in `landing/{feed.folder}/`.",
        group_name="landing",
        kinds={"csv"},
    )


def ingest_assets(plan: Plan) -> dg.AssetsDefinition:
    feeds = [feed for feed in catalog.feeds_of(plan.pipeline) if feed.pipeline == plan.pipeline.name]
    specs = [
        dg.AssetSpec(
            feed.table,
            deps=[landing_spec(feed).key],
            description=feed.description,
            metadata=schema(feed.table_columns),
            group_name=plan.group("ingest"),
            kinds={"duckdb"},
        )
        for feed in feeds
    ] + [
        dg.AssetSpec(
            table.carried_table,
            deps=[dg.AssetDep(["published", table.name], partition_mapping=dg.AllPartitionMapping())],
            description=f"The published rows of `{table.name}` that bear on this run.",
            group_name=plan.group("ingest"),
            kinds={"duckdb"},
        )
        for table in catalog.carried_into(plan.pipeline)
        if table.carried_to[0] == plan.pipeline.name
    ]

    def body(_: dg.AssetExecutionContext, workspace: Workspace, parts: Sequence[Part]) -> Events:
        ingest(workspace, plan.pipeline, parts)
        yield from materialized(workspace.db, {spec.key: spec.key.path[-1] for spec in specs})

    return plan.stage("ingest", "reading the files", specs, body)
