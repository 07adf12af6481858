"""Work in a copy of this process, so that two cores share a demo that is nearly all Python."""

import multiprocessing
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection

from cuadre.home import Home
from data_quality import judge

Job = Callable[[], str]


class Copy:
    """Does jobs in the order in which they are started. What it cannot do, the original does, so each is repeatable."""

    def __init__(self, jobs: Sequence[Job], line: Connection | None) -> None:
        self._jobs = jobs
        self._line = line
        self._started: list[Job] = []
        self._results: dict[Job, str] = {}

    def start(self, job: Job) -> None:
        self._started.append(job)
        if self._line:
            with suppress(ConnectionError):
                self._line.send(self._jobs.index(job))

    def result(self, job: Job) -> str:
        """Waits for a job. One that was not started is done now, by the original."""
        while job in self._started:
            first = self._started.pop(0)
            self._results[first] = self._answer(first)
        if job not in self._results:
            self._results[job] = job()
        return self._results[job]

    def _answer(self, job: Job) -> str:
        if self._line:
            with suppress(EOFError, ConnectionError):
                return str(self._line.recv())
        return job()


@contextmanager
def a_copy(home: Home, jobs: Sequence[Job]) -> Iterator[Copy]:
    # A copy has none of the original's threads, and DuckDB starts some.
    if sys.platform != "linux" or "duckdb" in sys.modules:
        yield Copy(jobs, None)
        return
    judge.start()
    ours, theirs = multiprocessing.Pipe()

    def serve() -> None:
        ours.close()
        os.environ["CUADRE_WORK_FOLDER"] = str(home.scratch / "work-aside")
        # After an error the original does the job, meets the same error, and shows it.
        with suppress(BaseException):
            while True:
                theirs.send(jobs[theirs.recv()]())

    process = multiprocessing.get_context("fork").Process(target=serve)
    process.start()
    theirs.close()
    try:
        yield Copy(jobs, ours)
    finally:
        ours.close()
        process.join()
