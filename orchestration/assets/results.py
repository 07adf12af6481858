"""The Python calculations."""

from collections.abc import Sequence

import dagster as dg

from cuadre import catalog
from cuadre.calculation import run_all
from cuadre.pipeline import Part
from cuadre.warehouse.workspace import Workspace
from orchestration.assets.metadata import described
from orchestration.assets.stage import Events, Plan


def result_assets(plan: Plan, *, after_models: bool) -> dg.AssetsDefinition:
    calculations = catalog.calculations_of(plan.pipeline)
    specs = [
        dg.AssetSpec(
            name,
            deps=plan.keys_of(calculation.inputs),
            description=description,
            group_name=plan.group("results"),
            kinds={"python", "duckdb"},
        )
        for calculation in calculations
        for name, description in calculation.outputs.items()
    ]

    def body(_: dg.AssetExecutionContext, workspace: Workspace, parts: Sequence[Part]) -> Events:
        for skipped in () if after_models else ("models", "models suite"):
            with workspace.stage(skipped, plan.pipeline, parts):
                pass
        with workspace.stage("results", plan.pipeline, parts) as db:
            for done in run_all(db, calculations):
                for name in done.outputs:
                    yield dg.MaterializeResult(asset_key=name, metadata=described(db, name, done.is_view))

    return plan.stage("results", "calculating", specs, body)
