"""CSV, TSV and TXT: decoding them, finding their header and delimiter, and splitting their rows."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv

from cuadre.feeds import limits
from cuadre.feeds.documents import OR_WINDOWS_1252, encoding_of
from cuadre.feeds.layout import Unreadable
from cuadre.feeds.reading import archives
from cuadre.feeds.reading.archives import Document
from cuadre.feeds.reading.headers import Headers
from cuadre.feeds.reading.table import GRID_CELLS, Grid, Lines, Table, grid

DELIMITERS = ",;\t|"
_LINE = re.compile(rb"([^\r\n]*)(?:\r*\n|\r|\Z)")
_WRAPPED_LINES = 20
_CELLS_A_BYTE = 4
"""Short rows are filled out to the header's width, which must not multiply the memory that they take."""
_MOST_MISSHAPEN = 10_000


def open_table(document: Document, headers: Headers) -> Table:
    is_small = document.size <= archives.CHUNK_BYTES
    blocks = _blocks(document)
    start = next(blocks, b"")
    if not start.strip():
        raise Unreadable("It is empty", "If it is still being copied, run again when it is done. If not, remove it")
    found = headers.find(_candidates(start))
    if found is None:
        raise headers.absent()
    (begins, ends, delimiter), line, header = found
    titles = [" ".join(re.split(r'[\s,;|"]+', title)).strip() for title in start[:begins].decode().split("\n")]
    first_line = start.count(b"\n", 0, ends) + 1

    def parts() -> Iterator[Lines]:
        number, skip = first_line, ends
        for block in (start,) if is_small else _blocks(document):
            if data := block[skip:]:
                count = count_of(data, b"\n") + (not data.endswith(b"\n"))
                yield Lines(data, number, count)
                number += count
            skip = 0

    return Table(document.source, header, line, [title for title in titles if title], parts, is_small, delimiter)


def count_of(data: bytes, character: bytes) -> int:
    """`bytes.count`, several times faster on large blocks."""
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == character[0])) if character in data else 0


def _blocks(document: Document) -> Iterator[bytes]:
    """The document as UTF-8, in blocks of whole rows. A small one is one block."""
    encoding = encoding_of(document.head)
    decoder = codecs.getincrementaldecoder(encoding)(OR_WINDOWS_1252)
    ends_with_cr = None
    rest, left = b"", document.size
    with document.open() as stream:
        while left > 0:
            block = stream.read(archives.CHUNK_BYTES)
            left = left - len(block) if block else 0
            if encoding != "utf-8" or not block.isascii() or decoder.getstate()[0]:
                try:
                    block = decoder.decode(block, final=left <= 0).replace("\ufeff", "").encode()
                except UnicodeDecodeError as error:
                    raise Unreadable(f"It is not valid {encoding}, or is cut off", "Get the file again") from error
            if b"\0" in block:
                cause = "It is not text, xlsx, Parquet, gzip or ZIP, or it is damaged or still being copied"
                raise Unreadable(cause, "Save it as CSV or xlsx, or move it out of this folder")
            if ends_with_cr is None:
                ends_with_cr = block.count(b"\r", 0, 4096) > 3 * block.count(b"\n", 0, 4096)
            block = rest + block
            cut = len(block) if left <= 0 else _row_end(block, b"\r" if ends_with_cr else b"\n")
            block, rest = block[:cut], block[cut:]
            if len(rest) > limits.LINE_BYTES:
                raise Unreadable(f"It has a row of over {limits.LINE_BYTES // limits.MB} MB, which is the limit")
            if ends_with_cr:
                block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            if block:
                yield block.rstrip(b"\x1a")


def _row_end(block: bytes, newline: bytes) -> int:
    """The end of the last whole row, which is not inside a quoted cell."""
    last = cut = block.rfind(newline) + 1
    quotes = count_of(block, b'"') - block.count(b'"', cut)
    for _ in range(limits.CELL_CHARACTERS):
        if quotes % 2 == 0:
            return cut if cut and last - cut <= limits.CELL_CHARACTERS * 4 else last
        before = block.rfind(newline, 0, cut - 1) + 1
        quotes -= block.count(b'"', before, cut)
        cut = before
    return last


def _candidates(start: bytes) -> Iterator[tuple[tuple[int, int, str], int, list[str]]]:
    """Each of the first rows, split by each delimiter that it has."""
    rows = (found for found in _LINE.finditer(start, 0, limits.LINE_BYTES) if found[1].strip(b" \t,;"))
    for found in islice(rows, limits.TITLE_ROWS + 1):
        begins, ends = found.span()
        if found[1].count(b'"') % 2:
            # A spreadsheet's header can have a line break inside a cell.
            for more in islice(_LINE.finditer(start, ends, limits.LINE_BYTES), _WRAPPED_LINES):
                if start.count(b'"', begins, more.end()) % 2 == 0:
                    ends = more.end()
                    break
        text = start[begins:ends].decode(errors="replace").rstrip("\r\n")
        for delimiter in [mark for mark in DELIMITERS if mark in text] or ",":
            try:
                cells = _cells(text, delimiter)
            except csv.Error:
                continue
            yield (begins, ends, delimiter), start.count(b"\n", 0, begins) + 1, cells


def _cells(row: str, delimiter: str) -> list[str]:
    if '"' not in row:
        return row.split(delimiter)
    return next(csv.reader([row], delimiter=delimiter, skipinitialspace=True))


def split_quickly(data: bytes, count: int, delimiter: str, width: int) -> list[pa.Array] | None:
    """The columns of `count` lines, if each line is one row with the header's cells. Otherwise None."""
    if count_of(data, b'"') % 2 or count * width > _CELLS_A_BYTE * len(data):
        return None
    # Some programs end every row with a delimiter.
    spare = int(data[: max(data.find(b"\n"), 0)].rstrip(b"\r").endswith(delimiter.encode()))
    for total in range(width, width + spare + 1):
        names = [str(at) for at in range(total)]
        try:
            rows = arrow_csv.read_csv(
                pa.py_buffer(data),
                arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=len(data) + 1),
                arrow_csv.ParseOptions(delimiter=delimiter, newlines_in_values=True, ignore_empty_lines=False),
                arrow_csv.ConvertOptions(
                    check_utf8=False,
                    column_types=dict.fromkeys(names, pa.string()),
                    null_values=[""],
                    strings_can_be_null=True,
                ),
            )
        except pa.ArrowInvalid:
            continue
        if rows.num_rows == count and all(extra.null_count == count for extra in rows.columns[width:]):
            return [c.chunk(0) if c.num_chunks == 1 else c.combine_chunks() for c in rows.columns[:width]]
    return None


def split_carefully(table: Table, lines: Lines, needed: int) -> Grid:
    """Rows of any shape, with their true lines. A row needs its first `needed` cells."""
    width, delimiter = len(table.header.names), table.delimiter
    text = re.sub(rf'" +(?=[{delimiter}\r\n]|\Z)', '"', re.sub(r"\r+\n", "\n", lines.data.decode()))
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[tuple[int, list[str]]] = []
    misshapen: dict[int, tuple[str, str]] = {}
    line = lines.first_line
    try:
        for cells in reader:
            if any(map(str.strip, cells)):
                if len(cells) < needed:
                    cause = f"The row has {len(cells)} cells, and the header {width}"
                    misshapen[len(rows)] = cause, "Complete the row, or remove it"
                elif any(map(str.strip, cells[width:])):
                    cause = f"The row has more cells than the header's {width}"
                    misshapen[len(rows)] = cause, f"Put in quotes any cell that has {delimiter!r} in it"
                rows.append((line, cells[:width]))
            if len(misshapen) > _MOST_MISSHAPEN or len(rows) * width > _CELLS_A_BYTE * len(text) + GRID_CELLS:
                table.stops.append(line)
                table.refuse(Unreadable("Too many of its rows do not fit its header", "Check its delimiter", line))
                break
            line = lines.first_line + reader.line_num
    except csv.Error as error:
        table.stops.append(line)
        if "limit" in str(error):
            cause = f"A cell is over {limits.CELL_CHARACTERS:,} characters, or a quote is not closed"
        else:
            cause = "A quote is not closed, or the file is cut off in the middle of a row"
        table.refuse(Unreadable(cause, "Mend the row, or get the file again", line))
    # Without a line end, a short last row is cut off, unless this file leaves out empty cells as a habit.
    length = len(rows[-1][1]) if rows and not text.endswith(("\n", "\r")) else width
    is_habit = length >= needed and any(len(cells) == length for _, cells in rows[:-1])
    return replace(grid(rows, width), misshapen=misshapen, is_cut=length < width and not is_habit)
