"""Whatever is handed in, each student has one true row, and the instructor's marks are kept."""

import csv
import io
import json
import re
import shutil
import tracemalloc
import zipfile

import pandas as pd
import pytest
import xlsxwriter

import dea_teach as dt
from dea_teach.course.commands.main import main
from dea_teach.course.homework import feedback, unpacking
from dea_teach.course.homework.records import read_records

ROSTER = "name,id\nAda King,4101\nBo Lind,4102\nCy Moss,4103\n"
ADA = "kingada_4101_1_"  # how Canvas begins the name of a file
BO = "lindbo_4102_2_"
DISAGREE = "name and content disagree"
MEGABYTE = 2**20


@pytest.fixture(scope="module")
def assigned(tmp_path_factory):
    roster = tmp_path_factory.mktemp("class") / "roster.csv"
    roster.write_text(ROSTER)
    main(["assign", str(roster), str(roster.with_name("week"))])
    return roster.with_name("week")


@pytest.fixture
def week(assigned, tmp_path, monkeypatch):
    monkeypatch.setattr(feedback, "frontiers", lambda assignment, sample: None)  # which is slow
    return shutil.copytree(assigned, tmp_path / "week")


def work(week, name, n_right=5, essay="Fewer staff."):
    """Return a student's notebook, with the right answers typed into its first questions."""
    (student,) = [student for student in read_records(week).students if name in student.name]
    text = next(week.glob(f"students/*{student.code}/*.ipynb")).read_text("utf-8")
    for number, question in enumerate(student.questions[:n_right], start=1):
        answer = sorted(question.right) if isinstance(question.right, set) else question.right
        text = text.replace(f"answer_{number} = ...", f"answer_{number} = {answer}")
    return text.replace("*Double-click here, and write your answer.*", essay).encode()


def zipped(files, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


def mark(week, files=None):
    """Mark, with these files in a system's zip, and return the folder of the marks."""
    if files is not None:
        (week / "handed-in/download.zip").write_bytes(zipped(files))
    before = set(week.glob("marks*"))
    main(["mark", str(week)])
    (marks,) = set(week.glob("marks*")) - before
    return marks


def table(path):
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def rows(marks, columns=("status", "total")):
    return [tuple(row) for row in table(marks / "gradebook.csv")[list(columns)].to_numpy()]


def returned(marks):
    with zipfile.ZipFile(marks / "feedback.zip") as archive:
        assert len(archive.namelist()) == len(list((marks / "feedback").iterdir()))
        return {name: archive.read(name).decode() for name in archive.namelist()}


def test_a_receipt_is_no_notebook_and_the_later_attempt_counts(week):
    early = "Week_aking_attempt_2026-09-30-09-00-00"
    late = "Week_aking_attempt_2026-10-01-09-00-00"
    files = {
        f"{late}_a.ipynb": work(week, "Ada", 3),
        f"{late}_a.html": b"<!DOCTYPE html>" + work(week, "Ada", 3),
        f"{late}.txt": "Name: Ada King (aking)\n",
        f"{early}_a.ipynb": work(week, "Ada", 5),
        f"{early}.txt": "Name: Ada King (aking)\n",
        "index.html": f"<html>{next(week.glob('students/Bo*')).name}.ipynb",
    }
    marks = mark(week, files)
    assert rows(marks) == [("marked (the later attempt)", "3"), ("missing", "0"), ("missing", "0")]
    assert list(returned(marks)) == [f"{late}_a-feedback.html"]


def test_an_earlier_attempt_does_not_stand_in_for_a_damaged_one(week):
    files = {
        "4101-5 - Ada King - Sep 30, 2026 1159 PM/a.ipynb": work(week, "Ada"),
        "4101-5 - Ada King - Oct 1, 2026 926 AM/a.ipynb": work(week, "Ada")[:900],
    }
    assert rows(mark(week, files))[0] == ("damaged (the later attempt)", "")


def test_attempts_without_an_order_count_only_if_they_agree(week):
    files = {
        "1.ipynb": work(week, "Ada", 2),
        "2.ipynb": work(week, "Ada", 4),
        "3.ipynb": work(week, "Bo"),
        "4.ipynb": work(week, "Bo"),
        "5.ipynb": work(week, "Cy", 0),
        "6.ipynb": work(week, "Cy", 1),
    }
    marks = mark(week, files)
    assert rows(marks) == [
        ("attempts differ", ""),
        ("marked (one of 2 files)", "5"),
        ("marked", "1"),
    ]
    assert "1.ipynb (2 right) and download.zip/2.ipynb (4 right)" in rows(marks, ["note"])[0][0]


def test_nobody_gets_a_mark_or_the_answers_for_a_classmates_file(week, capsys):
    copy = {f"{BO}Ada-King.ipynb": work(week, "Ada")}
    marks = mark(week, copy)
    assert rows(marks) == [(DISAGREE, ""), (DISAGREE, ""), ("missing", "0")]
    assert returned(marks) == {}
    assert f"Bo Lind (4102): {DISAGREE}" in capsys.readouterr().out

    marks = mark(week, copy | {f"{ADA}a.ipynb": work(week, "Ada", 4)})
    assert rows(marks)[:2] == [(f"marked; {DISAGREE}", "4"), (DISAGREE, "")]
    assert list(returned(marks)) == [f"{ADA}a-feedback.html"]
    assert table(marks / "import.csv").iloc[:, -1].tolist() == ["4", "", "0"]


def test_a_namesake_gets_no_0_for_a_file_that_may_be_theirs(week, tmp_path, capsys):
    notebook = work(week, "Ada")
    roster = tmp_path / "roster.csv"
    roster.write_text(f"{ROSTER}Ada King,4104\n")
    main(["assign", str(roster), str(week)])
    marks = mark(week, {"77-5 - Ada King - Oct 1, 2026 926 AM/a.ipynb": notebook})
    assert rows(marks)[:3] == [("marked", "5"), ("missing", ""), ("missing", "0")]
    assert "Ada King (4104): missing" in capsys.readouterr().out


def test_a_strangers_file_earns_nothing_and_nobodys_file_is_reported(week):
    files = {
        "zedzoe_9999_1_a.ipynb": work(week, "Ada"),
        f"{BO}lesson.ipynb": json.dumps({"cells": []}),
        "scan.pdf": b"%PDF-1.4",
    }
    assert rows(mark(week, files)) == [
        ("owner unclear", ""),
        ("no known code", ""),
        ("missing", ""),  # since the scan may be Cy's
        ("no known code", ""),
    ]


def test_feedback_mirrors_moodles_folders_and_a_students_zip_is_opened(week, tmp_path):
    students_zip = zipped(
        {
            "../../../escaped.ipynb": work(week, "Ada"),
            "data.csv": "clinic",
            ".ipynb_checkpoints/a.ipynb": work(week, "Ada", 1),
        }
    )
    files = {
        "Ada King_881_assignsubmission_file/work.zip": students_zip,
        "/../Bo Lind_882_assignsubmission_file/../../b.ipynb": work(week, "Bo", 2),
    }
    download = tmp_path / "download.zip"
    download.write_bytes(zipped(files))
    main(["mark", str(week), str(download)])
    assert rows(week / "marks") == [("marked", "5"), ("marked", "2"), ("missing", "0")]
    pages = returned(week / "marks")
    assert len(pages) == 2
    assert "Ada King" in pages["Ada King_881_assignsubmission_file/feedback.html"]
    assert "Bo Lind" in pages["Bo Lind_882_assignsubmission_file/feedback.html"]
    assert set(tmp_path.iterdir()) == {week, download}
    assert not list(tmp_path.parent.rglob("escaped.ipynb"))


@pytest.fixture(scope="module")
def last_week(assigned):
    folder = assigned.with_name("last-week")
    main(["assign", str(assigned.with_name("roster.csv")), str(folder)])
    return folder


def class_work(week, student_id):
    """Return the class's notebook without outputs, with an id and a wrong first answer typed in."""
    text = (week / "class/homework.ipynb").read_text("utf-8")
    text = text.replace(r"student_id = \"\"", f"student_id = '{student_id}'")
    return text.replace("answer_1 = ...", "answer_1 = 7").encode()


def test_last_weeks_notebook_is_not_marked_as_this_weeks(week, last_week):
    this_weeks_name = next(week.glob("students/Bo*")).name
    files = {
        f"{ADA}homework.ipynb": class_work(last_week, "4101"),
        f"{this_weeks_name}.ipynb": work(last_week, "Bo"),
        "homework.ipynb": class_work(week, "4103"),
    }
    marks = mark(week, files)
    assert rows(marks) == [("no known code", ""), ("no known code", ""), ("marked", "0")]
    assert "another assignment" in rows(marks, ["note"])[0][0]
    assert len(returned(marks)) == 1


def test_last_weeks_data_file_is_refused_by_this_weeks_notebook(week, last_week):
    notebook = (week / "class/homework.ipynb").read_text("utf-8")
    (code,) = re.findall(r'dt.my_sample\(student_id, assignment=\\"(\w+)', notebook)
    assert len(dt.my_sample("4101", week / "class/class-data.json", assignment=code)) == 40
    with pytest.raises(dt.DataError, match="belongs to another assignment"):
        dt.my_sample("4101", last_week / "class/class-data.json", assignment=code)


@pytest.mark.parametrize(
    ("n_files", "size", "reason", "adas_total"),
    [
        (10_000, 0, "more than 10,000 files", ""),
        (2, MEGABYTE, "more than 2 MB", "5"),
    ],
)
def test_nobody_gets_0_for_what_a_download_holds_beyond_its_limits(
    week, monkeypatch, capsys, n_files, size, reason, adas_total
):
    outer, inner = unpacking.ZIP_LIMITS
    # The real 4,000 MB would take too long to unpack.
    monkeypatch.setattr(unpacking, "ZIP_LIMITS", (outer._replace(megabytes=2), inner))
    data = {f"{number}.csv": bytes(size) for number in range(n_files)}
    files = {f"{ADA}a.ipynb": work(week, "Ada"), **data, f"{BO}b.ipynb": work(week, "Bo")}
    marks = mark(week, files)
    assert table(marks / "import.csv").iloc[:, -1].tolist() == [adas_total, "", ""]
    assert reason in capsys.readouterr().out


def with_directory_field(archive, offset, value):
    """Change a field of the first entry in a zip's central directory."""
    start = archive.index(b"PK\x01\x02") + offset
    return archive[:start] + value + archive[start + len(value) :]


def large_zip():
    return zipped({"a.ipynb": bytes(21 * MEGABYTE)})


@pytest.mark.parametrize(
    ("name", "content", "status"),
    [
        ("a.ipynb", lambda: bytes(21 * MEGABYTE), "too large"),
        ("a.zip", large_zip, "too large"),
        ("a.zip", lambda: with_directory_field(large_zip(), 24, b"\x09\0\0\0"), "damaged"),
        ("a.zip", lambda: zipped({f"{n}.txt": "" for n in range(201)}), "too large"),
        (
            "a.zip",
            lambda: zipped({f"{n}.csv": bytes(18 * MEGABYTE) for n in range(6)}),
            "too large",
        ),
        ("a.zip", lambda: with_directory_field(zipped({"a.ipynb": "{}"}), 8, b"\1"), "encrypted"),
        ("a.zip", lambda: zipped({"a.ipynb": "{}"})[:40], "damaged"),
        ("a.zip", lambda: zipped({"a.ipynb": "{}"}, zipfile.ZIP_BZIP2), "not unpacked"),
        ("a.zip", lambda: zipped({"b.zip": zipped({"a.ipynb": "{}"})}), "not unpacked"),
        ("a.zip", lambda: zipped({}), "no notebook"),
        ("a.html", lambda: b"<!DOCTYPE html><html></html>", "an HTML export"),
        ("a.docx", lambda: zipped({"word/document.xml": ""}), "no notebook"),
        ("data.csv", lambda: b"clinic", "no notebook"),
    ],
)
def test_a_file_that_cannot_be_marked_is_called_what_it_is(week, name, content, status):
    marks = mark(week, {ADA + name: content(), f"{BO}b.ipynb": work(week, "Bo")})
    assert rows(marks) == [(status, ""), ("marked", "5"), ("missing", "0")]


def test_memory_does_not_grow_with_the_number_of_files(week):
    notebook = work(week, "Ada") + b" " * MEGABYTE

    def peak_memory(n_files):
        download = zipped({f"{number}.ipynb": notebook for number in range(n_files)})
        (week / "handed-in/download.zip").write_bytes(download)
        tracemalloc.start()
        marks = mark(week)
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        assert rows(marks)[0] == (f"marked (one of {n_files} files)", "5")
        return peak

    assert peak_memory(100) < peak_memory(2) + 10 * MEGABYTE


def test_an_export_is_not_taken_for_an_index(week):
    files = {"index.html": b"<!DOCTYPE html>" + work(week, "Ada")}
    assert rows(mark(week, files))[0] == ("an HTML export", "")


def test_a_name_of_any_length_does_not_stop_the_feedback(week):
    files = {ADA + "a" * 65_510 + ".ipynb": work(week, "Ada")}
    (name,) = returned(mark(week, files))
    assert name.startswith("Ada-King-hw")


def test_all_text_is_quoted_and_none_is_a_formula(week):
    (week / "handed-in/=a;=1+1.ipynb").write_bytes(work(week, "Ada"))
    text = (mark(week) / "gradebook.csv").read_text("utf-8-sig")
    # This reader raises an error at any text that is not quoted.
    _, ada, *_ = csv.reader(io.StringIO(text), quoting=csv.QUOTE_NONNUMERIC)
    assert ada[:5] == ["Ada King", "4101", "marked", "'=a;=1+1.ipynb", 5]


def filled_in(week, entries):
    """Mark once, and return the instructor's sheet with entries by row and title."""
    mark(week, {f"{ADA}a.ipynb": work(week, "Ada", 4), f"{BO}b.ipynb": b"{"})
    sheet = table(week / "instructor/my-marks.csv")
    for place, entry in entries.items():
        sheet.loc[place] = entry
    return sheet


@pytest.mark.parametrize("saved_as", ["commas", "semicolons", "workbook"])
def test_the_instructors_marks_survive_a_spreadsheet_and_marking_again(week, saved_as):
    entries = {
        (0, "written answer"): "3",
        (1, "written answer"): "2,5",
        (2, "questions"): "2",
        (2, "written answer"): "0",
    }
    sheet = filled_in(week, entries).iloc[::-1].assign(id="4,1E+03", name="Åsa?", remark="a, b")
    path = week / "instructor/my-marks.csv"
    if saved_as == "workbook":
        path = path.with_suffix(".xlsx")
        with xlsxwriter.Workbook(path, {"strings_to_numbers": True}) as book:
            page = book.add_worksheet()
            for number, cells in enumerate([sheet.columns, *sheet.to_numpy()]):
                page.write_row(number, 0, cells)
    else:
        sheet.to_csv(path, index=False, encoding="cp1252", sep="," if saved_as == "commas" else ";")
    saved = path.read_bytes()
    for _ in range(2):
        marks = mark(week)
        assert rows(marks, ["status", "total", "written answer", "final mark", "final out of"]) == [
            ("marked", "4", "2.5", "6.5", "8"),
            ("damaged; settled by you", "2", "0", "2", "8"),
            ("missing", "0", "", "0", "8"),
        ]
    assert table(marks / "import.csv").iloc[:, -1].tolist() == ["6.5", "2", "0"]
    assert "2.5 of 3" in returned(marks)[f"{ADA}a-feedback.html"]
    assert path.read_bytes() == saved


def test_a_row_has_no_final_mark_while_its_written_answer_awaits_one(week):
    sheet = filled_in(week, {(2, "questions"): "2", (2, "written answer"): "1"})
    sheet.to_csv(week / "instructor/my-marks.csv", index=False)
    assert rows(mark(week), ["total", "final mark"]) == [("4", ""), ("2", "3"), ("0", "0")]


@pytest.mark.parametrize(
    ("entries", "words"),
    [
        ({(2, "questions"): "good"}, "has 'good' under 'questions'"),
        ({(2, "questions"): "-1"}, "has '-1'"),
        ({(2, "questions"): "6"}, "out of 5"),
        ({(2, "written answer"): "2"}, "out of 1"),
        ({(2, "questions"): "1", (2, "code"): "hw"}, "no student's code"),
    ],
)
def test_a_bad_entry_is_refused_with_its_row(week, entries, words):
    filled_in(week, entries).to_csv(week / "instructor/my-marks.csv", index=False)
    with pytest.raises(SystemExit, match=rf"Row 4 of .*my-marks.csv \(Bo Lind\).*{words}"):
        mark(week)
    assert not (week / "marks-2").exists()


def test_a_mark_beside_one_students_name_and_anothers_code_is_refused(week):
    sheet = filled_in(week, {(1, "questions"): "2"})
    sheet.loc[1:, "name"] = sorted(sheet.loc[1:, "name"], reverse=True)
    sheet.to_csv(week / "instructor/my-marks.csv", index=False)
    with pytest.raises(SystemExit, match=r"Row 3 of .*\(Cy Moss\).*is another student's"):
        mark(week)
