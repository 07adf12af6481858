"""Excel workbooks. Every sheet that has the feed's header is read."""

import io
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

from cuadre.feeds import limits
from cuadre.feeds.layout import Unreadable
from cuadre.feeds.reading.archives import Document
from cuadre.feeds.reading.headers import Header, Headers
from cuadre.feeds.reading.table import EXACT, GRID_CELLS, Grid, Table, grids


def open_tables(document: Document, headers: Headers) -> list[Table]:
    content = document.content()
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [sheet.name for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        sheets = {name: workbook.get_sheet_by_name(name) for name in names}
    except CalamineError as error:
        raise Unreadable(f"It is a damaged workbook: {error}", "Save it again") from error
    tables = [table for name in names if (table := _table(document.source, sheets[name], headers))]
    if not tables:
        raise headers.absent()
    if len(tables) == 1:
        tables[0].source = document.source
    return tables


def _table(source: str, sheet: Any, headers: Headers) -> Table | None:
    def rows() -> Iterator[tuple[int, list[Any]]]:
        for line, cells in enumerate(sheet.iter_rows() if sheet.start else (), 1):
            if cells.count("") < len(cells):
                yield line, cells

    top = [(line, [_text(cell) for cell in cells]) for line, cells in islice(rows(), limits.TITLE_ROWS + 1)]
    found = headers.find((index, line, cells) for index, (line, cells) in enumerate(top))
    if found is None:
        return None
    index, header_line, header = found
    titles = [sheet.name, *(" ".join(filter(None, cells)) for _, cells in top[:index])]
    numeric = _numeric_positions(header, headers)
    width = len(header.names)

    def parts() -> Iterator[Grid]:
        body = (
            (line, [_text(cell, at in numeric) for at, cell in enumerate(cells[:width])])
            for line, cells in islice(rows(), index + 1, None)
        )
        return grids(body, width)

    is_small = sheet.height <= GRID_CELLS // width
    return Table(f"{source}/{sheet.name}", header, header_line, titles, parts, is_small)


def _numeric_positions(header: Header, headers: Headers) -> set[int]:
    kinds = {at: headers.feed.column(name).kind for name, at in header.positions.items()}
    return {at for at, kind in kinds.items() if kind in ("decimal", "integer")}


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
