"""The capacity that an expansion of the network takes away and adds, in one season and block (Base 13.4)."""

import numpy as np

from cuadre.dft.allocation import Vectors, allocate_within
from cuadre.dft.auction import CHECKED_MW
from cuadre.dft.network import Floats, Network, Unsolved
from cuadre.dft.right import Right

NET_SHARE = 0.8
"""Base 13.4.5(g)."""
NO_EFFECT = 1e-9


def decremental(network: Network, background: Floats, earlier: Right) -> Right:
    """Base 13.4.4(d): the least cut that makes earlier rights feasible on the new network, as the right undoing it.

    `background` is the flow on each limit that no right causes.
    """
    flows = background + network.flows(earlier.injections)
    if not earlier.mw or np.maximum(flows - network.upper, network.lower - flows).max() < CHECKED_MW:
        return earlier * 0
    sides = np.array([earlier.origin, earlier.destination])
    side, node = np.nonzero(sides)
    vectors = Vectors(np.zeros(len(node), dtype=np.int64), side == 1, node, sides[side, node])
    sides[side, node] -= allocate_within(network, vectors, 1, network.lower - background, network.upper - background)
    return Right(*sides).reversed()


def headroom(network: Network, flows: Floats, path: Floats) -> float:
    """Base 13.4.5(d) and (g): the MW that can be added to these flows along `path` before a limit breaks."""
    per_mw = network.flows(path)
    moved = np.abs(per_mw) > NO_EFFECT
    room = np.where(per_mw > 0, network.upper, network.lower) - flows
    return max(0.0, float((room[moved] / per_mw[moved]).min(initial=np.inf)))


def incremental(before_mw: float, after_mw: float) -> float:
    """Base 13.4.5(g): the net incremental capacity."""
    if before_mw == np.inf:
        return 0.0
    if after_mw == np.inf:
        raise Unsolved("No limit bounds the path after the works. Give the new branches their limit_mw.")
    return NET_SHARE * max(0.0, after_mw - before_mw)
