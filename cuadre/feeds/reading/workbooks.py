"""Excel workbooks. Every sheet that has the feed's header is read."""

import io
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import islice
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

from cuadre.columns import Column
from cuadre.feeds import limits
from cuadre.feeds.layout import Unreadable
from cuadre.feeds.reading import sheets
from cuadre.feeds.reading.archives import Document
from cuadre.feeds.reading.headers import Headers
from cuadre.feeds.reading.sheets import Notes
from cuadre.feeds.reading.table import EXACT, GRID_CELLS, Table, grids
from cuadre.feeds.spelling import is_percent


def open_tables(document: Document, headers: Headers) -> list[Table]:
    content = document.content()
    notes = sheets.inspect(content)
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [sheet.name for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        found = {name: workbook.get_sheet_by_name(name) for name in names if notes.get(name, Notes()).size}
    except BaseException as error:
        # A panic in calamine's Rust has a class that cannot be imported.
        if not isinstance(error, CalamineError) and type(error).__name__ != "PanicException":
            raise
        raise Unreadable(f"It is a damaged workbook: {error}", "Save it again") from error
    candidates = (_table(document.source, sheet, notes[name], headers) for name, sheet in found.items())
    tables = [table for table in candidates if table]
    if not tables:
        raise headers.absent()
    if len(tables) == 1:
        tables[0].source = document.source
    return tables


def _rows(sheet: Any) -> Iterator[tuple[int, list[Any]]]:
    """Each line's cells from column A. Cells merged down a column all have the top one's value."""
    if sheet.start is None:
        return
    merged: dict[int, dict[int, int]] = {}
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        merged.setdefault(top + 1, {})[left] = bottom + 1
    repeated: dict[int, tuple[int, Any]] = {}
    for line, row in enumerate(sheet.iter_rows(), 1):
        cells = [""] * (sheet.end[1] + 1 - len(row)) + row
        repeated = {at: until for at, until in repeated.items() if until[0] >= line}
        is_filled = cells.count("") < len(cells)
        for at, (_, value) in repeated.items():
            cells[at] = value if is_filled and cells[at] == "" else cells[at]
        repeated |= {at: (last, cells[at]) for at, last in merged.get(line, {}).items() if at < len(cells)}
        yield line, cells


def _table(source: str, sheet: Any, notes: Notes, headers: Headers) -> Table | None:
    filled = ((line, cells) for line, cells in _rows(sheet) if cells.count("") < len(cells))
    top = [(line, [_text(cell) for cell in cells]) for line, cells in islice(filled, limits.TITLE_ROWS + 1)]
    found = headers.find((index, line, cells) for index, (line, cells) in enumerate(top))
    if found is None:
        return None
    index, header_line, header = found
    titles = [sheet.name, *(" ".join(filter(None, cells)) for _, cells in top[:index])]
    columns = {at: headers.feed.column(name) for name, at in header.positions.items()}
    numeric = {at for at, column in columns.items() if column.kind in ("decimal", "integer")}
    width = len(header.names)

    def body() -> Iterator[tuple[int, list[str]]]:
        for line, cells in islice(_rows(sheet), header_line, None):
            texts = [_text(cell, at in numeric) for at, cell in enumerate(cells[:width])]
            for at, note in notes.cells.get(line, {}).items():
                if at in columns:
                    texts[at] = _as_shown(cells[at], texts[at], note, columns[at])
            if any(texts):
                yield line, texts

    is_small = sheet.end[0] < GRID_CELLS // width
    return Table(f"{source}/{sheet.name}", header, header_line, titles, lambda: grids(body(), width), is_small)


def _as_shown(cell: Any, text: str, note: str, column: Column) -> str:
    if note == sheets.ERROR or (note == sheets.FORMULA and not text):
        return "#ERROR!"
    if note == sheets.PERCENT and is_percent(column) and isinstance(cell, float | int):
        return f"{Decimal(repr(cell)).scaleb(2):f}{EXACT}"
    if note.startswith("0") and column.kind == "text" and isinstance(cell, float | int):
        return text.zfill(len(note))
    return text


def _text(cell: Any, is_number: bool = False) -> str:
    match cell:
        case str():
            return cell
        case float() if cell.is_integer() and abs(cell) < 1e15:
            return str(int(cell))
        case float():
            return repr(cell) + (EXACT if is_number and "e" not in repr(cell) else "")
        case datetime() if cell.year > 1900:
            # A date cell is a float, so 00:05 can be stored as 00:04:59.999.
            return str((min(cell, datetime(9999, 12, 31, 23, 59, 59)) + timedelta(seconds=0.5)).replace(microsecond=0))
        case datetime():
            return _text(cell - datetime(1899, 12, 31))
        case date() if cell == date(1900, 1, 1):
            return "24:00"
        case time():
            return _text(datetime.combine(date.min, cell) - datetime.min)
        case timedelta():
            minutes, seconds = divmod(round(cell.total_seconds()), 60)
            return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(cell)
