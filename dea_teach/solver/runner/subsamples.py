"""Running a cvxpy program for all units, against many subsamples of the peers."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Matrix, Rows
from ..backend import FAILED, Optima
from .loop import run
from .template import Program


def run_on_subsamples(
    program: Program,
    units: Sequence[Matrix],
    peers: Sequence[Matrix],
    subsamples: Rows,
    wanted: NDArray[np.bool_] | None = None,
) -> Optima:
    """Do as `run` does, against each row of positions among the peers.

    The answer has a row for each subsample and a column for each unit. So has `wanted`, which
    says which programs to solve. The others are left as failed.
    """
    shape = (len(subsamples), len(units[0]))
    if wanted is None:
        wanted = np.ones(shape, bool)
    optima = Optima(np.full(shape, FAILED), np.full(shape, np.nan))

    unsolved = wanted & (optima.status == FAILED)
    for subsample in np.flatnonzero(unsolved.any(axis=1)):
        rows = np.flatnonzero(unsolved[subsample])
        drawn = [side[subsamples[subsample]] for side in peers]
        solved = run(program, [side[rows] for side in units], drawn, keep=False)
        optima.status[subsample, rows] = solved.status
        optima.value[subsample, rows] = solved.value
    return optima
