"""The DFT pipelines in memory: the real reader, dbt's compiled SQL, the calculations and the suites' queries."""

import csv
import tempfile
from decimal import Decimal
from functools import cache
from pathlib import Path

from cuadre import catalog, settings
from cuadre.calculation import run_all
from cuadre.errors import BadData
from cuadre.feeds.landing import survey
from cuadre.feeds.load import load
from cuadre.home import Home
from cuadre.pipelines.dft import DFT, DFT_AUCTION
from cuadre.warehouse.engine import connect_for_work, create_table, records
from cuadre.warehouse.reading import carried_columns
from cuadre.warehouse.workspace import describe_run
from data_quality.audit import suite
from orchestration import dbt
from tests.harness import write

# 90 and 60 MW behind a 100 MW line.
BOTTLENECK = {
    "accounts": "account_id,participant_id\n" + "\n".join(f"{a},{a}" for a in ("CIL1", "CIL2", "GI", "X", "Y", "Z")),
    "branches": """
        system,branch_id,from_node_id,to_node_id,r_pu,x_pu,limit_mw
        SIN,L0,A1,A,0,0.1,
        SIN,L1,A2,A,0,0.1,
        SIN,L2,A,B,0,0.1,100
        SIN,L3,B,B1,0,0.1,
        SIN,L4,B,B2,0,0.1,""",
    "legacy_contracts": "contract_id,kind,system,account_id\nCIL1,CIL,SIN,CIL1\nCIL2,CIL,SIN,CIL2",
    "legacy_usage": """
        contract_id,site_id,side,node_id,mw
        CIL1,A1,generation,A1,100
        CIL1,B1,load,B1,90
        CIL2,A2,generation,A2,70
        CIL2,B2,load,B2,60""",
}


@cache
def _models():
    with tempfile.TemporaryDirectory() as folder:
        selection = ["--select", "tag:dft", "tag:dft_auction", "--indirect-selection", "empty"]
        nodes = [result.node for result in dbt.invoke(Path(folder, "work.duckdb"), ["compile", *selection])]
    return [(node.tags, node.name, node.compiled_code.replace('"work"."main".', "")) for node in nodes]


def offenders(db, stage, pipeline=DFT):
    """Each rule's problems, found by its query alone: Great Expectations judges them in the tests of the commands."""
    found = {}
    for rule in suite(stage, pipeline):
        if rule.needs_rows and not db.execute(f"from {rule.table} limit 1").fetchall():
            continue
        rows = records(db, rule.rows)
        if rule.expect:
            rows = [row for row in rows if len({row[rule.expect.arguments[f"column_{n}"]] for n in "AB"}) > 1]
        if rows:
            found[rule.name] = [] if rule.is_warning else [rule.problem(row) for row in rows]
    return found


def _audit(db, stage, pipeline):
    if problems := [problem for found in offenders(db, stage, pipeline).values() for problem in found]:
        raise BadData(problems)


def loaded(folder, keys=("SIN-2017",), pipeline=DFT, carried=(), **feeds):
    """The working database after ingest. `carried` holds the databases of earlier runs."""
    home = Home.at(write(folder, **feeds))
    values, parts = settings.load(home), [pipeline.part(key) for key in keys]
    db = connect_for_work()
    describe_run(db, values, parts)
    its_feeds = catalog.feeds_of(pipeline)
    if problems := load(db, survey(home, values, its_feeds), its_feeds, parts[0].first, parts[-1].last):
        raise BadData(problems)
    for table in catalog.carried_into(pipeline):
        create_table(db, table.carried_table, carried_columns(table))
        for earlier in carried:
            if (table.name,) in earlier.execute("show tables").fetchall():
                db.register("earlier", earlier.table(table.name).to_arrow_table())
                db.execute(f"insert into {table.carried_table} by name from earlier")
    return db


def modelled(folder, keys=("SIN-2017",), pipeline=DFT, carried=(), **feeds):
    """The working database after the models."""
    db = loaded(folder, keys, pipeline, carried, **feeds)
    _audit(db, "ingest", pipeline)
    for tags, name, sql in _models():
        if pipeline.name in tags:
            db.execute(f"create table {name} as {sql}")
    _audit(db, "models", pipeline)
    return db


def allocated(folder, keys=("SIN-2017",), pipeline=DFT, carried=(), **feeds):
    """The working database after every calculation and suite."""
    db = modelled(folder, keys, pipeline, carried, **feeds)
    list(run_all(db, catalog.calculations_of(pipeline)))
    _audit(db, "results", pipeline)
    return db


def cleared(folder, key="SIN-2017", carried=(), **feeds):
    return allocated(folder, (key,), DFT_AUCTION, carried, **feeds)


def lookup(db, sql):
    """A query's last column by its others, with decimals as floats and days as text."""

    def plain(value):
        return float(value) if isinstance(value, Decimal) else str(value) if hasattr(value, "year") else value

    rows = [tuple(map(plain, row)) for row in db.execute(sql).fetchall()]
    found = {row[0] if len(row) == 2 else row[:-1]: row[-1] for row in rows}
    assert len(found) == len(rows), "The query's keys repeat"
    return found


def read_csv(file):
    return list(csv.DictReader(file.read_text(encoding="utf-8").splitlines()))
