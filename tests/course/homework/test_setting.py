"""What `assign` sets stays as it was set, and reaches each student by either road."""

import contextlib
import io
import json
import re
import shutil
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest

import dea_teach as dt
from dea_teach.course.commands.main import main
from dea_teach.course.homework.assignments import ASSIGNMENTS, EDITIONS, HomeworkQuestion
from dea_teach.course.homework.records import read_records
from dea_teach.course.homework.worksheets import codes_by_id

ROOT = Path(__file__).parents[3]
OLD_FOLDER = ROOT / "tests/released/a7990a2/homework/scores"
MANUAL = (ROOT / "docs/own-questions.md").read_text("utf-8")
EXAMPLE, OWN_DATA = re.findall(r"```python\n(.*?)```", MANUAL, re.S)
HEADER = "First name,Last name,ID number,Email address\n"
CLASS = HEADER + "Ilsa,Varnok,0020451,iv@example.edu\nTomé,Oduya,,to@example.edu\n"
LATE = "Wenna,Qiao,0020453,wq@example.edu\n"


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "week"


def assign(folder, roster, *options):
    path = folder.with_suffix(".csv")
    path.write_text(roster, "utf-8")
    main(["assign", str(path), str(folder), *map(str, options)])
    return {student.name: student for student in read_records(folder).students}


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def totals(folder):
    main(["mark", str(folder)])
    gradebook = pd.read_csv(folder / "marks/gradebook.csv", index_col="name")
    return gradebook[["total", "out of"]].dropna().apply(tuple, axis=1).to_dict()


def do_class_notebook(folder, student_id, answers):
    """Fill in the class's notebook and run it, as a student would."""
    notebook = nbformat.read(folder / "class/homework.ipynb", 4)
    names = {}
    for cell in notebook.cells:
        if cell.cell_type != "code":
            continue
        cell.source = cell.source.replace('student_id = ""', f'student_id = "{student_id}"')
        for number, answer in enumerate(answers, start=1):
            cell.source = cell.source.replace(
                f"answer_{number} = ...", f"answer_{number} = {answer}"
            )
        printed = io.StringIO()
        with contextlib.chdir(folder / "class"), contextlib.redirect_stdout(printed):
            exec(cell.source, names)
        cell.outputs = [nbformat.v4.new_output("stream", text=printed.getvalue())]
    nbformat.write(notebook, folder / "handed-in/homework.ipynb")


def with_a_new_first_question(assignment):
    def questions(sample, truth):
        return [HomeworkQuestion("How many?", 40, []), *assignment.questions(sample, truth)]

    return assignment._replace(questions=questions)


def release_a_new_question(monkeypatch):
    changed = with_a_new_first_question(ASSIGNMENTS["scores"])
    monkeypatch.setitem(EDITIONS, max(EDITIONS) + 1, {"scores": changed})
    monkeypatch.setattr("dea_teach.course.commands.assign.ASSIGNMENTS", {"scores": changed})


def texts(student):
    return [re.sub(r"U\d+", "U", question.text) for question in student.questions]


def test_marking_does_not_rebuild_the_questions(folder, monkeypatch):
    assign(folder, CLASS)
    do_class_notebook(folder, "0020451", ["dt.efficiency(clinics).table.score['U07']"])
    monkeypatch.setitem(ASSIGNMENTS, "scores", with_a_new_first_question(ASSIGNMENTS["scores"]))
    assert totals(folder)["Ilsa Varnok"] == (1, 5)
    with pytest.raises(SystemExit, match=r"would get 6 questions"):
        assign(folder, CLASS + LATE)


def test_a_late_student_gets_the_questions_of_the_class(folder, monkeypatch):
    assign(folder, CLASS)
    release_a_new_question(monkeypatch)
    students = assign(folder, CLASS + LATE)
    assert texts(students["Wenna Qiao"]) == texts(students["Ilsa Varnok"])
    assert len(assign(folder.with_name("next"), CLASS)["Ilsa Varnok"].questions) == 6


def test_a_folder_without_stored_questions_outlives_a_new_question(folder, monkeypatch):
    shutil.copytree(OLD_FOLDER, folder, ignore=shutil.ignore_patterns("marks"))
    release_a_new_question(monkeypatch)
    students = assign(folder, HEADER + LATE)
    late = students.pop("Wenna Qiao")
    released = pd.read_csv(OLD_FOLDER / "marks/gradebook.csv", index_col="name")
    marks = totals(folder)
    for name, student in students.items():
        assert marks[name] == (released.loc[name, "total"], 5)
        assert texts(late) == texts(student)


def test_any_id_gives_the_sample_of_the_folder_and_no_file_lists_the_class(folder, capsys):
    students = assign(folder, CLASS)
    capsys.readouterr()
    for student in students.values():
        in_folder = pd.read_csv(folder / "students" / student.file_name / "data.csv")
        for student_id in student.ids:
            sample = dt.my_sample(f" {student_id.upper()}", folder / "class/class-data.json")
            np.testing.assert_array_equal(sample.x, in_folder[["staff", "supplies"]])
            assert student.code in capsys.readouterr().out
    handed_out = b"".join(contents(folder / "class").values()).decode()
    hidden = [read_records(folder).secret, "Ilsa", "Varnok", "Oduya", "input_efficiency"]
    for student in students.values():
        hidden += [student.code, *student.ids, str(student.questions[0].right)[:8]]
    assert [word for word in hidden if word in handed_out] == []


def test_a_wrong_id_is_told_what_to_give(folder):
    assign(folder, "name,id,email\nAda,1,both@example.edu\nBo,2,both@example.edu")
    data = folder / "class/class-data.json"
    for student_id, words in {
        "": "Type your id",
        "3": "No sample",
        "both@example.edu": "No sample",
    }.items():
        with pytest.raises(dt.DataError, match=words):
            dt.my_sample(student_id, data)
    with pytest.raises(dt.DataError, match="beside this notebook"):
        dt.my_sample("1", folder / "class-data.json")


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ('"x@y.edu"', "Ada"),
        ("'X@y.edu' # me", "Ada"),
        ("17", "Ada"),
        ('"Tomé O\'Neil"', "Tomé O'Neil"),
    ],
)
def test_the_typed_id_tells_whose_a_notebook_without_outputs_is(folder, typed, name):
    students = assign(folder, "name,id,email\nAda,17,x@y.edu\nTomé O'Neil,,")
    blank = (folder / "class/homework.ipynb").read_text("utf-8")
    filled = blank.replace(r"student_id = \"\"", json.dumps(f"student_id = {typed}")[1:-1])
    assert codes_by_id(blank.encode(), [*students.values()]) == []
    assert codes_by_id(filled.encode(), [*students.values()]) == [students[name].code]


def test_a_late_student_and_a_late_id_overwrite_nothing(folder, capsys):
    first = assign(folder, CLASS)
    assert "Enrolled Tomé Oduya (to@example.edu)" in capsys.readouterr().out
    before = contents(folder)
    assign(folder, CLASS)
    assert contents(folder) == before
    later_roster = CLASS.replace(",,", ",0020452,") + LATE
    students = assign(folder, later_roster)
    assert "to 1 new student." in capsys.readouterr().out
    assert before.items() < contents(folder).items()
    assert read_records(folder).roster.read_text("utf-8") == later_roster
    for student_id, student in {
        "0020452": first["Tomé Oduya"],
        "0020453": students["Wenna Qiao"],
    }.items():
        dt.my_sample(student_id, folder / "class-2/class-data.json")
        assert student.code in capsys.readouterr().out
    assign(folder, "name\nAlone")
    assert read_records(folder).roster.read_text("utf-8") == later_roster


def test_the_rows_that_are_left_out_are_named(folder, capsys):
    students = assign(folder, 'Student,ID,SIS User ID,Week\nPoints Possible,,,5\n"King, Ada",4,77,')
    assert len(students) == 1
    assert "Left out: Row 2 (Points Possible)" in capsys.readouterr().out


def test_file_names_keep_their_marks_and_old_folders_their_names(folder):
    students = assign(folder, "name\nप्रिया शर्मा\nสมศักดิ์ ใจดี")
    for name, student in students.items():
        assert (folder / "students" / f"{name.replace(' ', '-')}-{student.code}").is_dir()
    code = students["प्रिया शर्मा"].code
    path = folder / f"instructor/{code}.json"
    record = json.loads(path.read_bytes())
    path.write_text(
        json.dumps({key: record[key] for key in ("name", "id", "code", "data", "truth")})
    )
    old_names = [student.file_name for student in read_records(folder).students]
    assert f"प-र-य-शर-म-{code}" in old_names


def test_the_manuals_example_is_set_done_and_marked_without_its_file(folder, tmp_path):
    path = tmp_path / "my_questions.py"
    path.write_text(EXAMPLE, "utf-8")
    assign(folder, CLASS, "--assignment", path)
    path.write_text("title = 'Changed'")
    with pytest.raises(SystemExit, match="Leave out --assignment"):
        assign(folder, CLASS + LATE, "--assignment", path)
    path.unlink()
    students = assign(folder, CLASS + LATE)
    assert texts(students["Wenna Qiao"]) == texts(students["Ilsa Varnok"])
    (folder / "instructor/questions.py").unlink()
    worst = "dt.efficiency(sample).table.score.idxmin()"
    corrected = f"dt.bootstrap(dt.efficiency(sample), rng=7).table.corrected[{worst}, 'score']"
    do_class_notebook(folder, "to@example.edu", [f"[int({worst})]", corrected])
    assert totals(folder)["Tomé Oduya"] == (2, 2)


def test_the_manuals_own_data_are_read_from_beside_the_file(folder, tmp_path):
    rows = [f"F{number},{number + 1},{50 - number},{number + 9}" for number in range(40)]
    (tmp_path / "farms.csv").write_text("\n".join(["farm,land,labour,rice", *rows]))
    path = tmp_path / "farms.py"
    path.write_text(
        f"import dea_teach as dt\ntitle = 'Farms'\n{OWN_DATA}"
        "def questions(sample, truth):\n"
        "    return [{'text': 'How much land?', 'answer': sample.x[:, 0].sum()}]"
    )
    for student in assign(folder, CLASS, "--assignment", path).values():
        data = pd.read_csv(folder / "students" / student.file_name / "data.csv")
        assert student.questions[0].right == data["land"].sum()
    do_class_notebook(folder, "0020451", ["sample.frame['land'].sum()"])
    assert totals(folder)["Ilsa Varnok"] == (1, 1)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("return [{'text': 'a', 'answer': 1 / 0}]", "mine.py, line 6: ZeroDivisionError"),
        ("return [{'text'", "mine.py, line 6: SyntaxError"),
        ("pass", "must return a list"),
        ("return [{'text': 'a'}]", "question 1 needs a 'text' in quotes and an 'answer'"),
        ("return [{'text': 'a', 'answer': 1, 'margin': 1}]", "the key 'margin'. Use only"),
        ("return [{'text': 'a', 'answer': sample.frame}]", "the answer is a DataFrame"),
        ("return [{'text': 'a', 'answer': float('nan')}]", "one finite number"),
        ("return [{'text': 'a', 'answer': 1.0, 'mistakes': {'b': 1.002}}]", "Narrow the leeway"),
        ("return []\ndel title", "needs a text called title"),
        ("return []\ndef questions(sample): pass", r"def questions\(sample, truth\)"),
    ],
)
def test_a_fault_in_own_questions_is_placed_and_leaves_no_folder(folder, tmp_path, line, words):
    path = tmp_path / "mine.py"
    path.write_text(
        "import dea_teach as dt\ntitle = 'Mine'\n"
        "def sample(rng):\n    return dt.simulate.World(n=20).draw(rng)\n"
        f"def questions(sample, truth):\n    {line}"
    )
    with pytest.raises(SystemExit, match=words):
        assign(folder, CLASS, "--assignment", path)
    assert not folder.exists()
