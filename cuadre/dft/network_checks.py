"""Named checks on a network's rows, made before anything is solved."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from cuadre.errors import Problem

Row = dict[str, Any]
SHOWN_NODES = 8


def at(row: Row, cause: str, mend: str, column: str | None = None) -> Problem:
    """A problem in this row of a feed."""
    value = None if column is None or row[column] is None else row[column]
    shown = f"{value.normalize():f}" if isinstance(value, Decimal) else value and str(value)
    return Problem(cause, mend, row.get("source_file"), row.get("source_line"), column, shown)


@dataclass(frozen=True)
class NetworkRows:
    """The rows in force for one system, day, season and block."""

    branches: list[Row]
    """Those in service."""
    listed_branches: set[str]
    """Every branch id of the system, whether or not it is in service."""
    members: list[Row]
    limits: list[Row]
    loop_flows: list[Row]
    nodes: list[str]

    def problems(self) -> Iterator[Problem]:
        for check in (_zero_reactance, _closed_on_itself, _islands, _interfaces, _loop_flows):
            yield from check(self)


def unknown_nodes(rows: Iterable[Row], nodes: Iterable[str], column: str = "node_id") -> Iterator[Problem]:
    known = set(nodes)
    for row in rows:
        if row[column] not in known:
            cause = f"Unknown node: no branch in service reaches {row[column]}"
            yield at(row, cause, "Correct it, add its branch, or list it as a zone in zone_factors", column)


def _zero_reactance(network: NetworkRows) -> Iterator[Problem]:
    for row in network.branches:
        if row["x_pu"] == 0:
            cause = f"Zero reactance: the flow on branch {row['branch_id']} is undefined"
            yield at(row, cause, "Give it its reactance, or merge its two nodes", "x_pu")


def _closed_on_itself(network: NetworkRows) -> Iterator[Problem]:
    for row in network.branches:
        if row["from_node_id"] == row["to_node_id"]:
            yield at(row, f"Branch {row['branch_id']} starts and ends at one node", "Correct it", "to_node_id")


def _islands(network: NetworkRows) -> Iterator[Problem]:
    position = {node: index for index, node in enumerate(network.nodes)}
    starts, ends = ([position[row[end]] for row in network.branches] for end in ("from_node_id", "to_node_id"))
    graph = sparse.coo_array((np.ones(len(starts)), (starts, ends)), shape=(len(position), len(position)))
    labels = connected_components(graph, directed=False)[1].tolist()
    for label, size in Counter(labels).most_common()[1:]:
        nodes = [node for node, its in zip(network.nodes, labels, strict=True) if its == label]
        named = ", ".join(nodes[:SHOWN_NODES]) + (f" and {size - SHOWN_NODES} more" if size > SHOWN_NODES else "")
        row = next(row for row in network.branches if row["from_node_id"] in nodes)
        cause = f"Island: nothing joins nodes {named} to the rest of {row['system']}"
        yield at(row, cause, "Add the missing branch, or take the island's branches out")


def _interfaces(network: NetworkRows) -> Iterator[Problem]:
    members = defaultdict(list)
    for row in network.members:
        members[row["interface_id"]].append(row)
        if row["branch_id"] not in network.listed_branches:
            yield at(
                row,
                f"Unknown branch in interface {row['interface_id']}",
                "Use an id of branches",
                "branch_id",
            )
    for row in network.limits:
        if row["interface_id"] not in members:
            yield at(row, "Unknown interface: it has no branches", "List them in interfaces", "interface_id")
        if None not in (row["min_mw"], row["max_mw"]) and row["min_mw"] > row["max_mw"]:
            yield at(row, "The lowest flow is above the highest", "Swap them, or correct a sign", "min_mw")


def _loop_flows(network: NetworkRows) -> Iterator[Problem]:
    yield from unknown_nodes(network.loop_flows, network.nodes)
    if total := sum(row["mw"] for row in network.loop_flows):
        cause = f"The loop flows in force with this one add up to {total.normalize():f} MW, not to 0"
        yield at(network.loop_flows[0], cause, "What enters at some ties must leave at others", "mw")
