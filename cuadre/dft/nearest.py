"""The nearest point of a polyhedron, on Clarabel. It is unique, which is what breaks ties."""

import clarabel
import numpy as np
from scipy import linalg, sparse

from cuadre.dft.network import Floats, Unsolved

Bounds = tuple[Floats, Floats]
TOLERANCE = 1e-10
FEASIBLE = 1e-7


def nearest(target: Floats, weight: Floats, bounds: Bounds, rows: Floats, row_bounds: Bounds) -> Floats:
    """The x within `bounds`, with `rows` x within `row_bounds`, that minimises Σ (x − target)² / weight."""
    if not len(target):
        return target
    # In units of √weight from the target, the distance is the plain Euclidean one.
    unit = np.sqrt(weight)
    reach = np.abs(rows).max(axis=1, initial=0) > 0
    at_target = rows[reach] @ target
    least, most = (bounds[0] - target) / unit, (bounds[1] - target) / unit
    lower, upper = row_bounds[0][reach] - at_target, row_bounds[1][reach] - at_target
    step = _shortest((least, most), rows[reach] * unit, (lower, upper))
    return np.clip(target + unit * step, *bounds)


def _shortest(bounds: Bounds, rows: Floats, row_bounds: Bounds) -> Floats:
    (least, most), (lower, upper) = bounds, row_bounds
    equal = lower == upper
    capped, floored = ~equal & np.isfinite(upper), ~equal & np.isfinite(lower)
    general = np.vstack([rows[equal], rows[capped], -rows[floored]])
    general_limit = np.concatenate([upper[equal], upper[capped], -lower[floored]])
    top, bottom = np.flatnonzero(np.isfinite(most)), np.flatnonzero(np.isfinite(least))
    count, equalities = len(least), int(equal.sum())

    row, column = np.nonzero(general)
    limit = np.concatenate([general_limit, most[top], -least[bottom]])
    values = np.concatenate([general[row, column], np.ones(len(top)), -np.ones(len(bottom))])
    places = (
        np.concatenate([row, np.arange(len(general), len(limit))]),
        np.concatenate([column, top, bottom]),
    )
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.max_threads = 1
    settings.direct_solve_method = "qdldl"
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = TOLERANCE
    solution = clarabel.DefaultSolver(
        sparse.eye_array(count, format="csc"),
        np.zeros(count),
        sparse.csc_array((values, places), shape=(len(limit), count)),
        limit,
        [clarabel.ZeroConeT(equalities), clarabel.NonnegativeConeT(len(limit) - equalities)],
        settings,
    ).solve()

    exact = _polish(bounds, general, general_limit, equalities, np.array(solution.z)[: len(general)])
    if exact is not None:
        return exact
    if solution.status != clarabel.SolverStatus.Solved:
        raise Unsolved(f"Clarabel could not break the tie: {solution.status}.")
    return np.array(solution.x)


def _polish(bounds: Bounds, rows: Floats, limit: Floats, equalities: int, duals: Floats) -> Floats | None:
    """Newton steps from an interior point's duals to the exact optimum, if they reach one.

    An interior point stops short of its bounds, and would publish 44.999998 for 45. What this returns meets
    the optimality conditions.
    """
    if not np.isfinite(duals).all():
        return None
    equality = np.arange(len(rows)) < equalities
    for _ in range(8):
        unbounded = -rows.T @ duals
        point = np.clip(unbounded, *bounds)
        excess = rows @ point - limit
        active = equality | (duals + excess > 0)
        if not duals[~active].any() and np.abs(excess[active]).max(initial=0) < FEASIBLE / 100:
            return point
        moving = rows[active][:, point == unbounded]
        wanted = excess[active] + moving @ (rows[~active][:, point == unbounded].T @ duals[~active])
        duals = np.where(active, duals, 0)
        if active.any():
            duals[active] += linalg.lstsq(moving @ moving.T, wanted, cond=1e-13, lapack_driver="gelsy")[0]
    return None
