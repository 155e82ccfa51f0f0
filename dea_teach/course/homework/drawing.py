"""A student's own sample, on which no usual mistake happens to give the right answer."""

import io
import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...samples.sample import Sample
from .questions import Assignment, HomeworkQuestion

TRIES = 2000

# What only the simulation knows, such as each clinic's true efficiency: by column, as JSON has it.
Truth = dict[str, list[float | None]]


class Drawn(NamedTuple):
    """The text of a student's CSV file, and the truth behind it."""

    data: str
    truth: Truth


class Task(NamedTuple):
    """All that is set for one student: their file's text, its truth, and the questions on it."""

    data: str
    truth: Truth
    questions: list[HomeworkQuestion]


class Posed(NamedTuple):
    """A student's sample, and the questions with their answers for it."""

    sample: Sample
    questions: list[HomeworkQuestion]


def pose(assignment: Assignment, data: str, truth: Truth) -> Posed:
    """Compute the answers from the text of the student's file, so that its rounding is in them."""
    sample = Sample(pd.read_csv(io.StringIO(data)), **assignment.roles)
    true_values = pd.DataFrame(truth, index=sample.labels, dtype=float)
    return Posed(sample, assignment.questions(sample, true_values))


def is_fair(question: HomeworkQuestion) -> bool:
    """Tell whether the answer is clear, and every usual mistake is well apart from it."""
    if question.borderline:
        return False
    for mistake in question.mistakes:
        if isinstance(question.right, float) and isinstance(mistake.answer, float | int):
            is_apart = abs(question.right - mistake.answer) > 3 * question.leeway
        else:
            is_apart = question.right != mistake.answer
        if not is_apart:
            return False
    return True


def as_drawn(frame: pd.DataFrame, truth: pd.DataFrame) -> Drawn:
    truth = truth.astype(object).where(truth.notna(), None)  # JSON has no NaN
    return Drawn(data=frame.to_csv(index=False, lineterminator="\n"), truth=truth.to_dict("list"))


def _draw_once(assignment: Assignment, rng: np.random.Generator) -> Drawn:
    sample = assignment.world.draw(rng)
    frame = sample.frame.rename(columns={"unit": "clinic", "period": "year"}).round(2)
    frame["clinic"] = frame["clinic"].map("U{:02d}".format)
    if assignment.grouped:
        # Efficient clinics tend to be private, with so much noise that the gap is in doubt.
        noise = rng.normal(0, 0.6, len(frame))
        leaning = sample.truth["input_efficiency"].to_numpy() + noise
        frame["owner"] = np.where(leaning > np.median(leaning), "private", "public")
    return as_drawn(frame, sample.truth)


def draw(assignment: Assignment, seed: int) -> Task:
    """Draw samples until all questions are fair on one, and can be answered without a warning."""
    rng = np.random.default_rng(seed)
    for _ in range(TRIES):
        drawn = _draw_once(assignment, rng)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            questions = pose(assignment, drawn.data, drawn.truth).questions
        has_warned = any(issubclass(warning.category, UserWarning) for warning in caught)
        if not has_warned and all(map(is_fair, questions)):
            return Task(drawn.data, drawn.truth, questions)
    raise RuntimeError(f"None of {TRIES} samples suits the assignment {assignment.title!r}.")
