"""What the stages share: asset keys, and a blocking suite at the end of each."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import dagster as dg
import duckdb

from cuadre import catalog
from cuadre.errors import BadData, CuadreError
from cuadre.pipeline import Part, Pipeline
from cuadre.warehouse.engine import Connection
from cuadre.warehouse.workspace import RUN_TABLES, Workspace
from data_quality.audit import SUITES, Finding, audit, blocking_problems, suite
from data_quality.rule import Rule
from orchestration.assets.metadata import markdown

Events = Iterator[dg.MaterializeResult[Any] | dg.AssetCheckResult]
Body = Callable[[dg.AssetExecutionContext, Workspace, Sequence[Part]], Events]

OWNERS = ["team:settlement"]


@dataclass(frozen=True)
class Plan:
    pipeline: Pipeline
    partitions: dg.PartitionsDefinition[Any]
    backfill: dg.BackfillPolicy
    progress: Callable[[str], None]
    _stages: dict[str, Body] = field(default_factory=dict, init=False)

    def keys_of(self, tables: Iterable[str]) -> list[dg.AssetKey]:
        """A working table's key is its name. An input that another pipeline ingests stands for its source."""
        shared = {catalog.feeds()[name].table: ["landing", name] for name in self.pipeline.shared_feeds}
        for carried in catalog.carried_into(self.pipeline):
            if carried.carried_to[0] != self.pipeline.name:
                shared[carried.carried_table] = ["published", carried.name]
        return [dg.AssetKey(shared.get(table, table)) for table in tables if table not in RUN_TABLES]

    def group(self, stage: str) -> str:
        return stage if self.pipeline.name == "day" else f"{self.pipeline.name}_{stage}"

    def stage(
        self,
        name: str,
        doing: str,
        specs: Sequence[dg.AssetSpec],
        body: Body,
        *,
        audited: bool = True,
        other_checks: Sequence[dg.AssetCheckSpec] = (),
    ) -> dg.AssetsDefinition:
        """The assets of one stage, made in one step that ends with the stage's suite. Call it in their order."""
        checks = _by_asset(suite(name, self.pipeline), specs) if audited else {}
        check_specs = [
            dg.AssetCheckSpec(f"{name}_suite", asset=key, blocking=True, description=", ".join(r.name for r in rules))
            for key, rules in checks.items()
        ]

        def work(context: dg.AssetExecutionContext, workspace: Workspace, parts: Sequence[Part]) -> Events:
            self.progress(doing)
            yield from body(context, workspace, parts)
            if audited:
                with workspace.stage(f"{name} suite", self.pipeline, parts) as db:
                    yield from _run_suite(db, f"{name}_suite", checks)

        earlier = dict(self._stages) if name in (*SUITES, "publish") else {}
        if audited:
            self._stages[name] = work

        @dg.multi_asset(
            name=f"{self.pipeline.name}_{name}",
            specs=[spec.replace_attributes(partitions_def=self.partitions, owners=OWNERS) for spec in specs],
            check_specs=[*other_checks, *check_specs],
            backfill_policy=self.backfill,
            # Any selection works out the whole stage. Dagster 1.13 refuses to backfill a multi-asset without this.
            can_subset=True,
            required_resource_keys={"workspace"},
        )
        def assets(context: dg.AssetExecutionContext) -> Iterator[Any]:
            workspace = context.resources.workspace
            if not (context.has_partition_key or context.has_partition_key_range):
                raise dg.Failure("Materialise a partition: its checks run with it.", allow_retries=False)
            parts = [self.pipeline.part(str(key)) for key in context.partition_keys]
            try:
                # A run of only some stages, such as a retry on another worker, has to make their inputs first.
                for stage, redo in earlier.items():
                    if not workspace.has_passed(f"{stage} suite", self.pipeline):
                        context.log.info(f"The {stage} stage is not in this run, so it is worked out again.")
                        deque(redo(context, workspace, parts), maxlen=0)
                yield from _selected(context, work(context, workspace, parts))
            except (CuadreError, OSError, duckdb.IOException, duckdb.OutOfMemoryException) as error:
                raise dg.Failure(_message(error), allow_retries=not isinstance(error, BadData)) from None

        return assets


def _selected(context: dg.AssetExecutionContext, events: Events) -> Events:
    assets = context.selected_asset_keys
    checks = {(key.asset_key, key.name) for key in context.selected_asset_check_keys}
    for event in events:
        if isinstance(event, dg.AssetCheckResult):
            if (event.asset_key, event.check_name) in checks:
                yield event
        elif event.asset_key in assets:
            yield event


def _message(error: Exception) -> str:
    if isinstance(error, duckdb.OutOfMemoryException):
        return f"{str(error).splitlines()[0]}\nRaise run.memory_mb, or lower run.days_per_run, in cuadre.toml."
    return str(error)


def _by_asset(rules: Iterable[Rule], specs: Sequence[dg.AssetSpec]) -> dict[dg.AssetKey, list[Rule]]:
    """A rule about a table of another stage is shown on this stage's first asset."""
    keys = {spec.key for spec in specs}
    grouped: dict[dg.AssetKey, list[Rule]] = {}
    for rule in rules:
        key = dg.AssetKey(rule.table)
        grouped.setdefault(key if key in keys else specs[0].key, []).append(rule)
    return grouped


def _run_suite(db: Connection, name: str, checks: dict[dg.AssetKey, list[Rule]]) -> Events:
    findings = audit(db, [rule for rules in checks.values() for rule in rules])
    for key, rules in checks.items():
        yield _check_result(name, key, [finding for finding in findings if finding.rule in rules])
    if problems := blocking_problems(findings):
        raise BadData(problems)


def _check_result(name: str, key: dg.AssetKey, findings: Sequence[Finding]) -> dg.AssetCheckResult:
    blocks = any(not finding.rule.is_warning for finding in findings)
    return dg.AssetCheckResult(
        asset_key=key,
        check_name=name,
        passed=not findings,
        severity=dg.AssetCheckSeverity.WARN if findings and not blocks else dg.AssetCheckSeverity.ERROR,
        description=" ".join(f"{f.problems[0]} ({f.count} in all)" for f in findings) or None,
        metadata={finding.rule.name: markdown(finding.rows) for finding in findings},
    )
