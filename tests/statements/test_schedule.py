from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import dagster as dg

from cuadre.home import Home
from orchestration.wiring import all_definitions
from tests.harness import published, write
from tests.statements.ledgers import line, publish_day

TODAY = date(2018, 12, 1)


def test_the_schedule_reruns_the_days_that_are_due_and_closes_those_that_can_be(tmp_path):
    write(tmp_path, 'statements.close_on_schedule = "complete"')
    days = {back: str(TODAY - timedelta(back)) for back in (7, 49, 210)}
    for day in days.values():
        publish_day(tmp_path, [line("A1", "5.00")], date.fromisoformat(day))
    repository = all_definitions(Home.at(tmp_path)).get_repository_def()
    morning = datetime(2018, 12, 1, 6, 30, tzinfo=ZoneInfo("America/Mexico_City"))
    schedule = repository.get_schedule_def("resettle_due_days")

    context = dg.build_schedule_context(scheduled_execution_time=morning, repository_def=repository)
    requests = schedule.evaluate_tick(context).run_requests

    assert [(r.partition_key, r.tags["cuadre/cycle"]) for r in requests] == [
        (days[7], "0"),
        (days[49], "1"),
        (days[210], "3"),
    ]
    settle, close, both = (
        repository.get_job(name).asset_layer.executable_asset_keys
        for name in ("settle_days", "close_days", schedule.job_name)
    )
    assert both == settle | close
    closing = repository.get_job("close_days")
    assert not closing.execute_in_process(partition_key=days[210]).get_asset_materialization_events()
    for request in requests[:2]:
        assert closing.execute_in_process(request.run_config, partition_key=request.partition_key).success
    # The older day's cycle 0 was never closed, so its cycle 1 is left open.
    assert published(tmp_path, "select operating_day::varchar, cycle from closed_cycles") == [(days[7], 0)]

    statement = f"operating_day,account_id,folio,cycle,amount_mxn\n{days[7]},A1,A0101,0,6"
    write(tmp_path, accounts="account_id,participant_id\nA1,P1", operator_statements=statement)
    result = repository.get_job("reconcile_days").execute_in_process(partition_key=days[7])
    assert [check.passed for check in result.get_asset_check_evaluations()] == [False]
    parents = repository.asset_graph.get(dg.AssetKey(["published", "reconciliation"])).parent_keys
    assert {"landing/operator_statements", "published/settlement_lines"} <= {key.to_user_string() for key in parents}
