"""What was released keeps working, and what was stored with it keeps opening.

Each folder beside this file was made by the commit whose name it has. Nothing in one may be changed
or removed. `tests/files/test_save.py` tries the saved files, and `test_seeded.py` the numbers.
"""

import json
import shutil
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from pictures import coordinates
from released.interface import facts, recorded

import dea_teach as dt
from dea_teach.course.commands.main import main

HERE = Path(__file__).parent


def by_release(file_name):
    """The entries of every release's file, each under a key such as "a7990a2/01_frontiers"."""
    entries = {}
    for path in sorted(HERE.glob(f"*/{file_name}")):
        for name, entry in json.loads(path.read_text("utf-8")).items():
            entries[f"{path.parent.name}/{name}"] = entry
    return entries


def lab_settings():
    """For each lab, the different settings with which it has been released."""
    labs = {}
    for key, settings in by_release("labs.json").items():
        known = labs.setdefault(key.partition("/")[2], [])
        if settings not in known:
            known.append(settings)
    return labs


LESSONS = by_release("lessons.json")
LABS = lab_settings()
HOMEWORK = [path.relative_to(HERE).as_posix() for path in sorted(HERE.glob("*/homework/*"))]


def test_the_released_interface_stands_and_all_that_is_public_is_recorded():
    today = facts()
    assert sorted(recorded() - today) == [], "These were released, and must keep working."
    # A new lesson must not need an edit here. Its notebook holds on to its labs.
    new = [fact for fact in sorted(today - recorded()) if not fact.startswith("dt.labs.")]
    assert new == [], "Record these: python tests/released/interface.py"


@pytest.mark.parametrize("name", LESSONS)
def test_a_released_lesson_runs_and_its_solutions_pass(name, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    verdicts = []
    check = dt.check
    monkeypatch.setattr(dt, "check", lambda *given: verdicts.append(check(*given).correct))
    namespace = {}
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        for cell in LESSONS[name]:
            exec(cell, namespace)
    pyplot.close("all")
    # Each exercise is checked twice: as it is set, with no answer, and then with its solution.
    exercises = sum("dt.check(" in cell for cell in LESSONS[name]) // 2
    assert exercises >= 2
    assert verdicts == [None, True] * exercises


@pytest.mark.parametrize("name", LABS)
def test_a_released_lab_takes_its_released_settings(name):
    lab = getattr(dt.labs, name)()
    for settings in LABS[name]:
        figure = lab.draw(**settings)
        assert figure.caption.endswith(".")
        assert np.isfinite(coordinates(figure)).any()
        for key, value in settings.items():
            lab.controls[key].value = value
            assert lab.controls[key].value == value


@pytest.mark.parametrize("name", HOMEWORK)
def test_released_homework_gets_the_same_mark_for_every_question(name, tmp_path):
    folder = tmp_path / "work"
    shutil.copytree(HERE / name, folder, ignore=shutil.ignore_patterns("marks"))
    main(["mark", str(folder)])
    released = pd.read_csv(HERE / name / "marks" / "gradebook.csv", dtype=str)
    today = pd.read_csv(folder / "marks" / "gradebook.csv", dtype=str)
    assert "question 4" in released
    pd.testing.assert_frame_equal(today[released.columns], released)


@pytest.mark.parametrize("name", [name for name in HOMEWORK if (HERE / name / "class").exists()])
def test_a_released_class_notebook_gives_a_student_their_own_code(name, monkeypatch, capsys):
    monkeypatch.chdir(HERE / name / "class")
    gradebook = pd.read_csv("../marks/gradebook.csv", dtype=str, index_col="id")
    namespace = {}
    for cell in json.loads(Path("homework.json").read_bytes())["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]).replace('student_id = ""', 'student_id = "2"'), namespace)
    printed = capsys.readouterr().out
    assert gradebook.loc["2", "code"] in printed
    assert gradebook.loc["1", "code"] not in printed
