"""A mark of the installed code, so that nothing cached outlives an upgrade or an edit."""

import hashlib
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
_SOURCE = {".py", ".sql", ".yml", ".csv"}


@cache
def content_mark(*folders: str) -> str:
    digest = hashlib.sha256()
    for folder in folders:
        for path in sorted((ROOT / folder).rglob("*")):
            if path.suffix in _SOURCE:
                digest.update(path.relative_to(ROOT).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:16]


def program_mark() -> str:
    return content_mark("cuadre", "data_quality", "dbt_project")
