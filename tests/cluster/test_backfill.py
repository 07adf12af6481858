"""A backfill over two real Celery workers, with Redis and PostgreSQL. Run with `pytest -m cluster`."""

import json
import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
import urllib.error
import urllib.request
from contextlib import ExitStack, contextmanager
from datetime import date
from pathlib import Path

import pytest

from benchmarks.market import SMALL, write_market
from cuadre import catalog
from cuadre.pipelines.daily import DAY
from tests.harness import ROOT, cuadre, published

pytestmark = pytest.mark.cluster

DAYS = [date(2024, 1, day) for day in range(1, 7)]
RUNS = "{ runsOrError { ... on Runs { results { id status parentRunId } } } }"
ASSETS = '{ assetNodes(pipeline: {pipelineName: "settle_days", %s}) { assetKey { path } } }'
PLACE = 'repositoryName: "__repository__", repositoryLocationName: "cuadre"'
LAUNCH = """mutation ($backfill: LaunchBackfillParams!) {
    launchPartitionBackfill(backfillParams: $backfill) {
        ... on LaunchBackfillSuccess { backfillId }
        ... on PythonError { message }
    }
}"""
STATUS = "query ($id: String!) { partitionBackfillOrError(backfillId: $id) { ... on PartitionBackfill { status } } }"


def free_ports(count):
    with ExitStack() as stack:
        return [stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _ in range(count)]


@contextmanager
def cluster(home):
    """Gives the state folder, and a function that asks Dagster's API as its UI does."""
    ports = dict(zip(("UI_PORT", "POSTGRES_PORT", "REDIS_PORT"), map(str, free_ports(3)), strict=True))
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def ask(query, **variables):
        body = json.dumps({"query": query, "variables": variables}).encode()
        url = f"http://127.0.0.1:{ports['UI_PORT']}/graphql"
        try:
            reply = opener.open(urllib.request.Request(url, body, {"Content-Type": "application/json"}), timeout=120)
        except urllib.error.HTTPError as refusal:
            pytest.fail(refusal.read().decode())
        with reply:
            (answer,) = json.load(reply)["data"].values()
        return answer

    with tempfile.TemporaryDirectory() as state:
        Path(state).chmod(0o755)  # PostgreSQL may run as another user.
        arguments = [ROOT / "deploy/start-cluster", home, state, "2"]
        with subprocess.Popen(arguments, env=os.environ | ports, stdout=subprocess.PIPE, text=True) as script:
            try:
                assert "Dagster is at" in script.stdout.readline()
                yield Path(state), ask
            finally:
                script.terminate()
                script.wait()
                for log in Path(state).glob("logs/*.log"):
                    print(f"--- {log.name}\n{log.read_text()[-3000:]}")


def eventually(condition, what):
    deadline = time.monotonic() + 900
    while not (found := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.5)
    return found


def test_two_workers_give_the_tables_of_one_process_though_one_is_killed_in_a_run(tmp_path):
    alone, shared = tmp_path / "alone", tmp_path / "shared"
    write_market(alone, SMALL, DAYS)
    shutil.copytree(alone, shared)
    with (shared / "cuadre.toml").open("a") as settings:
        settings.write("run.days_per_run = 2\n")
    cuadre(alone, "run", "--from", DAYS[0], "--to", DAYS[-1])

    with cluster(shared) as (state, ask):
        selection = [node["assetKey"] for node in ask(ASSETS % PLACE)]
        launched = ask(LAUNCH, backfill={"assetSelection": selection, "partitionNames": list(map(str, DAYS))})

        # Each worker makes its working file as it starts to read a run's files.
        eventually(lambda: all((state / f"work/{n}/work.duckdb").exists() for n in (1, 2)), "both workers")
        eventually(lambda: "day_ingest - STEP_SUCCESS" in (state / "logs/worker1.log").read_text(), "a stage")
        os.killpg(int((state / "pids/worker1").read_text()), signal.SIGKILL)

        # The runs tell how it ended: Dagster can call a backfill failed if it looks just as a retry finishes.
        eventually(lambda: ask(STATUS, id=launched["backfillId"])["status"].startswith("COMPLETED"), "the backfill")
        runs = ask(RUNS)["results"]

    assert sorted(run["status"] for run in runs) == ["FAILURE", "SUCCESS", "SUCCESS", "SUCCESS"]
    (killed,) = (run["id"] for run in runs if run["status"] == "FAILURE")
    assert killed in {run["parentRunId"] for run in runs}
    assert published(shared, "select count(*), max(version) from settlement_days") == [(len(DAYS), 1)]
    for table in catalog.tables_of(DAY):
        rows = f"from {table.name} order by all"
        assert published(shared, rows) == published(alone, rows), table.name
