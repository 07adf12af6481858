"""The workbook of one system and year, with the eight sheets of DFT 3.1.6."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from io import BytesIO
from typing import Any

import xlsxwriter

from cuadre.dft.periods import BLOCKS, SEASONS
from cuadre.warehouse.engine import Connection
from cuadre.warehouse.tables import dft

PERIODS = [(season, block) for season in SEASONS for block in BLOCKS]
MATRIX_NODES = 30
"""A supplier has hundreds of thousands of pairs. The sheet names a contract's largest nodes, and sums the rest."""


@dataclass(frozen=True)
class Sheet:
    """A row for each of `keys`, and for each of `values` a column for each season and block."""

    name: str
    description: str
    rows: str
    keys: tuple[str, ...]
    values: tuple[str, ...] = ()


_RIGHTS = ("assignable_mw", "feasible_mw")
_MATRIX = f"""
    with sizes as (
        select contract_id, side, node_id,
            case when row_number() over (partition by contract_id, side order by sum(feasible_mw) desc, node_id)
                <= {MATRIX_NODES} then node_id else '(other nodes)' end as label
        from dft_vectors group by contract_id, side, node_id
    ),
    zones as (select node_id, min(zone_id) as zone_id from dft_zones where weight > 0 group by all),
    ends as (
        select season, block, contract_id, side, label, case when side = 'load' then zone_id end as zone_id,
            sum(feasible_mw)::double as mw
        from dft_vectors join sizes using (contract_id, side, node_id) left join zones using (node_id)
        group by all
    )
    select season, block, contract_id, origin.label as origin_node_id, destination.zone_id,
        destination.label as destination_node_id, round(origin.mw * destination.mw / feasible_mw, 6) as feasible_mw
    from dft_allocations
    join ends as origin using (season, block, contract_id)
    join ends as destination using (season, block, contract_id)
    where origin.side = 'generation' and destination.side = 'load' and feasible_mw > 0"""
_FLOWS = """
    select flows.*, shadow_price from dft_flows as flows
    left join dft_binding_limits using (season, block, kind, limit_id)"""

SHEETS = (
    Sheet(
        "Resumen",
        "The rights offered to each contract and supplier.",
        "from dft_allocations",
        ("contract_id", "kind", "season", "block", "generation_mw", "load_mw", *_RIGHTS, "version"),
    ),
    *(
        Sheet(
            name,
            f"Each contract's {side} vector, assignable and feasible.",
            f"from dft_vectors where side = '{side}'",
            ("contract_id", "node_id"),
            _RIGHTS,
        )
        for name, side in (("Potencia de Generación", "generation"), ("Potencia de Carga", "load"))
    ),
    Sheet(
        "Detalle Nodo",
        "Each node in the test of feasibility, where rights are scaled up.",
        "select *, generation_mw + make_up_mw + loop_flow_mw - load_mw - losses_mw as net_injection_mw from dft_nodes",
        ("node_id",),
        ("net_injection_mw", "angle_deg"),
    ),
    Sheet(
        "Detalle Rama",
        "Each branch in the test of feasibility. One whose limit varies has a row for each limit.",
        f"{_FLOWS} where kind = 'branch'",
        ("limit_id", "from_node_id", "to_node_id", "max_mw"),
        ("flow_mw", "shadow_price"),
    ),
    Sheet(
        "Detalle Enlaces",
        "Each interface in the test of feasibility.",
        f"{_FLOWS} where kind = 'interface'",
        ("limit_id", "season", "block", "min_mw", "max_mw", "flow_mw", "shadow_price"),
    ),
    Sheet(
        "Relación Generación-Carga",
        f"Feasible rights between generation and load nodes (DFT 3.2.1). Beyond a contract's {MATRIX_NODES} largest "
        "on each side, nodes are added up. The view dft_matrix has every pair.",
        _MATRIX,
        ("contract_id", "origin_node_id", "zone_id", "destination_node_id"),
        ("feasible_mw",),
    ),
)


def workbook(db: Connection, title: str) -> bytes:
    """`db` holds the published tables of one system and year."""
    content = BytesIO()
    with xlsxwriter.Workbook(content, {"constant_memory": True}) as book:
        book.set_properties({"title": title})
        for sheet in SHEETS:
            headers, sql = _layout(sheet)
            rows = db.execute(sql).fetchall()
            _write(book, sheet.name, headers, rows, frozen=len(sheet.keys) if sheet.values else 1)
        definitions = _write(book, "Definiciones", ("sheet", "field", "meaning"), _definitions(), frozen=0)
        definitions.set_column(0, 1, 28)
        definitions.set_column(2, 2, 130)
    return content.getvalue()


def _layout(sheet: Sheet) -> tuple[list[str], str]:
    spread = [(value, season, block) for value in sheet.values for season, block in PERIODS]
    cells = [f"max({value}::double) filter (season = {season} and block = {block})" for value, season, block in spread]
    keys = ", ".join(sheet.keys)
    sql = f"select {', '.join([keys, *cells])} from ({sheet.rows}) group by {keys} order by {keys}"
    return [*sheet.keys, *(f"{value}\nS{season} B{block}" for value, season, block in spread)], sql


def _write(book: Any, name: str, headers: Sequence[str], rows: Iterable[Sequence[Any]], frozen: int) -> Any:
    sheet = book.add_worksheet(name)
    sheet.set_column(0, len(headers) - 1, 19)
    sheet.freeze_panes(1, frozen)
    sheet.set_row(0, 32)
    sheet.write_row(0, 0, headers, book.add_format({"bold": True, "text_wrap": True, "bottom": 1, "valign": "top"}))
    number = 0
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row):
            if isinstance(value, str):
                sheet.write_string(number, column, value)
            elif value is not None:
                sheet.write_number(number, column, float(value))
    sheet.autofilter(0, 0, number, len(headers) - 1)
    return sheet


def _definitions() -> Iterable[tuple[str, str, str]]:
    tables = (
        dft.DFT_MATRIX,
        dft.DFT_ZONES,
        dft.DFT_BINDING_LIMITS,
        dft.DFT_NODES,
        dft.DFT_FLOWS,
        dft.DFT_ALLOCATIONS,
    )
    meanings: Mapping[str, str] = {
        **{column.name: column.description for table in tables for column in table.columns},
        "zone_id": "The load zone of the load node, if it is in one.",
        "net_injection_mw": "Generation, its make-up of losses and loop flows, less load and the node's losses.",
    }
    yield "", "S1 B1 to S4 B6", "The season (quarter of the year) and the block (four hours, from 00:00)."
    for sheet in SHEETS:
        yield sheet.name, "", sheet.description
        yield from ((sheet.name, field, meanings[field]) for field in (*sheet.keys, *sheet.values))
