"""Each period's mean change of productivity and its two parts, and what their intervals show.

There are two families of intervals, and each has an error rate of 5% over all the periods together.
Those of productivity are about the population that the units come from. Those of the two parts are
about the observed units, because no method gives them for the population.
"""

import math
import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr, stdtrit

from ....base.arrays import TOLERANCE
from ....base.errors import NoSolutionWarning
from ....base.wording import period_name
from ....inference.asymptotic import asymptotic
from ....inference.bootstrap import bootstrap
from ....inference.result import Bootstrap
from ....measures.changes import Changes
from ....measures.panel import Pairs
from ....plots.theme import BLUE, GREY, INK, ORANGE, Picture, canvas, describe, key_below, literal
from ....samples.sample import Sample
from ..calls import Call, Choices, Results
from .question import Claim

ERROR_RATE = 0.05
FEWEST = 10  # units with an index, below which a period's change is not tested
N_PARTS = 2
# Each further period needs more subsamples of every period, so the work grows as their square.
MOST_CHANGES = 20  # from one period to the next, beyond which the parts are not tested


class Means(NamedTuple):
    """A row for each later period: an `estimate`, and its `lower` and `upper` limits if tested."""

    table: pd.DataFrame

    @property
    def tested(self) -> pd.Series:
        """Which periods have an interval with limits."""
        return np.isfinite(self.table["upper"])

    @property
    def clear_changes(self) -> list[Claim]:
        """The periods whose interval leaves out 1.

        An interval that is corrected for bias can leave out its own estimate. Then the two must
        at least lie on the same side of 1, or the figure would contradict the words.
        """
        changes = []
        for period, row in self.table[self.tested].iterrows():
            if row.min() > 1 + TOLERANCE:
                changes.append(Claim(period, +1))
            elif row.max() < 1 - TOLERANCE:
                changes.append(Claim(period, -1))
        return changes

    def verdicts(self) -> pd.Series:
        verdicts = self.tested.map({True: "not clear", False: "not tested"})
        for change in self.clear_changes:
            verdicts.loc[change.subject] = "a clear rise" if change.sign > 0 else "a clear fall"
        return verdicts


class Growth(NamedTuple):
    """Productivity is catching up times the frontier's shift."""

    productivity: Means
    catching_up: Means
    frontier: Means

    @property
    def parts_tested(self) -> bool:
        return bool(self.catching_up.tested.any() or self.frontier.tested.any())


def testable_sizes(sample: Sample) -> list[int]:
    """How many units are in both of two successive periods, wherever they are enough to test."""
    with warnings.catch_warnings(action="ignore"):  # the estimate itself warns of the panel
        sizes = np.bincount(Pairs(sample).step)
    return [int(size) for size in sizes if size >= FEWEST]


def interval_calls(sample: Sample, choices: Choices) -> list[Call]:
    """The calls for both families of intervals, at levels that allow for the number of periods."""
    sizes = testable_sizes(sample)
    if not sizes:
        return []

    # Bonferroni's correction reaches far into the tail, where the normal distribution is too thin
    # for a mean of few units. So ask for the level whose normal quantile is Student's.
    t = stdtrit(min(sizes) - 1, 1 - ERROR_RATE / (2 * len(sizes)))
    for_means: dict[str, object] = {
        "confidence_level": float(2 * ndtr(t) - 1),
        "recentre": True,
        "rng": 0,
    }
    steps = [Call("means", asymptotic, "estimate", for_means, optional=True)]

    if len(sizes) <= MOST_CHANGES:
        n_intervals = N_PARTS * len(sizes)
        # With fewer subsamples, even the most extreme one would fall short of the level.
        fewest_subsamples = math.ceil(n_intervals / ERROR_RATE)
        for_parts = {
            "method": "cautious",
            "confidence_level": 1 - ERROR_RATE / n_intervals,
            "n_resamples": max(choices.n_resamples, fewest_subsamples),
            "rng": 0,
        }
        steps.append(Call("parts", bootstrap, "estimate", for_parts, optional=True))
    return steps


def growth_of(results: Results) -> Growth:
    """The estimates, with those of their intervals that were computed and can be trusted."""
    by_period = results.estimate(Changes).by_period
    enough_units = by_period["counted"] >= FEWEST

    def means(measure: str, intervals: pd.DataFrame | None) -> Means:
        table = pd.DataFrame({"estimate": by_period[measure], "lower": np.nan, "upper": np.nan})
        if intervals is not None:
            limits = intervals.xs(measure, level="measure").reindex(table.index)
            for limit in ("lower", "upper"):
                table[limit] = limits[limit].where(enough_units & np.isfinite(limits["upper"]))
        return Means(table)

    of_population = results.by_name["means"].table if "means" in results.by_name else None
    of_these_units = None
    parts = results.by_name.get("parts")
    if isinstance(parts, Bootstrap):
        # The answer says in its own words which periods have no limits.
        with warnings.catch_warnings(action="ignore", category=NoSolutionWarning):
            of_these_units = parts.by_period
    return Growth(
        productivity=means("malmquist", of_population),
        catching_up=means("efficiency_change", of_these_units),
        frontier=means("technical_change", of_these_units),
    )


def growth_by_period(growth: Growth, index_name: str) -> Picture:
    """Each period's mean change of productivity as a dot, between bars for its two parts."""
    periods = growth.productivity.table.index
    places = np.arange(len(periods))
    picture, (ax,) = canvas()
    ax.axhline(0, color=GREY, linewidth=0.8)
    for name, part, colour, offset in [
        ("catching up", growth.catching_up, ORANGE, -0.25),
        ("shift of the frontier", growth.frontier, BLUE, 0.25),
    ]:
        per_cent = 100 * (part.table - 1)
        ax.bar(places + offset, per_cent["estimate"], width=0.25, color=colour, label=name)
        if part.tested.any():
            ax.vlines(places + offset, per_cent["lower"], per_cent["upper"], INK, linewidth=0.8)
    per_cent = 100 * (growth.productivity.table - 1)
    ax.plot(places, per_cent["estimate"], "o", color=INK, label=index_name)
    if growth.productivity.tested.any():
        ax.vlines(places, per_cent["lower"], per_cent["upper"], INK, label="range of doubt")
    step = len(periods) // 10 + 1  # so that at most ten periods are named
    ax.set_xticks(places[::step], [literal(period_name(period)) for period in periods[::step]])
    describe(ax, "The mean change from the period before", periods.name, "per cent")
    key_below(picture, 4)
    picture.caption = f"Each period's estimated mean change of {index_name}, and its two parts."
    if any(means.tested.any() for means in growth):
        picture.caption += " A change is not clear if its upright line crosses zero."
    return picture
