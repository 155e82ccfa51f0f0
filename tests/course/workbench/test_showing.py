"""What the lab shows around an answer, and what it does with a large sample."""

import io
import re
from base64 import b64decode
from html import unescape
from zipfile import ZipFile

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import dea_teach as dt
from dea_teach.course.workbench import calls, size
from dea_teach.course.workbench.panels import download_link
from dea_teach.course.workbench.questions.titles import BADS, GROWTH, UNITS

ROLES = {"inputs": ["x1", "x2"], "outputs": "y1", "unit": "unit"}


def firms(n, periods=1):
    return dt.simulate.World(n=n, periods=periods).draw(0).frame


def panel(lab, name):
    return unescape(lab._panels[name].value)


def downloaded(lab, panel_name, name):
    html = lab._panels[panel_name].value
    return b64decode(re.search(rf'download="{name}" href="[^,]*,([^"]*)', html)[1])


def ask(lab, **settings):
    for name, value in settings.items():
        lab.controls[name].value = value
    lab._run.button.click()


@pytest.fixture
def large(monkeypatch):
    """A sample of 150 rows, under a limit that is lowered to make it large."""
    monkeypatch.setattr(size, "MOST_ROWS", 120)
    frame = firms(150).assign(smoke=np.linspace(1, 2, 150))
    frame["unit"] = [f"={number}" for number in range(150)]
    return dt.Sample(frame, **ROLES)


def test_cautions_stand_directly_above_the_headline_in_the_lab_and_the_report():
    frame = firms(30)
    frame.loc[3, "x1"] *= 10_000
    lab = dt.labs.your_data(dt.Sample(frame, **ROLES))
    assert re.search(r"Check for a slip[^<]*</p><p><b>", panel(lab, "result"))
    lab._write.button.click()
    page = downloaded(lab, "report", "dea-report.html").decode()
    assert re.search(r'Check for a slip[^<]*</p><p class="answer">', page)
    assert page.count("Check for a slip") == 1


def test_a_headline_that_opens_with_too_few_units_has_no_caution_to_say_it_again():
    with pytest.warns(dt.FewUnitsWarning):
        sample = dt.Sample(firms(7), **ROLES)
    lab = dt.labs.your_data(sample)
    assert panel(lab, "result").count("Too few units") == 1
    assert panel(lab, "checkup").count("Too few units") == 1
    lab._write.button.click()
    page = downloaded(lab, "report", "dea-report.html").decode()
    assert page.split("How far it survives")[0].count("Too few units") == 1
    assert "add units, or drop or merge variables" in page


def test_a_short_table_is_whole_and_a_long_one_says_where_the_rest_is():
    short = panel(dt.labs.your_data(dt.Sample(firms(20), **ROLES)), "tables")
    long = panel(dt.labs.your_data(dt.Sample(firms(21), **ROLES)), "tables")
    assert "<tr><td>20</td>" in short
    assert "first 8 of 20" not in short
    assert "first 8 of 21 rows. The report" in long
    assert "“Download the table”" in long


def test_an_unclear_order_of_periods_comes_with_its_remedy():
    frame = firms(12, periods=2)
    frame["period"] = frame["period"].map({1: "before", 2: "after"})
    lab = dt.labs.your_data(dt.Sample(frame, **ROLES, period="period"))
    ask(lab, method=GROWTH)
    for name in ("checkup", "result"):
        assert "is not clear" in panel(lab, name)
        assert "dates like 2020-12-31" in panel(lab, name)


def test_a_large_sample_is_answered_without_the_slow_parts_and_is_told_so(large):
    lab = dt.labs.your_data(large)
    scores = dt.efficiency(large).table["efficiency"]
    assert list(lab._study.results.by_name) == ["estimate"]
    assert "leaves out the slow parts" in panel(lab, "result")
    assert "leave_out=True" in panel(lab, "checkup")
    assert "no outlier" not in panel(lab, "checkup")
    assert lab._image.spots == []
    offered = [name for name, _ in lab.controls["focus"].options]
    assert offered == list(scores.nsmallest(100).index)

    rows = pd.read_csv(io.BytesIO(downloaded(lab, "more", "dea-result.csv")))
    assert_allclose(rows["efficiency"], scores)
    assert rows["unit"][3] == "'=3"


@pytest.mark.filterwarnings("ignore::dea_teach.NoSolutionWarning")
def test_the_commented_lines_do_what_was_left_out(large, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    large.frame.to_csv("sample.csv", index=False)
    names = {}
    exec(dt.labs.your_data(large)._code.replace("\n# ", "\n"), names)
    assert {"lower", "upper"} <= set(names["result"].table.columns)


def test_a_call_that_rests_on_one_that_is_left_out_is_left_out_too(large):
    choices = calls.Choices(UNITS, "vrs", "input", 200)
    steps = [
        calls.radial(dt.efficiency, choices),
        calls.Call("size", dt.scale, "sample", {}, optional=True),
        calls.Call("result", dt.bootstrap, "size", {}),
    ]
    with pytest.warns(UserWarning, match="slow parts"):
        results = calls.run(large, choices, steps)
    assert list(results.by_name) == ["estimate"]


def test_the_intervals_of_programs_are_left_out_sooner(monkeypatch):
    monkeypatch.setattr(size, "MOST_ROWS_TO_RESAMPLE_PROGRAMS", 20)
    sample = dt.Sample(firms(21), **ROLES)
    choices = calls.Choices(BADS, "vrs", "input", 200)
    steps = [calls.Call("estimate", dt.directional, "sample", {}), calls.intervals(choices)]
    with pytest.warns(UserWarning, match="more than 20 rows"):
        results = calls.run(sample, choices, steps)
    assert list(results.by_name) == ["estimate"]


def test_a_slow_question_is_refused_with_python_that_answers_it(large, tmp_path, monkeypatch):
    lab = dt.labs.your_data(large)
    ask(lab, method=BADS, bad_outputs=("smoke",))
    assert lab._study is None
    assert "these data have 150" in panel(lab, "result")

    monkeypatch.chdir(tmp_path)
    large.frame.to_csv("sample.csv", index=False)
    exec(re.search(r"<pre>(.*)</pre>", panel(lab, "result"), re.S)[1], {})
    assert (tmp_path / "dea-result.xlsx").is_file()


def test_a_large_download_is_zipped():
    data = b"1,2\n" * 3_000_000
    link = download_link("table.csv", data, "Download")
    archive = b64decode(re.search(r'download="table.csv.zip" href="[^,]*,([^"]*)', link)[1])
    assert ZipFile(io.BytesIO(archive)).read("table.csv") == data
