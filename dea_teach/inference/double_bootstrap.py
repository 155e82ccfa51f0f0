"""Simar and Wilson's (2007) double bootstrap, their algorithm 2, step by step.

Z has a row for each observation: 1 for the intercept, and then its effects.
"""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Matrix, Vector
from ..base.progress import progress
from .intervals import Interval, basic
from .scheme import BLOCK, block_sizes
from .schemes.scores import RadialScores
from .truncated import TruncatedFit, fit_each, fit_truncated

FIRST_RESAMPLES = 100  # pseudo samples for the bias, as in the paper
FIRST_BLOCK = 10  # of them at a time, between two reports of progress


class Regression(NamedTuple):
    """What the first bootstrap finds."""

    corrected: Vector  # the distances, corrected for bias
    fit: TruncatedFit  # to those
    first_fit_diverged: bool  # the one to the uncorrected distances


class SecondBootstrap(NamedTuple):
    """What the second bootstrap finds."""

    interval: Interval  # for each coefficient, and then for sigma
    share_diverged: float  # of the resamples' fits


def corrected_regression(scores: RadialScores, Z: Matrix, rng: np.random.Generator) -> Regression:
    """Do steps 1 to 5, which give the estimates."""
    # Step 1. Take each unit's DEA distance, which is 1 on the frontier and more inside it.
    distances = scores.distances

    # Step 2. Fit the truncated regression by maximum likelihood, to the inefficient units alone.
    # A distance of exactly 1 is an artefact of the estimator, and the model gives it no chance.
    inefficient = distances > 1
    first_fit = fit_truncated(Z[inefficient], distances[inefficient])

    # Step 3. The first bootstrap estimates the distances of all the units again.
    distance_replicates = _resample_distances(scores, first_fit, Z, rng)

    # Step 4. Correct each distance for its bias. A pseudo frontier never lies beyond the estimated
    # one, so the bias is at most 0, and a corrected distance is still at least 1.
    bias = distance_replicates.mean(axis=0) - distances
    corrected = distances - bias

    # Step 5. Fit the truncated regression to the corrected distances of all the units.
    final_fit = fit_truncated(Z, corrected)
    return Regression(corrected, final_fit, bool(first_fit.diverged(Z[inefficient])))


def second_bootstrap(
    fit: TruncatedFit, Z: Matrix, n_resamples: int, tail: float, rng: np.random.Generator
) -> SecondBootstrap:
    """Do steps 6 and 7, which give the intervals. They take the rows to be independent."""
    # Step 6. The second bootstrap estimates beta and sigma again.
    refits = _resample_fits(fit, Z, n_resamples, rng)

    # Step 7. Form the basic interval: twice the estimate, less the replicates' upper and lower
    # quantiles.
    interval = basic(fit.parameters, refits.parameters, tail)
    return SecondBootstrap(interval, float(refits.diverged(Z).mean()))


def _resample_distances(
    scores: RadialScores, fit: TruncatedFit, Z: Matrix, rng: np.random.Generator
) -> Matrix:
    """Do step 3, and return a row of distances for each pseudo sample."""
    replicates = []
    for size in progress(block_sizes(FIRST_RESAMPLES, FIRST_BLOCK), "Correcting"):
        # Step 3a. Draw a distance for every unit: z'beta, plus a truncated error.
        drawn = fit.draw(rng, Z, size)

        # Step 3b. Make a pseudo sample, in which each unit lies at its drawn distance from the
        # estimated frontier. In the input orientation its inputs are multiplied by this factor,
        # and in the output orientation its outputs are divided by it.
        factors = drawn / scores.distances

        # Step 3c. Score the observed units against the frontier of their period's pseudo sample.
        # A unit's own pseudo copy is among the peers, so every program has a solution.
        distances = np.empty_like(drawn)
        for frontier in scores.frontiers:
            rows = frontier.rows
            distances[:, rows] = frontier.against_pseudo_samples(factors[:, rows])
        replicates.append(distances)
    return np.vstack(replicates)


def _resample_fits(
    fit: TruncatedFit, Z: Matrix, n_resamples: int, rng: np.random.Generator
) -> TruncatedFit:
    """Do step 6, and return a row of estimates for each resample. It solves no DEA program."""
    refits = []
    most_at_once = BLOCK // len(Z)  # resamples, so that the memory needed stays small
    for size in progress(block_sizes(n_resamples, most_at_once), "Resampling"):
        # Step 6a. Draw a distance for every unit, now from the fit to the corrected distances.
        drawn = fit.draw(rng, Z, size)

        # Step 6b. Fit the truncated regression to the drawn distances.
        refits.append(fit_each(Z, drawn, start=fit))
    return TruncatedFit(
        beta=np.concatenate([refit.beta for refit in refits]),
        sigma=np.concatenate([refit.sigma for refit in refits]),
    )
