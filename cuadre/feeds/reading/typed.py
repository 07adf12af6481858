"""From a batch of text to typed rows and their problems."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa

from cuadre.columns import Column
from cuadre.errors import Problem
from cuadre.feeds import dates, limits, spelling
from cuadre.feeds.declaration import Clock
from cuadre.feeds.layout import Unreadable
from cuadre.feeds.reading import clocks
from cuadre.feeds.reading.batches import Batch, Reading
from cuadre.feeds.reading.cells import EMPTY, SHOWN_CHARACTERS, Cells, Distinct, Fault, without_blank_rows
from cuadre.feeds.reading.days import days_of_rows, timing_columns
from cuadre.feeds.reading.numbers import check_range, read_numbers
from cuadre.feeds.reading.owners import NO_ZONE, Owners
from cuadre.feeds.reading.stamps import Stamps, read_stamps
from cuadre.feeds.reading.table import EXACT, Integers, Mask
from cuadre.feeds.reading.zones import Kind
from cuadre.settings import Settings

ASSUMED = "minutes_are_the_meters"
KIND = "kind_of_time"
"""Working columns of a feed of readings."""


@dataclass(frozen=True)
class Job:
    reading: Reading
    settings: Settings
    owners: Owners | None
    loaded: tuple[int, int]
    """The ordinal days whose rows are kept."""
    vital: tuple[int, int]
    """Those whose faults are reported."""


@dataclass(frozen=True)
class Typed:
    rows: pa.Table | None = None
    at_clock_changes: pa.Table | None = None
    """Readings whose time depends on their neighbours in the file."""
    problems: list[Problem] = field(default_factory=list)


def typed(job: Job, batch: Batch, origin: Batch | None = None) -> Typed:
    """The batch's sound rows for the job's days. Rows of other days are left out before their cells are read."""
    feed, batch = job.reading.feed, without_blank_rows(batch)
    if not len(batch):
        return Typed()
    cells = Cells(job.reading, job.settings, batch, origin or batch)
    stamps: dict[str, Stamps] = {}
    first, last = days_of_rows(cells, stamps)
    is_wanted = _within(first, last, job.loaded)
    is_wanted[cells.report_cut_rows()] = False
    if not is_wanted.all():
        return typed(job, batch.take(np.flatnonzero(is_wanted)), cells.origin)

    numeric = [column for column in feed.columns if column.kind in ("decimal", "integer")]
    values = read_numbers(cells, numeric)
    words: dict[str, Distinct] = {}
    for column in feed.columns:
        if column.kind in ("date", "timestamp"):
            stamps[column.name] = stamps.get(column.name) or read_stamps(cells, column)
            values[column.name] = _without_clock(stamps[column.name], column)
        elif column not in numeric:
            values[column.name], words[column.name] = _read_words(job, cells, column)
    is_kept = np.ones(len(batch), bool)
    if feed.clock and job.owners:
        is_kept, first, last = _apply_clock(job.owners, cells, feed.clock, words, stamps, values, first, last)
    elif feed.timing and len({feed.timing.first, feed.timing.last} & set(stamps)) == 2:
        ends = (_local(stamps[name]) for name in (feed.timing.first, feed.timing.last))
        _refuse_backwards(cells, feed.timing.first, feed.timing.last, *ends)
    _refuse_shapes(cells)

    is_kept[_headers_again(cells, words)] = False
    is_kept &= ~cells.is_faulty() & _within(first, last, job.loaded)
    sources = pa.array([table.source for table in batch.tables])
    values["source_file"] = pa.DictionaryArray.from_arrays(batch.table_of, sources)
    values["source_line"] = pa.array(batch.lines)
    rows, undecided = pa.table(values), None
    if KIND in values and (is_open := is_kept & (values[KIND].to_numpy() != Kind.PLAIN)).any():
        undecided = rows.filter(is_open)
        is_kept &= ~is_open
    problems = _problems(cells, _within(first, last, job.vital))
    return Typed(rows if is_kept.all() else rows.filter(is_kept), undecided, problems)


def _within(first: Integers, last: Integers, days: tuple[int, int]) -> Mask:
    return (first <= days[1]) & (last >= days[0])


def _read_words(job: Job, cells: Cells, column: Column) -> tuple[pa.Array, Distinct]:
    feed = job.reading.feed
    is_owner = feed.clock and feed.clock.column == column.name and column.name in feed.layout.supplies
    if feed.clock and job.owners and is_owner and column.name not in cells.batch.header.positions:
        distinct = clocks.owners_in_paths(cells, feed.clock, job.owners)
    else:
        distinct = cells.distinct(column.name)
    distinct = Distinct([feed.layout.respell(column.name, text) for text in distinct.texts], distinct.codes)

    def parse(text: str) -> Any:
        match column.kind:
            case "hour":
                return _read_hour(text)
            case "boolean":
                return spelling.read_boolean(text)
            case "code":
                return spelling.read_code(text, column)
        return spelling.read_text(text)

    parsed = cells.read(column, distinct, parse)
    if column.kind == "hour":
        hours = np.array(parsed, float)[distinct.codes]
        check_range(cells, column, hours, ~np.isnan(hours))
    if column.kind in ("hour", "boolean"):
        return pa.array(parsed, pa.int32() if column.kind == "hour" else pa.bool_()).take(distinct.codes), distinct
    texts = [text or "" for text in parsed]
    is_null = np.array([text is None for text in parsed])[distinct.codes] if None in parsed else None
    encoded = pa.DictionaryArray.from_arrays(pa.array(distinct.codes, mask=is_null), pa.array(texts), safe=False)
    return encoded, Distinct(texts, distinct.codes)


def _read_hour(text: str) -> int:
    if found := re.fullmatch(r"([0-9]{1,4})([.,]0{1,2}|[.,]0{4,})?", text):
        return int(found[1])
    time = dates.time_of_day(text)
    if time is None or time % dates.HOUR:
        raise Unreadable("It is not an hour", "Write the hour's number, from 1, or its end, like 01:00")
    return time // dates.HOUR


def _local(stamps: Stamps) -> tuple[Integers, Mask]:
    """Each row's time as written, and whether it has one."""
    times = np.array([stamp.local if stamp else 0 for stamp in stamps.values], np.int64)
    return times[stamps.codes], np.array([stamp is not None for stamp in stamps.values])[stamps.codes]


def _without_clock(stamps: Stamps, column: Column) -> pa.Array:
    """A date, or a timestamp taken as UTC unless it has an offset. A feed's clock replaces the latter."""
    if column.kind == "date":
        values = pa.array([stamp and stamp.local // dates.DAY for stamp in stamps.values], pa.date32())
    else:
        values = pa.array([stamp and stamp.local - (stamp.offset or 0) for stamp in stamps.values], pa.timestamp("us"))
    return values.take(stamps.codes)


def _refuse_backwards(
    cells: Cells, first: str, last: str, starts: tuple[Integers, Mask], ends: tuple[Integers, Mask]
) -> None:
    cells.refuse(starts[1] & ends[1] & (ends[0] < starts[0]), last, f"It is before {first}", "Correct one of the two")


def _apply_clock(
    owners: Owners,
    cells: Cells,
    clock: Clock,
    words: dict[str, Distinct],
    stamps: dict[str, Stamps],
    values: dict[str, pa.Array],
    first: Integers,
    last: Integers,
) -> tuple[Mask, Integers, Integers]:
    """Puts UTC times and local days in `values`. Gives the rows that have a clock, and their exact days."""
    feed = cells.reading.feed
    zones, minutes = clocks.clocks_of(cells, clock.column, words[clock.column], first, owners)
    times = {
        name: clocks.times_of(cells, name, stamps[name], zones, clock.closes_interval)
        for name in stamps
        if feed.column(name).kind == "timestamp"
    }
    values |= {name: column.instants() for name, column in times.items()}
    starts, ends = times[clock.starts], times[clock.ends or clock.starts]
    values["operating_day"] = starts.days()
    if clock.ends:
        values["last_day"] = ends.days()
        _refuse_backwards(cells, clock.starts, clock.ends, (starts.utc, starts.is_given), (ends.utc, ends.is_given))
    if clock.closes_interval:
        values[KIND] = pa.array(starts.kind)
    if feed.has_readings:
        values[ASSUMED] = values["minutes"].is_null()
        if values["minutes"].null_count < len(minutes):
            minutes = values["minutes"].cast(pa.int32()).fill_null(pa.array(minutes)).to_numpy()
        values["minutes"] = pa.array(minutes)
        clocks.refuse_off_grid(cells, clock.starts, starts, minutes)
    if timing_columns(feed) == (clock.starts, clock.ends or clock.starts):
        is_exact = starts.is_given & ends.is_given & (starts.utc <= ends.utc)
        first, last = np.where(is_exact, starts.day, first), np.where(is_exact, ends.day, last)
    return zones != NO_ZONE, first, last


def _headers_again(cells: Cells, words: dict[str, Distinct]) -> list[int]:
    """Where files were joined. In a feed of nothing but text, such a row has no fault to give it away."""
    header, name = cells.batch.header, cells.reading.feed.key[0]
    if name not in words or name not in header.positions:
        return []
    written = header.names[header.positions[name]]
    codes = [code for code, text in enumerate(words[name].texts) if text == written]
    rows = np.flatnonzero(np.isin(words[name].codes, codes)).tolist() if codes else []
    return [row for row in rows if cells.is_not_data(row)]


def _refuse_shapes(cells: Cells) -> None:
    """A row whose cells are out of place has that one fault, not one for each cell."""
    misshapen = cells.batch.misshapen
    if misshapen:
        rows = list(misshapen)
        others = [Fault(f.rows[~np.isin(f.rows, rows)], f.column, f.cause, f.mend, f.once) for f in cells.faults]
        reasons: dict[tuple[str, str], list[int]] = {}
        for row, reason in misshapen.items():
            reasons.setdefault(reason, []).append(row)
        cells.faults = [
            *(Fault(np.array(found), None, *reason) for reason, found in reasons.items()),
            *others,
        ]


def _problems(cells: Cells, is_vital: Mask) -> list[Problem]:
    batch = cells.batch
    problems = []
    for fault in cells.faults:
        if fault.column not in batch.header.positions and fault.column and (fault.cause, fault.mend) == EMPTY:
            continue  # A table that lacks a column says so once, not in every row.
        rows = fault.rows[is_vital[fault.rows]]
        if fault.once and fault.column and len(rows):
            keys = batch.table_of[rows].astype(np.int64) << 32 | cells.distinct(fault.column).codes[rows]
            rows = np.sort(rows[np.unique(keys, return_index=True)[1]])
        found = 0
        for row in rows.tolist():
            if found == limits.PROBLEMS:
                break
            if not cells.is_not_data(row):
                found += 1
                problems.append(_problem(cells, fault, row))
    return problems


def _problem(cells: Cells, fault: Fault, row: int) -> Problem:
    batch = cells.batch
    table = batch.tables[batch.table_of[row]]
    if fault.column is None:
        column, value = None, table.delimiter.join(batch.cells(row)).rstrip(table.delimiter)
    else:
        column, value = fault.column, cells.written(fault.column, row)
        if not table.delimiter and cells.reading.feed.column(column).kind in ("decimal", "integer"):
            value = value.removesuffix(EXACT)
        if column in batch.header.positions:
            written = " ".join(batch.header.names[batch.header.positions[column]].split())
            column = column if written == column else f"{column} ({written})"
    shown = value if len(value) <= SHOWN_CHARACTERS else value[:SHOWN_CHARACTERS] + "…"
    return Problem(fault.cause, fault.mend, table.source, int(batch.lines[row]), column, shown)
