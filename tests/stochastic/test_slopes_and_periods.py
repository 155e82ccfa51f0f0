"""Wrong slopes of production and cost frontiers, period shifters, and the clustered skew."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import dea_teach as dt
from dea_teach.base.errors import DataError, FitWarning
from dea_teach.stochastic.clustered import design_effect_of_skew

RICE = dt.load("rice")


@pytest.mark.parametrize(
    ("frontier", "words"),
    [(dt.stochastic_frontier, "'x' lowers output at 40"), (dt.cost_frontier, "'y' lowers cost")],
)
def test_a_frontier_that_falls_warns(frontier, words):
    rng = np.random.default_rng(0)
    x = rng.uniform(1, 9, 40)
    frame = pd.DataFrame({"x": x, "y": np.exp(rng.normal(0, 0.1, 40)) / x})
    with pytest.warns(FitWarning, match=words):
        fit = frontier(dt.Sample(frame, inputs="x", outputs="y"), estimator="cols")
    assert fit.wrong_slopes.all(axis=None)


def test_a_translog_that_bends_in_places_says_so_without_a_warning():
    assert "slopes the wrong way" in repr(dt.stochastic_frontier(RICE, form="translog"))
    assert "slopes the wrong way" not in repr(dt.stochastic_frontier(RICE))


def test_a_distance_function_with_a_ratio_among_its_inputs_gets_no_warning():
    rng = np.random.default_rng(0)
    x, ratio = rng.uniform(1, 9, (2, 40))
    y = x**0.2 / ratio * np.exp(rng.normal(0, 0.1, 40))
    frame = pd.DataFrame({"x": x, "ratio": ratio, "y": y})
    sample = dt.Sample(frame, inputs=["x", "ratio"], outputs="y")
    marks = dt.stochastic_frontier(sample, estimator="cols").wrong_slopes
    assert marks["ratio"].all() and not marks["x"].any()


def test_period_shifters_are_the_dummies_of_the_period_as_text():
    frame = RICE.frame.assign(text=RICE.frame["year"].astype(str))
    sample = dt.Sample(frame, inputs=RICE.inputs, outputs=RICE.outputs, unit="farm", period="year")
    by_keyword = dt.stochastic_frontier(sample, period_shifters=True)
    assert_allclose(by_keyword.params, dt.stochastic_frontier(sample, shifters="text").params)
    assert "year = 1991" in by_keyword.params.index


def test_period_shifters_need_a_panel():
    with pytest.raises(DataError, match="needs a panel"):
        dt.stochastic_frontier(dt.load("electricity"), period_shifters=True)


def test_four_copies_of_each_row_have_a_design_effect_of_four():
    residual = np.random.default_rng(0).normal(size=30)
    copies = np.repeat(np.arange(30), 4)
    assert design_effect_of_skew(residual[copies], copies) == pytest.approx(4)
