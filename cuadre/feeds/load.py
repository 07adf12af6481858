"""Loading the landing folder into one `raw_<feed>` table for each feed."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date

from cuadre.errors import SHOWN_PROBLEMS, Problem
from cuadre.feeds import limits
from cuadre.feeds.declaration import Feed
from cuadre.feeds.landing import Landing
from cuadre.warehouse.engine import Connection, create_table, scalar
from cuadre.warehouse.parallel import THREADS, for_each

_REGISTRIES = ("resources", "meters")
_SMALL_BYTES = 4_000_000
"""Up to this, the feeds are loaded side by side. A larger one keeps the cores busy on its own."""


def load(
    db: Connection, landing: Landing, feeds: Iterable[Feed], first: date | None, last: date | None
) -> list[Problem]:
    """Creates each feed's table with the rows of those days, or of every day, and gives all the problems.

    A feed with a clock needs `resources` and `meters`: among `feeds`, or loaded before.
    """
    feeds = list(feeds)
    size = sum(file.signature[0] for feed in feeds for file in landing.files(feed, first, last))
    threads = THREADS if size <= _SMALL_BYTES else 1
    found: dict[str, list[Problem]] = {}

    def load_feed(own: Connection, feed: Feed) -> list[Problem]:
        with _transaction(own):
            create_table(own, feed.table, feed.table_columns)
            if all(file.is_empty for file in landing.files(feed, first, last)):
                return []
            from cuadre.feeds.reading.ingest import ingest

            return ingest(own, landing, feed, first, last, not any(map(found.get, _REGISTRIES)))

    # Keeping the rows' order doubles the cost of inserting them, and each has its file and line anyway.
    keeps_order = scalar(db, "select current_setting('preserve_insertion_order')")
    db.execute("set preserve_insertion_order = false")
    try:
        for has_clock in (False, True):
            wave = [feed for feed in feeds if (feed.clock is not None) == has_clock]
            problems = list(for_each(db, load_feed, wave, threads=threads))
            found |= zip((feed.name for feed in wave), problems, strict=True)
    finally:
        db.execute(f"set preserve_insertion_order = {keeps_order}")
    return _most_telling([problem for problems in found.values() for problem in problems])


@contextmanager
def _transaction(db: Connection) -> Iterator[None]:
    db.begin()
    try:
        yield
    except BaseException:
        db.rollback()
        raise
    db.commit()


def _most_telling(problems: list[Problem]) -> list[Problem]:
    """The problems by file and line. If they are many, a few of each kind in each file come first."""
    ordered = sorted(dict.fromkeys(problems), key=lambda p: (p.file or "", p.line or 0, p.column or ""))
    of_kind: Counter[object] = Counter()
    in_file: Counter[object] = Counter()
    turns = []
    for problem in ordered:
        kind = problem.column, problem.mend
        in_file[problem.file, kind] += 1
        of_kind[kind, in_file[problem.file, kind]] += 1
        turns.append(in_file[problem.file, kind] * of_kind[kind, in_file[problem.file, kind]])
    places = sorted(range(len(ordered)), key=turns.__getitem__)[: limits.PROBLEMS]
    return [ordered[at] for at in (*sorted(places[:SHOWN_PROBLEMS]), *sorted(places[SHOWN_PROBLEMS:]))]
