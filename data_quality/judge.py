"""Keeps Great Expectations in a process of its own, so that its slow import overlaps the rest of a run's start."""

import atexit
import os
import pickle
import socket
import subprocess
import sys
from collections.abc import Sequence
from functools import cache
from typing import Any

from cuadre.warehouse.program import ROOT
from data_quality.rule import Expectation


class _Judge:
    def __init__(self) -> None:
        self.owner = os.getpid()
        # A forked copy of this process asks on a line of its own, so that neither can read the other's answer.
        ours, theirs = socket.socketpair()
        with ours, theirs:
            self.spare = ours.makefile("rwb")
            passed = [theirs.fileno()] if hasattr(os, "fork") else []
            self.process = subprocess.Popen(
                [sys.executable, "-m", "data_quality.validation", *map(str, passed)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                pass_fds=passed,
                cwd=ROOT,
                start_new_session=True,  # Which keeps Ctrl-C for the parent.
            )
        atexit.register(self.end)

    def ask(self, question: object) -> Any:
        is_the_copy = os.getpid() != self.owner
        questions, answers = (self.spare, self.spare) if is_the_copy else (self.process.stdin, self.process.stdout)
        assert questions is not None
        assert answers is not None
        pickle.dump(question, questions)
        questions.flush()
        return pickle.load(answers)

    def end(self) -> None:
        if os.getpid() == self.owner:
            self.process.kill()
            self.process.wait()


@cache
def start() -> _Judge:
    """Returns at once. The process ends when its input closes, so it cannot outlive this one and its one copy."""
    return _Judge()


def unexpected_rows(name: str, rows: Sequence[dict[str, Any]], expectation: Expectation) -> list[int] | None:
    """The positions of the rows that fail, or None if there are no rows: on its own, an empty frame would pass."""
    try:
        failed: list[int] | None = start().ask((name, rows, expectation))
    except BaseException as error:
        # An answer that is still on its way must not be taken for the next question's.
        start().end()
        start.cache_clear()
        if isinstance(error, EOFError | ConnectionError):
            raise RuntimeError(f"Great Expectations stopped while judging {name}") from error
        raise
    return failed
