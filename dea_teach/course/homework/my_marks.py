"""The sheet in which the instructor marks the written answer, and settles what was sent to them.

It is written once, and from then on only read. A row is known by the student's code, because a
spreadsheet may take the zeros off an id, and garble a name.
"""

import re
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ...base.errors import DataError, FileWarning
from ...files.sources import sheets_of
from ...files.text import spelling
from .quoting import quoted_csv
from .records import INSTRUCTOR, Student

MY_MARKS = INSTRUCTOR / "my-marks.csv"
SAVED_AS = (".csv", ".xlsx", ".xls", ".ods")  # a spreadsheet may save its own kind beside ours
CODE = "code"
QUESTIONS = "questions"
WRITTEN = "written answer"
OUT_OF = "out of"  # stands in place of a code, in the row that has the most points to be had
USUAL_OUT_OF = 1
POINTS = re.compile(r"\d+([.,]\d+)?|[.,]\d+")


class MyMarks(NamedTuple):
    """What the instructor has entered, by the students' codes."""

    questions: dict[str, float]  # each takes the place of a student's total
    written: dict[str, float]
    written_out_of: float
    listed: set[str]  # those who have a row, filled or not


class SheetRow(NamedTuple):
    """A row's cells under their titles, and the words by which an error names the row."""

    place: str
    cells: dict[str, str]

    @property
    def code(self) -> str:
        return spelling(self.cells.get(CODE, ""))


def blank_sheet(students: Sequence[Student]) -> bytes:
    rows: list[list[object]] = [["name", "id", CODE, QUESTIONS, WRITTEN]]
    rows.append(["", "", OUT_OF, None, USUAL_OUT_OF])
    rows += [[student.name, student.id, student.code, None, None] for student in students]
    return quoted_csv(rows)


def _rows(path: Path) -> Iterator[SheetRow]:
    try:
        with warnings.catch_warnings():
            # A guessed encoding can misspell only the names, and a row is known by its code.
            warnings.simplefilter("ignore", FileWarning)
            sheet = sheets_of(path, wanted={CODE})[0]
    except DataError as error:
        raise DataError(f"{path} cannot be read. {error}") from None
    titles = [spelling(cell) for cell in next(iter(sheet.rows.values()), [])]
    if any(titles.count(title) != 1 for title in (CODE, QUESTIONS, WRITTEN)):
        raise DataError(
            f"The first row of {path} needs the titles {CODE!r}, {QUESTIONS!r} and {WRITTEN!r}, "
            "once each. Put them back."
        )
    for number, row in list(sheet.rows.items())[1:]:
        cells = dict(zip(titles, map(str, row), strict=False))
        place = f"Row {number} of {path}"
        if cells.get("name"):
            place += f" ({cells['name']})"
        if sheet.separator == "," and len(row) > len(titles):
            raise DataError(f"{place} has more cells than there are titles. Write 1,5 as 1.5.")
        yield SheetRow(place, cells)


def _column(rows: list[SheetRow], title: str, most: float, remedy: str = "") -> dict[str, float]:
    """Read the points that are entered under a title, by code."""
    points_by_code: dict[str, float] = {}
    for row in rows:
        entry = row.cells.get(title, "").strip()
        if not entry:
            continue
        if not POINTS.fullmatch(entry):
            raise DataError(
                f"{row.place} has {entry!r} under {title!r}. Enter a number of points, such as 0 "
                "or 1.5, or leave the cell empty."
            )
        points = float(entry.replace(",", "."))
        if points > most:
            raise DataError(
                f"{row.place} has {entry} under {title!r}, which is out of {most:g}. Correct "
                f"it{remedy}."
            )
        if points_by_code.setdefault(row.code, points) != points:
            raise DataError(
                f"{row.place} has {entry} under {title!r}, but another row with its code, in this "
                f"file or in a copy beside it, has {points_by_code[row.code]:g}. Delete one."
            )
    return points_by_code


def _require_one_student(row: SheetRow, students: Sequence[Student]) -> None:
    """Refuse a row with one student's name and another's code, as a partial sort leaves it."""
    name = spelling(row.cells.get("name", ""))
    codes = [student.code for student in students if spelling(student.name) == name]
    if codes and row.code not in codes:
        raise DataError(
            f"{row.place} has a mark, but its code {row.code} is another student's. Were only some "
            "columns sorted? See whose each mark is, and copy the codes from the gradebook."
        )


def read_my_marks(folder: Path, students: Sequence[Student], n_questions: int) -> MyMarks:
    """Read the instructor's entries, from the CSV file and from any workbook of its name."""
    paths = [(folder / MY_MARKS).with_suffix(suffix) for suffix in SAVED_AS]
    rows = [row for path in paths if path.exists() for row in _rows(path)]
    codes = {student.code for student in students}
    for row in rows:
        has_entry = row.cells.get(QUESTIONS) or row.cells.get(WRITTEN)
        if not has_entry or row.code == OUT_OF:
            continue
        if row.code not in codes:
            raise DataError(
                f"{row.place} has a mark, but {row.code!r} is no student's code. Copy the code "
                "from the gradebook."
            )
        _require_one_student(row, students)
    student_rows = [row for row in rows if row.code in codes]
    # The CSV file from which a workbook was made still has the number that we wrote.
    out_of_rows = [
        row for row in rows if row.code == OUT_OF and row.cells.get(WRITTEN) != str(USUAL_OUT_OF)
    ]
    written_out_of = _column(out_of_rows, WRITTEN, most=float("inf")).get(OUT_OF, USUAL_OUT_OF)
    remedy = f", or give the written answer more points in the row whose code is {OUT_OF!r}"
    return MyMarks(
        questions=_column(student_rows, QUESTIONS, n_questions),
        written=_column(student_rows, WRITTEN, written_out_of, remedy),
        written_out_of=written_out_of,
        listed={row.code for row in student_rows},
    )
