"""A right between distributed nodes, and its legs as the daily charge reads them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from cuadre.dft.frames import Rows, balanced
from cuadre.dft.network import Floats
from cuadre.dft.periods import Period

SIDES = pa.array(["origin", "destination"])


@dataclass(frozen=True, eq=False)
class Right:
    """MW at each node of a network. Both sides add up to the same."""

    origin: Floats
    destination: Floats

    @classmethod
    def of_injections(cls, injections: Floats) -> "Right":
        return cls(np.maximum(injections, 0), np.maximum(-injections, 0))

    @property
    def mw(self) -> float:
        return float(self.destination.sum())

    @property
    def injections(self) -> Floats:
        return self.origin - self.destination

    def __add__(self, other: "Right") -> "Right":
        return Right(self.origin + other.origin, self.destination + other.destination)

    def __mul__(self, factor: float) -> "Right":
        return self if factor == 1 else Right(self.origin * factor, self.destination * factor)

    def reversed(self) -> "Right":
        return Right(self.destination, self.origin)

    def destination_part(self, part: Floats) -> "Right":
        """This part of each destination node, with the origin's factors as they are (Base 13.2.6(d)(v))."""
        destination = self.destination * part
        return Right(self.origin * (destination.sum() / self.mw if self.mw else 0), destination)

    def origin_part(self, part: Floats) -> "Right":
        return self.reversed().destination_part(part).reversed()


def add_legs(rows: Rows, period: Period, nodes: pa.Array, rights: Sequence[tuple[Mapping[str, Any], Right]]) -> None:
    """A row for each node of each right, with that right's own columns."""
    if not rights:
        return
    sides = np.array([(right.origin, right.destination) for _, right in rights])
    which, side, node = np.nonzero(sides)
    mw = balanced(which, side == 1, sides[which, side, node])
    kept = mw > 0
    labels = pa.Table.from_pylist([dict(columns) for columns, _ in rights]).take(which)
    legs = {"side": SIDES.take(side), "node_id": nodes.take(node), "mw": mw}
    rows.add(period, {**{name: labels[name] for name in labels.column_names}, **legs}, only=kept)
