"""The compiled loop over subsamples, for  min c'z  subject to  Az >= b, z >= 0.

Costs and values may have either sign here, so the proofs are those of `proved.certificates`: each
sum is compared with the size of its own terms, and each comparison is worded so that a NaN fails.
"""

import numpy as np

from ...base.arrays import TOLERANCE, Matrix, Rows, Vector
from ..backend import INFEASIBLE, OK
from ..compiled.compiling import cached, compiled
from ..compiled.proofs import RETRIES
from ..compiled.simplex import NO_EQUATION, blank_tableau, dual_simplex
from ..proved.certificates import RAY_TOLERANCE

NOISE = 1e-13  # as a share of the largest entry of an answer


@cached("the solver for subsamples", "5 to 20 seconds")
def fill_optima(
    A: Matrix,
    b: Vector,
    c: Vector,
    basis: Rows,
    inverse: Matrix,
    n_borrowed: int,
    all_columns: Matrix,
    all_costs: Vector,
    drawn: Rows,
    status: Rows,
    values: Vector,
) -> None:
    """Fill in `status` and `values` (subsamples,). Every status starts as FAILED.

    The last k columns of A (m, n) and c (n,) are overwritten for each subsample, with those of
    `all_columns` (m - 1, any) and `all_costs` that its row of `drawn` (subsamples, k) names.
    The last row of A holds its first `n_borrowed` variables at 0.
    """
    m, n = A.shape
    first_drawn = n - drawn.shape[1]
    tableau = blank_tableau(m, n)
    z = tableau.z
    prices = tableau.prices
    for subsample in range(len(drawn)):
        for place in range(drawn.shape[1]):
            column = drawn[subsample, place]
            c[first_drawn + place] = all_costs[column]
            for i in range(m - 1):
                A[i, first_drawn + place] = all_columns[i, column]

        for leeway, bland in RETRIES:
            for i in range(m):
                tableau.basis[i] = basis[i]
                for k in range(m):
                    tableau.inverse[i, k] = inverse[i, k]
            claim = dual_simplex(A, b, c, NO_EQUATION, tableau, leeway, bland)

            # Rounding is guessed at and taken out. That does no harm, since the proof follows.
            _denoise(prices)
            if claim == OK:
                for j in range(n_borrowed):
                    z[j] = 0.0
                _denoise(z)
                if _proves_optimal(A, b, c, z, prices):
                    status[subsample] = OK
                    values[subsample], _ = _dot(c, z)
                    break
            elif claim == INFEASIBLE and _proves_infeasible(A, b, prices):
                status[subsample] = INFEASIBLE
                break


@compiled
def _denoise(values: Vector) -> None:
    """Put 0 for the values that are negative, or tiny beside the largest."""
    largest = 0.0
    for value in values:
        largest = max(largest, value)
    for j in range(len(values)):
        if values[j] <= NOISE * largest:
            values[j] = 0.0


@compiled
def _dot(one: Vector, other: Vector) -> tuple[float, float]:
    """The sum of the products, and the sum of their absolute values."""
    total = 0.0
    size = 0.0
    for j in range(len(one)):
        total += one[j] * other[j]
        size += abs(one[j] * other[j])
    return total, size


@compiled
def _proves_optimal(A: Matrix, b: Vector, c: Vector, z: Vector, prices: Vector) -> bool:
    """Strong duality: z is feasible, so are the prices in the dual, and their values agree."""
    for i in range(len(b)):
        supplied, size = _dot(A[i], z)
        if not supplied >= b[i] - TOLERANCE * size:
            return False
    cost, size_of_cost = _dot(c, z)
    bound, size_of_bound = _dot(prices, b)
    values_agree = abs(cost - bound) <= TOLERANCE * (size_of_cost + size_of_bound) < np.inf
    return values_agree and _is_dual_feasible(A, c, prices, TOLERANCE)


@compiled
def _proves_infeasible(A: Matrix, b: Vector, prices: Vector) -> bool:
    """Farkas's lemma: at these prices, even a cost of zero is bounded below by more than zero."""
    bound, size = _dot(prices, b)
    no_cost = np.zeros(A.shape[1])
    return bound > RAY_TOLERANCE * size and _is_dual_feasible(A, no_cost, prices, RAY_TOLERANCE)


@compiled
def _is_dual_feasible(A: Matrix, c: Vector, prices: Vector, tolerance: float) -> bool:
    """Whether no column is worth more than it costs."""
    m, n = A.shape
    for j in range(n):
        worth = 0.0
        size = 0.0
        for i in range(m):
            worth += prices[i] * A[i, j]
            size += abs(prices[i] * A[i, j])
        if not worth <= c[j] + tolerance * size:
            return False
    return True
