"""Puts rights that name nodes and zones onto one network."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse

from cuadre.dft.network import Floats, Network
from cuadre.dft.network_checks import Row, unknown_nodes
from cuadre.dft.right import Right
from cuadre.errors import BadData


class Places:
    """A network's nodes, and after them the zones of one block (Base 13.1.6)."""

    def __init__(self, network: Network, zone_factors: list[Row]) -> None:
        self.network, self._factors = network, zone_factors
        self.names = [*network.nodes, *sorted({row["zone_id"] for row in zone_factors})]
        self._position = {name: index for index, name in enumerate(self.names)}
        rows = [row for row in zone_factors if row["node_id"] in network.position]
        count = len(network.nodes)
        weights = [1.0] * count + [float(row["weight"] / row["total_weight"]) for row in rows]
        nodes = [*range(count), *(network.position[row["node_id"]] for row in rows)]
        names = [*range(count), *(self._position[row["zone_id"]] for row in rows)]
        self._spread = sparse.csc_array((weights, (nodes, names)), shape=(count, len(self.names)))

    def knows(self, name: str) -> bool:
        return name in self._position and not self._unknown_members({name})

    def _unknown_members(self, zones: set[str]) -> list[Row]:
        known = self.network.position
        return [
            row for row in self._factors if row["zone_id"] in zones and row["weight"] and row["node_id"] not in known
        ]

    def _positions(self, rows: list[Row], column: str) -> list[int]:
        problems = [
            *unknown_nodes(rows, self.names, column),
            *unknown_nodes(self._unknown_members({row[column] for row in rows}), ()),
        ]
        if problems:
            raise BadData(dict.fromkeys(problems))
        return [self._position[row[column]] for row in rows]

    def paths(self, rows: list[Row]) -> Any:
        """Sparse, nodes by rows: the injections of 1 MW from each row's origin to its destination."""
        origins, destinations = (self._positions(rows, f"{end}_node_id") for end in ("origin", "destination"))
        return self._spread[:, origins] - self._spread[:, destinations]

    def right(self, legs: Iterable[Row]) -> Right:
        """The sum of these legs."""
        legs = list(legs)
        sides: Floats = np.zeros((2, len(self.names)))
        where = ([int(leg["side"] == "destination") for leg in legs], self._positions(legs, "node_id"))
        np.add.at(sides, tuple(np.array(index, dtype=int) for index in where), [float(leg["mw"]) for leg in legs])
        return Right(self._spread @ sides[0], self._spread @ sides[1])
