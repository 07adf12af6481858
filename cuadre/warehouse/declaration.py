"""How a published table is declared. Its files, view, comments and reference page all follow from this."""

from dataclasses import dataclass

from cuadre.columns import Column
from cuadre.feeds.declaration import Timing


@dataclass(frozen=True)
class Table:
    name: str
    description: str
    columns: tuple[Column, ...]
    """A column named `version` is filled in at publication."""
    source: str | None = None
    """The working table that holds its rows, if that has another name."""
    pipeline: str = "day"
    makes_versions: bool = True
    """Whether a change in it alone makes a new version."""
    carried_to: tuple[str, ...] = ()
    """Pipelines that read its published rows as an input, from the working table `carried_<name>`."""
    timing: Timing | None = None
    """Which days a carried row bears on. None: every day."""
    carried_rows: str = "from published"
    """A query over one version's rows, for a table too large to carry whole. A column left out is empty."""

    @property
    def working_table(self) -> str:
        return self.source or self.name

    @property
    def carried_table(self) -> str:
        return f"carried_{self.name}"


@dataclass(frozen=True)
class View:
    """A published table that is a query over other published tables, in SQL that DuckDB 1.0 can run."""

    name: str
    description: str
    columns: tuple[Column, ...]
    sql: str
