"""Whether two groups differ, by shuffling their labels.

The groups share a frontier, so the scores do not depend on the labels, and no program is solved.
"""

from collections.abc import Hashable
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from ..base.arguments import require_count
from ..base.arrays import TOLERANCE, Matrix, Vector
from ..base.errors import DataError, FewUnitsWarning, warn
from ..base.findings import Finding, Kind, joined
from ..base.progress import progress
from ..base.result import SampleResult
from ..base.seeds import Seed, seeded
from ..base.wording import count, listing
from ..measures.aggregate import Aggregate
from .scheme import BLOCK, block_sizes, require_room

Compared = Literal["score", "efficiency"]

MEASURES = ["aggregate", "mean"]
LEVEL = 0.05
# With 5 units or fewer, a group whose scores varied more than the other's was found to differ in
# 13 to 16% of samples, although the plain means were equal. With 10 it was 6%: docs/coverage.md.
FEWEST = 10
TIE = 1e-7  # a shuffle's statistic within this share of the sample's counts as equal to it


class GroupPermutation(SampleResult):
    """The result of `compare_groups` for an `aggregate` result."""

    first: Hashable
    second: Hashable
    n_resamples: int
    rng: Seed
    _compared: Compared
    _result: Aggregate
    _replicates: Matrix
    _statistics: Vector

    def _sentence(self) -> Finding:
        lower_is_better = self._compared == "score" and self._result.orientation == "output"
        better = "Below" if lower_is_better else "Above"
        legend = Finding(
            f"The estimate is the {self._compared} of {self.first} over that of {self.second}. "
            f"{better} 1, {self.first} is the more efficient. p_value is the chance of so clear a "
            f"gap if the labels meant nothing, from {count(self.n_resamples, 'shuffle')}; they "
            f"differ if it is at most {LEVEL}. Both groups are taken to share one frontier.",
            kind=Kind.LEGEND,
        )
        return joined(legend, *_tiny_groups(group_sizes(self)))


def group_sizes(test: GroupPermutation) -> dict[Hashable, int]:
    """How many units each of the two groups has. A panel's unit counts once."""
    return {
        test.first: int(test.table["first_units"].iloc[0]),
        test.second: int(test.table["second_units"].iloc[0]),
    }


def _tiny_groups(sizes: dict[Hashable, int]) -> list[Finding]:
    """A caution for each group that is too small for the verdict to be trusted."""
    return [
        Finding(
            f"Group {name!r} has only {count(size, 'unit')}. With fewer than {FEWEST}, the test "
            "misses most real differences, and can take a wider spread of scores for a different "
            "mean. Report the group's size, or merge it with another.",
            kind=Kind.TROUBLE,
        )
        for name, size in sizes.items()
        if size < FEWEST
    ]


class Statistics(NamedTuple):
    """The test's statistic, with a column for each measure."""

    observed: Vector
    shuffled: Matrix  # a row for each shuffle


def shuffled_statistics(result: GroupPermutation) -> Statistics:
    """The statistics behind a test's p-values."""
    return Statistics(result._statistics, result._replicates)


class Totals(NamedTuple):
    """What each unit brings to a weighted mean, added up over its periods."""

    weights: Vector
    weighted_scores: Vector


class GroupMean(NamedTuple):
    """A group's weighted mean and that mean's variance, under each labelling of the units."""

    mean: Vector
    variance: Vector


def permutation_test(
    result: Aggregate,
    first: Hashable,
    second: Hashable,
    compared: Compared,
    n_resamples: int,
    rng: Seed,
) -> GroupPermutation:
    """Test whether the two groups' weighted means differ, and whether their plain means do."""
    require_count("n_resamples", n_resamples, 19)
    require_room(n_resamples, len(MEASURES))
    generator, seed = seeded(rng)

    # Step 1. Add up each unit's periods, so that it is shuffled as a whole.
    units = _whole_units(result, first, second, compared)
    totals_by_measure = [
        Totals(units["weight"].to_numpy(), units["weighted_score"].to_numpy()),
        Totals(units["periods"].to_numpy(), units["score"].to_numpy()),
    ]

    def statistics(in_first: Matrix) -> Matrix:
        return np.column_stack([_t_statistic(in_first, totals) for totals in totals_by_measure])

    # Step 2. Compute the statistic with the true labels: 1 in the first group, 0 in the second.
    labels = units["in_first"].to_numpy(float)[None]
    (observed,) = statistics(labels)

    # Step 3. Compute it with shuffled labels.
    blocks = []
    for size in progress(block_sizes(n_resamples, BLOCK // len(units)), "Shuffling"):
        copies = np.repeat(labels, size, axis=0)
        blocks.append(statistics(generator.permuted(copies, axis=1)))
    shuffled = np.vstack(blocks)

    # Step 4. The p-value is the share of labellings with a gap as clear, the true one included.
    n_as_clear = (np.abs(shuffled) >= np.abs(observed) * (1 - TIE)).sum(axis=0)
    p_values = (1 + n_as_clear) / (1 + n_resamples)

    ratios = [
        _group_mean(labels, totals).mean[0] / _group_mean(1 - labels, totals).mean[0]
        for totals in totals_by_measure
    ]
    columns = {
        "estimate": ratios,
        "p_value": p_values,
        "differ": p_values <= LEVEL,
        "first_units": units["in_first"].sum(),
        "second_units": (~units["in_first"]).sum(),
    }
    test = GroupPermutation(
        sample=result.sample,
        first=first,
        second=second,
        n_resamples=n_resamples,
        rng=seed,
        _compared=compared,
        _result=result,
        _replicates=shuffled,
        _statistics=observed,
        _table=pd.DataFrame(columns, pd.Index(MEASURES, name="measure")),
    )
    for caution in _tiny_groups(group_sizes(test)):
        warn(caution, FewUnitsWarning)
    return test


def _t_statistic(in_first: Matrix, totals: Totals) -> Vector:
    """The difference of the two means over its standard error, for each row of labels."""
    first = _group_mean(in_first, totals)
    second = _group_mean(1 - in_first, totals)
    gap = first.mean - second.mean
    gap[np.abs(gap) <= TOLERANCE] = 0.0
    std_error = np.sqrt(first.variance + second.variance)
    return gap / np.maximum(std_error, TOLERANCE)


def _group_mean(members: Matrix, totals: Totals) -> GroupMean:
    """Each row of `members` has 1 for the units that are in the group, and 0 for the others."""
    w = totals.weights
    ws = totals.weighted_scores
    n = members.sum(axis=1)
    total_weight = members @ w
    mean = members @ ws / total_weight
    # This is the members' sum of (w s - w mean)², multiplied out to serve all rows at once.
    squares = members @ ws**2 - 2 * mean * (members @ (ws * w)) + mean**2 * (members @ w**2)
    variance = np.maximum(squares, 0) / total_weight**2 * n / (n - 1)
    return GroupMean(mean, variance)


def _whole_units(
    result: Aggregate, first: Hashable, second: Hashable, compared: Compared
) -> pd.DataFrame:
    """A row for each unit of the two groups: its sums over its periods, and if it is `in_first`."""
    sample = result.sample
    rows = result.units[["score", "weight"]].assign(
        group=sample.frame[sample.group].to_numpy(), periods=1.0
    )
    if compared == "efficiency" and result.orientation == "output":
        # Weighted by potential output, the efficiencies average to 1 / the aggregate score.
        rows["weight"] = rows["weight"] * rows["score"]
        rows["score"] = 1 / rows["score"]
    rows["weighted_score"] = rows["weight"] * rows["score"]
    rows = rows[rows["group"].isin([first, second]) & rows["score"].notna()]
    by_unit = rows.groupby(level=0, sort=False, observed=True)

    n_groups = by_unit["group"].nunique()
    movers = n_groups.index[n_groups > 1]
    if len(movers) > 0:
        raise DataError(
            f"Unit {listing(movers)} changes its group, and the test shuffles whole units. Leave "
            "it out, or compare one period at a time with sample.subset(...)."
        )

    units = by_unit[["weight", "weighted_score", "periods", "score"]].sum()
    units["in_first"] = by_unit["group"].first() == first
    sizes = {first: units["in_first"].sum(), second: (~units["in_first"]).sum()}
    for name, size in sizes.items():
        if size < 2:
            raise DataError(f"Group {name!r} has only {count(size, 'unit')}, and the test needs 2.")
    return units
