"""Each form of a file gives the same sample as the clean one."""

import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from numpy.testing import assert_array_equal

import dea_teach as dt

pytestmark = pytest.mark.filterwarnings("ignore:Too few units")
NAMES = {"inputs": "cost", "outputs": "visits", "unit": "clinic"}
CLEAN = pd.DataFrame(
    {
        "clinic": ["Malmö", "007", "NA", "Besançon", "São Paulo"],
        "cost": [1250.5, 980.0, 1234567.25, 0.125, 3000.0],
        "visits": [8400, 51, 12900, 7, 1000],
    }
)
TEXT = CLEAN.to_csv(index=False, lineterminator="\n")


def same(source, **options):
    sample = dt.read(source, **NAMES, **options)
    assert sample.frame["clinic"].tolist() == CLEAN["clinic"].tolist()
    assert_array_equal(np.hstack([sample.x, sample.y]), CLEAN[["cost", "visits"]])


def written(thousands, decimal, shape="{}", sep=";"):
    marks = str.maketrans({",": thousands, ".": decimal})
    numbers = CLEAN[["cost", "visits"]].map(lambda v: shape.format(f"{v:,}".translate(marks)))
    return CLEAN.assign(**numbers).to_csv(index=False, sep=sep)


@pytest.mark.parametrize("space", ["\xa0", "\u202f", "\u2007"])
def test_a_no_break_space_does_not_split_a_unit_in_two(space):
    text = f"clinic,year,cost,visits\nSão{space}Paulo,2021,10,5\nSão Paulo,2022,10,6\n"
    panel = dt.read(text.encode(), **NAMES, period="year")
    assert panel.labels.tolist() == [("São Paulo", 2021), ("São Paulo", 2022)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_unicode_and_line_ends(encoding, end):
    same(TEXT.replace("\n", end).encode(encoding))


@pytest.mark.parametrize(
    ("page", "labels"),
    [
        ("cp1252", ["Malmö", "Tromsø", "Genève"]),
        ("cp1252", ["Café"]),
        ("cp1250", ["Łódź", "Gdańsk"]),
        ("cp1250", ["Plzeň", "České Budějovice"]),
        ("cp1251", ["Москва", "Казань"]),
        ("cp1254", ["İzmir", "Eskişehir", "Muğla"]),
    ],
)
def test_a_few_accents_in_a_windows_code_page(page, labels):
    labels = [*labels, *"ABCD"][:5]
    data = CLEAN.assign(clinic=labels).to_csv(index=False).encode(page)
    with pytest.warns(UserWarning, match=f"read as {page}.*encoding="):
        assert dt.read(data, **NAMES).frame["clinic"].tolist() == labels
    assert dt.read(data, **NAMES, encoding=page).frame["clinic"].tolist() == labels


@pytest.mark.parametrize(
    "text",
    [
        *(written("", ".", sep=sep) for sep in ",;\t| "),
        "sep=;\n" + written("", ","),
        *(written(thousands, ",") for thousands in ["", ".", " ", "\xa0", "\u202f"]),
        *(written(thousands, ".", sep=",") for thousands in ",'"),
        *(written(".", ",", shape, "\t") for shape in ["{} €", "${}", "{}%", "{}\xa0kr", "{} tkr"]),
        "Clinics, costs and visits\n\n,,\n" + TEXT,
        "\n\n\n" + "".join(f",{line},,\n\n" for line in TEXT.splitlines()),
        TEXT.replace("clinic,cost,visits", " Clinic ,COST\xa0,  Visits"),
    ],
)
def test_separators_numbers_and_layout(text):
    same(text.encode())


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_a_workbook_with_a_cover_and_a_table_at_b4(kind, tmp_path):
    with pd.ExcelWriter(
        path := tmp_path / f"book.{kind}", engine={"xlsx": "openpyxl", "ods": "odf"}[kind]
    ) as book:
        pd.DataFrame({"About": ["Our clinics"]}).to_excel(book, sheet_name="Cover")
        CLEAN.to_excel(book, sheet_name="Data", startrow=3, startcol=1, index=False)
    same(path)
    same(str(path), sheet="data")
    same(({"name": path.name, "content": memoryview(path.read_bytes())},), sheet=1)
    with pytest.raises(dt.DataError, match="Did you mean 'Data'"):
        same(path, sheet="Dta")


def test_xls_and_two_sheets_that_would_both_do():
    book, file = xlwt.Workbook(), io.BytesIO()
    for name in ("2024", "2025"):
        sheet = book.add_sheet(name)
        for (row, column), cell in np.ndenumerate(np.vstack([CLEAN.columns, CLEAN])):
            sheet.write(row, column, cell)
    book.save(file)
    same(io.BytesIO(file.getvalue()), sheet=2025)
    with pytest.raises(dt.DataError, match="sheet='2024'"):
        same(file.getvalue())


@pytest.mark.parametrize(
    "periods",
    [
        (2019, 2020),
        ("Q4 2019", "Q1 2020"),
        (datetime.date(2019, 12, 31), datetime.date(2020, 12, 31)),
    ],
)
def test_periods_are_the_same_from_text_and_from_a_workbook(periods, tmp_path):
    frame = pd.concat(
        [CLEAN.assign(when=periods[1], visits=2 * CLEAN["visits"]), CLEAN.assign(when=periods[0])]
    )
    frame.to_csv(tmp_path / "a.csv", index=False)
    frame.to_excel(tmp_path / "a.xlsx", index=False)
    one, other = (dt.read(tmp_path / name, **NAMES, period="when") for name in ("a.csv", "a.xlsx"))
    pd.testing.assert_frame_equal(one.frame, other.frame)
    assert dt.malmquist(one).table["malmquist"].tolist() == pytest.approx([2] * 5)


@pytest.mark.parametrize(("cell", "point", "comma"), [("1,250", 1250, 1.25), ("1.250", 1.25, 1250)])
def test_an_ambiguous_number_names_the_keyword(cell, point, comma):
    data = f"clinic;cost;visits\nA;900;1\nB;{cell};2".encode()
    with pytest.raises(dt.DataError, match=r"Row 3 of 'cost'.*decimal="):
        dt.read(data, **NAMES)
    assert [dt.read(data, **NAMES, decimal=mark).x[1, 0] for mark in ".,"] == [point, comma]
    assert dt.read(data + b",5", **NAMES).x[1, 0] == comma


def test_bad_cells_are_listed_together_and_dropped_only_when_asked():
    data = f"Title\n{TEXT}X,?,n/a\nY,3,-\nZ,,4\n".encode()
    with pytest.raises(
        dt.DataError,
        match=r"(?s)4 cells.*row 8, 'cost': '\?'.*row 9, 'visits': '-'.*row 10, 'cost': empty",
    ):
        same(data)
    with pytest.warns(UserWarning, match="Dropped 3 rows of 8"):
        same(data, drop_missing=True)


@pytest.mark.parametrize(
    "row", ["Total,1,1", f"Region,{CLEAN['cost'].sum()},{CLEAN['visits'].sum()}"]
)
def test_a_total_is_kept_with_a_warning(row):
    with pytest.warns(UserWarning, match=r"Row 7 looks like a total.*skip_rows=\[7\]"):
        assert len(dt.read((TEXT + row).encode(), **NAMES)) == 6
    same((TEXT + row).encode(), skip_rows=7)


@pytest.mark.parametrize(("cell", "message"), [("1.250", "ambiguous"), ("15%", "stored numbers")])
def test_text_among_a_workbooks_numbers_is_not_guessed(cell, message, tmp_path):
    CLEAN.assign(cost=[1300, cell, 980, 1, 2]).to_excel(tmp_path / "a.xlsx", index=False)
    with pytest.raises(dt.DataError, match=message):
        same(tmp_path / "a.xlsx")


def test_rows_of_unequal_length():
    with pytest.warns(UserWarning, match="Row 3 has 3 cells, and row 2 has 4"):
        dt.read(b"clinic,cost,visits,note\nA,1,250,30\nB,980,50", **NAMES)


@pytest.mark.parametrize("note", ["Source: the county", "Source: SCB, 2024, 12", "```"])
def test_notes_under_the_table(note):
    with pytest.warns(UserWarning, match="taken for notes"):
        same(f"{TEXT}\n{note}\n".encode())


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (TEXT.replace("cost", "costs").encode(), "Did you mean 'costs'"),
        (TEXT.replace("980.0", "980,5").encode(), "Row 3 has 4 cells"),
        (TEXT.replace("007", '"007').encode(), "Row 3 opens a quotation"),
        (TEXT.replace("980.0", "$980").replace("3000.0", "€3000").encode(), "mixes"),
        (TEXT.encode() + b"\xe9,1,1", "line 7 has a character"),
        (b"clinic;cost;visits\nA;12,5;3\nB;1.5;4", "mixes decimal commas and points"),
        (b"clinic,cost,visits\nA,1,3\n,1,4", "repeated in each"),
        (b"", "nothing in it"),
        (b"clinic,cost,visits", "no rows"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "neither text"),
        (b"a," * 600 + b"b\n1,2", "limit"),
        (b"a,b\n" * 201_000, "limit"),
        (b" " * (51 * 2**20), "limit of 50 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_named(data, message):
    with pytest.raises(dt.DataError, match=message):
        dt.read(data, **NAMES)


def test_a_small_workbook_that_would_unpack_huge_is_refused(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "far.xlsx")
    with (
        zipfile.ZipFile(tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED) as packed,
        packed.open("xl/sharedStrings.xml", "w") as part,
    ):
        for _ in range(260):
            part.write(b" " * 2**20)
    with zipfile.ZipFile(tmp_path / "repeated.ods", "w") as packed:
        packed.writestr(
            "content.xml",
            '<table:table table:name="a"><table:table-row table:number-rows-repeated="999999">'
            '<table:table-cell office:value-type="float" office:value="1"/>',
        )
    for name in ("far.xlsx", "packed.xlsx", "repeated.ods"):
        with pytest.raises(dt.DataError, match="limit"):
            dt.read(tmp_path / name, **NAMES)
