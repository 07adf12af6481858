"""The daily pipeline without Dagster, for tests that need many runs.

dbt compiles its models once, and their SQL is then run as it is.
"""

import tempfile
from functools import cache
from pathlib import Path

from cuadre import catalog
from cuadre.calculation import run_all
from cuadre.home import Home
from cuadre.pipelines.daily import DAY
from cuadre.settings import defaults
from cuadre.warehouse.engine import create_table
from cuadre.warehouse.ingest import ingest
from cuadre.warehouse.publish import publish
from cuadre.warehouse.workspace import STAGES, Workspace
from data_quality.audit import audit, blocking_problems, suite
from orchestration import dbt


def empty_workspace(folder):
    """A working database with every source table and no rows."""
    workspace = Workspace(Home.at(folder), folder)
    workspace.start(DAY, [DAY.part("2018-01-15")], defaults(), {})
    for feed in catalog.feeds().values():
        create_table(workspace.db, feed.table, feed.table_columns)
    return workspace


@cache
def _models():
    with tempfile.TemporaryDirectory() as folder:
        workspace = empty_workspace(Path(folder))
        results = dbt.invoke(workspace.path, ["build", "--select", "tag:day", "--resource-types", "model seed"])
        assert all(result.status == "success" for result in results), [result.message for result in results]
        nodes = [result.node for result in results]
        seeds = {n.name: workspace.db.table(n.name).to_arrow_table() for n in nodes if n.resource_type == "seed"}
        workspace.close()
    return seeds, [(node.name, node.compiled_code) for node in nodes if node.resource_type == "model"]


def _ingested(home, days):
    workspace = Workspace(Home.at(home), Path(tempfile.mkdtemp(dir=home, prefix=".quick")))
    ingest(workspace, DAY, [DAY.part(str(day)) for day in days])
    return workspace


def _model(db):
    seeds, models = _models()
    for name, rows in seeds.items():
        db.from_arrow(rows).create(name)
    for name, sql in models:
        db.execute(f"create table {name} as {sql}")
    return db


def _calculate(db):
    list(run_all(db, catalog.calculations_of(DAY)))
    return db


def ingested(home, *days):
    """The working database after ingest."""
    return _ingested(home, days).db


def modelled(home, *days):
    """The working database after the dbt models."""
    return _model(ingested(home, *days))


def settled(home, *days):
    """The working database after every calculation."""
    return _calculate(modelled(home, *days))


def audited(home, *days):
    """A workspace that is ready to publish. Its stages are marked as passed, and no suite is run."""
    workspace = _ingested(home, days)
    _calculate(_model(workspace.db))
    for stage in STAGES[1:]:
        with workspace.stage(stage, DAY):
            pass
    return workspace


def republish(home, *days):
    """Settles and publishes, and returns the new versions' labels."""
    return [version.label for version in publish(audited(home, *days), DAY, [DAY.part(str(day)) for day in days])]


def findings(db, stage):
    """What a suite finds, by rule."""
    return {finding.rule.name: finding for finding in audit(db, suite(stage, DAY))}


def problems(db, *stages):
    """What these suites would stop a run for, as the user would read it."""
    return [str(problem) for stage in stages for problem in blocking_problems(findings(db, stage).values())]
