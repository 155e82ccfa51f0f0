"""`dea-teach mark`: a gradebook, the roster with the marks, and feedback. No notebook is run."""

from pathlib import Path

from ...base.errors import DataError
from ...base.wording import count, listing
from ..homework.gradebook import MISSING, Row, as_csv, enter, row_of, stray_note, strays
from ..homework.import_file import with_marks
from ..homework.my_marks import MY_MARKS, QUESTIONS, WRITTEN, MyMarks, blank_sheet, read_my_marks
from ..homework.records import Records, read_records
from ..homework.returning import FEEDBACK, FEEDBACK_ZIP, write_feedback, written_answers
from ..homework.submissions import Submission, read_submissions
from .assign import HANDED_IN
from .folder import write_if_missing

GRADEBOOK = "gradebook.csv"
WRITTEN_ANSWERS = "written-answers.html"


def _new_marks_folder(folder: Path) -> Path:
    """Return the first of marks, marks-2, marks-3 and so on that does not exist yet."""
    candidate = folder / "marks"
    number = 1
    while candidate.exists():
        number += 1
        candidate = folder / f"marks-{number}"
    return candidate


def _write_import_file(
    marks_folder: Path, records: Records, rows: list[Row], out_of: float
) -> list[str]:
    """Write the roster back with the final marks, and return the lines that tell of it."""
    if records.roster is None:
        return ["No roster was kept. For a file to import, run assign again, and then mark."]
    titles = [records.title, marks_folder.parent.resolve().name]
    marks = [(row.student, row.final) for row in rows]
    try:
        import_file = with_marks(records.roster, titles, marks, out_of)
    except (DataError, OSError) as error:
        return [f"There is no file to import, because the roster cannot be read: {error}"]
    path = marks_folder / f"import{import_file.suffix}"
    write_if_missing(path, import_file.content)
    notes = [f"  {note}" for note in import_file.notes]
    return [f"The roster with the marks, to import: {path}", *notes]


def _printable(line: str) -> str:
    """Keep a file's name from moving the cursor, or from starting a line of its own."""
    return "".join(character if character >= " " else "?" for character in line)


def _summary(rows: list[Row], stray_files: list[Submission]) -> list[str]:
    n_marked = sum(row.counted is not None for row in rows)
    lines = [f"Marked {count(n_marked, 'notebook')} for {count(len(rows), 'student')}."]
    absent = [row.student.label for row in rows if row.status == MISSING and row.total == 0]
    if absent:
        lines.append(f"Nothing came from {listing(absent)}, so the mark is 0.")
    cases = [f"  {row.student.label}: {row.status}" for row in rows if row.needs_a_look]
    cases += [f"  {file.path}: {stray_note(file)}" for file in stray_files]
    if cases:
        lines.append(f"Look at {count(len(cases), 'row')}. The gradebook's column 'note' says why.")
    return lines + cases


def _what_to_enter(folder: Path, records: Records, rows: list[Row], my_marks: MyMarks) -> list[str]:
    lines = [f"Your own marks go into {folder / MY_MARKS}. Then run mark again."]
    if any(row.needs_a_look for row in rows):
        lines.append(f"  To settle a row, enter the student's total under {QUESTIONS!r}.")
    awaited = [row.student.label for row in rows if row.total is not None and row.final is None]
    if awaited:
        lines.append(f"  No final mark until you fill in {WRITTEN!r}: {listing(awaited)}.")
    if records.essay and not my_marks.written:
        lines.append(f"  The written answers count once you enter a mark under {WRITTEN!r}.")
    for student in records.students:
        if student.code not in my_marks.listed:
            lines.append(f"  Add a row for {student.label}, with the code {student.code}.")
    return lines


def mark(folder: Path, handed_in: Path | None) -> None:
    """Mark what is in `handed_in`, a folder or a zip, and write the results to a new folder."""
    records = read_records(folder)
    students = records.students
    handed_in = handed_in or folder / HANDED_IN
    if not handed_in.exists():
        raise DataError(f"There is no {handed_in}. Name the folder or the zip with the notebooks.")
    n_questions = max((len(student.questions) for student in students), default=0)
    write_if_missing(folder / MY_MARKS, blank_sheet(students))
    my_marks = read_my_marks(folder, students, n_questions)
    out_of = n_questions + my_marks.written_out_of if my_marks.written else n_questions

    submissions = read_submissions(handed_in, records)
    stray_files = strays(submissions)
    rows = [row_of(student, submissions, students) for student in students]
    for row in rows:
        enter(row, my_marks)

    marks_folder = _new_marks_folder(folder)
    write_if_missing(marks_folder / GRADEBOOK, as_csv(rows, stray_files, out_of))
    write_if_missing(marks_folder / WRITTEN_ANSWERS, written_answers(records, rows))
    import_lines = _write_import_file(marks_folder, records, rows, out_of)
    write_feedback(marks_folder, records, rows, my_marks.written_out_of)

    lines = [
        *_summary(rows, stray_files),
        f"The gradebook: {marks_folder / GRADEBOOK}, with final marks out of {out_of:g}",
        *import_lines,
        f"The feedback: {marks_folder / FEEDBACK}, and to upload, {marks_folder / FEEDBACK_ZIP}",
        f"The written answers: {marks_folder / WRITTEN_ANSWERS}",
        *_what_to_enter(folder, records, rows, my_marks),
    ]
    print("\n".join(map(_printable, lines)))
