"""Reading numbers exactly, whatever their decimal mark and dress."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal, InvalidOperation

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import compute as pc

from cuadre.columns import WHOLE_DIGITS, Column
from cuadre.feeds import limits, spelling
from cuadre.feeds.layout import Unreadable
from cuadre.feeds.reading.batches import Batch
from cuadre.feeds.reading.cells import EMPTY, TOO_LONG, Cells, flags
from cuadre.feeds.reading.headers import units_in
from cuadre.feeds.reading.table import EXACT, Integers, Mask, Table

Floats = NDArray[np.float64]

UNKNOWN, POINT, COMMA = 0, 1, 2
_FLOAT_DIGITS = 15
_INTEGER_DIGITS = 9
_ENERGY_UNITS = ("kwh", "mwh", "mw")
_LONGEST = 80
_ENOUGH_VOTES = 10_000
_SPACE = r"[ \x{a0}\x{202f}\x{2009}]"
_GROUP = r"[ '’\x{a0}\x{202f}\x{2009}]"
_DRESS = (
    (r'^=?"(.*)"$', r"\1"),
    (r"[−–]", "-"),
    (rf"^\$?{_SPACE}*\((.*)\)$", r"-\1"),
    (rf"^\${_SPACE}*-$", "0"),
    (rf"^([+-]?){_SPACE}*(?:MXN?)?{_SPACE}*\$?{_SPACE}*", r"\1"),
    (rf"{_SPACE}*(?:\$|MXN)?$", ""),
    (r"^([\d.,]+)-$", r"-\1"),
)


def _pattern(mark: str, group: str) -> str:
    whole = rf"(?:[1-9]\d{{0,2}}(?:(?:[{group}]\d{{3}})+|(?:{_GROUP}\d{{3}})+)|\d+)"
    return rf"^[+-]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d{{1,3}})?$"


@dataclass(frozen=True)
class _Written:
    """A column without currency signs and padding, and the marks under which each cell is a number."""

    texts: pa.Array
    with_point: Mask
    with_comma: Mask
    is_exact: Mask

    @classmethod
    def of(cls, texts: pa.Array, column: Column) -> "_Written":
        texts = pc.utf8_trim(texts, spelling.BLANKS)
        if flags(pc.match_substring_regex(texts, r"[^-\d.,e]|.-$")).any():
            unit = rf"(?i)(\d){_SPACE}*(?:{'|'.join(units_in(column.name))})$", r"\1"
            for pattern, replacement in (*_DRESS, unit):
                texts = pc.replace_substring_regex(texts, pattern, replacement, max_replacements=1)
        point, comma = (flags(pc.match_substring_regex(texts, _pattern(*marks))) for marks in (".,", ",."))
        return cls(texts, point, comma, flags(pc.ends_with(texts, EXACT)))


def read_numbers(cells: Cells, columns: list[Column]) -> dict[str, pa.Array]:
    """The decimal and integer columns of a batch. They are read together, as they share a decimal mark."""
    batch, table = cells.batch, cells.batch.tables[0]
    texts = {column.name: _texts(cells, column, batch) for column in columns}
    floats = {name: _floats(values) for name, values in texts.items()}
    is_clean = _usual_mark(cells, table) == POINT and all(near is not None for near in floats.values())
    if is_clean and batch is not cells.origin and table.delimiter != ",":
        # Other days' rows may show a decimal comma, and a row must read the same in every run.
        is_clean = all(_floats(_texts(cells, column, cells.origin)) is not None for column in columns)
    marks = [] if is_clean else cells.learn("marks", lambda batches: _marks(cells, columns, batches))
    values = {}
    for column in columns:
        plain, near = texts[column.name], floats[column.name]
        shown = np.array([mark[column.name] for mark in marks])
        if not is_clean and not (shown == POINT).all() and flags(pc.match_substring(plain, ".")).any():
            near = None
        elif near is None and (shown == COMMA).all():
            near = _floats(pointed := pc.replace_substring(plain, ",", "."))
            plain = plain if near is None else pointed
        if near is None:
            plain = _plain(cells, column, plain, shown[batch.table_of])
            near = plain.cast(pa.float64()).to_numpy(zero_copy_only=False)
        else:
            _refuse_empty(cells, column, flags(plain.is_null()))
        values[column.name] = _exact(cells, column, plain, near)
    return values


def _texts(cells: Cells, column: Column, batch: Batch) -> pa.Array:
    if column.name in batch.header.positions:
        texts = batch.columns[batch.header.positions[column.name]]
        return pc.replace_substring_regex(texts, r"(\d)\s*%\s*$", r"\1") if spelling.is_percent(column) else texts
    given = [table.facts.values.get(column.name) or None for table in batch.tables]
    return pa.array(given, pa.string()).take(batch.table_of) if any(given) else pa.nulls(len(batch), pa.string())


def _floats(texts: pa.Array) -> Floats | None:
    """A column of plain numbers, with NaN where it is empty. None if any cell is something else."""
    try:
        texts[:20].cast(pa.float64())  # A cast that fails in every row is slow.
        near: Floats = texts.cast(pa.float64()).to_numpy(zero_copy_only=False)
    except pa.ArrowInvalid:
        return None
    return near if np.count_nonzero(np.isfinite(near)) == len(texts) - texts.null_count else None


def _usual_mark(cells: Cells, table: Table) -> int:
    """How `1.234` is read where the file shows nothing. Semicolons come with either mark."""
    setting = cells.settings["reading.decimal_mark"]
    if table.marks_are_points or setting == "point":
        return POINT
    if setting == "comma":
        # In a file that commas delimit, a point is a decimal point whatever the setting.
        return POINT if table.delimiter == "," else COMMA
    return UNKNOWN if table.delimiter == ";" else POINT


def _marks(cells: Cells, columns: list[Column], batches: Iterator[Batch]) -> list[dict[str, int]]:
    """Each table's mark for each column: what most of the column shows, or else all the other columns."""
    tables = cells.batch.tables
    votes = np.zeros((len(tables), len(columns), 3), np.int64)
    for batch in batches:
        for at, column in enumerate(columns):
            written = _Written.of(_texts(cells, column, batch), column)
            telling = (written.with_point != written.with_comma) & ~written.is_exact
            for mark, fits in ((POINT, written.with_point), (COMMA, written.with_comma)):
                votes[:, at, mark] += np.bincount(batch.table_of[telling & fits], minlength=len(tables))
        if votes.sum() >= _ENOUGH_VOTES:
            break
    shown = votes.sum(axis=1) > 0
    of_table = np.where(shown.sum(axis=1) == 1, shown.argmax(axis=1), UNKNOWN)
    marks = np.where(votes.any(axis=2), votes.argmax(axis=2), of_table[:, None])
    names = [column.name for column in columns]
    return [dict(zip(names, row, strict=True)) for row in marks.tolist()]


def _plain(cells: Cells, column: Column, texts: pa.Array, marks: Integers) -> pa.Array:
    """The cells as plain numbers with a decimal point. Those that are empty or refused are null."""
    written = _Written.of(texts, column)
    texts, table = written.texts, cells.batch.tables[0]
    blanks = ["", *spelling.NOTHING] if column.optional else [""]
    is_empty = flags(pc.is_in(pc.ascii_lower(texts).fill_null(""), pa.array(blanks)))
    _refuse_empty(cells, column, is_empty)

    has_point, has_comma = (flags(pc.match_substring(texts, mark)) for mark in ".,")
    is_either = written.with_point & written.with_comma & (has_point | has_comma)
    setting = {"detect": UNKNOWN, "point": POINT, "comma": COMMA}[cells.settings["reading.decimal_mark"]]
    marks = np.where(marks != UNKNOWN, marks, np.where(has_comma, setting, _usual_mark(cells, table)))
    if table.delimiter == "," and setting != COMMA:
        marks = np.where(is_either & has_point & (marks == COMMA), UNKNOWN, marks)
    marks = np.where(~is_either & ~(has_point | has_comma) | written.is_exact, POINT, marks)
    marks = np.where((marks == UNKNOWN) & ~is_either, np.where(written.with_point, POINT, COMMA), marks)
    is_read = np.where(marks == COMMA, written.with_comma, written.with_point & (marks == POINT))

    is_number = written.with_point | written.with_comma
    is_long = flags(pc.greater(pc.binary_length(texts), limits.CELL_CHARACTERS))
    cells.refuse(is_long, column.name, *TOO_LONG)
    cells.refuse(~is_number & ~is_empty & ~is_long, column.name, "It is not a number", "Write it like 1234.56")
    cells.refuse(
        is_either & ~is_read,
        column.name,
        "It is ambiguous: nothing in the file tells whether that mark is for decimals or for thousands",
        'Set reading.decimal_mark to "point" or "comma" in cuadre.toml, or write it like 1234 or 1.2340',
    )
    cause = "Its decimal mark is not the one that the rest of the column has"
    cells.refuse(is_number & ~is_either & ~is_read, column.name, cause, "Use one mark throughout")

    if (marks == COMMA).any():
        swapped = pc.replace_substring(pc.replace_substring(texts, ".", ""), ",", ".")
        texts = pc.if_else(marks == COMMA, swapped, texts)
    return pc.replace_substring_regex(pc.if_else(is_read & ~is_long, texts, None), f",|{_GROUP}", "")


def _refuse_empty(cells: Cells, column: Column, is_empty: Mask) -> None:
    if not column.optional:
        cells.refuse(is_empty, column.name, *EMPTY)


def _exact(cells: Cells, column: Column, texts: pa.Array, near: Floats) -> pa.Array:
    """Plain numbers as exact decimals.

    No two numbers of up to 15 digits share a float, so the float of a short text gives its exact value.
    Any other goes through `Decimal`.
    """
    scale = column.scale if column.kind == "decimal" else 0
    digits = WHOLE_DIGITS if column.kind == "decimal" else _INTEGER_DIGITS
    is_given = ~np.isnan(near)
    with np.errstate(all="ignore"):
        scaled = np.rint(near * 10.0**scale)
        is_short = (scaled / 10.0**scale == near) & (np.abs(scaled) < 10.0 ** min(_FLOAT_DIGITS, digits + scale))
    if (pc.max(pc.binary_length(texts)).as_py() or 0) > _FLOAT_DIGITS:
        is_short &= flags(pc.less_equal(pc.binary_length(texts), _FLOAT_DIGITS))
    # A formula such as MW / 12 does not terminate, and its seventh decimal is below what is ever published.
    may_round = column.kind == "decimal" and column.name.rpartition("_")[2] in _ENERGY_UNITS
    if may_round and not is_short.all():
        with np.errstate(all="ignore"):
            is_short |= (np.abs(near * 10.0**scale - scaled) < 0.49) & (np.abs(scaled) < 1e13)
    low = np.where(is_short, scaled, 0).astype(np.int64)
    others = np.flatnonzero(is_given & ~is_short)
    exact: dict[int, int] = {}
    refused: dict[tuple[str, str], list[int]] = {}
    for row, text in zip(others.tolist(), texts.take(others).to_pylist(), strict=True):
        try:
            exact[row] = _scaled(text, scale, digits, may_round)
        except Unreadable as error:
            refused.setdefault((error.problem.cause, error.problem.mend), []).append(row)
            is_given[row] = False
    for (cause, mend), rows in refused.items():
        cells.refuse(np.isin(np.arange(len(near)), rows), column.name, cause, mend)
    if exact:
        near = near.copy()
        near[list(exact)] = [value / 10**scale for value in exact.values()]
    check_range(cells, column, near, is_given)

    if column.default is not None and not is_given.all():
        exact |= dict.fromkeys(np.flatnonzero(~is_given).tolist(), _scaled(column.default, scale, digits))
        is_given[:] = True
    valid = None if is_given.all() else pa.py_buffer(np.packbits(is_given, bitorder="little"))
    if digits + scale <= 18:
        low[list(exact)] = list(exact.values())
        kind = pa.decimal64(digits + scale, scale) if column.kind == "decimal" else pa.int64()
        return pa.Array.from_buffers(kind, len(low), [valid, pa.py_buffer(low)])
    words = np.stack([low, low >> 63], axis=1)
    for row, value in exact.items():
        words[row] = np.frombuffer(value.to_bytes(16, "little", signed=True), np.int64)
    return pa.Array.from_buffers(pa.decimal128(digits + scale, scale), len(low), [valid, pa.py_buffer(words)])


def _scaled(text: str, scale: int, digits: int, may_round: bool = False) -> int:
    """A number in units of its last decimal. A float's noise is dropped, but no digit that was meant."""
    context = Context(prec=2 * _LONGEST, rounding=ROUND_HALF_UP)
    try:
        number = Decimal(text)
        rounded = context.quantize(number, Decimal(1).scaleb(-scale))
    except InvalidOperation:
        number = rounded = Decimal(10**digits)
    if rounded.copy_abs() >= 10**digits:
        raise Unreadable(f"It has over {digits} digits before the decimal mark", "Check the value and its unit")
    error = context.subtract(number, rounded).copy_abs()
    has_all_digits = len(context.normalize(number).as_tuple().digits) >= _FLOAT_DIGITS - 3
    noise = max(Decimal(1).scaleb(-max(scale, 6) - 2) * has_all_digits, rounded.copy_abs().scaleb(-_FLOAT_DIGITS))
    if error > noise and not may_round:
        if scale == 0:
            raise Unreadable("It is not a whole number", "Write it without decimals")
        raise Unreadable(f"It has over {scale} decimals", f"Round it to {scale}")
    return int(context.scaleb(rounded, scale))


def check_range(cells: Cells, column: Column, values: Floats, is_given: Mask) -> None:
    if column.minimum is not None:
        below = is_given & (values < float(column.minimum))
        cells.refuse(below, column.name, f"It is below the minimum, {column.minimum}", "Correct it")
    if column.maximum is not None:
        above = is_given & (values > float(column.maximum))
        cells.refuse(above, column.name, f"It is above the maximum, {column.maximum}", "Correct it")
    if column.choices and is_given.any():
        other = is_given & ~np.isin(values, [float(choice) for choice in column.choices])
        cells.refuse(other, column.name, "It is not allowed", f"Write one of {', '.join(column.choices)}")
