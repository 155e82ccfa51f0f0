"""Lesson 13's lab: whatever a reader does ends in words."""

import datetime
import io
import re
from base64 import b64decode
from html import unescape

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pictures import numbers_in

import dea_teach as dt
from dea_teach.course.workbench.diagnostics import check_up
from dea_teach.course.workbench.questions.titles import (
    BADS,
    GROUPS,
    GROWTH,
    LUCK,
    PRICES,
    RAY,
    UNITS,
    WHY,
)

PANEL = dt.simulate.World(n=24, periods=2).draw(0).frame


@pytest.fixture
def lab():
    return dt.labs.your_data()


def upload(lab, data, name="mine.csv", **choices):
    about = {"type": "", "size": len(data), "last_modified": datetime.datetime.now(datetime.UTC)}
    lab.controls["upload"].value = ({"name": name, "content": memoryview(data), **about},)
    for control, value in choices.items():
        lab.controls[control].value = value
    lab._run.button.click()


def shown(lab):
    return "".join(panel.value for panel in lab._panels.values())


def text(html):
    return unescape(re.sub(r"<pre>.*?</pre>|<style>.*?</style>|<[^>]*>", " ", html, flags=re.S))


def downloaded(lab, name):
    return b64decode(re.search(rf'download="{name}" href="[^,]*,([^"]*)', shown(lab))[1])


def report_of(lab):
    lab._write.button.click()
    return downloaded(lab, "dea-report.html").decode()


def hospitals():
    """48 of them. All lose a fifth of their output in 2020, and the public ones waste more."""
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"name": [f"<i>$H{k}$" for k in range(48)], "size": rng.uniform(1, 5, 48)})
    frame["owner"] = np.where(frame.index % 2, "<b>public", "$private")
    frame["waste"] = rng.exponential(0.1, 48) + 0.2 * (frame.index % 2)
    frame = frame.merge(pd.DataFrame({"year": range(2019, 2023)}), how="cross")
    beds, staff = frame["size"].to_numpy() * rng.uniform(0.8, 1.2, (2, len(frame)))
    waste = frame.pop("waste") + rng.exponential(0.03, len(frame))
    cases = np.sqrt(beds * staff) * np.exp(-waste) * np.where(frame["year"] == 2020, 0.8, 1)
    frame = frame.assign(beds=beds, staff=staff, cases=cases, rent=2.0, wage=3.0)
    more = rng.uniform(0.5, 1.5, (2, len(frame)))
    frame = frame.assign(visits=cases * more[0], deaths=cases * more[1], profit=cases - 2)
    # The cases owe nothing to luck. Operations and scans share a yearly waste, and each has luck.
    effort = np.sqrt(beds * staff) * np.exp(-rng.exponential(0.3, len(frame)))
    operations, scans = effort * rng.lognormal(0, 0.15, (2, len(frame)))
    return frame.assign(operations=operations, scans=scans)[1:]


HOSPITALS = hospitals()
ROLES = {"inputs": ("beds", "staff"), "outputs": ("cases",), "unit": "name", "period": "year"}


def ask(lab, method, **choices):
    upload(lab, HOSPITALS.to_csv(index=False).encode(), **ROLES | {"method": method} | choices)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("method", "choices", "words"),
    [
        (UNITS, {}, "of 191 are on the frontier"),
        (GROWTH, {}, "fell in 2020"),
        (GROWTH, {"rts": "vrs"}, "The leaders"),
        (GROWTH, {"bad_outputs": ("deaths",)}, "The leaders"),
        (GROUPS, {"group": "owner"}, "Yes: $private is more efficient than <b>public"),
        (GROUPS, {"group": "owner", "orientation": "output"}, "Yes: $private is more efficient"),
        (WHY, {"effects": ("owner",)}, "public” goes with lower efficiency than “owner = $pr"),
        (LUCK, {"effects": ("owner",)}, "The fit failed to tell waste from luck"),
        (LUCK, {"outputs": ("operations",)}, "With luck set aside, the mean efficiency is"),
        (RAY, {"outputs": ("operations", "scans")}, "With luck set aside, the mean efficiency is"),
        (PRICES, {"input_prices": ("rent", "wage")}, "At these prices"),
        (BADS, {"bad_outputs": ("deaths",)}, "the most to gain"),
        (BADS, {"allow_negative": True, "outputs": ("profit",)}, "the most to gain"),
    ],
)
def test_each_question_is_answered_in_words_and_its_python_repeats_it(
    lab, method, choices, words, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    HOSPITALS.to_csv("mine.csv", index=False)
    ask(lab, method, **choices)
    assert words in text(lab._panels["result"].value)
    page = report_of(lab)
    assert "There is no answer" not in page or "allow_negative" in choices
    assert "the most influential unit" in page
    for html in (shown(lab), page):
        assert "alert" not in html and "<b>public" not in html and "<i>$H" not in html
        assert not re.findall(r"\bdt\.\w+|\b\w+=|\b[a-z]+_[a-z]+\b", text(html))
    exec(lab._code, names := {})
    repeated = names.get("result", names["estimate"]).table
    saved = pd.read_excel(io.BytesIO(downloaded(lab, "dea-result.xlsx")), engine="openpyxl")
    numbers = repeated.select_dtypes("float")
    assert_allclose(saved[numbers.columns].to_numpy(float), numbers)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("sign", [-1, 1])
def test_waste_is_told_from_luck_only_where_the_residuals_lean_its_way(lab, sign):
    """Losses of output skew the residuals to the left. Gains of the same size are no waste."""
    rng = np.random.default_rng(0)
    staff = rng.uniform(1, 5, 400)
    gap = np.abs(rng.normal(0, 0.4, 400))
    cases = staff * np.exp(sign * gap + rng.normal(0, 0.05, 400))
    data = pd.DataFrame({"staff": staff, "cases": cases}).to_csv(index=False).encode()
    upload(lab, data, inputs=("staff",), outputs=("cases",), method=LUCK)
    answer = text(lab._panels["result"].value)
    if sign < 0:
        (mean,) = numbers_in(answer, "With luck set aside, the mean efficiency is #")
        assert mean == pytest.approx(np.exp(-gap).mean(), abs=0.03)
        assert "cannot tell" not in answer
    else:
        assert "cannot tell waste from luck" in answer
        assert "With luck set aside" not in answer


@pytest.mark.parametrize("layout", ["files", "columns"])
def test_a_panel_may_have_a_file_or_columns_for_each_year(lab, layout, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    frame = PANEL[["unit", "x1", "y1"]].assign(year=PANEL["period"] + 2020)
    if layout == "files":
        for year, rows in frame.groupby("year"):
            rows.drop(columns="year").to_csv(f"in {year}.csv", index=False)
    else:
        wide = frame.pivot(index="unit", columns="year")
        wide.set_axis([f"{name} {year}" for name, year in wide], axis=1).to_csv("wide.csv")
    files = tuple({"name": path.name, "content": path.read_bytes()} for path in tmp_path.iterdir())
    choices = {"upload": files, "layout": layout, "inputs": ("x1",), "outputs": ("y1",)}
    for name, value in (choices | {"unit": "unit", "method": GROWTH}).items():
        lab.controls[name].value = value
    lab._run.button.click()
    exec(lab._code, names := {})
    known = dt.malmquist(dt.Sample(frame, inputs="x1", outputs="y1", unit="unit", period="year"))
    assert_allclose(names["estimate"].by_period, known.by_period)
    assert f"{known.by_period.loc[2022, 'malmquist']:.3f}" in lab._panels["tables"].value


def test_growth_is_under_constant_returns_until_the_reader_chooses(lab):
    ask(lab, GROWTH)
    assert lab.controls["rts"].value == "crs"
    assert re.search(r"fell in 2020 \(-\d\d.*rose in 2021 \(\+\d\d", text(shown(lab)))
    lab.controls["method"].value = UNITS
    assert lab.controls["rts"].value == "vrs" and "Download" not in shown(lab)
    lab.controls["rts"].value = "crs"
    lab.controls["method"].value = GROUPS
    assert lab.controls["rts"].value == "crs" and "Choose the group" in shown(lab)


def test_each_observation_has_one_row_beside_its_own_columns_and_peers_on_a_click(lab):
    ask(lab, UNITS)
    rows = pd.read_excel(
        io.BytesIO(downloaded(lab, "dea-result.xlsx")), "answer", engine="openpyxl"
    )
    known = dt.efficiency(dt.Sample(HOSPITALS, **ROLES))
    assert rows["owner"].tolist() == HOSPITALS["owner"].tolist()
    assert_allclose(rows["efficiency"], known.table["efficiency"])
    assert_allclose(rows["target: beds"], known.targets["beds"])
    label = ("<i>$H7$", 2021)
    (place,) = [k for k, spot in enumerate(lab._image.spots) if "<i>$H7$ in 2021" in spot[4]]
    lab._image.pointer = {"spot": place}
    advice = text(lab._panels["advice"].value)
    assert f"<i>$H7$ in 2021 is {known.table.loc[label, 'efficiency']:.2f}" in advice
    assert all(peer in advice for peer in known.peers.sort_index().loc[label].index)


def test_the_report_says_what_was_left_out_and_finds_the_unit_that_matters(lab):
    data = SHOPS + b"G,?,1\nH,2,9\nI,7,5\nJ,8,9\nK,9,9"
    upload(lab, data, **AB, unit="shop", drop_missing=True, skip_rows="12")
    page = report_of(lab)
    for words in ["missing value: row 8", "Row 12 of the file", "Without H, the", "Under constant"]:
        assert words in text(page)
    assert not re.findall(r"<script|<link|src=.(?!data:)", page)


SHOPS = b"shop,a,b\nA,1,2\nB,2,3\nC,3,3\nD,4,7\nE,5,2\nF,6,6\n"
AB = {"inputs": ("a",), "outputs": ("b",)}


@pytest.mark.parametrize(
    ("data", "choices", "words"),
    [
        (b"", {}, "nothing in it"),
        (b"PK\x03\x04", {}, "damaged"),
        (b"just a sentence", {}, "no rows"),
        (SHOPS, {}, "Choose at least one input"),
        (SHOPS, {"path": "absent.csv"}, "no file"),
        (SHOPS, {"inputs": ("a",), "outputs": ("a",)}, "Name it once"),
        (SHOPS, {"inputs": ("shop",), "outputs": ("b",)}, "check the choice of columns"),
        (SHOPS, AB | {"skip_rows": "last"}, "takes row numbers"),
        (SHOPS, AB | {"header": "99"}, "empty or absent"),
        (SHOPS + b"A,1,1", AB | {"unit": "shop"}, "repeats the label"),
        (SHOPS + b"G,-1,1", AB, "Or tick “Allow negative values”. That is row 8"),
        (SHOPS + b"G,1,2,3", {}, "with “Separator” or “Header row”"),
        (b"1,2\n3,4\n5,6", {}, "set “Header row” to none"),
        (b"a;b\n1,250;2\n2,500;3", AB, "Set “Decimal mark” to '.' if it means 1250"),
        (SHOPS + b"G,?,1", AB, "tick “Drop incomplete rows”"),
        (SHOPS + b"\xe9,1,1", AB | {"encoding": "utf-8"}, "not in the encoding"),
        (b"a,b\n1,1", AB, "Too few units"),
        (SHOPS, AB | {"method": "Efficiency of each group"}, "2 to 6 different"),
        (SHOPS, AB | {"period": "shop"}, "not clear"),
    ],
)
def test_a_mistake_is_explained_and_the_lab_recovers(lab, data, choices, words):
    upload(lab, data, **choices)
    assert words in unescape(shown(lab))
    assert "This failed" not in shown(lab) and "Download" not in shown(lab)
    assert not re.findall(r"\bdt\.\w+|\b\w+=", text(shown(lab)))
    lab._example.click()
    lab.controls["method"].index = 0
    lab._run.button.click()
    assert "Download the table" in shown(lab)


def test_a_column_named_like_our_own_words_is_neither_reworded_nor_taken_for_a_finding(lab):
    # Each hospital appears twice, once with each value, so the column can explain nothing.
    name = "goes with unit=7. See dt.x"
    one_year = HOSPITALS[HOSPITALS["year"] == 2021]
    frame = pd.concat([one_year.assign(**{name: value}) for value in (0, 1)])
    choices = {"inputs": ("beds", "staff"), "outputs": ("cases",), "effects": (name,)}
    upload(lab, frame.to_csv(index=False).encode(), **choices, method=WHY)
    answer = text(lab._panels["result"].value)
    assert "No explanation is shown to go with efficiency" in answer
    assert f"No link with efficiency is shown for “{name}”." in answer


def test_the_check_up_finds_what_was_planted():
    roles = {"outputs": "y1", "unit": "unit", "period": "period"}
    assert check_up(dt.Sample(PANEL, inputs=["x1", "x2"], **roles)) == []
    frame = pd.concat([PANEL, PANEL[PANEL["period"] == 2].assign(period=5)], ignore_index=True)[1:]
    frame.loc[4, "y1"] *= 10
    frame.loc[7, "x2"] = 0
    found = " ".join(
        check_up(
            dt.Sample(frame.assign(twin=3 * frame["x1"]), inputs=["x1", "x2", "twin"], **roles)
        )
    )
    for words in [
        "outliers",
        "5 in 1",
        "'x2' is zero in 1 row",
        "'x1' and 'twin'",
        "has gaps",
        "from 2 to 5",
    ]:
        assert words in found
