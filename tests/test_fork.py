"""The demo's head start. Only a process that has not imported DuckDB makes a copy, so each case starts one."""

import subprocess
import sys

import pytest

from tests.harness import ROOT

SCRIPT = """
import os, signal, sys
from orchestration.demo.fork import in_a_copy

def work():
    if os.getpid() != original:
        {in_the_copy}
    print("the original" if os.getpid() == original else "the copy", flush=True)

original = os.getpid()
{first}
with in_a_copy(work):
    pass
print("ended")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux makes a copy")
@pytest.mark.parametrize(
    ("first", "in_the_copy", "worker"),
    [
        ("", "pass", "the copy"),
        ("", "raise OSError('no space')", "the original"),
        ("", "os.kill(os.getpid(), signal.SIGKILL)", "the original"),
        ("import duckdb", "pass", "the original"),
    ],
)
def test_the_work_is_done_once_and_without_a_second_error(first, in_the_copy, worker):
    script = SCRIPT.format(first=first, in_the_copy=in_the_copy)
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True)

    assert (done.stdout, done.stderr) == (f"{worker}\nended\n", "")
