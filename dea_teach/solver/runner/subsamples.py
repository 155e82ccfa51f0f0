"""Running a cvxpy program for all units, against many subsamples of the peers."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Matrix, Rows
from ..backend import FAILED, Optima
from ..proved.highs_model import HighsModel
from ..restart import solve_on_subsamples
from .loop import run, template_if_possible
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

    The program must use the peers only through variables whose names end in "weights", so that to
    leave a peer out is to give it no weight.
    """
    shape = (len(subsamples), len(units[0]))
    if wanted is None:
        wanted = np.ones(shape, bool)
    optima = Optima(np.full(shape, FAILED), np.full(shape, np.nan))
    if not wanted.any():
        return optima

    # The fast way goes unit by unit, since a unit's programs differ only in their peers.
    template = template_if_possible(program, units, peers, is_users=False)
    if template is not None and not template.has_whole_numbers:
        weights = template.weight_columns()
        model = HighsModel()
        for unit in np.flatnonzero(wanted.any(axis=0)).tolist():
            rows = np.flatnonzero(wanted[:, unit])
            costs = solve_on_subsamples(template.program(unit), weights, subsamples[rows], model)
            optima.status[rows, unit] = costs.status
            optima.value[rows, unit] = template.objective(unit, costs.value)

    # Whatever has no proof yet takes the plain way, with a program for each subsample.
    unsolved = wanted & (optima.status == FAILED)
    for subsample in np.flatnonzero(unsolved.any(axis=1)):
        rows = np.flatnonzero(unsolved[subsample])
        drawn = [side[subsamples[subsample]] for side in peers]
        solved = run(program, [side[rows] for side in units], drawn, keep=False)
        optima.status[subsample, rows] = solved.status
        optima.value[subsample, rows] = solved.value
    return optima
