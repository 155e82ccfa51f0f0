"""The labs of lesson 12: a stochastic frontier with several outputs."""

from collections.abc import Hashable
from functools import cache

import numpy as np
import pandas as pd
from scipy.special import log_ndtr

from ....base.arrays import Vector
from ....base.errors import DataError
from ....base.wording import count
from ....plots.spots import Settings, readings
from ....plots.theme import (
    BLUE,
    GREEN,
    GREY,
    INK,
    PALE,
    RED,
    SKY,
    TEXT,
    Picture,
    describe,
    grip,
    key,
    literal,
    name_units,
)
from ....samples.sample import Sample, require_sample, with_columns
from ....simulate.councils import ESTIMATES
from ....stochastic.frontier import ray_frontier
from ....stochastic.polar import from_polar, to_polar
from ...examples import schools, unwarned
from ...widgets.controls import choice, slider
from ...widgets.explorer import Explorer
from ...widgets.stage import stage
from ...widgets.steps import Step
from ..scenes import bars

RIGHT_ANGLE = np.pi / 2
ANGLES = np.linspace(0, RIGHT_ANGLE, 181)[:, None]  # a row for each mix of two outputs


def _outputs_at(degrees: float, length: float) -> Settings:
    operations, admissions = from_polar(length, np.radians(degrees))
    return {"operations": operations, "admissions": admissions}


def length_and_angle() -> Explorer:
    """See two outputs as a length and an angle."""

    def draw(operations: float, admissions: float) -> Picture:
        outputs = (operations, admissions)
        length, angle = np.hstack(to_polar(outputs))
        degrees = np.degrees(angle)
        picture, (left, right) = stage((1, 1))

        same_length = from_polar(length, ANGLES)
        same_angle = from_polar([0, max(length, 10.5)], [angle])
        arc = from_polar(0.35 * length, np.linspace(0, angle, 60)[:, None])
        left.plot(*same_length.T, ":", color=GREY, label="same length")
        left.plot(*same_angle.T, "--", color=GREY, label="same angle")
        left.plot([0, operations], [0, admissions], color=BLUE, linewidth=3)
        left.plot(*arc.T, color=GREEN, linewidth=3)
        left.plot(*outputs, "o", color=INK, clip_on=False)
        left.set(xlim=(0, 12), ylim=(0, 12), aspect="equal")
        describe(left, "A hospital's outputs", "operations", "admissions")
        key(left, "upper right")
        grip(left, outputs, "the hospital", lambda x, y: {"operations": x, "admissions": y})

        right.axhline(length, linestyle=":", color=GREY)
        right.axvline(degrees, linestyle="--", color=GREY)
        right.plot([degrees, degrees], [0, length], color=BLUE, linewidth=3)
        right.plot([0, degrees], [length, length], color=GREEN, linewidth=3)
        right.plot(degrees, length, "o", color=INK, clip_on=False)
        right.set(xlim=(0, 90), ylim=(0, 13), xticks=range(0, 91, 15))
        describe(right, "The same, in polar form", "angle, in degrees", "length")
        grip(right, (degrees, length), "its length and angle", _outputs_at)

        as_outputs = readings({"operations": [operations], "admissions": [admissions]})
        as_polar = readings({"length": [round(length, 2)], "degrees": [round(degrees)]})
        name_units(left, [outputs], ["The hospital"], details=as_outputs)
        name_units(right, [(degrees, length)], ["The hospital"], details=as_polar)
        picture.facts = {"length": length, "degrees": degrees}
        picture.caption = (
            f"The length is {length:.2f}. The angle is {degrees:.0f}°, or {angle:.2f} radians."
        )
        return picture

    steps = [
        Step(
            question="Both outputs double. What doubles?",
            choices=["The length", "The angle", "Both"],
            answer="The length",
            goal="Drag the hospital to 6 operations and 8 admissions.",
            reached=lambda lab: np.hypot(lab.operations - 6, lab.admissions - 8) < 0.35,
            show={"operations": 6.0, "admissions": 8.0},
            because=lambda lab: (
                f"The length went from 5 to {lab.length:.0f}, and the angle is still about 53°. "
                "Farrell's output score is just such a stretch along the ray, so inefficiency "
                "touches the length alone."
            ),
        ),
        Step(
            goal="Now change only the mix: keep the length at 5, with at least twice as many "
            "operations as admissions.",
            reached=lambda lab: abs(lab.length - 5) < 0.25 and lab.operations >= 2 * lab.admissions,
            show={"operations": 4.8, "admissions": 1.4},
            because=lambda lab: (
                f"The angle fell to {lab.degrees:.0f}°, at about the same length. The mix is the "
                "hospital's choice, and no waste. So the angle can stand beside the inputs, on "
                "the right-hand side of a regression."
            ),
        ),
    ]
    return Explorer(
        draw,
        steps=steps,
        operations=slider("Operations", 3.0, 0.5, 8.5, 0.1),
        admissions=slider("Admissions", 4.0, 0.0, 8.5, 0.1),
    )


def output_set() -> Explorer:
    """Bend the output set with the coefficients of the angle."""
    turn = ANGLES[:, 0] - RIGHT_ANGLE / 2  # the angle, counted from 45°
    end = turn[-1]

    def draw(tilt: float, bend: float) -> Picture:
        log_length = tilt * turn + bend * turn**2 / 2
        slope = tilt + bend * turn
        frontier = from_polar(np.exp(log_length), ANGLES)
        tangents = np.gradient(frontier, axis=0)
        slopes_upward = tangents[:, 0] * tangents[:, 1] > 1e-12
        # A curve r = exp(f(θ)) bends toward the origin wherever 1 + f'² ≥ f''.
        is_convex = bool(np.all(1 + slope**2 >= bend))
        picture, (left, right) = stage((1, 1))

        left.axhline(0, color=PALE, linewidth=1)
        left.plot(ANGLES, log_length, color=BLUE, linewidth=2.5, label="frontier")
        left.plot(ANGLES, tilt * turn, "--", color=GREY, label="without the square")
        left.set(xlim=(-0.08, RIGHT_ANGLE + 0.08), ylim=(-1, 1.2), yticks=[-1, 0, 1])
        describe(left, "What is fitted", "angle, in radians", "log length of the frontier")
        key(left, "upper center")
        grip(left, (RIGHT_ANGLE, tilt * end), "the tilt", lambda _, y: {"tilt": y / end})
        grip(
            left,
            (0, log_length[0]),
            "the bend",
            lambda _, y: {"bend": 2 * (y + tilt * end) / end**2},
        )

        right.fill(*np.vstack([[0, 0], frontier]).T, color=SKY, alpha=0.3, linewidth=0)
        right.plot(*frontier.T, color=BLUE, linewidth=2.5, label="frontier")
        upward_part = np.where(slopes_upward[:, None], frontier, np.nan)
        right.plot(*upward_part.T, color=RED, linewidth=4.5, label="slopes upward")
        right.set(xlim=(0, 2.6), ylim=(0, 2.6), aspect="equal")
        describe(right, "What it means", "first output", "second output")
        key(right, "upper right")

        marked = frontier[::30]
        name_units(
            right,
            marked,
            [f"The frontier at {degrees:.0f}°" for degrees in np.degrees(ANGLES[::30, 0])],
            details=readings({"length": np.hypot(*marked.T).round(2)}),
        )
        picture.facts = {"is_convex": is_convex, "upward_share": slopes_upward.mean()}
        picture.caption = (
            f"The output set is {'convex' if is_convex else 'not convex'}, and its frontier slopes "
            f"upward over {slopes_upward.mean():.0%} of the angles."
        )
        return picture

    circle = {"tilt": 0.0, "bend": 0.0}
    steps = [
        Step(
            question="With both coefficients at 0, what shape has the output set?",
            choices=["A square", "A triangle", "A quarter circle"],
            answer="A quarter circle",
            goal="Drag the right ring to a height of 0, and then the left one.",
            reached=lambda lab: abs(lab.tilt) < 0.03 and abs(lab.bend) < 0.12,
            show=circle,
            because="Every mix then has the same length. So a ray frontier that leaves the angle "
            "out does not leave the shape open: it assumes a circle.",
        ),
        Step(
            goal="Make the frontier slope upward, in red, over a tenth of the angles or more.",
            start=circle,
            reached=lambda lab: lab.upward_share >= 0.1,
            show={"tilt": 0.3},
            free=["bend"],
            because="On the red part, a hospital could make more of both outputs just by changing "
            "its mix. DEA forbids that. A ray frontier without the square does it near one axis, "
            "unless the angle's coefficient is 0.",
        ),
        Step(
            goal="Make the output set cave in.",
            start=circle,
            reached=lambda lab: not lab.is_convex,
            show={"bend": 1.75},
            free=["tilt"],
            because="That takes a second coefficient above 1. The average of two possible "
            "hospitals can then be impossible. DEA forbids this too. The ray frontier does not, "
            "so look at the shape that you have fitted.",
        ),
    ]
    return Explorer(
        draw,
        steps=steps,
        tilt=slider("Angle's coefficient", -0.2, -0.5, 0.5, 0.02),
        bend=slider("Of ½ its square", 0.9, -1.0, 1.75, 0.05),
    )


RESCALING_STEPS = [
    Step(
        question="Every reading score is multiplied by 100. Does any school's efficiency move?",
        choices=["Yes", "No"],
        answer="Yes",
        goal="Multiply reading by 100.",
        show={"factor": 100},
        because=lambda lab: (
            f"One moves by {lab.largest_move:.1f} percentage points, though no pupil has learnt "
            "anything. The length is now nearly all reading."
        ),
    ),
    Step(
        goal="Keep the factor of 100, and stop it from mattering.",
        start={"factor": 100},
        show={"normalize": True},
        because="Normalizing divides each output by its mean, so its unit cancels. That is the "
        "library's default.",
    ),
    Step(
        question="The outputs are normalized. Does it matter which of them comes first?",
        choices=["Yes", "No"],
        answer="Yes",
        start={"normalize": True},
        goal="Put another output first.",
        reached=lambda lab: lab.first != "reading",
        show={"first": "mathematics"},
        free=["factor"],
        because=lambda lab: (
            f"An efficiency moves by up to {lab.largest_move:.1f} points. The angles are taken one "
            "output after another, so another order gives other regressors."
        ),
    ),
    Step(
        goal="Keep mathematics first, and stop the order from mattering.",
        start={"normalize": True, "first": "mathematics"},
        show={"angles": "shares"},
        free=["factor"],
        because="The shares are the bars on the right, taken school by school. They add up to 1, "
        "so any two of them say what any other two do. They cure the order alone: the units "
        "still need normalizing.",
    ),
]


def units_and_order(sample: Sample | None = None) -> Explorer:
    """Change an output's unit, or the outputs' order, and see whether the fit cares.

    The data are the schools, or a `sample` with several outputs.
    """
    if sample is None:
        data = schools()
        noun = "school"
        lowest_efficiency = 0.78
        largest_change = 10
    else:
        data = sample
        noun = "unit"
        lowest_efficiency = 0
        largest_change = 40
    require_sample(data)
    if len(data.outputs) < 2:
        raise DataError("This lab needs a sample with two outputs or more.")
    rescaled = data.outputs[0]

    @cache
    def scores(factor: int, first: Hashable, normalize: bool, angles: str) -> Vector:
        frame = data.frame
        frame[rescaled] = factor * data.y[:, 0]
        outputs = [first, *(name for name in data.outputs if name != first)]
        changed = with_columns(data, frame, data.inputs, outputs)
        fit = unwarned(ray_frontier, changed, angles=angles, normalize=normalize, estimator="cols")
        return fit.table["efficiency"].to_numpy()

    def shares_of_length(factor: int, normalize: bool) -> pd.Series:
        """Each output's share of the sum of squares that makes the length, over all units."""
        outputs = data.y.copy()
        outputs[:, 0] *= factor
        if normalize:
            outputs /= outputs.mean(axis=0)
        squares = (outputs**2).sum(axis=0)
        return pd.Series(squares / squares.sum(), [literal(name) for name in data.outputs])

    def draw(factor: int, first: Hashable, normalize: bool, angles: str = "level") -> Picture:
        before = scores(1, rescaled, normalize, angles)
        after = scores(factor, first, normalize, angles)
        change = 100 * (after - before)
        largest_move = np.abs(change).max()

        picture, (left, right) = stage((2.3, 1), gap=0.42)
        left.axhline(0, color=GREY, linestyle=":")
        left.vlines(before, 0, change, color=SKY)
        left.plot(before, change, "o", color=BLUE, markersize=4)
        left.set(xlim=(lowest_efficiency, 1.01), ylim=(-largest_change, largest_change))
        left.locator_params(nbins=5)
        describe(
            left,
            count(len(data), noun),
            "efficiency, in the original units and order",
            "change, in points",
        )
        name_units(
            left,
            np.column_stack([before, change]),
            data.labels,
            details=readings({"before": before.round(3), "after": after.round(3)}),
        )
        colours = [BLUE if name == first else PALE for name in data.outputs]
        bars(right, shares_of_length(factor, normalize), colours, "Share of length²")

        picture.facts = {"largest_move": largest_move}
        if factor == 1 and first == rescaled:
            picture.caption = "The outputs have their original units and order."
        elif largest_move > 1e-6:
            picture.caption = (
                f"A {noun}'s efficiency moves by up to {largest_move:.2f} percentage points."
            )
        else:
            picture.caption = f"No {noun}'s efficiency moves."
        return picture

    # With a student's sample there is nothing to predict, so the lab opens on the change.
    opening_factor = 1 if sample is None else 100
    return Explorer(
        draw,
        steps=RESCALING_STEPS if sample is None else (),
        factor=choice(f"Multiply {rescaled} by", opening_factor, {1: "1", 10: "10", 100: "100"}),
        first=choice("First output", rescaled, {name: str(name) for name in data.outputs}),
        normalize=choice("Normalize", False, {False: "no", True: "yes"}),
        angles=choice("Mix as", "level", {"level": "angles", "shares": "shares"}),
    )


def _mean_efficiency(mu: Vector) -> Vector:
    """E[exp(-u)], for a normal with the mean mu and the paper's sigma_u, cut off at zero."""
    sigma_u = np.sqrt(ESTIMATES["sigma2"] * ESTIMATES["gamma"])
    log_ratio = log_ndtr(mu / sigma_u - sigma_u) - log_ndtr(mu / sigma_u)
    return np.exp(sigma_u**2 / 2 - mu + log_ratio)


def _council(on_frontier: float, on_inefficiency: float) -> pd.DataFrame:
    """The frontier, mean efficiency and output in each year, with a reform in 1992."""
    years = np.arange(1989, 1995)
    trend = years - 1988
    reform = np.where(years >= 1992, 1, 0)
    frontier = np.exp(ESTIMATES["trend"] * (trend - 1) + on_frontier * reform)
    mu = ESTIMATES["effect: intercept"] + ESTIMATES["effect: trend"] * trend
    efficiency = _mean_efficiency(mu + on_inefficiency * reform)
    paths = {"frontier": frontier, "efficiency": efficiency, "output": frontier * efficiency}
    return pd.DataFrame(paths, years)


def two_effects() -> Explorer:
    """Let a reform move the frontier one way, and efficiency the other."""
    titles = {"frontier": "Frontier", "efficiency": "× efficiency", "output": "= output"}
    unreformed = _council(0, 0)
    # To invert the drawing: the efficiency of 1994 rises as the coefficient falls.
    coefficients = np.linspace(0.1, -0.6, 36)
    efficiencies = [_council(0, effect)["efficiency"][1994] for effect in coefficients]

    def move_frontier(_: float, height: float) -> Settings:
        return {"on_frontier": np.log(max(height, 0.1) / unreformed["frontier"][1994])}

    def move_efficiency(_: float, height: float) -> Settings:
        return {"on_inefficiency": np.interp(height, efficiencies, coefficients)}

    def draw(on_frontier: float, on_inefficiency: float) -> Picture:
        reformed = _council(on_frontier, on_inefficiency)
        change = reformed.iloc[-1] / unreformed.iloc[-1] - 1
        picture, axes = stage((1, 1, 1))
        for ax, (name, title) in zip(axes, titles.items(), strict=True):
            ax.plot(unreformed[name], "--", color=GREY, label="no reform")
            ax.plot(reformed[name], "o-", color=BLUE, label="reform in 1992", markersize=4)
            ax.set(xlim=(1988.6, 1994.5), xticks=[1990, 1992, 1994])
            ax.set_ylim((0.5, 1.1) if name == "efficiency" else (0.4, 2.1))
            describe(ax, title)
            words = f"{change[name]:+.0%} in 1994"
            ax.text(0.05, 0.92, words, fontsize=TEXT, color=BLUE, transform=ax.transAxes)
            values = {"reform": reformed[name].round(2), "no reform": unreformed[name].round(2)}
            name_units(
                ax,
                np.column_stack([reformed.index, reformed[name]]),
                [f"{name.capitalize()} in {year}" for year in reformed.index],
                details=readings(values),
            )
        key(axes[0], "lower left")
        grip(axes[0], (1994, reformed["frontier"][1994]), "the frontier", move_frontier)
        grip(axes[1], (1994, reformed["efficiency"][1994]), "the efficiency", move_efficiency)
        picture.facts = {"change": change}
        picture.caption = (
            f"From the same inputs, the reform changes the frontier by {change['frontier']:+.0%}, "
            f"mean efficiency by {change['efficiency']:+.0%}, and output by "
            f"{change['output']:+.0%}."
        )
        return picture

    steps = [
        Step(
            question="So far the reform only lowers the frontier. Add its −0.36 on inefficiency. "
            "Against no reform, where does output end?",
            choices=["Lower", "The same", "Higher"],
            answer="Higher",
            goal="Drag the efficiency of 1994 up, until the second slider is near −0.36.",
            reached=lambda lab: abs(lab.on_inefficiency + 0.36) < 0.03,
            show={"on_inefficiency": -0.36},
            because=lambda lab: (
                f"The frontier falls by {-lab.change['frontier']:.0%} and efficiency rises by "
                f"{lab.change['efficiency']:.0%}, so output rises by {lab.change['output']:.0%}. "
                "Neither coefficient alone says whether the reform is good."
            ),
        ),
        Step(
            goal="Tell another story. Put the frontier back on the dashed line, and get the same "
            "17% more output in 1994.",
            start={"on_inefficiency": -0.36},
            reached=lambda lab: (
                abs(lab.on_frontier) < 0.03 and abs(lab.change["output"] - 0.17) < 0.03
            ),
            show={"on_frontier": 0.0, "on_inefficiency": -0.16},
            because="Only output is observed, and in 1994 the two stories give about the same. "
            "They differ in the shape of the residuals: councils pressed against a low frontier, "
            "or spread out under a high one. It takes many observations to see that.",
        ),
    ]
    return Explorer(
        draw,
        steps=steps,
        on_frontier=slider("On the frontier", -0.18, -0.4, 0.1, 0.02),
        on_inefficiency=slider("On inefficiency", 0.0, -0.6, 0.1, 0.02),
    )
