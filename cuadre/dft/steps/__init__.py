"""The calculations and charges of transmission rights. Discovery imports these modules, so they stay light."""

from collections.abc import Mapping
from importlib import import_module
from threading import Lock
from typing import Any

from cuadre.calculation import Calculation
from cuadre.columns import quoted
from cuadre.warehouse.declaration import Table
from cuadre.warehouse.engine import Connection

NETWORK = ("run_settings", "raw_branches", "raw_interfaces", "raw_interface_limits", "raw_loop_flows")
_IMPORTING = Lock()
"""Calculations run side by side, and two threads that enter SciPy's circular imports could find half a module."""


def solved_by(function: str, tables: tuple[Table, ...], inputs: tuple[str, ...]) -> Calculation:
    """A calculation on the network by `module.function` of `cuadre.dft`, which is imported only when it runs.

    The optimiser's floats end here: each output takes its table's exact types.
    """
    module, name = function.split(".")

    def compute(db: Connection) -> Mapping[str, Any]:
        with _IMPORTING:
            solve = getattr(import_module(f"cuadre.dft.{module}"), name)
        results = solve(db)
        return {table.name: _typed(db, table, results[table.name]) for table in tables}

    outputs = {table.name: table.description for table in tables}
    return Calculation(outputs, (*inputs, *NETWORK), compute, tables[0].pipeline)


def _typed(db: Connection, table: Table, rows: Any) -> Any:
    columns = [column for column in table.columns if column.name != "version"]
    given = () if rows is None else rows.column_names
    select = ", ".join(
        f"{'null' if c.name not in given and (c.optional or not given) else quoted(c.name)}::{c.sql_type} "
        f"as {quoted(c.name)}"
        for c in columns
    )
    return db.sql(f"select {select} where false") if rows is None else db.from_arrow(rows).select(select)
