"""Writing workbooks in which text is always text."""

import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from itertools import chain, islice
from pathlib import Path
from typing import Any

from cuadre.files import write_atomically
from cuadre.reports.labels import label, reasons, word
from cuadre.reports.values import readable

SHEET_ROWS = 1_048_576
_NAME_LENGTH = 31
_DAY_ZERO = date(1899, 12, 30)
_SAMPLED_ROWS = 200
_NUMBER_FORMATS = {"money": "#,##0.00", "number": "#,##0.00########", "date": "yyyy-mm-dd", "integer": "0", "text": "@"}


class Book:
    def __init__(self, workbook: Any, language: str) -> None:
        self.workbook = workbook
        self.language = language
        self.formats = {name: workbook.add_format({"num_format": code}) for name, code in _NUMBER_FORMATS.items()}
        self.title = workbook.add_format({"bold": True, "font_size": 14})
        self.heading = workbook.add_format({"bold": True, "font_color": "white", "bg_color": "#1f4e5f"})
        self.fact = workbook.add_format({"bold": True})

    def cover(
        self, title: str, facts: Mapping[str, Any], notes: Sequence[str], rows: Sequence[Mapping[str, Any]]
    ) -> None:
        """A first sheet: what the workbook is about, and a short table."""
        sheet = self._sheet("sheet.summary")
        sheet.hide_gridlines(2)
        sheet.set_column(0, 1, 30)
        sheet.set_column(2, 8, 20)
        sheet.write_string(0, 0, label(title, self.language), self.title)
        for row, (name, value) in enumerate(facts.items(), 2):
            sheet.write_string(row, 0, label(name, self.language), self.fact)
            self._write(sheet, row, 1, name, value)
        top = len(facts) + 3
        for row, note in enumerate(notes, top):
            sheet.write_string(row, 0, label(note, self.language))
        if rows:
            self._fill(sheet, top + len(notes) + 1, list(rows[0]), (list(row.values()) for row in rows))

    def table(self, name: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
        """A sheet, or several if one cannot hold the rows, or none if there are no rows."""
        remaining = iter(rows)
        while sample := list(islice(remaining, min(_SAMPLED_ROWS, SHEET_ROWS - 1))):
            sheet = self._sheet(name)
            for at, column in enumerate(header):
                widths = (len(self._text(column, row[at])) for row in sample if row[at] is not None)
                sheet.set_column(at, at, min(60, 4 + max([len(label(column, self.language)), *widths])))
            count = self._fill(sheet, 0, header, islice(chain(sample, remaining), SHEET_ROWS - 1))
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, count, len(header) - 1)

    def records(self, name: str, rows: Sequence[Mapping[str, Any]]) -> None:
        self.table(name, list(rows[0]) if rows else [], (list(row.values()) for row in rows))

    def _sheet(self, name: str) -> Any:
        taken = {sheet.name.lower() for sheet in self.workbook.worksheets()}
        shown = label(name, self.language) if name.startswith("sheet.") else name
        endings = ("", *(f" {n}" for n in range(2, len(taken) + 2)))
        names = (shown[: _NAME_LENGTH - len(ending)] + ending for ending in endings)
        return self.workbook.add_worksheet(next(name for name in names if name.lower() not in taken))

    def _fill(self, sheet: Any, top: int, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> int:
        for at, name in enumerate(header):
            sheet.write_string(top, at, label(name, self.language), self.heading)
        count = 0
        for count, row in enumerate(rows, 1):
            for at, (name, value) in enumerate(zip(header, row, strict=True)):
                self._write(sheet, top + count, at, name, value)
        return count

    def _write(self, sheet: Any, row: int, at: int, name: str, value: Any) -> None:
        if isinstance(value, Decimal):
            sheet.write_number(row, at, float(value), self.formats["money" if name.endswith("_mxn") else "number"])
        elif type(value) is int:
            sheet.write_number(row, at, value, self.formats["integer"])
        elif type(value) is date:
            sheet.write_number(row, at, (value - _DAY_ZERO).days, self.formats["date"])
        elif value is not None:
            text = self._text(name, value)
            if text.startswith("<r>") and text.endswith("</r>"):
                # XlsxWriter would copy such a string into the file as markup.
                sheet.write_rich_string(row, at, text[0], text[1], text[2:], self.formats["text"])
            else:
                sheet.write_string(row, at, text, self.formats["text"])

    def _text(self, name: str, value: Any) -> str:
        if isinstance(value, Decimal):
            return f"{value.normalize():,f}"
        text = value if isinstance(value, str) else str(readable(value))
        return reasons(text, self.language) if name == "reason" else word(name, text, self.language)


@contextmanager
def workbook(path: Path, language: str) -> Iterator[Book]:
    from xlsxwriter import Workbook

    content = io.BytesIO()
    with Workbook(content, {"constant_memory": True}) as opened:
        yield Book(opened, language)
    write_atomically(path, content.getvalue())
