"""Whom a class list enrols, and under which identity."""

import pytest

from dea_teach.base.errors import DataError
from dea_teach.course.homework.roster import enrolled_as, read_roster, rows_left_out

CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Week 3 (70)
,,,,,Manual Posting
    Points Possible,,,,,5.00
"King, Ada",41,007,aking,A,
"Student, Test",49,,9f3ab,A,
"""
BLACKBOARD = '"Last Name"\t"First Name"\t"Username"\t"Student ID"\n'


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        path = tmp_path / "class.csv"
        path.write_bytes(text.encode(encoding))
        return path

    return save


@pytest.mark.parametrize(
    ("text", "name", "ids", "rows"),
    [
        (CANVAS, "King, Ada", ("41", "007", "aking"), [2, 3, 5]),
        (
            "LastName;FirstName;ID;SIS Login ID;A, B (7)\nPoints Possible;;;;5,0\nKing;Ada;41;ak;",
            "Ada King",
            ("41", "ak"),
            [2],
        ),
        (
            "Last Name,First Name,Email Address,A\nDate,,,Sep 1\nPoints,,,5\nKing,Ada,a@x.org,",
            "Ada King",
            ("a@x.org",),
            [2, 3],
        ),
        (
            "OrgDefinedId,Username,Last Name,First Name\n#007,#aking,King,Ada",
            "Ada King",
            ("007", "aking"),
            [],
        ),
        ("Vorname,Nachname,ID-Nummer\nअनिल,शर्मा,007", "अनिल शर्मा", ("007",), []),
        ("ID,Vollständiger Name\nTeilnehmer/in8,王伟", "王伟", ("Teilnehmer/in8",), []),
        (
            BLACKBOARD + "King\tAda\taking\t\nX\tY\tprof_previewuser\t",
            "Ada King",
            ("aking",),
            [3],
        ),
        ("name\nDate", "Date", (), []),
        ("name,id\nDate,4", "Date", ("4",), []),
        ("name,id\nTest Student,4", "Test Student", ("4",), []),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_an_export_gives_its_students_and_no_other_row(text, name, ids, rows, encoding, saved):
    path = saved(text, encoding)
    assert [(entry.name, entry.ids) for entry in read_roster(path)] == [(name, ids)]
    assert [left_out.row for left_out in rows_left_out(path)] == rows


def test_a_row_that_is_left_out_says_why(saved):
    last = rows_left_out(saved(CANVAS))[-1]
    assert str(last) == "Row 5 (Student, Test) is Canvas's test student."


@pytest.mark.parametrize(
    ("text", "identity"),
    [
        (CANVAS, "41"),
        (BLACKBOARD + "King\tAda\taking\t007", "007"),
        (BLACKBOARD + "King\tAda\taking\t", "Ada King"),
        ("OrgDefinedId,Last Name,First Name,Email\n#007,King,Ada,a@x.org", "a@x.org"),
        ("OrgDefinedId,Last Name,First Name\n#007,King,Ada", "Ada King"),
        ("Identifier,Full name\nParticipant 8,Ada King", "Ada King"),
        ("Name,Vorname,Matrikelnummer\nKing,Ada,007", "King"),
        ("name,id\nAda,#7", "#7"),
    ],
)
def test_a_student_has_the_identity_that_the_first_release_gave(text, identity, saved):
    assert [entry.identity for entry in read_roster(saved(text))] == [identity]


def test_namesakes_are_told_apart_by_any_identifier(saved):
    entries = read_roster(saved(BLACKBOARD + "Qiao\tWen\twq\t\nQiao\tWen\twq2\t"))
    assert [entry.identity for entry in entries] == ["wq", "wq2"]


def test_an_export_without_students_is_refused(saved):
    with pytest.raises(DataError, match=r"lists no student.*Points Possible"):
        read_roster(saved("Student,ID,SIS Login ID\nPoints Possible,,"))


def test_an_id_that_is_filled_in_later_makes_no_second_student(saved):
    students = read_roster(saved("name,id,email\nWen,,w@x.org\nWen,,v@x.org\nAda,,"))
    later = read_roster(saved("name,id,email\nWen,1,v@x.org\nAda,2,\nWen,3,u@x.org"))
    assert [enrolled_as(entry, students) for entry in later] == [students[1], students[2], None]
