"""The page says only what is so, whatever the assignment."""

from dea_teach.course.homework.feedback import page
from dea_teach.course.homework.marks import Mark
from dea_teach.course.homework.questions import HomeworkQuestion

SCORE = HomeworkQuestion("Its score?", 0.81234, [])


def test_an_answer_that_is_left_to_the_instructor_is_not_called_wrong():
    marks = [
        Mark(SCORE, "0.812", 1),
        Mark(SCORE, "“<b>”", None, "It cannot be read."),
        Mark(SCORE, "", 0),
    ]
    text = page("Week 3", "Ada", marks, "")
    assert "1 of 3 are right. That leaves out 1 question" in text
    assert "Question 2: left to your instructor" in text
    assert "Question 3: not answered" in text
    assert "wrong" not in text
    assert "“&lt;b&gt;”" in text


def test_an_instructors_own_assignment_needs_no_frontier_and_no_essay():
    narrow = HomeworkQuestion("Its bias?", 0.00042, [], leeway=0.00001)
    towns = HomeworkQuestion("Which?", {f"town {letter}" for letter in "abcdefghij"}, [])
    text = page("Towns", "Ada", [Mark(narrow, "1", 0), Mark(towns, "", 0)], None)
    assert "The right answer is 0.00042." in text
    assert "town i and town j" in text
    assert "frontier" not in text
    assert "In words" not in text
    assert 'name="viewport"' in text


def test_the_instructors_mark_and_comment_are_shown_as_text():
    text = page("Week 3", "Ada", [], "Cut staff.", essay_mark="2 of 3", comment="<i>Why?</i>")
    assert "mark for it: 2 of 3" in text
    assert "&lt;i&gt;Why?" in text
    assert "reads this part" not in text
