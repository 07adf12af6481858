"""A year's 24 lossless problems: Cuadre's solver against plain angle LPs, and PyPSA where it is installed.

python -m benchmarks.dft_solver CASE.m
"""

import argparse
import importlib.util
import logging
import time
from collections.abc import Callable
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from benchmarks.dft_case import usage
from cuadre.dft.allocation import Rules, Vectors, allocate
from cuadre.dft.network import Floats, Network
from cuadre.feeds.layouts import matpower

SHARE = 0.75


def read_network(case: Path) -> Network:
    rows = [row for _, row in matpower.branches(case.read_text()) if row[-1] == "true"]
    ids, starts, ends, r, x, limits, _ = zip(*rows, strict=True)
    nodes, places = np.unique(starts + ends, return_inverse=True)
    upper = np.array([float(limit or "inf") for limit in limits])
    return Network(
        nodes.tolist(),
        list(ids),
        *np.split(places, 2),
        np.array(r, dtype=float),
        np.array(x, dtype=float),
        [],
        sparse.csr_array((0, len(ids))),
        -upper,
        upper,
        np.zeros(len(nodes)),
    )


def problems(case: Path, network: Network) -> list[Vectors]:
    found = []
    for _, rows in groupby(usage(case), lambda row: row[4:6]):
        names, _, sides, nodes, _, _, means = zip(*(row for row in rows if row[-1] > 0), strict=True)
        contract, is_load = np.unique(names, return_inverse=True)[1], np.array(sides) == "load"
        totals = np.bincount(2 * contract + is_load, means).reshape(-1, 2)
        mw = np.array(means) * totals.min(axis=1)[contract] / totals[contract, is_load.astype(int)]
        found.append(Vectors(contract, is_load, network.positions(nodes), mw))
    return found


def with_cuadre(network: Network, year: list[Vectors]) -> list[float]:
    """From a network that has not been factorised, and with the tie-break."""
    network = replace(network, _shift_factors={})
    solved = (allocate(network, vectors, Rules(SHARE, losses=False)) for vectors in year)
    return [one.feasible_mw[vectors.is_load].sum() for one, vectors in zip(solved, year, strict=True)]


def _columns(network: Network, vectors: Vectors) -> tuple[Floats, Floats, Floats, Floats]:
    """For each y and z: its node, its sign, its bound, and each contract's signed part of it."""
    count = len(network.nodes)
    slots, column = np.unique(vectors.node + count * vectors.is_load, return_inverse=True)
    parts = sparse.coo_array((vectors.mw / SHARE, (vectors.contract, column))).toarray()
    sign = np.where(slots < count, 1.0, -1.0)
    return slots % count, sign, parts.sum(axis=0), sign * parts / parts.sum(axis=0)


def with_linprog(network: Network, year: list[Vectors]) -> list[float]:
    """DFT 5.2 as it is printed: an angle for each node, and two rows for each branch. It breaks no ties."""
    identity = sparse.eye_array(len(network.nodes), format="csr")
    incidence = identity[network.starts] - identity[network.ends]
    flow = sparse.diags_array(network.reactance / (network.resistance**2 + network.reactance**2)) @ incidence
    limited = np.isfinite(network.upper)
    totals = []
    for vectors in year:
        node, sign, most, parts = _columns(network, vectors)
        limit_rows = sparse.hstack([sparse.csr_array((limited.sum(), len(most))), flow[limited]])
        balances = sparse.block_array([[identity[node].T * sign, -incidence.T @ flow], [parts, None]])
        result = linprog(
            np.concatenate([np.minimum(sign, 0), np.zeros(len(network.nodes))]),
            A_ub=sparse.vstack([limit_rows, -limit_rows]),
            b_ub=np.tile(network.upper[limited], 2),
            A_eq=balances,
            b_eq=np.zeros(balances.shape[0]),
            bounds=[(0, mw) for mw in most] + [(0, 0)] + [(None, None)] * (len(network.nodes) - 1),
        )
        if not result.success:
            raise SystemExit(f"linprog failed: {result.message}")
        totals.append(-result.fun * SHARE)
    return totals


def _pypsa_grid(network: Network) -> Any:
    import pypsa

    logging.disable(logging.WARNING)
    grid, nodes = pypsa.Network(), np.array(network.nodes)
    grid.add("Bus", nodes)
    grid.add(
        "Line",
        network.branches,
        bus0=nodes[network.starts],
        bus1=nodes[network.ends],
        x=(network.resistance**2 + network.reactance**2) / network.reactance,
        s_nom=np.minimum(network.upper, 1e7),
    )
    return grid


def with_pypsa(network: Network, year: list[Vectors]) -> list[float]:
    import xarray

    totals = []
    for vectors in year:
        node, sign, most, parts = _columns(network, vectors)
        grid, names = _pypsa_grid(network), [f"V{n}" for n in range(len(most))]
        buses = np.array(network.nodes)[node]
        grid.add("Generator", names, bus=buses, sign=sign, p_nom=most, marginal_cost=np.minimum(sign, 0))
        model = grid.optimize.create_model()
        output = model["Generator-p"]
        weights = xarray.DataArray(parts, {"contract": range(len(parts)), output.dims[1]: names})
        model.add_constraints((output * weights).sum(output.dims[1]) == 0, name="contracts")
        grid.optimize.solve_model(solver_name="highs", log_to_console=False, progress=False)
        totals.append(-grid.objective * SHARE)
    return totals


def flow_gap_with_pypsa(network: Network, vectors: Vectors) -> float:
    """The largest difference between the flows of the feasible rights here and in PyPSA's linear power flow."""
    generation, load = vectors.totals(network, allocate(network, vectors, Rules(SHARE, False)).feasible_mw)
    grid = _pypsa_grid(network)
    grid.add("Generator", network.nodes, bus=network.nodes, p_set=generation - load)
    grid.lpf()
    return float(np.abs(grid.lines_t.p0.iloc[0][network.branches] - network.flows(generation - load)).max())


def timed(solve: Callable[..., list[float]], *arguments: Any) -> tuple[float, Floats]:
    start = time.perf_counter()
    totals = solve(*arguments)
    return time.perf_counter() - start, np.array(totals)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path, help="a MATPOWER file")
    parser.add_argument("--pypsa-problems", type=int, default=2, help="how many of the 24 PyPSA solves")
    options = parser.parse_args()
    network = read_network(options.case)
    year = problems(options.case, network)

    ours, totals = timed(with_cuadre, network, year)
    assignable = sum(vectors.mw[vectors.is_load].sum() for vectors in year)
    print(f"{len(network.nodes)} nodes, {len(network.branches)} branches, {totals.sum() / assignable:.1%} feasible")
    print(f"Cuadre   24 problems {ours:7.2f} s")
    rivals = [("linprog", with_linprog, len(year))]
    if options.pypsa_problems and importlib.util.find_spec("pypsa"):
        print(f"Flows differ from PyPSA's power flow by {flow_gap_with_pypsa(network, year[0]):.1e} MW at most")
        rivals.append(("PyPSA", with_pypsa, options.pypsa_problems))
    for name, solve, count in rivals:
        seconds, theirs = timed(solve, network, year[:count])
        gap = np.abs(theirs - totals[:count]).max()
        ratio = (seconds / count) / (ours / len(year))
        print(
            f"{name:8} {count:2} problems {seconds:7.2f} s, {ratio:.1f} times as long each; totals within {gap:.1e} MW"
        )
        if gap > 0.001:
            raise SystemExit(f"The totals of {name} differ.")


if __name__ == "__main__":
    main()
