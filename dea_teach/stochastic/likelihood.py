"""The likelihood of  y = X beta + v - h u,  and the efficiency that it implies.

The noise v is N(0, sigma_v²). The inefficiency u is N(mu, sigma_u²) truncated at zero, with
mu = Z delta. The rows of one group share their u. That one likelihood covers these models:

- A group for each row, and no Z: the half-normal frontier (Aigner, Lovell and Schmidt 1977).
- A group for each row, and some Z: inefficiency effects (Battese and Coelli 1995).
- A group for each unit, and h = 1: random effects (Battese and Coelli 1988).
- A group for each unit, and h = exp(eta × lag): time-varying (Battese and Coelli 1992).

The vector `theta` holds beta, delta, any eta, log sigma_u and log sigma_v, in that order.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import erfcx, log_ndtr

from ..base.arrays import Matrix, Rows, Vector

# Places in theta.
ETA = -3
LOG_SIGMA_U = -2
LOG_SIGMA_V = -1


class Regression(NamedTuple):
    """The numbers to which a frontier is fitted."""

    y: Vector
    X: Matrix  # a row for each observation
    Z: Matrix  # a row for each group
    group: Rows  # each observation's row of Z
    lag: Vector | None = None  # how long before the last period each observation lies
    is_cost: bool = False  # then y is the log cost with its sign turned
    cluster: Rows | None = None  # each observation's unit, if the errors are clustered

    @property
    def beta(self) -> slice:
        """Where beta lies in theta."""
        return slice(0, self.X.shape[1])

    @property
    def delta(self) -> slice:
        """Where delta lies in theta."""
        return slice(self.X.shape[1], self.X.shape[1] + self.Z.shape[1])

    @property
    def n_eta(self) -> int:
        """How many etas theta has: one if inefficiency varies over time."""
        return 0 if self.lag is None else 1


class LogLikelihood(NamedTuple):
    """The log-likelihood at some theta, and its derivative in each element of theta."""

    value: float
    gradient: Vector


class Terms(NamedTuple):
    """The quantities in which the formulas below are written, at some theta."""

    sigma_u: float
    sigma_v: float
    # For each observation:
    residual: Vector  # y - X beta
    h: Vector  # the multiple of its group's u that it bears
    # For each group:
    mu: Vector  # the mean of u before its truncation
    T: Vector  # Σ h², which without a lag is the number of its observations
    e: Vector  # Σ h × residual / T, which without a lag is its mean residual
    D: Vector  # sigma_v² + T sigma_u²


def mills(z: Vector) -> Vector:
    """The inverse Mills ratio φ(z) / Φ(z), in a form that holds far out in the tail."""
    return np.sqrt(2 / np.pi) / erfcx(np.maximum(-z, -30) / np.sqrt(2))


def _terms(theta: Vector, data: Regression) -> Terms:
    sigma_u = np.exp(theta[LOG_SIGMA_U])
    sigma_v = np.exp(theta[LOG_SIGMA_V])
    residual = data.y - data.X @ theta[data.beta]
    h = np.ones(len(residual)) if data.lag is None else np.exp(theta[ETA] * data.lag)
    mu = data.Z @ theta[data.delta]
    T = np.bincount(data.group, weights=h**2).astype(float)
    e = np.bincount(data.group, weights=h * residual) / T
    D = sigma_v**2 + T * sigma_u**2
    return Terms(sigma_u, sigma_v, residual, h, mu, T, e, D)


def log_likelihood(theta: Vector, data: Regression) -> LogLikelihood:
    """The log-likelihood of n observations in G groups, and its gradient.

    With the `Terms` above, and w = residual - h e for what varies within a group, it is

        Σ over groups of [ log Φ(a) - log Φ(b) - T (e + mu)² / (2 D) - log(D) / 2 ]
        - (n - G) log sigma_v - Σ w² / (2 sigma_v²) - n log(2π) / 2.

    Here b = mu / sigma_u is the mean of u in standard deviations, before its truncation, and
    a = mu* / sigma* is the same given the residuals: see `expected_efficiency`.
    """
    sigma_u, sigma_v, residual, h, mu, T, e, D = _terms(theta, data)
    group = data.group
    n = len(residual)
    n_groups = len(T)

    # 1. The value.
    w = residual - h * e[group]
    deviation = e + mu
    a_from_mu = mu * sigma_v / sigma_u / np.sqrt(D)
    a_from_e = T * e * sigma_u / sigma_v / np.sqrt(D)
    a = a_from_mu - a_from_e
    b = mu / sigma_u
    between_groups = log_ndtr(a) - log_ndtr(b) - T * deviation**2 / (2 * D) - np.log(D) / 2
    value = (
        np.sum(between_groups)
        - (n - n_groups) * np.log(sigma_v)
        - w @ w / (2 * sigma_v**2)
        - n * np.log(2 * np.pi) / 2
    )

    # 2. Its derivatives in each group's terms. `d_e` is the derivative in e, and so on. That of
    # log Φ is the inverse Mills ratio.
    mills_a = mills(a)
    mills_b = mills(b)
    d_deviation = -T * deviation / D
    d_e = d_deviation - mills_a * T * sigma_u / (sigma_v * np.sqrt(D))
    d_mu = d_deviation + mills_a * sigma_v / (sigma_u * np.sqrt(D)) - mills_b / sigma_u
    d_D = (T * deviation**2 / D - 1 - mills_a * a) / (2 * D)

    # 3. The chain rule gives the derivatives in beta and delta.
    d_weighted_sum = (d_e / T)[group]  # in Σ h × residual
    d_residual = h * d_weighted_sum - w / sigma_v**2
    d_beta = -d_residual @ data.X
    d_delta = d_mu @ data.Z

    # 4. Eta acts through h, and so through e, T and w.
    d_eta = np.zeros(data.n_eta)
    if data.lag is not None:
        d_T = d_D * sigma_u**2 - deviation**2 / (2 * D) - mills_a * a_from_e / T
        through_e = d_weighted_sum * (w - h * e[group])
        through_T = 2 * h * d_T[group]
        through_w = e[group] * w / sigma_v**2
        d_eta[0] = (through_e + through_T + through_w) @ (h * data.lag)

    # 5. Both sigmas act through D, and through their ratio sigma_v / sigma_u in a.
    d_log_ratio = mills_a * (a_from_mu + a_from_e)
    d_log_sigma_u = np.sum(2 * T * sigma_u**2 * d_D - d_log_ratio + mills_b * b)
    d_log_sigma_v = np.sum(2 * sigma_v**2 * d_D + d_log_ratio + 1) - n + w @ w / sigma_v**2

    gradient = np.concatenate([d_beta, d_delta, d_eta, [d_log_sigma_u, d_log_sigma_v]])
    return LogLikelihood(float(value), gradient)


def gradients_by_cluster(theta: Vector, data: Regression, cluster: Rows) -> Matrix:
    """A row for each cluster: the gradient of the log-likelihood of its observations alone."""
    gradients = []
    for number in range(cluster.max() + 1):
        rows = cluster == number
        groups, group = np.unique(data.group[rows], return_inverse=True)
        lag = None if data.lag is None else data.lag[rows]
        alone = Regression(data.y[rows], data.X[rows], data.Z[groups], group, lag)
        gradients.append(log_likelihood(theta, alone).gradient)
    return np.array(gradients)


def expected_efficiency(theta: Vector, data: Regression) -> Vector:
    """Each observation's E[exp(-h u) | residuals] (Battese and Coelli 1988).

    Given its group's residuals, u is N(mu*, sigma*²) truncated at zero. With a = mu* / sigma* and
    s = h sigma*, the expectation is  Φ(a - s) / Φ(a) × exp(-a s + s² / 2).
    """
    sigma_u, sigma_v, _, h, mu, T, e, D = _terms(theta, data)
    mu_star = (mu * sigma_v**2 - T * e * sigma_u**2) / D
    sigma_star = sigma_u * sigma_v / np.sqrt(D)
    a = (mu_star / sigma_star)[data.group]
    s = h * sigma_star[data.group]

    # For a far below zero, the formula's factors underflow and overflow. There the same number is
    # a ratio of erfcx(t) = exp(t²) erfc(t). Each form is computed only on its own side of zero.
    a_below = np.minimum(a, 0)
    if_below = erfcx((s - a_below) / np.sqrt(2)) / erfcx(-a_below / np.sqrt(2))
    a_above = np.maximum(a, 0)
    if_above = np.exp(log_ndtr(a_above - s) - log_ndtr(a_above) - a_above * s + s**2 / 2)
    return np.minimum(np.where(a < 0, if_below, if_above), 1.0)
