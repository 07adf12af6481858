"""`cuadre.duckdb`: views over the current versions, made anew and swapped in so that analysts never block a run."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime

from cuadre.columns import literal
from cuadre.files import read_cache, swap_in, write_json
from cuadre.home import Home
from cuadre.warehouse.engine import connect
from cuadre.warehouse.ledger import Ledger
from cuadre.warehouse.locks import home_lock
from cuadre.warehouse.program import program_mark
from cuadre.warehouse.reading import create_views

_PUT_OFF: set[Home] = set()


def refresh(home: Home) -> None:
    """Writes the views anew if they are not those of this ledger, at this path."""
    ledger = Ledger.read(home)
    if ledger.versions and not _are_current(ledger):
        with home_lock(home):
            _bring_up_to_date(Ledger.read(home))


@contextmanager
def put_off(home: Home) -> Iterator[None]:
    """For a command that publishes many times: the views are written once, at its end."""
    _PUT_OFF.add(home)
    try:
        yield
    finally:
        _PUT_OFF.discard(home)
        refresh(home)


def update(ledger: Ledger) -> None:
    """The caller holds the home's lock."""
    if ledger.home not in _PUT_OFF:
        _bring_up_to_date(ledger)


def _bring_up_to_date(ledger: Ledger) -> None:
    if not _are_current(ledger):
        _write(ledger)


def _are_current(ledger: Ledger) -> bool:
    home = ledger.home
    if not home.database.exists() or home.database.with_suffix(".duckdb.wal").exists():
        return False
    return read_cache(home.scratch / "views.json") == _stamp(ledger)


def _write(ledger: Ledger) -> None:
    home = ledger.home
    draft = home.root / ".cuadre.duckdb.draft"
    for leftover in (draft, draft.with_suffix(".draft.wal")):
        leftover.unlink(missing_ok=True)
    with connect() as db:
        # DuckDB 1.x clients cannot open a file in the default format of 2.0.
        db.execute(f"attach {literal(draft)} as cuadre (storage_version 'v1.0.0'); use cuadre; begin")
        create_views(db, ledger)
        db.execute("commit; checkpoint cuadre")
    _set_aside_wal(home)
    swap_in(draft, home.database)
    write_json(home.scratch / "views.json", _stamp(ledger))


def _set_aside_wal(home: Home) -> None:
    """An analyst who opened the file for writing leaves a log, which DuckDB would replay onto the new file."""
    wal = home.database.with_suffix(".duckdb.wal")
    if wal.exists():
        kept = home.scratch / "set-aside" / f"{datetime.now(UTC):%Y%m%dT%H%M%S%f}.wal"
        kept.parent.mkdir(parents=True, exist_ok=True)
        wal.replace(kept)


def _stamp(ledger: Ledger) -> dict[str, object]:
    file = ledger.home.database.stat()
    return {
        "home": str(ledger.home.root),
        "last": ledger.versions[-1].folder if ledger.versions else None,
        "program": program_mark(),
        "file": [file.st_size, file.st_mtime_ns],
    }
