"""Tables as people lay them out, and rows that are no units."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlsxwriter
from sheets import text, workbook

import dea_teach as dt
from dea_teach.plots import fonts

pytestmark = pytest.mark.filterwarnings("ignore:Too few units")
NAMES = {"inputs": "staff", "outputs": "sales", "unit": "shop"}
HEAD = ["shop", "staff", "sales"]
ROWS = [["A", 11, 50], ["B", 14, 61], ["C", 9, 38], ["D", 17, 70], ["E", 12, 44]]
LATER = [[shop, staff + 1, 2 * sales] for shop, staff, sales in ROWS]
WIDE = [[*early, *late[1:]] for early, late in zip(ROWS, LATER, strict=True)]


either = pytest.mark.parametrize("form", [text, lambda *rows: workbook(Data=rows)])


def rows_of(sample):
    units = sample.labels.get_level_values(0)
    return [[*row] for row in zip(units, sample.x[:, 0], sample.y[:, 0], strict=True)]


def is_the_panel(sample):
    assert rows_of(sample) == ROWS + LATER
    assert sample.frame["year"].tolist() == [2021] * 5 + [2022] * 5


@either
def test_a_row_of_data_is_never_the_header(form):
    by_place = {"unit": "column 1", "inputs": "column 2", "outputs": "column 3"}
    with pytest.raises(dt.DataError, match="header=False"):
        dt.read(form(*ROWS), **by_place)
    with pytest.raises(dt.DataError, match="header=False"):
        dt.read(form(*(row[1:] for row in ROWS)), inputs=11, outputs=50)
    assert rows_of(dt.read(form(*ROWS), **by_place, header=False)) == ROWS
    assert rows_of(dt.read(form(HEAD, *ROWS), **by_place)) == ROWS


@pytest.mark.parametrize("names", [(0, 1), (2021, 2022)])
def test_numbers_that_are_names(names):
    data = text(names, *(row[1:] for row in ROWS))
    assert len(dt.read(data, inputs=names[0], outputs=names[1])) == 5


@either
@pytest.mark.parametrize(
    ("rows", "suspects"),
    [
        ([["Conjunto", 63, 263], *ROWS], [2]),
        ([*ROWS, ["Snitt", 12.6, 52.6]], [7]),
        ([*ROWS[:2], ["Nord", 25, 111], *ROWS[2:], ["Süd", 38, 152]], [4, 8]),
        ([["Nord", 25, 111], *ROWS[:2], ["Süd", 38, 152], *ROWS[2:]], [2, 5]),
        ([["year", 2021, 2021], *ROWS], [2]),
        ([[1, 2, 3], *ROWS], [2]),
        ([*ROWS, [], ["weights", 0.05, 0.004]], [8]),
    ],
)
def test_a_row_that_is_no_unit_is_told_by_its_numbers(form, rows, suspects):
    with pytest.warns(UserWarning, match=rf"skip_rows=\{suspects}"):
        dt.read(form(HEAD, *rows), **NAMES)
    assert rows_of(dt.read(form(HEAD, *rows), **NAMES, skip_rows=suspects)) == ROWS


def test_a_total_of_which_one_column_does_not_add_up():
    rows = [[*row, 5 + k] for k, row in enumerate(ROWS)]
    with pytest.warns(UserWarning, match=r"skip_rows=\[7\]"):
        data = text([*HEAD, "calls"], *rows, ["Kaikki", 63, 263, 30])
        dt.read(data, **NAMES | {"outputs": ["sales", "calls"]})


def test_rows_to_skip_may_be_empty():
    data = workbook(Data=[HEAD, *ROWS, [], ["limits"], ["A", 0.7, ">="]])
    assert rows_of(dt.read(data, **NAMES, skip_rows=range(7, 20))) == ROWS


@pytest.mark.parametrize("seed", range(40))
def test_a_clean_table_gains_no_warning(seed):
    rng = np.random.default_rng(seed)
    sizes = rng.lognormal(rng.uniform(2, 8), 0.8, (rng.integers(6, 60), 1))
    amounts = np.ceil(sizes * rng.lognormal(0, 0.4, (len(sizes), 2)))
    rows = [[f"shop {k}", *row] for k, row in enumerate(amounts)]
    assert rows_of(dt.read(text(HEAD, *rows[:4], [], *rows[4:]), **NAMES)) == rows


@either
def test_two_rows_of_names(form):
    for header in (
        [["shop", "staff", "yield"], ["", "", "sales"]],
        [["shop", "use", "yield"], ["", "staff", "sales"]],
    ):
        assert rows_of(dt.read(form(*header, *ROWS), **NAMES)) == ROWS


@either
@pytest.mark.parametrize(
    "header",
    [
        [["shop", "staff_2021", "sales_2021", "staff_2022", "sales_2022"]],
        [["shop", "2021 Staff", "Sales (2021)", "STAFF2022", "sales.2022"]],
        [["", 2021, "", 2022, ""], ["shop", "staff", "sales", "staff", "sales"]],
        [["shop", "staff", "sales", "staff", "sales"], ["", 2021, 2021, 2022, 2022]],
    ],
)
def test_a_column_for_each_year(form, header):
    is_the_panel(dt.read(form(*header, *WIDE), **NAMES, period="year"))
    opened_late = form(*header, *WIDE, ["F", "", "", 8, 30])
    assert dt.read(opened_late, **NAMES, period="year").labels[-1] == ("F", 2022)


def test_a_sheet_or_a_file_for_each_year(tmp_path):
    years = {"2021": [HEAD, *ROWS], "FY 2022": [["A title"], *(r[::-1] for r in [HEAD, *LATER])]}
    is_the_panel(dt.read(workbook(About=[["Our shops"]], **years), **NAMES, period="year"))
    with_a_summary = workbook(**years, Mean=[HEAD, *ROWS])
    with pytest.raises(dt.DataError, match=r"sheet=\['2021', 'FY 2022'\]"):
        dt.read(with_a_summary, **NAMES, period="year")
    is_the_panel(dt.read(with_a_summary, **NAMES, period="year", sheet=[0, "fy 2022"]))
    (tmp_path / "shops_2021.csv").write_bytes(text(HEAD, *ROWS))
    (tmp_path / "shops_2022.xlsx").write_bytes(workbook(Data=[HEAD, *LATER]))
    is_the_panel(dt.read(sorted(tmp_path.iterdir()), **NAMES, period="year"))


def test_a_year_with_a_misspelt_column_is_not_passed_over():
    years = {
        "2020": [HEAD, *ROWS],
        "2021": [HEAD, *ROWS],
        "2022": [["shop", "staf", "sales"], *ROWS],
    }
    with pytest.raises(dt.DataError, match=r"In '2022'.*Did you mean 'staf'"):
        dt.read(workbook(**years), **NAMES, period="year")


def test_years_with_a_decimal_point_are_whole():
    rows = [[*row, "2021.0"] for row in ROWS] + [[*row, "2022.0"] for row in LATER]
    is_the_panel(dt.read(text([*HEAD, "year"], *rows), **NAMES, period="year"))


@pytest.mark.parametrize(
    "data", [text(["", *HEAD[1:]], *ROWS), text(HEAD[1:], *ROWS, separator=" ")]
)
def test_labels_without_a_name(data):
    assert rows_of(dt.read(data, inputs="staff", outputs="sales")) == ROWS


def test_a_cell_names_its_own_error():
    with pytest.raises(
        dt.DataError, match=r"(?s)row 3, 'staff': '#DIV/0!'.*row 8, 'shop': '#REF!'"
    ):
        dt.read(
            workbook(Data=[HEAD, ROWS[0], ["F", "#DIV/0!", 1], *ROWS[1:], ["#REF!"] * 3]), **NAMES
        )


def test_a_formula_that_was_never_calculated_is_not_zero():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([HEAD, *ROWS, ["F", "=B2*2", 5]]):
            sheet.write_row(number, 0, row)
    for data in (file.getvalue(), workbook(Data=[HEAD, *ROWS, ["F", "=B2*2", 5]])):
        with pytest.raises(dt.DataError, match=r"(?s)row 7, 'staff'.*let it calculate"):
            dt.read(data, **NAMES)


@pytest.mark.parametrize("version", [114, 118])
def test_stata(version):
    frame = pd.DataFrame(ROWS, columns=HEAD).assign(staff=np.float32(4.1))
    frame.to_stata(file := io.BytesIO(), write_index=False, version=version)
    assert rows_of(dt.read(file.getvalue(), **NAMES)) == [[a, 4.1, c] for a, _, c in ROWS]
    with pytest.raises(dt.DataError, match="Stata file is damaged"):
        dt.read(file.getvalue()[:150], **NAMES)


@pytest.mark.parametrize(("data", "name"), [(b"$FL2@(#)\0", "SPSS"), (b"RDX3\nX\n\0", "write.csv")])
def test_other_programs_files_are_named(data, name):
    with pytest.raises(dt.DataError, match=name):
        dt.read(data, **NAMES)


@pytest.mark.parametrize(
    ("page", "name"), [("gb18030", "投入"), ("cp950", "員工"), ("cp1253", "Ώρες")]
)
def test_the_names_tell_the_code_page(page, name):
    data = text(["shop", name, "sales"], *ROWS).decode().encode(page)
    with pytest.warns(UserWarning, match="does not name its encoding"):
        assert rows_of(dt.read(data, **NAMES | {"inputs": name})) == ROWS


def test_only_the_tables_own_sheet_must_be_of_a_fair_size():
    assert rows_of(dt.read(workbook(Wide=[[1] * 600], Data=[HEAD, *ROWS]), **NAMES)) == ROWS
    book = openpyxl.load_workbook(io.BytesIO(workbook(Data=[HEAD, *ROWS])))
    book.active["CU199000"] = "x"
    book.save(file := io.BytesIO())
    with pytest.raises(dt.DataError, match="row 199,000 and column 99"):
        dt.read(file.getvalue(), **NAMES)


@pytest.mark.parametrize("row", [["F", 4, -14], ["F", 0, 3]])
def test_an_unfit_unit_is_given_by_its_row(row):
    with pytest.raises(dt.DataError, match=r"unit F.*row 5, which skip_rows=\[5\]"):
        dt.read(text(["Shops"], HEAD, *ROWS[:2], row, *ROWS[2:]), **NAMES)


def test_logarithms_are_not_logged_again_in_silence():
    frame = dt.load("schools").frame.assign(ln_staff=lambda frame: np.log(frame["teachers"] + 1))
    with pytest.warns(UserWarning) as caught:
        dt.stochastic_frontier(dt.Sample(frame, inputs="ln_staff", outputs="reading"))
    assert "logarithm" in str(caught[0].message)
    with pytest.raises(dt.DataError, match="logarithm"):
        dt.Sample(
            frame.assign(ln_staff=frame["ln_staff"] - 2), inputs="ln_staff", outputs="reading"
        )


@pytest.mark.parametrize("name", ["东城店", "\U00013000\U00017000"])
def test_a_figure_finds_a_font_or_warns_once(name, monkeypatch, recwarn):
    monkeypatch.setattr(fonts, "_missing", set())
    monkeypatch.setattr(fonts, "_further", [])
    sample = dt.read(text(HEAD, *([name + row[0], *row[1:]] for row in ROWS)), **NAMES)
    recwarn.clear()
    dt.plot(dt.efficiency(sample)).png()
    assert bool(fonts._further or fonts._missing)
    assert ["No installed font" in str(each.message) for each in recwarn] == [True] * bool(
        fonts._missing
    )


@either
def test_working_under_the_table_is_found_also_past_an_empty_row_inside_it(form):
    data = form(HEAD, ROWS[0], [], *ROWS[1:], [], ["Weights", 0.05, 0.004])
    with pytest.warns(UserWarning, match=r"working under the table.*skip_rows=\[9\]"):
        dt.read(data, **NAMES)


def test_labels_without_a_name_in_a_later_column_are_pointed_out():
    data = text(["sales", "staff", ""], *(row[::-1] for row in ROWS))
    with pytest.warns(UserWarning, match="unit='column 3'"):
        dt.read(data, inputs="staff", outputs="sales")
    assert rows_of(dt.read(data, **NAMES | {"unit": "column 3"})) == ROWS
