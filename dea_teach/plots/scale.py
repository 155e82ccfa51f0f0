"""Scale efficiency and elasticity, against size."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator
from numpy.typing import ArrayLike

from ..base.arrays import Vector, column_means
from ..inference.local_returns import LocalReturnsTest
from ..inference.returns import ReturnsTest
from ..measures.scale import Scale
from ..samples.sample import Sample, periods
from .distributions import by_period
from .theme import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    PALE,
    RED,
    SKY,
    Picture,
    canvas,
    describe,
    key_below,
    name_units,
)


class Style(NamedTuple):
    """How to draw and to call the units with one kind of returns."""

    colour: str
    marker: str
    words: str


STYLES = {
    "increasing": Style(ORANGE, ">", "too small"),
    "constant": Style(INK, "o", "the best size"),
    "decreasing": Style(BLUE, "<", "too large"),
}
CEILING = 2.0  # elasticities grow without bound toward the smallest units


class Sizes(NamedTuple):
    """Each unit's size, and what to call that on an axis."""

    values: Vector
    name: str


def sizes_of(sample: Sample) -> Sizes:
    """A unit's size is its output. Several outputs count alike, each relative to its mean."""
    if len(sample.outputs) == 1:
        return Sizes(sample.y[:, 0], f"{sample.outputs[0]} (log scale)")
    relative_outputs = sample.y / column_means(sample.y)
    return Sizes(relative_outputs.mean(axis=1), "outputs over their means (log scale)")


def draw_markers(ax: Axes, x: Vector, y: Vector, style: Style, label: str | None = None) -> None:
    (markers,) = ax.plot(x, y, style.marker, color=style.colour, ms=5, alpha=0.85, label=label)
    markers.set_clip_on(False)
    # The layout would make room for an unclipped line without points, at the figure's corner.
    markers.set_in_layout(False)


def set_log_sizes(ax: Axes, sizes: Vector) -> None:
    """Give the sizes a log scale. The narrower their range, the more ticks a decade gets."""
    ratio = sizes.max() / sizes.min()
    if ratio < 8:
        ticks = [1, 1.5, 2, 3, 5, 7]
    elif ratio < 100:
        ticks = [1, 2, 5]
    else:
        ticks = [1]
    ax.set_xscale("log")
    ax.xaxis.set_major_formatter("{x:,.7g}")
    ax.xaxis.set_major_locator(LogLocator(subs=ticks, numticks=8))
    ax.minorticks_off()


def against_size(result: Scale) -> Picture:
    """Draw scale efficiency and elasticity against size. A panel shows the first over time."""
    sample = result.sample
    table = result.table
    if len(periods(sample)) > 1:
        return by_period(table[["scale_efficiency"]], "Scale efficiency", "scale efficiency")
    sizes, size_name = sizes_of(sample)
    efficiencies = table["scale_efficiency"].to_numpy()
    lower = table["elasticity_lower"].clip(upper=CEILING).to_numpy()
    upper = table["elasticity_upper"].fillna(CEILING).clip(upper=CEILING).to_numpy()

    picture, (left, right) = canvas((1, 1))
    for returns, style in STYLES.items():
        rows = (table["returns"] == returns).to_numpy()
        label = f"{returns} returns: {style.words}"
        draw_markers(left, sizes[rows], efficiencies[rows], style, label)
        right.vlines(sizes[rows], lower[rows], upper[rows], color=style.colour, lw=1, alpha=0.6)
        draw_markers(right, sizes[rows], lower[rows], style)
    name_units(left, np.column_stack([sizes, efficiencies]), table.index)
    name_units(right, np.column_stack([sizes, lower]), table.index)
    right.axhline(1, color=RED, linewidth=1, linestyle=":")

    set_log_sizes(left, sizes)
    set_log_sizes(right, sizes)
    left.set_ylim(0, 1.03)
    right.set_ylim(0, CEILING)
    right.set_yticks([0, 0.5, 1, 1.5, CEILING], ["0", "0.5", "1", "1.5", f"{CEILING:g}+"])
    describe(left, f"Scale efficiency, {result.orientation} orientation", size_name)
    describe(right, "Elasticity", size_name, "lower to upper bound")
    key_below(picture, 3)
    picture.caption = "Scale efficiency and scale elasticity against size."
    return picture


def _last_p_value(test: ReturnsTest) -> str:
    row = test.table.iloc[-1]
    when = "" if test.sample.period is None else f" in {row.name}"
    return f"p = {row['p_value']:.3f}{when}"


def draw_null(ax: Axes, test: ReturnsTest, bins: ArrayLike = 30) -> None:
    """Draw the last row's statistic, among its values under the null."""
    row = test.table.iloc[-1]
    null = test.null.upper()
    heights, edges = np.histogram(test.replicates.iloc[:, -1].dropna(), bins)
    ax.stairs(heights, edges, fill=True, color=SKY, label=f"if the technology were {null}")
    ax.axvline(row["critical"], color=GREY, linestyle="--", label="5% of those lie below")
    ax.axvline(row["statistic"], color=RED, linewidth=2, label="this sample")
    describe(ax, _last_p_value(test), f"mean of {null} over VRS efficiency", "resamples")


def under_the_null(test: ReturnsTest) -> Picture:
    """Draw a test of the whole technology's returns to scale."""
    picture, (ax,) = canvas()
    draw_null(ax, test)
    key_below(picture, 3)
    picture.caption = f"The statistic among its values under the null: {_last_p_value(test)}."
    return picture


def verdicts(test: LocalReturnsTest) -> Picture:
    """Draw a stacked bar of the units' returns as estimated, and one for each test."""
    bars = {"returns": "as estimated", "nested_test": "nested test"}
    if test.table["elasticity_at_least"].notna().any():
        bars["elasticity_test"] = "elasticity test"
    table = test.table[list(bars)]
    colours = {"increasing": ORANGE, "constant": GREY, "decreasing": BLUE, "undefined": PALE}
    picture, (ax,) = canvas(size=(8.6, 3))
    names = list(bars.values())
    starts = np.zeros(len(bars))
    for verdict, colour in colours.items():
        n_units = (table == verdict).sum().to_numpy()
        if n_units.any():
            ax.barh(names, n_units, height=0.6, left=starts, color=colour, label=verdict)
        starts = starts + n_units
    ax.invert_yaxis()
    describe(ax, "Returns to scale, unit by unit", "units")
    key_below(picture, 4)
    picture.caption = "How many units have each kind of returns, as estimated and by each test."
    return picture
