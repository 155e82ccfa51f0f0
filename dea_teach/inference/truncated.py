"""Truncated regression by maximum likelihood, for one sample or for many at once.

The model is distance = z'beta + error, with an error that is N(0, sigma²) but for being truncated
on the left so that the distance is at least 1. The first column of Z is the intercept.

The search works with y = distance - 1, and with the natural parameters theta = (beta / sigma²,
1 / sigma²), in which the log-likelihood is concave. Its gradient and Hessian are then moments of y
and y², so Newton's method needs nothing else.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr, ndtri_exp

from ..base.arrays import Matrix, Rows, Vector
from ..stochastic.likelihood import mills

# Both count standard deviations from the normal's mean up to the truncation point. Far out, its
# tail is an exponential, and the mean and sigma can grow together at no cost in likelihood.
DIVERGED = 5.0  # less than a millionth of the normal is left, and the fit is reported as diverged
GIVE_UP = 15.0  # the search stops, since it would only follow that ridge

SPARE_ROWS = 3  # that a fit needs beyond one for each coefficient: one for sigma, and two more

MOST_STEPS = 100
MOST_HALVINGS = 40
NO_GAIN = 1e-12  # in the log-likelihood


class TruncatedFit(NamedTuple):
    """The estimates from one sample. From many samples, both fields have a row for each."""

    beta: Vector
    sigma: Vector

    @property
    def parameters(self) -> Vector:
        """The coefficients, followed by sigma."""
        return np.concatenate([self.beta, self.sigma[..., None]], axis=-1)

    def diverged(self, Z: Matrix) -> NDArray[np.bool_]:
        """Whether the average unit's mean lies so far below 1 that the likelihood has no peak."""
        average_mean = self.beta @ Z.mean(axis=0)
        return (1 - average_mean) / self.sigma > DIVERGED

    def exceeded_with(self, chance: Matrix, Z: Matrix) -> Matrix:
        """For each row of Z, the distance that is exceeded with the given chance."""
        mean = Z @ self.beta
        # The chances are kept as logarithms, because far out in the tail they would round to 0.
        log_untruncated_share = log_ndtr((mean - 1) / self.sigma)
        error = -self.sigma * ndtri_exp(np.log(chance) + log_untruncated_share)
        return np.maximum(mean + error, 1)

    def draw(self, rng: np.random.Generator, Z: Matrix, n_samples: int) -> Matrix:
        """Draw distances from the model: a row for each sample, and a column for each row of Z."""
        uniform = 1 - rng.random((n_samples, len(Z)))  # never 0
        return self.exceeded_with(uniform, Z)


def fit_truncated(Z: Matrix, distances: Vector) -> TruncatedFit:
    """Fit the model to one sample, starting from ordinary least squares."""
    basis, triangle = np.linalg.qr(Z)
    beta = np.linalg.solve(triangle, basis.T @ distances)
    least_squares = TruncatedFit(beta, sigma=np.array(np.std(distances - Z @ beta)))
    fits = fit_each(Z, distances[None], start=least_squares)
    return TruncatedFit(fits.beta[0], fits.sigma[0])


def fit_each(Z: Matrix, distances: Matrix, start: TruncatedFit) -> TruncatedFit:
    """Fit the model to each row of distances, all from the same start."""
    # On an orthonormal basis of the regressors, their units of measurement cannot hurt the search.
    basis, triangle = np.linalg.qr(Z)
    shift = np.zeros(Z.shape[1])
    shift[0] = 1.0  # what the intercept loses when 1 is taken from the distances

    first_theta = np.append(triangle @ (start.beta - shift), 1.0) / start.sigma**2
    theta = _maximise(first_theta, basis, y=distances - 1)

    variance = 1 / theta[:, -1]
    beta_on_basis = theta[:, :-1] * variance[:, None]
    beta = np.linalg.solve(triangle, beta_on_basis.T).T + shift
    return TruncatedFit(beta, np.sqrt(variance))


def _maximise(first_theta: Vector, Z: Matrix, y: Matrix) -> Matrix:
    """Run Newton's method on each row of y, and return a row of natural parameters for each.

    From here on, Z is the orthonormal basis of the regressors.
    """
    theta = np.tile(first_theta, (len(y), 1))
    log_likelihood = _log_likelihood(first_theta[None], Z, y)
    searching = np.arange(len(y))
    for _ in range(MOST_STEPS):
        gradient, information = _derivatives(theta[searching], Z, y[searching])
        step = np.linalg.solve(information, gradient[..., None])[..., 0]
        promising = (step * gradient).sum(axis=1) > NO_GAIN
        searching = searching[promising]
        stuck = _line_search(theta, log_likelihood, searching, step[promising], Z, y)

        mean_over_sigma = theta[searching, :-1] @ Z.mean(axis=0) / np.sqrt(theta[searching, -1])
        searching = np.setdiff1d(searching[mean_over_sigma > -GIVE_UP], stuck)
        if len(searching) == 0:
            break
    return theta


def _line_search(
    theta: Matrix, log_likelihood: Vector, rows: Rows, step: Matrix, Z: Matrix, y: Matrix
) -> Rows:
    """Halve each of these rows' steps until it loses no more than rounding, and take it.

    Return the rows where no step did. `theta` and its `log_likelihood` change in place.
    """
    for _ in range(MOST_HALVINGS):
        after_step = _log_likelihood(theta[rows] + step, Z, y[rows])
        gains = after_step >= log_likelihood[rows] - NO_GAIN
        theta[rows[gains]] += step[gains]
        log_likelihood[rows[gains]] = after_step[gains]
        rows = rows[~gains]
        if len(rows) == 0:
            break
        step = step[~gains] / 2
    return rows


def _log_likelihood(theta: Matrix, Z: Matrix, y: Matrix) -> Vector:
    """The log-likelihood of each row of y, up to a constant. It is NaN for a negative variance."""
    precision = theta[:, -1:]
    one_over_sigma = np.sqrt(np.where(precision > 0, precision, np.nan))
    mean_over_sigma = theta[:, :-1] @ Z.T / one_over_sigma
    residual = y * one_over_sigma - mean_over_sigma
    log_density = np.log(one_over_sigma) - residual**2 / 2 - log_ndtr(mean_over_sigma)
    return log_density.sum(axis=1)


class _Derivatives(NamedTuple):
    gradient: Matrix  # samples × parameters
    information: Matrix  # samples × parameters × parameters: the negative of the Hessian


def _derivatives(theta: Matrix, Z: Matrix, y: Matrix) -> _Derivatives:
    """The derivatives of the log-likelihood of each row of y, at its row of theta."""
    variance = 1 / theta[:, -1:]
    sigma = np.sqrt(variance)
    mean = theta[:, :-1] @ Z.T * variance

    # The expected values of y, y², y³ and y⁴. Mills's ratio is the normal's φ / Φ.
    m1 = mean + sigma * mills(mean / sigma)
    m2 = mean * m1 + variance
    m3 = mean * m2 + 2 * variance * m1
    m4 = mean * m3 + 3 * variance * m2

    # The gradient is how far the statistics z y and -y² / 2 lie from their expected values.
    gradient = np.column_stack([(y - m1) @ Z, (m2 - y**2).sum(axis=1) / 2])

    # The information is their covariance.
    k = Z.shape[1]
    outer_products = (Z[:, :, None] * Z[:, None, :]).reshape(len(Z), k * k)
    information = np.empty((len(theta), k + 1, k + 1))
    information[:, :k, :k] = ((m2 - m1**2) @ outer_products).reshape(-1, k, k)
    information[:, k, :k] = (m1 * m2 - m3) @ Z / 2
    information[:, :k, k] = information[:, k, :k]
    information[:, k, k] = (m4 - m2**2).sum(axis=1) / 4
    return _Derivatives(gradient, information)
