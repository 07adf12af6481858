"""What operators get in Dagster: the graph, the schedule, the sensor and backfills."""

from datetime import date, datetime
from zoneinfo import ZoneInfo

import dagster as dg
import pytest
import yaml

from cuadre import catalog, settings
from cuadre.home import Home
from orchestration import dbt, definitions
from orchestration.instance import opened
from orchestration.wiring import all_definitions, range_tags, wirings
from orchestration.wiring import definitions as daily_definitions
from tests.harness import ROOT, edit, one_unit, published
from tests.quick import republish


@pytest.fixture(scope="module")
def defs(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CUADRE_HOME", str(tmp_path_factory.mktemp("home")))
        return definitions.defs()


def test_workspace_yaml_names_a_code_location_that_loads(defs):
    (location,) = yaml.safe_load((ROOT / "workspace.yaml").read_text())["load_from"]

    assert location["python_module"]["module_name"] == definitions.__name__
    dg.Definitions.validate_loadable(defs)


def test_one_graph_runs_from_the_files_to_the_published_tables(defs):
    specs = {spec.key: spec for spec in defs.resolve_all_asset_specs()}

    def upstream(key):
        found, waiting = set(), [key]
        while waiting:
            new = {dep.asset_key for dep in specs[waiting.pop()].deps} - found
            found |= new
            waiting += new
        return {ancestor.to_user_string() for ancestor in found}

    behind_lines = upstream(dg.AssetKey(["published", "settlement_lines"]))
    feeds = ("accounts", "resources", "shares", "meters", "measurements", "instructions", "licences", "prices")
    assert {*(f"landing/{feed}" for feed in feeds), "segregation_rules", "energy_lines"} <= behind_lines
    assert {dg.AssetKey(["published", name]) for name in (*catalog.tables(), *catalog.views())} <= set(specs)
    assert [key for key, spec in specs.items() if not spec.description or spec.group_name == "default"] == []


def test_every_stage_has_blocking_checks_and_a_backfill_gives_a_run_a_fortnight(defs):
    stages = {assets.op.name: assets for assets in defs.assets if isinstance(assets, dg.AssetsDefinition)}

    for name in ("ingest", "models", "results"):
        checks = list(stages[f"day_{name}"].check_specs)
        assert f"{name}_suite" in {check.name for check in checks}
        assert all(check.blocking for check in checks)
        assert stages[f"day_{name}"].backfill_policy.max_partitions_per_run == 14
    assert "positions_add_up_to_the_meter" in {check.name for check in stages["day_models"].check_specs}


def test_a_pipeline_builds_dbt_models_if_any_has_its_tag():
    tags = {tag for node in dbt.manifest_json()["nodes"].values() for tag in node["tags"]}

    assert {name for name, wiring in wirings().items() if wiring.has_models} == tags


def test_the_schedule_settles_yesterday_in_mexico_city(defs):
    schedule = defs.resolve_schedule_def("settle_yesterday")
    at = datetime(2018, 1, 16, 6, tzinfo=ZoneInfo("America/Mexico_City"))

    with dg.build_schedule_context(scheduled_execution_time=at, repository_def=defs.get_repository_def()) as context:
        (request,) = schedule.evaluate_tick(context).run_requests

    assert (schedule.cron_schedule, schedule.execution_timezone) == ("0 6 * * *", "America/Mexico_City")
    assert request.partition_key == "2018-01-15"


def test_the_sensor_asks_once_for_the_days_that_files_touch(settled_home):
    sensor = next(s for s in all_definitions(Home.at(settled_home)).sensors if s.name == "settle_touched_days")
    context = dg.build_sensor_context()

    def asked():
        return [request.tags for request in sensor(context)]

    assert asked() == []

    late = settled_home / "landing/schedules/late.csv"
    late.write_text("operating_day,hour,market,resource_id,account_id,mwh\n2018-01-16,2,MDA,U1,A1,5\n")
    assert asked() == [range_tags("2018-01-16", "2018-01-16")]
    assert asked() == []

    republish(settled_home, "2018-01-16")
    assert asked() == []

    late.unlink()
    assert asked() == [range_tags("2018-01-16", "2018-01-16")]

    one_unit(settled_home, *(date(2018, 1, day) for day in range(15, 31)))
    assert asked() == [range_tags("2018-01-15", "2018-01-28"), range_tags("2018-01-29", "2018-01-30")]


def test_a_run_leaves_row_counts_and_previews_for_each_day(settled_home):
    with opened(Home.at(settled_home)) as instance:
        key = dg.AssetKey("raw_measurements")
        metadata = instance.get_latest_materialization_event(key).asset_materialization.metadata
        days = instance.get_materialized_partitions(dg.AssetKey(["published", "settlement_lines"]))

    assert metadata["dagster/row_count"].value == 48
    assert "landing/measurements/measurements.csv" in metadata["preview"].value
    assert days == {"2018-01-15", "2018-01-16"}


def test_publishing_alone_first_works_out_the_earlier_stages(settled_home):
    home = Home.at(settled_home)
    edit(settled_home, "schedules", "U1,A1,10", "U1,A1,11")
    job = daily_definitions(home, settings.load(home), [wirings()["day"]]).resolve_job_def("settle_days")
    keys = [key for key in job.asset_layer.executable_asset_keys if key.path[0] == "published"]

    with opened(home) as instance:
        result = job.execute_in_process(asset_selection=keys, partition_key="2018-01-15", instance=instance)

    assert [event.step_key for event in result.get_step_success_events()] == ["day_publish"]
    totals = "select version, sum(amount_mxn) from settlement_lines where operating_day = '2018-01-15' group by all"
    assert published(settled_home, totals) == [(2, 343_400)]
