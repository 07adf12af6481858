"""The DC model of a network (DFT 5.2.3), factorised once and shared by every problem on it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

from cuadre.errors import CuadreError

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

BASE_MVA = 100.0
SETTLED_MW = 1e-7
MOST_FLOW_PASSES = 200


class Unsolved(CuadreError):
    """A problem with no trustworthy answer. Nothing is published for it."""


@dataclass(frozen=True, eq=False)
class Network:
    """Nodes, branches and interfaces, each sorted by id. A *limit* is a branch or an interface, in that order."""

    nodes: list[str]
    branches: list[str]
    starts: Integers
    ends: Integers
    resistance: Floats
    reactance: Floats
    interfaces: list[str]
    members: Any
    """Sparse, interfaces by branches: the coefficients of equation 5.11."""
    lower: Floats
    upper: Floats
    loop_flows: Floats
    """Fixed injections at each node, in MW (Base 13.2.5(b)(v))."""
    _shift_factors: dict[int, Floats] = field(default_factory=dict, repr=False)

    @cached_property
    def position(self) -> dict[str, int]:
        return {node: index for index, node in enumerate(self.nodes)}

    def positions(self, nodes: Iterable[str]) -> Integers:
        return np.array([self.position[node] for node in nodes], dtype=np.int64)

    def limit_name(self, limit: int) -> tuple[str, str]:
        """Its kind and id."""
        count = len(self.branches)
        return ("branch", self.branches[limit]) if limit < count else ("interface", self.interfaces[limit - count])

    @cached_property
    def _incidence(self) -> Any:
        count = len(self.branches)
        places = (np.tile(np.arange(count), 2), np.concatenate([self.starts, self.ends]))
        return sparse.csr_array((np.repeat([1.0, -1.0], count), places), shape=(count, len(self.nodes)))

    @cached_property
    def _flow_per_angle(self) -> Any:
        """Equation 7.35, for branches and then interfaces. The first node is the reference, and is left out."""
        susceptance = self.reactance / (self.resistance**2 + self.reactance**2)
        branches = sparse.diags_array(susceptance) @ self._incidence[:, 1:]
        return sparse.vstack([branches, self.members @ branches], format="csr")

    @cached_property
    def _factors(self) -> Any:
        admittance = self._incidence[:, 1:].T @ self._flow_per_angle[: len(self.branches)]
        try:
            return splu(admittance.tocsc(), permc_spec="MMD_AT_PLUS_A", options={"SymmetricMode": True})
        except RuntimeError as error:
            raise Unsolved("The network has no DC solution: negative reactances cancel the others.") from error

    def flows(self, injections: Floats) -> Floats:
        """The flow on every limit, in MW, for injections that add up to zero."""
        return np.asarray(self._flow_per_angle @ self._factors.solve(injections[1:]))

    def shift_factors(self, limits: Iterable[int]) -> Floats:
        """For each of these limits, its flow for 1 MW sent from each node to the reference."""
        return np.array([self._shift_row(int(limit)) for limit in limits]).reshape(-1, len(self.nodes))

    def _shift_row(self, limit: int) -> Floats:
        if limit not in self._shift_factors:
            matrix, row = self._flow_per_angle, np.zeros(len(self.nodes))
            span = slice(matrix.indptr[limit], matrix.indptr[limit + 1])
            row[matrix.indices[span] + 1] = matrix.data[span]
            row[1:] = self._factors.solve(row[1:])
            self._shift_factors[limit] = row
        return self._shift_factors[limit]

    def loss_injections(self, generation: Floats, load: Floats) -> Floats:
        """What losses add at each node: half of each branch's (7.38) drawn at each end, and all of them made up
        by the generation in proportion (Base 13.2.5(b)(v))."""
        added = np.zeros(len(self.nodes))
        if not generation.any():
            return added
        r, x = self.resistance, self.reactance
        half_loss_per_mw2 = r * (r**2 + x**2) / x**2 / BASE_MVA / 2
        for _ in range(MOST_FLOW_PASSES):
            flows = self.flows(generation - load + self.loop_flows + added)[: len(self.branches)]
            halves = half_loss_per_mw2 * flows**2
            drawn = np.bincount(self.starts, halves, len(added)) + np.bincount(self.ends, halves, len(added))
            before, added = added, generation * (drawn.sum() / generation.sum()) - drawn
            change = np.abs(added - before).sum()
            if change < SETTLED_MW:
                return np.asarray(added)
            if change > 1e9:
                break
        raise Unsolved(
            "The losses grow without settling. Check that r_pu and x_pu are per unit on 100 MVA, or set "
            "losses = false under [dft]."
        )
