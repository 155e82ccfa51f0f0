"""Intervals: sorted by their estimates, or as a ladder of hits and misses."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ..base.wording import count, period_name, unit_name
from ..inference.asymptotic import Asymptotic
from ..inference.compare import GroupComparison
from ..inference.result import Bootstrap, Resampled
from ..inference.second_stage import SecondStage
from ..measures.scale import Scale
from ..simulate.coverage import Coverage
from ..stochastic.design import covariates
from .elasticity import bands
from .rankings import NAMED, short_name
from .spots import Settings, readings
from .theme import BLUE, GREY, INK, RED, SIZE, SKY, Picture, canvas, describe, key_below, name_units

# The measure to draw, where a table has several.
HEADLINES = ("efficiency", "net", "scale_efficiency", "malmquist", "aggregate")
RUNGS = 100  # intervals on a ladder
LIMITS = ["estimate", "lower", "upper"]


class Ladder(NamedTuple):
    """The measure that a ladder shows, with its coverage and the Monte Carlo error of that."""

    measure: str
    coverage: float
    mc_error: float


def headline(measures: pd.Index | pd.Series) -> str:
    """Choose the one measure to draw."""
    names = list(measures.unique())
    for name in HEADLINES:
        if name in names:
            return name
    return names[0]


def _shows_correction(table: pd.DataFrame) -> bool:
    """A cautious table, which has a status, is shown without its correction for bias."""
    return "status" not in table.columns


def _upper_limits(table: pd.DataFrame) -> pd.Series:
    """An interval without an upper limit is drawn beyond all the others."""
    finite = table[["estimate", "upper"]].replace(np.inf, np.nan)
    return table["upper"].clip(upper=1.15 * finite.max(axis=None))


def _landmark(measure: str) -> float:
    """The value that means efficient, or no change."""
    return 0 if measure == "beta" else 1


def _per_cent(level: float) -> str:
    return f"{100 * level:g}%"


def draw_intervals(
    ax: Axes,
    table: pd.DataFrame,
    colours: str | Sequence[str] = SKY,
    click: Callable[[Any], Settings] | None = None,
) -> None:
    """Draw one upright interval for each row, at 1, 2, 3 and so on."""
    places = np.arange(1, len(table) + 1)
    lower = table["lower"]
    upper = _upper_limits(table)
    size = 4 if len(table) <= 100 else 2
    ax.vlines(places, lower, upper, colors=colours, linewidth=0.8 * size, label="interval")
    ax.plot(places, table["estimate"], "_", color=INK, markersize=1.5 * size, label="estimate")
    if _shows_correction(table):
        ax.plot(
            places, table["corrected"], "o", color=BLUE, ms=0.8 * size, label="corrected for bias"
        )
    ax.set_xlim(0, len(table) + 1)

    # A pointer finds a unit anywhere along its interval.
    lengths = upper - lower
    middles = np.column_stack([places, lower + lengths / 2])
    sizes = np.column_stack([np.ones(len(table)), lengths])
    name_units(ax, middles, table.index, readings(dict(table[LIMITS].items())), click, sizes)


def _name_rows(ax: Axes, labels: pd.Index) -> None:
    """Write the labels down the vertical axis, the first on top."""
    ax.set_yticks(range(len(labels)), [short_name(label) for label in labels])
    ax.set_ylim(len(labels) - 0.4, -0.6)


def _named_intervals(table: pd.DataFrame, title: str, measure: str) -> Picture:
    """Draw one level interval for each row, with its name."""
    picture, (ax,) = canvas(size=(SIZE[0], 1.9 + 0.27 * len(table)))
    rows = range(len(table))
    ax.hlines(rows, table["lower"], _upper_limits(table), colors=SKY, linewidth=4, label="interval")
    ax.plot(table["estimate"], rows, "|", color=INK, markersize=10, label="estimate")
    if _shows_correction(table):
        ax.plot(table["corrected"], rows, "o", color=BLUE, markersize=5, label="corrected for bias")
    ax.axvline(_landmark(measure), color=GREY, linewidth=1, linestyle=":")
    _name_rows(ax, table.index)
    points = np.column_stack([table["estimate"], rows])
    name_units(ax, points, table.index, readings(dict(table[LIMITS].items())))
    describe(ax, title, measure)
    return picture


def _row_name(label: Hashable) -> str:
    levels = label if isinstance(label, tuple) else (label,)
    return ", ".join(map(period_name, levels))


def every_row(result: Asymptotic | GroupComparison) -> Picture:
    """Draw the intervals of all measures in the table's order, if there is room to name them."""
    table = result.table
    title = f"{_per_cent(result.confidence_level)} intervals"
    if len(table) > NAMED:
        return sorted_intervals(table, title)
    table.index = [_row_name(label) for label in table.index]
    measure = f"{result.first} over {result.second}" if isinstance(result, GroupComparison) else ""
    picture = _named_intervals(table, title, measure)
    key_below(picture, 3)
    picture.caption = f"{title}, in {count(len(table), 'row')}."
    return picture


def resampled(result: Bootstrap) -> Picture:
    """Draw a bootstrap's intervals, under a title that names its method."""
    if isinstance(result.result, Scale) and result.method == "cautious":
        return bands(result)
    how = result.method
    if result.interval != result.method:
        how += f", {result.interval}"
    return sorted_intervals(result.table, f"{_per_cent(result.confidence_level)} intervals ({how})")


def sorted_intervals(table: pd.DataFrame, title: str) -> Picture:
    """Draw the intervals of the headline measure, the highest first."""
    measure = headline(table.index.get_level_values("measure"))
    name = "net efficiency" if measure == "net" else measure.replace("_", " ")
    column = "corrected" if _shows_correction(table) else "estimate"
    table = table.xs(measure, level="measure").dropna(subset="estimate")
    table = table.sort_values(column, ascending=False)
    if len(table) <= NAMED:
        picture = _named_intervals(table, title, name)
    else:
        picture, (ax,) = canvas()
        draw_intervals(ax, table)
        ax.axhline(_landmark(measure), color=GREY, linewidth=1, linestyle=":")
        order = "corrected estimate" if _shows_correction(table) else "estimate"
        describe(ax, title, f"{count(len(table), 'row')}, sorted by the {order}", name)
    key_below(picture, 3)
    picture.caption = f"{title} for {name}, in {count(len(table), 'row')}."
    return picture


def histogram(result: Resampled) -> Picture:
    """Draw the replicates of the first statistic, with its estimate and confidence limits."""
    row = result.table.iloc[0]
    replicates = result.replicates.iloc[:, 0].dropna()
    picture, (ax,) = canvas()
    ax.hist(replicates, bins=40, color=SKY, label="replicates")
    ax.axvline(row["estimate"], color=INK, label="estimate")
    limits = [limit for limit in (row["lower"], row["upper"]) if np.isfinite(limit)]
    _, top = ax.get_ylim()
    ax.vlines(limits, 0, top, colors=RED, linestyles="--", label="the interval's ends")
    title = (
        f"{_per_cent(result.confidence_level)} {result.interval} interval: "
        f"{row['lower']:.3g} to {row['upper']:.3g}"
    )
    describe(ax, title, unit_name(row.name), "resamples")
    key_below(picture, 3)
    picture.caption = f"{title}."
    return picture


def draw_rungs(ax: Axes, low: pd.Series, high: pd.Series, hits: pd.Series) -> None:
    """Draw intervals less their truths, at 1, 2, 3 and so on."""
    places = np.arange(1, len(hits) + 1)
    for hit, colour, words, width in [(True, SKY, "holds the truth", 2), (False, RED, "misses", 3)]:
        rows = (hits == hit).to_numpy()
        ax.vlines(places[rows], low[rows], high[rows], colors=colour, lw=width, label=words)
    ax.axhline(0, color=INK, linewidth=1)


def draw_ladder(ax: Axes, study: Coverage) -> Ladder:
    """Draw one interval from each sample, less its truth. Of several groups, it takes the last."""
    trials = study.trials
    summary = study.table
    measure = headline(trials["measure"])
    trials = trials[trials["measure"] == measure]
    if "group" in trials.columns:
        group = trials["group"].iloc[-1]
        trials = trials[trials["group"] == group]
        summary = summary.loc[group]
    with_interval = trials.dropna(subset=["lower", "upper"])
    first_of_each_trial = with_interval.groupby("trial").head(1)
    rungs = first_of_each_trial.head(RUNGS).reset_index()
    low = rungs["lower"] - rungs["truth"]
    high = rungs["upper"] - rungs["truth"]

    # An infinite limit is drawn to the edge of the panel.
    distances = np.abs(np.concatenate([low, high]))
    furthest = distances[np.isfinite(distances)].max(initial=0)
    reach = 1.05 * (furthest or 1)
    draw_rungs(ax, low.clip(lower=-reach), high.clip(upper=reach), rungs["hit"])
    ax.set(xlim=(0, len(rungs) + 1), ylim=(-reach, reach))
    return Ladder(measure, summary.loc[measure, "coverage"], summary.loc[measure, "mc_error"])


def ladder(study: Coverage) -> Picture:
    """Draw a coverage study as a ladder of hits and misses."""
    picture, (ax,) = canvas()
    drawn = draw_ladder(ax, study)
    margin = 200 * drawn.mc_error  # two standard errors, in percentage points
    title = f"Coverage {drawn.coverage:.0%}, give or take {margin:.0f} points"
    name = drawn.measure.replace("_", " ")
    describe(ax, title, "samples, one interval from each", f"{name}, less its truth")
    key_below(picture, 2)
    picture.caption = f"{title}."
    return picture


def coefficients(result: SecondStage) -> Picture:
    """Draw each coefficient times its effect's standard deviation, so that all share an axis.

    An effect with only two values takes the gap between them instead.
    """
    effects = covariates(result.sample, result.effects, "effects")
    steps = effects.std().where(effects.nunique() > 2, effects.max() - effects.min())
    table = result.table.drop(index=["intercept", "sigma"])
    scaled = table[LIMITS].mul(steps, axis=0)
    rows = range(len(table))
    picture, (ax,) = canvas(size=(SIZE[0], 2.1 + 0.3 * len(table)))
    ax.hlines(rows, scaled["lower"], scaled["upper"], colors=SKY, linewidth=4, label="interval")
    ax.plot(scaled["estimate"], rows, "o", color=BLUE, label="estimate")
    ax.axvline(0, color=GREY, linewidth=1, linestyle=":")
    _name_rows(ax, table.index)
    title = f"{_per_cent(result.confidence_level)} intervals: right of 0 is less efficient"
    describe(ax, title, "coefficient × one standard deviation of the effect (for a dummy, × 1)")
    key_below(picture, 2)
    picture.caption = f"{title}. {count(len(table), 'effect')}."
    return picture
