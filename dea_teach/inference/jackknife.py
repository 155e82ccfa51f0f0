"""Intervals for the second stage of a panel, by a jackknife that leaves out whole units.

A unit's waste persists, so its rows are left out together. It may also span the frontier that the
others are measured against, so they are scored again without it.

Z has a row for each observation: 1 for the intercept, and then its effects. `groups` numbers each
row from 0, and the rows of one number are left out together.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import linalg, stats

from ..base.arrays import Matrix, Rows, Vector
from ..base.progress import progress
from .double_bootstrap import Regression
from .intervals import Interval
from .schemes.scores import RadialScores
from .truncated import SPARE_ROWS, fit_truncated

COLLINEAR = 1e-9  # the distance from the other columns' span, for columns of length 1
INVOLVED = 1e-6  # the least weight of a column in a combination that vanishes


class Jackknife(NamedTuple):
    """What the jackknife finds."""

    interval: Interval  # for each coefficient, and then for sigma; NaN if a fit lacks it
    unsettled: list[int]  # the groups without which the likelihood has no clear maximum


def deal_units(units: pd.Index, most_groups: int, rng: np.random.Generator) -> Rows:
    """Give each unit a group of its own, or deal the units at random if they are too many."""
    unit_of_row, names = pd.factorize(units)
    if len(names) <= most_groups:
        return unit_of_row
    group_of_unit = rng.permutation(len(names)) % most_groups
    return group_of_unit[unit_of_row]


def jackknife(
    scores: RadialScores, regression: Regression, Z: Matrix, groups: Rows, tail: float
) -> Jackknife:
    """Fit the regression without each group in turn, and form intervals from the fits' spread."""
    n_groups = groups.max() + 1
    estimate = regression.fit.parameters
    correction = regression.corrected - scores.distances

    # Step 1. Leave out each group, score the rest again, and fit. The rows keep their corrections
    # for bias, since a new bootstrap for each fit would add noise of its own to the spread.
    replicates = np.full((n_groups, len(estimate)), np.nan)
    unsettled = []
    for group in progress(range(n_groups), "Leaving out"):
        kept = groups != group
        corrected = _distances_among(kept, scores) + correction[kept]
        parameters = _refit(Z[kept], corrected)
        if parameters is None:
            unsettled.append(group)
        else:
            replicates[group] = parameters

    # Step 2. Take the jackknife's standard error. Any two fits share nearly all their rows, so it
    # is far larger than their standard deviation.
    standard_error = np.sqrt((n_groups - 1) * replicates.var(axis=0))

    # Step 3. Form the interval with Student's t.
    degrees_of_freedom = np.maximum(effective_groups(Z, groups) - 1, 1)
    margin = stats.t.isf(tail, degrees_of_freedom) * standard_error
    return Jackknife(Interval(estimate - margin, estimate + margin), unsettled)


def effective_groups(Z: Matrix, groups: Rows) -> Vector:
    """How many groups each coefficient in effect rests on, and then sigma.

    It is 1 / Σ share², where a group's share is its part in the coefficient's variance under least
    squares (its partial leverage). Equal shares give the number of groups, and the dummy of a
    category that only three have gives about 3. Every row has the same part in sigma.
    """
    basis, triangle = np.linalg.qr(Z)
    weights = np.linalg.solve(triangle, basis.T).T  # of each row in each coefficient
    by_row = np.column_stack([weights**2, np.ones(len(Z))])
    by_group = pd.DataFrame(by_row).groupby(groups).sum().to_numpy()
    shares = by_group / by_group.sum(axis=0)
    return 1 / (shares**2).sum(axis=0)


def _distances_among(kept: NDArray[np.bool_], scores: RadialScores) -> Vector:
    """The distances of the kept rows, from the frontiers that they span by themselves."""
    distances = scores.distances.copy()
    for frontier in scores.frontiers:
        stays = kept[frontier.rows]
        # A unit inside the frontier takes no part of it away, so most periods need no program.
        if (frontier.peer_distances[~stays] == 1).any():
            distances[frontier.rows] = frontier.against_subsamples([np.flatnonzero(stays)])[0]
    return distances[kept]


def _refit(Z: Matrix, distances: Vector) -> Vector | None:
    """The coefficients and sigma, or None if the likelihood has no clear maximum.

    Leaving out the only unit of a category makes the columns collinear. The coefficients that
    this touches are NaN, and the others are fitted as usual.
    """
    n_rows, n_columns = Z.shape
    if n_rows < n_columns + SPARE_ROWS:
        return None
    lengths = np.linalg.norm(Z, axis=0)
    # The triangle of a QR decomposition has the same collinear columns as Z, and far fewer rows.
    _, triangle = np.linalg.qr(Z / np.where(lengths > 0, lengths, 1.0))
    independent = _independent_columns(triangle)
    fit = fit_truncated(Z[:, independent], distances)
    if fit.diverged(Z[:, independent]):
        return None

    beta = np.full(n_columns, np.nan)
    beta[independent] = fit.beta
    vanishing_combinations = linalg.null_space(triangle, rcond=COLLINEAR)
    beta[(np.abs(vanishing_combinations) > INVOLVED).any(axis=1)] = np.nan
    return np.append(beta, fit.sigma)


def _independent_columns(columns: Matrix) -> list[int]:
    """The intercept, and each later column that those before it do not span."""
    chosen = [0]
    for column in range(1, columns.shape[1]):
        if np.linalg.matrix_rank(columns[:, [*chosen, column]], tol=COLLINEAR) > len(chosen):
            chosen.append(column)
    return chosen
