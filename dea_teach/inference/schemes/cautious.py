"""Subsampling that allows for the estimate's own error. It is our adaptation, and unpublished.

The scheme knows nothing of DEA. It is given a `Measure`, which says what was estimated and how to
estimate it again against a subsample. The measure also sets the rate r, and any cap. Those of the
library are in `cautious_measures`. A panel's periods are subsampled apart, each with its own n.

The algorithm, for an estimate from n units whose error shrinks as n ** -r, and a level of 95%:

1. Take the estimate's logarithm, unless the quantity can be 0 or negative.
2. Draw m = floor(n ** kappa) of the n units, without replacement. By default kappa is 0.7.
3. Measure all the observed units against the frontier of those m. D is a unit's new estimate less
   its old one. Do steps 2 and 3 B times, where B is `n_resamples`.
4. Multiply D by the factor s / (1 - s), where s = (m / n) ** r. If the error is a difference of two
   frontiers' errors, which partly cancel, the factor is s / sqrt(1 - s²).
5. Sort the B absolute values of that product. The allowance is the ceil(0.95 (B + 1))th smallest,
   or the largest if there are not so many. A program without a solution counts as infinite.
6. If the measure has a cap, the allowance is at most that. Both are on the scale of step 1.
7. The interval is the estimate ± the allowance. If the estimate can err only one way, the interval
   runs from it toward the truth. Keep it within the possible values, and undo the logarithm.

Why that factor: the sample errs s times as much as a subsample. Ordinary subsampling sees only D,
and takes it for the subsample's whole error. But that is |D| + |error|, since the sample errs too.
So |error| = s (|D| + |error|), which gives |error| = s / (1 - s) × |D|.
"""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from ...base.arguments import require_share
from ...base.arrays import Matrix, Rows, Vector
from ...base.errors import DataError
from ...base.wording import count
from ..intervals import Interval
from ..layout import Layout
from ..rates import KAPPA, draw_subsamples, subsample_size
from ..scheme import Range, Scheme

CAP_LEVEL_FOR_MOMENTS = 0.95  # fixed, so that the bias does not change with the interval's level


class Quantity(NamedTuple):
    """One thing that is estimated for each row of a result."""

    name: str
    estimate: Vector
    rate: float  # r
    truth: Literal["higher", "lower", "either side"] = "either side"  # of the estimate
    possible: Range = Range()
    logarithmic: bool = True
    errors_cancel: bool = False  # whether its error is a difference of two frontiers' errors


class Stratum(NamedTuple):
    """Units that are subsampled together, such as those of one period.

    `against(subsamples)` takes rows of positions among the `n_units`, and estimates against each.
    Its answer has the shape (subsamples, quantities, rows), and NaN where there is no solution.

    `cap_pool(rng)` is for a quantity whose truth is higher. It gives values whose quantile at the
    confidence level is the cap of step 6.
    """

    n_units: int
    rows: Rows  # of the result, whose estimates rest on these units
    against: Callable[[Rows], Matrix]
    cap_pool: Callable[[np.random.Generator], Vector] | None = None


class Measure(NamedTuple):
    """All that subsampling needs to know of a result."""

    quantities: Sequence[Quantity]
    strata: Sequence[Stratum]
    layout: Layout
    uses_cvxpy: bool = False  # if so, `n_jobs` starts processes and not threads
    most_peers: int = 0  # of any stratum, if they can be another sample's and so need more room
    caveat: str = ""  # where simulations show that this interval falls short, for the result to say


def error_ratio(n: int, kappa: float, rate: float) -> float:
    """The full sample's error as a share of a subsample's: s = (m / n) ** r."""
    m = subsample_size(n, kappa)
    if not 0 < m < n:
        raise DataError(f"With {count(n, 'unit')}, kappa={kappa} leaves no subsample. Add units.")
    return (m / n) ** rate


def error_factor(n: int, kappa: float, quantity: Quantity) -> float:
    """The factor of step 4, which turns a subsample's D into the full sample's error."""
    s = error_ratio(n, kappa, quantity.rate)
    if quantity.errors_cancel:
        # Errors that partly cancel add up in squares: error² = s² (D² + error²).
        return s / np.sqrt(1 - s**2)
    return s / (1 - s)


def quantile_of_size(errors: Matrix, level: float) -> Vector:
    """The quantile of step 5, from a row of errors for each subsample."""
    # A subsample that cannot reach a unit is as far off as can be, and is never dropped.
    sizes = np.where(np.isnan(errors), np.inf, np.abs(errors))
    B = len(sizes)
    rank = int(np.ceil(level * (B + 1) - 1e-9))  # rounding must not push it up by one
    return np.sort(sizes, axis=0)[min(rank, B) - 1]


class Cautious(Scheme[list[Rows]]):
    """The algorithm at the top of this file, for any measure."""

    intervals = ("cautious",)
    why_not = "its interval is part of the method."

    def __init__(self, measure: Measure, kappa: float = KAPPA) -> None:
        require_share("kappa", kappa, KAPPA)
        self.measure = measure
        self.kappa = kappa
        self.options = {"kappa": kappa}
        self.layout = measure.layout
        self.uses_cvxpy = measure.uses_cvxpy
        self.caveat = measure.caveat

        # The estimates of all the quantities stand in one vector, and so does what is said of them.
        quantities = measure.quantities
        self.n_rows = n_rows = len(quantities[0].estimate)
        self.logarithmic = np.repeat([quantity.logarithmic for quantity in quantities], n_rows)
        self.truth = np.repeat([quantity.truth for quantity in quantities], n_rows)
        least = np.repeat([quantity.possible.least for quantity in quantities], n_rows)
        most = np.repeat([quantity.possible.most for quantity in quantities], n_rows)
        self.possible = Range(self.on_working_scale(least), self.on_working_scale(most))

        estimate = np.concatenate([quantity.estimate for quantity in quantities])
        self.estimate = self.on_working_scale(estimate)

        factors = np.empty((len(quantities), n_rows))
        for place, quantity in enumerate(quantities):
            for stratum in measure.strata:
                factors[place, stratum.rows] = error_factor(stratum.n_units, kappa, quantity)
        self.factors = factors.ravel()

    def on_working_scale(self, values: Matrix) -> Matrix:
        """Step 1: take logarithms, of the quantities that want them."""
        with np.errstate(divide="ignore"):
            return np.where(self.logarithmic, np.log(np.maximum(values, 0)), values)

    def draw(self, rng: np.random.Generator, n_resamples: int) -> list[Rows]:
        """Step 2: draw the subsamples of each stratum."""
        return [
            draw_subsamples(rng, stratum.n_units, self.kappa, n_resamples)
            for stratum in self.measure.strata
        ]

    def replicate(self, drawn: list[Rows]) -> Matrix:
        """Steps 3 and 4. A replicate is the estimate, plus D times the factor."""
        n_resamples = len(drawn[0])
        estimates = np.empty((n_resamples, len(self.measure.quantities), self.n_rows))
        for stratum, subsamples in zip(self.measure.strata, drawn, strict=True):
            estimates[:, :, stratum.rows] = stratum.against(subsamples)
        D = self.on_working_scale(estimates.reshape(n_resamples, -1)) - self.estimate
        return self.estimate + self.factors * D

    def differences(self, replicates: Matrix) -> Matrix:
        """Undo step 4, and return D in the shape (subsamples, quantities, rows)."""
        D = (replicates - self.estimate) / self.factors
        return D.reshape(len(replicates), -1, self.n_rows)

    def allowance(self, replicates: Matrix, columns: slice, level: float) -> Vector:
        """Step 5: how far the estimates in these columns may be off."""
        return quantile_of_size(replicates[:, columns] - self.estimate[columns], level)

    def prepare(self, rng: np.random.Generator) -> None:
        """Draw the values that the caps are taken from, once and before any subsample."""
        self.cap_pools = [
            None if stratum.cap_pool is None else stratum.cap_pool(rng)
            for stratum in self.measure.strata
        ]

    def caps(self, level: float) -> Vector:
        """Step 6: the most that each allowance can be."""
        caps = np.full(self.n_rows, np.inf)
        for stratum, pool in zip(self.measure.strata, self.cap_pools, strict=True):
            if pool is not None:
                # A peer whose own distance is unknown says nothing of how large errors are.
                caps[stratum.rows] = np.nanquantile(pool, level)
        return np.tile(caps, len(self.measure.quantities))

    def interval(self, kind: str, replicates: Matrix, columns: slice, tail: float) -> Interval:
        """Step 7. `Bootstrap.table` then keeps the limits within `possible`, and undoes step 1."""
        level = 1 - 2 * tail  # a one-sided interval puts both tails on the one side
        allowance = self.allowance(replicates, columns, level)
        allowance = np.minimum(allowance, self.caps(level)[columns])
        estimate = self.estimate[columns]
        truth = self.truth[columns]
        return Interval(
            lower=np.where(truth == "higher", estimate, estimate - allowance),
            upper=np.where(truth == "lower", estimate, estimate + allowance),
        )

    def remarks(self, replicates: Matrix, columns: slice, tail: float) -> dict[str, np.ndarray]:
        """Give each interval a status, which says whether the subsamples set its width."""
        level = 1 - 2 * tail
        allowance = self.allowance(replicates, columns, level)
        statuses = {
            "no estimate": np.isnan(self.estimate[columns]),
            "capped": allowance > self.caps(level)[columns],
            "unbounded": np.isinf(allowance),
        }
        return {"status": np.select(list(statuses.values()), list(statuses), default="ok")}

    def for_moments(self, replicates: Matrix) -> Matrix:
        """The replicates whose mean and standard deviation give the bias and the standard error.

        One that is beyond the cap, or has no solution, counts as at the cap.
        """
        if all(pool is None for pool in self.cap_pools):
            return replicates
        return np.fmax(replicates, self.estimate - self.caps(CAP_LEVEL_FOR_MOMENTS))

    def clip_corrected(self, corrected: Vector, interval: Interval) -> Vector:
        """Keep the corrected estimate, which is the estimate less its bias, within the interval.

        A cap, or replicates without a solution, could otherwise leave it outside.
        """
        return np.clip(corrected, interval.lower, interval.upper)

    def numbers_kept(self) -> int:
        return max(super().numbers_kept(), self.measure.most_peers)
