"""Listing the landing folder, and telling when a file has changed."""

import hashlib
import os
import re
import stat
from collections.abc import Iterator
from pathlib import Path

from cuadre.feeds import limits

Signature = tuple[int, int, int]
"""A file's size, and the times at which its content and its entry last changed."""

NO_SIGNATURE = (-1, 0, 0)
_SYSTEM_NAMES = {"thumbs.db", "ehthumbs.db", "desktop.ini", "__macosx", "icon\r", "$recycle.bin", "@eadir"}


def is_system_name(name: str) -> bool:
    """Whether a file or folder is hidden, a lock, or the operating system's."""
    lower = name.lower()
    return name.startswith((".", "~$")) or lower in _SYSTEM_NAMES or lower.endswith(":zone.identifier")


def signature(path: str | Path) -> Signature:
    try:
        status = Path(path).stat()
    except OSError:
        return NO_SIGNATURE
    return _signature(status)


def _signature(status: os.stat_result) -> Signature:
    if not stat.S_ISREG(status.st_mode):
        return NO_SIGNATURE
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns


def walk(folder: str, name: str, above: tuple[str, ...] = ()) -> Iterator[tuple[str, Signature]]:
    """The files under a folder, named from `name`. What cannot be listed is given too, to be reported."""
    try:
        with os.scandir(folder) as listing:
            entries = [entry for entry in listing if not is_system_name(entry.name)]
    except OSError:
        if os.path.lexists(folder):
            yield name, NO_SIGNATURE
        return
    if not entries or (real := os.path.realpath(folder)) in above:
        return
    for entry in entries:
        try:
            status = entry.stat()
        except OSError:
            yield f"{name}/{entry.name}", NO_SIGNATURE
            continue
        if stat.S_ISDIR(status.st_mode):
            yield from walk(entry.path, f"{name}/{entry.name}", (*above, real))
        else:
            yield f"{name}/{entry.name}", _signature(status)


def sha256(path: Path, known: Signature) -> str:
    """The hash of a file's content. Empty for one that the reader will refuse without reading it."""
    if not 0 <= known[0] <= limits.FILE_BYTES:
        return ""
    try:
        with path.open("rb") as stream:
            if known[0] < limits.MB:
                return hashlib.sha256(stream.read()).hexdigest()
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return ""


def natural(path: str) -> tuple[tuple[str | int, ...], str]:
    """A sort key that puts `v2` before `v10`, whatever the case. The extension only breaks ties."""
    parts = re.split(r"([0-9]{1,30})", re.sub(r"(\.[a-z]{2,7})+$", "", path.casefold()))
    return tuple(int(part) if index % 2 else part for index, part in enumerate(parts)), path


def printable(path: str) -> str:
    """A path whose bytes are not UTF-8, as text that can be stored and shown."""
    return path if path.isascii() else os.fsencode(path).decode(errors="backslashreplace")
