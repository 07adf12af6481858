"""Feasible rights for one season and block, against figures worked by hand and other solvers."""

import numpy as np
import pytest
from scipy.optimize import linprog

from cuadre.dft.allocation import Rules, allocate
from cuadre.dft.flow_check import Kirchhoff
from cuadre.dft.frames import balanced
from cuadre.dft.network import Unsolved
from tests.dft.grids import dense_shift_factors, grid, random_grid, vectors

LOSSLESS = Rules(losses=False)


def quantities(network, *contracts, rules=LOSSLESS):
    asked = vectors(network, *contracts)
    return np.bincount(asked.contract, allocate(network, asked, rules).feasible_mw * asked.is_load).tolist()


def path(origin, destination, mw):
    return {origin: mw}, {destination: mw}


@pytest.mark.parametrize(("share", "expected"), [(0.75, [45, 30]), (1, [60, 40]), (0.5, [30, 20])])
def test_contracts_at_the_same_nodes_are_cut_pro_rata_to_the_share_given_out(share, expected):
    line = grid(("A", "B", 0, 0.1, 100))
    assert quantities(line, path("A", "B", 90), path("A", "B", 60), rules=Rules(share)) == pytest.approx(expected)


def test_a_counterflow_makes_room():
    assert quantities(grid(("A", "B", 0, 0.1, 100)), path("A", "B", 120), path("B", "A", 30)) == pytest.approx(
        [105, 30]
    )


def test_the_contract_that_loads_the_limit_less_is_served_first():
    # A to B puts 2/3 on the limited side, and C to B 1/3: 0.75 × 60 = 30/3 + 52.5 × 2/3.
    triangle = grid(("A", "B", 0, 0.1, 60), ("A", "C", 0, 0.1, None), ("C", "B", 0, 0.1, None), ("B", "D", 0, 1, None))
    assert quantities(triangle, path("A", "B", 90), path("C", "D", 30)) == pytest.approx([52.5, 30])


def test_susceptance_counts_the_resistance():
    # x / (r² + x²) is 1.6 and 2.5, so the limited line takes 1.6 / 4.1 of the flow.
    parallel = grid(("A", "B", 0.3, 0.4, 16), ("A", "B", 0, 0.4, None))
    assert quantities(parallel, path("A", "B", 100)) == pytest.approx([0.75 * 41])


def test_an_interface_limits_each_direction_with_its_coefficients():
    network = grid(("A", "B", 0, 0.1, None), ("B", "A", 0, 0.3, None), interface=([1, -1], -20, 80))
    assert quantities(network, path("A", "B", 100)) == pytest.approx([60])
    assert quantities(network, path("B", "A", 100)) == pytest.approx([15])


def test_loop_flows_are_fixed_and_not_scaled():
    line = grid(("A", "B", 0, 0.1, 100), loop_flows={"A": 20, "B": -20})
    assert quantities(line, path("A", "B", 200)) == pytest.approx([60])
    assert quantities(line, path("B", "A", 200)) == pytest.approx([90])


def test_half_of_a_lines_losses_is_drawn_at_its_far_end():
    # At 100 MW the line loses 0.02 × 0.0104 / 0.01 pu = 2.08 MW (7.38).
    line = grid(("A", "B", 0.02, 0.1, 100))
    assert quantities(line, path("A", "B", 200), rules=Rules()) == pytest.approx([0.75 * (100 - 1.04)], abs=1e-5)


@pytest.mark.parametrize(
    ("network", "rules", "message"),
    [
        (grid(("A", "B", 0.02, 0.1, 100)), Rules(most_passes=1), "did not settle in 1 passes"),
        (grid(("A", "B", 5, 0.1, None)), Rules(), "grow without settling"),
        (grid(("A", "B", 0, 0.1, 10), loop_flows={"A": 20, "B": -20}), Rules(), "breaks the limit of branch L0"),
        (grid(("A", "B", 0, 0.1, 10), ("A", "B", 0, -0.1, 10)), Rules(), "negative reactances cancel"),
    ],
)
def test_a_solve_with_no_answer_stops(network, rules, message):
    with pytest.raises(Unsolved, match=message):
        quantities(network, path("A", "B", 200), rules=rules)


def random_case(seed):
    random = np.random.default_rng(seed)
    network = random_grid(random)

    def side(mw):
        return dict(zip(random.choice(network.nodes, 3, replace=False), mw * random.dirichlet([2] * 3), strict=True))

    return network, vectors(network, *((side(mw), side(mw)) for mw in random.uniform(40, 200, 3)))


@pytest.mark.parametrize("seed", range(20))
def test_the_total_is_the_best_and_no_best_solution_is_more_even(seed):
    network, asked = random_case(seed)
    ratios = allocate(network, asked, LOSSLESS).feasible_mw / asked.mw

    slots, column = np.unique(2 * asked.node + asked.is_load, return_inverse=True)
    injections, balances = np.zeros((len(network.nodes), len(slots))), np.zeros((3, len(slots)))
    signed = np.where(asked.is_load, -asked.mw, asked.mw) * 4 / 3
    np.add.at(injections, (asked.node, column), signed)
    np.add.at(balances, (asked.contract, column), signed)
    flows, sizes = dense_shift_factors(network) @ injections, np.abs(injections).sum(axis=0)
    ours, loads = np.bincount(column, ratios) / np.bincount(column), sizes * (slots % 2)
    rows, limits = np.vstack([flows, -flows]), np.tile(network.upper, 2)
    best = -linprog(-loads, rows, limits, balances, np.zeros(3), (0, 1)).fun

    assert ratios == pytest.approx(ours[column])
    assert loads @ ours == pytest.approx(best, abs=1e-6)
    assert (rows @ ours <= limits + 1e-6).all()
    assert balances @ ours == pytest.approx(0, abs=1e-7)
    # A convex function is least where no feasible direction lowers it.
    gradient = -2 * sizes * (1 - ours)
    lowest = linprog(gradient, rows, limits, np.vstack([balances, loads]), [0, 0, 0, best], (0, 1)).fun
    assert gradient @ ours == pytest.approx(lowest, abs=1e-4)


@pytest.mark.parametrize("seed", range(5))
def test_flows_with_losses_agree_with_a_dense_power_flow(seed):
    network, asked = random_case(seed)
    generation, load = asked.totals(network, allocate(network, asked, Rules()).feasible_mw * 4 / 3)

    factors, drawn = dense_shift_factors(network), np.zeros(len(load))
    r, x = network.resistance, network.reactance
    for _ in range(50):
        flows = factors @ (generation * (1 + drawn.sum() / generation.sum()) - load - drawn)
        drawn = np.zeros(len(load))
        np.add.at(
            drawn, np.array([network.starts, network.ends]).T, (r * (r**2 + x**2) / x**2 * flows**2 / 200)[:, None]
        )

    assert drawn.sum() > 0.1
    assert Kirchhoff(network).solve(generation, load, True).flows_mw == pytest.approx(flows, abs=1e-6)
    assert (np.abs(flows) - network.upper).max() == pytest.approx(0, abs=1e-4)


def test_rounding_keeps_both_sides_equal():
    mw = np.array([1 / 3, 1 / 3, 1 / 3, 1.0, 44.9999999999, 45.0])
    rounded = balanced(np.array([0, 0, 0, 0, 1, 1]), np.array([0, 0, 0, 1, 0, 1], dtype=bool), mw)
    assert rounded.tolist() == [0.333334, 0.333333, 0.333333, 1, 45, 45]
