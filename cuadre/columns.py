"""The column declaration that feeds and published tables share."""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, Literal

Kind = Literal["text", "code", "decimal", "integer", "hour", "boolean", "date", "timestamp", "terms"]

_SQL_TYPES = {
    "text": "VARCHAR",
    "code": "VARCHAR",
    "integer": "INTEGER",
    "hour": "INTEGER",
    "boolean": "BOOLEAN",
    "date": "DATE",
    "timestamp": "TIMESTAMP",
    "terms": "MAP(VARCHAR, DECIMAL(28, 10))",
}
WHOLE_DIGITS = 12


@dataclass(frozen=True)
class Column:
    """A column. Units belong in its name (`_mwh`, `_mw`, `_mxn`). A `timestamp` is held in UTC."""

    name: str
    kind: Kind
    description: str
    optional: bool = False
    default: str | None = None
    """What an empty cell of an optional column means, as it would be written in a file."""
    choices: tuple[str, ...] = ()
    minimum: int | Decimal | None = None
    maximum: int | Decimal | None = None
    scale: int = 6
    aliases: tuple[str, ...] = ()
    """Other headers for it. Case, accents, spacing and punctuation do not matter."""
    references: str | None = None
    """The feed whose first key column holds every valid value."""

    @property
    def sql_type(self) -> str:
        if self.kind == "decimal":
            return f"DECIMAL({WHOLE_DIGITS + self.scale}, {self.scale})"
        return _SQL_TYPES[self.kind]

    def but(self, **changes: Any) -> "Column":
        return replace(self, **changes)


def quoted(name: str) -> str:
    """A name as an SQL identifier."""
    return '"' + name.replace('"', '""') + '"'


def literal(text: object) -> str:
    """Text as an SQL literal, for the statements that take no parameters."""
    return "'" + str(text).replace("'", "''") + "'"
