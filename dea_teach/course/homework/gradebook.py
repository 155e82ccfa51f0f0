"""A row for each student: which of their files counts, and what it earns.

What cannot be told is left to the instructor. Such a row has no total, which is not a total of 0.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ...base.wording import listing
from .file_names import latest
from .marks import Mark, mark_work, status_of
from .my_marks import MyMarks
from .quoting import quoted_csv
from .records import Student
from .submissions import NO_KNOWN_CODE, Submission

MISSING = "missing"
DISAGREE = "name and content disagree"


@dataclass
class Row:
    """A student's row. `counted` is their own file that was marked, if there is one."""

    student: Student
    status: str
    file: str = ""
    counted: Submission | None = None
    marks: list[Mark] = field(default_factory=list)
    total: float | None = None
    written: float | None = None
    final: float | None = None
    is_settled: bool = False
    is_disputed: bool = False
    notes: list[str] = field(default_factory=list)

    @property
    def needs_a_look(self) -> bool:
        return not self.is_settled and (self.total is None or self.is_disputed)


def _described(file: Submission, student: Student) -> str:
    """Name a file that is not counted, with what the instructor needs in order to settle it."""
    if file.work is None:
        return f"{file.path} ({file.fault})"
    if file.authors - {student.code}:
        return file.path
    n_right = [mark.points for mark in mark_work(student.questions, file.work)].count(1)
    return f"{file.path} ({n_right} right)"


def _marked(student: Student, submission: Submission) -> Row:
    if submission.fault or submission.work is None:
        note = f"{_described(submission, student)}: {submission.reason}"
        return Row(student, submission.fault, submission.path, notes=[note])
    marks = mark_work(student.questions, submission.work)
    row = Row(student, status_of(submission.work, marks), submission.path, submission, marks)
    points = [mark.points for mark in marks if mark.points is not None]
    if len(points) == len(marks):
        row.total = sum(points)
    for number, mark in enumerate(marks, start=1):
        if mark.points is None:
            row.notes.append(f"Question {number}: {mark.reason}")
    return row


def _row_of_files(student: Student, files: list[Submission]) -> Row:
    """Mark the last attempt. Within it, a notebook with answers counts before any other file."""
    attempts = [file for file in files if not file.is_attachment] or files[:1]
    last_paths = latest([file.path for file in attempts])
    last = [file for file in attempts if file.path in last_paths]
    earlier = [file for file in attempts if file.path not in last_paths]
    rivals = [file for file in last if file.may_hold_answers]
    if not rivals:
        # Beside an untouched notebook, the answers may be in a PDF.
        unreadable = [file for file in last if file.work is None]
        rivals = unreadable[:1] or last
    first = rivals[0]
    if any(file.work != first.work or file.fault != first.fault for file in rivals):
        paths = [_described(file, student) for file in rivals]
        note = f"It cannot be told which is the later of {listing(paths)}."
        return Row(student, "attempts differ", first.path, notes=[note])

    row = _marked(student, first)
    if earlier:
        row.status += " (the later attempt)"
        row.notes.append(f"Earlier, and not marked: {listing(file.path for file in earlier)}.")
    elif len(rivals) > 1:
        row.status += f" (one of {len(rivals)} files)"
    beside = [file.path for file in last if file is not first]
    if beside:
        row.notes.append(f"Also handed in: {listing(beside)}.")
    return row


def _dispute(file: Submission, student: Student, students: Sequence[Student]) -> str:
    def names(codes: frozenset[str], last: str) -> str:
        return listing([person.label for person in students if person.code in codes], last=last)

    signs = []
    if file.is_from_stranger:
        signs.append("its sender is not on the roster")
    if file.senders:
        signs.append(f"its name points to {names(file.senders, 'or')}")
    if file.authors:
        signs.append(f"it holds the code of {names(file.authors, 'and')}")
    return f"{_described(file, student)}: {', but '.join(signs)}."


def row_of(student: Student, submissions: list[Submission], students: Sequence[Student]) -> Row:
    """Make a student's row from all that the class handed in."""
    files = [file for file in submissions if file.owner == student.code]
    disputed = [
        file
        for file in submissions
        if file.owner is None and student.code in file.students and not file.is_attachment
    ]
    row = _row_of_files(student, files) if files else Row(student, MISSING)
    if disputed:
        names_disagree = any(file.senders and file.authors for file in disputed)
        dispute = DISAGREE if names_disagree else "owner unclear"
        row.status = f"{row.status}; {dispute}" if row.counted else dispute
        row.file = row.file or disputed[0].path
        row.is_disputed = True
        row.notes += [_dispute(file, student, students) for file in disputed]
        # What a classmate hands in under their own name cannot take a student's mark away.
        if any(file.may_be_from(student) for file in disputed):
            row.total = None
    elif not files:
        # Only the content gave these to a namesake, and the content may have been borrowed.
        namesakes_files = [
            file.path
            for file in submissions
            if student.code in file.senders and not file.is_attachment
        ]
        if namesakes_files:
            row.notes.append(
                f"A namesake's work came under a name that is theirs too, in "
                f"{listing(namesakes_files)}. See in your course system who sent it."
            )
        elif strays(submissions):
            row.notes.append("A file that belongs to nobody may be theirs.")
        else:
            row.total = 0
    return row


def strays(submissions: list[Submission]) -> list[Submission]:
    return [file for file in submissions if not file.students]


def stray_note(file: Submission) -> str:
    if file.work is None:
        return f"It names no student, and was not read ({file.fault}). {file.reason}"
    return f"It names no student. {file.reason}"


def enter(row: Row, my_marks: MyMarks) -> None:
    """Put the instructor's marks into the row, and add up the final mark if nothing is awaited."""
    code = row.student.code
    if code in my_marks.questions:
        if row.total is not None:
            row.notes.append(f"Your mark takes the place of {row.total:g}.")
        row.total = my_marks.questions[code]
        row.is_settled = True
        row.status += "; settled by you"
    row.written = my_marks.written.get(code)
    if row.total is None:
        return
    if row.written is not None:
        row.final = round(row.total + row.written, 6)
    elif my_marks.written and row.status != MISSING:
        row.notes.append("The written answer awaits your mark.")
    else:
        row.final = row.total


def as_csv(rows: list[Row], stray_files: list[Submission], final_out_of: float) -> bytes:
    n_questions = max((len(row.student.questions) for row in rows), default=0)
    questions = [f"question {number}" for number in range(1, n_questions + 1)]
    titles = ["name", "id", "status", "file", "total", "out of", *questions]
    titles += ["written answer", "final mark", "final out of", "code", "note"]
    lines: list[dict[str, object]] = []
    for row in rows:
        line: dict[str, object] = {
            "name": row.student.name,
            "id": row.student.id,
            "status": row.status,
            "file": row.file,
            "total": row.total,
            "out of": len(row.student.questions),
            "written answer": row.written,
            "final mark": row.final,
            "final out of": final_out_of,
            "code": row.student.code,
            "note": " ".join(row.notes),
        }
        line.update(zip(questions, [mark.points for mark in row.marks], strict=False))
        lines.append(line)
    for file in stray_files:
        lines.append({"status": NO_KNOWN_CODE, "file": file.path, "note": stray_note(file)})
    return quoted_csv([titles, *([line.get(title) for title in titles] for line in lines)])
