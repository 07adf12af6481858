"""How a check is declared."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from cuadre.errors import Problem


@dataclass(frozen=True)
class Expectation:
    """A Great Expectations class, by name, so that declaring a rule does not import the library."""

    kind: str
    arguments: Mapping[str, Any]


def equal(column_a: str, column_b: str) -> Expectation:
    arguments = {"column_A": column_a, "column_B": column_b, "ignore_row_if": "neither"}
    return Expectation("ExpectColumnPairValuesToBeEqual", arguments)


@dataclass(frozen=True)
class Rule:
    """With `expect`, Great Expectations judges each of `rows`, and there must be some.

    Without it, `rows` finds the offenders, and the suite expects their count to be 0. That suits large tables.
    """

    name: str
    table: str
    """The asset that it guards."""
    rows: str
    """A query. Its `source_file`, `source_line` and `operating_day`, if it has them, place each offender."""
    cause: str
    """What is wrong with a row, with `{column}` for its values."""
    mend: str = ""
    column: str | None = None
    """The column at fault, whose value is shown."""
    expect: Expectation | None = None
    is_warning: bool = False
    pipeline: str = "day"
    needs_rows: bool = False
    """True if nothing can offend while `table` is empty, so that the query need not run."""

    def problem(self, row: Mapping[str, Any]) -> Problem:
        shown = {name: _shown(value) for name, value in row.items()}
        return Problem(
            self.cause.format_map(shown),
            self.mend.format_map(shown),
            row.get("source_file"),
            row.get("source_line"),
            self.column,
            shown.get(self.column or ""),
        )


def _shown(value: Any) -> str:
    if value is None:
        return ""
    return f"{value.normalize():f}" if hasattr(value, "normalize") else str(value)
