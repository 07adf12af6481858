"""The hook for files that are not a plain table of a feed's columns.

Subclass `Layout` in the module that declares the feed, and pass an instance as the feed's `layout`:

    class Matpower(Layout):
        def rows(self, content: bytes, path: str) -> Rows | None:
            if b"mpc.branch" not in content:
                return None
            return Rows(("system", "branch_id", ...), [(line, ["SIN", "1", ...]), ...])

The reader has already opened any ZIP or gzip. It then types and checks those rows like any others.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from cuadre.errors import CuadreError, Problem


class Unreadable(CuadreError):
    """A file or a cell that cannot be read. The reader adds the file's name."""

    def __init__(
        self,
        cause: str,
        mend: str = "",
        line: int | None = None,
        column: str | None = None,
        value: str | None = None,
    ) -> None:
        self.problem = Problem(cause, mend, None, line, column, value)
        super().__init__(str(self.problem))


@dataclass(frozen=True)
class Rows:
    """Text rows, each with its line in the file. Numbers have a decimal point, and dates are yyyy-mm-dd."""

    header: Sequence[str]
    rows: Iterable[tuple[int, Sequence[str | None]]]


@dataclass(frozen=True)
class Facts:
    """What a file says outside its rows."""

    values: Mapping[str, str] = field(default_factory=dict)
    """The value in every row of columns that the header lacks."""
    published: datetime | None = None
    """Of two files that give one key, the one published later wins."""


class Layout:
    """Plain tables. Override only what differs, and keep no state."""

    supplies: tuple[str, ...] = ()
    """Required columns that a header may lack, because `facts` can give them."""

    def rows(self, content: bytes, path: str) -> Rows | None:
        """The rows of a file in this layout, or None to have it read as a table. May raise `Unreadable`.

        `path` is relative to the home, such as `landing/branches/SIN/grid.m`.
        """
        return None

    def facts(self, path: str, titles: Sequence[str]) -> Facts:
        """What the path and the rows above the header say. A sheet's name is its first title."""
        return Facts()

    def respell(self, column: str, text: str) -> str:
        """A cell of a text, code or boolean column, as the feed spells it."""
        return text

    def __repr__(self) -> str:
        return f"{type(self).__module__}.{type(self).__qualname__}"
