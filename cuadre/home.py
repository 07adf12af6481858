"""Where things are in a home, the folder that holds one deployment."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Home:
    root: Path

    @classmethod
    def at(cls, path: str | Path) -> "Home":
        return cls(Path(path).expanduser().resolve())

    @property
    def settings_file(self) -> Path:
        return self.root / "cuadre.toml"

    @property
    def landing(self) -> Path:
        return self.root / "landing"

    @property
    def database(self) -> Path:
        return self.root / "cuadre.duckdb"

    @property
    def reports(self) -> Path:
        return self.root / "reports"

    @property
    def store(self) -> Path:
        """The ledger and every published version: what must be backed up."""
        return self.root / "store"

    @property
    def scratch(self) -> Path:
        """What can be deleted between runs: working files, caches and Dagster's history."""
        return self.root / ".cuadre"
