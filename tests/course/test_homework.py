"""An instructor sets work, students do it more or less well, and the marks are as deserved."""

import contextlib
import io
import json
import re
import shutil
from html import unescape

import nbformat
import pandas as pd
import pytest
from nbclient import NotebookClient

from dea_teach.course.commands import main as commands
from dea_teach.course.commands.main import main
from dea_teach.course.homework.assignments import ASSIGNMENTS
from dea_teach.course.homework.roster import read_roster

MEAN = "__import__('numpy').exp(__import__('numpy').log({}).mean())"
INDEX = "dt.malmquist(clinics).table"
GROUPS = "dt.aggregate(clinics).table"
# For each question: a good student's answer, a careless one's, and what the latter is told.
WORK = {
    "scores": [
        (
            "dt.efficiency(clinics).table.loc['U07', 'score']",
            "dt.efficiency(clinics, rts='crs').table.score['U07']",
            "under constant returns",
        ),
        ("dt.efficiency(clinics).peers.loc['U07'].index", "['U07']", "You have 0 of the"),
        (
            "(dt.efficiency(clinics).targets.staff / clinics.x[:, 0])['ASKED']",
            "dt.efficiency(clinics).table.score['ASKED']",
            "leaves the slack in",
        ),
        (
            "dt.scale(clinics).table.loc[['U07'], 'scale_efficiency']",
            "100 * dt.scale(clinics).table.scale_efficiency['U07']",
            "a percentage",
        ),
        (
            "(dt.scale(clinics).table.returns == 'increasing').sum()",
            "(dt.scale(clinics).table.returns == 'decreasing').sum()",
            "have decreasing returns",
        ),
    ],
    "malmquist": [
        (f"{INDEX}.malmquist['U07']", f"1 / {INDEX}.malmquist['U07']", "upside down"),
        (
            f"{INDEX}.loc[['U07'], ['technical_change']]",
            f"{INDEX}.efficiency_change['U07'].values",
            "its catching up",
        ),
        (MEAN.format(f"{INDEX}.malmquist"), f"{INDEX}.malmquist.mean()", "arithmetic mean"),
        (f"({INDEX}.malmquist > 1).sum()", f"{INDEX}.malmquist", "Give one value"),
    ],
    "groups": [
        (
            "dt.efficiency(clinics).table.score[(clinics.frame.owner == 'public').values].mean()",
            "dt.efficiency(clinics.subset(clinics.frame.owner == 'public')).table.score.mean()",
            "their own frontier",
        ),
        (
            f"{GROUPS}.loc['public', 'aggregate']",
            f"{GROUPS}.loc['public', 'mean']",
            "the plain mean",
        ),
        (
            f"{GROUPS}['aggregate']['public'] / {GROUPS}['aggregate']['private']",
            "'high'",
            "Give a number",
        ),
        (
            "dt.compare_groups(dt.aggregate(clinics), n_resamples=99_999, rng=5)"
            ".table.p_value['mean']",
            "1.5",
            "Compare it",
        ),
    ],
    "ray": [
        (
            "__import__('math').atan(clinics.y[6, 1] / clinics.y[6, 0])",
            "__import__('math').atan(clinics.y[6, 0] / clinics.y[6, 1])",
            "the other axis",
        ),
        (
            "round(dt.ray_frontier(clinics).table.efficiency.mean(), 3)",
            "dt.efficiency(clinics, orientation='output').table.efficiency.mean()",
            "counts luck as waste",
        ),
        ("dt.ray_frontier(clinics).table.efficiency['U07']", "7", "Compare it"),
        (
            "[dt.ray_frontier(clinics).elasticities.scale.mean()]",
            "dt.ray_frontier(clinics).elasticities.staff.mean()",
            "staff's alone",
        ),
    ],
}
pytestmark = pytest.mark.filterwarnings("ignore:No upper elasticity")


def assign(folder, roster="name,id\nGood,1\nCareless,2\nAbsent,3", *options):
    """Under a fixed secret, unless the folder has one, so that the test is repeatable."""
    (path := folder.with_suffix(".csv")).write_text(roster, "utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("secrets.token_hex", lambda: "a secret")
        main(["assign", str(path), str(folder), *options])


def own(folder, name):
    (path,) = folder.glob(f"students/{name}-*/*.ipynb")
    return path


def answered(path, answers, essay="", kernel=False):
    notebook, names = nbformat.read(path, 4), {}
    for k, answer in enumerate(answers, 1):
        if "ASKED" in answer:
            answer = answer.replace(
                "ASKED", re.search(r"U\d+", notebook.cells[2 * k + 1].source)[0]
            )
        for cell in notebook.cells:
            cell.source = cell.source.replace(f"answer_{k} = ...", f"answer_{k} = {answer}")
    notebook.cells[-2].source = essay or notebook.cells[-2].source
    if kernel:
        return NotebookClient(notebook, resources={"metadata": {"path": path.parent}}).execute()
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        with contextlib.chdir(path.parent), contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(cell.source, names)
        cell.outputs = [nbformat.v4.new_output("stream", text=printed.getvalue())]
    return notebook


def gradebook(folder, marks="marks"):
    main(["mark", str(folder)])
    return pd.read_csv(folder / marks / "gradebook.csv", keep_default_na=False, dtype=str)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("name", ASSIGNMENTS)
def test_a_good_a_careless_and_an_absent_student_get_their_marks(name, tmp_path):
    assign(folder := tmp_path / "work", "name\nGood\nCareless\nAbsent", "--assignment", name)
    good, careless, causes = zip(*WORK[name], strict=True)
    notebook = answered(own(folder, "Good"), good, "Cut <b>staff</b>.", kernel=name == "scores")
    nbformat.write(notebook, folder / "handed-in" / "final (2).ipynb")
    nbformat.write(answered(own(folder, "Careless"), careless), folder / "handed-in" / "c.ipynb")
    assert gradebook(folder)[["name", "status", "total"]].to_numpy().tolist() == [
        ["Absent", "missing", "0"],
        ["Careless", "marked", "0"],
        ["Good", "marked", str(len(good))],
    ]
    page = unescape(next(folder.glob("marks/feedback/Careless*")).read_text("utf-8"))
    for part, cause in zip(page.split("<h2>Question")[1:], causes, strict=True):
        assert cause in part
    assert "data:image/png" in page and "and the truth is" in page
    assert "Cut &lt;b&gt;staff" in (folder / "marks/written-answers.html").read_text("utf-8")


def test_whatever_is_handed_in_becomes_a_row_and_is_never_run(tmp_path):
    assign(folder := tmp_path / "work", "name\nA\nB\nC\nD\nE")
    box, proof = folder / "handed-in", tmp_path / "it ran"
    (box / "half.ipynb").write_bytes(own(folder, "A").read_bytes()[:1200])
    (box / own(folder, "E").with_suffix(".pdf").name).write_bytes(b"%PDF\xff")
    (box / "stranger.ipynb").write_text('{"cells": 3}')
    (box / ".DS_Store").write_text("")
    text = own(folder, "B").read_text("utf-8")
    trap = json.dumps(f"open({str(proof)!r}, 'w')")[1:-1]
    (box / "b.txt").write_text(text.replace("answer_1 = ...", f"answer_1 = {trap}"), "utf-8")
    notebook = answered(own(folder, "C"), [WORK["scores"][0][0]])
    nbformat.write(notebook, box / "c1.ipynb")
    right = re.search(r"Answer 1: (0\.\d+)", str(notebook))[1]
    notebook.cells[4].source = "answer_1 = 2\nprint('Answer 1:', answer_1)"  # over an old output
    nbformat.write(notebook, box / "c2.ipynb")
    typed = own(folder, "C").read_text("utf-8").replace("_1 = ...", f"_1 = {float(right):.3f}")
    (box / "c3.ipynb").write_text(typed, "utf-8")
    shutil.copytree(own(folder, "D").parent, box / "from D")
    book = gradebook(folder)
    assert "c1.ipynb (1 right), c2.ipynb (0 right) and c3.ipynb (1 right)" in book["note"][2]
    assert book[["name", "status", "total"]].to_numpy().tolist() == [
        ["A", "damaged", ""],
        ["B", "partly not run", ""],
        ["C", "attempts differ", ""],
        ["D", "no answers", "0"],
        ["E", "a PDF", ""],
        ["", "no known code", ""],
    ]
    assert not proof.exists()
    before = contents(folder)
    assert len(gradebook(folder, "marks-2")) == 6 and before.items() <= contents(folder).items()


def test_a_late_enrolment_changes_nothing_and_only_the_secret_decides_the_data(tmp_path):
    def data(folder, name):
        return own(folder, name).with_name("data.csv").read_text()

    assign(first := tmp_path / "first", "name\nAda\nBo")
    own(first, "Ada").write_text("my work")
    before = contents(first)
    assign(first, "name\nAbe\nBo\nAda")
    assign(first, "id;name\n1;Ada\n2;Bo\n3;Abe\n4;Bo")
    assert before.items() < contents(first).items() and len([*first.glob("students/*")]) == 4
    assign(second := tmp_path / "second", "name\nAbe")
    main(["assign", str(second.with_suffix(".csv")), str(tmp_path / "third")])
    assert data(first, "Ada") != data(first, "Abe") == data(second, "Abe")
    assert data(second, "Abe") != data(tmp_path / "third", "Abe")
    assert not any(b"a secret" in text for text in contents(first / "students").values())


def test_names_stay_text_and_inside_the_folder(tmp_path):
    names = ["../../up", "=1+1", "<script>$x$", "CON", "con.", "李明", "…", "x" * 300]
    assign(folder := tmp_path / "work", "\n".join(["name", *names]))
    main(["mark", str(folder), str(folder / "students")])
    assert {path.name for path in tmp_path.iterdir()} == {"work", "work.csv"}
    assert len([*folder.glob("students/*/data.csv")]) == len(names)
    assert {*pd.read_csv(folder / "marks/gradebook.csv")["name"]} == {*names, "'=1+1"} - {"=1+1"}
    assert not any(b"<script>" in page.read_bytes() for page in folder.glob("marks/**/*.html"))


@pytest.mark.parametrize(
    ("text", "students"),
    [
        (
            b"Name\r\nAda Lovelace\r\nHopper, Grace\r\n",
            [("Ada Lovelace", ""), ("Hopper, Grace", "")],
        ),
        (b"\xef\xbb\xbfid;name\n007;Ada\n\n", [("Ada", "007")]),
        (
            b"Class of 2027\nFirst name,Surname,Email address\nAda,King,a@x.org",
            [("Ada King", "a@x.org")],
        ),
        ("name\nÅsa Öberg\nBjörn Märta".encode("utf-16"), [("Åsa Öberg", ""), ("Björn Märta", "")]),
    ],
)
def test_a_roster_is_read_as_it_was_saved(text, students, tmp_path):
    (tmp_path / "class.csv").write_bytes(text)
    entries = read_roster(tmp_path / "class.csv")
    assert [(entry.name, entry.id) for entry in entries] == students


@pytest.mark.parametrize(
    ("roster", "words"),
    [
        ("Ada\nBo", "needs a first row"),
        ("name\n", "needs a first row"),
        ("name\nAda\nBo\nada", "Rows 2 and 4"),
        ("name,id\n,4", "Row 2 .* has no name"),
    ],
)
def test_a_bad_roster_is_refused_before_anything_is_written(roster, words, tmp_path):
    with pytest.raises(SystemExit, match=words):
        assign(tmp_path / "work", roster)
    assert not (tmp_path / "work").exists()


def test_a_folder_keeps_its_assignment_and_its_secret(tmp_path):
    assert tuple(ASSIGNMENTS) == commands.ASSIGNMENTS
    assign(folder := tmp_path / "work", "name\nAda")
    with pytest.raises(SystemExit, match="holds the assignment 'scores'"):
        assign(folder, "name\nAda", "--assignment", "ray")
    (folder / "instructor/secret.json").unlink()
    for command in (lambda: assign(folder, "name\nAda"), lambda: main(["mark", str(folder)])):
        with pytest.raises(SystemExit, match=r"secret\.json is missing"):
            command()
