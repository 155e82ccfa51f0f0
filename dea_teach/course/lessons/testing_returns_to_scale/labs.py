"""The labs of lesson 9: whether a scale economy is real."""

from functools import lru_cache

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ....base.technologies import Orientation
from ....inference.elasticity import returns_shown
from ....inference.returns import LEVEL, ReturnsTest, returns_to_scale_test
from ....plots.elasticity import draw_band
from ....plots.frontiers import frontier_path
from ....plots.scale import draw_null
from ....plots.spots import Settings
from ....plots.theme import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    TEXT,
    Picture,
    describe,
    grip,
    key,
    name_units,
)
from ....samples.sample import Sample
from ...examples import utilities
from ...widgets.controls import choice, orientations, slider
from ...widgets.explorer import Experiment, Explorer
from ...widgets.stage import stage
from ...widgets.steps import State, Step
from ..earlier_runs import EarlierRuns
from ..scenes import margins
from .rejections import ELASTICITIES, TESTS, WORLD_BY_VARIABLES, Study, rejections
from .slopes import INPUT_CHANGES, N_DRAWN, Sections, bootstrapped, rows_by_size, sections

N_FIRMS = 30
LARGEST_INPUT = 10
RUN_COLOURS = (BLUE, RED, GREEN, PURPLE, ORANGE)
NARROW = 0.05  # an interval's width
BAND_REACH = 0.5  # either side of 1


def _draw_sections(ax: Axes, cut: Sections, title: str) -> None:
    inputs = 100 * INPUT_CHANGES
    lines = ax.plot(inputs, 100 * cut.subsamples.T, color=SKY, linewidth=1, alpha=0.7)
    lines[0].set_label(f"{N_DRAWN - cut.n_out_of_reach} of {N_DRAWN} subsamples")
    ax.plot(inputs, 100 * cut.whole, color=INK, linewidth=2.2, label="all the firms")
    ax.axhline(0, color=RED, linewidth=1, linestyle=":", label="elasticity 1")
    ax.plot(0, 0, "D", color=RED, mec="white", ms=8)
    ax.set(xlim=(-20, 20), ylim=(-6, 6))
    describe(ax, title, "change in all inputs, %", "change in output per input, %")
    key(ax, "upper center")


def _mark_on_band(ax: Axes, size: float, interval: pd.Series) -> None:
    numbers = interval[["lower", "upper", "elasticity_lower"]].to_numpy(float)
    lower, upper, estimate = np.clip(numbers, 1 - BAND_REACH, 1 + BAND_REACH)
    ax.vlines(size, lower, upper, color=RED, linewidth=2, zorder=3)
    ax.plot(size, estimate, "D", color=RED, mec="white", ms=7, clip_on=False, zorder=4)


def _limits_in_words(interval: pd.Series) -> str:
    if np.isinf(interval["upper"]):
        return f"runs from {interval['lower']:.2f} upward, without limit"
    return f"runs from {interval['lower']:.2f} to {interval['upper']:.2f}"


BAND_STEPS = [
    Step(
        goal="The subsamples disagree about the slope at this firm. Click along the band, and "
        f"find a firm whose interval is less than {NARROW} wide.",
        reached=lambda lab: lab.upper - lab.lower < NARROW,
        show={"rank": 73},
        because=lambda lab: (
            f"Its elasticity lies between {lab.lower:.2f} and {lab.upper:.2f}. So many firms are "
            "like it that the subsamples agree on the slope: here size hardly matters."
        ),
    ),
    Step(
        question="The smallest firms have the highest estimates. Will their subsamples agree "
        "that the frontier climbs steeply there?",
        choices=["Yes", "No, the lines will fan out", "Most will draw no line at all"],
        answer="Most will draw no line at all",
        goal="Choose one of the three smallest firms.",
        reached=lambda lab: lab.rank <= 3,
        show={"rank": 3},
        because=lambda lab: (
            f"In {lab.n_out_of_reach} of {N_DRAWN} subsamples, no mix of firms gets by on so "
            "little input. The estimate rests on a few firms, and the interval is unbounded."
        ),
    ),
    Step(
        question="Blue triangles mark the intervals that lie wholly below 1. How many will be "
        "left at 99%?",
        choices=["Nearly all", "About half", "Hardly any"],
        answer="Hardly any",
        goal="Choose 99%.",
        show={"level": 0.99},
        free=["rank"],
        because=lambda lab: (
            f"The count falls to {lab.n_decreasing}. With so many intervals a few may miss by "
            "chance, so the evidence that any one firm is too large is weak."
        ),
    ),
]


def elasticity_band() -> Explorer:
    """See how well the utilities' data fix the frontier's slope, from the smallest firm up."""
    firms = utilities()
    sizes = firms.y[:, 0]
    rows = rows_by_size()
    rank_of = {firms.labels[row]: rank for rank, row in enumerate(rows, start=1)}

    def draw(rank: int, level: float, orientation: Orientation) -> Picture:
        intervals = bootstrapped(orientation).with_interval(confidence_level=level).elasticity
        row = rows[rank - 1]
        interval = intervals.iloc[row]
        cut = sections(row, orientation)

        picture, (left, right) = stage((1.6, 1), gap=0.2)
        draw_band(left, sizes, intervals, BAND_REACH, lambda firm: {"rank": rank_of[firm]})
        _mark_on_band(left, sizes[row], interval)
        title = f"{len(firms)} utilities, with {level:.0%} intervals"
        describe(left, title, "output (log scale)", "scale elasticity")
        key(left, "lower left")
        _draw_sections(right, cut, f"The frontier at firm {interval.name}")

        shown = returns_shown(intervals)
        n_increasing = int((shown == "increasing").sum())
        n_decreasing = int((shown == "decreasing").sum())
        picture.caption = (
            f"The interval of firm {interval.name} {_limits_in_words(interval)}. The interval is "
            f"wholly above 1 for {n_increasing} of the {len(firms)} firms, and wholly below 1 for "
            f"{n_decreasing}."
        )
        picture.facts = {
            "lower": interval["lower"],
            "upper": interval["upper"],
            "n_out_of_reach": cut.n_out_of_reach,
            "n_decreasing": n_decreasing,
        }
        return picture

    return Explorer(
        draw,
        steps=BAND_STEPS,
        rank=slider("Firm, from the smallest", 140, 1, len(firms)),
        level=choice("Level", 0.95, {0.8: "80%", 0.95: "95%", 0.99: "99%"}),
        orientation=orientations(),
    )


@lru_cache(maxsize=256)
def _test_of_simulated_firms(elasticity: float, seed: int) -> ReturnsTest:
    """The frontier is  output = input ** elasticity.  A seed's firms follow it as it bends."""
    rng = np.random.default_rng(seed)
    inputs = rng.uniform(1, LARGEST_INPUT, N_FIRMS)
    efficiency = np.exp(-np.abs(rng.normal(0, 0.3, N_FIRMS)))
    firms = Sample.from_arrays(inputs, efficiency * inputs**elasticity)
    return returns_to_scale_test(firms, n_resamples=199, rng=0)


def _bend_through(_: float, output: float) -> Settings:
    """Give the elasticity at which the largest input makes this output."""
    return {"elasticity": np.log(max(output, 1)) / np.log(LARGEST_INPUT)}


def _draw_firms(ax: Axes, firms: Sample, elasticity: float) -> None:
    points = np.hstack([firms.x, firms.y])
    edge = 1.06 * LARGEST_INPUT
    grid = np.linspace(0, LARGEST_INPUT, 60)
    ax.plot(grid, grid**elasticity, ":", color=GREEN, linewidth=2, label="true frontier")
    ax.plot(*frontier_path(points, "crs", edge).T, color=GREY, linewidth=1, label="CRS estimate")
    ax.plot(*frontier_path(points, "vrs", edge).T, color=BLUE, label="VRS estimate")
    ax.plot(*points.T, "o", color=INK, markersize=3.5)
    ax.set(xlim=(0, edge), ylim=(0, edge))
    describe(ax, f"{N_FIRMS} simulated firms", "input", "output")
    key(ax, "upper left")
    name_units(ax, points, [f"Firm {number}" for number in range(1, N_FIRMS + 1)])
    end = (LARGEST_INPUT, LARGEST_INPUT**elasticity)
    ax.plot(*end, "o", color=GREEN, markersize=5)
    grip(ax, end, "the end of the true frontier", _bend_through)


NULL_STEPS = [
    Step(
        question="Returns are constant here. If the true frontier bends, which way will the red "
        "line leave the pile?",
        choices=["To the left", "To the right", "It will stay inside"],
        answer="To the left",
        goal="Drag the end of the true frontier down, until constant returns are rejected.",
        reached=lambda lab: lab.is_rejected,
        show={"elasticity": 0.7},
        because=lambda lab: (
            f"The two estimates part, and T falls to {lab.statistic:.3f}. Constant returns would "
            f"give a T below 1 too, but seldom one below {lab.critical:.3f}."
        ),
    ),
    Step(
        start={"elasticity": 0.8},
        goal="This frontier is bent, and the test sees it. Leave the bend as it is, and find a "
        "sample in which the test misses it.",
        reached=lambda lab: not lab.is_rejected,
        show={"sample": 8},
        because=lambda lab: (
            f"The null is false, and yet it survives, with p = {lab.p_value:.3f}. So “not "
            "rejected” does not mean “true”."
        ),
    ),
]


def null_distribution() -> Explorer:
    """Bend the true frontier, until the statistic leaves the range that constant returns give."""

    def draw(elasticity: float, sample: int) -> Picture:
        test = _test_of_simulated_firms(elasticity, sample)
        row = test.table.loc["crs"]
        is_rejected = row["p_value"] <= LEVEL

        picture, (left, right) = stage((1, 1.25))
        _draw_firms(left, test.sample, elasticity)
        draw_null(right, test, np.linspace(0.5, 1, 81))
        for line in right.lines:
            line.set_ydata([0, 0.7])  # as shares of the panel, to stay below the legend
        right.set(xlim=(0.5, 1), ylim=(0, 80))
        describe(right, f"p = {row['p_value']:.3f}", "T, the mean scale efficiency", "resamples")
        key(right, "upper left")
        name_units(
            right,
            [(row["statistic"], 28)],
            ["This sample"],
            details=lambda _: f"T: {row['statistic']:.3f}",
            sizes=(0.008, 56),
        )

        verdict = "rejected" if is_rejected else "not rejected"
        picture.caption = (
            f"Mean scale efficiency is {row['statistic']:.3f}. Constant returns seldom give less "
            f"than {row['critical']:.3f}, so they are {verdict} at 5%."
        )
        picture.facts = {**row.to_dict(), "is_rejected": is_rejected}
        return picture

    return Explorer(
        draw,
        steps=NULL_STEPS,
        elasticity=slider("True elasticity", 1, 0.6, 1, 0.01),
        sample=slider("Sample number", 1, 1, 20),
    )


def _name_of(study: Study) -> str:
    return f"{TESTS[study.test]}: {study.n} firms, {study.variables} variables"


def _draw_curve(ax: Axes, study: Study, colour: str, is_latest: bool) -> None:
    rejected = rejections(study)
    if is_latest:
        error_bars = margins(rejected.shares, rejected.errors)
        ax.errorbar(ELASTICITIES, rejected.shares, error_bars, fmt="o-", color=colour, lw=2.2)
    else:
        ax.plot(ELASTICITIES, rejected.shares, "o-", color=colour, linewidth=1, markersize=3.5)
    name_units(
        ax,
        np.column_stack([ELASTICITIES, rejected.shares]),
        [_name_of(study)] * len(ELASTICITIES),
        details=lambda k: f"elasticity: {ELASTICITIES[k]:g}\nrejected: {rejected.shares[k]:.0%}",
    )


def _draw_false_alarms(ax: Axes, row: int, study: Study, colour: str, is_latest: bool) -> None:
    size = rejections(study).size
    weight = "bold" if is_latest else "normal"
    ax.barh(row, size, 0.3, color=colour)
    ax.plot(0, row, "s", color=colour, clip_on=False)  # the colour must show without a bar too
    ax.plot([LEVEL, LEVEL], [row - 0.2, row + 0.2], ":", color=INK, linewidth=1)
    ax.text(0.02, row - 0.27, _name_of(study), fontsize=TEXT - 2, color=INK, weight=weight)
    ax.text(max(size, LEVEL) + 0.02, row, f"{size:.0%}", va="center", fontsize=TEXT - 1, color=INK)


def _more_variables_explained(lab: State) -> str:
    with_three = rejections(Study("whole", lab.n, variables=3))
    return (
        f"False alarms rise from {with_three.size:.0%} to {lab.size:.0%}, where 5% is promised. "
        "With this many variables, a small p-value from this test proves nothing."
    )


def _cautious_test_explained(lab: State) -> str:
    smoothed = rejections(Study("whole", lab.n, lab.variables))
    return (
        f"It detects an elasticity of 0.8 in {lab.power:.0%} of the samples, where the smoothed "
        f"test does in {smoothed.power:.0%}. So when it rejects nothing, that says little."
    )


POWER_STEPS = [
    Step(
        question="This is the smoothed test, with three variables. With eight, how often will it "
        "reject constant returns when they are true?",
        choices=["Less often", "About as often", "Half the time or more"],
        answer="Half the time or more",
        goal="Choose 8 variables, and press Run.",
        show={"variables": 8},
        because=_more_variables_explained,
    ),
    Step(
        start={"variables": 8},
        question="Will twice as many firms cure that?",
        choices=["Yes", "No"],
        answer="No",
        goal="Run it with 40 firms.",
        show={"n": 40},
        because=lambda lab: (
            f"It still raises a false alarm in {lab.size:.0%} of the samples. We need another test."
        ),
    ),
    Step(
        start={"variables": 8, "n": 40},
        question="There is a cautious test too. Will it bring these false alarms down to 5%?",
        choices=["Yes", "Only part of the way", "It will raise more"],
        answer="Only part of the way",
        goal="Run “whole, cautious”.",
        show={"test": "whole cautious"},
        because=lambda lab: (
            f"They fall to {lab.size:.0%}, which is still too many. With eight variables, trust "
            "neither test."
        ),
    ),
    Step(
        question="Go back to 20 firms and three variables. What does the cautious test give up "
        "for its fewer false alarms?",
        choices=["Nothing", "Power"],
        answer="Power",
        goal="Run “whole, cautious”, and look at the right end of its curve.",
        show={"test": "whole cautious"},
        because=_cautious_test_explained,
    ),
]


def size_and_power() -> Explorer:
    """Count how often each test rejects constant returns, as the true elasticity leaves 1."""
    runs = EarlierRuns[Study](most=len(RUN_COLOURS))

    def draw(test: str, n: int, variables: int = 3) -> Picture:
        latest = Study(test, n, variables)
        rejected = rejections(latest)

        picture, (left, right) = stage((1.1, 1), gap=0.12)
        for row, study in enumerate(runs.add(latest)):
            _draw_curve(left, study, RUN_COLOURS[row], is_latest=study == latest)
            _draw_false_alarms(right, row, study, RUN_COLOURS[row], is_latest=study == latest)
        left.axhline(LEVEL, color=INK, linestyle=":", linewidth=1)
        left.set(xlim=(1.01, 0.79), ylim=(-0.04, 1.04), xticks=ELASTICITIES)
        describe(
            left,
            "How often constant returns are rejected",
            "true elasticity (1 is constant returns)",
            "share rejected",
        )
        right.set(xlim=(0, 1), ylim=(runs.most - 0.6, -0.7), yticks=[])
        describe(right, "False alarms in your runs", "size (dotted: the promised 5%)")

        picture.caption = (
            f"In {latest.n_trials} simulated samples, the test rejects {rejected.size:.0%} of the "
            f"time when returns are constant, and {rejected.power:.0%} when the elasticity is "
            f"{ELASTICITIES[-1]}. The upright lines reach two standard errors each way."
        )
        picture.facts = {"size": rejected.size, "power": rejected.power}
        return picture

    return Experiment(
        draw,
        steps=POWER_STEPS,
        test=choice("Test", "whole", TESTS),
        n=choice("Firms", 20, {20: "20", 40: "40"}),
        variables=choice("Variables", 3, {count: str(count) for count in WORLD_BY_VARIABLES}),
    )
