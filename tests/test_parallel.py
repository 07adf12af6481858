"""Queries that run side by side give what they would give in turn."""

import shutil
from threading import Barrier, Event

import duckdb
import pytest

from cuadre import catalog
from cuadre.home import Home
from cuadre.warehouse.engine import connect, scalar, view_names
from cuadre.warehouse.ingest import ingest
from cuadre.warehouse.ledger import Ledger
from cuadre.warehouse.parallel import SMALL_ROWS, THREADS, for_each, threads_for
from cuadre.warehouse.publish import filled_tables
from cuadre.warehouse.workspace import Workspace
from orchestration import dbt
from orchestration.wiring import wirings


@pytest.fixture
def db():
    with connect() as db:
        yield db


def test_the_work_overlaps_and_its_results_keep_their_order(db):
    all_started = Barrier(3, timeout=30)

    def work(own, number):
        all_started.wait()
        return scalar(own, f"select {number} * 10")

    assert list(for_each(db, work, range(6), threads=3)) == [0, 10, 20, 30, 40, 50]


def test_an_item_waits_for_those_that_it_comes_after(db):
    third_is_done = Event()

    def work(own, name):
        if name == "first":
            assert third_is_done.wait(30)
            own.execute("create table made as select 7")
        if name == "third":
            third_is_done.set()
        return scalar(own, "from made") if name == "second" else None

    assert list(for_each(db, work, ["first", "second", "third"], threads=3, after={1: [0]})) == [None, 7, None]


def test_the_error_is_of_the_first_item_that_fails_and_what_waits_for_it_never_runs(db):
    queries = ["select 1", "from missing_first", "from missing_second", "create table never as select 1"]

    with pytest.raises(duckdb.CatalogException, match="missing_first"):
        list(for_each(db, scalar, queries, threads=3, after={3: [1]}))
    assert db.execute("show tables").fetchall() == []


def test_the_rows_of_an_open_transaction_are_seen(db):
    db.execute("create table offenders (id integer); begin; insert into offenders values (1)")

    assert list(for_each(db, scalar, ["select count(*) from offenders"] * 2, threads=3)) == [1, 1]


def test_a_large_database_has_one_query_at_a_time(db):
    db.execute(f"create table readings as from range({SMALL_ROWS})")
    assert threads_for(db) == THREADS

    db.execute("create table one_more as select 1")
    assert threads_for(db) == 1


def test_only_a_table_with_no_rows_is_skipped_as_empty(db):
    db.execute("""
        create table empty (id integer); create table filled as select 1; create view seen as from filled;
        create table uncommitted (id integer); begin; insert into uncommitted values (1)
    """)

    assert filled_tables(db) == {"filled", "seen", "uncommitted"}


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(wirings()))
def test_a_calculation_reads_no_other_that_it_does_not_wait_for(demo, tmp_path, name):
    home = Home.at(shutil.copytree(demo, tmp_path / "home", ignore=shutil.ignore_patterns("work", "dagster")))
    pipeline, workspace = catalog.pipelines()[name], Workspace(home, tmp_path)
    ingest(workspace, pipeline, [pipeline.part(min(Ledger.read(home).current(name)))])
    if wirings()[name].has_models:
        dbt.build(workspace.path, name)
    db, behind, visible = workspace.db, {}, set()

    for calculation in catalog.calculations_of(pipeline):
        awaited = set().union(*({table, *behind[table]} for table in calculation.inputs if table in behind))
        views = view_names(db)
        for table in visible ^ awaited:
            names = (table, f"hidden_{table}") if table in visible else (f"hidden_{table}", table)
            db.execute(f"alter {'view' if names[0] in views else 'table'} {names[0]} rename to {names[1]}")
        calculation.run(db)
        behind |= dict.fromkeys(calculation.outputs, awaited)
        visible = awaited | set(calculation.outputs)

    assert {table for (table,) in db.execute("show tables").fetchall()} & set(behind) == visible
    workspace.close()
