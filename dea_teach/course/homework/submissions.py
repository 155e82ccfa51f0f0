"""Each file that was handed in: what it holds, who sent it, and whose work it is."""

import re
from collections.abc import Sequence
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from .class_data import assignment_code
from .file_names import account, is_receipt, whose
from .records import CODE, Records, Student
from .unpacking import DAMAGED, File, files_in
from .work import NotANotebook, Work, read_work
from .worksheets import codes_by_id

NO_NOTEBOOK = "no notebook"
NO_KNOWN_CODE = "no known code"
# Data and pictures, which come with a notebook and are never an attempt of their own.
ATTACHMENT = re.compile(r"(\.(csv|png|jpe?g|xlsx)|class-data[^/]*\.json)$", re.I)
NOTEBOOK_SUFFIXES = ("", ".ipynb", ".json", ".zip", ".7z", ".rar", ".gz")
RECEIPT_OPENING = 500  # bytes, which hold the sender's name


class Submission(NamedTuple):
    """What is kept of a file once it has been read.

    `senders` are the codes of those to whom its name points, and `authors` the codes inside it.
    A `fault` is the status of a file that cannot be marked as it is, and `reason` explains that.
    """

    path: str
    senders: frozenset[str] = frozenset()
    authors: frozenset[str] = frozenset()
    is_from_stranger: bool = False  # a course system names a sender who is not enrolled
    work: Work | None = None
    fault: str = ""
    reason: str = ""

    @property
    def students(self) -> frozenset[str]:
        """The codes of all on whose rows the file has a bearing."""
        if self.owner:
            return frozenset([self.owner])
        return self.senders | self.authors

    @property
    def owner(self) -> str | None:
        """The one student to whom everything points, if there is one."""
        if len(self.authors) > 1 or self.is_from_stranger:
            return None
        if self.senders and self.authors:
            candidates = self.senders & self.authors  # the content tells namesakes apart
        else:
            candidates = self.senders | self.authors
        return min(candidates) if len(candidates) == 1 else None

    @property
    def is_attachment(self) -> bool:
        return ATTACHMENT.search(self.path) is not None

    @property
    def may_hold_answers(self) -> bool:
        """Tell a notebook, even one that cannot be read, from an export or an untouched copy."""
        if self.work is not None:
            return bool(self.work.answers or self.work.doubts)
        is_named_as_notebook = PurePosixPath(self.path).suffix.lower() in NOTEBOOK_SUFFIXES
        return is_named_as_notebook and not self.is_attachment

    def may_be_from(self, student: Student) -> bool:
        if self.senders:
            return student.code in self.senders
        return not self.is_from_stranger


def _codes(students: Sequence[Student]) -> frozenset[str]:
    return frozenset(student.code for student in students)


def _read(file: File, records: Records) -> Submission:
    submission = Submission("/".join(file.paths))
    if submission.is_attachment:
        return submission._replace(fault=NO_NOTEBOOK, reason="It is data, or a picture.")
    if file.fault:
        return submission._replace(fault=file.fault, reason=file.reason)

    codes = {match[0] for match in CODE.finditer(file.content.decode(errors="replace"))}
    enrolled = _codes(records.students) & codes
    authors = enrolled.union(codes_by_id(file.content, records.students))
    submission = submission._replace(authors=authors)
    try:
        work = read_work(file.content, records.essay)
    except NotANotebook as error:
        # A Word file, say, is neither damaged nor a zip to whoever handed it in.
        is_other_kind = error.status in (DAMAGED, "a zip file") and not submission.may_hold_answers
        fault = NO_NOTEBOOK if is_other_kind else error.status
        return submission._replace(fault=fault, reason="It cannot be read as a notebook.")
    submission = submission._replace(work=work)
    # An id is the same every week, so it cannot show that the notebook is this week's.
    if not enrolled and codes - {assignment_code(records)}:
        reason = "Its code is from another assignment, or from another class."
        return submission._replace(fault=NO_KNOWN_CODE, reason=reason)
    return submission


def _with_senders(
    submission: Submission, students: Sequence[Student], receipts: dict[str, bytes]
) -> Submission:
    """Go by what a course system wrote before a code in the name, which anyone can type."""
    path = submission.path
    named = _codes(whose(path, students, receipts))
    coded = _codes(students).intersection(CODE.findall(path))
    if account(path) is None:
        submission = submission._replace(senders=(named & coded) or named or coded)
    elif named:
        submission = submission._replace(senders=named)
    else:
        submission = submission._replace(authors=submission.authors or coded, is_from_stranger=True)
    if not submission.fault and not submission.authors and not submission.senders & coded:
        reason = "It holds no student's code, and no id that is on the roster."
        return submission._replace(fault=NO_KNOWN_CODE, reason=reason)
    return submission


def read_submissions(source: Path, records: Records) -> list[Submission]:
    """Read every file of a folder or a zip, and keep only its answers."""
    submissions = []
    receipts = {}
    for file in files_in(source):
        path = "/".join(file.paths)
        # A student's export may be called index.html too.
        if is_receipt(path) and b"answer_1" not in file.content:
            receipts[path] = file.content[:RECEIPT_OPENING]
        else:
            submissions.append(_read(file, records))
    submissions = [_with_senders(file, records.students, receipts) for file in submissions]
    return [file for file in submissions if file.senders or not file.is_attachment]
