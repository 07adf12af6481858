"""Failures that are the user's to mend. They are shown as they are, with no traceback."""

from collections.abc import Iterable
from dataclasses import dataclass

SHOWN_PROBLEMS = 50


class CuadreError(Exception):
    """A failure whose message says what to do."""


@dataclass(frozen=True)
class Problem:
    """One fault or warning, and where it is. `file` is relative to the home."""

    cause: str
    mend: str = ""
    file: str | None = None
    line: int | None = None
    column: str | None = None
    value: str | None = None

    def __str__(self) -> str:
        place = [
            self.file,
            f"line {self.line}" if self.line is not None else None,
            f"column {self.column}" if self.column else None,
            f"value {self.value!r}" if self.value is not None else None,
        ]
        where = ", ".join(part for part in place if part)
        text = " ".join(f"{part.rstrip('.')}." for part in (self.cause, self.mend) if part)
        return f"{where}: {text}" if where else text


class BadData(CuadreError):
    """Everything wrong with a run's data, reported together."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        lines = [f"- {problem}" for problem in self.problems[:SHOWN_PROBLEMS]]
        if len(self.problems) > SHOWN_PROBLEMS:
            lines.append(f"Only the first {SHOWN_PROBLEMS} are shown.")
        super().__init__("\n".join(["The data has problems:", *lines]))
