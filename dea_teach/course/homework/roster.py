"""The class list: an instructor's own, or the gradebook that a course system exports."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, Protocol, TypeVar

from ...base.errors import DataError
from ...files.encoding import decode
from ...files.sheet import Sheet
from ...files.sources import content, sheets_of
from ...files.text import spelling
from ...files.workbook import is_workbook


class Titles(NamedTuple):
    """The titles that each kind of column may have, the best first."""

    name: tuple[str, ...]
    first_name: tuple[str, ...]
    last_name: tuple[str, ...]
    id: tuple[str, ...]


# A student's code derives from what these columns say. A further title here would give a class
# that is already enrolled new codes, so it belongs in TITLES.
IDENTITY_TITLES = Titles(
    name=("name", "full name", "student name", "student"),
    first_name=("first name", "given name"),
    last_name=("last name", "surname", "family name"),
    id=("id", "student id", "id number", "student number", "email", "e-mail", "email address"),
)
TITLES = Titles(
    name=(*IDENTITY_TITLES.name, "vollständiger name"),
    first_name=(*IDENTITY_TITLES.first_name, "firstname", "vorname"),
    last_name=(*IDENTITY_TITLES.last_name, "lastname", "nachname", "familienname"),
    id=(
        *IDENTITY_TITLES.id,
        "sis user id",
        "sis login id",
        "orgdefinedid",
        "org defined id",
        "id-nummer",
        "matrikelnummer",
        "username",
        "user name",
        "benutzername",
        "anmeldename",
        "e-mail-adresse",
        "identifier",
    ),
)
POINTS_LABELS = ("points possible", "points", "mögliche punkte", "punkte")
OTHER_LABELS = ("date", "datum", "class average")
CANVAS_TEST_STUDENTS = ("student, test", "test student", "testteilnehmer")


class RosterEntry(NamedTuple):
    """A student's row. `ids` has all its identifiers, and the code derives from `identity`.

    `id` is empty if the identity is a name.
    """

    name: str
    id: str
    ids: tuple[str, ...]
    identity: str


class LeftOut(NamedTuple):
    """A row that enrols nobody."""

    row: int
    label: str
    reason: str

    def __str__(self) -> str:
        label = f" ({self.label})" if self.label else ""
        return f"Row {self.row}{label} {self.reason}."


class Roster(NamedTuple):
    """A class list that has been read. `header` and the keys of `entries` are rows' numbers."""

    sheet: Sheet
    header: int
    entries: dict[int, RosterEntry]
    left_out: list[LeftOut]


class Person(Protocol):
    """Someone who is on a roster, or was enrolled from one."""

    @property
    def name(self) -> str: ...
    @property
    def id(self) -> str: ...
    @property
    def ids(self) -> Sequence[str]: ...


Enrolled = TypeVar("Enrolled", bound=Person)


def ids_of(person: Person) -> set[str]:
    """Return the spellings of all the person's identifiers."""
    return {spelling(identifier) for identifier in (person.id, *person.ids) if identifier}


def enrolled_as(entry: RosterEntry, students: Sequence[Enrolled]) -> Enrolled | None:
    """Find the one student whom a row stands for, though it has gained or lost an id."""
    names = {spelling(entry.name), spelling(entry.identity)}
    namesakes = [student for student in students if spelling(student.name) in names]
    same_id = [student for student in students if spelling(student.id) == spelling(entry.id) != ""]
    shared_id = [student for student in namesakes if ids_of(student) & ids_of(entry)]
    without_id = [student for student in namesakes if not ids_of(student)]
    matches = same_id or shared_id or without_id
    return matches[0] if len(matches) == 1 else None


def as_title(cell: object) -> str:
    return spelling(str(cell).replace("_", " "))


def _is_header(row: Sequence[object]) -> bool:
    return any(as_title(cell) in TITLES.name + TITLES.last_name for cell in row)


def _separator(text: str) -> str:
    """Take the header's separator, so that a lone column is not split at its spaces or commas."""
    for line in text.splitlines():
        for separator in "\t;,":
            if _is_header(line.replace('"', "").split(separator)):
                return separator
    return "\t"


def _filled(cells: dict[str, str], titles: tuple[str, ...]) -> list[str]:
    return [cells[title] for title in titles if cells.get(title)]


def _first_filled(cells: dict[str, str], titles: tuple[str, ...]) -> str:
    return next(iter(_filled(cells, titles)), "")


def _name(cells: dict[str, str], titles: Titles) -> str:
    name = _first_filled(cells, titles.name)
    first_name = _first_filled(cells, titles.first_name)
    if first_name or not name:
        return f"{first_name} {_first_filled(cells, titles.last_name)}".strip()
    return name


def _entry(cells: dict[str, str]) -> RosterEntry:
    """Read one student from a row's cells, which are under their columns' titles."""
    name = _name(cells, TITLES)
    if not _filled(cells, TITLES.last_name) and _filled(cells, TITLES.first_name):
        # Beside a column of first names, "Name" holds the surname, or else the whole name.
        other_name = _first_filled(cells, TITLES.name)
        is_whole_name = set(name.split()) < set(re.split(r"[ ,]+", other_name))
        name = other_name if is_whole_name else f"{name} {other_name}".strip()
    # Brightspace writes "#" before an id, to keep its leading zeros.
    ids = [cell.removeprefix("#") for cell in _filled(cells, TITLES.id) if cell != "#"]
    main_id = _first_filled(cells, IDENTITY_TITLES.id)
    identifying_name = _name(cells, IDENTITY_TITLES)
    if ids and not main_id and not identifying_name:
        main_id = ids[0]
    identity = main_id or identifying_name or name
    return RosterEntry(name, main_id, tuple(dict.fromkeys(ids)), identity)


def _why_no_student(entry: RosterEntry, cells: dict[str, str], is_first: bool) -> str | None:
    """Give the reason to leave a row out. `is_first` says that no student stands above it."""
    is_canvas = "sis login id" in cells or "sis user id" in cells
    has_id_column = any(title in cells for title in TITLES.id)
    name = spelling(entry.name)
    if has_id_column and not entry.ids:
        is_canvas_heading = is_canvas and is_first and not name
        if is_canvas_heading or name in POINTS_LABELS + OTHER_LABELS:
            return "describes the columns, and is no student"
    if is_canvas and name in CANVAS_TEST_STUDENTS and not cells.get("sis user id"):
        return "is Canvas's test student"
    if cells.get("username", "").endswith("_previewuser"):
        return "is Blackboard's preview user"
    return None


def _namesakes_told_apart(entries: dict[int, RosterEntry]) -> dict[int, RosterEntry]:
    """Where a name is the identity of several rows, put another identifier in its place."""
    rows_with = Counter(spelling(entry.identity) for entry in entries.values())
    told_apart = dict(entries)
    for number, entry in entries.items():
        if not entry.id and rows_with[spelling(entry.identity)] > 1:
            other_id = next(iter(entry.ids), "")
            told_apart[number] = entry._replace(id=other_id, identity=other_id or entry.name)
    return told_apart


def _refuse_shared_identities(entries: dict[int, RosterEntry], path: Path) -> None:
    row_of_identity: dict[str, int] = {}
    for number, entry in entries.items():
        first_row = row_of_identity.setdefault(spelling(entry.identity), number)
        if first_row != number:
            raise DataError(
                f"Rows {first_row} and {number} of {path.name} are both "
                f"{entry.identity!r}. Delete one, or tell them apart in a column 'id'."
            )


def open_roster(path: Path) -> Roster:
    data = content(path)
    separator = None if is_workbook(data) else _separator(decode(data, encoding=None))
    sheet = sheets_of(data, wanted={"name"}, separator=separator)[0]
    header = next((number for number, row in sheet.rows.items() if _is_header(row)), None)
    if header is None or header == max(sheet.rows):
        raise DataError(
            f"{path.name} needs a first row with the column 'name', and perhaps 'id', and then a "
            "row for each student."
        )
    titles = [as_title(cell) for cell in sheet.rows[header]]
    entries: dict[int, RosterEntry] = {}
    left_out = []
    for number, row in sheet.rows.items():
        if number <= header:
            continue
        texts = [" ".join(str(cell).split()) for cell in row]
        cells = dict.fromkeys(titles, "") | dict(zip(titles, texts, strict=False))
        entry = _entry(cells)
        reason = _why_no_student(entry, cells, is_first=not entries)
        if reason:
            left_out.append(LeftOut(number, entry.name, reason))
        elif entry.name:
            entries[number] = entry
        else:
            raise DataError(f"Row {number} of {path.name} has no name. Fill it in, or delete it.")
    if not entries:
        reasons = " ".join(map(str, left_out))
        raise DataError(f"{path.name} lists no student. {reasons} Export it once they have joined.")
    entries = _namesakes_told_apart(entries)
    _refuse_shared_identities(entries, path)
    return Roster(sheet, header, entries, left_out)


def read_roster(path: Path) -> list[RosterEntry]:
    return list(open_roster(path).entries.values())


def rows_left_out(path: Path) -> list[LeftOut]:
    return open_roster(path).left_out
