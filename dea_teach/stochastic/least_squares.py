"""Ordinary least squares, from which every estimator of a frontier starts."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Matrix, Rows, Vector
from .clustered import sandwich


class LeastSquares(NamedTuple):
    """A regression's coefficients and residuals, and its log-likelihood under normal noise."""

    beta: Vector
    residual: Vector
    loglik: float


def least_squares(X: Matrix, y: Vector) -> LeastSquares:
    """Regress y on X."""
    # Columns of one length keep a variable in small units from being taken for rounding error.
    lengths = np.linalg.norm(X, axis=0)
    beta = np.linalg.lstsq(X / lengths, y)[0] / lengths
    residual = y - X @ beta
    variance = np.mean(residual**2)
    loglik = -len(y) / 2 * (np.log(2 * np.pi * variance) + 1)
    return LeastSquares(beta, residual, loglik)


def standard_errors(X: Matrix, residual: Vector, degrees_of_freedom: int) -> Vector:
    """The square roots of the diagonal of  s² (X'X)⁻¹."""
    s = np.sqrt(residual @ residual / degrees_of_freedom)
    # With X = QR that diagonal is the squared lengths of the rows of R⁻¹, which loses fewer digits.
    R = np.linalg.qr(X, "r")
    return s * np.linalg.norm(np.linalg.inv(R), axis=1)


def clustered_errors(X: Matrix, residual: Vector, cluster: Rows) -> Vector:
    """The standard errors of the sandwich with the bread (X'X)⁻¹ and the gradients X' residual."""
    # With X = QR, the bread of the regression on Q is the identity, which loses fewer digits.
    Q, R = np.linalg.qr(X)
    gradients = np.zeros((cluster.max() + 1, X.shape[1]))
    np.add.at(gradients, cluster, Q * residual[:, None])
    to_X = np.linalg.inv(R)
    covariance = to_X @ sandwich(np.eye(X.shape[1]), gradients) @ to_X.T
    return np.sqrt(np.diag(covariance))


def group_means(values: Vector, group: Rows) -> Vector:
    """The mean of the values in each group."""
    return np.bincount(group, weights=values) / np.bincount(group)


def within(columns: Matrix, group: Rows) -> Matrix:
    """The within transformation: each column, less its mean in each row's group."""
    means = np.column_stack([group_means(column, group) for column in columns.T])
    return columns - means[group]
