"""What a question and an assignment are made of."""

from collections.abc import Callable, Mapping
from typing import NamedTuple, NotRequired, TypedDict, cast

import pandas as pd

from ...samples.sample import Sample
from ...simulate.world import World
from ..checking.exercise import Answer


class WrongAnswer(NamedTuple):
    """What a usual mistake gives on a student's sample, and what to tell them of its cause."""

    answer: Answer
    cause: str


class HomeworkQuestion(NamedTuple):
    """A question, with its right and its usual wrong answers on one student's sample."""

    text: str
    right: Answer
    mistakes: list[WrongAnswer]
    truth: float | None = None  # what `right` is an estimate of
    leeway: float = 0.001
    seeded: bool = False  # whether the answer moves with the seed
    borderline: bool = False  # whether rounding or a blind guess could decide the mark


class ColumnRoles(TypedDict):
    """The keywords with which `Sample` and `read` take a student's file."""

    inputs: list[str]
    outputs: list[str]
    unit: NotRequired[str]
    period: NotRequired[str]
    group: NotRequired[str]
    input_prices: NotRequired[list[str]]
    output_prices: NotRequired[list[str]]
    bad_outputs: NotRequired[list[str]]
    allow_negative: NotRequired[bool]


class Assignment(NamedTuple):
    """A world with named inputs and outputs, and what to ask about a sample from it."""

    title: str
    story: str
    world: World
    questions: Callable[[Sample, pd.DataFrame], list[HomeworkQuestion]]  # of a sample and its truth
    essay: str  # the question that the instructor marks
    grouped: bool = False  # whether each clinic has a public or a private owner

    @property
    def typical_inputs(self) -> Mapping[str, float]:
        return cast(Mapping[str, float], self.world.inputs)

    @property
    def typical_outputs(self) -> Mapping[str, float]:
        return cast(Mapping[str, float], self.world.outputs)

    @property
    def roles(self) -> ColumnRoles:
        roles = ColumnRoles(
            inputs=list(self.typical_inputs),
            outputs=list(self.typical_outputs),
            unit="clinic",
        )
        if self.world.periods > 1:
            roles["period"] = "year"
        if self.grouped:
            roles["group"] = "owner"
        return roles
