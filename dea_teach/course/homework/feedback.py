"""The page that tells a student how their work went."""

from html import escape
from typing import Literal

import numpy as np

from ...base.wording import count, listing
from ...measures.efficiency import efficiency
from ...plots.theme import BLUE, GREEN, GREY, Picture, canvas, describe, key_below
from ...samples.sample import Sample, periods
from ...simulate.world import input_index, input_needed, output_index
from ...stochastic.frontier import ray_frontier
from ..checking.exercise import Answer
from ..pages import document, figure, paragraphs
from .marks import Mark
from .questions import Assignment, HomeworkQuestion


def frontiers(assignment: Assignment, sample: Sample) -> Picture:
    """Draw the estimated and the true frontier of the last period.

    With inputs and outputs each joined into the world's own index, the true one is a single curve.
    """
    world = assignment.world
    rows = list(periods(sample).values())[-1]
    inputs = input_index(sample.x[rows] / list(assignment.typical_inputs.values()))
    outputs = output_index(sample.y[rows] / list(assignment.typical_outputs.values()))
    if world.noise:
        residuals = ray_frontier(sample).table["residual"].to_numpy()
        frontier_inputs = inputs
        frontier_outputs = outputs / np.exp(residuals)
        method = "The ray frontier"
        moral = "Luck can carry a clinic above both."
    else:
        rts: Literal["crs", "vrs"] = "crs" if world.periods > 1 else "vrs"
        scores = efficiency(sample, rts=rts).table["score"].to_numpy()
        frontier_inputs = inputs * scores[rows]
        frontier_outputs = outputs
        method = "DEA's frontier"
        moral = "It never lies beyond the true one, so DEA's scores are too kind."
    true_outputs = np.linspace(0, 1.05 * max(outputs.max(), frontier_outputs.max()), 200)
    level = (1 + world.progress) ** (world.periods - 1)
    true_inputs = input_needed(world, true_outputs, level)

    picture, (ax,) = canvas()
    ax.plot(true_inputs, true_outputs, color=GREEN, label="the true frontier")
    ax.plot(
        frontier_inputs,
        frontier_outputs,
        "x",
        color=BLUE,
        label="the estimate, at each clinic",
    )
    ax.plot(inputs, outputs, "o", color=GREY, markersize=3, label="your clinics")
    describe(
        ax,
        "What no real study can see",
        "inputs (a typical clinic is 1)",
        "outputs (likewise)",
    )
    key_below(picture, 3)
    picture.caption = f"{method}, estimated from your data, beside the truth. {moral}"
    return picture


def _written(answer: Answer, question: HomeworkQuestion) -> str:
    """Write an answer in full, and a number with enough decimals to earn the point."""
    if isinstance(answer, set):
        return listing(sorted(map(str, answer)), most=len(answer))
    if not isinstance(answer, float):
        return str(answer)
    decimals = 3
    while decimals < 12 and abs(round(answer, decimals) - answer) > question.leeway:
        decimals += 1
    return f"{answer:.{decimals}f}"


def _outcome(mark: Mark) -> str:
    if mark.points is None:
        return "left to your instructor"
    if mark.points:
        return "right"
    return "wrong" if mark.given else "not answered"


def _section(number: int, mark: Mark) -> str:
    question = mark.question
    facts = []
    if mark.given:
        facts.append(f"You gave {mark.given}.")
    facts.append(f"The right answer is {_written(question.right, question)}.")
    if question.truth is not None:
        facts.append(f"That is an estimate, and the truth is {_written(question.truth, question)}.")
    section = f"<h2>Question {number}: {_outcome(mark)}</h2>"
    section += paragraphs(question.text, " ".join(facts))
    if mark.message:
        section += f"<p><b>{escape(mark.message)}</b></p>"
    return section


def _summary(name: str, marks: list[Mark]) -> str:
    points = [mark.points for mark in marks if mark.points is not None]
    summary = f"For {name}: {sum(points)} of {len(marks)} are right."
    if len(points) < len(marks):
        unsettled = count(len(marks) - len(points), "question")
        summary += f" That leaves out {unsettled}, which your instructor decides."
    return summary


def _essay_section(essay: str, essay_mark: str, comment: str) -> str:
    section = "<h2>In words</h2>"
    if not essay_mark and not comment:
        section += paragraphs("Your instructor reads this part.")
    section += quoted(essay)
    if essay_mark:
        section += paragraphs(f"Your instructor's mark for it: {essay_mark}")
    return section


def page(
    title: str,
    name: str,
    marks: list[Mark],
    essay: str | None,
    *,
    frontier: Picture | None = None,
    essay_mark: str = "",
    comment: str = "",
) -> str:
    """Write one student's feedback as a web page. `essay` is None if none was asked for."""
    parts = [paragraphs(_summary(name, marks))]
    parts += [_section(number, mark) for number, mark in enumerate(marks, start=1)]
    if frontier is not None:
        parts += ["<h2>The true frontier</h2>", figure(frontier)]
    if essay is not None:
        parts.append(_essay_section(essay, essay_mark, comment))
    if comment:
        parts += ["<h2>Your instructor's comment</h2>", quoted(comment)]
    return document(title, "".join(parts))


def quoted(essay: str) -> str:
    if not essay:
        return paragraphs("No written answer was found under “In words”.")
    return f"<blockquote>{escape(essay)}</blockquote>"
