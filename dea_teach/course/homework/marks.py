"""The point for each question, or the reason why the instructor must give it."""

import re
from collections.abc import Callable
from typing import NamedTuple

from ...base.wording import listing
from ..checking.answers import assess
from ..checking.exercise import Answer, Exercise, Mistake
from ..checking.verdict import Verdict
from .questions import HomeworkQuestion
from .reading import Reading, kind_of, read_answer, written
from .work import Work

COMPARE = "Compare it with the right one."
LONGEST_QUOTE = 100  # characters


class Mark(NamedTuple):
    """A question's point, which is None if the instructor must look.

    `given` is the answer as it was read, and is empty if there is none. `message` tells the cause
    of a mistake, or why there is no point yet.
    """

    question: HomeworkQuestion
    given: str
    points: int | None
    message: str = ""

    @property
    def reason(self) -> str:
        return self.message if self.points is None else ""


def _always(answer: Answer) -> Callable[[], Answer]:
    return lambda: answer


def _spelling(label: object) -> str:
    """Spell a label so that U07 is u7, and the unit 7.0 is the unit 7."""
    return re.sub(r"(?<![\d.])0+(?=\d)", "", str(label).strip().lower().removesuffix(".0"))


def _comparable(answer: Answer) -> Answer:
    return {_spelling(label) for label in answer} if isinstance(answer, set) else answer


def _assess(question: HomeworkQuestion, answer: Answer) -> Verdict:
    """Put a question in the form of a lesson's exercise, so that the same checker judges it."""
    exercise = Exercise(
        _always(_comparable(question.right)),
        moral="",
        mistakes=[
            Mistake(_always(_comparable(wrong.answer)), wrong.cause) for wrong in question.mistakes
        ],
        leeway=question.leeway,
        seeded=question.seeded,
    )
    return assess(exercise, _comparable(answer), COMPARE)


def _pattern(label: str) -> str:
    """Reduce a label to its runs of letters and of digits, so that U07 and U31 look alike."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", label))


def _judge_labels(question: HomeworkQuestion, reading: Reading, text: str) -> Verdict:
    assert isinstance(question.right, set)
    verdict = _assess(question, set(reading.values))
    if verdict.correct:
        return verdict
    given = {_spelling(label) for label in reading.values}
    right = {_spelling(label) for label in question.right}
    if not set(map(_pattern, given)) <= set(map(_pattern, right)):
        return Verdict(None, "Some of it may not be the name of a unit.")
    for label in right - given:
        if re.search(rf"(?<![\w.]){re.escape(label)}(?!\w)", _spelling(text)):
            return Verdict(None, "It is unclear which of the names in it are the answer.")
    return verdict


def _judge_word(question: HomeworkQuestion, reading: Reading) -> Verdict:
    """Only a usual mistake is surely wrong: any other word may mean the same as the right one."""
    words = {_spelling(word) for word in reading.values}
    if words == {_spelling(question.right)}:
        return Verdict(True, "")
    for mistake in question.mistakes:
        if words == {_spelling(mistake.answer)}:
            return Verdict(False, mistake.cause)
    return Verdict(None, "It is not the expected word, but may mean the same.")


def _judge_number(question: HomeworkQuestion, reading: Reading) -> Verdict:
    value = reading.values[0]
    if isinstance(value, str):
        assert isinstance(question.right, float | int)
        if abs(question.right - round(question.right)) <= question.leeway:
            return Verdict(None, "It is a word, which may stand for a whole number.")
        return Verdict(False, "Give a number.")
    if len(reading.values) > 1:
        if any(_assess(question, number).correct for number in reading.values):
            return Verdict(None, "It holds several values, where one was asked for.")
        return Verdict(False, "Give one value, not several.")
    verdict = _assess(question, value)
    if verdict.correct or reading.otherwise is None:
        return verdict
    if _assess(question, reading.otherwise).correct:
        return Verdict(None, "Its comma or percent sign can be read in two ways.")
    return verdict


def _mark_text(question: HomeworkQuestion, text: str) -> Mark:
    kind = kind_of(question.right)
    reading = read_answer(text, kind)
    if not reading.values:
        quote = " ".join(text.split())
        if len(quote) > LONGEST_QUOTE:
            quote = f"{quote[:LONGEST_QUOTE]}…"
        return Mark(question, f"“{quote}”", None, "It cannot be read.")
    if kind == "labels":
        verdict = _judge_labels(question, reading, text)
    elif kind == "word":
        verdict = _judge_word(question, reading)
    else:
        verdict = _judge_number(question, reading)
    given = listing([written(value)[:LONGEST_QUOTE] for value in reading.values])
    points = None if verdict.correct is None else int(verdict.correct)
    return Mark(question, given, points, verdict.message)


def _mark_question(question: HomeworkQuestion, number: int, work: Work) -> Mark:
    marks = [_mark_text(question, text) for text in work.answers.get(number, [])]
    if number in work.doubts:
        if not marks:
            return Mark(question, "", None, work.doubts[number])
        reason = f"Another cell sets this answer too. {work.doubts[number]}"
        return Mark(question, marks[0].given, None, reason)
    if not marks:
        if number in work.untouched:
            return Mark(question, "", 0)
        return Mark(question, "", None, "No answer is shown, but its cells were changed.")
    for mark in marks:
        if mark.points is None:
            return mark
    different = list(dict.fromkeys(mark.given for mark in marks))
    # Two right answers may differ in their rounding.
    if len(different) == 1 or all(mark.points for mark in marks):
        return marks[0]
    return Mark(question, "; and also ".join(different), None, "Its cells show different answers.")


def mark_work(questions: list[HomeworkQuestion], work: Work) -> list[Mark]:
    numbered = enumerate(questions, start=1)
    return [_mark_question(question, number, work) for number, question in numbered]


def status_of(work: Work, marks: list[Mark]) -> str:
    """Say in the gradebook's words how far a notebook could be marked."""
    unsettled = [number for number, mark in enumerate(marks, start=1) if mark.points is None]
    if not unsettled:
        return "marked" if any(mark.given for mark in marks) else "no answers"
    if set(unsettled) <= work.not_run:
        return "partly not run"
    noun = "question" if len(unsettled) == 1 else "questions"
    return f"check {noun} {listing(unsettled, most=len(marks))}"
