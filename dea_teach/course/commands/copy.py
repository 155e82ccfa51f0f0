"""`dea-teach copy` and `update`: the lessons and their data, with or without the solutions."""

import os
import shlex
import subprocess
from collections.abc import Iterable
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from ...samples.bundled import shipped
from ..catalogue import glossary, notebooks
from .editions import as_bytes, read_lesson
from .folder import fill, write_if_missing, writing_in
from .revisions import Verdict, digest_of, edition_of, judge, stamp

HEADINGS = {
    Verdict.REVISED: "These lessons have a newer edition:",
    Verdict.CANNOT_TELL: "We cannot tell which edition your copies of these are:",
}


def _student_copy(lesson: Path, *, solutions: bool) -> bytes:
    notebook = read_lesson(lesson, solutions=solutions)
    stamp(notebook)
    return as_bytes(notebook)


def course_files(*, solutions: bool) -> dict[Path, bytes]:
    """Return the content of each file of a student's folder, by its path there."""
    files = {Path(path.name): _student_copy(path, solutions=solutions) for path in notebooks()}
    files[Path(glossary().name)] = glossary().read_bytes()
    for path in sorted(shipped("data").iterdir()):
        if path.is_file():
            files[Path("data", path.name)] = path.read_bytes()
    return files


def _have_only_hints(copies: Iterable[Path]) -> bool:
    """Tell whether the notebooks have cells tagged as hints, and none as a solution."""
    text = b""
    for path in copies:
        with suppress(OSError):
            text += path.read_bytes()
    return b'"hint"' in text and b'"solution"' not in text


def made_without_solutions(folder: Path) -> bool:
    return _have_only_hints(folder / path.name for path in notebooks())


def _lessons_in_question(folder: Path) -> dict[Path, Verdict]:
    """Judge the folder's lessons, and leave out those whose present edition is there already."""
    verdicts = {}
    for lesson in notebooks():
        today = edition_of(read_lesson(lesson))
        copies = [folder / lesson.name, *folder.glob(f"{lesson.stem}-*.ipynb")]
        of_copies = [judge(copy, lesson.name, today) for copy in copies]
        if Verdict.CURRENT not in of_copies:
            verdicts[lesson] = of_copies[0]
    return verdicts


def _quoted(folder: Path) -> str:
    if os.name == "nt":
        return subprocess.list2cmdline([folder])
    return shlex.quote(str(folder))


def offer_new_editions(folder: Path) -> None:
    verdicts = _lessons_in_question(folder)
    for verdict, heading in HEADINGS.items():
        names = [lesson.name for lesson in verdicts if verdicts[lesson] is verdict]
        if names:
            print(heading, *names, sep="\n  ")
    if verdicts:
        print("To put the present edition of each beside yours, which stays as it is, run:")
        print(f"  dea-teach update {_quoted(folder)}", flush=True)


def _put_beside(folder: Path, lesson: Path, *, solutions: bool) -> str:
    """Write the lesson under a name with its version, and return a line that says so."""
    content = _student_copy(lesson, solutions=solutions)
    stem = f"{lesson.stem}-{version('dea-teach')}"
    # An install from git can bring a second edition under the same version.
    names = [f"{stem}.ipynb", f"{stem}-{digest_of(read_lesson(lesson).cells)}.ipynb"]
    for name in names:
        if write_if_missing(folder / name, content):
            return f"Added {name}"
    return f"Could not add {names[0]}: rename the file of that name, and run this again."


def add_what_is_missing(folder: Path, solutions: bool, *, command: str) -> None:
    """Fill the folder. One that was made without solutions stays so."""
    has_only_hints = made_without_solutions(folder)
    files = course_files(solutions=solutions and not has_only_hints)
    fill(folder, files, command=command, warn_of_solutions=not solutions and not has_only_hints)


def copy_course(folder: Path, solutions: bool) -> None:
    files = course_files(solutions=solutions)
    fill(folder, files, command="copy", warn_of_solutions=not solutions)
    offer_new_editions(folder)


def update_course(folder: Path, solutions: bool) -> None:
    """Put the present edition of each revised lesson beside the student's copy."""
    if not any(os.path.lexists(folder / lesson.name) for lesson in notebooks()):
        raise SystemExit(
            f"dea-teach: there is no lesson in {folder}. Name the folder that has your lessons, "
            "or make one with: dea-teach copy my-course"
        )
    add_what_is_missing(folder, solutions, command="update")
    solutions = solutions and not made_without_solutions(folder)
    lessons = _lessons_in_question(folder)
    if not lessons:
        print("The present edition of every lesson is there.")
    with writing_in(folder, command="update"):
        for lesson in lessons:
            has_only_hints = _have_only_hints([folder / lesson.name])
            print(_put_beside(folder, lesson, solutions=solutions and not has_only_hints))
