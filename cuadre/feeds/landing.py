"""The index of the landing folder: each file's hash, and the days that it touches."""

import hashlib
import inspect
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from cuadre import catalog
from cuadre.errors import Problem
from cuadre.feeds import folders
from cuadre.feeds.declaration import Feed
from cuadre.files import read_cache, write_json
from cuadre.home import Home
from cuadre.settings import Settings

FIRST, LAST = date.min.toordinal(), date.max.toordinal()
SETTLING_NS = 2 * 10**9
"""A file can change again within one tick of its file system's clock, so a newer one is hashed again."""


@dataclass(frozen=True)
class LandedFile:
    feed: str
    path: str
    """Relative to the home, with forward slashes."""
    sha256: str
    first_day: date | None
    """None is unbounded on that side."""
    last_day: date | None
    is_empty: bool = False
    """It has a header and no rows, so it touches no day."""
    name_on_disk: str = field(default="", compare=False, repr=False)
    signature: folders.Signature = field(default=folders.NO_SIGNATURE, compare=False, repr=False)

    def touches(self, first: int, last: int) -> bool:
        """Whether it has rows between two ordinal days."""
        starts, ends = self.first_day or date.min, self.last_day or date.max
        return not self.is_empty and starts.toordinal() <= last and ends.toordinal() >= first


def window(feed: Feed, first: date | None, last: date | None, margins: bool = True) -> tuple[int, int]:
    """The ordinal days whose rows a run of those days loads."""
    if feed.timing is None or feed.is_registry:
        return FIRST, LAST
    before, after = (feed.timing.days_before, feed.timing.days_after) if margins else (0, 0)
    return first.toordinal() - before if first else FIRST, last.toordinal() + after if last else LAST


@dataclass(frozen=True)
class Landing:
    home: Home
    settings: Settings
    by_feed: Mapping[str, tuple[LandedFile, ...]]

    def files(self, feed: Feed, first: date | None = None, last: date | None = None) -> list[LandedFile]:
        """The files that `load` would read for those days, sorted by path."""
        files = self.by_feed[feed.name]
        days = window(feed, first, last)
        return list(files) if days == (FIRST, LAST) else [file for file in files if file.touches(*days)]


def survey(home: Home, settings: Settings, feeds: Iterable[Feed]) -> Landing:
    """Indexes those feeds' folders. Only new or changed files are opened, and a bad one raises nothing."""
    given = {feed.name: feed for feed in feeds}

    @cache
    def files_of(name: str) -> tuple[LandedFile, ...]:
        feed = given.get(name) or catalog.feeds().get(name)
        if feed is None:
            return ()
        wanted = (not file.is_empty for other in feed.only_with for file in files_of(other))
        return _index(home, settings, feed) if not feed.only_with or any(wanted) else ()

    return Landing(home, settings, {name: files_of(name) for name in given})


def strays(home: Home, feeds: Iterable[Feed]) -> list[Problem]:
    """What is in the landing folder but in no feed's folder, and so is never read."""
    import difflib

    known = sorted({feed.folder for feed in feeds})
    problems = []
    for entry in sorted(home.landing.iterdir()) if home.landing.is_dir() else ():
        if entry.name in known or folders.is_system_name(entry.name):
            continue
        path = folders.printable(f"{home.landing.name}/{entry.name}")
        near = difflib.get_close_matches(entry.stem.lower(), known, n=1)
        place = f"{home.landing.name}/{near[0]}/" if near else "a feed's folder"
        if not entry.is_dir():
            problems.append(Problem("It is in no feed's folder, so it is not read", f"Move it to {place}", path))
        elif any(folders.walk(str(entry), path)):
            problems.append(Problem("No feed has this folder, so it is not read", f"Move its files to {place}", path))
    return problems


class _Entry(NamedTuple):
    signature: list[int] | None
    """None has the file hashed again."""
    sha256: str
    first: int
    """After `last` for a file with no rows."""
    last: int


def _index(home: Home, settings: Settings, feed: Feed) -> tuple[LandedFile, ...]:
    started = time.time_ns()
    listed = dict(sorted(folders.walk(str(home.landing / feed.folder), f"{home.landing.name}/{feed.folder}")))
    if not listed:
        return ()
    # Feeds that read one folder in the same way share its index.
    days = feed.timing and (feed.timing.first, feed.timing.last)
    path = home.scratch / "landing" / f"{feed.folder}-{_digest(feed.columns, feed.clock, feed.layout, days)}.json"
    reading = sorted(item for item in settings.items() if item[0].startswith("reading."))
    version = _digest(_reader_version(inspect.getfile(type(feed.layout))), reading)
    known = _entries(read_cache(path), version)

    entries: dict[str, _Entry] = {}
    unread: dict[str, tuple[list[int] | None, str]] = {}
    for name, signature in listed.items():
        entry = known.get(name)
        if entry and entry.signature == list(signature):
            entries[name] = entry
            continue
        digest = folders.sha256(home.root / name, signature)
        trusted = list(signature) if digest and abs(started - signature[2]) > SETTLING_NS else None
        if entry and entry.sha256 == digest:
            entries[name] = entry._replace(signature=trusted)
        else:
            unread[name] = trusted, digest
    unsure = set()
    if unread:
        from cuadre.feeds.reading.days import days_of_files

        for name, span in days_of_files(home, settings, feed, unread).items():
            if span is None or folders.signature(home.root / name) != listed[name]:
                # It changed meanwhile or the disk failed, so nothing learnt of it is kept.
                unsure.add(name)
                span = FIRST, LAST
            entries[name] = _Entry(*unread[name], *span)
    sure = {name: entry for name, entry in entries.items() if name not in unsure}
    if sure != known:
        with suppress(OSError):
            write_json(path, {"version": version, "files": sure}, lasting=False)
    return tuple(_landed(feed, name, entries[name], signature) for name, signature in listed.items())


def _entries(cached: dict[str, Any], version: str) -> dict[str, _Entry]:
    try:
        entries = {name: _Entry(*entry) for name, entry in cached["files"].items()}
        sound = all(FIRST <= day <= LAST for entry in entries.values() for day in (entry.first, entry.last))
    except (KeyError, TypeError, AttributeError):
        return {}
    return entries if sound and cached.get("version") == version else {}


def _landed(feed: Feed, name: str, entry: _Entry, signature: folders.Signature) -> LandedFile:
    is_empty = entry.first > entry.last
    first = None if is_empty or entry.first == FIRST else date.fromordinal(entry.first)
    last = None if is_empty or entry.last == LAST else date.fromordinal(entry.last)
    return LandedFile(feed.name, folders.printable(name), entry.sha256, first, last, is_empty, name, signature)


def _digest(*values: object) -> str:
    return hashlib.sha256(repr(values).encode()).hexdigest()[:16]


@cache
def _reader_version(layout_module: str) -> str:
    """A hash of the reader's code and the layout's, so that no release trusts another's index."""
    here = Path(__file__).parent
    sources = [*sorted(here.glob("*.py")), *sorted(here.glob("reading/*.py")), Path(layout_module)]
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()
