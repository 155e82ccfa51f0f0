"""The fast way: compile a linear program once, with the unit as parameters.

Every number of the compiled program is then an affine function of the parameters. cvxpy keeps
those functions in two sparse matrices, which it calls tensors.
"""

from collections.abc import Callable, Sequence
from typing import Any

import cvxpy as cp
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.spatial import KDTree

from ...base.arrays import Matrix, Rows, Vector, column_means
from ..proved.linear import LinearProgram
from ..proved.linear_solver import LinearSolver
from .stand_in import Trial
from .standard_form import Answer, LinearForm, named_variables

Program = Callable[..., cp.Problem]


def build(program: Program, arguments: Sequence[Any]) -> cp.Problem:
    """Call the function with copies of the arrays, since it may change them."""
    copies = [value.copy() if isinstance(value, np.ndarray) else value for value in arguments]
    problem = program(*copies)
    if not isinstance(problem, cp.Problem):
        raise TypeError(
            f"Your function must return a cp.Problem, unsolved, and not a {type(problem).__name__}."
        )
    return problem


class Template:
    """Every unit's program, from one call of the function.

    Any exception in making it means that the program needs the plain loop.
    """

    def __init__(
        self, program: Program, units: Sequence[Matrix], peers: Sequence[Matrix], is_users: bool
    ) -> None:
        trial = Trial(len(units[0]))
        stand_ins = [trial.stand_in(side) if side.size else side[0] for side in units]
        try:
            problem = build(program, [*stand_ins, *peers])
        finally:
            trial.end()
        if trial.is_spoilt:
            trial.spoil()
        for variable in problem.variables():
            if any(isinstance(bound, cp.Expression) for bound in variable.bounds or ()):
                raise ValueError("The tensors do not hold a variable's bounds.")

        for parameter in problem.parameters():
            if parameter.id in trial.values:
                parameter.value = trial.values[parameter.id][0]
        self._form = LinearForm(problem, enforce_dpp=True)
        self._read_parameters(problem, trial)
        self._read_tensors()

        # cvxpy does not promise the layout of its tensors, so hold them to what it does promise.
        self._require_first_unit_is(self._form)
        if is_users:
            # A function that draws random numbers, or asks for its arguments' type, shows here.
            first = build(program, [*(side[0] for side in units), *peers])
            self._require_first_unit_is(LinearForm(first, ignore_dpp=True))

    def solve(self, k: int, solver: LinearSolver, keep: bool) -> Answer:
        """Solve the program of unit k."""
        return self._form.solve(self.program(k), self._constants[k], solver, keep)

    def objective(self, k: int, costs: Vector) -> Vector:
        """Turn costs in `program(k)` into values of the objective as it was written."""
        return self._form.sign * (costs + self._constants[k])

    @property
    def has_whole_numbers(self) -> bool:
        return len(self._form.integers) > 0

    def weight_columns(self) -> Rows:
        """A row for each peer, with its column in each variable whose name ends in "weights"."""
        places = self._form.values_at(np.arange(len(self._outline.cost), dtype=float))
        named = named_variables(self._form.problem)
        weights = [variable for name, variable in named.items() if name.endswith("weights")]
        return np.column_stack([places[variable.id] for variable in weights]).astype(np.int64)

    def _read_parameters(self, problem: cp.Problem, trial: Trial) -> None:
        """A row for each unit, and a column for each entry of a parameter. The last column is 1."""
        compiled = self._form.data["param_prob"]
        self._parameters = np.ones((trial.units, compiled.total_param_size + 1))
        for parameter in problem.parameters():
            # The user's own parameters have one value for all units.
            values = trial.values.get(parameter.id, [parameter.value])
            start = compiled.param_id_to_col[parameter.id]
            by_column = [np.ravel(value, order="F") for value in values]
            self._parameters[:, start : start + parameter.size] = by_column

    def _read_tensors(self) -> None:
        """One tensor has a row for each cell of [-A, limits], and the other of [cost, constant]."""
        compiled = self._form.data["param_prob"]
        constraints = sparse.csr_array(compiled.A)
        objective = sparse.csr_array(compiled.q if hasattr(compiled, "q") else compiled.c)
        first = self._form.program
        height = len(first.limits)
        cells = height * len(first.cost)
        filled = np.flatnonzero(np.diff(constraints.indptr[: cells + 1]))

        self._outline = first._replace(rows=filled % height, columns=filled // height)
        parts = [-constraints[filled], constraints[cells:], objective[:-1]]
        self._tensor = sparse.vstack(parts, format="csr")
        self._constants = np.ravel(objective[-1:] @ self._parameters.T)

    def program(self, k: int) -> LinearProgram:
        """The numbers of unit k's program."""
        numbers = self._tensor @ self._parameters[k]
        end_of_entries = len(self._outline.rows)
        end_of_limits = end_of_entries + len(self._outline.limits)
        return self._outline._replace(
            entries=numbers[:end_of_entries],
            limits=numbers[end_of_entries:end_of_limits],
            cost=numbers[end_of_limits:],
        )

    def _require_first_unit_is(self, form: LinearForm) -> None:
        ours = self.program(0)
        theirs = form.program
        difference = abs(ours.matrix() - theirs.matrix())
        pairs: list[tuple[ArrayLike, ArrayLike]] = [
            (ours.limits, theirs.limits),
            (ours.equalities, theirs.equalities),
            (ours.cost, theirs.cost),
            (ours.lower, theirs.lower),
            (ours.upper, theirs.upper),
            (self._constants[0], form.constant),
        ]
        is_same = (
            (difference > 1e-12 * abs(theirs.matrix())).nnz == 0
            and all(np.allclose(one, other, rtol=1e-12, atol=0) for one, other in pairs)
            and np.array_equal(self._form.integers, form.integers)
            and self._form.sign == form.sign
        )
        if not is_same:
            raise ValueError("With parameters it is another program.")


def like_units_together(units: Sequence[Matrix]) -> list[int]:
    """An order in which each unit needs few pivots. It goes by their values, not their places."""
    amounts = np.hstack(units)
    by_value = np.lexsort(amounts.T)
    relative = amounts[by_value] / column_means(np.abs(amounts))
    lengths = np.abs(relative).sum(axis=1, keepdims=True)
    rays = relative / np.where(lengths > 0, lengths, 1.0)
    return by_value[KDTree(rays, leafsize=1).indices].tolist()
