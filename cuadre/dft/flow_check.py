"""A power flow that shares no arithmetic with the optimiser, to test published rights against the network.

The optimiser eliminates the flows and works with shift factors. This solves Kirchhoff's laws for flows and angles
together, from another reference node, and takes losses from the angles (7.37) where the optimiser takes them from
the flows (7.38).
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from cuadre.dft.network import BASE_MVA, Floats, Network, Unsolved

SETTLED_MW = 1e-8
MOST_PASSES = 300


@dataclass(frozen=True)
class PowerFlow:
    flows_mw: Floats
    """On each branch, and then each interface."""
    branch_losses_mw: Floats
    angles_rad: Floats
    """From the network's first node."""
    losses_mw: Floats
    make_up_mw: Floats


class Kirchhoff:
    def __init__(self, network: Network) -> None:
        self.network = network
        nodes = sparse.eye_array(len(network.nodes), format="csr")
        leaving, arriving = nodes[network.starts], nodes[network.ends]
        self._touching = (leaving + arriving).T.tocsr()
        drop = (leaving - arriving)[:, :-1]
        self._impedance_squared = network.resistance**2 + network.reactance**2
        ohm = sparse.diags_array(-self._impedance_squared / network.reactance)
        self._solve = splu(sparse.block_array([[ohm, drop], [drop.T, None]], format="csc")).solve

    def lossless(self, injections: Floats) -> tuple[Floats, Floats]:
        """Flows in MW, and angles in radians."""
        count = len(self.network.branches)
        solution = self._solve(np.concatenate([np.zeros(count), injections[:-1] / BASE_MVA]))
        flows, angles = solution[:count] * BASE_MVA, np.append(solution[count:], 0)
        return np.concatenate([flows, self.network.members @ flows]), angles - angles[0]

    def solve(self, generation: Floats, load: Floats, with_losses: bool) -> PowerFlow:
        """Equations 5.8 and 5.9, with the loop flows."""
        network = self.network
        conductance = network.resistance / self._impedance_squared * (with_losses and generation.any())
        drawn, made_up = np.zeros(len(generation)), np.zeros(len(generation))
        for _ in range(MOST_PASSES):
            flows, angles = self.lossless(generation + made_up + network.loop_flows - load - drawn)
            lost = conductance * (angles[network.starts] - angles[network.ends]) ** 2 * BASE_MVA
            halves = self._touching @ lost / 2
            if np.abs(halves - drawn).max() < SETTLED_MW:
                return PowerFlow(flows, lost, angles, drawn, made_up)
            if lost.sum() > 1e9:
                break
            drawn, made_up = halves, generation / generation.sum() * lost.sum()
        raise Unsolved("The independent power flow of the rights did not settle.")
