"""A stochastic frontier's residuals and efficiencies, and a ray frontier's output set."""

import math

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from ..stochastic.hypotheses import LikelihoodRatio
from ..stochastic.result import CostFrontier, RayFrontier, StochasticFrontier
from .output_sets import draw_section
from .theme import (
    BLUE,
    GREY,
    INK,
    PALE,
    RED,
    SIZE,
    SKY,
    Picture,
    canvas,
    describe,
    dress,
    key_below,
    name_units,
)

SECTIONS_IN_A_ROW = 3


def _draw_residuals(result: StochasticFrontier, left: Axes, right: Axes) -> str:
    """Draw the residuals' histogram, and efficiency against the residual. Return their caption."""
    table = result.table
    is_cost = isinstance(result, CostFrontier)
    left.hist(table["residual"], bins=30, color=SKY)

    # Without noise, all of a shortfall in output or an excess of cost would be inefficiency.
    grid = np.linspace(min(0, table["residual"].min()), max(0, table["residual"].max()), 60)
    inefficiency = np.maximum(grid if is_cost else -grid, 0)
    right.plot(grid, np.exp(-inefficiency), "--", color=GREY, label="if there were no noise")
    right.plot(
        table["residual"],
        table["efficiency"],
        "o",
        color=BLUE,
        markersize=3,
        alpha=0.6,
        label="observations",
    )
    right.set_ylim(0, 1.03)
    name_units(right, table[["residual", "efficiency"]], table.index)
    for ax in (left, right):
        ax.axvline(0, color=INK, linewidth=1)
        ax.locator_params(axis="x", nbins=5)
    dependent = "cost" if is_cost else "output"
    residual_name = f"log {dependent}, less the frontier"
    describe(left, "Residuals", residual_name, "observations")
    describe(right, "Efficiency", residual_name)
    return (
        "The residuals from the frontier, and the efficiencies: their mean is "
        f"{table['efficiency'].mean():.2f}."
    )


def residuals(result: StochasticFrontier) -> Picture:
    """Draw the residuals, and the efficiency that the fit reads into each."""
    picture, (left, right) = canvas((1, 1))
    picture.caption = _draw_residuals(result, left, right)
    key_below(picture, 2)
    return picture


def _ray_canvas(n_sections: int) -> tuple[Picture, list[Axes]]:
    """Panels for the sections, then two for the residuals: beside one section, or below more."""
    if n_sections == 1:
        picture = Picture((SIZE[0], 5.4), "constrained")
        grid = picture.add_gridspec(2, 2, width_ratios=(3, 2))
        places = [grid[:, 0], grid[0, 1], grid[1, 1]]
    else:
        n_rows = math.ceil(n_sections / SECTIONS_IN_A_ROW)
        n_columns = math.ceil(n_sections / n_rows)
        picture = Picture((SIZE[0], 3.4 + 2.8 * n_rows), "constrained")
        grid = picture.add_gridspec(2, 1, height_ratios=(1.1 * n_rows, 1))
        above = grid[0].subgridspec(n_rows, n_columns)
        below = grid[1].subgridspec(1, 2)
        places = [above[k] for k in range(n_sections)] + [below[0], below[1]]
    axes = [picture.add_subplot(place) for place in places]
    for ax in axes:
        dress(ax)
    return picture, axes


def _shared_key(picture: Picture) -> None:
    """Put one legend under the panels, which names each symbol once."""
    symbols: dict[str, Artist] = {}
    for ax in picture.axes:
        handles, labels = ax.get_legend_handles_labels()
        symbols.update(zip(labels, handles, strict=True))
    picture.legend(
        handles=symbols.values(), loc="outside lower center", ncols=3, frameon=False, labelcolor=INK
    )


def ray(result: RayFrontier) -> Picture:
    """Draw the fitted output set, and the residuals.

    Two outputs need one panel. With more, each has a section that sets it against all the others.
    """
    n_outputs = len(result.sample.outputs)
    if n_outputs == 1:
        return residuals(result)
    picture, (*sections, left, right) = _ray_canvas(1 if n_outputs == 2 else n_outputs)
    for output, ax in enumerate(sections):
        draw_section(ax, result, output)
    about_residuals = _draw_residuals(result, left, right)
    _shared_key(picture)

    n_wrong = result.wrong_slopes.any(axis=1).sum()
    picture.caption = (
        "The output set at the inputs' geometric means. Each observation keeps its angle and its "
        f"residual. At their own inputs, the frontier slopes the wrong way for {n_wrong:,} of "
        f"{len(result.sample):,}. {about_residuals}"
    )
    return picture


def tests(result: LikelihoodRatio) -> Picture:
    """Draw each test's statistic as a bar, which is coloured if it rejects."""
    table = result.table[::-1]  # bars are drawn from the bottom up
    picture, (ax,) = canvas(size=(SIZE[0], 1.9 + 0.35 * len(table)))
    colours = [BLUE if rejected else PALE for rejected in table["rejected"]]
    ax.barh(table.index, table["statistic"], height=0.6, color=colours)
    ax.plot(
        table["critical"], table.index, "|", color=RED, markersize=20, mew=2, label="critical value"
    )
    describe(ax, "Likelihood-ratio tests", "statistic")
    key_below(picture, 1)
    picture.caption = f"{table['rejected'].sum()} of {len(table)} null hypotheses are rejected."
    return picture
