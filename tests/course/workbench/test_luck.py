"""The answer to "How much is luck?", against worlds whose luck and waste are known."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom

import dea_teach as dt
from dea_teach.course.workbench import calls
from dea_teach.course.workbench.questions.luck import QUESTION, WASTE
from dea_teach.course.workbench.questions.question import Evidence
from dea_teach.course.workbench.questions.titles import LUCK, RAY

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SHOWN = "Not all of it is luck"


def results_of(sample, method=LUCK, **choices):
    choices = calls.Choices(method, "vrs", "input", 200, **choices)
    return calls.run(sample, choices, QUESTION.calls(sample, choices))


def ask(sample, method=LUCK, **choices):
    return QUESTION.answer(results_of(sample, method, **choices))


def clinics(rng, n_units, n_periods=1, waste=0.0, luck=0.2, slope=0.8, lasting=0.0, shock=0.0):
    """`lasting` is the correlation of a clinic's luck, and `shock` all clinics' loss in 2020."""
    unit = np.repeat(np.arange(n_units), n_periods)
    year = np.tile(2020 + np.arange(n_periods), n_units)
    nurses = rng.uniform(5, 50, len(unit))
    noise = np.sqrt(lasting) * rng.normal(size=n_units)[unit]
    noise += np.sqrt(1 - lasting) * rng.normal(size=len(unit))
    gap = waste * np.abs(rng.normal(size=len(unit))) + np.where(year == 2020, shock, 0)
    visits = nurses**slope * np.exp(luck * noise - gap)
    frame = pd.DataFrame({"clinic": unit, "year": year, "nurses": nurses, "visits": visits})
    frame["area"] = np.where(unit % 2, "Hills", "Coast")
    period = "year" if n_periods > 1 else None
    return dt.Sample(frame, inputs="nurses", outputs="visits", unit="clinic", period=period)


def assert_names_nobody(answer):
    words = " ".join([answer.sentence, *answer.remarks])
    assert not answer.claims
    assert "luck set aside" not in words and "lowest" not in words
    for table in (answer.rows, *answer.tables.values()):
        assert "efficiency" not in table


@pytest.mark.parametrize(
    "world", [{"n_units": 60}, {"n_units": 30, "n_periods": 6, "lasting": 0.9, "shock": 0.6}]
)
def test_pure_luck_is_called_waste_no_more_often_than_stated(world):
    rng = np.random.default_rng(0)
    answers = [ask(clinics(rng, **world)) for _ in range(80)]
    for answer in answers:
        assert (SHOWN in answer.sentence) == (answer.claims == (WASTE,))
        if not answer.claims:
            assert_names_nobody(answer)
    assert sum(SHOWN in answer.sentence for answer in answers) <= binom.ppf(0.995, 80, 0.05)
    assert sum("may be luck" in answer.sentence for answer in answers) > 60


@pytest.mark.parametrize("world", [{"n_units": 600}, {"n_units": 150, "n_periods": 4, "shock": 1}])
def test_waste_is_found_and_the_share_of_luck_is_near_the_truth(world):
    rng = np.random.default_rng(1)
    shares = []
    for _ in range(10):
        answer = ask(clinics(rng, **world, waste=0.5))
        assert answer.sentence.startswith(SHOWN) and answer.evidence is Evidence.TESTED
        shares.append(int(re.search(r"roughly (\d+)%", answer.sentence)[1]) / 100)
    # A half-normal's variance is (1 - 2 / π) times its parameter.
    truth = 0.2**2 / (0.2**2 + (1 - 2 / np.pi) * 0.5**2)
    assert np.mean(shares) == pytest.approx(truth, abs=0.06)


def test_a_fit_without_luck_has_failed():
    answer = ask(clinics(np.random.default_rng(0), 60, waste=0.5, luck=0))
    assert answer.evidence is Evidence.FAILED
    assert "failed" in answer.sentence and "no room for luck" in answer.sentence
    assert_names_nobody(answer)


def test_nobody_is_ranked_under_a_frontier_that_falls():
    answer = ask(clinics(np.random.default_rng(0), 200, waste=0.5, slope=-0.4))
    assert answer.evidence is Evidence.FAILED
    assert "more “nurses” lowers output" in answer.sentence
    assert_names_nobody(answer)


def test_a_cost_given_as_the_output_gets_a_remedy():
    answer = ask(clinics(np.random.default_rng(0), 200, waste=-0.5))
    assert "choose it under “Inputs”" in answer.remarks[-1]
    assert_names_nobody(answer)


@pytest.mark.parametrize(("n_units", "n_periods"), [(8, 20), (12, 12), (1, 150)])
def test_a_panel_of_too_few_units_says_that_nothing_was_tested(n_units, n_periods):
    results = results_of(clinics(np.random.default_rng(0), n_units, n_periods, waste=0.5))
    answer = QUESTION.answer(results)
    assert answer.sentence.startswith("Nothing was tested")
    assert answer.evidence is Evidence.DESCRIBED and not answer.claims
    has_errors = any("standard error" in table for table in answer.tables.values())
    assert has_errors == (n_units >= 10)
    assert "likelihood ratio" not in QUESTION.method(results).paragraph


def test_explanations_name_their_baseline_and_do_not_change_the_test():
    sample = clinics(np.random.default_rng(0), 100, 3, waste=0.5)
    explained = results_of(sample, effects=("area",))
    plain = results_of(sample)
    assert explained.main.errors == "clustered"
    assert explained.by_name["test"].table.equals(plain.by_name["test"].table)
    *_, coefficients = QUESTION.answer(explained).tables.values()
    assert "waste: area = Hills, against area = Coast" in coefficients.index
    assert "Battese" in " ".join(QUESTION.method(explained).references)
    assert "Battese" not in " ".join(QUESTION.method(plain).references)


def test_the_order_of_several_outputs_does_not_move_the_answer():
    rng = np.random.default_rng(0)
    frame = clinics(rng, 300, waste=0.5).frame
    mix = rng.uniform(1, 3, (300, 3))
    mix /= np.linalg.norm(mix, axis=1, keepdims=True)
    frame[["a", "b", "c"]] = mix * frame[["visits"]].to_numpy()
    first = ask(dt.Sample(frame, inputs="nurses", outputs=["a", "b", "c"]), RAY)
    second = ask(dt.Sample(frame, inputs="nurses", outputs=["c", "a", "b"]), RAY)
    assert first.sentence.startswith(SHOWN) and first.sentence == second.sentence
    np.testing.assert_allclose(first.rows["efficiency"], second.rows["efficiency"], atol=1e-5)


def test_rows_at_which_a_translog_bends_the_wrong_way_are_marked():
    results = results_of(dt.load("rice"), form="translog")
    marks = QUESTION.answer(results).rows["frontier slopes the wrong way"]
    elasticities = results.main.elasticities.drop(columns="scale")
    assert (marks == "yes").equals((elasticities < 0).any(axis=1))
