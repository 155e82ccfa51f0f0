"""Cautious intervals for the slacks-based, directional, cost, revenue and network scores."""

import pickle
import signal
import sys
from functools import partial

import joblib
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from scipy.optimize import linprog
from worlds import CONVEX, quietly

import dea_teach as dt
from dea_teach.inference import scheme

N = 12
M = 5  # the whole part of 12 ** 0.7
SUBSAMPLES = np.argsort(np.random.default_rng(0).random((9, N)), axis=1)[:, :M]  # those of seed 0
COLUMNS = ["x1", "x2", "y1", "y2", "b", "w1", "w2", "p1", "p2"]
FRAME = pd.DataFrame(np.random.default_rng(1).lognormal(0, 0.4, (N, 9)), columns=COLUMNS)
NETWORK = dt.Network(links="y1", second_outputs="y2")
METHODS = {
    "efficiency": dt.sbm,
    "beta": dt.directional,
    "cost": dt.cost_efficiency,
    "revenue": dt.revenue_efficiency,
    "score": partial(dt.network_efficiency, network=NETWORK),
}
every_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)


def sample_of(frame, **roles):
    prices = {"input_prices": ["w1", "w2"], "output_prices": ["p1", "p2"]}
    return quietly(dt.Sample, frame, inputs=["x1", "x2"], outputs=["y1", "y2"], **prices, **roles)


SAMPLE = sample_of(FRAME)


def bootstrap(result, **options):
    return dt.bootstrap(result, n_resamples=9, confidence_level=0.8, rng=0, **options)


def against_subsamples(method, column, sample, reference):
    """The measure against each subsample, through the public `reference=`."""
    drawn = [quietly(reference.subset, np.isin(np.arange(N), rows)) for rows in SUBSAMPLES]
    return np.array([quietly(method, sample, reference=peers).table[column] for peers in drawn])


def factor(rts, n_variables, fastest):
    rate = 2 / n_variables if rts == "crs" else 2 / (n_variables + 1)
    s = (M / N) ** min(rate, fastest)
    return s / (1 - s)


def allowance(errors):
    return np.sort(np.nan_to_num(np.abs(errors), nan=np.inf), axis=0)[7]  # the 0.8 × (9 + 1)th


def assert_follows_the_rule_on_logarithms(result, column, estimates, times):
    boot = bootstrap(result)
    estimate = result.table[column].to_numpy()
    errors = times * np.log(estimates / estimate)
    assert boot.method == "cautious"
    assert list(boot.table.index.unique("measure")) == [column]
    assert_allclose(boot.replicates, estimate * np.exp(errors), rtol=1e-7)
    assert_allclose(boot.table["lower"], estimate / np.exp(allowance(errors)), rtol=1e-7)
    assert_allclose(boot.table["upper"], estimate)
    return boot


@pytest.mark.parametrize(
    ("rts", "orientation", "bad"),
    [
        ("crs", "both", None),
        ("vrs", "both", "b"),
        ("vrs", "input", None),
        ("nirs", "input", "b"),
        ("ndrs", "output", "b"),
    ],
)
def test_the_slacks_based_interval_follows_the_rule(rts, orientation, bad):
    sample = sample_of(FRAME, bad_outputs=bad)
    method = partial(dt.sbm, rts=rts, orientation=orientation)
    estimates = against_subsamples(method, "efficiency", sample, sample)
    assert (estimates > 1).any()
    times = factor(rts, 5, 1 / 4) if bad else factor(rts, 4, 1 / 3)
    assert_follows_the_rule_on_logarithms(method(sample), "efficiency", estimates, times)


@pytest.mark.parametrize(
    ("rts", "direction", "bad"),
    [
        ("crs", "own", None),
        ("vrs", "own", "b"),
        ("vrs", "input", None),
        ("vrs", "output", None),
        ("ndrs", "output", "b"),
    ],
)
def test_beta_follows_the_rule_without_logarithms(rts, direction, bad):
    sample = sample_of(FRAME, bad_outputs=bad)
    method = partial(dt.directional, rts=rts, direction=direction)
    beta = method(sample).table["beta"].to_numpy()
    differences = against_subsamples(method, "beta", sample, sample) - beta
    times = factor(rts, 5, 1 / 4) if bad else factor(rts, 4, 0.4)
    errors = times * differences
    most = np.inf if direction == "output" and not bad else 1
    boot = bootstrap(method(sample))
    assert (beta == 0).any()
    assert_allclose(boot.replicates, beta + errors, atol=1e-7)
    assert_allclose(boot.table["lower"], beta)
    assert_allclose(boot.table["upper"], np.minimum(beta + allowance(errors), most), atol=1e-7)


def test_a_direction_that_depends_on_the_peers_stays_that_of_the_full_sample():
    x = SAMPLE.x
    y = SAMPLE.y
    step = np.concatenate([x.mean(axis=0), y.mean(axis=0)])
    betas = np.empty((9, N))
    for row, drawn in enumerate(SUBSAMPLES):
        A = np.column_stack([step, np.vstack([x[drawn].T, -y[drawn].T])])
        for unit in range(N):
            limits = np.concatenate([x[unit], -y[unit]])
            bounds = [(None, None)] + [(0, None)] * M
            betas[row, unit] = -linprog(-np.eye(M + 1)[0], A, limits, bounds=bounds).fun

    result = dt.directional(SAMPLE, rts="crs", direction="mean")
    beta = result.table["beta"].to_numpy()
    expected = beta + factor("crs", 4, 0.4) * (betas - beta)
    assert_allclose(bootstrap(result).replicates, expected, atol=1e-7)


def test_the_range_direction_takes_negative_data_and_does_not_depend_on_the_origin():
    shifted = sample_of(FRAME.assign(y1=FRAME["y1"] - 1), allow_negative=True)
    tables = [bootstrap(dt.directional(s, direction="range")).table for s in (SAMPLE, shifted)]
    assert (shifted.y < 0).any()
    assert_frame_equal(*tables, atol=1e-7)


def test_a_unit_without_an_estimate_has_no_interval():
    frame = FRAME.copy()
    frame.loc[0, ["x1", "x2", "y1", "y2"]] = [0.1, 0.1, 9, 9]
    table = bootstrap(quietly(dt.directional, sample_of(frame), direction="range")).table
    assert table["status"].iloc[0] == "no estimate"
    assert table[["lower", "upper"]].iloc[0].isna().all()


def test_with_a_reference_it_is_the_reference_that_is_subsampled():
    others = sample_of(FRAME.iloc[:7].assign(y1=1.5 * FRAME["y1"]))
    method = partial(dt.sbm, rts="crs")
    estimates = against_subsamples(method, "efficiency", others, SAMPLE)
    result = method(others, reference=SAMPLE)
    assert (result.table["efficiency"] > 1).any()
    assert_follows_the_rule_on_logarithms(result, "efficiency", estimates, factor("crs", 4, 1 / 3))

    result = dt.directional(others, reference=SAMPLE)
    beta = result.table["beta"].to_numpy()
    differences = against_subsamples(dt.directional, "beta", others, SAMPLE) - beta
    expected = beta + factor("vrs", 4, 0.4) * differences
    assert_allclose(bootstrap(result).replicates, expected, atol=1e-7)


def least(cost, A, limits):
    """The least cost of weights that add up to 1, by SciPy; NaN if there are none."""
    solution = linprog(cost, A, limits, np.ones((1, M)), [1])
    return solution.fun if solution.success else np.nan


@pytest.mark.parametrize("goal", ["cost", "revenue"])
def test_overall_efficiency_follows_the_rule_and_says_where_it_has_no_limit(goal):
    x = SAMPLE.x
    y = SAMPLE.y
    w = FRAME[["w1", "w2"]].to_numpy()
    p = FRAME[["p1", "p2"]].to_numpy()
    estimates = np.empty((9, N))
    for row, drawn in enumerate(SUBSAMPLES):
        for k in range(N):
            if goal == "cost":
                estimates[row, k] = least(x[drawn] @ w[k], -y[drawn].T, -y[k]) / (w[k] @ x[k])
            else:
                estimates[row, k] = (p[k] @ y[k]) / -least(-y[drawn] @ p[k], x[drawn].T, x[k])

    result = METHODS[goal](SAMPLE)
    times = factor("vrs", 4, 0.4)
    table = assert_follows_the_rule_on_logarithms(result, "overall", estimates, times).table
    out_of_reach = np.isnan(estimates).sum(axis=0) >= 2
    assert out_of_reach.any()
    assert list(table["status"]) == list(np.where(out_of_reach, "unbounded", "ok"))


def test_the_network_score_follows_the_rule():
    estimates = np.empty((9, N))
    for row, drawn in enumerate(SUBSAMPLES):
        X = SAMPLE.x[drawn]
        links, final = np.hsplit(SAMPLE.y[drawn], 2)
        for k in range(N):
            problem = dt.lp.two_nodes(
                SAMPLE.x[k], np.empty(0), SAMPLE.y[k, 1:], X, 0 * X, X[:, :0], links, final, "crs"
            )
            estimates[row, k] = problem.solve(solver="HIGHS")
    result = dt.network_efficiency(SAMPLE, NETWORK)
    assert_follows_the_rule_on_logarithms(result, "score", estimates, factor("crs", 4, 1 / 4))


@every_method
def test_each_period_of_a_panel_is_subsampled_by_itself(method):
    later = FRAME.assign(year=2, y1=FRAME["y1"].to_numpy()[::-1])
    frame = pd.concat([FRAME.assign(year=1), later]).rename_axis("firm").reset_index()
    panel = sample_of(frame, unit="firm", period="year")
    first_year = bootstrap(method(panel)).table.xs(1, level="year")
    alone = bootstrap(method(SAMPLE)).table
    assert_allclose(first_year[["lower", "upper"]], alone[["lower", "upper"]], atol=1e-7)


@every_method
@pytest.mark.parametrize("rts", CONVEX)
def test_units_of_measurement_do_not_matter(method, rts):
    factors = {"x1": 1e7, "w1": 1e-7, "y2": 1e-6, "p2": 1e6}
    rescaled = sample_of(FRAME.assign(**{name: by * FRAME[name] for name, by in factors.items()}))
    replicates = [bootstrap(method(sample, rts=rts)).replicates for sample in (SAMPLE, rescaled)]
    assert_frame_equal(*replicates, rtol=1e-7, atol=1e-7)


@every_method
@pytest.mark.parametrize("config", [{}, {"backend": "threading"}], ids=["processes", "threads"])
def test_any_number_of_cores_gives_one_answer(method, config, monkeypatch):
    monkeypatch.setattr(scheme, "BLOCK", 1)
    monkeypatch.setattr(scheme, "FEWEST_FOR_CVXPY", 3)
    result = method(SAMPLE)
    alone = bootstrap(result)
    with joblib.parallel_config(**config):
        together = bootstrap(result, n_jobs=2)
    assert alone.replicates.std().max() > 0
    assert_frame_equal(alone.replicates, together.replicates, check_exact=True)


@every_method
def test_it_can_be_pickled_drawn_and_saved(method, tmp_path):
    boot = bootstrap(method(SAMPLE))
    restored = pickle.loads(pickle.dumps(boot))
    assert_frame_equal(restored.with_interval().table, boot.table)

    (ax,) = dt.plot(boot).axes
    assert len(ax.collections[0].get_segments()) == N

    dt.save(boot, tmp_path / "intervals.xlsx")
    saved = pd.read_excel(tmp_path / "intervals.xlsx", engine="calamine")
    assert_allclose(saved["lower"], boot.table["lower"])


@pytest.mark.parametrize("name", ["efficiency", "slack_efficiency", "scale", "malmquist"])
def test_the_other_cautious_bootstraps_can_be_pickled_too(name):
    rice = dt.load("rice")
    result = quietly(getattr(dt, name), rice.subset(rice.frame["year"] < 1992))
    boot = dt.bootstrap(result, method="cautious", n_resamples=9, rng=0)
    restored = pickle.loads(pickle.dumps(boot))
    assert_frame_equal(restored.with_interval().table, boot.table)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a timer's signal")
@every_method
def test_interrupt_is_a_keyboard_interrupt_and_spoils_nothing(method):
    result = method(SAMPLE)
    expected = bootstrap(result).table
    before = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.1)
            dt.bootstrap(result, n_resamples=200_000)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
    assert_frame_equal(bootstrap(result).table, expected)


def test_an_interval_that_fell_short_in_simulations_says_so():
    polluting = sample_of(FRAME, bad_outputs="b")
    for result in (dt.sbm(polluting), dt.directional(polluting), METHODS["score"](SAMPLE)):
        assert "in some" in " ".join(repr(bootstrap(result)).split())
    assert "mix of inputs" in " ".join(repr(bootstrap(dt.cost_efficiency(SAMPLE))).split())
    assert "in some" not in " ".join(repr(bootstrap(dt.sbm(SAMPLE))).split())


def test_what_has_no_interval_is_refused_with_the_reason():
    with pytest.raises(ValueError, match="super-efficiency"):
        dt.bootstrap(dt.sbm(SAMPLE, leave_out=True))
    for name in ("cost", "revenue", "score"):
        with pytest.raises(ValueError, match=r"free disposal hull.*rts='vrs'"):
            dt.bootstrap(METHODS[name](SAMPLE, rts="fdh"))
    with pytest.raises(ValueError, match="cautious"):
        dt.bootstrap(dt.sbm(SAMPLE), method="smoothed")
