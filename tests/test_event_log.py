"""The home's event log stores what Dagster's own would."""

import sqlite3
from contextlib import closing

import dagster as dg
import pytest

from cuadre.home import Home
from orchestration.instance import dagster_home, opened
from orchestration.wiring import range_tags

DAYS = dg.DailyPartitionsDefinition(start_date="2018-01-01", end_date="2018-02-01")
pytestmark = pytest.mark.slow

VERSION = "dagster/data_version"
KEYS = [dg.AssetKey("readings"), dg.AssetKey("lines")]


@dg.multi_asset(
    specs=[dg.AssetSpec(KEYS[0], partitions_def=DAYS), dg.AssetSpec(KEYS[1], deps=KEYS[:1], partitions_def=DAYS)],
    check_specs=[dg.AssetCheckSpec("suite", asset=key) for key in KEYS],
    backfill_policy=dg.BackfillPolicy.single_run(),
)
def stage(context):
    if "fails" in context.run.tags:
        raise dg.Failure("as asked")
    for key in KEYS:
        yield dg.MaterializeResult(asset_key=key, metadata={"days": len(context.partition_keys)})
    for key in KEYS:
        yield dg.AssetCheckResult(asset_key=key, check_name="suite", passed=key == KEYS[0])


def asked(instance):
    """What Dagster asks about an asset's inputs, with each event's place in the log for its data version."""
    log, kind = instance.event_log_storage, dg.DagsterEventType.ASSET_MATERIALIZATION
    events = {key: instance.fetch_materializations(key, limit=100).records for key in KEYS}
    places = {
        (key, event.partition_key, event.asset_materialization.tags[VERSION]): event.storage_id
        for key in KEYS
        for event in events[key]
    }
    versions = [
        sorted(places[key, day, tags[VERSION]] for day, tags in found.items())
        for key in KEYS
        for found in [log.get_latest_tags_by_partition(key, kind, [VERSION], ["2018-01-16", "2018-01-17"])]
    ]
    latest = [record.asset_entry.last_materialization_storage_id for record in instance.get_asset_records(KEYS)]
    return sorted(places.values()), versions, latest


def history(root, is_stock):
    """What three runs and a wipe leave, without their ids and times. Dagster's own class reads it too."""
    home = Home.at(root)
    settings = dagster_home(home) / "dagster.yaml"
    stock = settings.read_text().partition("event_log_storage:")[0]
    if is_stock:
        settings.write_text(stock)
    with opened(home) as instance:
        assert ("orchestration.event_log" in instance.info_str()) != is_stock
        spans = (range_tags("2018-01-15", "2018-01-17"), range_tags("2018-01-16", "2018-01-16"))
        runs = [dg.materialize([stage], instance=instance, tags=tags).run_id for tags in spans]
        answers = [asked(instance)]
        instance.wipe_assets(KEYS[:1])
        answers.append(asked(instance))
        runs.append(dg.materialize([stage], instance=instance, partition_key="2018-01-17").run_id)
        answers.append(asked(instance))
    settings.write_text(stock)

    def rows(shard, sql):
        with closing(sqlite3.connect(dagster_home(home) / f"history/runs/{shard}.db")) as db:
            return db.execute(sql).fetchall()

    events = "select id, dagster_event_type, step_key, asset_key, partition from event_logs order by id"
    checks = "asset_key, partition, execution_status, evaluation_event_storage_id, materialization_event_storage_id"
    with opened(home) as instance:
        assert asked(instance) == answers[-1]
    return {
        "answers": answers,
        "events": [rows(shard, events) for shard in (*runs, "index")],
        "tags": rows("index", "select event_id, asset_key, key from asset_event_tags order by 1, 3"),
        "checks": rows("index", f"select {checks} from asset_check_executions order by id"),
        "last runs": [runs.index(run) for (run,) in rows("index", "select last_run_id from asset_keys order by id")],
        "schema": sorted(rows(runs[0], "select name, sql from sqlite_master")),
        "file": [rows(runs[0], sql) for sql in ("select * from alembic_version", "pragma journal_mode")],
    }


def test_runs_leave_the_stock_logs_history_but_for_the_plans_that_were_met(tmp_path):
    stock, own = history(tmp_path / "stock", is_stock=True), history(tmp_path / "own", is_stock=False)
    results = [check for check in stock["checks"] if "PLANNED" not in check]

    assert all(stock.values())
    assert own == stock | {"checks": results}


def test_a_check_shows_its_result_once_and_is_planned_only_where_it_has_none(tmp_path):
    with opened(Home.at(tmp_path)) as instance:
        for tags in ({}, {"fails": "yes"}):
            span = range_tags("2018-01-15", "2018-01-16")
            dg.materialize([stage], instance=instance, tags=span | tags, raise_on_error=False)
        shown = instance.event_log_storage.get_asset_check_execution_history(dg.AssetCheckKey(KEYS[0], "suite"), 10)

    assert [(record.status.value, record.partition) for record in reversed(shown)] == [
        ("SUCCEEDED", None),
        ("PLANNED", "2018-01-15"),
        ("PLANNED", "2018-01-16"),
    ]


def test_another_process_sees_a_failed_steps_results_and_a_reported_event_at_once(tmp_path):
    @dg.multi_asset(specs=[dg.AssetSpec(key) for key in KEYS])
    def half_done():
        yield dg.MaterializeResult(asset_key=KEYS[0])
        raise dg.Failure("as asked")

    def materialised():
        with closing(sqlite3.connect(dagster_home(home) / "history/runs/index.db")) as db:
            events = db.execute("select dagster_event_type, asset_key from event_logs order by id").fetchall()
        return [key for kind, key in events if kind == "ASSET_MATERIALIZATION"]

    home = Home.at(tmp_path)
    with opened(home) as instance:
        dg.materialize([half_done], instance=instance, raise_on_error=False)
        assert materialised() == ['["readings"]']
        instance.report_runless_asset_event(dg.AssetMaterialization(KEYS[1]))
        assert materialised() == ['["readings"]', '["lines"]']
