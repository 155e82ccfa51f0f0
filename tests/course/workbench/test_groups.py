import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import dea_teach as dt
from dea_teach.course.workbench.calls import Choices, python, run
from dea_teach.course.workbench.questions import groups
from dea_teach.course.workbench.questions.question import Claim, Evidence

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def results_for(sample, orientation="input", rts="crs"):
    choices = Choices("groups", rts, orientation, 200)
    return run(sample, choices, groups.calls(sample, choices))


def with_efficiencies(**by_group):
    """Each unit uses 1 to make its efficiency, so one of them must have an efficiency of 1."""
    rows = [(name, 1.0, value) for name, values in by_group.items() for value in values]
    frame = pd.DataFrame(rows, columns=["kind", "x", "y"])
    return dt.Sample(frame, inputs="x", outputs="y", group="kind")


def two_stories():
    """A has the better mean score, and B, with its few hopeless units, the better efficiency."""
    return with_efficiencies(A=np.linspace(0.45, 0.55, 60), B=[1.0] * 48 + [0.02] * 12)


@pytest.mark.parametrize("orientation", ["input", "output"])
def test_the_p_value_belongs_to_the_means_that_are_quoted(orientation):
    results = results_for(two_stories(), orientation)
    answer = groups.answer(results)
    assert answer.sentence.startswith("Yes: B is more efficient than A (0.80 against 0.50)")
    assert answer.claims == (Claim(("A", "B"), -1),)
    assert_allclose(results.by_name["pair_1"].table.loc["mean", "estimate"], 0.5 / 0.804)


def test_a_gap_in_scores_alone_is_not_reported_as_one_in_efficiencies():
    sample = with_efficiencies(A=np.linspace(0.45, 0.55, 60), B=[1.0] * 30 + [0.02] * 30)
    of_scores = dt.compare_groups(dt.aggregate(sample, rts="crs", orientation="output"), rng=0)
    assert of_scores.table.loc["mean", "differ"]
    answer = groups.answer(results_for(sample, "output"))
    assert answer.sentence.startswith("Not clearly") and answer.claims == ()


def test_the_ratio_of_aggregate_efficiencies_is_the_reciprocal_of_that_of_scores():
    means = dt.aggregate(dt.load("schools"), orientation="output")
    of_scores = dt.compare_groups(means, rng=0)
    of_efficiencies = dt.compare_groups(means, by="efficiency", rng=0)
    ratios = [test.table.loc["aggregate", "estimate"] for test in (of_scores, of_efficiencies)]
    assert_allclose(ratios[0] * ratios[1], 1)
    assert "Below 1" in repr(of_scores) and "Above 1" in repr(of_efficiencies)
    with pytest.raises(ValueError, match="efficiency"):
        dt.compare_groups(means, by="efficiencies")
    with pytest.raises(ValueError, match="A bootstrap compares scores"):
        dt.compare_groups(dt.bootstrap(means, n_resamples=99, rng=0), by="efficiency")


@pytest.mark.parametrize("waste", [0.0, 0.3])
def test_headlines_keep_their_error_rate_in_simulated_worlds(waste):
    n_worlds = 40
    n_false = 0
    n_found = 0
    for seed in range(n_worlds):
        orientation = ["input", "output"][seed % 2]
        frame = dt.simulate.World(n=60).draw(seed).frame.assign(kind=["A", "B", "C"] * 20)
        frame.loc[frame["kind"] == "C", "y1"] *= 1 - waste
        sample = dt.Sample(frame, inputs=["x1", "x2"], outputs="y1", group="kind")
        answer = groups.answer(results_for(sample, orientation))
        said = set(re.findall(r"(\w) is more efficient than (\w)", answer.sentence))
        assert said == {claim.subject[:: claim.sign] for claim in answer.claims}
        assert answer.sentence.startswith("Yes" if said else "Not clearly")
        truths = {("A", "C"), ("B", "C")} if waste else set()
        n_false += bool(said - truths)
        n_found += bool(said & truths)
    assert n_false <= stats.binom.ppf(0.995, n_worlds, 0.05)
    if waste:
        assert n_found >= 0.8 * n_worlds


def test_a_panel_counts_units_and_warns_of_a_tiny_group_in_the_headline():
    frame = dt.simulate.World(n=24, periods=5).draw(0).frame
    is_rare = frame["unit"].isin(frame["unit"].unique()[:3])
    frame["kind"] = np.where(is_rare, "rare", "usual")
    frame.loc[is_rare, "y1"] *= 0.3
    roles = {"unit": "unit", "period": "period", "group": "kind"}
    answer = groups.answer(results_for(dt.Sample(frame, inputs="x1", outputs="y1", **roles)))
    assert answer.sentence.startswith("Perhaps: usual is more efficient than rare")
    assert "rare has only 3 units" in answer.sentence
    assert next(iter(answer.tables.values()))["units"].to_dict() == {"rare": 3, "usual": 21}


def test_a_group_of_one_is_described_and_not_tested():
    many = np.linspace(0.5, 1, 12)
    results = results_for(with_efficiencies(A=many, B=[0.2]))
    assert groups.answer(results).evidence is Evidence.FAILED
    assert groups.answer(results).sentence.startswith("No test was made")
    assert "permutation" not in groups.method(results).paragraph

    answer = groups.answer(results_for(with_efficiencies(A=many, B=[0.2], C=many)))
    assert "Only 1 of the 3 pairs could be tested" in answer.sentence


def test_fully_efficient_units_cannot_be_compared():
    answer = groups.answer(results_for(with_efficiencies(A=[1.0] * 12, B=[1.0] * 12)))
    assert answer.evidence is Evidence.FAILED and "cannot be compared" in answer.sentence


def test_a_small_clear_gap_is_printed_with_enough_decimals():
    sample = with_efficiencies(A=[1.0] * 12, B=[0.998] * 12)
    assert "(1.000 against 0.998)" in groups.answer(results_for(sample)).sentence


def test_many_gaps_are_counted_and_the_method_allows_for_them():
    levels = {name: [1 - place / 10] * 12 for place, name in enumerate("ABCD")}
    results = results_for(with_efficiencies(**levels))
    assert "The table has 3 more such gaps" in groups.answer(results).sentence
    assert "multiplied by 6" in groups.method(results).paragraph


def test_nothing_is_computed_or_saved_that_the_answer_does_not_use():
    results = results_for(two_stories())
    code = python(["mine.csv"], {}, groups.calls(results.sample, results.choices), results)
    assert list(results.by_name) == ["estimate", "pair_1"]
    assert "dt.save(estimate" in code and "by='efficiency'" in code
