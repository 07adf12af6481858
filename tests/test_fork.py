"""The demo's second process. Only a process that has not imported DuckDB makes a copy, so each case starts one."""

import subprocess
import sys

import pytest

from tests.harness import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux makes a copy")

START = """
import os, signal, sys
from cuadre.home import Home
from orchestration.demo.fork import a_copy

home, original = Home.at(sys.argv[1]), os.getpid()
"""
FOUR_JOBS = """
def job(name):
    def work():
        if os.getpid() != original and name == "b":
            {in_the_copy}
        return name.upper() if os.getpid() == original else name
    return work

{first}
a, b, c, d = jobs = [job(name) for name in "abcd"]
with a_copy(home, jobs) as copy:
    for started in (a, b, c):
        copy.start(started)
    print(*(copy.result(asked) for asked in (c, d, a, b)), sep="")
"""


def printed(script, folder):
    """It waits for every process that holds the script's output, so one that is left behind fails the test."""
    done = subprocess.run(
        [sys.executable, "-c", START + script, folder], cwd=ROOT, capture_output=True, text=True, timeout=120
    )
    assert done.stderr == ""
    return done.stdout.strip()


@pytest.mark.parametrize(
    ("first", "in_the_copy", "capitals_by_the_original"),
    [
        ("", "pass", "cDab"),
        ("", "raise OSError('no space')", "CDaB"),
        ("", "os.kill(os.getpid(), signal.SIGKILL)", "CDaB"),
        ("import duckdb", "pass", "CDAB"),
    ],
)
def test_the_original_does_what_the_copy_cannot(first, in_the_copy, capitals_by_the_original, tmp_path):
    assert printed(FOUR_JOBS.format(first=first, in_the_copy=in_the_copy), tmp_path) == capitals_by_the_original


@pytest.mark.slow
def test_each_gets_its_own_answers_from_great_expectations_and_none_outlives_the_original(tmp_path):
    script = """
from data_quality import judge
from data_quality.rule import Expectation

def asking(bad):
    rows = [{"n": int(position == bad)} for position in range(3)]
    expectation = Expectation("ExpectColumnValuesToBeBetween", {"column": "n", "max_value": 0})
    ask = lambda: str(judge.unexpected_rows("n", rows, expectation))
    return lambda: f"{os.getpid() == original} { {ask() for _ in range(9)} }"

jobs = [asking(1), asking(2)]
with a_copy(home, jobs) as copy:
    copy.start(jobs[0])
    print(copy.result(jobs[1]), copy.result(jobs[0]), flush=True)
    os.kill(original, signal.SIGKILL)
"""
    assert printed(script, tmp_path) == "True {'[2]'} False {'[1]'}"
