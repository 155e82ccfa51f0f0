"""A class goes through each course system's export, zip and import file."""

import contextlib
import csv
import io
import re
import zipfile
from typing import NamedTuple

import nbformat
import pytest

from dea_teach.course.commands.main import main


class Person(NamedTuple):
    first: str
    last: str
    user: str
    number: int


GOOD = Person("Tomé", "Oduya-Brel", "toduya", 4101)
CARELESS = Person("Ann", "Lee", "alee", 4102)
COPIER = Person("Ann", "Lee Park", "alee2", 4103)
ABSENTEE = Person("伟", "王", "wwang", 4104)
CLASS = [GOOD, CARELESS, COPIER, ABSENTEE]


class System(NamedTuple):
    """What a system writes. The texts with braces are filled in with a person's fields."""

    heading: str
    row: str
    path: str
    typed_id: str
    encoding: str = "utf-8"
    closing: str = ""
    receipt: str = ""
    earlier_path: str = ""


SYSTEMS = {
    "canvas": System(
        heading="Student,ID,SIS User ID,SIS Login ID,Section,Week 3 (7001),Current Score\n"
        "    Points Possible,,,,,5.00,(read only)\n",
        row='"{last}, {first}",{number},00{number}9,{user},DEA,{mark},\n',
        closing='"Student, Test",4199,,9f3ab,DEA,,\n',
        path="{squeezed}_{number}_9{number}_homework.ipynb",
        typed_id="00{number}9",
    ),
    "moodle": System(
        heading="Identifier,Full name,Email address,Grade,Maximum Grade\n",
        row="Participant 88{number},{first} {last},{user}@example.edu,{mark},5.00\n",
        encoding="utf-8-sig",
        path="{first} {last}_88{number}_assignsubmission_file/homework.ipynb",
        typed_id="{user}@example.edu",
    ),
    "blackboard": System(
        heading='"Last Name"\t"First Name"\t"Username"\t"Week 3 [Total Pts: 5] |66401"\r\n',
        row='"{last}"\t"{first}"\t"{user}"\t"{mark}"\r\n',
        encoding="utf-16",
        path="Week 3_{user}_attempt_2026-10-01-09-00-00_homework.ipynb",
        typed_id="{user}",
        receipt="Week 3_{user}_attempt_2026-10-01-09-00-00.txt",
        earlier_path="Week 3_{user}_attempt_2026-09-30-23-59-00_homework.ipynb",
    ),
    "brightspace": System(
        heading="OrgDefinedId,Username,Last Name,First Name,"
        "Week 3 Points Grade <Numeric MaxPoints:5>,End-of-Line Indicator\r\n",
        row="#00{number}9,#{user},{last},{first},{mark},#\r\n",
        encoding="utf-8-sig",
        path="{number}-555 - {first} {last} - Oct 1, 2026 926 AM/homework.ipynb",
        typed_id="00{number}9",
        receipt="index.html",
        earlier_path="{number}-555 - {first} {last} - Sep 30, 2026 1159 PM/homework.ipynb",
    ),
    "classroom": System(
        heading="Last Name,First Name,Email Address,Week 3\nDate,,,Sep 1\nPoints,,,5\n",
        row="{last},{first},{user}@example.edu,{mark}\n",
        path="Week 3/{first} {last} - homework.ipynb",
        typed_id="{user}@example.edu",
    ),
}
RIGHT = [
    "dt.efficiency(clinics).table.score['U07']",
    "list(dt.efficiency(clinics).peers.loc['U07'].index)",
    "(dt.efficiency(clinics).targets.staff / clinics.x[:, 0])[asked]",
    "dt.scale(clinics).table.scale_efficiency['U07']",
    "(dt.scale(clinics).table.returns == 'increasing').sum()",
]
TWO_WRONG = ["dt.efficiency(clinics, rts='crs').table.score['U07']", "['U07']", *RIGHT[2:]]


def filled(template, person, mark=""):
    squeezed = re.sub(r"\W", "", person.last + person.first).lower()
    return template.format(**person._asdict(), squeezed=squeezed, mark=mark)


def export(system, marks):
    rows = [filled(system.row, person, marks.get(person, "")) for person in CLASS]
    return "".join([system.heading, *rows, system.closing]).encode(system.encoding)


def worked(folder, typed_id, answers):
    """Do the class's notebook as a student would: give an id, answer, and run every cell."""
    (path,) = folder.glob("class/*.ipynb")
    notebook = nbformat.read(path, as_version=4)
    names = {}
    for cell in notebook.cells:
        if cell.cell_type != "code":
            continue
        cell.source = re.sub(r"(?m)^student_id = .*", f"student_id = {typed_id!r}", cell.source)
        if blank := re.search(r"answer_(\d) = \.\.\.", cell.source):
            cell.source = cell.source.replace("...", answers[int(blank[1]) - 1], 1)
        with contextlib.chdir(path.parent), contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(cell.source, names)
        cell.outputs = [nbformat.v4.new_output("stream", text=printed.getvalue())]
        if personal_question := re.search(r"Your question 3.*?(U\d+)", printed.getvalue(), re.S):
            names.setdefault("asked", personal_question[1])
    return nbformat.writes(notebook)


def hand_back(path, system, folder):
    """Write the system's zip. The copier hands in the good student's notebook."""
    good = worked(folder, filled(system.typed_id, GOOD), RIGHT)
    careless_id = filled(system.typed_id, CARELESS)
    work = {GOOD: good, CARELESS: worked(folder, careless_id, TWO_WRONG), COPIER: good}
    files = {}
    for person, notebook in work.items():
        files[filled(system.path, person)] = notebook
        if system.receipt:
            receipt = filled("Name: {first} {last} ({user})\nFiles: homework.ipynb", person)
            files[filled(system.receipt, person)] = receipt
    if system.earlier_path:
        files[filled(system.earlier_path, CARELESS)] = worked(folder, careless_id, RIGHT)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)


def gradebook(marks_folder):
    """Return the rows by person. Each must be one person's, and nobody may have two."""
    with (marks_folder / "gradebook.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    by_person = {}
    for row in rows:
        words = sorted(row["name"].replace(",", "").split())
        (person,) = [
            member for member in CLASS if sorted(f"{member.first} {member.last}".split()) == words
        ]
        assert person not in by_person
        by_person[person] = row
    return by_person


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:No upper elasticity")
@pytest.mark.parametrize("system", SYSTEMS.values(), ids=SYSTEMS)
def test_every_row_is_right_from_the_export_to_the_import(system, tmp_path, monkeypatch):
    monkeypatch.setattr("secrets.token_hex", lambda: "a secret")
    folder = tmp_path / "week-3"
    roster = tmp_path / "export.csv"
    download = tmp_path / "download.zip"
    roster.write_bytes(export(system, marks={}))
    main(["assign", str(roster), str(folder)])
    hand_back(download, system, folder)
    main(["mark", str(folder), str(download)])

    rows = gradebook(folder / "marks")
    totals = {person: row["total"] for person, row in rows.items()}
    assert totals == {GOOD: "5", CARELESS: "3", COPIER: "", ABSENTEE: "0"}
    assert {person: row["status"] for person, row in rows.items()} == {
        GOOD: "marked; name and content disagree",
        CARELESS: "marked (the later attempt)" if system.earlier_path else "marked",
        COPIER: "name and content disagree",
        ABSENTEE: "missing",
    }
    for person in (GOOD, CARELESS):
        assert rows[person]["file"] == f"download.zip/{filled(system.path, person)}"
    assert (folder / "marks/import.csv").read_bytes() == export(system, totals)
    with zipfile.ZipFile(folder / "marks/feedback.zip") as feedback:
        assert len(feedback.namelist()) == 2
        for person in (GOOD, CARELESS):
            path = filled(system.path, person).removeprefix("Week 3/")
            handed_in = path.removesuffix("homework.ipynb")
            (page,) = [name for name in feedback.namelist() if name.startswith(handed_in)]
            assert person.last in feedback.read(page).decode()
