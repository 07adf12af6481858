"""The linear programme that the allocation and the auction share, on HiGHS.

It holds a limit's row only once a solution has broken that limit. Few limits bind, so the programme stays small.
"""

from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from cuadre.dft.nearest import nearest
from cuadre.dft.network import Floats, Integers, Network, Unsolved

BROKEN_MW = 1e-6
ZERO_DUAL = 1e-8
"""Relative to the largest value. A reduced cost or dual below it leaves a tie."""
PINNED = 1e-6
"""Rows whose singular values are all above this leave one best solution, and no tie to break."""
ROWS_PER_ROUND = 20
NEGLIGIBLE_FACTOR = 1e-11
OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "simplex_scale_strategy": 0,
    "small_matrix_value": 1e-12,
    "dual_feasibility_tolerance": 1e-9,
    "primal_feasibility_tolerance": 1e-8,
}


@dataclass(frozen=True)
class Optimum:
    mw: Floats
    shadow_prices: Floats
    """For every limit, the value gained for each MW more of flow: negative at a lower limit."""


class Programme:
    """Maximise `value` · x with 0 ≤ x ≤ `most`, `balances` x = 0, and the flows of `injections` x within bounds.

    Of the best solutions it takes the most even cut, min Σ (preferred − x)² / most, which is unique. `preferred`
    is `most` unless it is given.
    """

    def __init__(
        self,
        network: Network,
        injections: Any,
        value: Floats,
        most: Floats,
        balances: Floats,
        preferred: Floats | None = None,
    ) -> None:
        self.preferred = most if preferred is None else preferred
        self.network, self.injections, self.value, self.most = network, injections, value, most
        self._balances = len(balances)
        self._limits: Integers = np.zeros(0, dtype=np.int64)
        self._matrix: Floats = np.zeros((0, len(most)))
        self._highs = highspy.Highs()
        for option, choice in OPTIONS.items():
            self._highs.setOptionValue(option, choice)
        self._highs.addVars(len(most), np.zeros(len(most)), most)
        self._highs.changeColsCost(len(most), np.arange(len(most), dtype=np.int32), -value)
        self._add_rows(balances, np.zeros(len(balances)), np.zeros(len(balances)))

    def solve(self, lower: Floats, upper: Floats) -> Optimum:
        """`lower` and `upper` are the room on each limit, after whatever is fixed."""
        self._lower, self._upper = lower, upper
        rows = self._balances + np.arange(len(self._limits), dtype=np.int32)
        self._highs.changeRowsBounds(len(rows), rows, lower[self._limits], upper[self._limits])
        if not len(self._limits):
            self._watch_broken(np.where(self.value >= 0, self.preferred, 0.0))
        best, reduced_costs, duals = self._run()
        while self._watch_broken(best):
            best, reduced_costs, duals = self._run()

        shadow_prices = np.zeros(len(lower))
        shadow_prices[self._limits] = -duals[self._balances :]
        even = self._most_even(best, reduced_costs, duals)
        while self._watch_broken(even):
            even = self._most_even(best, reduced_costs, duals)
        return Optimum(even, shadow_prices)

    def flow_rows(self, limits: Integers) -> Floats:
        """The flow on each of these limits for 1 MW of each variable."""
        rows = np.ascontiguousarray((self.injections.T @ self.network.shift_factors(limits).T).T)
        rows[np.abs(rows) < NEGLIGIBLE_FACTOR] = 0
        return rows

    def _add_rows(self, rows: Floats, lower: Floats, upper: Floats) -> None:
        row, column = np.nonzero(rows)
        starts = np.searchsorted(row, np.arange(len(rows))).astype(np.int32)
        self._highs.addRows(len(rows), lower, upper, len(row), starts, column.astype(np.int32), rows[row, column])
        self._matrix = np.vstack([self._matrix, rows])

    def _watch_broken(self, mw: Floats) -> bool:
        """Adds the rows of the limits that these quantities break most, and says whether there were any."""
        flows = self.network.flows(self.injections @ mw)
        excess = np.maximum(flows - self._upper, self._lower - flows)
        excess[self._limits] = 0
        broken = np.flatnonzero(excess > BROKEN_MW)
        worst = broken[np.argsort(-excess[broken], kind="stable")[:ROWS_PER_ROUND]]
        if len(worst):
            self._add_rows(self.flow_rows(worst), self._lower[worst], self._upper[worst])
            self._limits = np.concatenate([self._limits, worst])
        return bool(len(worst))

    def _run(self) -> tuple[Floats, Floats, Floats]:
        self._highs.run()
        status = self._highs.getModelStatus()
        if status == highspy.HighsModelStatus.kInfeasible:
            raise Unsolved(f"No set of rights is feasible. {self._overloads()}")
        if status != highspy.HighsModelStatus.kOptimal:
            raise Unsolved(f"HiGHS stopped with no optimum: {self._highs.modelStatusToString(status)}.")
        solution = self._highs.getSolution()
        tie = ZERO_DUAL * max(1.0, np.abs(self.value).max())
        reduced_costs, duals = np.array(solution.col_dual), np.array(solution.row_dual)
        reduced_costs[np.abs(reduced_costs) < tie] = 0
        duals[np.abs(duals) < tie] = 0
        return np.clip(solution.col_value, 0, self.most), reduced_costs, duals

    def _overloads(self) -> str:
        excess = np.maximum(self._lower, -self._upper)
        worst = [limit for limit in np.argsort(-excess, kind="stable")[:5] if excess[limit] > 0]
        named = ", ".join(" ".join(self.network.limit_name(limit)) for limit in worst)
        return f"What is fixed already breaks the limit of {named}, and nothing on offer relieves it enough."

    def _most_even(self, best: Floats, reduced_costs: Floats, duals: Floats) -> Floats:
        """The best solutions are those that keep every variable and row with a non-zero dual where it is."""
        free = (reduced_costs == 0) & (self.most > 0)
        rows = self._matrix[:, free]
        held = np.union1d(np.arange(self._balances), np.flatnonzero(duals))
        if not free.any() or (len(held) >= free.sum() and np.linalg.matrix_rank(rows[held], PINNED) == free.sum()):
            return best
        reached = rows @ best[free]
        activity = self._matrix @ best
        zeros = np.zeros(self._balances)
        # Measured from the vertex, so that its round-off cannot leave the tie-break with no solution.
        below = np.minimum(np.concatenate([zeros, self._lower[self._limits]]) - activity, 0)
        above = np.maximum(np.concatenate([zeros, self._upper[self._limits]]) - activity, 0)
        below[held] = above[held] = 0
        most = self.most[free]
        even = best.copy()
        even[free] = nearest(
            self.preferred[free], most, (np.zeros(len(most)), most), rows, (reached + below, reached + above)
        )
        return even
