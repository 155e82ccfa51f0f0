"""The roster goes back as it came, with the marks."""

import openpyxl
import pytest

from dea_teach.course.homework.import_file import with_marks
from dea_teach.course.homework.roster import RosterEntry, read_roster

TITLES = ["Scores", "week-3"]


def marked(path, marks):
    return with_marks(path, TITLES, list(zip(read_roster(path), marks, strict=True)), out_of=5)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "class.csv"


@pytest.mark.parametrize(
    ("template", "encoding", "mark"),
    [
        (
            "Student,ID,SIS Login ID,Quiz (6),Week 3 (7)\n    Points Possible,,,5.00,5.00\n"
            '"Öst, Åsa",041,ao,-1,{}\n"Bo, Li",042,lb,2,\n"Student, Test",49,9f,,\n',
            "utf-8",
            "4.5",
        ),
        (
            "Student;ID;Week 3 (7)\r\nPoints Possible;;5,00\r\nÖst, Åsa;041;{}\r\nBo, Li;042;\r\n",
            "utf-8-sig",
            "4,5",
        ),
        (
            '"Last Name"\t"Username"\t"Week 3 [Total Pts: 5 Score] |66"\r\n'
            '"Öst"\t"ao"\t"{}"\r\n"李"\t"li"\t""\r\n',
            "utf-16",
            "4.5",
        ),
        (
            "Username,Last Name,Week 3 Points Grade <Numeric MaxPoints:10 Weight:2>,"
            "End-of-Line Indicator\r\n#ao,Öst,{},#\r\n#li,Li,,#\r\n",
            "utf-8",
            "9",
        ),
        (
            "Identifier,Full name,Grade,Maximum Grade,Last modified\n"
            'Participant 1,Åsa,{},100.00,-\nParticipant 2,Li,,100.00,"two\nlines"\n',
            "utf-8-sig",
            "90",
        ),
        ("sep=;\nClass of 2027\n\nname;Scores\nAsa;{}\n\nLi;\n", "utf-8", "4,5"),
        pytest.param(
            "name,Scores\nŁucja Żak,{}\nLi,\n",
            "cp1250",
            "4.5",
            marks=pytest.mark.filterwarnings("ignore:The file does not name its encoding"),
        ),
    ],
)
def test_only_the_marks_change(template, encoding, mark, path):
    path.write_bytes(template.format("").encode(encoding))
    assert marked(path, [4.5, None]).content == template.format(mark).encode(encoding)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (
            "Student,ID,Quiz (6)\nPoints Possible,,5\nAda,1,\n",
            "Student,ID,Quiz (6),Scores\nPoints Possible,,5,5\nAda,1,,0\n",
        ),
        (
            "Username,Last Name,End-of-Line Indicator\n#a,King,#\n",
            "Username,Last Name,Scores Points Grade,End-of-Line Indicator\n#a,King,0,#\n",
        ),
        (
            "name,Week 3 (6),Week 3 (7)\nAda\n",
            "name,Week 3 (6),Week 3 (7),Scores (marked)\nAda,,,0\n",
        ),
        ("name\nKing, Ada\n", 'name,Scores\n"King, Ada",0\n'),
    ],
)
def test_without_one_column_of_its_name_the_assignment_gets_a_new_one(before, after, path):
    path.write_text(before)
    written = marked(path, [0])
    assert written.content.decode() == after
    assert "new column" in written.notes[0]


def test_a_mark_in_the_roster_is_kept_and_a_difference_is_reported(path):
    path.write_text("name,Scores\nAda,3\nBo,5.00\nCy,EX\nDi,Needs Grading\n")
    written = marked(path, [5, 5, 0, 2])
    assert written.content == b"name,Scores\nAda,3\nBo,5.00\nCy,EX\nDi,2\n"
    assert written.notes[1:] == [
        "Ada (row 2) keeps the 3 that the roster has. The notebook earns 5.",
        "Cy (row 4) keeps the EX that the roster has. The notebook earns 0.",
    ]


def test_scaling_and_a_student_without_a_row_are_reported(path):
    path.write_text("name,id,Scores\nPoints,,20\nAda,1,\n")
    latecomer = RosterEntry("Bo", "2", ("2",), "2")
    notes = with_marks(path, TITLES, [(latecomer, 5)], out_of=5).notes
    assert "out of 20" in notes[1]
    assert "Bo's" in notes[2]


def test_a_formula_becomes_text_and_an_id_stays_as_it_is(path):
    path.write_text("name,id\n=1+1,-ab\nBo,=SUM(A1)\n")
    assert marked(path, [1, 2]).content == b"name,id,Scores\n'=1+1,-ab,1\nBo,'=SUM(A1),2\n"


def test_a_workbook_goes_back_as_csv(tmp_path):
    book = openpyxl.Workbook()
    for row in (["name", "id"], ["Åsa", "007"], ["Bo", 8]):
        book.active.append(row)
    book.save(tmp_path / "class.xlsx")
    written = marked(tmp_path / "class.xlsx", [5, None])
    assert written.suffix == ".csv"
    assert written.content.decode("utf-8-sig") == "name,id,Scores\r\nÅsa,007,5\r\nBo,8,\r\n"
    assert "workbook" in written.notes[0]
