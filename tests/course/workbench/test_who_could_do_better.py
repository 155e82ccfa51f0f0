"""The three questions that score each unit: radially, at its prices, and with bad outputs."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import binom

import dea_teach as dt
from dea_teach.course.workbench import calls
from dea_teach.course.workbench.questions import QUESTIONS, units
from dea_teach.course.workbench.questions.question import Evidence
from dea_teach.course.workbench.questions.standing import worse_than_most
from dea_teach.course.workbench.questions.titles import BADS, PRICES, UNITS
from dea_teach.course.workbench.words import called

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def results_of(sample, method=UNITS, rts="vrs", orientation="input", only_required=False):
    choices = calls.Choices(method, rts, orientation, n_resamples=59)
    steps = QUESTIONS[method].calls(sample, choices)
    if only_required:
        steps = [step for step in steps if not step.optional]
    return calls.run(sample, choices, steps)


def answer_to(sample, method=UNITS, **settings):
    return QUESTIONS[method].answer(results_of(sample, method, **settings))


def clinics(nurses, visits):
    frame = pd.DataFrame({"clinic": list("ABCDEFGHIJ")[: len(nurses)]})
    frame = frame.assign(nurses=nurses, visits=visits)
    return dt.Sample(frame, unit="clinic", inputs="nurses", outputs="visits")


def test_the_largest_spender_gets_its_target_and_is_not_called_too_small():
    answer = answer_to(clinics([30, 45, 60, 80, 120, 200, 900], [50, 41, 33, 28, 36, 22, 30]))
    assert "G would cut nurses from 900 to 30 and raise visits from 30 to 50" in answer.remarks[0]
    scores, targets = answer.tables.values()
    assert "too small" not in scores["size (untested)"].tolist()
    assert_allclose(targets["nurses target"], 30)
    assert "takes luck for waste" in answer.sentence


@pytest.mark.parametrize("orientation", ["input", "output"])
def test_a_verdict_on_size_agrees_with_the_printed_scale_efficiency(orientation):
    # Output per nurse peaks at C, and B misses that by one part in 10,000.
    sample = clinics([2, 4, 5, 10, 20, 30], [1, 7.9992, 10, 15, 20, 22])
    sizes = answer_to(sample, orientation=orientation).rows["size"]
    assert sizes.tolist() == ["too small", *["about right"] * 2, *["too large"] * 3]


def test_peers_are_named_by_what_they_contribute():
    results = results_of(dt.load("electricity"), only_required=True)
    assert units.answer(results).rows.loc[12, "peers"] == "firm 114 (94%), firm 84 (6%)"
    assert "firm 114 (94%) and firm 84 (6%)" in units.advice(results, 12).sentence


def test_nobody_is_listed_at_one():
    one_short = answer_to(clinics([1, 2, 3, 4, 5, 6, 8], [1, 2, 3, 4, 4.999, 6, 4])).sentence
    assert "G (0.50) has the most to gain" in one_short
    assert "(1.00)" not in one_short
    none_short = answer_to(clinics(range(1, 8), range(1, 8)))
    assert "No unit falls short" in none_short.sentence
    assert "most to gain" not in none_short.sentence
    assert "0%" not in answer_to(clinics(range(1, 8), range(1, 8)), BADS).sentence


@pytest.mark.parametrize("method", [UNITS, BADS])
def test_too_few_units_open_the_headline_and_claim_nothing(method):
    answer = answer_to(clinics([1, 2, 3, 40], [1, 2, 3, 1]), method)
    assert answer.sentence.startswith("Too few units to trust this answer")
    assert "asks for 6, and there are 4" in answer.sentence
    assert answer.evidence is Evidence.DESCRIBED
    assert answer.claims == ()


def test_a_thin_period_is_named_and_none_of_its_units_is_judged():
    rice = dt.load("rice")
    panel = rice.subset((rice.frame["year"] == 1990) | (rice.frame["farm"] <= 4))
    answer = answer_to(panel.subset(panel.frame["year"] <= 1991))
    assert answer.sentence.startswith("Too few units to trust the scores in 1991")
    assert all(claim.subject[1] == 1990 for claim in answer.claims)


@pytest.mark.parametrize("method", [UNITS, PRICES, BADS])
def test_without_the_optional_calls_nothing_is_claimed_or_described(method):
    results = results_of(dt.load("electricity"), method, only_required=True)
    answer = QUESTIONS[method].answer(results)
    assert "there are no intervals, so that is untested" in answer.sentence
    assert answer.evidence is Evidence.DESCRIBED
    assert answer.claims == ()
    description = QUESTIONS[method].method(results).paragraph + " ".join(answer.tables)
    assert "interval" not in description
    assert "cale efficiency" not in description


def test_worse_than_most_needs_more_than_half_of_the_intervals():
    sample = clinics(range(1, 7), range(1, 7))
    estimate = pd.Series([0, 0, 0, 0.1, 0.25, 0.5], sample.labels)
    at_most = pd.Series([0.1, 0.1, 0.2, 0.3, np.nan, 0.6], sample.labels)
    assert worse_than_most(sample, estimate, at_most).tolist() == [False] * 5 + [True]


def test_the_cost_of_waste_and_of_the_mix_by_hand():
    # Least cost is 4. B has no waste and costs 5; C is A doubled, and costs 8.
    frame = pd.DataFrame({"labour": [2, 1, 4], "fuel": [2, 4, 4], "y": 1, "wage": 1, "price": 1})
    sample = dt.Sample(
        frame, inputs=["labour", "fuel"], outputs="y", input_prices=["wage", "price"]
    )
    answer = answer_to(sample, PRICES)
    assert "could save 23% of its cost" in answer.sentence
    assert "waste makes up 17 points" in answer.sentence and "makes up 6." in answer.sentence
    assert_allclose(answer.rows["cost now"], [4, 5, 8])
    assert_allclose(answer.rows["least cost"], 4)


def test_one_output_has_no_mix_to_get_wrong():
    frame = pd.DataFrame({"x": 1, "y": [4, 3, 2, 1, 4, 4], "price": 2})
    results = results_of(dt.Sample(frame, inputs="x", outputs="y", output_prices="price"), PRICES)
    sentence = QUESTIONS[PRICES].answer(results).sentence
    assert "misses 25% of the revenue that it could earn; with one output" in sentence
    assert "cost" not in QUESTIONS[PRICES].method(results).paragraph


def test_targets_with_a_bad_output_by_hand():
    # B meets the ray through A where 2 (1 + beta) = 4 × 3 (1 - beta) / 2.
    frame = pd.DataFrame({"plant": ["A", "B"], "x": 1, "y": [4, 2], "smoke": [2, 3]})
    sample = dt.Sample(frame, unit="plant", inputs="x", outputs="y", bad_outputs="smoke")
    targets = dt.directional(sample, rts="crs", direction="output").targets
    assert_allclose(targets, [[1, 4, 2], [1, 3, 1.5]])
    answer = answer_to(sample, BADS, rts="crs")
    assert "25% more of each output, with 25% less of each bad output" in answer.sentence
    assert "B would raise y from 2 to 3 and cut smoke from 3 to 1.5" in answer.remarks[1]
    assert answer.rows["peers"].tolist() == ["itself", "A (100%)"]


def test_the_unit_with_the_best_of_everything_is_on_the_frontier():
    frame = pd.DataFrame({"x": range(1, 8), "profit": [9, -2, 3, 4, -1, 2, 5]})
    answer = answer_to(dt.Sample(frame, inputs="x", outputs="profit", allow_negative=True), BADS)
    assert "1 of 7 is on the frontier" in answer.sentence
    assert "No score" not in answer.sentence
    assert_allclose(answer.rows["target: profit"], 9)


def drawn(rng, n, spread):
    """Units that make the square root of their input, and their true efficiencies.

    With no `spread`, all are equally efficient, and none is worse than most. The input has
    one price, so cost efficiency and efficiency are the same.
    """
    y = rng.uniform(1, 3, n)
    truth = 0.9 * np.exp(-spread * np.abs(rng.normal(size=n)))
    frame = pd.DataFrame({"x": y**2 / truth, "y": y, "price": 1.0})
    return dt.Sample(frame, inputs="x", outputs="y", input_prices="price"), truth


def true_gaps(truth, method):
    if method != BADS:
        return 1 - truth
    # Beta solves (1 + beta)² y² = (1 - beta) x, where y² / x is the efficiency.
    return (np.sqrt(1 + 8 * truth) - 1 - 2 * truth) / (2 * truth)


@pytest.mark.parametrize("method", [UNITS, PRICES, BADS])
@pytest.mark.parametrize("spread", [0, 0.02, 0.5])
def test_a_unit_is_seldom_wrongly_called_worse_than_most(method, spread):
    n_worlds = 20
    rng = np.random.default_rng(0)
    n_wrong = 0
    n_with_claims = 0
    for _ in range(n_worlds):
        sample, truth = drawn(rng, 50, spread)
        gaps = true_gaps(truth, method)
        answer = answer_to(sample, method)
        assert ("intervals show" in answer.sentence) == bool(answer.claims)
        worse = [claim.subject for claim in answer.claims]
        assert all(called(sample, unit) in answer.sentence for unit in worse)
        if worse:
            n_with_claims += 1
        if any((gaps < gaps[unit]).mean() <= 0.5 for unit in worse):
            n_wrong += 1
    assert n_wrong <= binom.ppf(0.99, n_worlds, 0.05)
    if spread == 0.5:
        assert n_with_claims >= n_worlds / 2


def test_the_explorer_says_why_a_unit_is_missing():
    lab = dt.labs.explore(clinics(range(1, 8), [1, 3, 4, 4, 5, 5, 6]))
    lab.controls["without_units"].value = ("A",)
    assert repr(lab).startswith("Unit A is switched off. ")


def test_a_verdict_on_units_that_differ_only_by_luck_names_its_condition():
    world = dt.simulate.World(n=100, inputs=1, outputs=1, inefficiency=0, noise=0.1)
    answers = [answer_to(world.draw(seed), orientation="output") for seed in range(5)]
    verdicts = [answer.sentence for answer in answers if answer.claims]
    assert verdicts
    assert all("if luck plays no part, the 95% intervals show" in words for words in verdicts)
