"""From any linear program of one unit to the start that all its subsamples share.

The full sample's optimum uses peers that a subsample may lack. So each subsample's program
*borrows* their columns, and gets one more row, which holds the borrowed weights at 0. The basis
stays valid, only that row is broken, and the dual simplex mends it.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Matrix, Rows, Vector
from ..backend import FAILED, OK, Optima
from ..proved.highs_model import DUAL_SIMPLEX, HighsModel
from ..proved.linear import LinearProgram, balance
from .kernel import fill_optima


class Inequalities(NamedTuple):
    """Minimise c @ z, with A @ z >= b and z >= 0."""

    A: Matrix
    b: Vector
    c: Vector


def solve_on_subsamples(
    program: LinearProgram, weights: Rows, subsamples: Rows, model: HighsModel
) -> Optima:
    """The least cost for each subsample, if only its peers may have a weight.

    `weights` (peers, any) has the variables of each peer. Every status but FAILED is proved.
    """
    optima = Optima(np.full(len(subsamples), FAILED), np.full(len(subsamples), np.nan))
    has_only_signs = np.isin(program.lower, [0, -np.inf]).all() and np.isinf(program.upper).all()
    if not has_only_signs or (program.lower[weights] < 0).any():
        return optima

    # 1. Solve the full sample's program.
    scaling = balance(program)
    full = _as_inequalities(scaling.apply(program))
    m, n = full.A.shape
    basis = _optimal_basis(full, model)

    # 2. Lay out a subsample's columns: the borrowed ones, those of no peer, and room for the drawn.
    is_weight = np.zeros(n + m, bool)
    is_weight[weights] = True
    borrowed = basis[is_weight[basis]]
    shared = np.concatenate([borrowed, np.flatnonzero(~is_weight[:n])])
    drawn = weights[subsamples].reshape(len(subsamples), -1)
    width = len(shared) + drawn.shape[1]

    A = np.zeros((m + 1, width))
    A[:m, : len(shared)] = full.A[:, shared]
    A[m, : len(borrowed)] = -1.0
    b = np.append(full.b, 0.0)
    c = np.zeros(width)
    c[: len(shared)] = full.c[shared]

    # 3. Find the basis among those columns, and add the new row's surplus to it.
    new_place = np.empty(n + m, np.int64)
    new_place[shared] = np.arange(len(shared))
    new_place[n:] = width + np.arange(m)
    start = np.append(new_place[basis], width + m)
    with_surpluses = np.hstack([A, -np.eye(m + 1)])
    try:
        inverse = np.linalg.inv(with_surpluses[:, start])
    except np.linalg.LinAlgError:
        return optima

    # 4. Pivot on from there, for each subsample.
    drawn = np.ascontiguousarray(drawn)
    fill_optima(A, b, c, start, inverse, len(borrowed), full.A, full.c, drawn, *optima)
    return Optima(optima.status, optima.value / scaling.cost)


def _as_inequalities(program: LinearProgram) -> Inequalities:
    """An equality becomes two inequalities, and a free variable the difference of two variables.

    The program's own rows and columns keep their places.
    """
    A = np.zeros((len(program.limits), len(program.cost)))
    A[program.rows, program.columns] = -program.entries
    b = -program.limits

    A = np.vstack([A, -A[: program.equalities]])
    b = np.concatenate([b, -b[: program.equalities]])

    is_free = program.lower < 0
    A = np.hstack([A, -A[:, is_free]])
    c = np.concatenate([program.cost, -program.cost[is_free]])
    return Inequalities(np.ascontiguousarray(A), b, c)


def _optimal_basis(program: Inequalities, model: HighsModel) -> Rows:
    """The basic variables, numbered as in `compiled.simplex`. A start needs no proof."""
    m, n = program.A.shape
    columns, rows = np.nonzero(program.A.T)
    for_highs = LinearProgram(
        rows=rows,
        columns=columns,
        entries=-program.A[rows, columns],
        limits=-program.b,
        equalities=0,
        cost=program.c,
        lower=np.zeros(n),
        upper=np.full(n, np.inf),
    )
    model.load(for_highs)
    if model.run(DUAL_SIMPLEX) != OK:
        # If the full sample cannot reach the unit, no subsample can, and any basis may show that.
        return n + np.arange(m)
    return model.basis()
