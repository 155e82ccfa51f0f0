"""A fitted ray frontier's output set, cut by a plane through the origin."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from ..base.arrays import Matrix, Vector, column_means
from ..stochastic.polar import from_polar
from ..stochastic.result import RayFrontier, distance_function_of
from .theme import BLUE, INK, MIST, ORANGE, describe, name_units

# The axes themselves are left out, because an angle of zero has no logarithm.
OFF_THE_AXIS = 1e-4
ANGLES = np.linspace(OFF_THE_AXIS, np.pi / 2 - OFF_THE_AXIS, 361)


def _frontier_in_plane(result: RayFrontier, output: int, angles: Vector) -> Matrix:
    """The frontier's point at each angle: so much of this output, and so much of all the others.

    Both are multiples of the means, and the inputs are at their geometric means.
    """
    sample = result.sample
    directions = from_polar(1.0, angles[:, None])
    is_this_output = np.arange(len(sample.outputs)) == output
    multiples = np.where(is_this_output, directions[:, [0]], directions[:, [1]])
    y = multiples * column_means(sample.y)
    x = np.tile(np.exp(np.log(sample.x).mean(axis=0)), (len(y), 1))
    distance = np.exp(distance_function_of(result).log_distance(x, y))
    return directions / distance[:, None]


def _angles_of_units(y: Matrix, output: int) -> Vector:
    """Each unit's angle between this output and the root mean square of the others."""
    multiples = y / column_means(y)
    others = np.delete(multiples, output, axis=1)
    angles = np.arctan2(np.sqrt(np.mean(others**2, axis=1)), multiples[:, output])
    return angles.clip(ANGLES[0], ANGLES[-1])


def _part(curve: Matrix, is_included: NDArray[np.bool_]) -> Matrix:
    """The curve, with gaps where it is not included."""
    return np.where(is_included[:, None], curve, np.nan)


def draw_section(ax: Axes, result: RayFrontier, output: int) -> None:
    """Draw what typical inputs can make of one output, against the others in their mean mix."""
    sample = result.sample
    means = column_means(sample.y)
    if len(sample.outputs) == 2:
        others_name = sample.outputs[1 - output]
        units_of_axes = means[[output, 1 - output]]
    else:
        others_name = "the rest (their means = 1)"
        units_of_axes = np.array([means[output], 1.0])

    # 1. Trace the frontier, and put each unit as far from it as its residual says.
    curve = _frontier_in_plane(result, output, ANGLES) * units_of_axes
    angles = _angles_of_units(sample.y, output)
    projections = _frontier_in_plane(result, output, angles) * units_of_axes
    points = projections * np.exp(result.table[["residual"]].to_numpy())

    # 2. Draw the frontier. Beyond the mixes that were observed, it is only the formula's guess.
    is_observed = (angles.min() <= ANGLES) & (angles.max() >= ANGLES)
    tangents = np.gradient(curve, axis=0)
    slopes_upward = tangents[:, 0] * tangents[:, 1] > 0
    ax.fill(*np.vstack([[0, 0], curve]).T, color=MIST, linewidth=0)
    ax.plot(*curve.T, ":", color=INK, linewidth=1.2, zorder=4, label="frontier, beyond the data")
    ax.plot(*_part(curve, is_observed).T, color=INK, linewidth=1.8, zorder=4, label="frontier")
    if slopes_upward.any():
        upward_part = _part(curve, slopes_upward)
        ax.plot(*upward_part.T, color=ORANGE, linewidth=6, alpha=0.5, label="slopes upward")

    # 3. Draw the units. In a translog, their own frontier can slope otherwise than this one.
    ax.plot(*points.T, "o", color=BLUE, markersize=3, alpha=0.6, mew=0, label="observations")
    is_wrong = result.wrong_slopes[list(sample.outputs)].any(axis=1).to_numpy()
    if is_wrong.any():
        label = "wrong slope in an output"
        ax.plot(*points[is_wrong].T, "o", color=ORANGE, markersize=4, mew=0, zorder=5, label=label)
    name_units(ax, points, sample.labels)

    # Far from the data a formula can run off to infinity, and the axes must not follow it.
    reach = np.vstack([points, projections]).max(axis=0)
    limits = 1.05 * np.clip(curve.max(axis=0), reach, 2 * reach)
    ax.set(xlim=(0, limits[0]), ylim=(0, limits[1]))
    ax.locator_params(nbins=3)  # outputs can be long numbers, in narrow panels
    ax.ticklabel_format(scilimits=(-6, 12))  # a factor such as 1e7 would sit on the title
    title = "Output set at typical inputs" if output == 0 else ""
    describe(ax, title, sample.outputs[output], others_name)
