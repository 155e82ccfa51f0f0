"""The scale elasticity's intervals, as a band against size."""

import math
from collections.abc import Callable, Hashable

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ..base.arrays import Vector
from ..base.wording import count, period_name
from ..inference.elasticity import ELASTICITIES, returns_shown
from ..inference.result import Bootstrap
from ..samples.sample import periods
from .scale import STYLES, Style, draw_markers, set_log_sizes, sizes_of
from .spots import Settings, readings
from .theme import GREY, INK, RED, SIZE, SKY, Picture, describe, dress, name_units

ESTIMATES = {
    "undecided": Style(INK, ".", "estimate"),
    "increasing": STYLES["increasing"]._replace(words="interval above 1"),
    "decreasing": STYLES["decreasing"]._replace(words="interval below 1"),
}
MOST_COLUMNS = 3
ROW_HEIGHT = 2.9  # inches


def _strip_edges(sorted_sizes: Vector) -> Vector:
    """Both edges of each unit's strip, which are halfway to its neighbours on a log scale."""
    between = np.sqrt(sorted_sizes[:-1] * sorted_sizes[1:])
    left = np.append(sorted_sizes[0] / 1.05, between)
    right = np.append(between, sorted_sizes[-1] * 1.05)
    return np.column_stack([left, right]).ravel()


def _size_limits(sizes: Vector) -> tuple[float, float]:
    return sizes.min() / 1.2, sizes.max() * 1.2


def draw_band(
    ax: Axes,
    sizes: Vector,
    intervals: pd.DataFrame,
    reach: float = 1,
    click: Callable[[Hashable], Settings] | None = None,
) -> None:
    """Draw each unit's interval as a strip of one band. The axis ends `reach` either side of 1."""
    order = np.argsort(sizes, kind="stable")
    sizes = sizes[order]
    intervals = intervals.iloc[order]
    bottom = 1 - reach
    top = 1 + reach
    drawn = intervals.drop(columns="status").clip(bottom, top)

    edges = _strip_edges(sizes)
    lower = drawn["lower"].to_numpy().repeat(2)
    upper = drawn["upper"].to_numpy().repeat(2)
    status = intervals["status"].to_numpy().repeat(2)
    bounded = status == "ok"
    unbounded = status == "unbounded"
    ax.fill_between(edges, lower, upper, bounded, color=SKY, alpha=0.55, lw=0, label="interval")
    ax.fill_between(edges, lower, upper, unbounded, color=GREY, alpha=0.15, lw=0, label="unbounded")

    # At a corner the estimate is a range, with its mark at the lower end.
    estimate = drawn["elasticity_lower"].to_numpy()
    upper_estimate = drawn["elasticity_upper"].fillna(top)
    ax.vlines(sizes, estimate, upper_estimate, color=GREY, lw=0.6, label="range at a corner")
    shown = returns_shown(intervals).to_numpy()
    for returns, style in ESTIMATES.items():
        rows = shown == returns
        draw_markers(ax, sizes[rows], estimate[rows], style, style.words)
    ax.axhline(1, color=RED, linewidth=1, linestyle=":")

    details = readings(dict(intervals[[*ELASTICITIES, "lower", "upper"]].items()))
    name_units(ax, np.column_stack([sizes, estimate]), intervals.index, details, click)
    set_log_sizes(ax, sizes)
    ticks = np.linspace(bottom, top, 5)
    labels = [f"{tick:g}" for tick in ticks]
    labels[-1] = f"≥{top:g}"
    if bottom > 0:
        labels[0] = f"≤{bottom:g}"
    ax.set_yticks(ticks, labels)
    ax.set(xlim=_size_limits(sizes), ylim=(bottom, top))


def _grid(n_panels: int) -> tuple[Picture, list[Axes]]:
    """Make a picture with so many panels, in as many rows as they need."""
    n_columns = 2 if n_panels in (2, 4) else MOST_COLUMNS
    n_rows = math.ceil(n_panels / n_columns)
    picture = Picture((SIZE[0], max(SIZE[1], ROW_HEIGHT * n_rows)), "constrained")
    axes = [picture.add_subplot(n_rows, n_columns, place + 1) for place in range(n_panels)]
    for ax in axes:
        dress(ax)
    return picture, axes


def _draw_scale_efficiency(ax: Axes, sizes: Vector, table: pd.DataFrame) -> None:
    bounded = (table["status"] != "unbounded").to_numpy()
    for rows, colour, alpha in [(bounded, SKY, 0.7), (~bounded, GREY, 0.2)]:
        limits = table[rows]
        ax.vlines(sizes[rows], limits["lower"], limits["upper"], color=colour, alpha=alpha)
    draw_markers(ax, sizes, table["estimate"].to_numpy(), ESTIMATES["undecided"])
    details = readings(dict(table[["estimate", "lower", "upper"]].items()))
    name_units(ax, np.column_stack([sizes, table["estimate"]]), table.index, details)
    ax.set_ylim(0, 1.03)


def bands(boot: Bootstrap) -> Picture:
    """Draw scale efficiency's intervals against size, and each period's band of elasticities."""
    sizes = sizes_of(boot.sample)
    intervals = boot.elasticity
    rows_by_period = periods(boot.sample)
    level = f"{100 * boot.confidence_level:g}%"

    picture, (first, *others) = _grid(1 + len(rows_by_period))
    _draw_scale_efficiency(first, sizes.values, boot.table.droplevel("measure"))
    describe(first, "Scale efficiency", sizes.name)
    for ax, (period, rows) in zip(others, rows_by_period.items(), strict=True):
        draw_band(ax, sizes.values[rows], intervals.iloc[rows])
        title = "Scale elasticity" if period is None else f"Elasticity, {period_name(period)}"
        describe(ax, title, sizes.name)
    for ax in picture.axes:
        set_log_sizes(ax, sizes.values)
        ax.set_xlim(_size_limits(sizes.values))

    handles, labels = others[0].get_legend_handles_labels()
    labels[0] = f"{level} cautious interval"
    picture.legend(
        handles, labels, loc="outside lower center", ncols=3, frameon=False, labelcolor=INK
    )
    shown = returns_shown(intervals)
    picture.caption = (
        f"{level} intervals for scale efficiency and the scale elasticity, against size. Of "
        f"{count(len(shown), 'row')}, the elasticity's lies above 1 in "
        f"{(shown == 'increasing').sum():,}, and below 1 in {(shown == 'decreasing').sum():,}."
    )
    return picture
