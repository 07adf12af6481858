"""Small networks and vectors for tests of the solvers, and plain dense calculations to compare them with."""

import numpy as np
from scipy import sparse

from cuadre.dft.allocation import Vectors
from cuadre.dft.network import Network


def grid(*branches, interface=None, loop_flows=None):
    """Each branch is (from, to, r, x, limit). `interface` is (each branch's coefficient, lowest, highest)."""
    nodes = sorted({node for branch in branches for node in branch[:2]})
    starts, ends, r, x, limits = zip(*branches, strict=True)
    upper = [np.inf if limit is None else limit for limit in limits]
    members, lowest, highest = ([[item] for item in interface]) if interface else (np.zeros((0, len(r))), [], [])
    return Network(
        nodes,
        [f"L{n}" for n in range(len(branches))],
        np.array([nodes.index(node) for node in starts]),
        np.array([nodes.index(node) for node in ends]),
        np.array(r, dtype=float),
        np.array(x, dtype=float),
        ["I"] * len(members),
        sparse.csr_array(np.array(members, dtype=float)),
        np.array([-limit for limit in upper] + lowest, dtype=float),
        np.array(upper + highest, dtype=float),
        np.array([(loop_flows or {}).get(node, 0.0) for node in nodes]),
    )


def vectors(network, *contracts):
    """Each contract is its generation and its load, by node."""
    rows = [
        (number, bool(side), network.position[node], mw)
        for number, contract in enumerate(contracts)
        for side in (0, 1)
        for node, mw in contract[side].items()
    ]
    contract, is_load, node, mw = map(np.array, zip(*rows, strict=True))
    return Vectors(contract, is_load, node, mw.astype(float))


def random_grid(random, count=9):
    """A ring with chords and one double circuit, so that there are ties and redundant limits."""
    pairs = [(n, (n + 1) % count) for n in range(count)] + [random.choice(count, 2, replace=False) for _ in range(4)]
    branches = [
        (f"N{a}", f"N{b}", random.uniform(0, 0.03), random.uniform(0.05, 0.3), random.choice([25, 40, 200]))
        for a, b in pairs
    ]
    return grid(*branches, branches[0])


def dense_shift_factors(network):
    """From the pseudo-inverse of the admittance matrix, with no reference node."""
    incidence = np.eye(len(network.nodes))[network.starts] - np.eye(len(network.nodes))[network.ends]
    susceptance = -(1 / (network.resistance + 1j * network.reactance)).imag
    per_angle = susceptance[:, None] * incidence
    return per_angle @ np.linalg.pinv(incidence.T @ per_angle)
