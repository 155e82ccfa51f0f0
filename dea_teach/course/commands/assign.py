"""`dea-teach assign`: data of their own for each student on a roster, and the notebooks."""

import json
import secrets
from pathlib import Path
from typing import NamedTuple

from ...base.errors import DataError
from ...base.progress import progress
from ...base.wording import count, listing
from ..homework.assignments import ASSIGNMENTS, EDITIONS, Assignment
from ..homework.class_data import DATA_FILE, by_id, class_data
from ..homework.drawing import draw
from ..homework.own_questions import OwnAssignment
from ..homework.records import (
    INSTRUCTOR,
    SETTINGS,
    Records,
    Student,
    as_json,
    enrolment_files,
    file_name_of,
    keys_of,
    read_records,
    stored_settings,
    stored_student,
)
from ..homework.roster import RosterEntry, enrolled_as, read_roster, rows_left_out
from ..homework.worksheets import CLASS_NOTEBOOK, class_notebook, student_notebook
from .editions import as_bytes
from .folder import write_if_missing

STUDENTS = "students"
CLASS = "class"
HANDED_IN = "handed-in"
OWN_QUESTIONS = INSTRUCTOR / "questions.py"


class Place(NamedTuple):
    """A row of the roster, and the student whom it stands for."""

    entry: RosterEntry
    student: Student
    is_new: bool


def _chosen(wanted: str) -> Assignment | OwnAssignment:
    if wanted in ASSIGNMENTS:
        return ASSIGNMENTS[wanted]
    path = Path(wanted).expanduser().resolve()
    if not path.is_file():
        raise DataError(
            f"{wanted!r} is neither an assignment nor a file. Choose from {listing(ASSIGNMENTS)}, "
            "or name a Python file of your own questions."
        )
    return OwnAssignment(path.read_bytes(), path)


def _new_records(wanted: str, assignment: Assignment | OwnAssignment) -> Records:
    if isinstance(assignment, OwnAssignment):
        name = str(assignment.path)
        edition = None
    else:
        name = wanted
        edition = max(EDITIONS)
    return Records(
        assignment=name,
        edition=edition,
        secret=secrets.token_hex(),
        title=assignment.title,
        story=assignment.story,
        essay=assignment.essay,
        roles=assignment.roles,
        students=[],
        roster=None,
    )


def _as_it_was_set(
    folder: Path,
    records: Records,
    wanted: str | None,
) -> Assignment | OwnAssignment:
    """Find what the class was given: the package's edition of then, or our copy of their file."""
    if records.edition is not None:
        if wanted not in (None, records.assignment):
            raise DataError(
                f"{folder} holds the assignment {records.assignment!r}. Name a new folder for "
                f"{wanted!r}."
            )
        if records.built_in is None:
            raise DataError(f"{folder} was set by a later release. Upgrade dea-teach.")
        return records.built_in
    copy = folder / OWN_QUESTIONS
    if not copy.is_file():
        raise DataError(f"{copy} is missing. Copy the file that the class was set from to there.")
    source = copy.read_bytes()
    path = Path(wanted or records.assignment).expanduser().resolve()
    if wanted and not (path.is_file() and path.read_bytes() == source):
        raise DataError(
            f"{wanted} is not what {folder} was set from. Leave out --assignment to give late "
            "students the class's questions, or name a new folder."
        )
    return OwnAssignment(source, path)


def _new_student(
    entry: RosterEntry, secret: str, assignment: Assignment | OwnAssignment
) -> Student:
    keys = keys_of(secret, entry.identity)
    if isinstance(assignment, OwnAssignment):
        task = assignment.draw(keys.seed)
    else:
        task = draw(assignment, keys.seed)
    return Student(
        name=entry.name,
        id=entry.id,
        code=keys.code,
        data=task.data,
        truth=task.truth,
        questions=task.questions,
        ids=entry.ids,
        file_name=file_name_of(entry.name, keys.code),
    )


def _places(
    entries: list[RosterEntry],
    records: Records,
    assignment: Assignment | OwnAssignment,
) -> list[Place]:
    """Find each row's student, or draw a new one. No student stands for two rows."""
    codes = [keys_of(records.secret, entry.identity).code for entry in entries]
    by_code = {student.code: student for student in records.students}
    unclaimed = [student for student in records.students if student.code not in codes]
    places = []
    for entry, code in zip(progress(entries, "Students"), codes, strict=True):
        if code in by_code:
            place = Place(entry, by_code[code], is_new=False)
        elif student := enrolled_as(entry, unclaimed):
            unclaimed.remove(student)
            place = Place(entry, student, is_new=False)
        else:
            place = Place(entry, _new_student(entry, records.secret, assignment), is_new=True)
        places.append(place)
    return places


def _require_as_many_questions(students: list[Student]) -> None:
    first = students[0]
    for student in students:
        if len(student.questions) != len(first.questions):
            raise DataError(
                f"{student.name} would get {count(len(student.questions), 'question')}, and "
                f"{first.name} {len(first.questions)}. Ask the same number on every sample."
            )


def _keep_roster(folder: Path, roster: Path, places: list[Place]) -> None:
    """Keep the roster as it came, and the ids that it gave, unless it is the last one again."""
    content = roster.read_bytes()
    last_copy = None
    for number, path in enumerate(enrolment_files(folder), start=1):
        if path.exists():
            last_copy = path.parent / json.loads(path.read_bytes())["roster"]
            continue
        if last_copy and last_copy.is_file() and last_copy.read_bytes() == content:
            return
        copy = f"roster-{number}/{roster.name}"
        ids = {place.student.code: place.entry.ids for place in places}
        write_if_missing(path.parent / copy, content)
        write_if_missing(path, as_json({"roster": copy, "ids": ids}))
        return


def _hand_out(folder: Path, records: Records, student: Student) -> None:
    """Write whatever the student's folder lacks of their notebook and their data."""
    worksheet = student_notebook(records, student)
    student_folder = folder / STUDENTS / student.file_name
    write_if_missing(student_folder / f"{student.file_name}.ipynb", as_bytes(worksheet))
    write_if_missing(student_folder / "data.csv", student.data.encode())


def _hand_out_to_class(folder: Path, records: Records) -> Path:
    """Write the class's two files to the first of class, class-2 and so on with no other data."""
    data = class_data(records)
    class_folder = folder / CLASS
    number = 1
    while (class_folder / DATA_FILE).exists() and (class_folder / DATA_FILE).read_bytes() != data:
        number += 1
        class_folder = folder / f"{CLASS}-{number}"
    write_if_missing(class_folder / DATA_FILE, data)
    write_if_missing(class_folder / CLASS_NOTEBOOK, as_bytes(class_notebook(records)))
    return class_folder


def _named(person: RosterEntry | Student) -> str:
    return f"{person.name} ({', '.join(person.ids)})" if person.ids else person.name


def _report_enrolment(roster: Path, records: Records, places: list[Place]) -> None:
    newcomers = [place.student for place in places if place.is_new]
    summary = f"Assigned “{records.title}” to {count(len(newcomers), 'new student')}."
    if len(newcomers) < len(places):
        summary += f" The {len(places) - len(newcomers)} from before keep their files."
    print(summary)
    for student in newcomers:
        print(f"  Enrolled {_named(student)}")
    for place in places:
        if place.entry.name != place.student.name:
            print(f"  Took {_named(place.entry)} for {place.student.name}, who is enrolled.")
    for row in rows_left_out(roster):
        print(f"  Left out: {row}")
    listed = {place.student.code for place in places}
    can_open = {student.code for student in by_id(records.students).values()}
    for student in records.students:
        if student.code not in listed:
            print(f"  {_named(student)} is not on this roster, and stays enrolled.")
        if student.code not in can_open:
            print(f"  {_named(student)} has no id that is theirs alone: give them their folder.")


def assign(roster: Path, folder: Path, wanted: str | None) -> None:
    """Enrol the roster's new students. `wanted` is an assignment's name or file, if one was given.

    Nothing is written until every student's questions are ready, so a fault leaves no trace.
    """
    if not roster.is_file():
        raise DataError(f"There is no file {roster}. Name the roster first, and then a folder.")
    entries = read_roster(roster)
    if (folder / SETTINGS).exists() or (folder / STUDENTS).exists():
        records = read_records(folder)
        assignment = _as_it_was_set(folder, records, wanted)
    else:
        wanted = wanted or next(iter(ASSIGNMENTS))
        assignment = _chosen(wanted)
        records = _new_records(wanted, assignment)
    places = _places(entries, records, assignment)
    newcomers = [place.student for place in places if place.is_new]
    _require_as_many_questions(records.students + newcomers)

    (folder / INSTRUCTOR).mkdir(mode=0o700, parents=True, exist_ok=True)
    if isinstance(assignment, OwnAssignment):
        write_if_missing(folder / OWN_QUESTIONS, assignment.source)
    write_if_missing(folder / SETTINGS, stored_settings(records))
    for student in newcomers:
        write_if_missing(folder / INSTRUCTOR / f"{student.code}.json", stored_student(student))
    _keep_roster(folder, roster, places)

    records = read_records(folder)
    for place in places:
        _hand_out(folder, records, place.student)
    class_folder = _hand_out_to_class(folder, records)
    (folder / HANDED_IN).mkdir(exist_ok=True)

    _report_enrolment(roster, records, places)
    print(
        f"Give the whole class the two files in {class_folder},\n"
        f"or give each student their own folder from {folder / STUDENTS}.\n"
        f"Keep {folder / INSTRUCTOR} to yourself: marking needs it.\n"
        f"Put the notebooks that come back, or their zip, in {folder / HANDED_IN}, and then run:\n"
        f'  dea-teach mark "{folder}"'
    )
