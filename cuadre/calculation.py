"""How a calculation is declared. It takes tables and returns tables, and opens no file."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from typing import Any

from cuadre.columns import Column, quoted
from cuadre.warehouse.engine import Connection
from cuadre.warehouse.parallel import for_each, threads_for

_TABLE_READ = re.compile(r"(?<!distinct )\b(?:from|join)\s+([a-z_][a-z0-9_]*)\b(?![.(])")
_CTE = re.compile(r"\b([a-z_][a-z0-9_]*)\s+as\s+(?:not\s+)?(?:materialized\s+)?\(")


@dataclass(frozen=True)
class Calculation:
    outputs: Mapping[str, str]
    """The description of each table that it makes, by name."""
    inputs: tuple[str, ...]
    compute: Callable[[Connection], Mapping[str, Any]]
    """Given a database that holds the inputs, each output as a query, a DuckDB relation or an Arrow table."""
    pipeline: str = "day"
    adds_to: str | None = None
    """The `Collection` that its one output is part of."""
    is_view: bool = False

    def run(self, db: Connection) -> None:
        for name, rows in self.compute(db).items():
            create = f"create or replace {'view' if self.is_view else 'table'} {quoted(name)} as"
            if isinstance(rows, str):
                db.execute(f"{create} {rows}")
            else:
                db.register("computed_rows", rows)
                db.execute(f"{create} from computed_rows")
                db.unregister("computed_rows")


@dataclass(frozen=True)
class Collection:
    """A table made of the rows of every calculation that `adds_to` it. A column left out is empty."""

    name: str
    description: str
    columns: tuple[Column, ...]
    pipeline: str = "day"
    is_view: bool = False
    """For a large one that is read only once or twice, so that its rows are not copied."""

    def of(self, calculations: Iterable[Calculation]) -> Calculation:
        members = tuple(name for found in calculations if found.adds_to == self.name for name in found.outputs)

        def compute(db: Connection) -> Mapping[str, Any]:
            fields = ", ".join(f"{quoted(c.name)}::{c.sql_type} as {quoted(c.name)}" for c in self.columns)
            empty = ", ".join(f"null::{c.sql_type} as {quoted(c.name)}" for c in self.columns)
            selects = [f"select {empty} where false"]
            for member in members:
                given = set(db.table(member).columns)
                if unknown := given - {column.name for column in self.columns}:
                    raise ValueError(f"{self.name} has no column {', '.join(sorted(unknown))}, which {member} gives")
                absent = "".join(f", null as {quoted(c.name)}" for c in self.columns if c.name not in given)
                selects.append(f"select {fields} from (select *{absent} from {quoted(member)})")
            return {self.name: " union all ".join(selects)}

        return Calculation({self.name: self.description}, members, compute, self.pipeline, is_view=self.is_view)


def tables_read_by(sql: str) -> tuple[str, ...]:
    """The tables that a query names after `from` or `join`, in lower case as this project writes SQL."""
    code = re.sub(r"--[^\n]*|'[^']*'", "", sql)
    return tuple(sorted(set(_TABLE_READ.findall(code)) - set(_CTE.findall(code))))


def query(name: str, description: str, sql: str, *, pipeline: str = "day", adds_to: str | None = None) -> Calculation:
    """A calculation that is one query. Its inputs are the tables that the query reads."""
    return Calculation({name: description}, tables_read_by(sql), lambda _: {name: sql}, pipeline, adds_to)


def in_order(calculations: Iterable[Calculation]) -> list[Calculation]:
    """Each calculation after those whose outputs it reads."""
    listed = list(calculations)
    return [listed[index] for index in TopologicalSorter(_needs(listed)).static_order()]


def run_all(db: Connection, ordered: Sequence[Calculation]) -> Iterator[Calculation]:
    """Yields each when it is done. One waits only for those whose outputs are among its `inputs`."""
    done = for_each(db, lambda own, found: found.run(own), ordered, threads=threads_for(db), after=_needs(ordered))
    return (calculation for _, calculation in zip(done, ordered, strict=True))


def _needs(calculations: Sequence[Calculation]) -> dict[int, list[int]]:
    maker = {name: index for index, found in enumerate(calculations) for name in found.outputs}
    return {index: [maker[name] for name in found.inputs if name in maker] for index, found in enumerate(calculations)}
