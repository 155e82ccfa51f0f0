"""The pages that marking writes: feedback for the students, and their essays for the instructor."""

import re
import zipfile
from collections.abc import Sequence
from html import escape
from pathlib import Path, PurePosixPath

from ...base.progress import progress
from ..pages import document, paragraphs
from . import feedback
from .file_names import account, whose
from .gradebook import Row
from .records import Records, Student

FEEDBACK = "feedback"
FEEDBACK_ZIP = "feedback.zip"
LONGEST_NAME = 255  # characters, beyond which no disk would take a file
UNSAFE_IN_A_NAME = re.compile(r'[\x00-\x1f\\:*?"<>|]')


def mirrored(path: str, student: Student, students: Sequence[Student]) -> str:
    """Name a student's feedback after the folder or the file in which their work came.

    Only the outermost part that names the student is kept. A course system knows them by that,
    and a single part cannot lead out of the folder into which the zip is unpacked.
    """
    parts = path.split("/")
    is_from_system = account(path) is not None
    for depth, part in enumerate(parts, start=1):
        if is_from_system:
            names_student = account(part) is not None
        else:
            names_student = student in whose(part, students)
        if not names_student or len(part) > LONGEST_NAME:
            continue
        name = UNSAFE_IN_A_NAME.sub("-", part)
        is_file = depth == len(parts) or name.lower().endswith(".zip")
        if is_file:
            return f"{PurePosixPath(name).stem}-feedback.html"
        return f"{name}/feedback.html"
    return f"{student.file_name}.html"


def _page(records: Records, row: Row, essay: str, written_out_of: float) -> bytes:
    student = row.student
    frontier = None
    if records.built_in is not None:
        frontier = feedback.frontiers(records.built_in, records.sample(student))
    comment = ""
    if row.is_settled:
        comment = (
            f"Your instructor gives your answers {row.total:g} of {len(student.questions)}. That "
            "counts in place of the marks for single questions."
        )
    page = feedback.page(
        records.title,
        student.name,
        row.marks,
        essay if records.essay else None,
        frontier=frontier,
        essay_mark="" if row.written is None else f"{row.written:g} of {written_out_of:g}",
        comment=comment,
    )
    return page.encode(errors="replace")


def write_feedback(folder: Path, records: Records, rows: list[Row], written_out_of: float) -> None:
    """Write a page for each student whose own work was marked. It holds the right answers."""
    (folder / FEEDBACK).mkdir()
    with zipfile.ZipFile(folder / FEEDBACK_ZIP, "x", zipfile.ZIP_DEFLATED) as archive:
        for row in progress(rows, "Feedback"):
            if row.counted is None or row.counted.work is None:
                continue
            page = _page(records, row, row.counted.work.essay, written_out_of)
            page_name = f"{row.student.file_name}.html"
            (folder / FEEDBACK / page_name).write_bytes(page)
            name = mirrored(row.counted.path, row.student, records.students)
            archive.writestr(page_name if name in archive.namelist() else name, page)


def written_answers(records: Records, rows: list[Row]) -> bytes:
    parts = [paragraphs(records.essay)]
    for row in rows:
        if row.counted is not None and row.counted.work is not None:
            author = escape(row.student.label)
            parts.append(f"<h2>{author}</h2>{feedback.quoted(row.counted.work.essay)}")
    page = document(f"{records.title}: in words", "".join(parts))
    return page.encode(errors="replace")
