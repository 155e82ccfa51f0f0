"""One program inside HiGHS, and what HiGHS claims about it. Nothing here is proved yet."""

from typing import Any

import highspy
import numpy as np

from ...base.arrays import Rows, Vector
from ..backend import FAILED, INFEASIBLE, OK, UNBOUNDED
from .linear import LinearProgram
from .refinement import PrimalDual

Options = dict[str, str | int | float | bool]

# The tightest that HiGHS allows. Its defaults would take a millionth of a large unit for nothing.
STRICT: Options = {
    "primal_feasibility_tolerance": 1e-10,
    "dual_feasibility_tolerance": 1e-10,
    "small_matrix_value": 1e-12,
    "simplex_scale_strategy": 0,
    "output_flag": False,
}
DUAL_SIMPLEX: Options = {"presolve": "off", "solver": "simplex", "simplex_strategy": 1}
PRIMAL_SIMPLEX: Options = {"presolve": "off", "solver": "simplex", "simplex_strategy": 4}
INTERIOR_POINT: Options = {"presolve": "on", "solver": "ipm", "ipm_iteration_limit": 200}

CLAIMS = {"kOptimal": OK, "kInfeasible": INFEASIBLE, "kUnbounded": UNBOUNDED}
MOST_CHANGES = 100  # entries of the matrix; with more, loading it afresh is quicker


class HighsModel:
    """It keeps its basis from one run to the next, so a like program needs few pivots."""

    program: LinearProgram

    def __init__(self) -> None:
        self._highs: Any = highspy.Highs()  # its stubs refuse NumPy's 64-bit integers
        self._set(STRICT)

    def load(self, program: LinearProgram) -> None:
        self.program = program
        variables = len(program.cost)
        self._highs.passModel(
            variables,
            len(program.limits),
            len(program.entries),
            int(highspy.MatrixFormat.kColwise),
            int(highspy.ObjSense.kMinimize),
            0.0,  # the objective's constant
            program.cost,
            program.lower,
            program.upper,
            _floors(program),
            program.limits,
            np.searchsorted(program.columns, np.arange(variables)),  # where each column starts
            program.rows,
            program.entries,
            np.zeros(variables, np.int32),  # no variable is an integer
        )

    def change_to(self, program: LinearProgram) -> None:
        """Tell HiGHS only what differs. The entries must be in the same places as before."""
        before = self.program
        (moved,) = np.nonzero(program.entries != before.entries)
        if len(moved) > MOST_CHANGES:
            self.load(program)
            return
        self.program = program
        for k in moved.tolist():
            self._highs.changeCoeff(program.rows[k], program.columns[k], program.entries[k])
        (rows,) = np.nonzero(program.limits != before.limits)
        if len(rows):
            floors = _floors(program)[rows]
            self._highs.changeRowsBounds(len(rows), rows, floors, program.limits[rows])
        (columns,) = np.nonzero(program.cost != before.cost)
        if len(columns):
            self._highs.changeColsCost(len(columns), columns, program.cost[columns])
        (columns,) = np.nonzero((program.lower != before.lower) | (program.upper != before.upper))
        if len(columns):
            lower = program.lower[columns]
            self._highs.changeColsBounds(len(columns), columns, lower, program.upper[columns])

    def run(self, method: Options) -> int:
        """The status that HiGHS claims."""
        self._set(method)
        self._highs.run()
        return CLAIMS.get(self._highs.getModelStatus().name, FAILED)

    def answer(self) -> PrimalDual:
        solution = self._highs.getSolution()
        # HiGHS gives the change in cost as a limit rises, which is minus the price.
        return PrimalDual(np.array(solution.col_value), -np.array(solution.row_dual))

    def basis(self) -> Rows:
        """The basic variables. The rows' slacks are numbered on from the last column."""
        _, basic = self._highs.getBasicVariables()
        basic = np.array(basic, np.int64)
        # HiGHS writes -1 for the first row's slack, -2 for the second's, and so on.
        return np.where(basic >= 0, basic, len(self.program.cost) - 1 - basic)

    def farkas_prices(self) -> Vector:
        *_, ray = self._highs.getDualRay()
        return -np.array(ray)

    def ray(self) -> Vector:
        *_, ray = self._highs.getPrimalRay()
        return np.array(ray)

    def _set(self, options: Options) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)


def _floors(program: LinearProgram) -> Vector:
    """The least that each row may be."""
    floors = np.full(len(program.limits), -np.inf)
    floors[: program.equalities] = program.limits[: program.equalities]
    return floors
