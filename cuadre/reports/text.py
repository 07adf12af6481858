"""Tables for the terminal."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any


def text_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """Numbers are grouped in thousands and aligned right, and keep the decimals that they have."""
    listed = list(rows)
    numeric = [any(isinstance(row[n], int | Decimal) for row in listed) for n in range(len(header))]
    cells = [list(header), *([_cell(value) for value in row] for row in listed)]
    widths = [max(len(row[n]) for row in cells) for n in range(len(header))]
    return "\n".join(
        "  ".join(
            cell.rjust(width) if right else cell.ljust(width)
            for cell, width, right in zip(row, widths, numeric, strict=True)
        ).rstrip()
        for row in cells
    )


def _cell(value: Any) -> str:
    if value is None:
        return ""
    return f"{value:,f}" if isinstance(value, Decimal) else str(value)
