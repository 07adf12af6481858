"""Finding a table's header by its content, and matching it to a feed's columns."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from cuadre.columns import Column
from cuadre.feeds import limits
from cuadre.feeds.declaration import Feed
from cuadre.feeds.layout import Unreadable
from cuadre.feeds.spelling import fold, plain, trim

T = TypeVar("T")

_BRACKETS = re.compile(r"\([^)]*\)|\[[^]]*\]")
_UNIT = re.compile(r"(?<![a-z])([kmg]?wh?|usd|dolares)(?![a-z])")
_TIME_HEADERS = ("hora", "time", "horario")


@dataclass(frozen=True, eq=False)
class Header:
    names: tuple[str, ...]
    """As written, up to the last that is not empty."""
    positions: dict[str, int]
    """Where each of the feed's columns is."""
    missing: tuple[str, ...]
    """Required columns that it lacks."""
    time_position: int | None = None
    """A column of times, to be joined to the dates in the feed's timestamp column."""
    objection: tuple[str, str] | None = None


class Headers:
    """Matches rows against one feed. Equal rows give one `Header`, so that their files parse together."""

    def __init__(self, feed: Feed) -> None:
        self.feed = feed
        self.exact = {fold(column.name): column for column in feed.columns}
        self.aliases = {fold(alias): column for column in feed.columns for alias in column.aliases}
        self.seen: dict[tuple[str, ...], Header] = {}

    def find(self, rows: Iterable[tuple[T, int, Sequence[str]]]) -> tuple[T, int, Header] | None:
        """The first candidate that has the feed's columns, or else the one that has most of them."""
        best = None
        for place, line, cells in rows:
            header = self.match(cells)
            if header.positions and set(header.missing) <= set(self.feed.layout.supplies):
                best = place, line, header
                break
            if len(header.positions) > (len(best[2].positions) if best else 1):
                best = place, line, header
        if best and best[2].objection:
            raise Unreadable(*best[2].objection, line=best[1])
        return best

    def absent(self) -> Unreadable:
        wanted = ", ".join(column.name for column in self.feed.columns if not column.optional)
        return Unreadable(
            f"It has no header for the feed {self.feed.folder}",
            f"Give it a header with the columns {wanted}, or move it out of this folder",
            line=1,
        )

    def match(self, cells: Sequence[str]) -> Header:
        key = tuple(cells)
        if key in self.seen:
            return self.seen[key]
        header = self._match([trim(cell) for cell in cells])
        if header.positions:
            self.seen[key] = header
        return header

    def _match(self, names: list[str]) -> Header:
        while names and not names[-1]:
            names.pop()
        objection = None
        if len(names) > limits.COLUMNS:
            objection = f"It has over {limits.COLUMNS} columns, which is the limit", "Remove those not needed"
        found: dict[str, list[tuple[int, int]]] = {}
        for position, name in enumerate(names[: limits.COLUMNS]):
            forms = fold(name), fold(_BRACKETS.sub("", plain(name)))
            tries = [known.get(form) for known in (self.exact, self.aliases) for form in forms]
            for rank, column in enumerate(tries):
                if column:
                    found.setdefault(column.name, []).append((rank // 2, position))
                    break
        positions = {}
        for name, matches in found.items():
            (rank, positions[name]), *others = sorted(matches)
            written = names[positions[name]]
            if others and others[0][0] == rank:
                cause = f"The columns {written!r} and {names[others[0][1]]!r} could both be {name}"
                objection = cause, f"Name only the one that is meant {name}"
            elif not _unit_fits(written, self.feed.column(name)):
                objection = (
                    f"The column {written!r} is not in the unit of {name}",
                    "Convert it, and rename it",
                )
        missing = (c.name for c in self.feed.columns if not c.optional and c.name not in positions)
        return Header(tuple(names), positions, tuple(missing), self._time_position(names, positions), objection)

    def _time_position(self, names: list[str], positions: dict[str, int]) -> int | None:
        if not self.feed.clock or self.feed.clock.ends:
            return None
        spare = (at for at in range(len(names)) if at not in positions.values())
        return next((at for at in spare if fold(names[at]) in _TIME_HEADERS), None)


def _unit_fits(written: str, column: Column) -> bool:
    """Whether a unit in brackets is the column's own, so that `Energía (kWh)` is not taken for MWh."""
    stated = units_in(" ".join(_BRACKETS.findall(plain(written))))
    return column.kind != "decimal" or stated <= units_of(column)


def units_in(text: str) -> set[str]:
    return set(_UNIT.findall(plain(text)))


def units_of(column: Column) -> set[str]:
    """The unit in a column's name. One with none, such as a price, may be by the MW or MWh."""
    return units_in(column.name) or {"mw", "mwh", *units_in(column.description)}
