"""The answer to "Why do the units differ?", against worlds whose links are known."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom, truncnorm

import dea_teach as dt
from dea_teach.course.workbench import calls
from dea_teach.course.workbench.questions.question import Claim, Evidence
from dea_teach.course.workbench.questions.titles import WHY
from dea_teach.course.workbench.questions.why import QUESTION
from dea_teach.course.workbench.size import MOST_ROWS

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
IDLE = ("age", "rain", "area")


def results_of(sample, effects, rts="vrs", orientation="output"):
    choices = calls.Choices(WHY, rts, orientation, 200, effects)
    return calls.run(sample, choices, QUESTION.calls(sample, choices))


def ask(sample, effects, **choices):
    return QUESTION.answer(results_of(sample, effects, **choices))


def clinics(rng, n_units, n_periods=1, of_age=0.0, of_hills=0.0):
    """The effects are on the mean distance from the frontier, and a clinic's waste lasts."""
    frame = pd.DataFrame(
        {
            "clinic": range(n_units),
            "age": rng.uniform(size=n_units),
            "rain": rng.uniform(size=n_units),
            "area": np.resize(["Coast", "Hills", "Town"], n_units),
        }
    )
    mean = 1.4 + of_age * frame["age"] + np.where(frame["area"] == "Hills", of_hills, 0)
    frame["distance"] = truncnorm.rvs((1 - mean) / 0.2, np.inf, mean, 0.2, random_state=rng)
    frame = frame.merge(pd.DataFrame({"year": range(n_periods)}), how="cross")
    frame["nurses"] = rng.uniform(5, 50, len(frame))
    frame["visits"] = frame["nurses"] / frame["distance"]
    period = "year" if n_periods > 1 else None
    return dt.Sample(frame, inputs="nurses", outputs="visits", unit="clinic", period=period)


@pytest.mark.parametrize(("n_units", "n_periods", "n_samples"), [(60, 1, 50), (30, 2, 25)])
def test_idle_explanations_together_give_no_more_false_findings_than_stated(
    n_units, n_periods, n_samples
):
    rng = np.random.default_rng(0)
    answers = [ask(clinics(rng, n_units, n_periods), IDLE) for _ in range(n_samples)]
    for answer in answers:
        assert ("Beyond chance" in answer.sentence) == bool(answer.claims)
        assert ("5% chance" in answer.sentence) == (answer.evidence is Evidence.TESTED)
    assert sum(answer.evidence is Evidence.TESTED for answer in answers) > 0.8 * n_samples
    assert sum(bool(answer.claims) for answer in answers) <= binom.ppf(0.995, n_samples, 0.05)


@pytest.mark.parametrize(("rts", "orientation"), [("vrs", "output"), ("crs", "input")])
def test_real_links_are_found_with_their_sign_and_their_baseline(rts, orientation):
    sample = clinics(np.random.default_rng(0), 120, of_age=0.8, of_hills=-0.4)
    results = results_of(sample, IDLE, rts, orientation)
    answer = QUESTION.answer(results)
    assert {Claim("age", -1), Claim("area = Hills", +1)} <= set(answer.claims)
    assert "a higher “age” goes with lower efficiency" in answer.sentence
    assert "“area = Hills” goes with higher efficiency than “area = Coast”" in answer.sentence
    assert results.main.confidence_level == 1 - 0.05 / 4
    assert "98.75% intervals come from 800 resamples" in QUESTION.method(results).paragraph


def test_without_intervals_the_headline_says_that_nothing_was_tested():
    results = results_of(clinics(np.random.default_rng(0), 5, 10, of_age=2), ("age",))
    answer = QUESTION.answer(results)
    assert answer.evidence is Evidence.FAILED and not answer.claims
    assert answer.sentence.startswith("Nothing was tested")
    assert "95%" not in QUESTION.method(results).paragraph


def test_a_refused_regression_leaves_the_plain_means():
    # By hand: under constant returns the scores are 1, 1/2, 1/4 and 1/4.
    frame = pd.DataFrame({"x": [1, 2, 4, 4], "y": 1, "age": [1, 2, 3, 4], "area": list("aabb")})
    answer = ask(dt.Sample(frame, inputs="x", outputs="y"), ("age", "area"), rts="crs")
    assert answer.evidence is Evidence.FAILED
    (means,) = answer.tables.values()
    np.testing.assert_allclose(means["mean efficiency"], [0.75, 0.25, 0.75, 0.25])


def test_a_large_sample_is_only_described():
    answer = ask(clinics(np.random.default_rng(0), MOST_ROWS + 1), ("area",))
    assert answer.evidence is Evidence.DESCRIBED
    assert answer.sentence.startswith("Nothing was tested, because the test is too slow")


def test_a_panel_names_its_jackknife_its_weakness_and_what_it_could_not_test():
    frame = clinics(np.random.default_rng(0), 20, 3).frame
    frame["kind"] = np.where(frame["clinic"] == 3, "lone", "common")
    sample = dt.Sample(frame, inputs="nurses", outputs="visits", unit="clinic", period="year")
    results = results_of(sample, ("age", "kind"))
    sentence = QUESTION.answer(results).sentence
    assert "No test could be made of “kind = lone” against “kind = common”" in sentence
    assert "with only 20 units in the average period it can err more often" in sentence
    paragraph = QUESTION.method(results).paragraph
    assert "jackknife" in paragraph and "bootstrap" not in paragraph
