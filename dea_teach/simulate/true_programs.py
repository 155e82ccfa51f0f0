"""The true slacks-based measure and network score in a `World`, as convex programs.

Each is its DEA program, with the world's smooth technology in place of the mixes of peers. Amounts
are as in `true_scores`. No unit's unknowns touch another's, so one program with the sum of their
objectives solves them all, and much faster than a program for each.
"""

import cvxpy as cp
import numpy as np

from ..base.arrays import Matrix, Vector
from .world import COUNTER_TO_BACK_ROOM, LINK_WEIGHT, Array, World

Constraints = list[cp.Constraint]


def _at_most_geometric_mean(value: cp.Expression, a: cp.Expression, b: cp.Expression) -> cp.SOC:
    """For each unit, value² <= a b, written as a cone so that cvxpy sees that it is convex."""
    return cp.SOC(a + b, cp.vstack([2 * value, a - b]))


def _at_most_input_index(value: cp.Expression, x0: Matrix, shares: cp.Expression) -> Constraints:
    """For each unit, value <= input_index(x0 × shares).

    That is the same as  value <= mean(√x0 × √(shares × value)).
    """
    roots = cp.Variable(x0.shape)
    constraints: Constraints = [value <= cp.mean(cp.multiply(np.sqrt(x0), roots), axis=1)]
    for i in range(x0.shape[1]):
        constraints.append(_at_most_geometric_mean(roots[:, i], shares[:, i], value))
    return constraints


def _output_index(y: cp.Expression) -> cp.Expression:
    return cp.norm(y, axis=1) / np.sqrt(y.shape[1])


def _can_make(
    world: World, x0: Matrix, shares: cp.Expression, output: cp.Expression, t: cp.Expression
) -> Constraints:
    """The inputs x0 × shares / t can make the output index `output` / t, at a level of 1."""
    variable_input = cp.Variable(len(x0), nonneg=True)
    constraints = _at_most_input_index(variable_input + world.fixed_input * t, x0, shares)
    if world.elasticity == 1:
        return [*constraints, output <= variable_input]
    # The cone says that  most <= variable_input ** elasticity × t ** (1 - elasticity).
    most = cp.Variable(len(x0))
    return [*constraints, output <= most, cp.PowCone3D(variable_input, t, most, world.elasticity)]


def _minimised(scores: cp.Expression, constraints: Constraints) -> Vector:
    """Each unit's least score."""
    problem = cp.Problem(cp.Minimize(cp.sum(scores)), constraints)
    problem.solve(solver="CLARABEL", canon_backend="SCIPY")
    if problem.status != cp.OPTIMAL:
        raise RuntimeError(f"The program for the true scores ended as {problem.status!r}.")
    return np.minimum(np.asarray(scores.value), 1)


def true_sbm(
    world: World, x: Matrix, y: Matrix, is_bad: np.ndarray, level: Vector, orientation: str
) -> Vector:
    """Step 3 of `lp.slacks_based`. `is_bad` marks the columns of x that are bad outputs."""
    t = cp.Variable(len(x), nonneg=True)
    t_saved = cp.Variable(x.shape, nonneg=True)  # or abated, in the column of a bad output
    t_gained = cp.Variable(y.shape, nonneg=True)

    # An amount of zero has no share to save, and so no term.
    n_inputs = (~is_bad).sum()
    n_outputs = y.shape[1] + is_bad.sum()
    x_terms = np.where((x > 0) & ~is_bad, 1 / n_inputs, 0.0)
    b_terms = np.where((x > 0) & is_bad, 1 / n_outputs, 0.0)
    input_slack = cp.sum(cp.multiply(x_terms, t_saved), axis=1)
    abated = cp.sum(cp.multiply(b_terms, t_saved), axis=1)
    output_slack = cp.sum(t_gained, axis=1) / n_outputs + abated
    t_numerator = t if orientation == "output" else t - input_slack
    t_denominator = t if orientation == "input" else t + output_slack

    t_kept = t[:, None] - t_saved
    t_output = _output_index(cp.multiply(y, t[:, None] + t_gained)) / level
    return _minimised(t_numerator, [t_denominator == 1, *_can_make(world, x, t_kept, t_output, t)])


def true_network_score(
    world: World,
    x: Matrix,
    y: Matrix,
    rating_index: Array,
    caps: Vector,
    level: Vector,
) -> Vector:
    """The program of `lp.network`. The counter's hours come out of the first input."""
    n_units = len(x)
    theta = cp.Variable(n_units)
    first_shares = cp.Variable(x.shape, nonneg=True)  # of each input, for the first node
    hours = cp.Variable(n_units, nonneg=True)
    links = cp.Variable((n_units, len(caps)), nonneg=True)
    link_index = cp.Variable(n_units, nonneg=True)

    # The first node makes the final outputs and the links, in one output index.
    weighted_links = np.sqrt(LINK_WEIGHT / len(caps)) * links
    weighted_outputs = y / np.sqrt(y.shape[1])
    output = cp.norm(cp.hstack([weighted_outputs, weighted_links]), axis=1) / level
    first_node = _can_make(world, x, first_shares, output, t=cp.Constant(np.ones(n_units)))
    second_node = [
        *_at_most_input_index(link_index, np.ones(links.shape), links),
        _at_most_geometric_mean(cp.Constant(rating_index / level), hours, link_index),
    ]
    limits = [
        first_shares <= theta[:, None],
        first_shares[:, 0] + COUNTER_TO_BACK_ROOM * hours / x[:, 0] <= theta,
        *[links[:, i] <= cap for i, cap in enumerate(caps) if np.isfinite(cap)],
    ]
    return _minimised(theta, [*first_node, *second_node, *limits])
