"""The second stage, against R's truncreg 0.2-5 and rDEA 1.2-8, and against a known truth."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pictures import assert_draws
from reference import from_r
from scipy import stats
from worlds import ORIENTATIONS, quietly

import dea_teach as dt
from dea_teach.base.findings import Kind
from dea_teach.base.result import findings
from dea_teach.inference import truncated

EFFECTS = ["age", "schooling", "upland_share"]


def farms():
    rice = dt.load("rice")
    frame = rice.frame.query("year == 1997")
    return dt.Sample(frame, inputs=rice.inputs, outputs="rice", unit="farm")


@pytest.mark.parametrize("orientation", ORIENTATIONS)
def test_the_truncated_regression_against_r(orientation):
    distances = 1 / dt.efficiency(farms(), orientation=orientation).table["efficiency"].to_numpy()
    Z = np.column_stack([np.ones(43), farms().frame[EFFECTS]])[distances > 1]
    fit = truncated.fit_truncated(Z, distances[distances > 1])
    known = from_r("riceProdPhil", "truncreg").query(f"model == 'vrs_{orientation[:-3]}'")
    assert_allclose(fit.parameters, known["estimate"], rtol=1e-4)


def test_the_double_bootstrap_against_r():
    found = dt.second_stage(dt.efficiency(farms(), orientation="output"), effects=EFFECTS, rng=0)
    known = from_r("riceProdPhil", "simar_wilson_coefficients")
    gaps = found.table.iloc[:, :3].to_numpy() - known[["estimate", "ci_low", "ci_high"]].to_numpy()
    assert (
        np.abs(gaps.T / (known["ci_high"] - known["ci_low"]).to_numpy()).T <= [0.1, 0.25, 0.25]
    ).all()
    scores = from_r("riceProdPhil", "simar_wilson_scores")
    assert (
        np.abs(1 / found.units["corrected"].to_numpy() - scores["delta_bc"]) < 6 * scores["mc_se"]
    ).all()
    assert "Not clear at 95%: 'age', 'schooling' and 'upland_share'" in repr(found)


def test_a_likelihood_that_runs_off_is_named():
    with pytest.warns(UserWarning, match="has no clear maximum"):
        found = dt.second_stage(
            dt.efficiency(farms(), rts="crs", orientation="output"), effects=EFFECTS, rng=0
        )
    assert "no clear maximum" in repr(found)
    per_deviation = found.table.loc["age", "estimate"] * found.sample.frame["age"].std()
    assert_draws(dt.plot(found), [per_deviation])


def world(seed, n=150, orientation="input", periods=1):
    rng = np.random.default_rng(seed)
    z, kind, size = rng.random(n), rng.choice(["a", "b", "c"], n), rng.uniform(1, 4, n)
    mean = 1.1 + 0.4 * z - 0.2 * (kind == "c")
    d = stats.truncnorm.rvs((1 - mean) / 0.15, np.inf, mean, 0.15, random_state=rng)
    year = np.arange(n) % periods
    x, y = (size * d, size**0.7) if orientation == "input" else (size, size**0.7 / d)
    frame = pd.DataFrame({"x": x, "y": y * 2.0**year, "z": z, "kind": kind, "year": year, "d": d})
    return dt.Sample(frame, inputs="x", outputs="y", period="year" if periods > 1 else None)


@pytest.mark.parametrize(("orientation", "periods"), [("input", 1), ("output", 1), ("input", 2)])
def test_known_effects_come_back_in_figures_and_words(orientation, periods):
    sample = world(0, 600, orientation, periods)
    result = dt.efficiency(sample, orientation=orientation)
    found = dt.second_stage(
        result, effects=["z", "kind"], n_resamples=200, confidence_level=0.99, rng=0
    )
    assert_allclose(found.table["estimate"], [1.1, 0.4, 0, -0.2, 0.15], atol=0.07)
    assert "More of 'z' goes with lower efficiency." in repr(found)
    assert "'kind = c' goes with higher efficiency than 'kind = a'." in repr(found)
    assert "'kind = b' against 'kind = a'" in repr(found)
    slope = np.polyfit(sample.frame["z"], 1 / sample.frame["d"], 1)[0]
    assert found.table.loc["z", "on_efficiency"] == pytest.approx(slope, abs=0.03)
    assert dt.second_stage(result, **found.settings).table.equals(found.table)


def test_a_value_of_a_text_is_compared_with_the_first_value():
    result = dt.efficiency(world(0))
    table = dt.second_stage(result, effects=["kind"], n_resamples=2, rng=0).table
    estimate = table["estimate"]

    def expected_efficiency(shift):
        mean = estimate["intercept"] + shift
        cut = (1 - mean) / estimate["sigma"]
        return stats.truncnorm(cut, np.inf, mean, estimate["sigma"]).expect(lambda d: 1 / d)

    for dummy in ["kind = b", "kind = c"]:
        change = expected_efficiency(estimate[dummy]) - expected_efficiency(0)
        assert table.loc[dummy, "on_efficiency"] == pytest.approx(change, rel=0.01)


@pytest.mark.slow
def test_its_interval_covers_and_the_effects_units_do_not_matter():
    def procedure(sample, rng):
        return dt.second_stage(
            dt.efficiency(sample), effects=["z", "kind"], n_resamples=199, rng=rng
        )

    class Drawn:
        def draw(self, rng):
            return world(rng, 100)

    study = dt.coverage(
        Drawn(), procedure, truth=lambda _: [1.1, 0.4, 0, -0.2, 0.15], n_trials=40, rng=0
    )
    assert study.table.loc[["z", "kind = b", "kind = c"], "coverage"].mean() > 0.88
    frame = world(1).frame
    usual, scaled = (
        procedure(dt.Sample(f, inputs="x", outputs="y"), 0).table
        for f in (frame, frame.eval("z = 1e6 * z + 2e7"))
    )
    assert_allclose(1e6 * scaled.loc["z"], usual.loc["z"], rtol=1e-4)


def test_what_it_cannot_use_is_named():
    frame = world(0).frame.eval("twice = 2 * z")
    result = dt.efficiency(dt.Sample(frame, inputs="x", outputs="y"))
    with pytest.raises(dt.DataError, match="'twice' is collinear: it follows exactly from 'z'"):
        dt.second_stage(result, effects=["z", "twice"])
    best = dt.efficiency(
        dt.Sample(frame.assign(best=result.table["score"] == 1), inputs="x", outputs="y")
    )
    with pytest.raises(dt.DataError, match="among the inefficient units"):
        dt.second_stage(best, effects="best")
    few = dt.efficiency(quietly(dt.Sample, frame[:6], inputs="x", outputs="y"))
    with pytest.raises(dt.DataError, match="Too few inefficient units"):
        dt.second_stage(few, effects="z")
    with pytest.raises(ValueError, match="own sample"):
        dt.second_stage(quietly(dt.efficiency, result.sample, leave_out=True), effects="z")


def test_the_verdicts_come_as_findings_of_their_kind():
    frame = dt.simulate.World(n=80, inefficiency=0.0).draw(0).frame
    rng = np.random.default_rng(0)
    frame["age"] = rng.uniform(0.5, 1.5, len(frame))
    frame["noise"] = rng.normal(size=len(frame))
    frame["y1"] /= 1 + np.abs(rng.normal(frame["age"], 0.1))
    sample = dt.Sample(frame, inputs=["x1", "x2"], outputs="y1")
    scores = dt.efficiency(sample, rts="crs", orientation="output")
    fit = dt.second_stage(scores, effects=["age", "noise"], confidence_level=0.99, rng=0)
    assert findings(fit).only(Kind.CLEAR) == "More of 'age' goes with lower efficiency."
    assert findings(fit).only(Kind.UNCLEAR) == "Not clear at 99%: 'noise'."
    assert not findings(fit).only(Kind.TROUBLE)
