"""Turns a pipeline into Dagster assets and a job."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import dagster as dg

from cuadre import catalog, settings
from cuadre.discovery import collect
from cuadre.home import Home
from cuadre.pipeline import Pipeline
from cuadre.settings import Settings
from cuadre.warehouse.workspace import Workspace
from orchestration import dbt
from orchestration.assets.ingest import ingest_assets, landing_spec
from orchestration.assets.publish import published_assets, view_specs
from orchestration.assets.results import result_assets
from orchestration.assets.stage import Plan

Progress = Callable[[str], None]


@dataclass(frozen=True)
class Wiring:
    pipeline: Pipeline
    job: str
    description: str
    partitions: dg.PartitionsDefinition[Any]
    """Its keys are the keys of the pipeline's parts."""
    has_models: bool = False
    """Whether dbt models are tagged with its name. A pipeline without any runs without importing dbt."""
    parts_per_run: Callable[[Settings], int] = lambda _: 1
    automation: Callable[[Home, Settings], dg.Definitions] = lambda *_: dg.Definitions()
    """Its schedules and sensors."""
    freshness: dg.FreshnessPolicy | None = None
    reports: Callable[[Plan], Sequence[dg.AssetsDefinition]] = lambda _: ()
    """Assets that follow publishing in the same job."""


@dataclass(frozen=True)
class Extra:
    """Assets, jobs or schedules that are not a pipeline's stages."""

    definitions: Callable[[Home, Settings], dg.Definitions]


def wirings() -> dict[str, Wiring]:
    return {wiring.pipeline.name: wiring for wiring in collect(Wiring, "orchestration.pipelines")}


def all_definitions(home: Home) -> dg.Definitions:
    values = settings.load(home)
    outside = [*(landing_spec(feed) for feed in catalog.feeds().values()), *view_specs()]
    return dg.Definitions.merge(
        definitions(home, values, list(wirings().values())),
        dg.Definitions(assets=list({spec.key: spec for spec in outside}.values())),
        *(wiring.automation(home, values) for wiring in wirings().values()),
        *(extra.definitions(home, values) for extra in collect(Extra, "orchestration.pipelines")),
    )


def definitions(
    home: Home, values: Settings, wired: Sequence[Wiring], progress: Progress = lambda _: None
) -> dg.Definitions:
    @dg.resource(description="The working database, locked for the whole run.")
    def workspace() -> Iterator[Workspace]:
        with Workspace.held(home, on_wait=lambda: progress("waiting for another run")) as held:
            yield held

    assets, jobs = [], []
    for wiring in wired:
        backfill = dg.BackfillPolicy.multi_run(max_partitions_per_run=wiring.parts_per_run(values))
        plan = Plan(wiring.pipeline, wiring.partitions, backfill, progress)
        stages = [ingest_assets(plan)]
        if wiring.has_models:
            dbt.preload()
            from orchestration.assets.models import model_assets

            stages.append(model_assets(plan))
        stages += [
            result_assets(plan, after_models=wiring.has_models),
            published_assets(plan, wiring.freshness),
            *wiring.reports(plan),
        ]
        assets += stages
        jobs.append(dg.define_asset_job(wiring.job, stages, description=wiring.description))
    # The stages share one working database, and a new process would spend longer importing than working.
    return dg.Definitions(assets=assets, jobs=jobs, resources={"workspace": workspace}, executor=dg.in_process_executor)


def range_tags(first_key: str, last_key: str) -> dict[str, str]:
    """The run tags that give one run a range of partitions."""
    if first_key == last_key:
        return {"dagster/partition": first_key}
    return {"dagster/asset_partition_range_start": first_key, "dagster/asset_partition_range_end": last_key}
