"""What in a figure stands for what: its units, and the points that can be moved."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ..base.arrays import Matrix
from ..base.display import datum

Settings = Mapping[str, Any]  # values for some of a lab's controls


class Spots(NamedTuple):
    """Points of a panel, with the unit at each, what to say of it, and what a click on it sets."""

    ax: Axes
    points: Matrix  # a row (x, y) for each unit
    units: Sequence[Hashable]
    details: Callable[[int], str] | None = None  # from a row of `points` to its tooltip
    click: Callable[[Any], Settings] | None = None  # takes the unit
    sizes: ArrayLike = 0  # the width and height of a bar about each point


class Grip(NamedTuple):
    """A point that can be dragged. `to` gives the settings that would put it at (x, y)."""

    ax: Axes
    point: ArrayLike
    name: str
    to: Callable[[float, float], Settings]


class Space(NamedTuple):
    """A panel whose empty space takes a click. `to` gives the settings for a click at (x, y)."""

    ax: Axes
    to: Callable[[float, float], Settings]


def readings(columns: Mapping[Any, ArrayLike]) -> Callable[[int], str]:
    """Make `details` that give a unit's value in each of these columns, one a line."""
    arrays = {name: np.asarray(column) for name, column in columns.items()}

    def details(row: int) -> str:
        known = {name: values[row] for name, values in arrays.items() if pd.notna(values[row])}
        return "\n".join(f"{name}: {datum(value)}" for name, value in known.items())

    return details
