"""The roster as it came, with the marks in the column that its course system imports."""

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ...files.encoding import CODE_PAGES, decode
from ...files.save import inert
from ...files.sources import content
from ...files.text import DECLARED_SEPARATOR, spelling
from ...files.workbook import is_workbook
from .file_names import words
from .roster import POINTS_LABELS, TITLES, Person, Roster, as_title, enrolled_as, open_roster

ENCODINGS = ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be", *CODE_PAGES, "cp1254")
# What a system adds to an assignment's name in the title of its column.
COLUMN_TITLES = (
    # Canvas
    re.compile(r"(?P<name>.*) \(\d+\)"),
    # Blackboard
    re.compile(r"(?P<name>.*) \[[^\]\d]*(?P<maximum>[\d.,]*)[^\]]*\] ?\|\d+"),
    # Brightspace
    re.compile(r"(?P<name>.*) Points Grade( <\w+ MaxPoints:(?P<maximum>[\d.,]+).*>)?"),
    # Classroom, and the instructor's own list
    re.compile(r"(?P<name>.*)"),
)
# Moodle's worksheet is for one assignment. These are its columns for the mark and for the maximum.
WORKSHEET_TITLES = {"grade": "maximum grade", "bewertung": "bestwertung"}
BRIGHTSPACE_END = "end-of-line indicator"
NO_MARK = ("", "-", "needs grading", "in progress")
NUMBER = re.compile(r"[+-]?\d+([.,]\d+)?")
PLAIN_ID = re.compile(r"[\w.@+-]+")


class ImportFile(NamedTuple):
    """A file for a course system to import. The instructor must be shown its `notes`."""

    suffix: str
    content: bytes
    notes: list[str]


class Layout(NamedTuple):
    """How a table was written. `opening` is its byte order mark, and any line such as "sep=;"."""

    encoding: str = "utf-8"
    opening: str = "\ufeff"
    separator: str = ","
    line_ending: str = "\r\n"
    quotes_all: bool = False


class Table(NamedTuple):
    """Every row of a roster, by its number, with the cells just as they were written."""

    rows: dict[int, list[str]]
    layout: Layout

    def as_bytes(self) -> bytes:
        text = io.StringIO()
        text.write(self.layout.opening)
        writer = csv.writer(
            text,
            delimiter=self.layout.separator,
            lineterminator=self.layout.line_ending,
            quoting=csv.QUOTE_ALL if self.layout.quotes_all else csv.QUOTE_MINIMAL,
        )
        writer.writerows(self.rows.values())
        return text.getvalue().encode(self.layout.encoding, errors="replace")


def _text_table(data: bytes, roster: Roster) -> Table:
    text = decode(data, encoding=None)
    encoding = next((name for name in ENCODINGS if text in data.decode(name, "replace")), "utf-8")
    opening = "\ufeff" if data.decode(encoding, "replace").startswith("\ufeff") else ""
    if declaration := DECLARED_SEPARATOR.match(text):
        opening += declaration[0]
        text = text[declaration.end() :]
    separator = roster.sheet.separator or ","
    reader = csv.reader(
        io.StringIO(text, newline=""),
        delimiter=separator,
        skipinitialspace=bool(re.search(f'(^|{separator}) +"', text, re.M)),
    )
    rows = dict(enumerate(reader, start=1))
    header = rows[roster.header]
    layout = Layout(
        encoding=encoding,
        opening=opening,
        separator=separator if len(header) > 1 else ",",
        line_ending="\r\n" if "\r" in text else "\n",
        quotes_all=separator.join(f'"{title}"' for title in header) in text,
    )
    return Table(rows, layout)


def _workbook_table(roster: Roster) -> Table:
    rows = {number: [str(cell) for cell in row] for number, row in roster.sheet.rows.items()}
    return Table(rows, Layout())


def _number(cell: str) -> float | None:
    return float(cell.replace(",", ".")) if NUMBER.fullmatch(cell.strip()) else None


def _title_parts(title: str) -> dict[str, str]:
    matches = (pattern.fullmatch(" ".join(title.split())) for pattern in COLUMN_TITLES)
    return next(filter(None, matches)).groupdict(default="")


def _letters(title: str) -> str:
    return "".join(words(title))


def _assignment_columns(header: list[str], names: Sequence[str]) -> list[int]:
    """Find the columns that are called by one of the names, or else the mark's in a worksheet."""
    titles = [as_title(cell) for cell in header]
    for mark_title, maximum_title in WORKSHEET_TITLES.items():
        if mark_title in titles and maximum_title in titles:
            return [titles.index(mark_title)]
    wanted = {_letters(name) for name in names} - {""}
    about_students = {title for kind in TITLES for title in kind}
    return [
        column
        for column, title in enumerate(header)
        if _letters(_title_parts(title)["name"]) in wanted and titles[column] not in about_students
    ]


def _points_row(table: Table, roster: Roster) -> list[str] | None:
    """Find the row in which Canvas or Classroom gives each assignment's maximum."""
    for left_out in roster.left_out:
        if spelling(left_out.label) in POINTS_LABELS:
            return table.rows[left_out.row]
    return None


def _maximum(table: Table, roster: Roster, column: int) -> str:
    """Return the most points that the column takes, as the roster writes it, or else nothing."""
    header = table.rows[roster.header]
    titles = [as_title(cell) for cell in header]
    maximum_title = WORKSHEET_TITLES.get(titles[column])
    if maximum_title in titles:
        return table.rows[min(roster.entries)][titles.index(maximum_title)]
    if points_row := _points_row(table, roster):
        return points_row[column]
    return _title_parts(header[column]).get("maximum", "")


def _add_column(table: Table, roster: Roster, name: str, out_of: float) -> int:
    """Give the table an empty column for the assignment, and return its place."""
    header = table.rows[roster.header]
    titles = [as_title(cell) for cell in header]
    title = str(inert(name))
    column = len(header)
    if BRIGHTSPACE_END in titles:
        title += " Points Grade"
        column = titles.index(BRIGHTSPACE_END)
    for number in roster.sheet.rows:
        if number >= roster.header:
            table.rows[number].insert(column, "")
    header[column] = title
    if points_row := _points_row(table, roster):
        points_row[column] = f"{out_of:g}"
    return column


def _keep_text_as_text(table: Table, roster: Roster) -> None:
    """Disarm formulas, but leave what an import matches or reads: titles, plain ids and numbers."""
    titles = [as_title(cell) for cell in table.rows[roster.header]]
    id_columns = [column for column, title in enumerate(titles) if title in TITLES.id]
    for number, row in table.rows.items():
        if number == roster.header:
            continue
        for column, cell in enumerate(row):
            is_plain_id = column in id_columns and PLAIN_ID.fullmatch(cell)
            if not is_plain_id and cell not in NO_MARK and _number(cell) is None:
                row[column] = str(inert(cell))


def _marks_by_row(
    roster: Roster, marks: Sequence[tuple[Person, float | None]], notes: list[str]
) -> dict[int, float]:
    """Find each student's row, and add a note for anyone who has no single row."""
    students = [student for student, _ in marks]
    owners = {number: enrolled_as(entry, students) for number, entry in roster.entries.items()}
    by_row = {}
    for student, mark in marks:
        numbers = [number for number, owner in owners.items() if owner is student]
        if len(numbers) != 1:
            notes.append(
                f"No single row of the roster is {student.name}'s. Enter that mark by hand."
            )
        elif mark is not None:
            by_row[numbers[0]] = mark
    return by_row


def with_marks(
    path: Path, titles: Sequence[str], marks: Sequence[tuple[Person, float | None]], out_of: float
) -> ImportFile:
    """Write the marks into the roster. A mark of None awaits the instructor, and is not written.

    `titles` are the names that the assignment's column may have. A new column takes the first.
    """
    roster = open_roster(path)
    data = content(path)
    notes = []
    if is_workbook(data):
        table = _workbook_table(roster)
        suffix = ".csv"
        notes.append("The roster is a workbook. Its sheet is written as CSV, which systems import.")
    else:
        table = _text_table(data, roster)
        suffix = path.suffix or ".csv"
    header = table.rows[roster.header]
    width = max(len(row) for row in table.rows.values())
    for number in roster.sheet.rows:
        if number >= roster.header:
            table.rows[number] += [""] * (width - len(table.rows[number]))
    _keep_text_as_text(table, roster)

    columns = _assignment_columns(header, titles)
    if len(columns) == 1:
        column = columns[0]
        notes.append(f"The marks are in the roster's column “{header[column]}”.")
    else:
        name = f"{titles[0]} (marked)" if columns else titles[0]
        column = _add_column(table, roster, name, out_of)
        called = " or ".join(f"“{title}”" for title in titles)
        notes.append(
            f"The marks are in a new column, “{header[column]}”, since no single column of the "
            f"roster is called {called}."
        )

    written_maximum = _maximum(table, roster, column)
    maximum = _number(written_maximum) or out_of
    if maximum != out_of:
        notes.append(f"That column is out of {maximum:g}, so the marks are scaled to that.")
    has_decimal_comma = "," in written_maximum or (
        table.layout.separator == ";" and "." not in written_maximum
    )
    for number, mark in _marks_by_row(roster, marks, notes).items():
        row = table.rows[number]
        points = round(mark * maximum / out_of, 2)
        if spelling(row[column]) in NO_MARK:
            row[column] = f"{points:g}".replace(".", "," if has_decimal_comma else ".")
        elif _number(row[column]) != points:
            notes.append(
                f"{roster.entries[number].name} (row {number}) keeps the {row[column]} that the "
                f"roster has. The notebook earns {points:g}."
            )
    return ImportFile(suffix, table.as_bytes(), notes)
