"""The groups' scores as densities, with their means; and the test of their gap."""

import numpy as np
from matplotlib.axes import Axes
from scipy.stats import norm

from ..base.arrays import Vector
from ..inference.permutation import GroupPermutation, group_sizes, shuffled_statistics
from ..inference.smoothing import reflected, sheather_jones
from ..measures.aggregate import Aggregate, groups
from .distributions import by_period
from .rankings import short_name
from .theme import BLUE, GREEN, GREY, INK, ORANGE, RED, SKY, Picture, canvas, describe, key_below

LINES = [(BLUE, "-"), (ORANGE, "--"), (GREEN, "-."), (RED, ":"), (SKY, "-"), (GREY, "--")]


def density(scores: Vector, grid: Vector) -> Vector:
    """Estimate the scores' density on the grid, by a normal kernel and reflection about 1.

    Scores of exactly 1 count, but do not shrink the bandwidth.
    """
    inefficient = scores[scores != 1]
    bandwidth = sheather_jones(reflected(inefficient)) if len(inefficient) else 0.01
    both_sides = reflected(scores)
    heights = [norm.pdf(point, both_sides, bandwidth).mean() for point in grid]
    # Half of the mass lies on the reflected side.
    return 2 * np.array(heights)


def _draw_mean(ax: Axes, mean: float, height: float, colour: str, fill: str) -> None:
    """Draw a triangle over the axis. Its `height` is a share of the panel's."""
    ax.plot(mean, height, "v", color=colour, mfc=fill, ms=7, transform=ax.get_xaxis_transform())


def draw_densities(ax: Axes, result: Aggregate, far: float | None = None) -> None:
    """Draw each group's density from 1 to the score `far`, and its two means."""
    (members,) = groups(result.sample).values()
    scores = result.units["score"].to_numpy()
    if far is None:
        far = 1.1 * scores.max() if result.orientation == "output" else 0.8 * scores.min()
    grid = np.linspace(1, far, 150)
    # The last of the groups is "all", which is drawn only if there is no other.
    names = list(members)[:-1] or ["all"]
    for place, name in enumerate(names):
        colour, dashes = LINES[place % len(LINES)]
        heights = density(scores[members[name]], grid)
        # The space keeps a name that begins with an underscore in the legend.
        ax.plot(grid, heights, dashes, color=colour, lw=2, label=f" {short_name(name)}")
        means = result.table.iloc[place]
        height = 0.03 + 0.09 * place
        _draw_mean(ax, means["mean"], height + 0.04, colour, fill="white")
        _draw_mean(ax, means["aggregate"], height, colour, fill=colour)
    ax.plot([], [], "v", color=INK, label="weighted mean")
    ax.plot([], [], "v", color=INK, mfc="white", label="plain mean")
    ax.set(xlim=sorted([1, far]), ylim=(0, None))


def densities(result: Aggregate) -> Picture:
    """Draw the groups' densities. A panel shows the means of all units over time instead."""
    n_periods = len(groups(result.sample))
    if n_periods > 1:
        means = result.table.swaplevel().loc[["all"], ["aggregate", "mean"]]
        means.columns = ["(weighted)", "(plain)"]
        return by_period(means, "All units", f"{result.orientation} score")
    picture, (ax,) = canvas()
    draw_densities(ax, result)
    describe(ax, "Scores by group", f"{result.orientation} score (1 is efficient)", "density")
    key_below(picture, 4)
    picture.caption = (
        "The density of the scores in each group, with their weighted and plain means."
    )
    return picture


def shuffles(test: GroupPermutation) -> Picture:
    """Draw the observed gap among the shuffled ones, for weighted and for plain means."""
    observed, shuffled = shuffled_statistics(test)
    sizes = group_sizes(test)
    picture, axes = canvas((1, 1))
    for column, name in enumerate(["Weighted", "Plain"]):
        ax = axes[column]
        reach = 1.1 * max(4, abs(observed[column]))
        heights, edges = np.histogram(shuffled[:, column], bins=41, range=(-reach, reach))
        histogram = ax.stairs(heights, edges, fill=True, color=SKY)
        line = ax.axvline(observed[column], color=RED, linewidth=2)
        if column == 0:  # one legend serves both panels
            histogram.set_label("labels shuffled")
            line.set_label(
                f"the real labels: {sizes[test.first]} units against {sizes[test.second]}"
            )
        title = f"{name} means: p = {test.table['p_value'].iloc[column]:.3f}"
        describe(ax, title, "gap between the groups, in standard errors", "shuffles")
    key_below(picture, 2)
    picture.caption = "The gap between the two groups, among the gaps that shuffled labels give."
    return picture
