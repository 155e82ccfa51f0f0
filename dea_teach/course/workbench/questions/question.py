"""What every question has: its needs, its calls, its answer and its paragraph on method."""

from collections.abc import Callable, Hashable
from enum import Enum
from typing import NamedTuple

import pandas as pd

from ....plots.theme import Picture
from ....samples.sample import Sample
from ..calls import Call, Choices, Results


class Evidence(Enum):
    """What stands behind a headline."""

    TESTED = "a test or an interval, whether or not it found anything"
    DESCRIBED = "estimates alone, and the headline says that nothing was tested"
    FAILED = "nothing: the fit or the test failed, and the headline says so"


class Claim(NamedTuple):
    """One thing that a headline says is beyond chance. A simulated world can show it to be false.

    `subject` is a period, an explanation or a pair of groups, say. Its `sign` is +1 if that goes
    with more efficiency or productivity, and -1 if with less.
    """

    subject: Hashable
    sign: int


class Answer(NamedTuple):
    """All that the lab and its report say in reply to a question."""

    sentence: str
    tables: dict[str, pd.DataFrame]  # by their legends
    figures: Callable[[], list[Picture]]  # drawn only when they are wanted
    rows: pd.DataFrame  # one for each observation, to download
    evidence: Evidence = Evidence.DESCRIBED
    claims: tuple[Claim, ...] = ()
    remarks: tuple[str, ...] = ()  # paragraphs that follow the sentence, not in bold
    unnamed_claims: tuple[Claim, ...] = ()  # as clear as the claims, but not in the headline


class Method(NamedTuple):
    """A paragraph on what was done, and the papers that it rests on."""

    paragraph: str
    references: list[str]


def nothing(sample: Sample, choices: Choices) -> None:
    """Any sample will do."""


class Question(NamedTuple):
    """A question of the lab's menu. `lacking` says what the reader must still choose for it.

    If its answers put a fit's troubles in their own words, the report keeps the library's warnings
    for the section on method.
    """

    calls: Callable[[Sample, Choices], list[Call]]
    answer: Callable[[Results], Answer]
    method: Callable[[Results], Method]
    lacking: Callable[[Sample, Choices], str | None] = nothing
    words_its_troubles: bool = False
