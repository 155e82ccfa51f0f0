from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from scipy import stats

import dea_teach as dt

World, preset = dt.simulate.World, dt.simulate.preset


def exact(sample, rng, copies=1):
    """The maximum of 10 uniform numbers lies above the 10th root of 0.2 in 80% of samples."""
    top = sample.max()
    rows = pd.Index(["maximum"] * copies, name="measure")
    return SimpleNamespace(
        table=pd.DataFrame({"estimate": top, "lower": top, "upper": top / 0.2**0.1}, rows)
    )


def smoothed(sample, rng):
    return dt.bootstrap(dt.efficiency(sample, orientation="output"), n_resamples=30, rng=rng)


def test_an_exact_interval_has_its_coverage_width_and_bias():
    row = dt.coverage(preset("uniform", n=10), exact, n_trials=1000, rng=0).table.loc["maximum"]
    assert row["coverage"] == pytest.approx(0.8, abs=3 * np.sqrt(0.16 / 1000))
    assert row["mc_error"] == pytest.approx(np.sqrt(row["coverage"] * (1 - row["coverage"]) / 999))
    assert row["bias"] == pytest.approx(-1 / 11, abs=0.01)
    assert row["width"] == pytest.approx(10 / 11 * (0.2**-0.1 - 1), abs=0.002)


def test_intervals_that_hit_together_do_not_shrink_the_error():
    one, five = (
        dt.coverage(preset("uniform", n=10), lambda s, r, k=k: exact(s, r, k), n_trials=50, rng=0)
        for k in (1, 5)
    )
    assert_frame_equal(one.table, five.table)


def test_one_seed_gives_one_answer_on_one_core_and_on_two():
    world = World(n=20, orientation="output")
    one, two = (dt.coverage(world, smoothed, n_trials=6, n_jobs=jobs, rng=0) for jobs in (1, 2))
    assert_frame_equal(one.trials, two.trials, check_exact=True)
    assert_frame_equal(dt.coverage(**one.settings).table, one.table)
    by_measure = one.trials.set_index(["trial", "unit", "measure"])["truth"].unstack()
    assert_allclose(by_measure["score"], 1 / by_measure["efficiency"])
    assert one.table.loc["score", "bias"] < 0 < one.table.loc["efficiency", "bias"]
    rungs = [line for drawn in dt.plot(one).axes[0].collections for line in drawn.get_segments()]
    assert len(rungs) == 6


def test_refused_samples_are_counted():
    def fussy(sample, rng):
        if sample[0] < 0.5:
            raise dt.DataError("Too small.")
        return exact(sample, rng)

    with pytest.warns(UserWarning, match=r"refused \d+ of 40 samples.*Too small"):
        study = dt.coverage(preset("uniform"), fussy, n_trials=40, rng=0)
    assert f"refused {40 - len(study.trials)} of" in repr(study)


@pytest.mark.parametrize("name", ["symmetric mixture", "skew mixture", "exponential", "uniform"])
def test_the_worlds_of_numbers_have_the_stated_truth(name):
    world = preset(name, n=200_000)
    found = stats.describe(world.draw(0))
    assert_allclose(
        [found.mean, found.variance], [world.truth["mean"], world.truth["variance"]], rtol=0.02
    )


@pytest.mark.parametrize(
    ("procedure", "message"),
    [
        (lambda sample: None, r"function of \(sample, rng\)"),
        (lambda sample, rng: sample.mean(), "must return intervals"),
        (lambda sample, rng: dt.bootstrap_t(sample, np.var), "truth='mean', 'variance' or 'rate'"),
    ],
)
def test_a_bad_procedure_is_explained(procedure, message):
    with pytest.raises((TypeError, ValueError), match=message):
        dt.coverage(preset("exponential"), procedure)


def of(measure, **options):
    return lambda sample, rng: dt.bootstrap(measure(sample, **options), n_resamples=3, rng=rng)


@pytest.mark.parametrize("drawn", ["input", "output"])
@pytest.mark.parametrize("orientation", ["input", "output"])
def test_the_true_elasticity_is_at_the_results_own_projection(drawn, orientation):
    world, seen = World(n=20, inputs=1, elasticity=0.7, fixed_input=0.3, orientation=drawn), []

    def procedure(sample, rng):
        seen.append(sample)
        return of(dt.scale, orientation=orientation)(sample, rng)

    trials = dt.coverage(world, procedure, n_trials=2, rng=0).trials
    # On y = (x - 0.3) ** 0.7 the elasticity is 0.7 x / (x - 0.3).
    x = seen[0].x[:, 0] if orientation == "output" else 0.3 + seen[0].y[:, 0] ** (1 / 0.7)
    found = trials.query("trial == 0 and measure == 'elasticity_lower'")["truth"]
    assert_allclose(found, 0.7 * x / (x - 0.3))


@pytest.mark.parametrize("measure", [dt.scale, dt.efficiency, dt.aggregate])
def test_the_councils_have_a_truth_in_either_orientation(measure):
    study = dt.coverage(preset("county councils"), of(measure), n_trials=2, rng=0)
    assert study.table["coverage"].notna().all()


@pytest.mark.parametrize(
    ("name", "measure", "truth", "words"),
    [
        ("county councils", dt.malmquist, None, "no true Malmquist"),
        ("two-node pharmacies", dt.malmquist, None, "first node's alone"),
        ("two-node pharmacies", dt.efficiency, None, "first node's alone"),
        ("two groups 1", dt.efficiency, lambda sample: np.nan, "missing for every interval"),
    ],
)
def test_a_truth_that_is_not_known_is_refused(name, measure, truth, words):
    with pytest.raises(ValueError, match=words):
        dt.coverage(preset(name), of(measure), truth=truth, n_trials=2, rng=0)


def test_a_plain_table_is_judged_and_its_unbounded_intervals_are_counted():
    def four_intervals(sample, rng):
        limits = {"lower": [0, 0, 2, 0], "upper": [1, 3, 4, np.inf]}
        return pd.DataFrame({"estimate": 1.0, **limits})

    study = dt.coverage(preset("uniform"), four_intervals, truth=0.5, n_trials=3, rng=0)
    row = study.table.loc["estimate"]
    assert row[["coverage", "median_width", "unbounded"]].tolist() == [0.75, 2.5, 0.25]
