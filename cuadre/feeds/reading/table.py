"""A table found in a file, and its rows as text."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from cuadre.errors import Problem
from cuadre.feeds.layout import Facts, Unreadable
from cuadre.feeds.reading.headers import Header

Integers = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]

GRID_CELLS = 500_000
EXACT = "e0"
"""Ends a number that came from a numeric cell, so that its point is never taken for a thousands mark."""


@dataclass(frozen=True)
class Lines:
    """Whole rows of delimited text in UTF-8, not yet split."""

    data: bytes
    first_line: int
    count: int


@dataclass(frozen=True)
class Grid:
    """Rows split into text cells, one array a column. An empty cell is null."""

    columns: list[pa.Array]
    lines: Integers
    misshapen: dict[int, tuple[str, str]] = field(default_factory=dict)
    """The cause and mend for each row that has too many cells or too few."""
    is_cut: bool = False
    """Its last row is cut off."""


@dataclass(eq=False)
class Table:
    source: str
    header: Header
    header_line: int
    titles: Sequence[str]
    parts: Callable[[], Iterator[Lines | Grid]]
    is_small: bool
    """It has one part at most."""
    delimiter: str = ""
    marks_are_points: bool = False
    """Its numbers were written by a program, with decimal points."""
    file: str = ""
    """The landed file that holds it."""
    facts: Facts = field(default_factory=Facts)
    problems: dict[Problem, None] = field(default_factory=dict)
    """Faults that spoil all its days."""
    stops: list[int] = field(default_factory=list)
    """Lines past which it could not be read, so that its days are unknown."""
    learnt: dict[str, Any] = field(default_factory=dict)
    """What a pass over all its rows has shown, such as its decimal mark."""

    def refuse(self, error: Unreadable) -> None:
        self.problems[replace(error.problem, file=self.source)] = None


def grids(rows: Iterable[tuple[int, Sequence[str | None]]], width: int) -> Iterator[Grid]:
    """Numbered rows as grids of bounded size."""
    remaining = iter(rows)
    while some := list(islice(remaining, GRID_CELLS // width)):
        yield grid(some, width)


def grid(rows: Sequence[tuple[int, Sequence[str | None]]], width: int) -> Grid:
    longest = min(max((len(cells) for _, cells in rows), default=0), width)
    columns = [
        pa.array([cells[at] or None if at < len(cells) else None for _, cells in rows], pa.string())
        for at in range(longest)
    ]
    columns += [pa.nulls(len(rows), pa.string())] * (width - longest)
    return Grid(columns, np.array([line for line, _ in rows], np.int64))
