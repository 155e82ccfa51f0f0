"""The report's page: its order, its whole tables, and what it says of an answer's survival."""

import re

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text

import dea_teach as dt
from dea_teach.course.workbench import report
from dea_teach.course.workbench.calls import Choices, run
from dea_teach.course.workbench.questions import QUESTIONS
from dea_teach.course.workbench.questions.question import Answer, Claim, Evidence
from dea_teach.course.workbench.questions.titles import BADS, GROUPS, GROWTH, LUCK, UNITS
from dea_teach.course.workbench.survival import comparison, survival

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def study_of(sample, method):
    choices = Choices(method, "vrs", "input", n_resamples=50)
    question = QUESTIONS[method]
    results = run(sample, choices, question.calls(sample, choices))
    return report.Study("mine.csv", choices, results, question.answer(results), "")


def test_cautions_come_first_and_every_unit_is_listed_after_what_the_answer_survives():
    frame = dt.simulate.World(n=450, inputs=1).draw(0).frame
    frame["unit"] = [f"<shop {number}>" for number in range(450)]
    sample = dt.Sample(frame, inputs="x1", outputs="y1", unit="unit")
    study = study_of(sample, UNITS)
    page = report.page(study, report.Notes([], [], [], cautions=["Take care."]))
    places = [
        page.index(words)
        for words in ("Take care.", 'class="answer"', "How far it survives", "In detail")
    ]
    assert places == sorted(places)
    details, data = page[places[-1] :].split("The data as read")
    for table in (details, data):
        assert all(f"<td>&lt;shop {number}&gt;</td>" in table for number in range(450))
    assert "<shop" not in page


def answer(evidence, **signs):
    claims = tuple(Claim(subject, sign) for subject, sign in signs.items())
    return Answer("", {}, list, pd.DataFrame(), evidence, claims)


TESTED, DESCRIBED, FAILED = Evidence.TESTED, Evidence.DESCRIBED, Evidence.FAILED


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        (answer(TESTED, a=1), answer(TESTED, a=1), "The same findings"),
        (answer(TESTED, a=1, b=1), answer(TESTED, a=1, b=-1), "reversed"),
        (answer(TESTED, a=1, b=1), answer(TESTED, a=1, c=1), "1 of its 2 findings"),
        (answer(TESTED, a=1), answer(TESTED), "no longer so"),
        (answer(TESTED), answer(TESTED, a=1), "was not before"),
        (answer(TESTED), answer(TESTED), "Nothing is clear here either"),
        (answer(TESTED), answer(FAILED), "This check failed"),
        (answer(TESTED, a=1), answer(DESCRIBED), "neither confirms nor refutes"),
        (answer(FAILED), answer(TESTED, a=1), "the first try gave none"),
        (answer(DESCRIBED), answer(DESCRIBED), "had no test"),
    ],
)
def test_survival_is_judged_by_the_findings_and_a_failure_confirms_nothing(first, second, words):
    assert words in comparison(first, second)


def test_a_check_that_leaves_a_group_too_small_is_said_to_have_failed():
    frame = dt.simulate.World(n=20, inputs=1).draw(0).frame.assign(kind="many")
    frame.loc[[0, 1], "kind"] = "pair"
    frame.loc[0, ["x1", "y1"]] = [frame["x1"].min(), frame["y1"].max()]
    study = study_of(dt.Sample(frame, inputs="x1", outputs="y1", group="kind"), GROUPS)
    _, without_the_unit = survival(study.results, study.answer)
    assert without_the_unit.verdict.startswith("This check failed")


def test_a_small_amount_is_not_printed_as_zero_but_a_rounding_error_is():
    table = pd.DataFrame({"target": [2500.4, 0.0512, 1e-12, None]}, list("ABCD"))
    cells = re.findall(r"<td>(.*?)</td>", report.table_html(table))
    assert cells[1::2] == ["2,500", "0.051", "0", ""]


def test_a_unit_that_is_still_clearly_worse_survives_though_the_headline_names_others():
    first = answer(TESTED, a=-1)._replace(unnamed_claims=(Claim("b", -1),))
    second = answer(TESTED, b=-1)._replace(unnamed_claims=(Claim("a", -1),))
    assert "still clear, though other units now head the list" in comparison(first, second)


def test_every_unit_that_is_counted_as_worse_than_most_has_a_claim():
    answer = study_of(dt.load("electricity"), UNITS).answer
    n_worse = len({*answer.claims, *answer.unnamed_claims})
    assert n_worse > len(answer.claims)
    assert f"That holds for {n_worse} of 155: firm " in " ".join(answer.remarks)


def words_in(picture):
    return " ".join([picture.caption, *(text.get_text() for text in picture.findobj(Text))])


def test_a_failed_frontier_shows_no_efficiencies_and_keeps_its_warnings_for_the_method():
    rng = np.random.default_rng(0)
    staff = rng.uniform(1, 9, 40)
    frame = pd.DataFrame({"staff": staff, "cases": rng.lognormal(0, 0.1, 40) / staff})
    study = study_of(dt.Sample(frame, inputs="staff", outputs="cases"), LUCK)
    assert "no efficiencies are given" in study.answer.sentence
    assert not any("fficienc" in words_in(picture) for picture in study.answer.figures())
    page = report.page(study, report.Notes([], [], ["gamma is at 1."]))
    before, after = page.split("<h2>The method</h2>")
    assert "gamma is at 1." in after
    assert "gamma is at" not in before and "Do not rely on their efficiencies" not in before


def test_parameters_that_ran_off_are_not_printed():
    rice = dt.load("rice").frame.query("year >= 1994")
    roles = {"outputs": "rice", "unit": "farm", "period": "year"}
    sample = dt.Sample(rice, inputs=["area", "labour", "fertiliser"], **roles)
    choices = Choices(LUCK, "vrs", "input", 50, effects=("schooling",))
    question = QUESTIONS[LUCK]
    with pytest.warns(dt.FitWarning, match="runs off"):
        results = run(sample, choices, question.calls(sample, choices))
    legend, table = list(question.answer(results).tables.items())[-1]
    assert "gives no standard errors" in legend and "rows of waste" not in legend
    assert "log(area)" in table.index
    assert not table.index.str.contains("waste|sigma2").any()


@pytest.mark.parametrize("name", ["libraries", "emissions"])
def test_the_figures_call_room_to_improve_what_the_table_does(name):
    for picture in study_of(dt.load(name), BADS).answer.figures():
        assert "room to improve" in words_in(picture)
        assert not re.search("beta|cautious|direction", words_in(picture))


def test_an_answer_without_any_number_still_makes_a_page():
    # Under variable returns, no mix of the first year's units makes any output of the second.
    frame = dt.simulate.World(n=24, inputs=1).draw(0).frame.assign(year=np.repeat([1, 2], 12))
    frame["unit"] = np.tile(range(12), 2)
    frame.loc[frame["year"] == 2, "y1"] *= 1000
    study = study_of(
        dt.Sample(frame, inputs="x1", outputs="y1", unit="unit", period="year"), GROWTH
    )
    assert "No change could be measured" in report.page(study, report.Notes([], [], []))
