"""One auction of one season and block (Base 13.3.4)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from cuadre.dft.nearest import nearest
from cuadre.dft.network import Floats, Network
from cuadre.dft.optimiser import BROKEN_MW, Programme

CHECKED_MW = 1e-4
"""A limit that earlier rights pass by less than this, through their rounding, is simply full."""


@dataclass(frozen=True)
class Bids:
    paths: Any
    """Sparse, nodes by bids: each bid's injections for 1 MW."""
    mw: Floats
    prices: Floats
    of_deposit: np.ndarray
    """The deposit account's offers. Where it makes no difference to the surplus, they are not taken."""


@dataclass(frozen=True)
class Clearing:
    awarded_mw: Floats
    prices: Floats
    """Each bid's, in $/MWh."""
    node_prices: Floats
    """The congestion component of each node's shadow price, from the network's first node."""
    shadow_prices: Floats


def clear(network: Network, fixed_flows: Floats, bids: Bids, share: float) -> Clearing:
    """Maximises the surplus.

    Bids are scaled up and awards scaled down, so awards take `share` of the room that earlier rights leave
    (Base 13.3.4(i)). Where those break a limit, awards must relieve it in full (Base 17.3.2(e)).
    """
    lower, upper = network.lower - fixed_flows, network.upper - fixed_flows
    lower = np.where(lower > CHECKED_MW, lower / share, np.minimum(lower, 0))
    upper = np.where(upper < -CHECKED_MW, upper / share, np.maximum(upper, 0))
    paths, offers, scaled = bids.paths, bids.prices, bids.mw / share
    programme = Programme(network, paths, offers, scaled, np.zeros((0, len(scaled))), scaled * ~bids.of_deposit)
    optimum = programme.solve(lower, upper)

    flows = network.flows(paths @ optimum.mw)
    at_upper, at_lower = flows > upper - BROKEN_MW, flows < lower + BROKEN_MW
    full = np.flatnonzero(at_upper | at_lower)
    # Base 13.3.4(l). Where several sets of duals fit the awards, take the smallest, so that prices are unique.
    use = programme.flow_rows(full).T
    at_vertex = use @ optimum.shadow_prices[full]
    some, short = optimum.mw > BROKEN_MW / 100, optimum.mw < programme.most - BROKEN_MW / 100
    least = np.where(short, np.where(some, at_vertex, np.minimum(offers, at_vertex)), -np.inf)
    most = np.where(some, np.where(short, at_vertex, np.maximum(offers, at_vertex)), np.inf)
    signs = (np.where(at_lower[full], -np.inf, 0), np.where(at_upper[full], np.inf, 0))
    shadow_prices = np.zeros(len(flows))
    shadow_prices[full] = nearest(np.zeros(len(full)), np.ones(len(full)), signs, use, (least, most))
    node_prices = -shadow_prices[full] @ network.shift_factors(full)
    return Clearing(optimum.mw * share, -(paths.T @ node_prices), node_prices, shadow_prices)
