"""What a back end is asked, and what it answers. `compiled.kernels` and `highs` are the two."""

from typing import Literal, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Matrix, Rows, Vector
from ..base.technologies import Orientation, Returns

Solver = Literal["compiled", "cvxpy"]


# Compiled code passes a status as its position in this list.
STATUSES = ("ok", "infeasible", "failed", "unbounded")
OK = 0
INFEASIBLE = 1
FAILED = 2
UNBOUNDED = 3


def status_names(status: Rows) -> NDArray[np.str_]:
    """The statuses as a result's table spells them."""
    return np.array(STATUSES)[status]


class Batch(NamedTuple):
    """The rows (x, y) to solve for, against those of the units (X, Y) that are `candidates`."""

    x: Matrix
    y: Matrix
    X: Matrix
    Y: Matrix
    rts: Returns
    candidates: Rows
    skip: Rows | None = None  # for each row, a candidate that it may not use
    # Whether a row may start from an earlier row's answer. That is faster, but lets the order of
    # the rows choose among equally good shadow prices.
    warm: bool = False

    def skipped(self) -> Rows:
        """For each row, the candidate that it may not use, or -1."""
        if self.skip is None:
            return np.full(len(self.x), -1)
        return self.skip


class Scores(NamedTuple):
    """A row for each unit. `prices` holds v, u and u0 side by side."""

    status: Rows
    score: Vector
    prices: Matrix

    @classmethod
    def blank(cls, x: Matrix, y: Matrix) -> "Scores":
        """Room for the answers of these rows. Each counts as failed until it is filled in."""
        n_prices = x.shape[1] + y.shape[1] + 1
        return cls(
            status=np.full(len(x), FAILED),
            score=np.full(len(x), np.nan),
            prices=np.full((len(x), n_prices), np.nan),
        )


class Mixes(NamedTuple):
    """A row for each unit: the positions of its peers, and their weights, padded with zeros."""

    status: Rows
    peers: Rows
    weights: Matrix

    @classmethod
    def blank(cls, x: Matrix, y: Matrix) -> "Mixes":
        """Room for the answers of these rows. Each counts as failed until it is filled in."""
        shape = (len(x), most_peers(x, y))
        return cls(
            status=np.full(len(x), FAILED),
            peers=np.zeros(shape, np.int64),
            weights=np.zeros(shape),
        )

    def of(self, values: Matrix) -> Matrix:
        """Each mix of the peers' inputs or outputs; NaN where there is no mix."""
        # For each unit u and variable v, this sums over the peers k.
        mixed = np.einsum("uk,ukv->uv", self.weights, values[self.peers])
        return np.where((self.status == OK)[:, None], mixed, np.nan)


class SparseValue(NamedTuple):
    """A variable's shape, and the places and values of its entries that are not zero."""

    shape: tuple[int, ...]
    places: Rows
    entries: Vector


class Solved(NamedTuple):
    """A cvxpy program's status and value for each unit, and its named variables."""

    status: Rows
    value: Vector
    kept: dict[str, dict[int, SparseValue]]  # by the variable's name, and then by unit

    def shapes(self, name: str) -> set[tuple[int, ...]]:
        """The shapes that a variable has in the units' programs."""
        return {value.shape for value in self.kept.get(name, {}).values()}

    def variable(self, name: str, size: int, skip: Rows | None = None) -> Matrix:
        """A row for each unit; NaN if it has no solution. Weights get a 0 for the skipped peer."""
        values = np.full((len(self.status), size), np.nan)
        for unit, value in self.kept.get(name, {}).items():
            places = value.places
            if skip is not None and skip[unit] >= 0:
                # The peers after the skipped one stood one place earlier in this unit's program.
                places = np.where(places >= skip[unit], places + 1, places)
            values[unit] = 0.0
            values[unit, places] = value.entries
        return values


class Optima(NamedTuple):
    """The statuses and the values of many programs, in two arrays of one shape."""

    status: Rows
    value: Matrix


def most_peers(x: Matrix, y: Matrix) -> int:
    """A basic solution has no more weights than its program has rows."""
    return x.shape[1] + y.shape[1] + 2


class Backend(Protocol):
    """The two programs that a solver must offer."""

    def radial(self, batch: Batch, orientation: Orientation) -> Scores:
        """Each row's score and shadow prices."""

    def best_mix(self, batch: Batch, w: Matrix, p: Matrix) -> Mixes:
        """For each row, the mix that earns most at input prices w and output prices p."""
