"""Malmquist indices: their two parts, their course over many periods, and their intervals."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullLocator

from ..base.arrays import TOLERANCE
from ..base.wording import count, period_name
from ..inference.result import Bootstrap
from ..measures.changes import INDICES, Changes, pairs_of, story
from .distributions import name_periods
from .intervals import draw_intervals
from .labels import Label, place
from .rankings import short_name
from .spots import readings
from .theme import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PALE,
    SIZE,
    TEXT,
    Picture,
    canvas,
    describe,
    dress,
    key_below,
    name_units,
)

# The label, the colour and the dashes of each index.
LINES = {
    "malmquist": ("productivity (Malmquist)", INK, "-"),
    "efficiency_change": ("catching up", ORANGE, "--"),
    "technical_change": ("the frontier", BLUE, "-."),
}
MOST_ROWS = 45  # units, up to which a panel names each
NAMED = 10  # units, those furthest from the middle


def changes(result: Changes) -> Picture:
    """Draw the index's two parts for two periods, and its course for more."""
    n_periods = len(pairs_of(result).timeline.periods)
    picture = _two_parts(result) if n_periods == 2 else _chained(result)
    picture.caption = f"{story(result)}."
    return picture


def _left_out(result: Changes) -> str:
    """A remark for a title, if some units have no index."""
    missing = result.by_period["left_out"].sum()
    return f" ({missing:,} without an index left out)" if missing else ""


def _two_parts(result: Changes) -> Picture:
    """Draw each unit's technical change against its efficiency change."""
    table = result.table.dropna(subset=INDICES)
    points = table[["efficiency_change", "technical_change"]].to_numpy()
    grew = (table["malmquist"] > 1).to_numpy()
    # The panel always takes in the point of no change, (1, 1).
    lowest = np.min(points, axis=0, initial=1.0)
    highest = np.max(points, axis=0, initial=1.0)
    margin = 0.12 * (highest - lowest)
    left, bottom = lowest - margin - 0.01
    right, top = highest + margin + 0.01

    picture, (ax,) = canvas()
    ax.plot([1, 1], [bottom, top], color=PALE, linewidth=1)
    ax.plot([left, right], [1, 1], color=PALE, linewidth=1)
    across = np.linspace(max(left, 0.01), right, 40)
    ax.plot(across, 1 / across, "--", color=GREY, label="productivity unchanged")
    ax.plot(*points[grew].T, "o", color=GREEN, label="it grew")
    ax.plot(*points[~grew].T, "o", color=GREY, mfc="white", label="it did not")
    ax.set(xlim=(left, right), ylim=(bottom, top))
    name_units(ax, points, table.index)
    first, last = map(period_name, pairs_of(result).timeline.periods)
    describe(
        ax,
        f"From {first} to {last}{_left_out(result)}",
        "efficiency change (above 1: caught up)",
        "technical change (above 1: progress)",
    )
    key_below(picture, 3)
    if len(table):
        picture.draw_without_rendering()  # settles the margins, which the labels need
        units = table.index.get_level_values(0)
        from_middle = np.abs(points - points.mean(axis=0)) / [right - left, top - bottom]
        furthest = np.argsort(-from_middle.sum(axis=1))[:NAMED]
        place(ax, [Label(points[row], str(units[row])) for row in furthest], optional=True)
    return picture


def _draw_heat_map(ax: Axes, result: Changes) -> None:
    """Draw units by periods, the fastest growing on top.

    The colours follow the index's logarithm, so that doubling and halving are equally strong.
    """
    import seaborn as sns

    mean_indices = result.by_unit["malmquist"].sort_values(ascending=False)
    units = mean_indices.index
    periods = result.by_period.index
    logs = np.log(result.table["malmquist"]).unstack().reindex(index=units, columns=periods)
    # A few extreme indices must not leave all the others pale.
    reach = max(np.quantile(np.nan_to_num(logs.abs()), 0.98), 0.01)
    names = [short_name(unit) for unit in units] if len(units) <= MOST_ROWS else False
    sns.heatmap(
        logs.to_numpy(),
        cmap="RdBu",
        vmin=-reach,
        vmax=reach,
        xticklabels=False,
        yticklabels=names,
        ax=ax,
        cbar_kws={"pad": 0.02, "aspect": 30, "extend": "both"},
    )
    if bar := ax.collections[0].colorbar:
        ticks = [-reach, 0, reach]
        bar.set_ticks(ticks, labels=[f"{np.exp(tick):.2f}" for tick in ticks])
    name_periods(ax, list(periods), offset=0.5)
    ax.set_facecolor(GREY)
    first_cells = [(0.5, row + 0.5) for row in range(len(units))]
    name_units(ax, first_cells, units, readings({"mean index": mean_indices}))
    ax.tick_params("y", labelsize=TEXT - 2, length=0, rotation=0)
    describe(ax, "Each unit's index (blue: it grew; grey: none)", result.sample.period)


def _chained(result: Changes) -> Picture:
    """Draw the mean indices, multiplied up from the first period, above the units' heat map."""
    periods = pairs_of(result).timeline.periods
    map_height = 0.17 * min(len(result.by_unit), MOST_ROWS)  # inches
    picture = Picture((SIZE[0], 4.4 + map_height), "constrained")
    above, below = picture.subplots(2, height_ratios=[2.7, 0.3 + map_height])
    dress(above)
    _draw_heat_map(below, result)
    above.axhline(1, color=PALE, linewidth=1)
    marker = "o" if len(periods) <= 15 else ""
    for name, (words, colour, dashes) in LINES.items():
        levels = np.cumprod([1.0, *result.by_period[name]])
        above.plot(levels, dashes, color=colour, lw=2, marker=marker, label=words)
    name_periods(above, periods)
    picture.legend(loc="outside upper center", ncols=3, frameon=False, labelcolor=INK)
    title = f"Geometric means, chained{_left_out(result)}"
    describe(above, title, result.sample.period, "level (first period = 1)")
    return picture


def cautious_changes(result: Bootstrap) -> Picture:
    """Draw the intervals of each period's means, above those of the units' own indices."""
    means = result.by_period
    level = f"{100 * result.confidence_level:g}%"
    picture = Picture((SIZE[0], 7.0), "constrained")
    above, below = picture.subplots(2, height_ratios=[3, 2])
    dress(above)
    dress(below)

    _draw_means(above, means)
    # The legend comes before the lower panel is drawn, so that it names the three means alone.
    picture.legend(loc="outside upper center", ncols=3, frameon=False, labelcolor=INK)
    title = f"These units' means, with {level} cautious intervals (filled: clear of 1)"
    if (means["status"] == "unbounded").any():
        title += "\nA bar from edge to edge has no limits"
    describe(above, title, result.sample.period, "index (1: no change)")
    _draw_unit_indices(below, result.table.xs("malmquist", level="measure"))

    estimated = means.dropna(subset="estimate")
    n_clear = _is_clear(estimated).groupby(level="measure").sum().reindex(INDICES, fill_value=0)
    n_periods = len(estimated) // len(INDICES)
    picture.caption = (
        f"The {level} interval for these units' mean index is clear of 1 in "
        f"{n_clear['malmquist']} of {count(n_periods, 'period')}, that for catching up in "
        f"{n_clear['efficiency_change']}, and that for the frontier in "
        f"{n_clear['technical_change']}."
    )
    return picture


def _is_clear(limits: pd.DataFrame) -> pd.Series:
    """Whether each interval leaves out 1."""
    return (limits["lower"] > 1 + TOLERANCE) | (limits["upper"] < 1 - TOLERANCE)


def _draw_means(ax: Axes, means: pd.DataFrame) -> None:
    """Draw three intervals side by side for each period.

    The axis is logarithmic, so that doubling and halving are equally long.
    """
    periods = list(means.index.unique(level=0))
    values = means[["estimate", "lower", "upper"]].to_numpy()
    finite = values[(values > 0) & np.isfinite(values)]
    lowest = finite.min(initial=0.99)
    highest = finite.max(initial=1.01)
    margin = (highest / lowest) ** 0.05
    bottom = lowest / margin
    top = highest * margin
    thickness = min(3.0, 50 / len(periods))

    ax.axhline(1, color=GREY, linewidth=1, linestyle=":")
    for offset, (name, (words, colour, _)) in zip([-0.2, 0, 0.2], LINES.items(), strict=True):
        limits = means.xs(name, level="measure")
        places = np.arange(len(periods)) + offset
        lower = limits["lower"].clip(lower=bottom)
        upper = limits["upper"].clip(upper=top)
        ax.vlines(places, lower, upper, colors=colour, linewidth=thickness, label=words)
        ax.scatter(
            places,
            limits["estimate"],
            s=(2 + 2 * thickness) ** 2,
            facecolors=np.where(_is_clear(limits), colour, "white").tolist(),
            edgecolors=colour,
            zorder=3,
        )

    ax.set(yscale="log", xlim=(-0.5, len(periods) - 0.5), ylim=(bottom, top))
    ax.yaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 2.5, 5, 10]))
    ax.yaxis.set_major_formatter("{x:g}")
    ax.yaxis.set_minor_locator(NullLocator())
    name_periods(ax, periods)


def _draw_unit_indices(ax: Axes, limits: pd.DataFrame) -> None:
    """Draw the interval of each unit's index, the highest first."""
    limits = limits.dropna(subset="estimate").sort_values("estimate", ascending=False)
    draw_intervals(ax, limits)
    ax.axhline(1, color=GREY, linewidth=1, linestyle=":")
    if len(limits) <= MOST_ROWS:
        labels = limits.index
        if len(labels.unique(level=1)) == 1:  # the panel above names the one period
            labels = labels.droplevel(1)
        names = [short_name(label, most=20) for label in labels]
        ax.set_xticks(range(1, len(limits) + 1), names, rotation=90, fontsize=TEXT - 2)
    order = f"{count(len(limits), 'row')}, sorted by the estimate"
    describe(ax, "Each unit's own index (dash), and its interval (bar)", order, "Malmquist index")
