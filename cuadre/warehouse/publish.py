"""The last stage: immutable files, then the ledger, then the views. All of a run's parts, or none."""

import re
import secrets
import shutil
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime

from cuadre.columns import literal, quoted
from cuadre.errors import CuadreError
from cuadre.files import sync
from cuadre.pipeline import Part, Pipeline
from cuadre.warehouse import views
from cuadre.warehouse.draft import Draft
from cuadre.warehouse.engine import Connection, view_names
from cuadre.warehouse.inputs import Inputs, remember
from cuadre.warehouse.ledger import Ledger, Version
from cuadre.warehouse.locks import home_lock
from cuadre.warehouse.workspace import STAGES, Workspace


def publish(workspace: Workspace, pipeline: Pipeline, parts: Sequence[Part]) -> list[Version]:
    """Returns the new versions. A part whose inputs and results are as before gets none."""
    workspace.require(len(STAGES), pipeline, parts)
    records = workspace.records
    filled = filled_tables(workspace.db)
    drafts = [Draft(workspace.db, pipeline, part, records[part.key], filled) for part in parts]
    with home_lock(workspace.home):
        inputs = Inputs.now(workspace.home, pipeline)
        marks = {part.key: records[part.key]["mark"] for part in parts}
        if changed := [part.key for part in parts if inputs.mark(part) != marks[part.key]]:
            raise CuadreError(
                f"The inputs of {', '.join(changed)} changed during the run, so nothing was published. "
                "Wait until every file is in place, and run it again."
            )
        for companion in pipeline.companions:
            part = companion.part(companion.name)
            record = replace(inputs, pipeline=companion).record(part)
            if record["files"] or inputs.ledger.current(companion.name):
                drafts.append(Draft(workspace.db, companion, part, record, filled))
        ledger = commit(inputs.ledger, [draft for draft in drafts if _is_news(inputs.ledger, draft)])
        remember(ledger, pipeline, marks)
    workspace.is_published = True
    return list(ledger.versions[len(inputs.ledger.versions) :])


def commit(ledger: Ledger, drafts: Sequence[Draft]) -> Ledger:
    """Makes each draft its part's next version. The caller holds the home's lock."""
    store = ledger.home.store
    pending = store / "pending"
    shutil.rmtree(pending, ignore_errors=True)
    if drafts:
        if not ledger.versions:
            # With a ledger from the start, versions without one can only mean that it was lost.
            ledger.append([])
        try:
            added = [_write(ledger, draft) for draft in drafts]
            for version in added:
                _move_into_place(ledger, version)
        finally:
            shutil.rmtree(pending, ignore_errors=True)
        ledger = ledger.append(added)
    views.update(ledger)
    return ledger


def filled_tables(db: Connection) -> set[str]:
    """All but the tables that are certainly empty, for which a query can be skipped."""
    sizes = dict(db.execute("select table_name, estimated_size from duckdb_tables()").fetchall())
    # An estimate is no proof that a table is empty.
    doubtful = [name for name, size in sizes.items() if not size]
    probes = " union all ".join(f"(select {literal(name)} from {quoted(name)} limit 1)" for name in doubtful)
    found = {name for (name,) in db.execute(probes).fetchall()} if doubtful else set()
    return (sizes.keys() - doubtful) | found | view_names(db)


def _is_news(ledger: Ledger, draft: Draft) -> bool:
    history = ledger.history(draft.pipeline.name, draft.part.key)
    return not history or draft.differs_from(ledger, history[-1])


def _write(ledger: Ledger, draft: Draft) -> Version:
    pipeline, key = draft.pipeline.name, draft.part.key
    number = len(ledger.history(pipeline, key)) + 1
    # The suffix keeps a folder that a crash left behind from ever being taken for this version.
    name = f"v{number}-{secrets.token_hex(4)}"
    layouts = draft.write(ledger.home.store / "pending" / name, number)
    folder = f"{pipeline}/{re.sub(r'[^A-Za-z0-9-]', '_', key)}/{name}"
    now = datetime.now(UTC).isoformat(timespec="seconds")
    return Version(pipeline, key, number, folder, now, layouts, draft.bears_on())


def _move_into_place(ledger: Ledger, version: Version) -> None:
    target = ledger.home.store / version.folder
    target.parent.mkdir(parents=True, exist_ok=True)
    (ledger.home.store / "pending" / target.name).rename(target)
    sync(target.parent)
    sync(target.parent.parent)
