"""An instructor's own assignment: a Python file of plain texts, functions and dicts.

The file defines `title`, `sample(rng)` and `questions(sample, truth)`, and perhaps `story` and
`essay`. Only `assign` runs it.
"""

import io
import math
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import chdir, contextmanager
from numbers import Integral, Real
from pathlib import Path
from typing import cast

import numpy as np
import pandas as pd

from ...base.errors import DataError
from ...base.wording import listing
from ...files.read import LABEL_ROLES, read
from ...samples.sample import Sample
from ..checking.exercise import Answer
from .drawing import Task, as_drawn, is_fair
from .questions import ColumnRoles, HomeworkQuestion, WrongAnswer

TRIES = 50
MOST_QUESTIONS = 99  # a notebook's answers are numbered with two digits
LEEWAY = 0.001
KEYS = ("text", "answer", "leeway", "mistakes", "truth", "seeded")
NUMBER_ROLES = ("inputs", "outputs", "input_prices", "output_prices", "bad_outputs")


def _roles_of(sample: Sample) -> ColumnRoles:
    roles: dict[str, object] = {}
    for role in NUMBER_ROLES:
        if columns := getattr(sample, role):
            roles[role] = [str(column) for column in columns]
    for role in LABEL_ROLES:
        if getattr(sample, role) is not None:
            roles[role] = str(getattr(sample, role))
    if sample.allow_negative:
        roles["allow_negative"] = True
    return cast(ColumnRoles, roles)


def _number(value: object, place: str) -> float:
    if not isinstance(value, Real) or not math.isfinite(value):
        raise DataError(f"{place} is {value!r:.60}. Make it one finite number.")
    return float(value)


def _answer(value: object, place: str) -> Answer:
    """Turn what pandas and NumPy give into a count, a number, a word or a set of labels."""
    if isinstance(value, str) and value.strip():
        return value.strip().lower()  # as the checker reads a student's word
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return _number(value, place)
    if isinstance(value, set | list | tuple | pd.Index):
        are_labels = [isinstance(label, str | Integral) for label in value]
        if are_labels and all(are_labels):
            return {str(label) for label in value}
    raise DataError(
        f"{place} is a {type(value).__name__} that cannot be marked. Make it one number, one word, "
        "or a list of one or more labels. Take a number out of a table with .loc[row, column]."
    )


def _mistakes(given: object, right: Answer, place: str) -> list[WrongAnswer]:
    if not isinstance(given, Mapping) or not all(isinstance(cause, str) for cause in given):
        raise DataError(
            f"{place}: 'mistakes' must be a dict from what to tell the student to the wrong "
            'answer, as in {"That is the reciprocal.": 1 / score}.'
        )
    mistakes = []
    for cause, value in given.items():
        wrong = _answer(value, f"{place}: the mistake {cause!r}")
        are_numbers = isinstance(wrong, int | float) and isinstance(right, int | float)
        if not are_numbers and type(wrong) is not type(right):
            raise DataError(f"{place}: make the mistake {cause!r} the same kind as the answer.")
        mistakes.append(WrongAnswer(wrong, cause))
    return mistakes


def _question(given: object, place: str) -> HomeworkQuestion:
    if not isinstance(given, Mapping):
        raise DataError(f"{place} is no dict. Write it as {{'text': ..., 'answer': ...}}.")
    for key in given:
        if key not in KEYS:
            known = listing(map(repr, KEYS), most=len(KEYS))
            raise DataError(f"{place} has the key {key!r}. Use only {known}.")
    if not isinstance(given.get("text"), str) or "answer" not in given:
        raise DataError(f"{place} needs a 'text' in quotes and an 'answer'. Add what it lacks.")
    right = _answer(given["answer"], f"{place}: the answer")
    leeway = _number(given.get("leeway", LEEWAY), f"{place}: the leeway")
    if leeway <= 0:
        raise DataError(f"{place}: the leeway is {leeway}. Make it more than 0.")
    if isinstance(right, int) and "leeway" in given:
        right = float(right)  # since a count must be exact, whatever its leeway
    truth = given.get("truth")
    return HomeworkQuestion(
        text=given["text"],
        right=right,
        mistakes=_mistakes(given.get("mistakes", {}), right, place),
        truth=None if truth is None else _number(truth, f"{place}: the truth"),
        leeway=leeway,
        seeded=bool(given.get("seeded", False)),
    )


class OwnAssignment:
    """The assignment that `source` defines. It runs as the file `path`, in that file's folder."""

    def __init__(self, source: bytes, path: Path) -> None:
        self.source = source
        self.path = path
        self._names: dict[str, object] = {"__name__": "questions", "__file__": str(path)}
        with self._running():
            exec(compile(source, str(path), "exec"), self._names)
        self.title = self._text("title")
        self.story = self._text("story", default="")
        self.essay = self._text("essay", default="")
        self.roles = _roles_of(self._sample(np.random.default_rng(0)))

    @contextmanager
    def _running(self, advice: str = "Mend it") -> Iterator[None]:
        """Run the instructor's code, and report its errors by their line in the file."""
        try:
            with chdir(self.path.parent if self.path.parent.is_dir() else Path.cwd()):
                yield
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            lines = [frame.lineno for frame in frames if frame.filename == str(self.path)]
            if isinstance(error, SyntaxError) and not lines:
                lines = [error.lineno]
            place = self.path.name
            if lines:
                place += f", line {lines[-1]}"
                advice = "Mend that line"
            raise DataError(
                f"{place}: {type(error).__name__}: {error}\n{advice}, and run this again."
            ) from error

    def _text(self, name: str, default: str | None = None) -> str:
        text = self._names.get(name, default)
        if not isinstance(text, str):
            raise DataError(f'{self.path.name} needs a text called {name}. Add: {name} = "..."')
        return text

    def _call(self, name: str, **arguments: object) -> object:
        heading = f"def {name}({', '.join(arguments)}):"
        if not callable(self._names.get(name)):
            raise DataError(f"{self.path.name} needs a function called {name}. Add: {heading}")
        function = cast(Callable[..., object], self._names[name])
        with self._running(advice=f"Begin the function with `{heading}`"):
            return function(*arguments.values())

    def _sample(self, rng: np.random.Generator) -> Sample:
        sample = self._call("sample", rng=rng)
        if not isinstance(sample, Sample):
            raise DataError(
                f"{self.path.name}: sample(rng) returned a {type(sample).__name__}. Return what "
                "dt.read, dt.Sample or a world's .draw(rng) gives."
            )
        return sample

    def _task(self, rng: np.random.Generator) -> Task:
        sample = self._sample(rng)
        if _roles_of(sample) != self.roles:
            raise DataError(
                f"{self.path.name}: the columns of sample(rng) change from one draw to the next. "
                "Give every student the same inputs and outputs."
            )
        truth = getattr(sample, "truth", pd.DataFrame(index=sample.labels))
        drawn = as_drawn(sample.frame, truth)
        # The answers come from the text of the file, read as the student's notebook reads it.
        as_given = read(io.StringIO(drawn.data), **self.roles)
        given = self._call("questions", sample=as_given, truth=truth)
        if not isinstance(given, list | tuple) or not 1 <= len(given) <= MOST_QUESTIONS:
            raise DataError(
                f"{self.path.name}: questions(sample, truth) must return a list of 1 to "
                f"{MOST_QUESTIONS} dicts. End it with: return [{{'text': ..., 'answer': ...}}]"
            )
        questions = [
            _question(question, f"{self.path.name}, question {number}")
            for number, question in enumerate(given, start=1)
        ]
        return Task(drawn.data, drawn.truth, questions)

    def draw(self, seed: int) -> Task:
        """Draw samples until every usual mistake is well apart from the right answer."""
        rng = np.random.default_rng(seed)
        last_data = None
        for _ in range(TRIES):
            task = self._task(rng)
            are_fair = [is_fair(question) for question in task.questions]
            if all(are_fair):
                return task
            if task.data == last_data:
                break
            last_data = task.data
        raise DataError(
            f"{self.path.name}, question {are_fair.index(False) + 1}: a mistake is within three "
            "leeways of the answer, and drawing again did not give a fair sample. Narrow the "
            "leeway, or drop that mistake."
        )
