"""Keeps Great Expectations in a process of its own, so that its slow import overlaps the rest of a run's start."""

import atexit
import pickle
import subprocess
import sys
from collections.abc import Sequence
from functools import cache
from typing import Any

from cuadre.warehouse.program import ROOT
from data_quality.rule import Expectation


@cache
def start() -> "subprocess.Popen[bytes]":
    """Returns at once. The process ends when its input closes, so it cannot outlive this one."""
    # Its own session keeps Ctrl-C for the parent.
    process = subprocess.Popen(
        [sys.executable, "-m", "data_quality.validation"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        cwd=ROOT,
        start_new_session=True,
    )
    atexit.register(_end, process)
    return process


def unexpected_rows(name: str, rows: Sequence[dict[str, Any]], expectation: Expectation) -> list[int] | None:
    """The positions of the rows that fail, or None if there are no rows: on its own, an empty frame would pass."""
    process = start()
    assert process.stdin is not None
    assert process.stdout is not None
    try:
        pickle.dump((name, rows, expectation), process.stdin)
        process.stdin.flush()
        failed: list[int] | None = pickle.load(process.stdout)
    except BaseException as error:
        stop()
        if isinstance(error, EOFError | BrokenPipeError):
            raise RuntimeError(f"Great Expectations stopped while judging {name}") from error
        raise
    return failed


def stop() -> None:
    """After a question was cut short, so that an answer still on its way is not taken for the next one's."""
    _end(start())
    start.cache_clear()


def _end(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    process.wait()
