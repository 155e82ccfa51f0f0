"""What lesson 13's lab makes of a file as it is uploaded, before any column is chosen."""

from html import unescape

import pytest
from sheets import text, workbook

import dea_teach as dt

ROWS = [
    [number, f"Tienda {number}", 10 + number, 30 - number, 7 * number] for number in range(1, 9)
]
HEAD = ["Nº", "tienda", "personal", "área", "ventas"]
either = pytest.mark.parametrize("form", [text, lambda *rows: workbook(Datos=rows)])


@pytest.fixture(scope="module")
def lab():
    return dt.labs.your_data()


def upload(lab, **files):
    """Return what the lab says of the files."""
    lab.controls["upload"].value = tuple({"name": name, "content": files[name]} for name in files)
    return unescape(lab._panels["file"].value)


def offered(lab):
    return [name for name, _ in lab.controls["inputs"].options]


@either
@pytest.mark.parametrize(
    "header",
    [
        [["Nº", "tienda", "Medios", "", "Logros"], ["", "", "Gente", "", ""], ["", "", *HEAD[2:]]],
        [["Nº", "tienda", "Medios", "Medios", "Logros"], ["", "", *HEAD[2:]]],
        [["Tiendas"], ["Nº", "tienda", "", "", ""], ["", "", *HEAD[2:]]],
    ],
)
def test_every_unit_is_kept_under_several_rows_of_names(lab, form, header):
    words = upload(lab, datos=form(*header, *ROWS))
    assert f"has 8 rows. No row above row {len(header) + 1} is taken for a unit." in words
    assert offered(lab) == HEAD
    for role, choice in {"inputs": ("personal",), "outputs": ("ventas",), "unit": "tienda"}.items():
        lab.controls[role].value = choice
    assert lab._sample.labels.tolist() == [row[1] for row in ROWS]


@either
@pytest.mark.parametrize("first", [ROWS[0], [1, "Tienda 1", "n/a", "n/a", "n/a"]])
def test_names_with_two_blank_corners_are_the_header(lab, form, first):
    assert "has 8 rows" in upload(lab, datos=form(["", "", *HEAD[2:]], first, *ROWS[1:]))
    assert offered(lab) == ["column 1", "column 2", *HEAD[2:]]


def test_a_first_unit_without_figures_gives_no_names(lab):
    rows = [["", "personal", "ventas"], ["Cerrada", "n/a", "-"], *(row[1:4] for row in ROWS)]
    assert "has 9 rows" in upload(lab, datos=text(*rows))
    assert offered(lab) == ["column 1", "personal", "ventas"]


@either
def test_a_layout_that_is_not_read_is_named(lab, form):
    assert "Note" not in upload(lab, datos=form(HEAD, *ROWS))
    assert "each block is a period" in upload(lab, datos=form(HEAD, *ROWS, [], HEAD, *ROWS))
    turned = list(zip(HEAD, *ROWS, strict=True))[1:]
    assert "Transpose" in upload(lab, datos=form(*turned))
    inputs = form(*(row[:4] for row in [HEAD, *ROWS]))
    outputs = form(*(row[1::3] for row in [HEAD, *ROWS]))
    assert "'salidas' has 'ventas', which 'entradas' lacks" in upload(
        lab, entradas=inputs, salidas=outputs
    )


@pytest.mark.parametrize(
    "names",
    [
        ("(I)a", "(I)b", "(O)c"),
        ("a {I}", "b {i}", "c {O}"),
        ("（I）職員", "（I）面積", "（O）売上"),
    ],
)
def test_marks_in_the_names_choose_the_columns(lab, names):
    upload(lab, datos=text([*HEAD[:2], *names], *ROWS))
    assert lab._sample.inputs == names[:2]
    assert lab._sample.outputs == names[2:]


def test_a_roman_numeral_chooses_nothing(lab):
    upload(lab, datos=text([*HEAD[:2], "fase (I)", "fase (II)", "total"], *ROWS))
    assert lab.controls["inputs"].value == ()
