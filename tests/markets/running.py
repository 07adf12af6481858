"""A pipeline without dbt models, run without Dagster."""

import tempfile
from pathlib import Path

from cuadre import catalog
from cuadre.calculation import run_all
from cuadre.home import Home
from cuadre.warehouse.ingest import ingest
from cuadre.warehouse.workspace import Workspace
from data_quality.audit import audit, blocking_problems, suite


def ingested(home, pipeline, *keys):
    workspace = Workspace(Home.at(home), Path(tempfile.mkdtemp(dir=home, prefix=".quick")))
    ingest(workspace, pipeline, [pipeline.part(str(key)) for key in keys])
    return workspace.db


def calculated(db, pipeline):
    list(run_all(db, catalog.calculations_of(pipeline)))
    return db


def judged(db, pipeline, stage):
    """What a suite would stop the run for, and what it warns of, as the user would read them."""
    findings = audit(db, suite(stage, pipeline))
    warnings = [str(problem) for finding in findings if finding.rule.is_warning for problem in finding.problems]
    return [str(problem) for problem in blocking_problems(findings)], warnings


def rows(db, sql, *parameters):
    """Each row as text, with no trailing zeros, in order."""

    def shown(value):
        return f"{value.normalize() + 0:f}" if hasattr(value, "normalize") else "-" if value is None else str(value)

    return [" ".join(map(shown, row)) for row in db.execute(f"from ({sql}) order by all", parameters).fetchall()]
