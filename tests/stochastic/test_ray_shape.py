"""The ray frontier's shares, its wrong slopes, and the picture of its output set."""

import warnings
from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pictures import numbers_in, words

import dea_teach as dt
from dea_teach.base.findings import Kind, finding_of
from dea_teach.base.result import findings

FORMS = ["cobb-douglas", "translog"]


def quietly(sample, **options):
    with warnings.catch_warnings(action="ignore", category=dt.FitWarning):
        return dt.ray_frontier(sample, **options)


def flat_world(n_outputs, n=150, zeros=False):
    """The outputs add up to x ** 0.8, times luck and efficiency."""
    rng = np.random.default_rng(0)
    x = rng.lognormal(0, 0.5, n)
    mix = rng.lognormal(0, 0.6, (n, n_outputs))
    if zeros:
        for k in range(n_outputs):
            mix[k :: 3 * n_outputs, k] = 0
        mix[-1, 1:] = 0
    size = x**0.8 * np.exp(rng.normal(0, 0.1, n) - np.abs(rng.normal(0, 0.3, n)))
    y = mix * (size / mix.sum(axis=1))[:, None]
    return pd.DataFrame(y, columns=list("abcde")[:n_outputs]).assign(x=x)


def as_sample(frame, outputs=None):
    outputs = frame.columns.drop("x") if outputs is None else outputs
    return dt.Sample(frame, inputs="x", outputs=list(outputs))


def known_frontier(directions, log_length):
    """Two units on each ray, 0.1 above and below the frontier, which least squares so recovers."""
    x = np.random.default_rng(1).lognormal(0, 0.5, len(directions))
    rays = directions / np.linalg.norm(directions, axis=1, keepdims=True)
    on_frontier = rays * np.exp(log_length(np.log(x), rays))[:, None]
    y = np.vstack([on_frontier * np.exp(0.1), on_frontier * np.exp(-0.1)])
    return as_sample(pd.DataFrame(y, columns=list("abc")[: y.shape[1]]).assign(x=np.tile(x, 2)))


ANGLES = np.radians(np.arange(0, 91, 2.0))
FAN = dt.from_polar(1.0, ANGLES[:, None]).round(15)
EXACT = {"estimator": "ols", "normalize": False}


def angle_of(rays):
    return np.arctan2(rays[:, 1], rays[:, 0])


def spiral(tilt):
    return known_frontier(FAN, lambda log_x, rays: log_x + tilt * angle_of(rays))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("zeros", [False, True])
@pytest.mark.parametrize(("n_outputs", "estimator"), [(2, "mle"), (3, "mle"), (4, "cols")])
def test_no_order_of_the_outputs_changes_a_fit_by_shares(form, zeros, n_outputs, estimator):
    frame = flat_world(n_outputs, zeros=zeros)
    options = {"angles": "shares", "form": form, "estimator": estimator}
    first = quietly(as_sample(frame), **options)
    assert first.troubles == ()  # on an edge, every efficiency could be 1 in any order
    for outputs in permutations(first.sample.outputs):
        fit = quietly(as_sample(frame, outputs), **options)
        assert_allclose(fit.table, first.table, atol=1e-5)
        assert_allclose(fit.elasticities, first.elasticities, atol=1e-5)
        assert fit.loglik == pytest.approx(first.loglik)
        assert_array_equal(fit.wrong_slopes[first.wrong_slopes.columns], first.wrong_slopes)


def test_the_order_changes_a_fit_by_angles():
    frame = flat_world(3)
    tables = [quietly(as_sample(frame, outputs)).table for outputs in ("abc", "cab")]
    assert (tables[0] - tables[1])["efficiency"].abs().max() > 0.01


def test_with_shares_the_units_of_measurement_matter_only_without_normalizing():
    frame = flat_world(3)

    def largest_move(**options):
        before = quietly(as_sample(frame), angles="shares", **options)
        after = quietly(as_sample(frame.assign(a=100 * frame["a"])), angles="shares", **options)
        return (after.table - before.table)["efficiency"].abs().max()

    assert largest_move() < 1e-6
    assert largest_move(normalize=False) > 0.01


def test_shares_recover_a_frontier_that_is_linear_in_them():
    directions = np.random.default_rng(2).random((30, 3))
    sample = known_frontier(directions, lambda log_x, rays: 0.7 * log_x + rays**2 @ [0.3, 0.1, 0.2])
    estimates = dt.ray_frontier(sample, angles="shares", **EXACT).params["estimate"]
    expected = {"intercept": 0.2, "log(x)": 0.7, "share of a": 0.1, "share of b": -0.1}
    assert estimates[:4].to_dict() == pytest.approx(expected)


def test_one_output_has_no_shares_and_no_output_set():
    rice = dt.load("rice")
    fit = dt.ray_frontier(rice, angles="shares")
    assert_allclose(fit.table, dt.stochastic_frontier(rice).table, atol=1e-6)
    assert len(dt.plot(fit).axes) == 2


@pytest.mark.parametrize("tilt", [0.3, -0.5])
def test_a_spiral_slopes_the_wrong_way_within_the_arctangent_of_its_tilt_from_an_axis(tilt):
    """On r = exp(tilt × θ), both outputs grow where tan θ < tilt, and fall where cot θ < -tilt."""
    wrong = quietly(spiral(tilt), **EXACT).wrong_slopes
    angles = np.tile(ANGLES, 2)
    assert_array_equal(wrong["b"], angles < np.arctan(tilt))
    assert_array_equal(wrong["a"], np.pi / 2 - angles < np.arctan(-tilt))
    assert not wrong["x"].any()


def test_wrong_slopes_under_shares_are_those_of_the_derivative():
    """With log r = c × s and s the share of a, the elasticity of D in a is s (1 - 2 c (1 - s))."""
    sample = known_frontier(FAN, lambda log_x, rays: log_x + 0.8 * rays[:, 0] ** 2)
    wrong = quietly(sample, angles="shares", **EXACT).wrong_slopes
    share = np.tile(FAN[:, 0] ** 2, 2)
    assert_array_equal(wrong["a"], 2 * 0.8 * (1 - share) > 1)
    assert not wrong["b"].any()


def test_wrong_slopes_under_logs_of_angles_are_those_of_the_derivative():
    """On r = θ ** c, the slope of log r is c / θ, and both grow where that is over tan θ."""
    sample = known_frontier(FAN[1:], lambda log_x, rays: log_x + 0.2 * np.log(angle_of(rays)))
    wrong = quietly(sample, angles="log", **EXACT).wrong_slopes
    assert_array_equal(wrong["b"], np.tile(0.2 / ANGLES[1:] > np.tan(ANGLES[1:]), 2))


def test_an_input_lowers_output_beyond_the_peak_of_a_translog():
    sample = known_frontier(FAN, lambda log_x, rays: 0.2 * log_x - log_x**2 / 2)
    is_beyond = np.log(sample.x[:, 0]) > 0.2
    with pytest.warns(dt.FitWarning, match=f"more 'x' lowers output at {is_beyond.sum()}\\."):
        fit = dt.ray_frontier(sample, form="translog", **EXACT)
    assert_array_equal(fit.wrong_slopes["x"], is_beyond)
    assert not fit.wrong_slopes[["a", "b"]].any(axis=None)


def test_the_warning_counts_the_units_and_names_the_output_and_so_does_the_result():
    with pytest.warns(dt.FitWarning) as caught:
        fit = dt.ray_frontier(spiral(0.3), **EXACT)
    (warning,) = caught
    finding = finding_of(warning.message)
    # Nine rays lie below arctan(0.3), which is 16.7°.
    assert "at 18 of 92 units: more 'b' allows more of the other outputs at 18." in finding
    assert finding in findings(fit).only(Kind.TROUBLE)
    assert ".wrong_slopes" not in finding.without(Kind.PYTHON)


@pytest.mark.parametrize("angles", ["level", "shares"])
def test_a_circle_has_no_wrong_slope_even_on_the_axes(angles):
    fit = dt.ray_frontier(spiral(0), angles=angles, **EXACT)
    assert not fit.wrong_slopes.any(axis=None)
    assert "wrong way" not in findings(fit)


def test_wrong_slopes_do_not_depend_on_the_units_of_measurement():
    frame = spiral(0.4).frame
    before = quietly(as_sample(frame), estimator="ols").wrong_slopes
    rescaled = frame.assign(a=1e9 * frame["a"], b=1e-9 * frame["b"], x=1e6 * frame["x"])
    assert before.any(axis=None)
    assert_array_equal(quietly(as_sample(rescaled), estimator="ols").wrong_slopes, before)


def drawn(ax, label):
    (line,) = [line for line in ax.lines if line.get_label() == label]
    points = line.get_xydata()
    return points[np.isfinite(points).all(axis=1)]


def test_the_picture_draws_the_spiral_with_its_upward_part_and_the_units_at_the_same_inputs():
    sample = spiral(0.3)
    picture = dt.plot(quietly(sample, **EXACT))
    ax = picture.axes[0]
    typical_x = np.exp(np.log(sample.x).mean())

    curve = drawn(ax, "frontier")
    assert_allclose(np.hypot(*curve.T), typical_x * np.exp(0.3 * angle_of(curve)))
    assert angle_of(drawn(ax, "slopes upward")).max() == pytest.approx(np.arctan(0.3), abs=0.01)
    assert_allclose(drawn(ax, "observations"), sample.y * typical_x / sample.x, atol=1e-3)
    assert len(drawn(ax, "wrong slope in an output")) == 18
    assert numbers_in(picture.caption, "wrong way for # of #") == [18, 92]


def test_each_section_of_a_sphere_lies_on_it():
    directions = np.random.default_rng(2).random((30, 3))
    sample = known_frontier(directions, lambda log_x, rays: log_x)
    picture = dt.plot(dt.ray_frontier(sample, angles="shares", **EXACT))
    for k, ax in enumerate(picture.axes[:3]):
        output, multiple = drawn(ax, "frontier").T
        others = multiple * np.linalg.norm(np.delete(sample.y.mean(axis=0), k))
        assert_allclose(np.hypot(output, others), np.exp(np.log(sample.x).mean()))
    assert "slopes upward" not in words(picture)


@pytest.mark.parametrize(("n_outputs", "angles"), [(2, "log"), (4, "shares"), (5, "level")])
def test_the_picture_names_every_output_as_it_was_written(n_outputs, angles):
    sample = as_sample(flat_world(n_outputs).rename(columns={"a": "$ in, $ out"}))
    picture = dt.plot(quietly(sample, angles=angles, form="translog"), highlight=sample.labels[0])
    assert set(sample.outputs) <= set(words(picture))
