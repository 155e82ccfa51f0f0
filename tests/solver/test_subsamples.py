"""The restart from the full sample's optimum, against a program of its own for each subsample."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from worlds import CONVEX, KINDS, arrays

from dea_teach.lp.directional import directional_distance
from dea_teach.lp.formulations import max_revenue, min_cost
from dea_teach.lp.network import two_nodes
from dea_teach.lp.slacks_based import slacks_based
from dea_teach.solver.backend import FAILED, INFEASIBLE, OK, UNBOUNDED
from dea_teach.solver.restart import kernel, start
from dea_teach.solver.runner import run, run_on_subsamples, subsamples

N = 14
DRAWN = np.argsort(np.random.default_rng(0).random((4, N)), axis=1)[:, :5]


def programs(x, y, rts):
    """Each of the library's programs, with what it needs of the units and of the peers."""
    b = x[:, :1] * np.linspace(0.5, 2, N)[:, None]
    none = x[:, :0]
    terms = [np.where(side > 0, 0.25, 0.0) for side in (x, y, b)]
    slacks = partial(slacks_based, rts=rts, orientation="both")
    directional = partial(directional_distance, rts=rts)
    first_inputs = x * np.linspace(0.2, 0.8, N)[:, None]
    nodes = [first_inputs, x - first_inputs, y[:, 1:], b, y[:, :1]]
    network = partial(two_nodes, rts=rts, caps=b.max(axis=0))
    w = np.tile(1 / np.where(x.any(axis=0), x.mean(axis=0), 1), (N, 1))
    p = np.tile(1 / np.where(y.any(axis=0), y.mean(axis=0), 1), (N, 1))
    return {
        "slacks": (slacks, [x, y, b, *terms], [x, y, b]),
        "super": (partial(slacks, beyond=True), [x, y, b, *terms], [x, y, b]),
        "directional": (directional, [x, y, none, x, 0 * y, none], [x, y, none]),
        "bad outputs": (directional, [x, y, b, x, y, b], [x, y, b]),
        "cost": (partial(min_cost, rts=rts), [w, y], [x, y]),
        "revenue": (partial(max_revenue, rts=rts), [x, p], [x, y]),
        "network": (network, [x, y[:, 1:], y[:, :1]], nodes),
    }


def assert_as_in_a_loop(program, units, peers):
    optima = run_on_subsamples(program, units, peers, DRAWN)
    for row, drawn in enumerate(DRAWN):
        plain = run(program, units, [side[drawn] for side in peers], keep=False)
        assert_array_equal(optima.status[row], plain.status)
        assert_allclose(optima.value[row], plain.value, rtol=1e-7, atol=1e-9)
    return optima


@pytest.mark.parametrize("rts", CONVEX)
@pytest.mark.parametrize("kind", KINDS)
def test_the_restart_agrees_with_a_program_for_each_subsample(kind, rts):
    x, y = arrays(kind, CONVEX.index(rts), N)
    for program, units, peers in programs(x, y, rts).values():
        optima = assert_as_in_a_loop(program, units, peers)
        assert FAILED not in optima.status


def test_the_restart_proves_both_statuses_without_the_plain_loop(monkeypatch):
    monkeypatch.delattr(subsamples, "run")
    x, y = arrays("plain", 0, N)
    for name in ("slacks", "directional", "cost", "revenue", "network"):
        program, units, peers = programs(x, y, "vrs")[name]
        optima = assert_as_in_a_loop(program, units, peers)
        assert set(optima.status.ravel()) == {OK, INFEASIBLE}


def test_a_wrong_start_gives_no_wrong_answer(monkeypatch):
    def surpluses(program, model):
        m, n = program.A.shape
        return n + np.arange(m)

    # With a negative cost, this basis is not feasible in the dual, and the simplex stops too soon.
    monkeypatch.setattr(start, "_optimal_basis", surpluses)
    x, y = arrays("plain", 0, N)
    for name in ("slacks", "bad outputs", "revenue"):
        assert_as_in_a_loop(*programs(x, y, "crs")[name])


def test_each_part_of_a_proof_is_needed():
    # Minimise z1 + 2 z2, with z1 + z2 >= 1. The optimum is z = (1, 0), at a price of 1.
    A = np.array([[1.0, 1.0]])
    b = np.array([1.0])
    c = np.array([1.0, 2.0])

    def proves(z, price):
        return kernel._proves_optimal(A, b, c, np.array(z), np.array([price]))

    assert proves([1.0, 0.0], 1.0)
    assert not proves([0.5, 0.0], 0.5)  # z is not feasible
    assert not proves([0.0, 1.0], 2.0)  # the price is not
    assert not proves([0.0, 1.0], 1.0)  # their values differ
    assert not proves([np.nan, 0.0], 1.0)
    assert not kernel._proves_infeasible(A, b, np.array([1.0]))
    assert not kernel._proves_infeasible(-A, -b, np.array([1.0]))
    assert kernel._proves_infeasible(-A, b, np.array([1.0]))


def test_whole_numbers_and_unbounded_programs_take_the_plain_way():
    x, y = arrays("plain", 0, N)
    assert_as_in_a_loop(*programs(x, y, "fdh")["cost"])

    none = x[:, :0]
    without_a_step = [x, y, none, 0 * x, 0 * y, none]
    program = partial(directional_distance, rts="vrs")
    assert UNBOUNDED in assert_as_in_a_loop(program, without_a_step, [x, y, none]).status


def test_only_the_wanted_programs_are_solved():
    program, units, peers = programs(*arrays("plain", 0, N), "crs")["cost"]
    wanted = np.eye(len(DRAWN), N, dtype=bool)
    optima = run_on_subsamples(program, units, peers, DRAWN, wanted)
    assert_array_equal(optima.status, np.where(wanted, OK, FAILED))
