"""Two groups: by a permutation test, or by Simar and Zelenyuk's interval for their ratio."""

from collections.abc import Hashable

import pandas as pd

from ..base.arguments import require_choice
from ..base.errors import DataError, FewUnitsWarning, warn
from ..base.findings import Finding, Kind, joined
from ..base.result import SampleResult
from ..base.seeds import Seed
from ..base.wording import listing, nearest
from ..measures.aggregate import Aggregate
from .layout import one_row_each
from .permutation import Compared, GroupPermutation, permutation_test
from .result import Bootstrap
from .scheme import Estimates, Range
from .table import tabulate, tails

SHUFFLES = 9999
FEWEST = 30  # units in a group, below which the ratio's interval is too narrow


class Ratios(Estimates):
    """One group's means over another's."""

    possible = Range(least=0.0)

    def __init__(self, estimate: pd.Series) -> None:
        self.estimate = estimate.to_numpy()
        self.layout = one_row_each(estimate.index)


class GroupComparison(SampleResult):
    """The result of `compare_groups` for a bootstrap."""

    first: Hashable
    second: Hashable
    _result: Bootstrap

    @property
    def confidence_level(self) -> float:
        """The level of the intervals, which is that of the bootstrap."""
        return self._result.confidence_level

    def _sentence(self) -> Finding:
        better = "above" if self._result.result.settings["orientation"] == "input" else "below"
        legend = (
            f"The score of {self.first} over that of {self.second}: {better} 1, {self.first} is "
            f"the more efficient. They differ if the {100 * self.confidence_level:g}% interval "
            "leaves out 1."
        )
        return joined(
            Finding(legend, kind=Kind.LEGEND),
            Finding(
                "That finds too many differences: use dt.compare_groups of the aggregate itself.",
                kind=Kind.TROUBLE,
            ),
        )


def compare_groups(
    boot: Aggregate | Bootstrap,
    first: Hashable = None,
    second: Hashable = None,
    *,
    by: Compared = "score",
    n_resamples: int = SHUFFLES,
    rng: Seed = None,
) -> GroupPermutation | GroupComparison:
    """Test whether two groups are equally efficient, by weighted and by plain means.

    Parameters
    ----------
    boot : Result
        Of `aggregate`, for a permutation test: the one to use. In a panel it shuffles whole units,
        and gives one verdict for all periods. Or a `bootstrap` of that, for Simar and Zelenyuk's
        interval round the ratio, period by period. That finds false differences in small groups.
    first, second : optional
        The groups. They may be left out if there are only two.
    by : {"score", "efficiency"}
        What the permutation test averages. They are the same in the input orientation. In the
        output orientation an efficiency is 1 / score, and a few very poor units can give a group
        the worse mean score but the better mean efficiency. Test the one that you report.
    n_resamples : int
    rng : int or numpy.random.Generator, optional
        For the shuffles.

    Returns
    -------
    Result
        `.table` has a row for `aggregate` and for `mean`, with the `estimate` of the first group's
        score over the second's, and whether they `differ`. The permutation test adds its `p_value`;
        the bootstrap its `bias`, `corrected`, `std_error`, `lower` and `upper`. Both end with the
        groups' sizes, `first_units` and `second_units`.

    Warns
    -----
    FewUnitsWarning
        If a group has fewer than 10 units, or for a bootstrap fewer than 30 in some period.

    Notes
    -----
    With each group's mean score A and that mean's variance V, the permutation test's statistic is::

        t = (A_first - A_second) / sqrt(V_first + V_second)

    If k of B shuffles of the group labels give a `|t|` at least as large, the p-value is
    (1 + k) / (1 + B). A bootstrap instead divides the two groups' replicates, resample by resample,
    and forms its own kind of interval for A_first / A_second from those.

    References
    ----------
    Simar and Zelenyuk (2007), "Statistical inference for aggregates of Farrell-type efficiencies",
    Journal of Applied Econometrics. The ratio is their RD. The permutation test is not in it.

    Examples
    --------
    >>> import dea_teach as dt
    >>> compare_groups(dt.aggregate(dt.load("schools")), rng=0).table["differ"].to_dict()
    {'aggregate': False, 'mean': False}
    """
    result = boot.result if isinstance(boot, Bootstrap) else boot
    if not isinstance(result, Aggregate):
        raise TypeError("compare_groups needs dt.aggregate(sample), or a dt.bootstrap of that.")
    require_choice("by", by, ("score", "efficiency"))
    names = [name for name in result.table.index.unique("group") if name != "all"]
    if first is None and second is None and len(names) == 2:
        first, second = names
    _require_two_groups(first, second, names)

    if isinstance(boot, Aggregate):
        return permutation_test(boot, first, second, by, n_resamples, rng)
    if by != "score":
        raise ValueError(
            "A bootstrap compares scores. For by='efficiency', pass the result of dt.aggregate."
        )
    if n_resamples != SHUFFLES or rng is not None:
        raise ValueError("A bootstrap has its resamples already. Leave out n_resamples= and rng=.")
    table = _ratio_table(boot, first, second)
    table["first_units"] = _sizes(result, first, table.index)
    table["second_units"] = _sizes(result, second, table.index)
    _warn_of_small_groups({first: table["first_units"].min(), second: table["second_units"].min()})
    return GroupComparison(
        sample=boot.sample, first=first, second=second, _result=boot, _table=table
    )


def _ratio_table(boot: Bootstrap, first: Hashable, second: Hashable) -> pd.DataFrame:
    """The bootstrap's table for the ratio of two groups, in each period that has both."""

    def ratio(by_group: pd.DataFrame | pd.Series) -> pd.DataFrame | pd.Series:
        return by_group.xs(first, level="group") / by_group.xs(second, level="group")

    estimate = ratio(boot.table["estimate"]).dropna()
    replicates = ratio(boot.replicates.T).loc[estimate.index].to_numpy().T
    table = tabulate(Ratios(estimate), replicates, boot.interval, tails(boot.confidence_level))
    leaves_out_one = (table["lower"] > 1) | (table["upper"] < 1)
    return table.loc[:, :"upper"].assign(differ=leaves_out_one)


def _sizes(result: Aggregate, group: Hashable, rows: pd.Index) -> list[int]:
    """How many units the group has, in the period of each of these rows of the ratio's table."""
    units = result.table["units"]
    if result.sample.period is None:
        return [units.loc[group]] * len(rows)
    return [units.loc[period, group] for period, _ in rows]


def _require_two_groups(first: Hashable, second: Hashable, names: list[Hashable]) -> None:
    if len(names) < 2:
        raise DataError(
            "There are no two groups to compare. Name their column with dt.Sample(..., group=)."
        )
    if first not in names or second not in names or first == second:
        wrong = second if first in names else first
        guess = nearest(wrong, set(names) - {wrong})
        raise ValueError(f"Name two different groups among {listing(map(repr, names))}.{guess}")


def _warn_of_small_groups(sizes: dict[Hashable, int]) -> None:
    smaller = min(sizes, key=lambda name: sizes[name])
    if sizes[smaller] < FEWEST:
        warn(
            f"Group {smaller!r} has only {sizes[smaller]} units. With fewer than {FEWEST}, the "
            "ratio's interval finds a difference too often where there is none. Pass the result "
            "of dt.aggregate itself, for the permutation test.",
            FewUnitsWarning,
        )
