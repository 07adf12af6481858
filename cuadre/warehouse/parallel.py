"""Runs queries side by side. DuckDB plans each on one core, and on small tables the planning is most of the work."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from queue import SimpleQueue
from typing import TypeVar

from cuadre.warehouse.engine import Connection, beside, scalar

Item = TypeVar("Item")
Result = TypeVar("Result")

THREADS = 3
SMALL_ROWS = 1_000_000
"""With more in the database, one query keeps the cores busy, and several would only compete for memory."""


def threads_for(db: Connection) -> int:
    rows = scalar(db, "select coalesce(sum(estimated_size), 0) from duckdb_tables()")
    return THREADS if rows <= SMALL_ROWS else 1


def for_each(
    db: Connection,
    work: Callable[[Connection, Item], Result],
    items: Sequence[Item],
    *,
    threads: int,
    after: Mapping[int, Iterable[int]] | None = None,
) -> Iterator[Result]:
    """The results in order, up to the error of the first item that fails. The work runs ahead of their reader.

    `after` gives, by position, the earlier items that one waits for.
    """
    if threads == 1 or _is_in_a_transaction(db):
        yield from (work(db, item) for item in items)
        return
    idle: SimpleQueue[Connection] = SimpleQueue()

    def run(item: Item, awaited: Sequence[Future[Result]]) -> Result:
        for earlier in awaited:
            earlier.result()
        own = idle.get()
        try:
            return work(own, item)
        finally:
            idle.put(own)

    with ExitStack() as stack:
        for _ in range(threads):
            idle.put(stack.enter_context(beside(db)))
        pool = ThreadPoolExecutor(threads)
        stack.callback(pool.shutdown, cancel_futures=True)
        futures: list[Future[Result]] = []
        for position, item in enumerate(items):
            futures.append(pool.submit(run, item, [futures[earlier] for earlier in (after or {}).get(position, ())]))
        yield from (future.result() for future in futures)


def _is_in_a_transaction(db: Connection) -> bool:
    """Other connections would not see its rows. Outside one, every statement has a transaction of its own."""
    return bool(scalar(db, "select txid_current()") == scalar(db, "select txid_current()"))
