"""Writing files so that a crash leaves the old content or the new, never a mix."""

import json
import os
import secrets
from pathlib import Path
from typing import Any


def sync(path: Path) -> None:
    """Forces a file, or a folder's list of names, to disk."""
    if os.name == "nt" and path.is_dir():
        return
    descriptor = os.open(path, os.O_RDWR if os.name == "nt" else os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def swap_in(finished: Path, target: Path) -> None:
    sync(finished)
    finished.replace(target)
    sync(target.parent)


def write_atomically(target: Path, content: bytes, *, lasting: bool = True) -> None:
    """A file that is not `lasting` skips the wait for the disk, so a power cut may damage it."""
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{target.name}.{secrets.token_hex(4)}.tmp")
    try:
        draft.write_bytes(content)
        (swap_in if lasting else Path.replace)(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def write_json(target: Path, value: Any, *, lasting: bool = True) -> None:
    write_atomically(target, json.dumps(value, default=str).encode(), lasting=lasting)


def read_cache(path: Path) -> dict[str, Any]:
    """A disposable JSON file, or nothing if it is absent or damaged."""
    try:
        value = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return value if isinstance(value, dict) else {}
