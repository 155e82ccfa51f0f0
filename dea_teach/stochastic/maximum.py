"""Maximising the likelihood, and saying in words when the maximum lies on an edge."""

from enum import Enum
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.stats import chi2
from threadpoolctl import ThreadpoolController

from ..base.arrays import Matrix, Vector
from .clustered import sandwich
from .least_squares import least_squares
from .likelihood import (
    ETA,
    LOG_SIGMA_U,
    LOG_SIGMA_V,
    Regression,
    gradients_by_cluster,
    log_likelihood,
)

STARTING_GAMMAS = (0.2, 0.6, 0.9, 0.995)
EDGE = 1e-4  # how near gamma may come to 0 or 1 and still count as inside
SIGNIFICANT_GAIN = chi2.ppf(0.95, 1) / 2  # the log-likelihood that a test at 5% can tell apart
FADING_NOISE = (-4.0, -6.0)  # log sigma_v on the way down to a peak without noise
# The mean of u has run off if it lies beyond these, in standard deviations, for every group.
LOWEST_MEAN = -5.0
HIGHEST_MEAN = 3.5
# A search stops when its loss falls by less than this share.
ROUGH = 1e-9
FINE = 1e-15


class Edge(Enum):
    """The ways in which a maximum can fail to be a regular one, each with its words."""

    EXPONENTIAL = (
        "The mean of the inefficiency runs off toward minus infinity, where its distribution "
        "becomes exponential. The slopes and efficiencies hold, but that mean, sigma2 and "
        "gamma mean nothing."
    )
    NO_NOISE = (
        "gamma is at 1: the fit leaves no room for noise, and the frontier rests on a few units."
    )
    NO_RANDOM_INEFFICIENCY = "gamma is at 0: the fit finds no random inefficiency."
    ARBITRARY_LEVEL = (
        "The mean of the inefficiency runs off so far above zero that it cannot be told from "
        "the intercept. The slopes and the ranking hold, but efficiency's level is arbitrary."
    )
    FLAT = "The likelihood is flat in some direction, so the data cannot pin every parameter down."


class Maximum(NamedTuple):
    """`covariance` is None, and `edge` says why, where the Hessian cannot give one."""

    theta: Vector
    loglik: float
    covariance: Matrix | None
    clustered_covariance: Matrix | None  # the sandwich, if the data have clusters too
    edge: Edge | None
    gain_at_edge: float  # by how much the log-likelihood is higher at gamma = 1, or else 0


class Peak(NamedTuple):
    """Where a local search ended. The loss is minus the mean log-likelihood."""

    theta: Vector
    loss: float


class Basis(NamedTuple):
    """Uncorrelated columns with a mean square of 1, which span what some other columns span."""

    columns: Matrix
    to_original: Matrix  # turns coefficients on these columns into those on the others


class Standardised(NamedTuple):
    """The same regression in coordinates in which all parameters are of about one size.

    The original theta is  jacobian @ theta + offset.
    """

    data: Regression
    jacobian: Matrix
    offset: Vector
    scale_of_y: float


def _basis(columns: Matrix) -> Basis:
    if columns.shape[1] == 0:
        return Basis(columns, np.zeros((0, 0)))
    Q, R = np.linalg.qr(columns)
    root_n = np.sqrt(len(columns))
    return Basis(Q * root_n, np.linalg.inv(R) * root_n)


def _standardise(data: Regression) -> Standardised:
    """Replace y by the OLS residuals at unit variance, X and Z by bases, and lags by shares."""
    ols = least_squares(data.X, data.y)
    scale = np.sqrt(np.mean(ols.residual**2))
    X = _basis(data.X)
    Z = _basis(data.Z)
    n_parameters = data.delta.stop + data.n_eta + 2

    jacobian = np.eye(n_parameters)
    jacobian[data.beta, data.beta] = scale * X.to_original
    jacobian[data.delta, data.delta] = scale * Z.to_original
    lag = None
    if data.lag is not None:
        lag = data.lag / data.lag.max()
        jacobian[ETA, ETA] = 1 / data.lag.max()

    offset = np.zeros(n_parameters)
    offset[data.beta] = ols.beta
    offset[[LOG_SIGMA_U, LOG_SIGMA_V]] = np.log(scale)

    standard = Regression(ols.residual / scale, X.columns, Z.columns, data.group, lag)
    return Standardised(standard, jacobian, offset, scale)


# From here down to `maximise`, the data and theta are the standardised ones.


def _starts(data: Regression) -> list[Vector]:
    """Values of theta that share the residuals' variance out in different ways."""
    starts = []
    for gamma in STARTING_GAMMAS:
        # With a half-normal u, the variance of v - u is sigma² (1 - 2 gamma / π). Make that 1.
        sigma = 1 / np.sqrt(1 - 2 * gamma / np.pi)
        sigma_u = sigma * np.sqrt(gamma)
        sigma_v = sigma * np.sqrt(1 - gamma)
        half_normal_mean = sigma_u * np.sqrt(2 / np.pi)
        mean_of_u_by_mu = {0.0: half_normal_mean}
        if data.Z.size:
            # At mu = sigma_u, the truncation raises the mean 0.36 times as much as at mu = 0.
            mean_of_u_by_mu[sigma_u] = sigma_u + half_normal_mean * 0.36
        for mu, mean_of_u in mean_of_u_by_mu.items():
            # In a basis, the coefficients that give a constant 1 are the columns' means.
            beta = mean_of_u * data.X.mean(axis=0)
            delta = mu * data.Z.mean(axis=0)
            eta = np.zeros(data.n_eta)
            starts.append(np.concatenate([beta, delta, eta, np.log([sigma_u, sigma_v])]))
    return starts


def _neighbours(theta: Vector, data: Regression) -> list[Vector]:
    """Starts with about the same fit: an effect and the frontier both go up, or both go down."""
    n_effects = data.Z.shape[1]
    steps = np.zeros((n_effects, len(theta)))
    steps[:, data.delta] = np.eye(n_effects)
    # The regression of each effect on X is the move of the frontier that makes up for it.
    steps[:, data.beta] = data.Z[data.group].T @ data.X / len(data.X)
    return [*(theta + steps), *(theta - steps)]


def _loss(theta: Vector, data: Regression) -> tuple[float, Vector]:
    """Minus the mean log-likelihood and its gradient, as the pair that SciPy asks for."""
    loglik = log_likelihood(theta, data)
    n = len(data.y)
    return -loglik.value / n, -loglik.gradient / n


def _local_search(
    start: Vector, data: Regression, tolerance: float, log_sigma_v: float | None = None
) -> Peak:
    """Go uphill from the start. If `log_sigma_v` is given, hold the noise there."""
    # The bounds keep the arithmetic finite. `_edge` names a fit that runs off toward one.
    bounds: list[tuple[float, float]] = []
    bounds += [(-50, 50)] * data.X.shape[1]  # beta
    bounds += [(-1e4, 1e4)] * data.Z.shape[1]  # delta
    bounds += [(-8, 8)] * data.n_eta
    bounds += [(-9, 6), (-9, 2)]  # log sigma_u and log sigma_v
    if log_sigma_v is not None:
        bounds[LOG_SIGMA_V] = (log_sigma_v, log_sigma_v)
    options = {"ftol": tolerance, "gtol": 1e-9, "maxiter": 3000, "maxcor": 30}
    search = minimize(
        _loss, start, args=(data,), jac=True, method="L-BFGS-B", bounds=bounds, options=options
    )
    return Peak(search.x, search.fun)


def _search_without_noise(start: Vector, data: Regression) -> Peak:
    """Lead the search to a peak at gamma = 1, by turning the noise down in steps."""
    theta = start
    for log_sigma_v in FADING_NOISE:
        theta = _local_search(theta, data, ROUGH, log_sigma_v).theta
    return _local_search(theta, data, ROUGH)


def _refine(peak: Peak, data: Regression) -> Peak:
    """Search twice more, since L-BFGS with a fresh memory moves on along a flat ridge."""
    peak = _local_search(peak.theta, data, FINE)
    return _local_search(peak.theta, data, FINE)


def _gamma(theta: Vector) -> float:
    """sigma_u² / (sigma_u² + sigma_v²)."""
    return 1 / (1 + np.exp(2 * (theta[LOG_SIGMA_V] - theta[LOG_SIGMA_U])))


def _has_no_noise(theta: Vector) -> bool:
    return _gamma(theta) > 1 - EDGE


def _edge(theta: Vector, data: Regression) -> Edge | None:
    """On which edge of the parameters' range theta lies, if on any."""
    mean_of_u = data.Z @ theta[data.delta] / np.exp(theta[LOG_SIGMA_U])  # in standard deviations
    if mean_of_u.max() < LOWEST_MEAN:
        return Edge.EXPONENTIAL
    if _has_no_noise(theta):
        return Edge.NO_NOISE
    if _gamma(theta) < EDGE:
        return Edge.NO_RANDOM_INEFFICIENCY
    if mean_of_u.min() > HIGHEST_MEAN:
        return Edge.ARBITRARY_LEVEL
    return None


def _best_interior(peaks: list[Peak], data: Regression) -> Peak | None:
    """Refine the first of these peaks that lies on no edge, and return it if it stays so."""
    for peak in peaks:
        if not _edge(peak.theta, data):
            refined = _refine(peak, data)
            return None if _edge(refined.theta, data) else refined
    return None


def _information(theta: Vector, data: Regression) -> Matrix:
    """Minus the Hessian of the log-likelihood, by central differences of its gradient."""
    step = 1e-5
    differences = np.empty((len(theta), len(theta)))
    for k, move in enumerate(step * np.eye(len(theta))):
        below = log_likelihood(theta - move, data).gradient
        above = log_likelihood(theta + move, data).gradient
        differences[k] = below - above
    symmetric = (differences + differences.T) / 2
    return symmetric / (2 * step)


def _is_strict_maximum(theta: Vector, information: Matrix, data: Regression) -> bool:
    """Whether the likelihood is level at theta, and falls in every direction from there."""
    eigenvalues = np.linalg.eigvalsh(information)
    _, gradient = _loss(theta, data)
    return eigenvalues.min() > 1e-9 * eigenvalues.max() and np.abs(gradient).max() < 1e-4


# The matrices are tiny. On a busy machine, threads that wait for each other make a fit far slower.
@ThreadpoolController().wrap(limits=1, user_api="blas")
def maximise(original: Regression) -> Maximum:
    """Find the maximum of the likelihood, which can have several peaks and can rise to an edge."""
    # 1. Standardise, so that the search does not depend on the units of measurement.
    standardised = _standardise(original)
    data = standardised.data
    n = len(data.y)

    # 2. Search roughly from several starts.
    peaks = [_local_search(start, data, ROUGH) for start in _starts(data)]
    peaks.sort(key=attrgetter("loss"))

    # 3. At gamma = 1 effects make several peaks, and rounding can decide which one a search
    # reaches. So try the neighbours of the best.
    if _has_no_noise(peaks[0].theta):
        starts = _neighbours(peaks[0].theta, data)
        peaks += [_search_without_noise(start, data) for start in starts]
        peaks.sort(key=attrgetter("loss"))
    best = _refine(peaks[0], data)

    # 4. No standard theory holds at a peak without noise. It takes the place of an interior
    # maximum only if it is significantly higher.
    gain_at_edge = 0.0
    interior = _best_interior(peaks, data) if _has_no_noise(best.theta) else None
    if interior is not None:
        gain = n * (interior.loss - best.loss)
        if gain < SIGNIFICANT_GAIN:
            best = interior
            gain_at_edge = gain

    # 5. At a regular maximum, the covariance of the estimates is the inverse of the information.
    jacobian = standardised.jacobian
    covariance = None
    clustered_covariance = None
    edge = _edge(best.theta, data)
    if edge is None:
        information = _information(best.theta, data)
        if _is_strict_maximum(best.theta, information, data):
            inverse = np.linalg.inv(information).astype(float)
            covariance = jacobian @ inverse @ jacobian.T
            if original.cluster is not None:
                gradients = gradients_by_cluster(best.theta, data, original.cluster)
                clustered_covariance = jacobian @ sandwich(inverse, gradients) @ jacobian.T
        else:
            edge = Edge.FLAT

    # 6. Go back to the original coordinates.
    theta = jacobian @ best.theta + standardised.offset
    loglik = -n * (best.loss + np.log(standardised.scale_of_y))
    return Maximum(theta, loglik, covariance, clustered_covariance, edge, gain_at_edge)
