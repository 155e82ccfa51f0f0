"""One data file for the whole class, from which a student's id takes their own sample.

The file lists no id. Each id is stretched into a key, which finds a sealed ticket and opens it.
The ticket has the student's code and initials, and says which sample is theirs. Anyone who knows
or guesses a classmate's id can open that ticket too, so no ticket holds a name or an answer.

Students' notebooks call `dt.my_sample`, so the file's form must keep working.
"""

import hashlib
import io
import json
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ...base.errors import DataError
from ...files.read import read
from ...files.text import spelling
from ...samples.sample import Sample

if TYPE_CHECKING:
    from .records import Records, Student

DATA_FILE = "class-data.json"
STRETCHING = 20_000  # rounds of hashing, which make it slow to try every possible id
TICKET_BYTES = 96


def _key(student_id: str, salt: str) -> bytes:
    return hashlib.pbkdf2_hmac("sha256", spelling(student_id).encode(), salt.encode(), STRETCHING)


def _label(key: bytes) -> str:
    return hashlib.sha256(key).hexdigest()[:32]


def _masked(ticket: bytes, key: bytes) -> bytes:
    """Seal a ticket, or open a sealed one: the same mask does both."""
    mask = hashlib.shake_256(key).digest(len(ticket))
    return bytes(byte ^ mask_byte for byte, mask_byte in zip(ticket, mask, strict=True))


def _initials(name: str) -> str:
    return " ".join(f"{word[0]}." for word in name.split()[:4])


def by_id(students: Sequence["Student"]) -> dict[str, "Student"]:
    """Find the student of each id's spelling. An id that two students share is nobody's.

    The name serves as an id for a student who was enrolled by name.
    """
    holders = defaultdict(list)
    for student in students:
        ids = student.ids if student.id else (*student.ids, student.name)
        for student_id in set(map(spelling, ids)):
            holders[student_id].append(student)
    return {student_id: holder[0] for student_id, holder in holders.items() if len(holder) == 1}


def personal_questions(students: Sequence["Student"]) -> list[int]:
    """Return the numbers of the questions whose words are not the same for everyone."""
    by_question = zip(*(student.questions for student in students), strict=True)
    return [
        number
        for number, versions in enumerate(by_question, start=1)
        if len({question.text for question in versions}) > 1
    ]


def _salt(records: "Records") -> str:
    return hashlib.sha256(f"the salt of {records.secret}".encode()).hexdigest()


def _code_of(salt: str) -> str:
    return f"hw{salt[:10]}"


def assignment_code(records: "Records") -> str:
    """Return the code that tells this class notebook from another week's, which has the same name.

    It has the form of a student's code, so marking finds both in the same way.
    """
    return _code_of(_salt(records))


def class_data(records: "Records") -> bytes:
    """Write the file. The same records always give the same bytes."""
    salt = _salt(records)
    personal = personal_questions(records.students)
    # The codes' order says nothing of the names'.
    students = sorted(records.students, key=lambda student: student.code)
    place_of = {student.code: place for place, student in enumerate(students)}
    samples = [
        {
            "data": student.data,
            "questions": {number: student.questions[number - 1].text for number in personal},
        }
        for student in students
    ]
    tickets = {}
    for student_id, student in by_id(students).items():
        key = _key(student_id, salt)
        facts = [student.code, _initials(student.name), place_of[student.code]]
        ticket = json.dumps(facts).encode().ljust(TICKET_BYTES)
        tickets[_label(key)] = _masked(ticket, key).hex()
    content = {
        "salt": salt,
        "roles": records.roles,
        "tickets": dict(sorted(tickets.items())),
        "samples": samples,
    }
    return json.dumps(content).encode()


def my_sample(
    student_id: object, path: str | Path = DATA_FILE, *, assignment: str | None = None
) -> Sample:
    """Return your sample for the homework, and print your code and your own questions.

    Parameters
    ----------
    student_id : str
        Your student number, user name or email address, as the class list has it.
    path : str or Path
        The data file that came with the class's notebook.
    assignment : str, optional
        The code that the notebook came with, by which another assignment's file is refused.

    Examples
    --------
    >>> import dea_teach as dt
    >>> clinics = dt.my_sample("0020451")  # doctest: +SKIP
    """
    if student_id is ... or not str(student_id).strip():
        raise DataError("Type your id between the quotes after student_id =, and run this again.")
    try:
        content = json.loads(Path(path).read_bytes())
        key = _key(str(student_id), content["salt"])
        sealed = content["tickets"].get(_label(key))
    except (OSError, ValueError, LookupError, TypeError):
        raise DataError(
            f"{path} is missing or damaged. Download it again, and put it beside this notebook "
            "under that name."
        ) from None
    if assignment not in (None, _code_of(content["salt"])):
        raise DataError(
            f"{path} belongs to another assignment. Download the one that came with this "
            "notebook, and put it here under that name."
        )
    if sealed is None:
        raise DataError(
            f"No sample has the id {student_id!r}. Give your student number, user name or email "
            "address as the class list has it, in quotes and with any zeros in front. If the list "
            "has none, give your full name. If you joined late, ask for the newest files."
        )
    code, initials, place = json.loads(_masked(bytes.fromhex(sealed), key))
    task = content["samples"][place]
    print(f"This sample is for {initials} If those are not your initials, check your id.")
    print("If you change the id, the sample changes, so work out every answer again.")
    print(f"Keep this code, which says whose work this is: {code}")
    for number, text in task["questions"].items():
        print(f"\nYour question {number}: {text}")
    return read(io.StringIO(task["data"]), **content["roles"])
