"""The vocabulary that the solvers share."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]
Matrix = NDArray[np.float64]
Rows = NDArray[np.int64]
Returns = Literal["crs", "vrs", "nirs", "ndrs", "fdh"]
Orientation = Literal["input", "output"]
Solver = Literal["compiled", "cvxpy"]

TECHNOLOGIES: dict[Returns, str] = {
    "crs": "constant returns",
    "vrs": "variable returns",
    "nirs": "non-increasing returns",
    "ndrs": "non-decreasing returns",
    "fdh": "free disposal hull",
}

# Compiled code passes a status as its position in this list.
STATUSES = ("ok", "infeasible", "failed")
OK, INFEASIBLE, FAILED = range(3)

# Two quantities that differ by less than this share of their size count as equal.
TOLERANCE = 1e-9


def snapped(values: Matrix) -> Matrix:
    """The values, with exactly 1 where they miss it by rounding alone."""
    return np.where(np.abs(values - 1) <= TOLERANCE, 1.0, values)


class Plans(NamedTuple):
    """A network's status and score, each node's inputs, and the links that the second needs."""

    status: Rows
    score: Vector
    first_inputs: Matrix
    second_inputs: Matrix
    links: Matrix
