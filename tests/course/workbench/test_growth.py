import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import dea_teach as dt
from dea_teach.base.result import findings
from dea_teach.course.workbench.calls import Choices, run
from dea_teach.course.workbench.questions import growth
from dea_teach.course.workbench.questions.growth_means import Means
from dea_teach.course.workbench.questions.question import Claim, Evidence
from dea_teach.course.workbench.words import in_words

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

ROLES = {"inputs": ["x1", "x2"], "outputs": "y1", "unit": "unit", "period": "period"}
VERBS = {
    "best practice advanced": (growth.FRONTIER, +1),
    "best practice receded": (growth.FRONTIER, -1),
    "they caught up": (growth.CATCHING_UP, +1),
    "they fell behind": (growth.CATCHING_UP, -1),
}


def results_for(sample, rts="crs", orientation="input", without=("result",)):
    choices = Choices("growth", rts, orientation, 200)
    steps = [call for call in growth.calls(sample, choices) if call.name not in without]
    return run(sample, choices, steps)


def claims_in(sentence):
    """Read the claims back from the English."""
    claims = set()
    beyond_chance = sentence.partition("beyond chance")[2].partition(". ")[0]
    for period, sign in re.findall(r"(\d{4}) \(([+-])", beyond_chance):
        claims.add(Claim(int(period), int(f"{sign}1")))
    for verb, (part, sign) in VERBS.items():
        for periods in re.findall(rf"{verb} in ([^;.]*)", sentence):
            claims |= {Claim((part, int(period)), sign) for period in re.findall(r"\d{4}", periods)}
    return claims


@pytest.mark.parametrize(("progress", "n_worlds"), [(0.0, 40), (0.5, 10)])
def test_headlines_keep_their_error_rates_in_simulated_worlds(progress, n_worlds):
    world = dt.simulate.World(n=24, periods=5, start=2001, progress=progress)
    columns = {growth.FRONTIER: "technical_change", growth.CATCHING_UP: "efficiency_change"}
    n_false_of_population = 0
    n_false_of_units = 0
    n_found = 0
    for seed in range(n_worlds):
        sample = world.draw(seed)
        answer = growth.answer(results_for(sample))
        assert answer.evidence is Evidence.TESTED
        assert claims_in(answer.sentence) == set(answer.claims)
        assert "mostly" not in answer.sentence and "an untested estimate" in answer.sentence

        true_logs = np.log(sample.truth).groupby(level=1).mean().round(9)
        of_units = [claim for claim in answer.claims if isinstance(claim.subject, tuple)]
        of_population = [claim for claim in answer.claims if claim not in of_units]
        n_false_of_population += any(claim.sign != np.sign(progress) for claim in of_population)
        n_false_of_units += any(
            sign != np.sign(true_logs.loc[period, columns[part]])
            for (part, period), sign in of_units
        )
        n_found += bool(of_population) and bool(of_units)
    most = stats.binom.ppf(0.995, n_worlds, 0.05)
    assert n_false_of_population <= most and n_false_of_units <= most
    if progress:
        assert n_found >= 0.8 * n_worlds


def test_the_levels_allow_for_the_periods_and_the_subsamples_can_reach_them():
    sample = dt.simulate.World(n=12, periods=11).draw(0)
    options = {
        call.name: call.options for call in growth.calls(sample, Choices("", "crs", "input", 200))
    }
    z = stats.norm.ppf((1 + options["means"]["confidence_level"]) / 2)
    assert 2 * stats.t.sf(z, df=11) == pytest.approx(0.05 / 10)
    assert options["parts"]["confidence_level"] == pytest.approx(1 - 0.05 / 20)
    assert options["parts"]["n_resamples"] >= 399


def test_a_long_panel_has_no_test_of_the_parts_and_says_why():
    answer = growth.answer(results_for(dt.simulate.World(n=10, periods=22).draw(0)))
    assert "best practice was not tested" in answer.sentence
    assert "keep fewer periods" in " ".join(answer.remarks)


def test_an_interval_on_the_other_side_of_its_estimate_claims_nothing():
    table = pd.DataFrame({"estimate": [0.99, 1.02], "lower": 1.01, "upper": 1.05}, [2001, 2002])
    assert Means(table).clear_changes == [Claim(2002, +1)]


@pytest.mark.parametrize("orientation", ["input", "output"])
def test_units_without_an_index_are_named(orientation):
    frame = dt.simulate.World(n=20, periods=3, start=2001).draw(0).frame
    frame["unit"] = "shop " + frame["unit"].astype(str)
    absent = frame["unit"].iloc[0]
    frame = frame[(frame["unit"] != absent) | (frame["period"] != 2002)]
    results = results_for(dt.Sample(frame, **ROLES), orientation=orientation, without=())
    answer = growth.answer(results)
    assert f"for {absent} in 2002 and {absent} in 2003" in " ".join(answer.remarks)
    assert in_words(findings(results.by_name["estimate"])).endswith("or the period before.")
    assert list(answer.rows)[:3] == ["productivity", "lower", "upper"]
    assert not any("mostly" in figure.caption for figure in answer.figures())


def test_a_period_with_few_units_is_not_tested():
    frame = dt.simulate.World(n=20, periods=3, start=2001, progress=0.8).draw(0).frame
    keep = (frame["period"] < 2003) | frame["unit"].isin(frame["unit"].unique()[:5])
    answer = growth.answer(results_for(dt.Sample(frame[keep], **ROLES)))
    assert "1 of 2 changes that could be tested" in answer.sentence
    assert Claim(2002, +1) in answer.claims and "2003 (" not in answer.sentence


@pytest.mark.parametrize(
    ("n", "rts", "without", "evidence", "words"),
    [
        (6, "crs", (), Evidence.DESCRIBED, "Nothing was tested, because that takes 10 units"),
        (20, "vrs", (), Evidence.DESCRIBED, "only under constant returns"),
        (20, "crs", ("means", "parts", "result"), Evidence.FAILED, "is missing"),
    ],
)
def test_without_a_test_the_headline_says_so(n, rts, without, evidence, words):
    sample = dt.simulate.World(n=n, periods=2, progress=0.5).draw(0)
    results = results_for(sample, rts, without=without)
    answer = growth.answer(results)
    assert words in answer.sentence and answer.evidence is evidence and answer.claims == ()
    method = growth.method(results)
    assert "limit theorem" not in method.paragraph and len(method.references) == 1


def test_the_parts_stand_without_the_test_of_productivity():
    sample = dt.simulate.World(n=40, periods=2, start=2001, progress=0.8).draw(0)
    answer = growth.answer(results_for(sample, without=("means", "result")))
    assert "test of productivity is missing" in answer.sentence
    assert answer.claims == (Claim((growth.FRONTIER, 2002), +1),)


def test_bad_outputs_are_described_by_their_own_method():
    results = results_for(dt.load("emissions"))
    assert "no test with bad outputs" in growth.answer(results).sentence
    assert "Luenberger" in growth.method(results).paragraph


def test_data_that_never_change_have_no_claims_and_no_leaders():
    frame = dt.simulate.World(n=15).draw(0).frame[["x1", "x2", "y1"]].assign(unit=range(15))
    twice = pd.concat([frame.assign(period=2001), frame.assign(period=2002)])
    answer = growth.answer(results_for(dt.Sample(twice, **ROLES)))
    assert "changed by less than 0.1%" in answer.sentence and answer.claims == ()
    assert "leaders" not in " ".join(answer.remarks)


def test_the_leaders_are_estimates_and_not_in_the_headline():
    answer = growth.answer(results_for(dt.simulate.World(n=12, periods=2).draw(0)))
    assert "leaders" not in answer.sentence and "order was not tested" in answer.remarks[-1]
