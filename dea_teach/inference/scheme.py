"""A resampling scheme, and the loop that runs one on any number of cores."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import ClassVar, Generic, NamedTuple, TypeVar

import numpy as np
from joblib import Parallel, delayed
from numpy.typing import NDArray

from ..base.arguments import require_choice, require_share
from ..base.arrays import Matrix, Rows, Vector
from ..base.findings import Finding, Keyword
from ..base.progress import progress, reporting
from ..base.wording import listing
from .intervals import INTERVALS, Interval
from .layout import Layout

MOST_BYTES = 1e9
BYTES_PER_NUMBER = 8.0
BLOCK = 200_000  # numbers worked on at once, so that memory goes to the replicates alone
# A cvxpy program is set up afresh for each unit in each block. That costs as much as 100 resamples.
FEWEST_FOR_CVXPY = 250  # resamples in a block

FALLS_SHORT = (
    "In samples of the usual size these intervals hold the truth far less often than they "
    "promise: use method='cautious'."
)

Draws = TypeVar("Draws")


class Range(NamedTuple):
    """The values that an estimate can have."""

    least: float | Vector = -np.inf
    most: float | Vector = np.inf


class Estimates:
    """Estimates on the scale on which their bias and intervals are worked out.

    That may be the logarithm of what the table shows, or its reciprocal, or both.
    """

    estimate: Vector
    layout: Layout
    logarithmic: bool | NDArray[np.bool_] = False  # for all the estimates, or for each
    possible: Range = Range()

    def shown(self, values: Matrix, rows: slice = slice(None)) -> Matrix:
        """Turn a column for each estimate into one for each of these rows of the table."""
        columns = self.layout.columns[rows]
        logarithmic = np.broadcast_to(self.logarithmic, len(self.estimate))[columns]
        values = values[..., columns]  # a copy
        # A limit at 0 has a reciprocal without limit, and that is no error.
        with np.errstate(divide="ignore", over="ignore"):
            np.exp(values, out=values, where=logarithmic)
            np.divide(1, values, out=values, where=self.layout.inverted[rows])
        return values

    def interval(self, kind: str, replicates: Matrix, columns: slice, tail: float) -> Interval:
        """The confidence limits of the estimates in these columns."""
        return INTERVALS[kind](self.estimate[columns], replicates[:, columns], tail)

    def remarks(self, replicates: Matrix, columns: slice, tail: float) -> dict[str, np.ndarray]:
        """Further columns of the table, with a value for each of these estimates."""
        return {}

    def for_moments(self, replicates: Matrix) -> Matrix:
        """The replicates as the bias and the standard error take them."""
        return replicates

    def clip_corrected(self, corrected: Vector, interval: Interval) -> Vector:
        """Bring the bias-corrected estimates back to values that they can have."""
        return np.clip(corrected, self.possible.least, self.possible.most)

    def n_unsolved(self, kind: str, shown: Matrix) -> Rows:
        """For each column, how many replicates this kind of interval cannot use."""
        return np.isnan(shown).sum(axis=0)


class Scheme(Estimates, ABC, Generic[Draws]):
    """A way to resample. It is made from what it resamples and the method's own options.

    One object serves one bootstrap. All that is random happens in `prepare` and `draw`, in turn and
    on one core, so a seed gives the same answer however `replicate` is spread over cores.
    """

    intervals: ClassVar[tuple[str, ...]]  # the kinds that suit it, the default first
    why_not: ClassVar[str] = ""  # why the other kinds do not
    caveat: str = ""
    options: Mapping[str, object] = {}  # as used, so that they give this bootstrap again
    uses_cvxpy: bool = False  # whether `replicate` spends its time in cvxpy programs

    def prepare(self, rng: np.random.Generator) -> None:
        """Draw whatever is needed once, before the resamples."""

    @abstractmethod
    def draw(self, rng: np.random.Generator, n_resamples: int) -> Draws:
        """Draw all that is random in so many resamples."""

    @abstractmethod
    def replicate(self, drawn: Draws) -> Matrix:
        """Estimate again: a row for each resample, with NaN for a program without a solution."""

    def numbers_kept(self) -> int:
        """How many numbers a resample holds in memory.

        It sets the size of a block, so a change here changes the draws that a seed gives.
        """
        return len(self.layout.labels)


def block_sizes(total: int, most: int) -> list[int]:
    """Split a total into blocks of this size, or of 1 if that is 0. The last may be smaller."""
    size = max(1, most)
    return [min(size, total - start) for start in range(0, total, size)]


def resample(
    scheme: Scheme[Draws],
    rng: np.random.Generator,
    n_resamples: int,
    advice: str = "",
    n_jobs: int | None = None,
) -> Matrix:
    """Run a scheme, and return a row of replicates for each resample."""
    require_room(n_resamples, scheme.numbers_kept(), advice)
    scheme.prepare(rng)
    block_size = BLOCK // (10 * scheme.numbers_kept())
    if scheme.uses_cvxpy:
        block_size = max(block_size, FEWEST_FOR_CVXPY)
    sizes = block_sizes(n_resamples, block_size)

    # The compiled solver lets go of Python's lock, so threads will do, and they start at once.
    # cvxpy programs are safe in threads only because they take turns, so they need processes.
    workers = "processes" if scheme.uses_cvxpy else "threads"
    parallel = Parallel(n_jobs, prefer=workers, return_as="generator", batch_size=1)
    blocks = parallel(delayed(_replicate)(scheme, scheme.draw(rng, size)) for size in sizes)

    replicates = np.empty((n_resamples, len(scheme.estimate)))
    done = 0
    for size, block in zip(progress(sizes, "Resampling"), blocks, strict=True):
        replicates[done : done + size] = block
        done += size
    replicates.flags.writeable = False
    return replicates


def _replicate(scheme: Scheme[Draws], drawn: Draws) -> Matrix:
    """Do one worker's job, without a progress bar of its own."""
    with reporting():
        return scheme.replicate(drawn)


def require_room(n_resamples: int, numbers_each: int, advice: str = "") -> None:
    """Refuse a bootstrap whose replicates would not fit in memory."""
    needed = BYTES_PER_NUMBER * n_resamples * numbers_each
    if needed > MOST_BYTES:
        most_resamples = int(MOST_BYTES / BYTES_PER_NUMBER / numbers_each)
        raise ValueError(
            Finding(
                f"{n_resamples:,} resamples of {numbers_each:,} numbers each would need "
                f"{needed / 1e9:,.1f} GB, and the limit is 1 GB. Use ",
                Keyword("n_resamples", most_resamples),
                f" or fewer (2,000 is usually plenty){advice}.",
            )
        )


def check_interval(scheme: type[Scheme], method: str, interval: str | None, level: float) -> str:
    """Return the kind of interval to use, if the request makes sense."""
    require_share("confidence_level", level, 0.95)
    kind = scheme.intervals[0] if interval is None else interval
    require_choice("interval", kind, dict.fromkeys([*scheme.intervals, *INTERVALS]))
    if kind not in scheme.intervals:
        raise ValueError(
            f"interval={kind!r} does not suit method={method!r}: {scheme.why_not} "
            f"Use {listing(map(repr, scheme.intervals), last='or')}."
        )
    return kind
