"""Reads the branches of a MATPOWER case file (format version 2) without running it."""

import re
from collections.abc import Iterator
from decimal import Decimal, InvalidOperation

from cuadre.feeds.documents import text_of
from cuadre.feeds.layout import Layout, Rows, Unreadable
from cuadre.market import SYSTEMS

BRANCH_COLUMNS = ("branch_id", "from_node_id", "to_node_id", "r_pu", "x_pu", "limit_mw", "in_service")
BUS_I, BUS_TYPE, ISOLATED = 0, 1, 4
F_BUS, T_BUS, BR_R, BR_X, RATE_A, BR_STATUS = 0, 1, 2, 3, 5, 10

Row = tuple[int, list[Decimal]]


class Matpower(Layout):
    """A `.m` file, whose folder names its system."""

    def rows(self, content: bytes, path: str) -> Rows | None:
        if not path.lower().removesuffix(".gz").endswith(".m"):
            return None
        systems = [folder for folder in path.upper().split("/")[:-1] if folder in SYSTEMS]
        if len(set(systems)) != 1:
            mend = f"Put it under landing/branches/<system>/, for one of {', '.join(SYSTEMS)}"
            raise Unreadable("A MATPOWER file does not say which system it is", mend)
        rows = [(line, (systems[0], *cells)) for line, cells in branches(text_of(content))]
        return Rows(("system", *BRANCH_COLUMNS), rows)


def matrix(text: str, name: str) -> list[Row]:
    """The rows of `mpc.<name>`, each with its line number."""
    code = _without_comments(text)
    found = list(re.finditer(rf"\bmpc\.{name}\s*=\s*\[([^\]]*)\]([^\n]*)", code))
    if not found:
        cause = f"There is no complete matrix mpc.{name}"
        raise Unreadable(cause, "Save the case in MATPOWER's format version 2")
    changed = re.search(rf"\bmpc\.{name}\s*\([^=\n]*\)\s*=[^=]", code)
    if changed or len(found) > 1 or found[0][2].strip("; \t"):
        cause = f"The file changes mpc.{name} with code, which is not run"
        line = _line_at(code, (changed or found[-1]).start())
        raise Unreadable(cause, "Load it in MATPOWER and write it out with savecase", line)
    rows = [
        (line, [_number(cell, line) for cell in cells])
        for line, cells in _rows(found[0][1], _line_at(code, found[0].start(1)))
    ]
    for line, values in rows:
        if len(values) != len(rows[0][1]):
            cause = f"This row of mpc.{name} has {len(values)} values, and the first has {len(rows[0][1])}"
            raise Unreadable(cause, "Give every row the same columns", line)
    return rows


def branches(text: str) -> list[tuple[int, tuple[str, ...]]]:
    """Each branch's line and its `BRANCH_COLUMNS`, as they would be written in a CSV file.

    A node's id is its bus number. A branch's is `from-to-n`, where n counts the circuits between those buses.
    """
    to_100_mva = 100 / _base_mva(text)
    live = {bus[BUS_I]: bus[BUS_TYPE] != ISOLATED for _, bus in _wide(text, "bus", BUS_TYPE)}
    circuits: dict[str, int] = {}
    rows: list[tuple[int, tuple[str, ...]]] = []
    for line, branch in _wide(text, "branch", BR_STATUS):
        ends = (branch[F_BUS], branch[T_BUS])
        for bus in ends:
            if bus not in live:
                raise Unreadable("mpc.bus has no such bus", "Add it, or correct the branch", line, value=str(bus))
        start, end = (f"{bus.normalize():f}" for bus in ends)
        circuit = circuits[f"{start}-{end}"] = circuits.get(f"{start}-{end}", 0) + 1
        r_pu, x_pu = (f"{branch[column] * to_100_mva:.12f}" for column in (BR_R, BR_X))
        limit = f"{branch[RATE_A]:.6f}" if branch[RATE_A] and branch[RATE_A].is_finite() else ""
        in_service = branch[BR_STATUS] != 0 and all(live.get(bus) for bus in ends)
        rows.append((line, (f"{start}-{end}-{circuit}", start, end, r_pu, x_pu, limit, str(in_service).lower())))
    return rows


def _wide(text: str, name: str, last_column: int) -> list[Row]:
    rows = matrix(text, name)
    if not rows or len(rows[0][1]) <= last_column:
        cause = f"mpc.{name} needs rows of at least {last_column + 1} columns"
        raise Unreadable(cause, "Save the case with savecase", rows[0][0] if rows else None)
    return rows


def _base_mva(text: str) -> Decimal:
    code = _without_comments(text)
    found = re.search(r"\bmpc\.baseMVA\s*=\s*([^;\n]+)", code)
    base = _number(found[1].strip(), _line_at(code, found.start())) if found else Decimal(0)
    if not base.is_finite() or base <= 0:
        raise Unreadable("There is no positive mpc.baseMVA", "Add a line like mpc.baseMVA = 100;")
    return base


def _without_comments(text: str) -> str:
    """The same lines, less their comments."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = re.sub(r"(?ms)^[ \t]*%\{[ \t]*$.*?^[ \t]*%\}", lambda block: "\n" * block[0].count("\n"), text)
    return re.sub(r"%.*", "", text)


def _line_at(code: str, offset: int) -> int:
    return code.count("\n", 0, offset) + 1


def _rows(body: str, first_line: int) -> Iterator[tuple[int, list[str]]]:
    """A row ends at a semicolon, or at the end of a line that does not go on with `...`."""
    carried = ""
    for line, content in enumerate(body.split("\n"), first_line):
        content, goes_on, _ = (carried + content).partition("...")
        parts = content.split(";")
        carried = parts.pop() + " " if goes_on else ""
        for part in parts:
            if cells := part.replace(",", " ").split():
                yield line, cells


def _number(cell: str, line: int) -> Decimal:
    try:
        number = Decimal(cell)
    except InvalidOperation:
        number = Decimal("NaN")
    if number.is_nan():
        raise Unreadable("It is not a number", "Write a plain number", line, value=cell)
    return number
