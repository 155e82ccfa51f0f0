"""The cautious interval for the scale elasticity."""

import pickle
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import dea_teach as dt
from dea_teach.inference import elasticity
from dea_teach.inference.elasticity import returns_shown, scale_elasticities

CURVED = dt.simulate.World(n=40, elasticity=0.7, fixed_input=0.3)


def scale(sample, **options):
    with warnings.catch_warnings(action="ignore"):
        return dt.scale(sample, **options)


def cautious(result, n_resamples=59, rng=0, **options):
    return dt.bootstrap(result, method="cautious", n_resamples=n_resamples, rng=rng, **options)


def test_a_subsamples_elasticities_are_its_slopes_at_the_held_point():
    plants = dt.Sample.from_arrays(x=[2, 4, 8, 12, 4, 8], y=[2, 6, 9, 10, 3, 5])
    (stratum,) = scale_elasticities(scale(plants, orientation="output")).strata
    ((lower, upper),) = stratum.against(np.array([[0, 2]]))
    # Those two span y = 2 + 7/6 (x - 2), from x = 2 to 8. The elasticity is its slope times x / y.
    assert_allclose(lower, [7 / 6, 14 / 13, 0, 0, 14 / 13, 0])
    assert_allclose(upper, [np.nan, 14 / 13, 28 / 27, 0, 14 / 13, 28 / 27])


@pytest.mark.parametrize("orientation", ["input", "output"])
def test_the_whole_sample_as_a_subsample_gives_the_estimates(orientation):
    result = scale(dt.load("schools"), orientation=orientation, delta=0.05)
    (stratum,) = scale_elasticities(result).strata
    (again,) = stratum.against(np.arange(70)[None])
    assert_allclose(again.T, result.table[["elasticity_lower", "elasticity_upper"]], atol=1e-6)


def test_the_interval_is_the_recipe_worked_through_with_reference_samples():
    sample = CURVED.draw(1)
    result = scale(sample, orientation="output")

    def elasticity_against(subsample, step):
        heights = []
        for x in (sample.x, sample.x * (1 + step)):
            points = dt.Sample.from_arrays(x, sample.y)
            with warnings.catch_warnings(action="ignore"):
                scores = dt.efficiency(points, orientation="output", reference=subsample)
            heights.append(scores.table["score"].to_numpy())
        return (heights[1] / heights[0] - 1) / step

    m = 13  # 40 ** 0.7
    drawn = np.argsort(np.random.default_rng(0).random((19, 40)), axis=1)[:, :m]
    subsamples = [dt.Sample.from_arrays(sample.x[rows], sample.y[rows]) for rows in drawn]
    s = (m / 40) ** (1 / 3)

    def allowance(column, step):
        estimate = result.table[column].to_numpy()
        D = np.array([elasticity_against(subsample, step) - estimate for subsample in subsamples])
        # Of 19, the 95% quantile is the largest.
        return s / np.sqrt(1 - s**2) * np.nan_to_num(np.abs(D).max(axis=0), nan=np.inf)

    lower = result.table["elasticity_lower"] - allowance("elasticity_lower", 0.01)
    upper = result.table["elasticity_upper"] + allowance("elasticity_upper", -0.01)
    intervals = cautious(result, n_resamples=19).elasticity
    assert_allclose(intervals["lower"], lower.clip(lower=0), atol=1e-6)
    assert_allclose(intervals["upper"], upper.fillna(np.inf), atol=1e-6)
    assert set(intervals["status"]) == {"ok", "unbounded"}
    assert (intervals["status"] == "unbounded").equals(np.isinf(intervals["upper"]))


def test_another_level_uses_the_same_replicates_and_nobody_pays_who_does_not_ask(monkeypatch):
    runs = []

    def counted(result):
        runs.append(result)
        return scale_elasticities(result)

    monkeypatch.setattr(elasticity, "scale_elasticities", counted)
    result = scale(CURVED.draw(0))
    boot = cautious(result)
    assert ".elasticity" in repr(boot)
    assert not runs

    narrow = boot.with_interval(confidence_level=0.8).elasticity
    wide = boot.elasticity
    assert len(runs) == 1
    assert (wide["lower"] <= narrow["lower"]).all()
    assert (wide["upper"] >= narrow["upper"]).all()
    assert (wide["upper"] > narrow["upper"]).any()
    assert_frame_equal(narrow, cautious(result, confidence_level=0.8).elasticity)


def test_a_seed_gives_the_same_intervals_however_they_are_reached():
    result = scale(CURVED.draw(0))
    expected = cautious(result).elasticity
    generator = np.random.default_rng(0)
    from_generator = cautious(result, rng=generator)
    generator.random(5)
    assert_frame_equal(from_generator.elasticity, expected)
    assert_frame_equal(dt.bootstrap(result, **from_generator.settings).elasticity, expected)
    assert_frame_equal(cautious(result, n_jobs=2).elasticity, expected)
    assert_frame_equal(pickle.loads(pickle.dumps(cautious(result))).elasticity, expected)
    assert not cautious(result, kappa=0.8).elasticity.equals(expected)


def test_a_panels_periods_have_frontiers_of_their_own():
    panel = CURVED.replace(periods=2, progress=0.5).draw(0)
    intervals = cautious(scale(panel)).elasticity
    assert intervals.index.equals(panel.labels)
    first_period = panel.subset(panel.labels.get_level_values(1) == 1)
    assert_frame_equal(
        intervals.xs(1, level=1, drop_level=False), cautious(scale(first_period)).elasticity
    )


def test_a_unit_whose_program_failed_has_no_interval():
    result = scale(CURVED.draw(0))
    table = result.table
    table.loc[table.index[3], ["elasticity_upper", "status"]] = [np.nan, "failed"]
    row = cautious(replace(result, _table=table)).elasticity.iloc[3]
    assert row["status"] == "no estimate"
    assert row[["lower", "upper"]].isna().all()


def test_only_an_interval_that_leaves_out_one_shows_the_returns():
    intervals = pd.DataFrame(
        {"lower": [1.1, 1, 0.5, 0.5, np.nan], "upper": [np.inf, 2, 1, 0.9, np.nan]}
    )
    expected = ["increasing", "undecided", "undecided", "decreasing", "undecided"]
    assert returns_shown(intervals).tolist() == expected


def test_other_bootstraps_say_where_the_interval_is():
    sample = CURVED.draw(0)
    with warnings.catch_warnings(action="ignore"):
        published = dt.bootstrap(dt.scale(sample), n_resamples=9, rng=0)
    for boot in (published, cautious(dt.efficiency(sample))):
        with pytest.raises(TypeError, match=r"dt.scale\(sample\), method='cautious'"):
            _ = boot.elasticity
        assert not hasattr(boot, "elasticity")
        assert not hasattr(boot, "by_period")
