"""`dea-teach assign`: a notebook and a data file of their own for each student on a roster."""

import secrets
from pathlib import Path

from ...base.errors import DataError
from ...base.progress import progress
from ...base.wording import count
from ...files.text import spelling
from ..homework.assignments import ASSIGNMENTS, Assignment
from ..homework.drawing import draw, pose
from ..homework.notebook import notebook
from ..homework.records import (
    INSTRUCTOR,
    SETTINGS,
    Student,
    as_json,
    file_name_of,
    keys_of,
    read_records,
    stored_student,
)
from ..homework.roster import RosterEntry, read_roster
from .editions import as_bytes
from .folder import write_if_missing

STUDENTS = "students"
HANDED_IN = "handed-in"


def _start_records(folder: Path, assignment_name: str) -> None:
    settings = {"assignment": assignment_name, "secret": secrets.token_hex()}
    (folder / INSTRUCTOR).mkdir(mode=0o700, parents=True, exist_ok=True)
    write_if_missing(folder / SETTINGS, as_json(settings))


def _awaiting_ids(students: list[Student], entries: list[RosterEntry]) -> dict[str, Student]:
    """Find those who were enrolled by name alone, and whom the roster no longer lists that way.

    They keep their data when the roster gains ids. The keys are the spellings of their names.
    """
    still_without_id = {spelling(entry.name) for entry in entries if not entry.id}
    return {
        spelling(student.name): student
        for student in students
        if not student.id and spelling(student.name) not in still_without_id
    }


def _hand_out(folder: Path, assignment: Assignment, student: Student) -> None:
    """Write whatever the student's folder lacks of their notebook and their data."""
    worksheet = notebook(assignment, student.questions, student)
    student_folder = folder / STUDENTS / student.file_name
    write_if_missing(student_folder / f"{student.file_name}.ipynb", as_bytes(worksheet))
    write_if_missing(student_folder / "data.csv", student.data.encode())


def assign(roster: Path, folder: Path, wanted: str | None) -> None:
    """Enrol the roster's new students. `wanted` is the assignment's name, if one was given."""
    if not roster.is_file():
        raise DataError(f"There is no file {roster}. Name the roster first, and then a folder.")
    entries = read_roster(roster)
    if not (folder / SETTINGS).exists() and not (folder / STUDENTS).exists():
        first_assignment = next(iter(ASSIGNMENTS))
        _start_records(folder, wanted or first_assignment)
    records = read_records(folder)
    if wanted not in (None, records.assignment):
        raise DataError(
            f"{folder} holds the assignment {records.assignment!r}. Name a new folder for "
            f"{wanted!r}."
        )

    assignment = ASSIGNMENTS[records.assignment]
    by_code = {student.code: student for student in records.students}
    by_name = _awaiting_ids(records.students, entries)
    newcomers = 0
    for entry in progress(entries, "Students"):
        keys = keys_of(records.secret, entry.identity)
        student = by_code.get(keys.code) or by_name.pop(spelling(entry.name), None)
        if student is None:
            drawn = draw(assignment, keys.seed)
            student = Student(
                name=entry.name,
                id=entry.id,
                code=keys.code,
                data=drawn.data,
                truth=drawn.truth,
                questions=pose(assignment, drawn.data, drawn.truth).questions,
                ids=(entry.id,) if entry.id else (),
                file_name=file_name_of(entry.name, keys.code),
            )
            write_if_missing(folder / INSTRUCTOR / f"{keys.code}.json", stored_student(student))
            newcomers += 1
        _hand_out(folder, assignment, student)
    (folder / HANDED_IN).mkdir(exist_ok=True)

    summary = f"Assigned “{assignment.title}” to {count(newcomers, 'new student')}."
    if newcomers < len(entries):
        summary += f" The {len(entries) - newcomers} from before keep their files."
    print(
        f"{summary}\n"
        f"Give each student their own folder from {folder / STUDENTS}.\n"
        f"Keep {folder / INSTRUCTOR} to yourself: marking needs it.\n"
        f"Put the notebooks that come back in {folder / HANDED_IN}, and then run:\n"
        f'  dea-teach mark "{folder}"'
    )
