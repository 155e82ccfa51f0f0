"""The exercises of lesson 12."""

from functools import cache

import numpy as np
import pandas as pd

from ....base.arrays import Vector
from ....samples.bundled import load
from ....stochastic.frontier import ray_frontier
from ....stochastic.polar import from_polar, to_polar
from ...checking.exercise import LIBRARY, Case, Exercise, Function, Mistake
from ...checking.pictures import rays
from ...examples import unwarned

OUTPUTS = np.array([6.0, 8.0])
FRONTIER = 12.5  # the length that the frontier allows at their mix
# A reform: its coefficient in the frontier, and the efficiency after it over that before.
REFORM = -0.1
EFFICIENCY_CHANGE = 0.9 / 0.75


@cache
def _districts() -> pd.DataFrame:
    return unwarned(ray_frontier, load("michigan"), shifters="year", effects="free_lunch").params


@cache
def _library_elasticity(column: str = "scale") -> float:
    return float(unwarned(ray_frontier, load("libraries")).elasticities[column].mean())


def _in_degrees(y: Vector) -> tuple[Vector, Vector]:
    length, angles = to_polar(y)
    return length, np.degrees(angles)


def _from_the_other_axis(y: Vector) -> tuple[Vector, Vector]:
    length, angles = to_polar(y)
    return length, np.pi / 2 - angles


def _against_the_whole_length(y: Vector) -> tuple[Vector, Vector]:
    length, _ = to_polar(y)
    return length, np.arccos(y[:-1] / length)


def _against_the_next_output(y: Vector) -> tuple[Vector, Vector]:
    length, _ = to_polar(y)
    return length, np.arctan2(y[1:], y[:-1])


def _mixes() -> list[Case]:
    mixes = [(5, 12), (2, 0), (0, 3), (2, 3, 6), (1, 0, 4), (4, 2, 5, 2)]
    return [{"y": np.array(y, float)} for y in mixes]


EXERCISES = {
    "polar": Function(
        to_polar,
        _mixes,
        "Its results are the left-hand side of the regression, and the last regressors.",
        [
            Mistake(_in_degrees, "Those are degrees. Give radians."),
            Mistake(
                _from_the_other_axis,
                "Those are measured from the other axis. Are the arguments of arctan2 swapped?",
            ),
            Mistake(
                _against_the_whole_length,
                "Each angle is measured against the whole length. Angle k leaves out the outputs "
                "before k.",
            ),
            Mistake(
                _against_the_next_output,
                "Each angle looks only at the next output. It needs the length of all the later "
                "ones.",
            ),
        ],
        forbidden=[LIBRARY],
        draw=rays,
    ),
    "along_the_ray": Exercise(
        lambda: float(from_polar(FRONTIER, to_polar(OUTPUTS)[1])[1]),
        "Both outputs grow by a quarter: this is Farrell's output score again.",
        [
            Mistake(
                lambda: float(from_polar(FRONTIER, to_polar(OUTPUTS)[1])[0]),
                "That is the number of operations.",
            ),
            Mistake(
                lambda: float(OUTPUTS[1] + FRONTIER - to_polar(OUTPUTS)[0]),
                "That adds the whole gap to one output. Keep the mix as it is.",
            ),
        ],
    ),
    "both_effects": Exercise(
        lambda: float(np.exp(REFORM) * EFFICIENCY_CHANGE),
        "Output rises, though the reform's coefficient in the frontier is negative.",
        [
            Mistake(
                lambda: (1 + REFORM) * EFFICIENCY_CHANGE,
                "The coefficient is in logarithms: the frontier is multiplied by its exp.",
            ),
            Mistake(lambda: float(np.exp(REFORM)), "That is the frontier's change alone."),
            Mistake(lambda: EFFICIENCY_CHANGE, "That is the change in efficiency alone."),
        ],
    ),
    "district_scale": Exercise(
        lambda: float(_districts()["estimate"].filter(like="log(").sum()),
        "Pass rates stop at 100, and the inputs are per pupil: this says nothing about size.",
        [
            Mistake(
                lambda: float(_districts()["estimate"]["log(spending)"]),
                "That is spending alone. Add the teachers.",
            ),
            Mistake(
                lambda: float(_districts()["estimate"].iloc[1:4].sum()),
                "The angle is no input. Leave its coefficient out.",
            ),
        ],
    ),
    "case_library_ray": Exercise(
        _library_elasticity,
        "The translog agrees on that, though not on how much of the rest is waste.",
        [
            Mistake(
                lambda: _library_elasticity("staff"),
                "That is staff alone. Take the column 'scale'.",
            ),
            Mistake(
                lambda: _library_elasticity("books"),
                "That is books alone. Take the column 'scale'.",
            ),
        ],
        leeway=0.01,
    ),
}
