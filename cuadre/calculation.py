"""How a calculation is declared. It takes tables and returns tables, and opens no file."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from graphlib import TopologicalSorter
from typing import Any

from cuadre.columns import Column, quoted
from cuadre.warehouse.engine import Connection, create_table

_TABLE_READ = re.compile(r"(?<!distinct )\b(?:from|join)\s+([a-z_][a-z0-9_]*)\b(?![.(])")
_CTE = re.compile(r"\b([a-z_][a-z0-9_]*)\s+as\s+(?:materialized\s+)?\(")


@dataclass(frozen=True)
class Calculation:
    outputs: Mapping[str, str]
    """The description of each table that it makes, by name."""
    inputs: tuple[str, ...]
    compute: Callable[[Connection], Mapping[str, Any]]
    """Given a database that holds the inputs, each output as a DuckDB relation or an Arrow table."""
    pipeline: str = "day"
    adds_to: str | None = None
    """The `Collection` that its one output is part of."""

    def run(self, db: Connection) -> None:
        for name, rows in self.compute(db).items():
            db.register("computed_rows", rows)
            db.execute(f"create or replace table {quoted(name)} as from computed_rows")
            db.unregister("computed_rows")


@dataclass(frozen=True)
class Collection:
    """A table made of the rows of every calculation that `adds_to` it. A column left out is empty."""

    name: str
    description: str
    columns: tuple[Column, ...]
    pipeline: str = "day"

    def of(self, calculations: Iterable[Calculation]) -> Calculation:
        members = tuple(name for found in calculations if found.adds_to == self.name for name in found.outputs)

        def compute(db: Connection) -> Mapping[str, Any]:
            create_table(db, self.name, self.columns)
            for member in members:
                db.execute(f"insert into {quoted(self.name)} by name from {quoted(member)}")
            return {}

        return Calculation({self.name: self.description}, members, compute, self.pipeline)


def tables_read_by(sql: str) -> tuple[str, ...]:
    """The tables that a query names after `from` or `join`, in lower case as this project writes SQL."""
    code = re.sub(r"--[^\n]*|'[^']*'", "", sql)
    return tuple(sorted(set(_TABLE_READ.findall(code)) - set(_CTE.findall(code))))


def query(name: str, description: str, sql: str, *, pipeline: str = "day", adds_to: str | None = None) -> Calculation:
    """A calculation that is one query. Its inputs are the tables that the query reads."""
    return Calculation({name: description}, tables_read_by(sql), lambda db: {name: db.sql(sql)}, pipeline, adds_to)


def in_order(calculations: Iterable[Calculation]) -> list[Calculation]:
    """Each calculation after those whose outputs it reads."""
    listed = list(calculations)
    maker = {name: index for index, found in enumerate(listed) for name in found.outputs}
    needs = {index: [maker[name] for name in found.inputs if name in maker] for index, found in enumerate(listed)}
    return [listed[index] for index in TopologicalSorter(needs).static_order()]
