"""From landed files to batches of text rows. A large file is many batches, and many small files are one."""

import struct
import zipfile
import zlib
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar

import numpy as np
import pyarrow as pa

from cuadre.errors import Problem
from cuadre.feeds import folders, limits
from cuadre.feeds.declaration import Feed
from cuadre.feeds.layout import Layout, Rows, Unreadable
from cuadre.feeds.reading import archives, delimited
from cuadre.feeds.reading.headers import Header, Headers
from cuadre.feeds.reading.table import GRID_CELLS, Grid, Integers, Lines, Table, grids

T = TypeVar("T")
Piece = tuple[Table, Lines | Grid]

THREADS = 4
_DAMAGE = (
    OSError,
    EOFError,
    zipfile.BadZipFile,
    zlib.error,
    pa.ArrowException,
    NotImplementedError,
    ValueError,
    LookupError,
    OverflowError,
    struct.error,
)


@dataclass(frozen=True)
class Batch:
    """Rows of tables that have one header, in the files' order."""

    tables: list[Table]
    table_of: Integers
    lines: Integers
    columns: list[pa.Array]
    misshapen: dict[int, tuple[str, str]] = field(default_factory=dict)
    cut: tuple[int, ...] = ()
    """Rows that are cut off."""

    @property
    def header(self) -> Header:
        return self.tables[0].header

    def __len__(self) -> int:
        return len(self.lines)

    def cells(self, row: int) -> list[str]:
        return [column[row].as_py() or "" for column in self.columns]

    def take(self, rows: Integers) -> "Batch":
        """Some of its rows, given in order."""
        special = np.flatnonzero(np.isin(rows, [*self.misshapen, *self.cut])).tolist()
        return Batch(
            self.tables,
            self.table_of[rows],
            self.lines[rows],
            [column.take(rows) for column in self.columns],
            {at: self.misshapen[int(rows[at])] for at in special if rows[at] in self.misshapen},
            tuple(at for at in special if rows[at] in self.cut),
        )


class Reading:
    """One pass over some of a feed's files."""

    def __init__(self, root: Path, feed: Feed) -> None:
        self.root = root
        self.feed = feed
        self.headers = Headers(feed)
        self.tables: list[Table] = []
        self.unreadable: list[tuple[str, Problem]] = []
        """Each file that could not be read, whose days are therefore unknown."""
        self.failed: set[str] = set()
        """Those for which the cause may pass: the system would not read them."""

    def map(self, names: Iterable[str], work: Callable[[Batch], T]) -> Iterator[T]:
        """`work` on each batch, in order. A few run at once, as Arrow and NumPy release the interpreter."""
        threads = min(THREADS, pa.cpu_count())
        running: deque[Future[list[T]]] = deque()
        with ThreadPoolExecutor(threads) as pool:
            for group in _groups(self._pieces(names)):
                running.append(pool.submit(lambda pieces: [work(b) for b in self._split(pieces)], group))
                if len(running) > threads:
                    yield from running.popleft().result()
            while running:
                yield from running.popleft().result()

    def whole(self, batch: Batch) -> Iterator[Batch]:
        """Batches that hold every row of this batch's tables."""
        table = batch.tables[0]
        if table.is_small:
            yield batch
            return
        try:
            for part in table.parts():
                yield from self._split([(table, part)])
        except (Unreadable, *_DAMAGE):
            return  # The main pass meets the same fault, and reports it.

    def _pieces(self, names: Iterable[str]) -> Iterator[Piece]:
        for name in names:
            source = folders.printable(name)
            try:
                for document in archives.documents(self.root / name, source):
                    try:
                        yield from self._pieces_of(document, name)
                    except (Unreadable, *_DAMAGE) as error:
                        self._refuse(name, document.source, error)
            except (Unreadable, *_DAMAGE) as error:
                self._refuse(name, source, error)

    def _refuse(self, name: str, source: str, error: BaseException) -> None:
        if isinstance(error, Unreadable):
            problem = error.problem
        elif isinstance(error, OSError) and error.errno:
            self.failed.add(name)
            problem = Problem(f"It cannot be read: {error.strerror}", "Check the file and its permissions")
        else:
            problem = Problem(f"It is damaged, cut off or still being copied ({error})", "Get the file again")
        self.unreadable.append((name, replace(problem, file=source)))

    def _pieces_of(self, document: archives.Document, name: str) -> Iterator[Piece]:
        for table in self._tables(document):
            table.file = name
            table.facts = self.feed.layout.facts(document.source, table.titles)
            # The reader itself looks in the path for the meter or resource whose clock the file keeps.
            in_path = {self.feed.clock.column} & set(self.feed.layout.supplies) if self.feed.clock else set()
            given = {name for name, value in table.facts.values.items() if value.strip()} | in_path
            if missing := [name for name in table.header.missing if name not in given]:
                mend = "Add it, or correct the header's spelling"
                if set(missing) <= set(self.feed.layout.supplies):
                    mend = "Add it, or keep the titles and the name that the file came with"
                table.refuse(Unreadable(f"It has no column for {', '.join(missing)}", mend, table.header_line))
            # What is kept for the end of the pass must not keep the file's content.
            self.tables.append(replace(table, parts=lambda: iter(())))
            yield from ((table, part) for part in table.parts())

    def _tables(self, document: archives.Document) -> list[Table]:
        if document.head.startswith(b"PK\x03\x04"):
            from cuadre.feeds.reading import workbooks

            return workbooks.open_tables(document, self.headers)
        if document.head.startswith(b"PAR1"):
            from cuadre.feeds.reading import parquet

            return [parquet.open_table(document, self.headers)]
        if document.head.startswith(b"\xd0\xcf\x11\xe0"):
            raise Unreadable("It is an old xls workbook, or has a password", "Save it as plain xlsx or CSV")
        if type(self.feed.layout).rows is not Layout.rows and document.size <= limits.DOCUMENT_BYTES:
            rows = self.feed.layout.rows(document.content(), document.source)
            if rows is not None:
                return [self._table_of(rows, document.source)]
        return [delimited.open_table(document, self.headers)]

    def _table_of(self, rows: Rows, source: str) -> Table:
        header = self.headers.match(rows.header)
        width, body = len(header.names), list(rows.rows)
        is_small = len(body) <= GRID_CELLS // width
        return Table(source, header, 1, (), lambda: grids(body, width), is_small, marks_are_points=True)

    def _split(self, pieces: list[Piece]) -> Iterator[Batch]:
        tables = [table for table, _ in pieces]
        header, part = tables[0].header, pieces[0][1]
        if isinstance(part, Lines):
            texts = [lines for _, lines in pieces if isinstance(lines, Lines)]
            counts = np.array([lines.count for lines in texts])
            data = b"".join(t.data if t.data.endswith(b"\n") else t.data + b"\n" for t in texts)
            columns = delimited.split_quickly(data, counts.sum(), tables[0].delimiter, len(header.names))
            if columns is not None:
                shifts = np.array([lines.first_line for lines in texts]) - (counts.cumsum() - counts)
                table_of = np.repeat(np.arange(len(tables), dtype=np.int32), counts)
                yield Batch(tables, table_of, np.arange(counts.sum()) + np.repeat(shifts, counts), columns)
                return
            if len(pieces) > 1:
                yield from self._split(pieces[: len(pieces) // 2])
                yield from self._split(pieces[len(pieces) // 2 :])
                return
            needed = (at for name, at in header.positions.items() if not self.feed.column(name).optional)
            part = delimited.split_carefully(tables[0], part, max(needed, default=0) + 1)
        if count := len(part.lines):
            cut = (count - 1,) if part.is_cut else ()
            yield Batch(tables, np.zeros(count, np.int32), part.lines, part.columns, part.misshapen, cut)


def _groups(pieces: Iterable[Piece]) -> Iterator[list[Piece]]:
    """Gathers small text files that have the same header, to be parsed as one."""
    waiting: dict[tuple[Header, str], list[Piece]] = {}
    size = 0
    for table, part in pieces:
        if isinstance(part, Grid) or not table.is_small:
            yield [(table, part)]
            continue
        waiting.setdefault((table.header, table.delimiter), []).append((table, part))
        size += len(part.data)
        if size >= archives.CHUNK_BYTES:
            yield from waiting.values()
            waiting, size = {}, 0
    yield from waiting.values()
