"""Between DuckDB's exact tables and the optimiser's arrays."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cuadre.dft.network import Floats, Integers, Network, Unsolved
from cuadre.dft.periods import Period
from cuadre.warehouse.engine import Connection

MILLION = 1_000_000


def run_periods(db: Connection) -> list[Period]:
    return [
        Period(*row)
        for row in db.execute("select system, year, season, block from dim_dft_periods order by all").fetchall()
    ]


def by_period(db: Connection, sql: str) -> dict[Period, pa.Table]:
    """A query's rows for each period, sorted by all their columns so that the order of the input never matters."""
    keys = ", ".join(Period._fields)
    table = db.sql(f"select {keys}, * exclude ({keys}) from ({sql}) order by all").to_arrow_table()
    table = table.combine_chunks()
    counts = table.group_by(Period._fields, use_threads=False).aggregate([([], "count_all")])
    found, start = {}, 0
    for *key, count in sorted(tuple(row.values()) for row in counts.to_pylist()):
        found[Period(*key)] = table.slice(start, count)
        start += count
    return found


def rows_of(tables: Mapping[Period, pa.Table], period: Period) -> list[dict[str, Any]]:
    return list(tables[period].to_pylist()) if period in tables else []


def floats(table: pa.Table, column: str) -> Floats:
    return np.asarray(table[column].cast(pa.float64()).to_numpy(), dtype=np.float64)


def places(table: pa.Table, column: str, names: Any) -> Integers:
    """Where each of a column's values is among `names`."""
    found = pc.index_in(table[column], pa.array(names, pa.string()))
    if found.null_count:
        raise KeyError(table[column].filter(found.is_null())[0].as_py())
    return np.asarray(found.to_numpy(), dtype=np.int64)


def equals(table: pa.Table, column: str, value: str) -> np.ndarray:
    return np.asarray(pc.equal(table[column], value).to_numpy())


def limit_columns(network: Network) -> dict[str, Any]:
    """What identifies each limit, in a table with a row for each."""
    return {
        "kind": ["branch"] * len(network.branches) + ["interface"] * len(network.interfaces),
        "limit_id": network.branches + network.interfaces,
        "min_mw": np.where(np.isfinite(network.lower), network.lower, np.nan),
        "max_mw": np.where(np.isfinite(network.upper), network.upper, np.nan),
    }


def balanced(right: Integers, is_load: np.ndarray, mw: Floats) -> Floats:
    """Rounds to 6 decimals by largest remainder, so that each right's two sides add up to the same (Base 13.1.7)."""
    if not len(mw):
        return mw
    side = 2 * right + is_load
    sums = np.bincount(side, mw, 2 * right.max() + 2)
    quantity = np.repeat(sums.reshape(-1, 2).min(axis=1), 2)
    exact = np.round(mw * MILLION * np.divide(quantity, sums, np.zeros(len(sums)), where=sums > 0)[side], 3)
    whole = np.floor(exact)
    missing = np.round(quantity * MILLION) - np.bincount(side, whole, len(sums))
    order = np.lexsort((np.round(whole - exact, 3), side))
    rank = np.arange(len(mw)) - np.searchsorted(side[order], side[order])
    whole[order] += rank < missing[side[order]]
    return np.asarray(whole / MILLION)


@dataclass
class Rows:
    """A table gathered period by period. A value that is not an array or list fills its column; NaN is null."""

    parts: list[pa.Table] = field(default_factory=list)

    def add(self, period: Period, columns: Mapping[str, Any], only: np.ndarray | None = None) -> None:
        listed = (np.ndarray, list, pa.Array, pa.ChunkedArray)
        count = next((len(value) for value in columns.values() if isinstance(value, listed)), 1)
        part = pa.table(
            {
                name: _array(value) if isinstance(value, listed) else pa.repeat(value, count)
                for name, value in {**period._asdict(), **columns}.items()
            }
        )
        self.parts.append(part if only is None else part.filter(only))

    def table(self) -> pa.Table | None:
        return pa.concat_tables(self.parts, promote_options="permissive") if self.parts else None


def _array(values: Any) -> Any:
    if isinstance(values, np.ndarray) and values.dtype == np.float64:
        return pa.array(values, mask=np.isnan(values))
    return pa.array(values) if isinstance(values, list | np.ndarray) else values


@contextmanager
def solving(what: object) -> Iterator[None]:
    """Says which problem a failure is in."""
    try:
        yield
    except Unsolved as error:
        raise Unsolved(f"{what}: {error} Nothing was published.") from error
