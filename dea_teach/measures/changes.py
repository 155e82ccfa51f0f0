"""Malmquist indices of any model: their formula, their means, and how they read."""

import numpy as np
import pandas as pd

from ..base.arrays import Matrix, snapped
from ..base.findings import Finding, for_programmers, joined
from ..base.result import SampleResult
from ..base.technologies import TECHNOLOGIES, Returns
from ..base.wording import count, listing, period_name, unit_name
from .panel import DISTANCES, Pairs

INDICES = ["malmquist", "efficiency_change", "technical_change"]
LEVEL = 0.0005  # a change so small that it would be printed as 0.0%


def indices(distances: Matrix) -> Matrix:
    """The index and its two parts, from the four efficiencies along the last axis."""
    early_on_early, early_on_late, late_on_early, late_on_late = np.moveaxis(distances, -1, 0)
    efficiency_change = late_on_late / early_on_early
    # This is the geometric mean of the frontier's shift at the early and at the late data.
    technical_change = np.sqrt(early_on_early / early_on_late * late_on_early / late_on_late)
    index = efficiency_change * technical_change
    return snapped(np.stack([index, efficiency_change, technical_change], axis=-1))


class Changes(SampleResult):
    """Malmquist indices, of any model."""

    rts: Returns
    _pairs: Pairs
    _distances: Matrix

    @property
    def distances(self) -> pd.DataFrame:
        """Four efficiencies: of the early or late data, on the early or late frontier.

        Above 1 is beyond the frontier. They are Shephard's output distances, or the reciprocals
        of his input distances.
        """
        return pd.DataFrame(self._distances.copy(), self._table.index.copy(), list(DISTANCES))

    @property
    def single_base(self) -> pd.DataFrame:
        """The index on the early and on the late frontier alone, and two technical changes.

        Those are the frontier's shift at the unit's early and at its late position. `.table` has
        the geometric mean of each pair.
        """
        distances = self.distances
        return pd.DataFrame(
            {
                "malmquist_early": distances["late_on_early"] / distances["early_on_early"],
                "malmquist_late": distances["late_on_late"] / distances["early_on_late"],
                "technical_change_early": distances["early_on_early"] / distances["early_on_late"],
                "technical_change_late": distances["late_on_early"] / distances["late_on_late"],
            }
        )

    @property
    def unmatched(self) -> pd.DataFrame:
        """Who has no row in `.table`, for being `absent_in` one of the two periods."""
        return self._pairs.unmatched.copy()

    @property
    def by_unit(self) -> pd.DataFrame:
        """Each unit's geometric means, with how many indices were `counted` and `left_out`."""
        return self._means(level=0, labels=self.sample.labels.unique(level=0))

    @property
    def by_period(self) -> pd.DataFrame:
        """Each later period's geometric means, with the units `counted` and `left_out`."""
        later_periods = pd.Index(self._pairs.timeline.periods[1:], name=self.sample.period)
        return self._means(level=1, labels=later_periods)

    @property
    def chained(self) -> pd.DataFrame:
        """Each unit's indices multiplied up from 1 in its first period; NaN after a missing link.

        The index is not circular, so this need not equal the direct index between two periods.
        """
        pairs = self._pairs
        changes = self._table[INDICES].to_numpy()
        units = self.sample.labels.get_level_values(0)
        rows_in_time = np.concatenate(pairs.members)
        first_appearances = rows_in_time[~units[rows_in_time].duplicated()]
        levels = np.full((len(units), len(INDICES)), np.nan)
        levels[first_appearances] = 1.0
        for step in range(len(pairs.members) - 1):
            in_step = pairs.step == step
            levels[pairs.late[in_step]] = levels[pairs.early[in_step]] * changes[in_step]
        return pd.DataFrame(levels, self.sample.labels, INDICES)

    def _logs(self) -> pd.DataFrame:
        """The logarithms of the rows that have an index.

        A row without one is dropped whole, so that the parts' means multiply to the index's mean.
        """
        return np.log(self._table.drop(columns="status").dropna(subset=INDICES))

    def _means(self, level: int, labels: pd.Index) -> pd.DataFrame:
        """Geometric means by unit (level 0) or by period (level 1), with a row for each label."""

        def tally(table: pd.DataFrame) -> pd.Series:
            return table.index.get_level_values(level).value_counts().reindex(labels, fill_value=0)

        logs = self._logs()
        mean_logs = logs.groupby(level=level, sort=False, observed=True).mean()
        means = np.exp(mean_logs).reindex(labels)
        counted = tally(logs)
        wanted = tally(self._table) + tally(self._pairs.unmatched)
        return means.assign(counted=counted, left_out=wanted - counted)

    def _sentence(self) -> str:
        notes = [f"{story(self)} ({TECHNOLOGIES[self.rts]}). Above 1 is an improvement."]
        unsolved = len(self._table) - len(self._logs())
        if unsolved > 0:
            notes.append(
                f"Left out for want of a solution: {unsolved:,} of "
                f"{count(len(self._table), 'row')}."
            )
        absent = self._pairs.unmatched.index
        if len(absent) > 0:
            notes.append(
                Finding(
                    f"No index for {listing(map(unit_name, absent), most=4)}: absent then or the "
                    "period before",
                    for_programmers(" (see .unmatched)"),
                    ".",
                )
            )
        return joined(*notes, self._pairs.gaps())


def pairs_of(result: Changes) -> Pairs:
    return result._pairs


def story(result: Changes) -> str:
    """What happened on average, in a sentence without its full stop."""
    logs = result._logs()
    if logs.empty:
        return "No unit has an index"
    mean_logs = logs[INDICES].mean()
    change = np.expm1(mean_logs["malmquist"])

    timeline = result._pairs.timeline
    has_index = result.table["malmquist"].notna().to_numpy()
    steps = result._pairs.step[has_index]
    first = period_name(timeline.periods[steps.min()])
    last = period_name(timeline.periods[steps.max() + 1])
    opening = f"From {first} to {last}, productivity"
    if abs(change) < LEVEL:
        return f"{opening} stayed level on average"

    mostly_technical = abs(mean_logs["technical_change"]) >= abs(mean_logs["efficiency_change"])
    if change > 0:
        pace = f"grew {change:.1%}"
        cause = "a moving frontier" if mostly_technical else "catching up"
    else:
        pace = f"fell {-change:.1%}"
        cause = "a retreating frontier" if mostly_technical else "falling behind the frontier"
    if timeline.yearly:
        pace += " a year"
    elif steps.min() < steps.max():
        pace += " a period"
    return f"{opening} {pace} on average, mostly by {cause}"
