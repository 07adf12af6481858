"""A batch being read: its distinct cells, and the faults found in them."""

import re
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa
from pyarrow import compute as pc

from cuadre.columns import Column
from cuadre.feeds import dates, limits, spelling
from cuadre.feeds.layout import Unreadable
from cuadre.feeds.reading.batches import Batch, Reading
from cuadre.feeds.reading.headers import units_of
from cuadre.feeds.reading.table import Integers, Mask
from cuadre.settings import Settings

T = TypeVar("T")

SHOWN_CHARACTERS = 80
EMPTY = "It is empty", "Fill it in, or remove the row"
TOO_LONG = f"It is over {limits.CELL_CHARACTERS:,} characters, which is the limit", "Shorten it"
_TOTAL = re.compile(r"(gran |grand |sub ?)?(total|totales|totals|suma|sumas|sum|promedio)\b.{0,40}")
_NOTE = re.compile(r"#|((notas?|notes?|fuente|source)\s*\d*\s*:|(generado|generated|exportado|exported)\b)")
_learning = threading.Lock()


@dataclass(frozen=True)
class Distinct:
    """A column as its distinct trimmed texts, and each row's place among them."""

    texts: list[str]
    codes: Integers


@dataclass(frozen=True)
class Fault:
    rows: Integers
    column: str | None
    cause: str
    mend: str
    once: bool = False
    """One report for each value and file is enough."""


@dataclass
class Cells:
    reading: Reading
    settings: Settings
    batch: Batch
    origin: Batch
    """The batch before the rows of other days were left out."""
    faults: list[Fault] = field(default_factory=list)

    def refuse(self, rows: Mask, column: str | None, cause: str, mend: str, once: bool = False) -> None:
        if rows.any():
            self.faults.append(Fault(np.flatnonzero(rows), column, cause, mend, once))

    def is_faulty(self) -> Mask:
        faulty = np.zeros(len(self.batch), bool)
        for fault in self.faults:
            faulty[fault.rows] = True
        return faulty

    def distinct(self, name: str, batch: Batch | None = None) -> Distinct:
        batch = self.batch if batch is None else batch
        texts = self._texts(name, batch)
        if texts is None:
            return Distinct([table.facts.values.get(name, "") for table in batch.tables], batch.table_of)
        encoded = pc.dictionary_encode(texts, null_encoding="encode")
        trimmed = [spelling.trim(text or "") for text in encoded.dictionary.to_pylist()]
        return Distinct(trimmed, encoded.indices.to_numpy())

    def _texts(self, name: str, batch: Batch) -> pa.Array | None:
        header, clock = batch.header, self.reading.feed.clock
        if name not in header.positions:
            return None
        texts = batch.columns[header.positions[name]]
        if clock and name == clock.starts and header.time_position is not None:
            days = pc.replace_substring_regex(texts, r"[ T]00:00(:00(\.0*)?)?$", "")
            joined = pc.binary_join_element_wise(days, batch.columns[header.time_position], " ")
            return pc.if_else(pc.match_substring(days, ":"), texts, joined)
        return texts

    def written(self, name: str, row: int) -> str:
        """A cell as its file has it."""
        header = self.batch.header
        if name not in header.positions:
            return self.batch.tables[int(self.batch.table_of[row])].facts.values.get(name, "")
        return str(self.batch.columns[header.positions[name]][row].as_py() or "")

    def read(self, column: Column, cells: Distinct, parse: Callable[[str], T]) -> list[T | None]:
        """Each distinct text parsed once, with the column's default. The rows of a bad one are refused."""
        values: list[T | None] = []
        refused: dict[tuple[str, str], list[int]] = {}
        for code, text in enumerate(cells.texts):
            if column.kind != "text" and column.optional and text.lower() in spelling.NOTHING:
                text = ""
            text = text or column.default or ""
            try:
                if len(text) > limits.CELL_CHARACTERS:
                    raise Unreadable(*TOO_LONG)
                if not text and not column.optional:
                    raise Unreadable(*EMPTY)
                values.append(parse(text) if text else None)
            except Unreadable as error:
                refused.setdefault((error.problem.cause, error.problem.mend), []).append(code)
                values.append(None)
        for (cause, mend), codes in refused.items():
            self.refuse(np.isin(cells.codes, codes), column.name, cause, mend)
        return values

    def learn(self, topic: str, study: Callable[[Iterator[Batch]], list[Any]]) -> list[Any]:
        """What `study` concludes for each table from all its rows. A large table is studied only once."""
        table = self.origin.tables[0]
        if table.is_small:
            return study(self.reading.whole(self.origin))
        with _learning:
            if topic not in table.learnt:
                table.learnt[topic] = study(self.reading.whole(self.origin))
            return list(table.learnt[topic])

    def report_cut_rows(self) -> list[int]:
        """Refuses each table that ends in the middle of a row, as any of its days may have lost rows."""
        rows = [row for row in self.batch.cut if not self.is_not_data(row)]
        for row in rows:
            table = self.batch.tables[self.batch.table_of[row]]
            cause = "The file is cut off in the middle of this row"
            mend = "If it is still being copied, run again when it is done. If not, get the file again"
            value = table.delimiter.join(self.batch.cells(row)).rstrip(table.delimiter)[:SHOWN_CHARACTERS]
            table.refuse(Unreadable(cause, mend, int(self.batch.lines[row]), value=value))
        return rows

    def is_not_data(self, row: int) -> bool:
        """Whether a row that could not be read is blank, a total, a note, a row of units or the header again."""
        cells = [spelling.trim(cell) for cell in self.batch.cells(row)]
        filled = [spelling.plain(cell) for cell in cells if cell]
        if not filled or list(map(spelling.fold, cells)) == list(map(spelling.fold, self.batch.header.names)):
            return True
        if _NOTE.match(filled[0]) and len(filled) == 1 and not re.match(r"#[\w¡¿]", filled[0]):
            return True
        feed, positions = self.reading.feed, self.batch.header.positions
        given = {feed.column(name): spelling.fold(cells[at]) for name, at in positions.items() if cells[at]}
        units = [c.kind == "decimal" and unit.removeprefix("mxn") in {"", *units_of(c)} for c, unit in given.items()]
        if units and all(units):
            return True
        # An account may be called TOTAL, but its row has other words or a date. Totals have only figures.
        words = [cell for cell in filled if not re.fullmatch(r"[-+($\s]*[\d.,\s]*(e[-+]?\d+)?[)$\s]*", cell)]
        days = (cells[at] for name, at in positions.items() if feed.column(name).kind in ("date", "timestamp"))
        return len(words) == 1 and bool(_TOTAL.fullmatch(words[0])) and not any(any(dates.readings(d)) for d in days)


def without_blank_rows(batch: Batch) -> Batch:
    if any(column.null_count == 0 for column in batch.columns):
        return batch
    filled = np.logical_or.reduce([flags(column.is_valid()) for column in batch.columns])
    return batch if filled.all() else batch.take(np.flatnonzero(filled))


def flags(values: pa.Array) -> Mask:
    """Arrow's booleans as a mask, in which null is false."""
    return np.asarray(values.fill_null(False).to_numpy(zero_copy_only=False), bool)
