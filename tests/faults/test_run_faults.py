"""Whole commands as real processes: killed, doubled, and with a damaged working file."""

import signal

import pytest
from dagster import DagsterRunStatus

from cuadre.home import Home
from orchestration.instance import opened
from tests.harness import TOTALS, cuadre, edit, process, published

RUN = ("run", "--from", "2018-01-15", "--to", "2018-01-16")
OLD = [(1, 343_600)] * 2
NEW = [(2, 343_400)] * 2


@pytest.mark.slow
def test_after_a_kill_at_each_stage_and_a_damaged_working_file_the_next_run_recovers(settled_home):
    edit(settled_home, "schedules", "U1,A1,10", "U1,A1,11")

    for stage in ("reading the files", "building the dbt models", "calculating"):
        with process(settled_home, *RUN) as run:
            assert any(stage in line for line in run.stdout)
            run.kill()
        assert run.returncode == -signal.SIGKILL
        assert published(settled_home, TOTALS) == OLD
    (settled_home / ".cuadre/work/work.duckdb").write_bytes(b"not a database" * 1000)
    (settled_home / ".cuadre/work/work.duckdb.wal").write_bytes(b"nor a log")

    cuadre(settled_home, *RUN)

    assert published(settled_home, TOTALS) == NEW
    with opened(Home.at(settled_home)) as instance:
        statuses = [run.status for run in instance.get_runs(limit=4)]
    assert statuses == [DagsterRunStatus.SUCCESS, *[DagsterRunStatus.FAILURE] * 3]


@pytest.mark.slow
def test_two_runs_at_once_make_one_version(settled_home):
    edit(settled_home, "schedules", "U1,A1,10", "U1,A1,11")

    runs = [process(settled_home, *RUN, "--force") for _ in range(2)]
    outputs = [run.communicate()[0] for run in runs]

    assert [run.returncode for run in runs] == [0, 0], outputs
    assert published(settled_home, TOTALS) == NEW
    assert all(len(output.splitlines()) < 20 for output in outputs), "logs are only for --verbose"


def test_a_file_that_is_still_being_copied_in_changes_nothing(settled_home):
    file = settled_home / "landing/measurements/measurements.csv"
    text = file.read_text()
    file.write_text(text[: text.index("2018-01-15 09:00") + 12])

    output = cuadre(settled_home, *RUN, exit_code=1)

    assert "landing/measurements/measurements.csv, line 10" in output
    assert published(settled_home, TOTALS) == OLD
