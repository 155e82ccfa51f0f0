"""The true cost efficiency, revenue efficiency and directional distance in a `World`.

Amounts are in multiples of their typical values, with a row for each unit, and `level` has the
frontier's level in each unit's period. The scores that need a solver are in `true_programs`.
"""

import numpy as np

from ..base.arrays import Matrix, Vector
from .world import World, input_index, input_needed, most_output, output_index

HALVINGS = 60  # of the search for beta; more would not change a float


def true_cost_efficiency(world: World, x: Matrix, y: Matrix, w: Matrix, level: Vector) -> Vector:
    """The least cost of each unit's outputs at its input prices w, as a share of its cost."""
    # The cheapest way to an input index takes each input in proportion to 1 / its price squared.
    proportions = 1 / w**2
    scale = input_needed(world, output_index(y), level) / input_index(proportions)
    least_cost = scale * (w * proportions).sum(axis=1)
    return np.minimum(least_cost / (w * x).sum(axis=1), 1)


def true_revenue_efficiency(world: World, x: Matrix, y: Matrix, p: Matrix, level: Vector) -> Vector:
    """Each unit's revenue at its output prices p, as a share of the most from its inputs."""
    # An output index earns most when each output is in proportion to its price.
    proportions = p
    scale = most_output(world, input_index(x), level) / output_index(proportions)
    most_revenue = scale * (p * proportions).sum(axis=1)
    return np.minimum((p * y).sum(axis=1) / most_revenue, 1)


def true_beta(world: World, x: Matrix, y: Matrix, gx: Matrix, gy: Matrix, level: Vector) -> Vector:
    """The most steps of gx less input and gy more output that the technology allows.

    A unit whose step is zero has no beta, and gets NaN.
    """

    def is_possible(beta: Vector) -> np.ndarray:
        inputs = x - beta[:, None] * gx
        outputs = y + beta[:, None] * gy
        needed = input_needed(world, output_index(outputs), level)
        return (inputs >= 0).all(axis=1) & (input_index(np.maximum(inputs, 0)) >= needed)

    has_step = (gx > 0).any(axis=1) | (gy > 0).any(axis=1)
    possible = np.zeros(len(x))
    too_far = np.ones(len(x))
    while (can_go_on := has_step & is_possible(too_far)).any():
        too_far[can_go_on] *= 2

    for _ in range(HALVINGS):
        middle = (possible + too_far) / 2
        is_within = is_possible(middle)
        possible = np.where(is_within, middle, possible)
        too_far = np.where(is_within, too_far, middle)
    return np.where(has_step, possible, np.nan)
