"""After an upgrade: which lessons are called revised, and what `dea-teach update` adds."""

import re
import shlex
import shutil
import subprocess

import nbformat
import pytest
from lessons import NOTEBOOKS
from nbformat.v4 import new_code_cell, new_markdown_cell

from dea_teach.course.commands import copy, revisions
from dea_teach.course.commands.main import main
from dea_teach.course.commands.revisions import Verdict, digest_of, edition_of, judge


@pytest.fixture
def lessons(monkeypatch, tmp_path):
    """A course of three lessons, which a test may revise."""
    (tmp_path / "release").mkdir()
    paths = [tmp_path / "release" / path.name for path in NOTEBOOKS[1:4]]
    for source, path in zip(NOTEBOOKS[1:4], paths, strict=True):
        shutil.copy(source, path)
    monkeypatch.setattr(copy, "notebooks", lambda: paths)
    return paths


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "Ada's course"


def edit(path, change):
    notebook = nbformat.read(path, as_version=4)
    change(notebook)
    nbformat.write(notebook, path)


def revise(notebook):
    notebook.cells[0].source += "\n\nA new paragraph."


def work_in(notebook):
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.source = cell.source.replace("...", "42")
            cell.outputs = []
            cell.execution_count = 99
    notebook.cells.insert(2, new_code_cell("import dea_teach as dt"))
    notebook.cells.append(new_markdown_cell("My notes"))
    notebook.metadata.language_info.version = "3.13.1"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.glob("*.ipynb")}


def named(capsys):
    return re.findall(r"\S+\.ipynb", capsys.readouterr().out)


@pytest.mark.parametrize("options", [[], ["--no-solutions"]])
def test_the_offered_command_adds_the_revised_lesson_once(options, lessons, folder, capsys):
    main(["copy", str(folder), *options])
    for lesson in lessons:
        edit(folder / lesson.name, work_in)
    before = contents(folder)
    edit(lessons[1], revise)
    main(["copy", str(folder)])
    report = capsys.readouterr().out
    assert f"newer edition:\n  {lessons[1].name}\nTo put" in report

    offered = shlex.split(report.splitlines()[-1])[1:]
    main(offered)
    after = contents(folder)
    (added,) = after.keys() - before.keys()
    assert before.items() <= after.items()
    assert b"A new paragraph." in after[added]
    assert (b"<b>Solution" in after[added]) == (options == [])

    edit(folder / added, work_in)
    capsys.readouterr()
    main(offered)
    main(["copy", str(folder)])
    assert contents(folder).keys() == after.keys()
    assert named(capsys) == []


def test_a_second_revision_under_one_version_gets_a_name_of_its_own(lessons, folder):
    main(["copy", str(folder)])
    for _ in range(2):
        edit(lessons[0], revise)
        main(["update", str(folder)])
        main(["update", str(folder)])
    assert len(contents(folder)) == len(lessons) + 2


def test_what_the_student_cannot_see_is_no_revision(lessons, folder, capsys):
    def change_the_unseen(notebook):
        notebook.cells[0].source = f"<!-- slide -->\n{notebook.cells[0].source}"
        for cell in notebook.cells:
            cell.metadata.slideshow = {"slide_type": "slide"}
            if "solution" in cell.metadata.get("tags", []):
                cell.source += "A better solution."

    main(["copy", str(folder), "--no-solutions"])
    edit(lessons[0], change_the_unseen)
    main(["copy", str(folder)])
    assert named(capsys) == []


def test_an_older_release_does_not_call_its_lessons_newer(lessons, folder, monkeypatch, capsys):
    monkeypatch.setattr(revisions, "version", lambda _: "0.10.0")
    main(["copy", str(folder)])
    monkeypatch.setattr(revisions, "version", lambda _: "0.9.0")
    edit(lessons[0], revise)
    main(["copy", str(folder)])
    assert named(capsys) == []


@pytest.mark.parametrize("text", ["my notes", "[]", "{}", '{"cells": [], "metadata": {}}'])
def test_of_a_file_that_is_not_our_lesson_we_cannot_tell(text, lessons, folder, capsys):
    main(["copy", str(folder)])
    (folder / lessons[0].name).write_text(text)
    main(["copy", str(folder)])
    report = capsys.readouterr().out
    assert "cannot tell" in report
    assert "newer" not in report


def test_update_makes_no_course_in_a_mistyped_folder(folder):
    with pytest.raises(SystemExit, match="there is no lesson in"):
        main(["update", str(folder)])
    assert not folder.exists()


def test_the_digest_that_students_folders_hold_stays_the_same():
    # printf 'a b' | sha256sum
    assert digest_of([new_markdown_cell("a <!-- slide -->"), new_code_cell("b\n")]) == "c8687a08"


def test_we_cannot_tell_if_the_student_rewrote_the_only_cell_that_changed(monkeypatch, tmp_path):
    notebook = nbformat.read(NOTEBOOKS[1], as_version=4)
    earlier = edition_of(notebook)
    monkeypatch.setattr(revisions, "_unstamped_editions", lambda _: [earlier])
    path = tmp_path / "mine.ipynb"
    nbformat.write(notebook, path)
    revise(notebook)
    today = edition_of(notebook)
    assert judge(path, "lesson", today) is Verdict.REVISED
    notebook.cells[0].source = "My own title"
    nbformat.write(notebook, path)
    assert judge(path, "lesson", today) is Verdict.CANNOT_TELL


def released(commit, name, *, solutions):
    """The lesson as that commit's `copy` wrote it, or None if it had no such lesson."""
    words = ["git", "show", f"{commit}:notebooks/{name}"]
    shown = subprocess.run(words, cwd=NOTEBOOKS[0].parent, capture_output=True)
    if shown.returncode != 0:
        return None
    notebook = nbformat.reads(shown.stdout.decode(), as_version=4)
    if not solutions:
        notebook.cells = [
            cell for cell in notebook.cells if "solution" not in cell.metadata.get("tags", [])
        ]
    return notebook


@pytest.mark.parametrize("solutions", [True, False])
@pytest.mark.parametrize("commit", ["1a9a345", "a7990a2", "2cc33a6"])
def test_an_unstamped_copy_is_judged_as_git_would(commit, solutions, tmp_path):
    if not shutil.which("git") or not released(commit, NOTEBOOKS[0].name, solutions=True):
        pytest.skip("This test needs git's history.")
    for lesson in NOTEBOOKS:
        theirs = released(commit, lesson.name, solutions=solutions)
        if theirs is None:
            continue
        later = released("2cc33a6", lesson.name, solutions=solutions)
        their_words = " ".join(cell.source for cell in theirs.cells).split()
        later_words = " ".join(cell.source for cell in later.cells).split()
        truth = Verdict.CURRENT if their_words == later_words else Verdict.REVISED
        today = edition_of(released("2cc33a6", lesson.name, solutions=True))
        path = tmp_path / lesson.name
        nbformat.write(theirs, path)
        assert judge(path, lesson.name, today) is truth, lesson.name
        edit(path, work_in)
        assert judge(path, lesson.name, today) is truth, lesson.name
