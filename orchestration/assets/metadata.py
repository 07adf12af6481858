"""What the UI shows of an asset: its columns, row count and first rows."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import dagster as dg

from cuadre.columns import Column, quoted
from cuadre.warehouse.engine import Connection, records, scalar, view_names
from cuadre.warehouse.parallel import THREADS, for_each

PREVIEW_ROWS = 5


def schema(columns: Iterable[Column]) -> dict[str, Any]:
    listed = [dg.TableColumn(column.name, column.sql_type, column.description) for column in columns]
    return {"dagster/column_schema": dg.TableSchema(listed)}


def materialized(db: Connection, tables: Mapping[dg.AssetKey, str]) -> Iterator[dg.MaterializeResult[Any]]:
    """Each asset, described by its working table."""
    views = view_names(db)
    found = for_each(db, lambda own, name: described(own, name, name in views), list(tables.values()), threads=THREADS)
    for metadata, key in zip(found, tables, strict=True):
        yield dg.MaterializeResult(asset_key=key, metadata=metadata)


def described(db: Connection, table: str, is_view: bool) -> dict[str, Any]:
    """A table's row count and first rows. They are of the run, not of one partition."""
    if is_view:  # Counting its rows would do all its work again.
        return {"stored_as": "view"}
    count = scalar(db, f"select count(*) from {quoted(table)}")
    metadata: dict[str, Any] = {"dagster/row_count": count}
    if count:
        metadata["preview"] = markdown(records(db, f"from {quoted(table)} limit {PREVIEW_ROWS}"))
    return metadata


def markdown(rows: Sequence[dict[str, Any]]) -> dg.MarkdownMetadataValue:
    def line(cells: Iterable[Any]) -> str:
        # As code, so that a user's text is never taken for a link or an image.
        texts = ("" if cell is None else " ".join(str(cell).replace("`", "'").split()) for cell in cells)
        return "|" + "|".join(f"`{text}`".replace("|", "\\|") if text else " " for text in texts) + "|"

    if not rows:
        return dg.MetadataValue.md("No rows.")
    rule = "|" + "---|" * len(rows[0])
    return dg.MetadataValue.md("\n".join([line(rows[0]), rule, *(line(row.values()) for row in rows[:100])]))
