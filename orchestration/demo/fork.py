"""Work in a copy of this process, so that two cores share a start that is nearly all Python."""

import multiprocessing
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from data_quality import judge


@contextmanager
def in_a_copy(work: Callable[[], object]) -> Iterator[None]:
    """The work is done once the block has ended: by a copy meanwhile, or else by this process. It may be repeated.

    The two share Great Expectations' process, so the block must not run a suite.
    """
    judge.start()
    # A copy has none of the original's threads, and DuckDB starts some.
    if sys.platform != "linux" or "duckdb" in sys.modules:
        yield
        work()
        return
    copy = multiprocessing.get_context("fork").Process(target=_quietly, args=(work,), daemon=True)
    copy.start()
    yield
    copy.join()
    if copy.exitcode:
        judge.stop()
        work()


def _quietly(work: Callable[[], object]) -> None:
    """The original meets the same error, and shows it."""
    try:
        work()
    except BaseException:
        sys.exit(1)
