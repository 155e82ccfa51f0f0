"""What the instructor keeps: the secret, and each student's data, questions and answers.

Marking reads these, and neither draws nor computes them again. No record is ever rewritten: what
a later roster adds goes into a further file.
"""

import hmac
import io
import json
import re
import unicodedata
from collections.abc import Iterator, Mapping
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from ...base.errors import DataError
from ...files.text import spelling
from ...samples.sample import Sample
from ..checking.exercise import Answer
from .assignments import EDITIONS
from .drawing import Truth, pose
from .questions import Assignment, ColumnRoles, HomeworkQuestion, WrongAnswer

INSTRUCTOR = Path("instructor")
SETTINGS = INSTRUCTOR / "secret.json"
CODE = re.compile(r"hw[0-9a-f]{10}")
NAME_LENGTH = 40  # the characters of a name that go into a file's name
JOINERS = "\u200c\u200d"  # part of the spelling in Persian and in the Indic scripts

JsonObject = dict[str, Any]


class Student(NamedTuple):
    """A student's record. The fields' names are the keys of its file.

    `code` is in the student's notebook, and tells whose it is. `data` is the text of data.csv.
    `id` is the one that they were enrolled with, and `ids` has all that any roster gave them.
    """

    name: str
    id: str
    code: str
    data: str
    truth: Truth
    questions: list[HomeworkQuestion]
    ids: tuple[str, ...]
    file_name: str

    @property
    def label(self) -> str:
        """The name with the id, which tells namesakes apart, and ends a name that has a comma."""
        return f"{self.name} ({self.id})" if self.id else self.name


class Records(NamedTuple):
    """All that is kept of one assignment.

    `assignment` is its name in the package's `edition`. An instructor's own has no edition, and
    is named by the path of its file. `roster` is the class list, as it came.
    """

    assignment: str
    edition: int | None
    secret: str
    title: str
    story: str
    essay: str
    roles: ColumnRoles
    students: list[Student]
    roster: Path | None

    @property
    def built_in(self) -> Assignment | None:
        """The package's assignment with its world, unless the questions are the instructor's."""
        if self.edition is None:
            return None
        return EDITIONS.get(self.edition, {}).get(self.assignment)

    def sample(self, student: Student) -> Sample:
        return Sample(pd.read_csv(io.StringIO(student.data)), **self.roles)


class Keys(NamedTuple):
    """A student's code, and the seed of their sample. Neither can be worked out from the other."""

    code: str
    seed: int


def as_json(record: Mapping[str, object]) -> bytes:
    return json.dumps(record, ensure_ascii=False).encode()


def keys_of(secret: str, identity: str) -> Keys:
    """Derive a student's keys from the secret. No other student's row has any part in them."""
    digest = hmac.digest(secret.encode(), spelling(identity).encode(), "sha256")
    return Keys(code=f"hw{digest[:5].hex()}", seed=int.from_bytes(digest[5:]))


def file_name_of(name: str, code: str) -> str:
    """Join the name's words and the code with hyphens alone, so that none leads out of a folder."""

    def is_in_word(character: str) -> bool:
        # Many scripts write their vowels as marks, which Python does not count as letters.
        is_mark = unicodedata.category(character).startswith("M")
        return character.isalnum() or is_mark or character in JOINERS

    characters = unicodedata.normalize("NFC", name)[:NAME_LENGTH]
    spaced = "".join(character if is_in_word(character) else " " for character in characters)
    return "-".join([*spaced.split(), code])


def enrolment_files(folder: Path) -> Iterator[Path]:
    """Yield, without end, the names for what each roster added: its file's name, and the ids."""
    for number in count(1):
        yield folder / INSTRUCTOR / f"enrolment-{number}.json"


def _stored_answer(answer: Answer) -> object:
    return sorted(map(str, answer)) if isinstance(answer, set) else answer


def _read_answer(stored: float | str | list[str]) -> Answer:
    return set(stored) if isinstance(stored, list) else stored


def _stored_question(question: HomeworkQuestion) -> JsonObject:
    return {
        "text": question.text,
        "answer": _stored_answer(question.right),
        "mistakes": [
            {"answer": _stored_answer(mistake.answer), "cause": mistake.cause}
            for mistake in question.mistakes
        ],
        "truth": question.truth,
        "leeway": question.leeway,
        "seeded": question.seeded,
    }


def _read_question(stored: JsonObject) -> HomeworkQuestion:
    return HomeworkQuestion(
        text=stored["text"],
        right=_read_answer(stored["answer"]),
        mistakes=[
            WrongAnswer(_read_answer(mistake["answer"]), mistake["cause"])
            for mistake in stored["mistakes"]
        ],
        truth=stored["truth"],
        leeway=stored["leeway"],
        seeded=stored["seeded"],
    )


def stored_student(student: Student) -> bytes:
    questions = [_stored_question(question) for question in student.questions]
    return as_json(student._asdict() | {"questions": questions})


def _read_student(stored: JsonObject, assignment: str) -> Student:
    """Read a student's record. The earliest ones lack three fields, and get what they had then."""
    if "questions" in stored:
        questions = [_read_question(question) for question in stored["questions"]]
        ids = tuple(stored["ids"])
        file_name = stored["file_name"]
    else:
        questions = pose(EDITIONS[1][assignment], stored["data"], stored["truth"]).questions
        ids = (stored["id"],) if stored["id"] else ()
        words = re.findall(r"[^\W_]+", stored["name"][:NAME_LENGTH])
        file_name = "-".join([*words, stored["code"]])
    return Student(
        name=stored["name"],
        id=stored["id"],
        code=stored["code"],
        data=stored["data"],
        truth=stored["truth"],
        questions=questions,
        ids=ids,
        file_name=file_name,
    )


def stored_settings(records: Records) -> bytes:
    settings = records._asdict()
    del settings["students"], settings["roster"]  # which have files of their own
    return as_json(settings)


def _read_settings(stored: JsonObject) -> Records:
    if "edition" not in stored:
        assignment = EDITIONS[1][stored["assignment"]]
        stored = stored | {
            "edition": 1,
            "title": assignment.title,
            "story": assignment.story,
            "essay": assignment.essay,
            "roles": assignment.roles,
        }
    return Records(**stored, students=[], roster=None)


def read_records(folder: Path) -> Records:
    """Read what `assign` kept in the folder, with the students in order of their names."""
    path = folder / SETTINGS
    try:
        records = _read_settings(json.loads(path.read_bytes()))
        students = {}
        for path in (folder / INSTRUCTOR).glob("hw*.json"):
            student = _read_student(json.loads(path.read_bytes()), records.assignment)
            students[student.code] = student
        on_roster: set[str] = set()
        for path in enrolment_files(folder):
            if not path.exists():
                break
            enrolment = json.loads(path.read_bytes())
            listed = students.keys() & enrolment["ids"].keys()
            for code in listed:
                ids = dict.fromkeys([*students[code].ids, *enrolment["ids"][code]])
                students[code] = students[code]._replace(ids=tuple(ids))
            # A list of latecomers alone does not take the place of the class's roster.
            if not on_roster or listed & on_roster:
                on_roster = listed
                records = records._replace(roster=path.parent / enrolment["roster"])
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        raise DataError(
            f"{path} is missing or damaged. Name the folder that `dea-teach assign` made, or "
            "restore the file from a copy."
        ) from None
    in_order = sorted(students.values(), key=lambda student: (spelling(student.name), student.id))
    return records._replace(students=in_order)
