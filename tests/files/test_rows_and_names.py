"""No row of data is taken for names or lost in silence, and a layout that is not read is named."""

import numpy as np
import pandas as pd
import pytest
from sheets import text, workbook

import dea_teach as dt

pytestmark = pytest.mark.filterwarnings("ignore:Too few units")
NAMES = {"inputs": "Personal", "outputs": "Umsatz", "unit": "Laden"}
HEAD = ["Laden", "Personal", "Umsatz"]
ROWS = [["A", 11, 50], ["B", 14, 61], ["C", 9, 38], ["D", 17, 70], ["E", 12, 44], ["F", 10, 47]]
BY_PLACE = {"outputs": "column 1", "inputs": ["column 2", "column 3"], "header": False}
either = pytest.mark.parametrize("form", [text, lambda *rows: workbook(Daten=rows)])


def rows_of(sample):
    return [[*row] for row in zip(sample.labels, sample.x[:, 0], sample.y[:, 0], strict=True)]


@either
@pytest.mark.parametrize("inputs", ["Mittel", "Köpfe", "Personal"])
@pytest.mark.parametrize("outputs", ["Ertrag", "Geld", "Umsatz"])
@pytest.mark.filterwarnings("ignore:.*part of the header")
def test_any_of_three_rows_names_a_column(form, inputs, outputs):
    header = [["Laden", "Mittel", "Ertrag"], ["", "Köpfe", "Geld"], ["", "Personal", "Umsatz"]]
    sample = dt.read(form(*header, *ROWS), inputs=inputs, outputs=outputs, unit="Laden")
    assert rows_of(sample) == ROWS


@either
def test_a_row_of_measuring_units_is_left_out_aloud_but_a_unit_without_figures_is_not(form):
    with pytest.warns(UserWarning, match="Row 2 has no number and no label"):
        assert rows_of(dt.read(form(HEAD, ["", "VZÄ", "Euro"], *ROWS), **NAMES)) == ROWS
    with pytest.raises(dt.DataError, match="row 2, 'Personal': 'zu'"):
        dt.read(form(HEAD, ["G", "zu", "zu"], *ROWS), **NAMES)


@either
@pytest.mark.parametrize("first", [[7, "Nord", 3, 9], [7, "Nord", 3, "zu"], [7, "Nord", "-", "?"]])
def test_a_row_with_words_among_its_figures_is_no_header(form, first):
    rows = [[number, *row] for number, row in enumerate(ROWS)]
    with pytest.raises(dt.DataError, match="header=False"):
        dt.read(form(first, *rows), inputs="column 3", outputs="column 4")


@either
def test_a_row_of_numbers_above_the_table_is_left_out_aloud(form):
    with pytest.warns(UserWarning, match="Row 1 holds numbers, but is left out"):
        assert rows_of(dt.read(form(["G", 8, 30], HEAD, *ROWS), **NAMES)) == ROWS
    with pytest.warns(UserWarning, match="Row 1 holds numbers, but is left out"):
        dt.read(form([5, "", "", ""], *([*row[1:], 3, 4] for row in ROWS)), **BY_PLACE)
    assert rows_of(dt.read(form(["Läden:", 6], HEAD, *ROWS), **NAMES)) == ROWS


@pytest.mark.parametrize("separator", [None, " "])
def test_tabs_and_spaces_both_separate(separator):
    data = b"11\t2.5\t3\r\n12\t4.5  5\r\n13 6.5 7\r\n14\t  8.5\t9\r\n"
    sample = dt.read(data, **BY_PLACE, separator=separator)
    assert sample.y[:, 0].tolist() == [11, 12, 13, 14]
    assert sample.x.tolist() == [[2.5, 3], [4.5, 5], [6.5, 7], [8.5, 9]]


def test_a_space_marks_thousands_only_if_the_rows_have_their_tabs():
    short = b"1\t2\t3\t4\n5\t6\t52 918\n7\t8\t9\t10\n"
    with pytest.warns(UserWarning, match="Row 2 has too few tabs"):
        assert dt.read(short, **BY_PLACE).x[1].tolist() == [6, 52]
    assert dt.read(b"1\t2\t3\n5\t6\t52 918\n", **BY_PLACE).x[1].tolist() == [6, 52918]
    with pytest.warns(UserWarning, match="Row 2 has 3 cells"):
        assert dt.read(short, **BY_PLACE, separator="\t").x[1].tolist() == [6, 52918]
    with pytest.warns(UserWarning, match="Row 2 has 3 cells"):
        assert dt.read(short.replace(b"\t9", b"\t9 000"), **BY_PLACE).x[1, 1] == 52918


@either
@pytest.mark.parametrize("opening", [HEAD, [2022, *HEAD[1:]], ["Jahr 2022", "", ""]])
def test_a_block_for_each_year_is_named(form, opening):
    with pytest.raises(dt.DataError, match=r"row 9.*each block is a period") as refusal:
        dt.read(form(HEAD, *ROWS, [], opening, *ROWS), **NAMES, period="Jahr")
    assert "drop_missing" not in str(refusal.value)


def test_names_that_repeat_on_each_page_can_be_left_out():
    data = text(HEAD, *ROWS[:3], HEAD, *ROWS[3:])
    assert rows_of(dt.read(data, **NAMES, skip_rows=5)) == ROWS
    with pytest.warns(UserWarning, match="in blocks|Dropped 1 row"):
        assert rows_of(dt.read(data, **NAMES, drop_missing=True)) == ROWS


@either
@pytest.mark.parametrize("labels", ["ABCDEF", range(1, 7)])
def test_units_in_columns_are_named(form, labels):
    _, *amounts = zip(HEAD, *ROWS, strict=True)
    with pytest.raises(dt.DataError, match=r"stand in column 1.*Transpose"):
        dt.read(form(["Laden", *labels], *amounts), **NAMES)


def test_inputs_and_outputs_apart_are_named():
    inputs = [row[:2] for row in [HEAD, *ROWS]]
    outputs = [row[::2] for row in [HEAD, *ROWS]]
    files = [
        {"name": "ein.csv", "content": text(*inputs)},
        {"name": "aus.xlsx", "content": workbook(Daten=outputs)},
    ]
    for source in (files, workbook(ein=inputs, aus=outputs)):
        with pytest.raises(dt.DataError, match=r"'aus' has 'laden' and 'umsatz'.*not joined"):
            dt.read(source, **NAMES)


@either
@pytest.mark.parametrize(
    "working",
    [[["Ziel", 13, 55]], [["Min", 9, 38], ["Max", 17, 70], ["Gewicht", 0.2, 0.004]]],
)
def test_working_of_the_same_size_as_the_units_is_pointed_out(form, working):
    with pytest.warns(UserWarning, match=r"working under the table.*skip_rows=\[9"):
        dt.read(form(HEAD, *ROWS, [], *working), **NAMES)


def growth(periods):
    frame = pd.DataFrame({"unit": "A", "period": periods, "x": 1, "y": [1, 2, 6]})
    sample = dt.Sample(frame[::-1], inputs="x", outputs="y", unit="unit", period="period")
    return dt.malmquist(sample).table["malmquist"].droplevel(0).to_dict()


@pytest.mark.parametrize("name", ["welle{}_modell4", "v2.1 ronda {}", "2020 第{}回"])
def test_names_that_differ_in_one_number_are_in_its_order(name):
    periods = [name.format(number) for number in (9, 10, 11)]
    assert growth(periods) == pytest.approx({periods[1]: 2, periods[2]: 3})


@pytest.mark.parametrize("periods", [["a1b3", "a2b2", "a3b1"], ["t 0.25", "t 0.5", "t 0.75"]])
def test_other_numbered_names_have_no_order(periods):
    with pytest.raises(dt.DataError, match="put a year or a number into each"):
        growth(periods)


def test_a_cost_with_prices_and_no_quantities_is_led_to_the_cost_frontier():
    rng = np.random.default_rng(0)
    wage, rent, loans = rng.lognormal(0, 0.5, (3, 200))
    error = np.abs(rng.normal(0, 0.1, 200)) + rng.normal(0, 0.03, 200)
    cost = wage**0.6 * rent**0.4 * loans**0.8 * np.exp(error)
    data = text(["cost", "wage", "rent", "loans"], *zip(cost, wage, rent, loans, strict=True))
    with pytest.raises(dt.DataError, match=r"cost_frontier\(sample, prices=\['wage', 'rent'\]\)"):
        dt.read(data, inputs="cost", outputs="loans", input_prices=["wage", "rent"])
    fit = dt.cost_frontier(dt.read(data, inputs="cost", outputs="loans"), prices=["wage", "rent"])
    slopes = fit.params.loc[["log(wage / rent)", "log(loans)"], "estimate"]
    assert slopes.tolist() == pytest.approx([0.6, 0.8], abs=0.03)
