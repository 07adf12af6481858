"""The published tables."""

from collections.abc import Sequence

import dagster as dg

from cuadre import catalog
from cuadre.calculation import tables_read_by
from cuadre.pipeline import Part
from cuadre.warehouse.publish import publish
from cuadre.warehouse.workspace import Workspace
from orchestration.assets.metadata import materialized, schema
from orchestration.assets.stage import Events, Plan


def published_assets(plan: Plan, freshness: dg.FreshnessPolicy | None) -> dg.AssetsDefinition:
    tables = [table for own in (plan.pipeline, *plan.pipeline.companions) for table in catalog.tables_of(own)]
    specs = [
        dg.AssetSpec(
            ["published", table.name],
            deps=plan.keys_of([table.working_table]),
            description=table.description,
            metadata=schema(table.columns),
            group_name=plan.group("published"),
            kinds={"parquet", "duckdb"},
            freshness_policy=freshness,
        )
        for table in tables
    ]

    def body(context: dg.AssetExecutionContext, workspace: Workspace, parts: Sequence[Part]) -> Events:
        versions = publish(workspace, plan.pipeline, parts)
        context.log.info(f"New versions: {', '.join(version.label for version in versions) or 'none'}")
        sources = {spec.key: table.working_table for spec, table in zip(specs, tables, strict=True)}
        yield from materialized(workspace.db, sources)

    return plan.stage("publish", "publishing", specs, body, audited=False)


def view_specs() -> list[dg.AssetSpec]:
    """Views follow their tables, so nothing materialises them."""
    return [
        dg.AssetSpec(
            ["published", view.name],
            deps=[dg.AssetKey(["published", table]) for table in tables_read_by(view.sql)],
            description=view.description,
            metadata=schema(view.columns),
            group_name="published",
            kinds={"duckdb"},
        )
        for view in catalog.views().values()
    ]
