"""Where things are in a home, the folder that holds one deployment."""

from dataclasses import dataclass
from pathlib import Path

from cuadre.errors import CuadreError


@dataclass(frozen=True)
class Home:
    root: Path

    @classmethod
    def at(cls, path: str | Path) -> "Home":
        root = Path(path).expanduser().resolve()
        if "?" in str(root):
            raise CuadreError(f"{root} has a ? in its path, and DuckDB cannot write there. Rename the folder.")
        return cls(root)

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
