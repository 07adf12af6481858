"""Loading the landing folder into one `raw_<feed>` table for each feed."""

from collections import Counter
from collections.abc import Iterable
from datetime import date

from cuadre.errors import SHOWN_PROBLEMS, Problem
from cuadre.feeds import limits
from cuadre.feeds.declaration import Feed
from cuadre.feeds.landing import Landing
from cuadre.warehouse.engine import Connection, create_table, scalar

_REGISTRIES = ("resources", "meters")


def load(
    db: Connection, landing: Landing, feeds: Iterable[Feed], first: date | None, last: date | None
) -> list[Problem]:
    """Creates each feed's table with the rows of those days, or of every day, and gives all the problems.

    A feed with a clock needs `resources` and `meters`: among `feeds`, or loaded before.
    """
    ordered = sorted(feeds, key=lambda feed: feed.clock is not None)
    problems: list[Problem] = []
    registry_is_sound = True
    # Keeping the rows' order doubles the cost of inserting them, and each has its file and line anyway.
    keeps_order = scalar(db, "select current_setting('preserve_insertion_order')")
    db.execute("set preserve_insertion_order = false")
    db.begin()
    try:
        for feed in ordered:
            create_table(db, feed.table, feed.table_columns)
            if any(not file.is_empty for file in landing.files(feed, first, last)):
                from cuadre.feeds.reading.ingest import ingest

                found = ingest(db, landing, feed, first, last, registry_is_sound)
                registry_is_sound &= not (found and feed.name in _REGISTRIES)
                problems += found
    except BaseException:
        db.rollback()
        raise
    else:
        db.commit()
    finally:
        db.execute(f"set preserve_insertion_order = {keeps_order}")
    return _most_telling(problems)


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
