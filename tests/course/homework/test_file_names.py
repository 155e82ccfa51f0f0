"""What the paths in each system's zip tell."""

import unicodedata

import pytest

from dea_teach.course.homework.file_names import account, is_receipt, latest, whose
from dea_teach.course.homework.roster import RosterEntry


def student(name, *ids):
    return RosterEntry(name, ids[0], ids, ids[0])


CLASS = [
    student("Ann Lee", "41", "lee"),
    student("Ann Lee Park", "42", "ann_lee"),
    student("Wen Qiao", "43", "wqiao", "Participant 801"),
    student("Wen Qiao", "44", "wqiao2", "Teilnehmer/in802"),
    student("Oduya-Brel, Tomé", "45"),
    student("अनिल शर्मा", "46"),
]
ATTEMPT = "attempt_2026-10-01-09-00-00"


@pytest.mark.parametrize(
    ("path", "ids"),
    [
        ("qiaowen_LATE_44_9_Ann-Lee.ipynb", ["44"]),
        ("formername_41_9_work.ipynb", ["41"]),
        ("oduyabreltome_999_9_work.ipynb", ["45"]),
        ("parkannlee_999_9_work.ipynb", ["42"]),
        ("qiaowen_999_9_work.ipynb", ["43", "44"]),
        ("leeann_45_9_work.ipynb", ["41", "45"]),
        ("stranger_999_9_Ann-Lee.ipynb", []),
        (f"leeann_41_9_x_wqiao_{ATTEMPT}_work.ipynb", ["41"]),
        ("Wen Qiao_801_assignsubmission_file/work.ipynb", ["43"]),
        ("Wen Qiao_802_assignsubmission_file_work.ipynb", ["44"]),
        ("Wen Qiao_43_assignsubmission_file/work.ipynb", ["43", "44"]),
        ("अनिल शर्मा_7_assignsubmission_file/leeann_41_9_work.ipynb", ["46"]),
        (f"gradebook_2026_45_A.zip/A_lee_{ATTEMPT}_work.ipynb", ["41"]),
        (f"Week_3_1_lee_{ATTEMPT}_work.ipynb", ["41"]),
        (f"Week 3_ann_lee_{ATTEMPT}_work.ipynb", ["42"]),
        (f"Week 3_wqiao2_{ATTEMPT}_Ann-Lee.ipynb", ["44"]),
        ("download/900-5 - Ann Lee - Oct 1, 2026 926 AM/Wen-Qiao.ipynb", ["41"]),
        ("900-5 - Tomé Oduya-Brel - Oct 1, 2026 926 AM/work.ipynb", ["45"]),
        ("Week 3/Ann Lee Park - work.ipynb", ["42"]),
        ("Week 3/work - Ann Lee.ipynb", ["41"]),
        ("Week 3/Joann Leeds.ipynb", []),
        ("Week 41/work.ipynb", []),
        ("Week 3/Wen Qiao wqiao2.ipynb", ["44"]),
        ("Ann Lee/Wen-Qiao.ipynb", ["41"]),
        (unicodedata.normalize("NFD", "Tomé-Oduya-Brel.ipynb"), ["45"]),
    ],
)
def test_a_path_names_those_who_may_have_sent_it(path, ids):
    assert sorted(sender.id for sender in whose(path, CLASS)) == ids


def test_a_receipt_names_a_user_whom_the_roster_does_not():
    path = f"Week 3_tob_{ATTEMPT}_work.ipynb"
    receipts = {
        f"Week 3_al_{ATTEMPT}.txt": b"Name: Ann Lee (al)\n",
        f"Week 3_tob_{ATTEMPT}.txt": "Name: Tomé Oduya-Brel (tob)\n".encode(),
    }
    assert whose(path, CLASS) == []
    assert account(path) is not None
    assert whose(path, CLASS, receipts) == [CLASS[4]]


def test_only_what_the_system_wrote_is_a_receipt():
    assert is_receipt(f"Week 3_lee_{ATTEMPT}.txt")
    assert is_receipt("download/index.html")
    assert not is_receipt(f"Week 3_lee_{ATTEMPT}_work.ipynb.txt")
    assert not is_receipt("900-5 - Ann Lee - Oct 1, 2026 926 AM/index.html")


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        ("Sep 30, 2026 1159 PM", "Oct 1, 2026 926 AM"),
        ("Oct 1, 2026 1230 PM", "Oct 1, 2026 126 PM"),
        ("Oct 1, 2026 1205 AM", "Oct 1, 2026 105 AM"),
        ("9 October 2026 9:26 AM", "10 October 2026 9:26 AM"),
    ],
)
def test_the_later_of_two_attempts_in_brightspace(earlier, later):
    paths = [f"9-5 - Ann Lee - {time}/work.ipynb" for time in (later, earlier)]
    assert latest(paths) == paths[:1]
    assert latest(paths[::-1]) == paths[:1]


def test_the_later_of_two_attempts_in_blackboard():
    paths = [f"A_lee_{ATTEMPT}_z.ipynb", "A_lee_attempt_2026-10-01-21-00-00_a.ipynb"]
    assert latest(paths) == paths[1:]


@pytest.mark.parametrize(
    "paths",
    [
        ["work.ipynb", "work (1).ipynb"],
        ["leeann_41_8_a.ipynb", "leeann_41_9_b.ipynb"],
        [f"A_lee_{ATTEMPT}_a.ipynb", f"A_lee_{ATTEMPT}_b.ipynb"],
        [f"A_lee_{ATTEMPT}_a.ipynb", "A_wqiao_attempt_2026-10-02-09-00-00_a.ipynb"],
        ["9-5 - Ann Lee - 1 okt 2026 926/a.ipynb", "9-5 - Ann Lee - 2 okt 2026 926/a.ipynb"],
    ],
)
def test_no_order_is_guessed(paths):
    assert latest(paths) == paths
