"""Feasible legacy rights for one season and block (DFT 5.2 and 5.3, Base 13.2.5)."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from cuadre.dft.network import Floats, Integers, Network, Unsolved
from cuadre.dft.optimiser import Optimum, Programme

SETTLED_MW = 1e-5
"""Losses have settled when a pass moves less than this, added up over all nodes."""
UNDAMPED_PASSES = 8


@dataclass(frozen=True)
class Rules:
    """The settings under `[dft]` that shape a solve."""

    capacity_share: float = 0.75
    """FR2 of DFT 5.2.1. FR1 is its inverse."""
    losses: bool = True
    most_passes: int = 50


@dataclass(frozen=True)
class Vectors:
    """The generation and load vectors of several contracts, one element a row."""

    contract: Integers
    """Numbered from 0."""
    is_load: np.ndarray
    node: Integers
    mw: Floats

    def quantities(self) -> Floats:
        """Each contract's MW (equation 5.5)."""
        return np.bincount(self.contract, self.mw * self.is_load).astype(np.float64)

    def totals(self, network: Network, mw: Floats) -> tuple[Floats, Floats]:
        """Generation and load at each node, were these the rows' quantities."""
        count = len(network.nodes)
        both = np.bincount(self.node + count * self.is_load, mw, 2 * count).astype(np.float64)
        return both[:count], both[count:]


@dataclass(frozen=True)
class Allocation:
    feasible_mw: Floats
    """For each row of the vectors."""
    shadow_prices: Floats
    """For each limit, the MW of rights gained for each MW more of flow."""
    passes: int


def allocate(network: Network, assignable: Vectors, rules: Rules) -> Allocation:
    """Solves again with the last pass's losses as fixed injections, until they settle (DFT 5.3.3)."""
    problem = _Problem(network, assignable, rules.capacity_share)
    assumed = np.zeros(len(network.nodes))
    for passes in range(1, rules.most_passes + 1):
        fixed = network.flows(network.loop_flows + assumed)
        optimum = problem.programme.solve(network.lower - fixed, network.upper - fixed)
        found = problem.loss_injections(optimum) if rules.losses else assumed
        change = np.abs(found - assumed).sum()
        if change < SETTLED_MW:
            return problem.allocation(optimum, passes)
        assumed = found if passes <= UNDAMPED_PASSES else (assumed + found) / 2
    raise Unsolved(
        f"The losses did not settle in {rules.most_passes} passes: the last moved {change:.6f} MW. "
        "Raise most_passes under [dft], or check the branches' resistances."
    )


def allocate_within(network: Network, assignable: Vectors, share: float, lower: Floats, upper: Floats) -> Floats:
    """The feasible MW of each row, in the room that other rights leave on each limit."""
    problem = _Problem(network, assignable, share)
    return problem.allocation(problem.programme.solve(lower, upper), 1).feasible_mw


class _Problem:
    """Equations 5.1 to 5.7. The variables are y and z, at the nodes that have any."""

    def __init__(self, network: Network, assignable: Vectors, share: float) -> None:
        self.network, self.assignable, self.share = network, assignable, share
        count = len(network.nodes)
        slots, self.variable = np.unique(assignable.node + count * assignable.is_load, return_inverse=True)
        sign = np.where(slots < count, 1.0, -1.0)
        self.most = np.bincount(self.variable, assignable.mw / share).astype(np.float64)
        # Equation 5.2: a contract has the same part of y or z as it has of Y or Z.
        balances = np.zeros((assignable.contract.max() + 1, len(slots)))
        np.add.at(balances, (assignable.contract, self.variable), assignable.mw / share)
        balances *= sign / self.most
        injections = sparse.csc_array((sign, slots % count, np.arange(len(slots) + 1)), (count, len(slots)))
        self.programme = Programme(network, injections, (sign < 0).astype(np.float64), self.most, balances)

    def _feasible_mw(self, optimum: Optimum) -> Floats:
        return self.assignable.mw * (optimum.mw / self.most)[self.variable]

    def loss_injections(self, optimum: Optimum) -> Floats:
        scaled = self._feasible_mw(optimum) / self.share
        return self.network.loss_injections(*self.assignable.totals(self.network, scaled))

    def allocation(self, optimum: Optimum, passes: int) -> Allocation:
        return Allocation(self._feasible_mw(optimum), optimum.shadow_prices * self.share, passes)
