"""The ledger: which versions exist, and where their files are. A version exists once it is listed here."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from cuadre.errors import CuadreError
from cuadre.files import write_json
from cuadre.home import Home

FORMAT = 1


@dataclass(frozen=True)
class Version:
    pipeline: str
    key: str
    number: int
    folder: str
    """Relative to the store, so that a home can be moved."""
    published_at: str
    tables: Mapping[str, str]
    """Each published table that has rows, and a mark of the columns that its file has."""
    bears_on: tuple[str, str] | None = None
    """The first and last day of its rows that other pipelines read."""

    @property
    def label(self) -> str:
        return f"{self.pipeline} {self.key} v{self.number}"


@dataclass(frozen=True)
class Ledger:
    home: Home
    versions: tuple[Version, ...]

    @classmethod
    def read(cls, home: Home) -> "Ledger":
        """Needs no lock, as the file is replaced whole."""
        path = home.store / "ledger.json"
        restore = "Restore it from a backup. The versions beside it are untouched."
        if not path.exists():
            if any(home.store.glob("*/*/v*")):
                raise CuadreError(f"{path} is missing, but the store holds versions. {restore}")
            return cls(home, ())
        try:
            stored = json.loads(path.read_bytes())
            if stored["format"] > FORMAT:
                raise CuadreError(
                    f"{path} has format {stored['format']}, and this Cuadre reads up to format {FORMAT}. "
                    "Upgrade Cuadre to open this home."
                )
            return cls(home, tuple(Version(**entry) for entry in stored["versions"]))
        except (ValueError, KeyError, TypeError) as error:
            raise CuadreError(f"{path} is damaged ({error}). {restore}") from error

    def append(self, added: Iterable[Version]) -> "Ledger":
        """Commits all these versions at once. The caller holds the home's lock."""
        versions = (*self.versions, *added)
        write_json(self.home.store / "ledger.json", {"format": FORMAT, "versions": list(map(asdict, versions))})
        return Ledger(self.home, versions)

    def current(self, pipeline: str) -> dict[str, Version]:
        """The latest version of each part, by key."""
        return dict(sorted({v.key: v for v in self.versions if v.pipeline == pipeline}.items()))

    def history(self, pipeline: str, key: str) -> list[Version]:
        return [version for version in self.versions if (version.pipeline, version.key) == (pipeline, key)]

    def file(self, version: Version, table: str) -> Path:
        """A published table's file, or a stored input's. There is none for a table with no rows."""
        return self.home.store / version.folder / f"{table}.parquet"

    def record(self, version: Version) -> dict[str, Any]:
        """What made a version: the program's version, the settings and the hash of each input file."""
        record: dict[str, Any] = json.loads((self.home.store / version.folder / "record.json").read_bytes())
        return record
