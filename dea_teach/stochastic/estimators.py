"""Seven ways to fit a frontier to the same regression."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..base.arrays import Matrix, Vector
from ..base.findings import Finding, Kind, for_programmers, joined
from .clustered import Covariances
from .least_squares import clustered_errors, group_means, least_squares, standard_errors, within
from .likelihood import LOG_SIGMA_U, LOG_SIGMA_V, Regression, expected_efficiency, log_likelihood
from .maximum import Edge, maximise

SKEW = Finding(
    "The residuals of least squares have the wrong skew: their long tail points up, and "
    "inefficiency would pull it down. That is common in small samples, and does not show that "
    "all units are efficient.",
    for_programmers(" Is the output a cost? Then use dt.cost_frontier."),
    kind=Kind.WRONG_SKEW,
)
COST_SKEW = Finding(
    "The residuals of least squares have the wrong skew: their long tail points down, and "
    "inefficiency would push a cost up. That is common in small samples, and does not show that "
    "all units are efficient.",
    kind=Kind.WRONG_SKEW,
)
AS_OLS = "The fit is that of least squares, with gamma at 0 and every efficiency 1."


class Fit(NamedTuple):
    """What an estimator finds. A number that it cannot give is NaN."""

    beta: Vector  # the frontier's coefficients, with the intercept first
    sigma2: float  # sigma_u² + sigma_v²
    gamma: float  # sigma_u² / sigma2
    standard_errors: Vector  # one for each of the `estimates`
    efficiency: Vector
    loglik: float
    delta_and_eta: tuple[float, ...] = ()
    troubles: tuple[str, ...] = ()
    edge: Edge | None = None  # why the likelihood's maximum is not a regular one
    notes: tuple[str, ...] = ()
    covariances: Covariances | None = None  # of theta, at a regular maximum with clustered errors

    @property
    def estimates(self) -> Vector:
        """Beta, delta, any eta, sigma2 and gamma, in that order."""
        return np.array([*self.beta, *self.delta_and_eta, self.sigma2, self.gamma])


def has_wrong_skew(data: Regression) -> bool:
    """Inefficiency skews the residuals to the left, so their third moment should be negative."""
    residual = least_squares(data.X, data.y).residual
    return bool(np.mean(residual**3) >= 0)


def _wrong_skew(data: Regression) -> str:
    return COST_SKEW if data.is_cost else SKEW


def ols(data: Regression) -> Fit:
    """Ordinary least squares, which takes all deviation from the line for noise."""
    n, k = data.X.shape
    line = least_squares(data.X, data.y)
    if data.cluster is None:
        errors_of_beta = standard_errors(data.X, line.residual, degrees_of_freedom=n - k)
    else:
        errors_of_beta = clustered_errors(data.X, line.residual, data.cluster)
    return Fit(
        beta=line.beta,
        sigma2=float(np.mean(line.residual**2)),
        gamma=0.0,
        standard_errors=np.append(errors_of_beta, [np.nan, np.nan]),
        efficiency=np.ones(n),
        loglik=line.loglik,
    )


def _ols_for_wrong_skew(data: Regression) -> Fit:
    return ols(data)._replace(troubles=(joined(_wrong_skew(data), AS_OLS),))


def _lifted_ols(data: Regression, lift: float) -> Fit:
    """Least squares with a higher intercept, for which its standard error no longer holds."""
    fit = ols(data)
    fit.beta[0] += lift
    fit.standard_errors[0] = np.nan
    return fit


def cols(data: Regression) -> Fit:
    """Corrected OLS: all deviation is inefficiency, so lift the line to the best unit."""
    residual = least_squares(data.X, data.y).residual
    lift = residual.max()
    return _lifted_ols(data, lift)._replace(gamma=1.0, efficiency=np.exp(residual - lift))


def mols(data: Regression) -> Fit:
    """Modified OLS: lift the line by the mean of a half-normal u that fits the residuals' moments.

    The second and third central moments of v - u are

        m2 = sigma_v² + (1 - 2/π) sigma_u²,     m3 = √(2/π) (1 - 4/π) sigma_u³.
    """
    if has_wrong_skew(data):
        return _ols_for_wrong_skew(data)

    # 1. Solve the two equations for the two sigmas.
    residual = least_squares(data.X, data.y).residual
    m2 = np.mean(residual**2)
    m3 = np.mean(residual**3)
    sigma_u = (m3 / (np.sqrt(2 / np.pi) * (1 - 4 / np.pi))) ** (1 / 3)
    variance_v = m2 - (1 - 2 / np.pi) * sigma_u**2

    # 2. Lift the line by the mean of u.
    mean_of_u = sigma_u * np.sqrt(2 / np.pi)
    fit = _lifted_ols(data, mean_of_u)

    # 3. Find the efficiencies. Without noise, all that lies below the frontier is inefficiency.
    if variance_v <= 0:
        trouble = (
            "gamma is at 1: the residuals are more skewed than any half-normal allows, which "
            "leaves no room for noise."
        )
        return fit._replace(
            sigma2=sigma_u**2,
            gamma=1.0,
            efficiency=np.exp(np.minimum(residual - mean_of_u, 0)),
            loglik=np.nan,
            troubles=(trouble,),
        )
    theta = np.array([*fit.beta, np.log(sigma_u), np.log(variance_v) / 2])
    sigma2 = sigma_u**2 + variance_v
    return fit._replace(
        sigma2=sigma2,
        gamma=sigma_u**2 / sigma2,
        efficiency=expected_efficiency(theta, data),
        loglik=log_likelihood(theta, data).value,
    )


def _delta_method(covariance: Matrix, variance_u: float, variance_v: float) -> Vector:
    """Standard errors, with those of sigma2 and gamma in the place of the two log sigmas'."""
    gamma = variance_u / (variance_u + variance_v)
    slope_of_gamma = 2 * gamma * (1 - gamma)
    jacobian = np.eye(len(covariance))
    jacobian[-2:, -2:] = [
        [2 * variance_u, 2 * variance_v],  # of sigma2, in log sigma_u and log sigma_v
        [slope_of_gamma, -slope_of_gamma],  # of gamma
    ]
    return np.sqrt(np.diag(jacobian @ covariance @ jacobian.T))


def mle(data: Regression) -> Fit:
    """Maximum likelihood, for whichever of the models in `likelihood.py` the data describe."""
    # A panel finds inefficiency in what lasts, whatever the skew of the pooled residuals.
    is_pooled = len(data.Z) == len(data.y)
    wrong_skew = is_pooled and has_wrong_skew(data)
    is_half_normal = data.Z.shape[1] == 0
    if wrong_skew and is_half_normal:
        # Waldman (1982): least squares is then a maximum.
        return _ols_for_wrong_skew(data)

    maximum = maximise(data)
    theta = maximum.theta
    variance_u, variance_v = np.exp(2 * theta[[LOG_SIGMA_U, LOG_SIGMA_V]])
    sigma2 = variance_u + variance_v
    covariances = None
    if maximum.covariance is None:
        errors = np.full(len(theta), np.nan)
    elif maximum.clustered_covariance is None:
        errors = _delta_method(maximum.covariance, variance_u, variance_v)
    else:
        errors = _delta_method(maximum.clustered_covariance, variance_u, variance_v)
        covariances = Covariances(maximum.covariance, maximum.clustered_covariance)

    troubles = []
    # Effects can skew the residuals either way, so there the skew only explains a troubled fit.
    has_effects = data.Z.shape[1] > 1
    if wrong_skew and (maximum.edge or not has_effects):
        troubles.append(_wrong_skew(data))
    if maximum.edge:
        troubles.append(f"{maximum.edge.value} No standard errors can be given.")
    notes = []
    if maximum.gain_at_edge > 0:
        notes.append(
            "This is the interior maximum. At gamma = 1 the log-likelihood is higher by "
            f"{maximum.gain_at_edge:.2f}, too little to prefer that edge."
        )
    return Fit(
        beta=theta[data.beta],
        delta_and_eta=tuple(theta[data.delta.start : LOG_SIGMA_U]),
        sigma2=sigma2,
        gamma=variance_u / sigma2,
        standard_errors=errors,
        efficiency=expected_efficiency(theta, data),
        loglik=maximum.loglik,
        troubles=tuple(troubles),
        edge=maximum.edge,
        notes=tuple(notes),
        covariances=covariances,
    )


def fixed_effects(data: Regression) -> Fit:
    """Schmidt and Sickles (1984): an intercept for each unit, and the highest is the frontier's."""
    # 1. Estimate the slopes from the changes within each unit.
    X = data.X[:, 1:]  # all but the intercept
    X_within = within(X, data.group)
    y_within = data.y - group_means(data.y, data.group)[data.group]
    line = least_squares(X_within, y_within)
    slopes = line.beta

    # 2. A unit's intercept is the mean of what the slopes leave unexplained.
    intercepts = group_means(data.y - X @ slopes, data.group)

    # 3. Its inefficiency is how far that lies below the highest.
    efficiency = np.exp(intercepts - intercepts.max())

    # Each unit's intercept uses up a degree of freedom, so the ML variance stays biased at any N.
    degrees_of_freedom = len(X) - len(intercepts) - len(slopes)
    if data.cluster is None:
        errors_of_slopes = standard_errors(X_within, line.residual, degrees_of_freedom)
    else:
        errors_of_slopes = clustered_errors(X_within, line.residual, data.cluster)
    return Fit(
        beta=np.array([intercepts.max(), *slopes]),
        sigma2=float(line.residual @ line.residual / degrees_of_freedom),
        gamma=np.nan,
        standard_errors=np.array([np.nan, *errors_of_slopes, np.nan, np.nan]),
        efficiency=efficiency[data.group],
        loglik=line.loglik,
    )


ESTIMATORS: dict[str, Callable[[Regression], Fit]] = {
    "mle": mle,
    "ols": ols,
    "cols": cols,
    "mols": mols,
    "fixed-effects": fixed_effects,
    "random-effects": mle,
    "time-varying": mle,
}
BY_LIKELIHOOD = tuple(name for name, estimator in ESTIMATORS.items() if estimator is mle)
