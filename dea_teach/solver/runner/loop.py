"""Going through the units: the fast way where it is certain, and else one program at a time."""

import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

import cvxpy as cp
import numpy as np

from ...base.arrays import Matrix, Rows
from ...base.progress import progress
from ..backend import FAILED, Solved, SparseValue
from ..proved.linear_solver import LinearSolver
from .last_resort import solve_by_cvxpy
from .nonlinear import ConicForm
from .standard_form import Answer, LinearForm
from .template import Program, Template, build, like_units_together

FEW = 2  # units, for which a template would cost more than it saves
NOT_CONVEX = (
    "Your program is not convex by cvxpy's rules. Look for a product or a ratio of two variables. "
    "A ratio can often be made linear by fixing its denominator at 1."
)
# Re-entrant, because a user's program may itself call a measure.
_CVXPY_LOCK = threading.RLock()


@contextmanager
def _one_thread_at_a_time() -> Iterator[None]:
    """Neither cvxpy nor the filters of warnings are safe for several threads at once."""
    with _CVXPY_LOCK:
        yield


@_one_thread_at_a_time()
def run(
    program: Program,
    units: Sequence[Matrix],
    peers: Sequence[Matrix],
    skip: Rows | None = None,
    keep: bool = True,
    names: Sequence[str] | None = None,
) -> Solved:
    """Solve program(*the unit's row of each of `units`, *`peers`) for every unit.

    Unit k does without the peers' row skip[k], if that is not -1. With `keep`, the named variables
    come back too. A user's program comes with the units' `names`, for a note on its errors.
    """
    count = len(units[0])
    if skip is None:
        skip = np.full(count, -1)
    template = None
    if np.count_nonzero(skip < 0) > FEW:
        template = template_if_possible(program, units, peers, is_users=names is not None)
    order = range(count) if template is None else like_units_together(units)

    solver = LinearSolver()
    solved = Solved(np.empty(count, np.int64), np.empty(count), {})
    for k in progress(order, "Solving"):
        takes_fast_way = template is not None and skip[k] < 0
        answer = Answer(FAILED)
        if template is not None and takes_fast_way:
            answer = template.solve(k, solver, keep)
        if answer.status == FAILED:
            try:
                problem = _problem(program, [side[k] for side in units], peers, skip[k])
                if not takes_fast_way:
                    answer = _solve_alone(problem, solver, keep)
                if answer.status == FAILED:
                    answer = solve_by_cvxpy(problem)
            except Exception as error:
                if names is not None:
                    error.add_note(f"This happened in your program, for {names[k]}.")
                raise
        _record(solved, k, answer)
    return solved


@_one_thread_at_a_time()
def template_if_possible(
    program: Program, units: Sequence[Matrix], peers: Sequence[Matrix], is_users: bool
) -> Template | None:
    """The program compiled once for all units, or None if it needs the plain loop."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return Template(program, units, peers, is_users)
    except Exception:  # a real fault in the program shows again in the plain loop
        return None


def _problem(
    program: Program, unit: Sequence[Matrix], peers: Sequence[Matrix], skipped: int
) -> cp.Problem:
    if skipped >= 0:
        peers = [np.delete(side, skipped, axis=0) for side in peers]
    problem = build(program, [*unit, *peers])
    if not problem.is_dcp():
        raise ValueError(NOT_CONVEX)
    for constant in problem.constants():
        if isinstance(constant.value, np.ndarray) and np.isnan(constant.value).any():
            raise ValueError("Your program holds a NaN. Look for a zero that is divided by zero.")
    return problem


def _solve_alone(problem: cp.Problem, solver: LinearSolver, keep: bool) -> Answer:
    """FAILED too if cvxpy's standard form cannot be read, so that the last resort gets its turn."""
    with suppress(Exception), warnings.catch_warnings(action="ignore"):
        try:
            form = LinearForm(problem, ignore_dpp=True)
        except cp.SolverError:
            return ConicForm(problem).solve()
        return form.solve(form.program, form.constant, solver, keep)
    return Answer(FAILED)


def _record(solved: Solved, k: int, answer: Answer) -> None:
    solved.status[k] = answer.status
    solved.value[k] = answer.value
    for name, values in answer.variables.items():
        # Most weights are zero, and there are n × n of them.
        flat = np.ravel(values)
        places = np.flatnonzero(flat)
        solved.kept.setdefault(name, {})[k] = SparseValue(np.shape(values), places, flat[places])
