"""The dbt models and their tests, run in this process."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import dagster as dg
from dagster_dbt import DagsterDbtTranslator, dbt_assets

from cuadre.errors import BadData, Problem
from cuadre.pipeline import Part
from cuadre.warehouse.engine import records
from cuadre.warehouse.workspace import Workspace
from orchestration import dbt
from orchestration.assets.metadata import materialized
from orchestration.assets.stage import Events, Plan


class _Translator(DagsterDbtTranslator):
    def get_asset_key(self, dbt_resource_props: Mapping[str, Any]) -> dg.AssetKey:
        return dg.AssetKey(dbt_resource_props["name"])


def model_assets(plan: Plan) -> dg.AssetsDefinition:
    """The models tagged with the pipeline's name."""
    manifest = dbt.manifest_json()

    # dagster-dbt gives the specs. Its own runner is not used, as it starts a process and parses again.
    @dbt_assets(manifest=manifest, select=f"tag:{plan.pipeline.name}", dagster_dbt_translator=_Translator())
    def translated() -> Iterator[Any]:
        yield from ()

    specs = [
        spec.replace_attributes(
            deps=plan.keys_of(dep.asset_key.path[-1] for dep in spec.deps),
            group_name=plan.group("models"),
            metadata={name: value for name, value in spec.metadata.items() if not name.startswith("dagster_dbt/")},
            skippable=False,
        )
        for spec in sorted(translated.specs, key=lambda spec: spec.key)
    ]
    tests = {check.name: check for check in translated.check_specs}

    def body(context: dg.AssetExecutionContext, workspace: Workspace, parts: Sequence[Part]) -> Events:
        with workspace.stage("models", plan.pipeline, parts) as db:
            outcomes = dbt.build(workspace.path, plan.pipeline.name)
            yield from materialized(db, {dg.AssetKey(o.name): o.name for o in outcomes if o.status == "success"})
            problems = []
            for outcome in outcomes:
                context.log.debug(f"dbt {outcome.name}: {outcome.status} in {outcome.seconds:.2f} s")
                if outcome.status == "fail":
                    rows = records(db, f"from ({outcome.sql}) limit 5")
                    problems += [Problem(f"The dbt test {outcome.name} fails on {_described(row)}") for row in rows]
            for outcome in outcomes:
                if outcome.name in tests and outcome.status in ("pass", "fail"):
                    key = tests[outcome.name].asset_key
                    yield dg.AssetCheckResult(asset_key=key, check_name=outcome.name, passed=outcome.status == "pass")
            if problems:
                raise BadData(problems)

    checks = [dg.AssetCheckSpec(test.name, asset=test.asset_key, blocking=True) for test in tests.values()]
    return plan.stage("models", "building the dbt models", specs, body, other_checks=checks)


def _described(row: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} {value}" for name, value in row.items())
