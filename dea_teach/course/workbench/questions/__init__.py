"""The questions of the lab's menu. Each has a module."""

from ....samples.sample import Sample, periods
from ..calls import Choices
from . import bads, groups, growth, luck, prices, units, why
from .common import has_negative_values, needs_directions
from .titles import BADS, GROUPS, GROWTH, LUCK, PRICES, RAY, TITLES, UNITS, WHY

QUESTIONS = {
    UNITS: units.QUESTION,
    GROWTH: growth.QUESTION,
    GROUPS: groups.QUESTION,
    WHY: why.QUESTION,
    LUCK: luck.QUESTION,
    RAY: luck.QUESTION,
    PRICES: prices.QUESTION,
    BADS: bads.QUESTION,
}


def lacking(sample: Sample, choices: Choices) -> str | None:
    """What the reader must still do before the question can be answered, if anything."""
    method = choices.method
    if all(len(rows) < 2 for rows in periods(sample).values()):
        return "A frontier needs several units in the same period. Check the file and the period."
    # Growth has an index for bad outputs, but none for negative values.
    has_direction = method == BADS or (method == GROWTH and not has_negative_values(sample))
    if needs_directions(sample) and not has_direction:
        return f"This question has no place for bad outputs or losses. Ask “{TITLES[BADS]}”"
    return QUESTIONS[method].lacking(sample, choices)
