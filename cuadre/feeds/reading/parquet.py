"""Parquet files. Their cells are read as text, to pass the same checks as any other file's."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
from pyarrow import compute as pc
from pyarrow import parquet

from cuadre.feeds import limits
from cuadre.feeds.layout import Unreadable
from cuadre.feeds.reading.archives import Document
from cuadre.feeds.reading.headers import Headers
from cuadre.feeds.reading.table import EXACT, GRID_CELLS, Grid, Table


def open_table(document: Document, headers: Headers) -> Table:
    document = document.seekable()
    with document.open() as stream:
        metadata = parquet.read_metadata(stream)
    names = metadata.schema.to_arrow_schema().names
    found = headers.find([(None, 1, names)])
    if found is None:
        raise headers.absent()
    header = found[2]
    kinds = {at: headers.feed.column(name).kind for name, at in header.positions.items()}
    wanted = {at: names[at] for at in (*kinds, header.time_position) if at is not None}
    groups = [metadata.row_group(index).total_byte_size for index in range(metadata.num_row_groups)]
    allowed = max(limits.FREE_EXPANSION_BYTES, document.size * limits.EXPANSION)
    if max(sum(groups), metadata.num_rows) > min(allowed, limits.FILE_BYTES):
        raise Unreadable("It expands past the limit for a file of its size", "Split it, or save it as CSV")
    rows = GRID_CELLS // len(wanted)

    def parts() -> Iterator[Grid]:
        line = 1
        with document.open() as stream:
            # As dictionaries, long texts are measured before they are repeated in every row.
            file = parquet.ParquetFile(stream, read_dictionary=list(wanted.values()))
            for batch in file.iter_batches(rows, columns=list(wanted.values()), use_threads=False):
                columns = [pa.nulls(batch.num_rows, pa.string())] * len(header.names)
                for at, name in wanted.items():
                    columns[at] = _text(batch.column(name), name, kinds.get(at) in ("decimal", "integer"))
                yield Grid(columns, np.arange(line, line + batch.num_rows))
                line += batch.num_rows

    return Table(document.source, header, 1, (), parts, is_small=False)


def _text(values: pa.Array, name: str, is_number: bool) -> pa.Array:
    if pa.types.is_dictionary(values.type):
        texts = _text(values.dictionary, name, is_number)
        lengths = pc.binary_length(texts).take(values.indices)
        if (pc.max(lengths).as_py() or 0) > 4 * limits.CELL_CHARACTERS or (
            pc.sum(lengths).as_py() or 0
        ) > limits.IN_MEMORY_BYTES:
            raise Unreadable(f"Its cells are too long: the limit is {limits.CELL_CHARACTERS:,} characters", column=name)
        return texts.take(values.indices)
    try:
        texts = values.cast(pa.string())
    except (pa.ArrowNotImplementedError, pa.ArrowInvalid) as error:
        raise Unreadable(f"Its type, {values.type}, cannot be read", "Save it as text", column=name) from error
    is_float = pa.types.is_floating(values.type)
    if is_number and (is_float or pa.types.is_decimal(values.type)):
        marked = pc.binary_join_element_wise(texts, EXACT, "")
        texts = pc.if_else(pc.match_substring(texts, "e", ignore_case=True), texts, marked)
    return pc.if_else(pc.is_nan(values) if is_float else pc.equal(texts, ""), None, texts)
