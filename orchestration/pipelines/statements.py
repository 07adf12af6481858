"""Closing and reconciling as assets and jobs, and the resettlement schedule."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import Any

import dagster as dg

from cuadre import catalog
from cuadre.errors import BadData, CuadreError
from cuadre.home import Home
from cuadre.pipeline import Pipeline
from cuadre.pipelines.daily import DAY
from cuadre.pipelines.statements import CYCLE, RECONCILIATION
from cuadre.reports.outcomes import closing_text, reconciliation_text
from cuadre.settings import Settings
from cuadre.statements.cycles import NotClosable, close
from cuadre.statements.dates import STATEMENT_DAYS
from cuadre.statements.reconcile import reconcile
from cuadre.warehouse.backlog import days_with_files
from cuadre.warehouse.inputs import Inputs
from cuadre.warehouse.ledger import Ledger
from orchestration.assets.metadata import schema
from orchestration.assets.stage import OWNERS
from orchestration.pipelines import daily
from orchestration.wiring import Extra

_LINES = ["published", "settlement_lines"]


class ClosingConfig(dg.Config):
    cycle: int | None = None
    """Without it nothing is closed, so that materialising every asset never freezes a day."""
    allow_provisional: bool = False
    skip_if_not_closable: bool = False
    """Leave a provisional day, or one with an earlier cycle open, without failing the run."""


def _specs(pipeline: Pipeline, deps: Iterable[list[str]]) -> list[dg.AssetSpec]:
    return [
        dg.AssetSpec(
            ["published", table.name],
            deps=[dg.AssetKey(path) for path in deps],
            description=table.description,
            metadata=schema(table.columns),
            group_name="statements",
            kinds={"parquet", "duckdb"},
            owners=OWNERS,
            partitions_def=daily.WIRING.partitions,
            skippable=True,
        )
        for table in catalog.tables_of(pipeline)
    ]


def _closing(home: Home, backfill: dg.BackfillPolicy) -> dg.AssetsDefinition:
    specs = _specs(CYCLE, [_LINES, ["published", "settlement_days"]])

    @dg.multi_asset(specs=specs, backfill_policy=backfill)
    def close_cycle(context: dg.AssetExecutionContext, config: ClosingConfig) -> Iterator[Any]:
        if config.cycle is None:
            context.log.warning("Nothing was closed. Give the cycle in this step's config.")
            return
        days = [date.fromisoformat(key) for key in context.partition_keys]
        try:
            closings = close(home, days, config.cycle, provisional=config.allow_provisional)
        except CuadreError as error:
            if isinstance(error, NotClosable) and config.skip_if_not_closable:
                context.log.warning(str(error))
                return
            raise dg.Failure(str(error), allow_retries=False) from None
        for closing in closings:
            context.log.info(closing_text(Ledger.read(home), closing))
        for spec in specs:
            yield dg.MaterializeResult(asset_key=spec.key, metadata={"cycle": config.cycle})

    return close_cycle


def _reconciling(home: Home, backfill: dg.BackfillPolicy) -> dg.AssetsDefinition:
    landed = [["landing", feed.name] for feed in catalog.feeds_of(RECONCILIATION)]
    specs = _specs(RECONCILIATION, [_LINES, ["published", "closed_cycles"], *landed])
    check = dg.AssetCheckSpec(
        "agrees_with_cenace", asset=["published", "reconciliation"], description="No difference is over the tolerance."
    )

    @dg.multi_asset(specs=specs, backfill_policy=backfill, check_specs=[check])
    def reconcile_statements(context: dg.AssetExecutionContext) -> Iterator[Any]:
        try:
            text, count = reconciliation_text(reconcile(home, [date.fromisoformat(k) for k in context.partition_keys]))
        except CuadreError as error:
            raise dg.Failure(str(error), allow_retries=not isinstance(error, BadData)) from None
        context.log.info(text)
        for spec in specs:
            yield dg.MaterializeResult(asset_key=spec.key, metadata={"differences": count})
        yield dg.AssetCheckResult(
            passed=not count,
            description=text.partition("\n\n")[0],
            severity=dg.AssetCheckSeverity.WARN,
            metadata={"differences": count},
        )

    return reconcile_statements


def _definitions(home: Home, values: Settings) -> dg.Definitions:
    backfill = dg.BackfillPolicy.multi_run(max_partitions_per_run=daily.WIRING.parts_per_run(values))
    closing, reconciling = _closing(home, backfill), _reconciling(home, backfill)
    closes = values["statements.close_on_schedule"]
    stages = dg.AssetSelection.groups("ingest", "models", "results", "published").materializable()
    settle_and_close = dg.define_asset_job(
        "settle_and_close_days",
        stages | dg.AssetSelection.assets(closing),
        description="Settles operating days, and closes each as a statement cycle.",
    )

    @dg.schedule(
        job_name=daily.JOB if closes == "never" else settle_and_close.name,
        cron_schedule=f"30 {values['run.daily_at_hour']} * * *",
        execution_timezone=daily.MEXICO_CITY,
        description="Runs again the days whose statements are due: 7, 49, 105 and 210 days back (Base 17.2.6).",
    )
    def resettle_due_days(context: dg.ScheduleEvaluationContext) -> Iterator[dg.RunRequest]:
        inputs = Inputs.now(home, DAY)
        known = {*inputs.ledger.current(DAY.name), *map(str, days_with_files(inputs))}
        for cycle, days in enumerate(STATEMENT_DAYS):
            day = str(context.scheduled_execution_time.date() - timedelta(days))
            config = ClosingConfig(cycle=cycle, allow_provisional=closes == "always", skip_if_not_closable=True)
            if day in known:
                yield dg.RunRequest(
                    run_key=f"{day}/{cycle}",
                    partition_key=day,
                    run_config=None if closes == "never" else dg.RunConfig(ops={closing.op.name: config}),
                    tags={"cuadre/cycle": str(cycle)},
                )

    jobs = [
        settle_and_close,
        dg.define_asset_job("close_days", [closing], description="Closes days as the cycle in its config."),
        dg.define_asset_job("reconcile_days", [reconciling], description="Compares a day with CENACE's statements."),
    ]
    return dg.Definitions(assets=[closing, reconciling], jobs=jobs, schedules=[resettle_due_days])


STATEMENTS = Extra(_definitions)
