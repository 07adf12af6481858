"""Values as people and programs read them. Exact numbers stay exact, and users' text stays text."""

import csv
import json
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any, TextIO

from cuadre.reports.text import text_table

_STARTS_A_FORMULA = ("=", "+", "-", "@", "\t", "\r")


def as_json(value: Any) -> str:
    """Decimals are strings, as most readers of JSON would turn a number into a float."""
    return json.dumps(value, default=_plain, ensure_ascii=False)


def write_csv(stream: TextIO, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    writer = csv.writer(stream)
    writer.writerow(map(_csv_cell, header))
    writer.writerows(map(_csv_cell, row) for row in rows)


def trimmed(name: str, value: Any) -> Any:
    """A quantity or price without the zeros that pad its column. Money keeps its centavos."""
    if isinstance(value, Decimal) and not (name.endswith("_mxn") and value == round(value, 2)):
        return value.normalize()
    return round(value, 2) if isinstance(value, Decimal) else value


def rows_table(rows: Sequence[Mapping[str, Any]], columns: Mapping[str, str] | None = None, indent: int = 0) -> str:
    """Rows as text under those headings, or else under their own names. A column with nothing in it is left out."""
    headings = columns or {name: name for row in rows for name in row}
    filled = [name for name in headings if any(row.get(name) not in (None, "") for row in rows)]
    cells = zip(*(_aligned([trimmed(name, row.get(name)) for row in rows]) for name in filled), strict=True)
    table = text_table([headings[name] for name in filled], cells)
    return "\n".join(" " * indent + line for line in table.splitlines())


def places(lines_by_file: Mapping[str, Iterable[int | None]], most: int = 6) -> list[str]:
    """Such as `landing/prices/a.csv:2-25, 31`. Of many scattered lines, only the count and the ends are given."""
    shown = []
    for file, given in sorted(lines_by_file.items()):
        lines = sorted({line for line in given if line})
        spans: list[list[int]] = []
        for line in lines:
            if spans and spans[-1][-1] == line - 1:
                spans[-1][1:] = [line]
            else:
                spans.append([line])
        if len(spans) > most:
            shown.append(f"{file}: {len(lines):,} lines from {lines[0]} to {lines[-1]}")
        else:
            shown.append(f"{file}:{','.join('-'.join(map(str, span)) for span in spans)}".removesuffix(":"))
    return shown


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _aligned(values: Sequence[Any]) -> list[Any]:
    """A column's numbers, all with as many decimals as its longest needs."""
    exponents = [int(value.as_tuple().exponent) for value in values if isinstance(value, Decimal)]
    decimals = -min([0, *exponents])
    return [Decimal(f"{v:.{decimals}f}") if isinstance(v, Decimal) else readable(v) for v in values]


def readable(value: Any) -> Any:
    if isinstance(value, Mapping):
        return ", ".join(f"{name} {_plain(trimmed(str(name), item))}" for name, item in value.items())
    return str(value).lower() if isinstance(value, bool) else value


def _plain(value: Any) -> str:
    if isinstance(value, Decimal):
        return f"{value:f}"
    return value.isoformat() if isinstance(value, datetime) else str(value)


def _csv_cell(value: Any) -> Any:
    """A spreadsheet would run text that starts like a formula, so an apostrophe goes before it."""
    if isinstance(value, str):
        return f"'{value}" if value.lstrip(" ").startswith(_STARTS_A_FORMULA) else value
    if isinstance(value, dict | list | tuple):
        return as_json(value)
    return f"{value:f}" if isinstance(value, Decimal) else readable(value)
