"""The true slacks-based, directional, price and network scores, and their intervals' coverage."""

from functools import partial
from itertools import product

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import dea_teach as dt
from dea_teach.lp.network import two_nodes
from dea_teach.samples.network import flows
from dea_teach.simulate.true_programs import true_network_score, true_sbm
from dea_teach.simulate.true_scores import true_beta, true_cost_efficiency, true_revenue_efficiency
from dea_teach.simulate.truth import true_table

World = dt.simulate.World
LEVEL = np.ones(1)
CURVED = World(
    n=12,
    inputs={"staff": 20, "fuel": 3},
    outputs={"trips": 500, "freight": 7},
    elasticity=0.7,
    fixed_input=0.3,
    size_range=3,
)


def row(*values):
    return np.array([values], dtype=float)


def truth(result, sample):
    return true_table(result, sample).iloc[:, 0].to_numpy()


def recast(sample, frame=None, **roles):
    """The drawn sample with other roles for its columns."""
    drawn_roles = {"inputs": sample.inputs, "outputs": sample.outputs, "period": sample.period}
    frame = sample.frame if frame is None else frame
    return dt.Sample(frame, unit="unit", **(drawn_roles | roles))


def priced(sample, rng):
    prices = {name: rng.uniform(0.8, 1.25, len(sample)) for name in ["w1", "w2", "p1", "p2"]}
    frame = sample.frame.assign(**prices)
    frame[["w1", "w2"]] /= sample.x.mean(axis=0)
    frame[["p1", "p2"]] /= sample.y.mean(axis=0)
    return recast(sample, frame, input_prices=["w1", "w2"], output_prices=["p1", "p2"])


def with_bad_output(sample):
    return recast(sample, inputs=sample.inputs[1:], bad_outputs=sample.inputs[0])


def dense_frontier(world):
    """Efficient units of many sizes and mixes, from the equation in the docstring of `World`."""
    sizes = np.geomspace(0.1, 12, 22)
    shares = np.linspace(0, 1, 21)
    angles = np.linspace(0.1, np.pi / 2 - 0.1, 13)
    size, share, angle = np.array(list(product(sizes, shares, angles))).T
    index = world.fixed_input + size ** (1 / world.elasticity)
    x = 4 * index[:, None] * np.column_stack([share, 1 - share]) ** 2
    y = np.sqrt(2) * size[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])
    typical = pd.Series(world.inputs | world.outputs)
    return pd.DataFrame(np.hstack([x, y]), columns=typical.index) * typical


def test_cost_and_revenue_by_hand():
    # At prices 1 and 2, the cheapest inputs for an output of 9 are 16 and 4. They cost 24.
    cost = true_cost_efficiency(World(), row(10, 10), row(9), row(1, 2), LEVEL)
    assert_allclose(cost, 24 / 30)
    # An input of 5 can make the outputs 1 and 7, which at prices 1 and 7 earn 50.
    revenue = true_revenue_efficiency(World(), row(5), row(5, 5), row(1, 7), LEVEL)
    assert_allclose(revenue, 40 / 50)


@pytest.mark.parametrize(
    ("gx", "gy", "beta"), [(4, 1, 0.6), (4, 0, 0.75), (0, 1, 3), (0, 0.01, 300), (0, 0, np.nan)]
)
def test_beta_by_hand(gx, gy, beta):
    assert_allclose(true_beta(World(), row(4), row(1), row(gx), row(gy), LEVEL), beta)


def test_beta_stops_where_an_input_runs_out():
    assert_allclose(true_beta(World(), row(1, 100), row(1), row(1, 1), row(0), LEVEL), 1)


@pytest.mark.parametrize(
    ("x", "y", "orientation", "efficiency"),
    [
        ((4,), (1,), "both", 1 / 4),
        ((12, 6), (2.25,), "input", 1 / 4),  # the target is (4, 1)
        ((16, 0), (1,), "input", 5 / 8),  # the target is (4, 0), and a zero has no term
        ((5,), (3, 4), "output", 12 * np.sqrt(2) / 25),  # the target is √2 × (4, 3)
    ],
)
def test_sbm_by_hand(x, y, orientation, efficiency):
    no_bads = np.zeros(len(x), bool)
    score = true_sbm(World(), row(*x), row(*y), no_bads, LEVEL, orientation)
    assert_allclose(score, efficiency, rtol=1e-4)


def test_network_by_hand():
    # With both links at their caps of 1, the counter needs 4 hours for its ratings of 2, and the
    # first node needs √(0.96 + 0.04) = 1. More links would save far more than they cost.
    score = true_network_score(World(), row(10), row(0.96**0.5), 2 * LEVEL, np.ones(2), LEVEL)
    assert_allclose(score, (1 + 1.82 * 4) / 10, rtol=1e-6)


def test_in_a_panel_the_radial_cases_are_the_drawn_truth():
    world = CURVED.replace(inputs={"staff": 20}, periods=3, start=1990, progress=0.2)
    sample = world.draw(0)
    efficiency = sample.truth["input_efficiency"]
    assert_allclose(truth(dt.sbm(sample, orientation="input"), sample), efficiency, rtol=1e-4)
    assert_allclose(truth(dt.directional(sample, direction="input"), sample), 1 - efficiency)
    beta = truth(dt.directional(sample, direction="output"), sample)
    assert_allclose(1 / (1 + beta), sample.truth["output_efficiency"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("orientation", "has_bad_output"), [("both", False), ("both", True), ("output", True)]
)
def test_sbm_is_that_of_dea_on_a_dense_frontier(orientation, has_bad_output):
    sample = CURVED.draw(0)
    scored = with_bad_output(sample) if has_bad_output else sample
    roles = {role: getattr(scored, role) for role in ["inputs", "outputs", "bad_outputs"]}
    frontier = dense_frontier(CURVED)
    frontier = dt.Sample(frontier[frontier["fuel"] > 0], **roles)
    true_values = truth(dt.sbm(scored, orientation=orientation), sample)
    dense = dt.sbm(scored, orientation=orientation, reference=frontier).table["efficiency"]
    assert (true_values <= dense + 1e-6).all()
    assert_allclose(true_values, dense, atol=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("direction", "has_bad_output"), [("own", False), ("range", False), ("output", True)]
)
def test_beta_is_that_of_dea_on_a_dense_frontier(direction, has_bad_output):
    world = CURVED.replace(fixed_input=0)
    sample = world.draw(0)
    scored = with_bad_output(sample) if has_bad_output else sample
    roles = {role: getattr(scored, role) for role in ["inputs", "outputs", "bad_outputs"]}
    frontier = dense_frontier(world)
    frontier = dt.Sample(frontier[frontier["fuel"] > 0], **roles)
    dense = dt.directional(scored, direction=direction, reference=frontier)
    true_values = truth(dense, sample)
    assert (true_values >= dense.table["beta"] - 1e-9).all()
    assert_allclose(true_values, dense.table["beta"], atol=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("measure", [dt.cost_efficiency, dt.revenue_efficiency])
def test_cost_and_revenue_are_those_of_dea_on_a_dense_frontier(measure):
    sample = CURVED.draw(0)
    scored = priced(sample, np.random.default_rng(0))
    frontier = dense_frontier(CURVED).assign(w1=1, w2=1, p1=1, p2=1)
    frame = pd.concat([scored.frame, frontier], ignore_index=True)
    frame["unit"] = frame.index
    together = recast(sample, frame, input_prices=["w1", "w2"], output_prices=["p1", "p2"])
    dense = measure(together).table["overall"].iloc[: len(sample)]
    true_values = truth(measure(scored), sample)
    assert (true_values <= dense + 1e-9).all()
    assert_allclose(true_values, dense, atol=0.01)


@pytest.mark.slow
def test_the_network_score_is_that_of_dea_on_dense_frontiers_of_both_nodes():
    sample = World(n=8, inputs={"labour": 50}, two_nodes=True, periods=2, progress=0.1).draw(0)
    units = flows(sample, sample.network)
    # Under constant returns, each node's frontier is spanned by its links per unit of size.
    links = np.array(list(product(np.geomspace(0.1, 40, 50), repeat=2)))
    ones = np.ones((len(links), 1))
    first_input = 50 * np.sqrt(1 + 0.04 * (links**2).mean(axis=1, keepdims=True)) / 1.1
    hours = 50 * 1.82 / np.sqrt(links).mean(axis=1, keepdims=True) ** 2 / 1.1**2
    rating_index = np.sqrt(((units.Q / [37, 85, 55, 55, 37]) ** 2).mean(axis=1, keepdims=True))
    caps = np.array([168 / 44, 100 / 86])

    last_period = range(8, 16)
    frontiers = [first_input, hours, ones, links, ones]
    problems = [
        two_nodes(sample.x[i], sample.y[i], rating_index[i], *frontiers, "crs", caps)
        for i in last_period
    ]
    dense = np.array([problem.solve(solver="HIGHS") for problem in problems])
    true_values = truth(dt.network_efficiency(sample, sample.network), sample)[last_period]
    assert (true_values <= dense + 1e-6).all()
    assert_allclose(true_values, dense, atol=0.005)


def other_network(sample):
    return dt.network_efficiency(sample, dt.Network(links="opening_hours", second_outputs="queues"))


@pytest.mark.parametrize(
    ("world", "score", "words"),
    [
        (World(noise=0.1), dt.sbm, "without noise"),
        (dt.simulate.preset("two groups 1"), dt.directional, "only in a dt.simulate.World"),
        (World(elasticity=1.2), dt.sbm, "not convex"),
        (World(two_nodes=True), dt.sbm, "With two nodes"),
        (World(two_nodes=True), other_network, "sample.network"),
        (World(), lambda sample: dt.sbm(recast(sample, inputs="x1")), "as it was drawn"),
        (World(), lambda sample: dt.sbm(recast(sample, sample.frame * 2)), "as it was drawn"),
        (World(periods=2), lambda sample: dt.sbm(sample, reference=sample), "Drop reference="),
        (CURVED, lambda sample: dt.directional(with_bad_output(sample)), "scaled down together"),
    ],
)
def test_a_score_without_a_truth_is_refused(world, score, words):
    sample = world.replace(n=20).draw(0)
    with pytest.raises(ValueError, match=words):
        true_table(score(sample), sample)


SCORES = {
    "sbm": lambda sample, rng: dt.sbm(sample),
    "sbm, bad output": lambda sample, rng: dt.sbm(with_bad_output(sample)),
    "beta": lambda sample, rng: dt.directional(sample),
    "beta, bad output": lambda sample, rng: dt.directional(with_bad_output(sample)),
    "cost": lambda sample, rng: dt.cost_efficiency(priced(sample, rng)),
    "revenue": lambda sample, rng: dt.revenue_efficiency(priced(sample, rng)),
    "network": lambda sample, rng: dt.network_efficiency(sample, sample.network),
}


def cautious(sample, rng, score):
    return dt.bootstrap(score(sample, rng), n_resamples=59, rng=rng)


@pytest.mark.slow
@pytest.mark.parametrize("name", SCORES)
def test_the_bounded_intervals_cover(name):
    world = World(n=30, inputs=2, outputs=2, two_nodes=name == "network")
    trials = dt.coverage(world, partial(cautious, score=SCORES[name]), n_trials=6, rng=0).trials
    bounded = trials[~trials["unbounded"]]
    assert len(bounded) > len(trials) / 4
    assert bounded["hit"].mean() >= 0.9
