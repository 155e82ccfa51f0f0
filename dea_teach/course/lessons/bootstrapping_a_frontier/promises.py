"""Two labs that count how often intervals hold the truth, in simulated worlds."""

from collections.abc import Mapping
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ....base.wording import count
from ....inference.bootstrap import bootstrap
from ....inference.rates import KAPPA, convergence_rate
from ....inference.result import Bootstrap
from ....inference.schemes.cautious import error_ratio
from ....inference.schemes.cautious_measures import FASTEST_FOR_SCORES
from ....measures.efficiency import efficiency
from ....plots.intervals import draw_rungs
from ....plots.spots import readings
from ....plots.theme import BLUE, GREEN, GREY, INK, ORANGE, Picture, describe, grip, key, name_units
from ....samples.sample import Sample
from ....simulate.coverage import Coverage, coverage
from ....simulate.world import World
from ...examples import unwarned
from ...widgets.controls import choice, slider
from ...widgets.explorer import Experiment, Explorer
from ...widgets.stage import stage
from ...widgets.steps import Step

PROMISE = 0.95
N_TRIALS = 50


def _world(n: int, inputs: int) -> World:
    return World(n=n, inputs=inputs, elasticity=0.6)


def _draw_ladder(ax: Axes, firms: pd.DataFrame, bottom: float) -> None:
    """Draw intervals less their truths. The table has `lower`, `upper`, `truth` and `hit`."""
    low = firms["lower"] - firms["truth"]
    high = firms["upper"] - firms["truth"]
    draw_rungs(ax, low, high, firms["hit"])
    ax.set_yticks([-1, -0.5, 0, 0.5], ["−1", "−0.5", "0", "0.5"])
    ax.set(xlim=(0, len(firms) + 1), ylim=(bottom, 0.7))
    key(ax, "upper left", 2)
    places = np.arange(1, len(firms) + 1)
    name_units(
        ax,
        np.column_stack([places, (low + high) / 2]),
        ["Holds the truth" if hit else "Misses" for hit in firms["hit"]],
        details=readings({name: firms[name].round(3) for name in ("lower", "upper", "truth")}),
        sizes=np.column_stack([np.ones(len(firms)), high - low]),
    )


class Look(NamedTuple):
    colour: str
    marker: str


class Run(NamedTuple):
    method: str
    n: int
    inputs: int


METHODS = {
    "naive": Look(GREY, "^"),
    "smoothed": Look(BLUE, "o"),
    "subsampling": Look(ORANGE, "s"),
    "cautious": Look(GREEN, "D"),
}
SIZES = (30, 100, 200)
INPUTS = (1, 3)


def _intervals_by(method: str, sample: Sample, rng: np.random.Generator) -> Bootstrap:
    return unwarned(bootstrap, efficiency(sample), method=method, n_resamples=100, rng=rng)


@cache
def _study(run: Run) -> Coverage:
    procedure = partial(_intervals_by, run.method)
    return coverage(_world(run.n, run.inputs), procedure, n_trials=N_TRIALS, rng=0)


EXPERIMENT_STEPS = [
    Step(
        question="With 30 firms, the naive bootstrap holds the truth three times in four. How "
        "often will it with 200?",
        choices=["About 95%", "About 85%", "No more often"],
        answer="No more often",
        goal="Choose 200 firms, and press Run.",
        show={"n": 200},
        because=lambda lab: (
            f"It covers {lab.coverage:.0%}. The bias shrinks with more firms, but so do the "
            "intervals. This is the inconsistency that you saw in the maximum."
        ),
    ),
    Step(
        goal="Try the smoothed bootstrap. Find a world in which it covers more than 80%.",
        start={"method": "smoothed"},
        reached=lambda lab: lab.coverage > 0.8,
        show={"n": 200},
        free=["inputs"],
        because=lambda lab: (
            f"With {lab.n} firms and {count(lab.inputs, 'input')} it covers {lab.coverage:.0%}. "
            "It does improve with more firms, but is still far from its promise."
        ),
    ),
    Step(
        question="Real studies have more variables. What will three inputs do to its coverage, "
        "with 30 firms?",
        choices=["Raise it", "Nothing much", "Lower it"],
        answer="Lower it",
        start={"method": "smoothed"},
        goal="Choose three inputs, and press Run.",
        show={"inputs": 3},
        because=lambda lab: (
            f"It falls to {lab.coverage:.0%}. The misses lie above the line: the bootstrap finds "
            "only a part of the bias."
        ),
    ),
    Step(
        goal="Find a method that keeps its promise even here.",
        start={"method": "smoothed", "inputs": 3},
        reached=lambda lab: lab.coverage >= PROMISE,
        show={"method": "cautious"},
        because=lambda lab: (
            f"The {lab.method} intervals cover {lab.coverage:.0%}, and pay for it in width. The "
            "lesson derives them next."
        ),
    ),
]


def coverage_experiment() -> Explorer:
    """Count how often each method's 95% intervals hold a firm's true efficiency. Each run stays."""
    coverages: dict[Run, float] = {}

    def draw(method: str, n: int, inputs: int) -> Picture:
        run = Run(method, n, inputs)
        study = _study(run)
        summary = study.table.loc["efficiency"]
        coverages[run] = summary["coverage"]

        picture, (left, right) = stage((1.15, 1))
        trials = study.trials.query("measure == 'efficiency'").dropna(subset=["lower", "upper"])
        _draw_ladder(left, trials.groupby("trial").head(1), bottom=-0.6)
        describe(
            left,
            f"{method.capitalize()}: coverage {summary['coverage']:.0%}",
            f"{N_TRIALS} simulated samples: a firm of each",
            "efficiency, less its truth",
        )
        _draw_runs(right, coverages)

        picture.facts = {"coverage": summary["coverage"], "trials": trials}
        margin = 2 * summary["mc_error"]
        picture.caption = (
            f"Over all firms, coverage is {summary['coverage']:.0%}, give or take "
            f"{100 * margin:.1f} points. The scores are too high by {summary['bias']:.3f} on "
            f"average, and the intervals are {summary['width']:.3f} wide."
        )
        return picture

    return Experiment(
        draw,
        steps=EXPERIMENT_STEPS,
        method=choice("Method", "naive", {name: name for name in METHODS}),
        n=choice("Firms", 30, {n: str(n) for n in SIZES}),
        inputs=choice("Inputs", 1, {inputs: str(inputs) for inputs in INPUTS}),
    )


def _draw_runs(ax: Axes, coverages: Mapping[Run, float]) -> None:
    """Draw every run so far, with a column for each world."""
    worlds = [(n, inputs) for inputs in INPUTS for n in SIZES]
    ax.axhline(PROMISE, color=INK, linestyle=":", linewidth=1)
    for nudge, (method, look) in zip(np.linspace(-0.21, 0.21, 4), METHODS.items(), strict=True):
        runs = [run for run in coverages if run.method == method]
        places = [worlds.index((run.n, run.inputs)) + nudge for run in runs]
        shares = [coverages[run] for run in runs]
        ax.plot(places, shares, look.marker, color=look.colour, markersize=7, label=method)
        names = [f"{method}: {run.n} firms, {count(run.inputs, 'input')}" for run in runs]
        name_units(ax, np.column_stack([places, shares]), names, readings({"coverage": shares}))
    ticks = [
        f"{n}\nfirms, {count(inputs, 'input')}" if n == SIZES[1] else str(n) for n, inputs in worlds
    ]
    ax.set_xticks(range(len(worlds)), ticks)
    ax.set(xlim=(-0.5, len(worlds) - 0.5), ylim=(0.1, 1.03))
    describe(ax, "Your runs; 95% was promised", y="coverage")
    key(ax, "lower left", 2)


N_FIRMS = 50
MOST_ROUNDS = 8


def _rate(inputs: int) -> float:
    return min(convergence_rate("vrs", inputs + 1), FASTEST_FOR_SCORES)


def _error_ratio(inputs: int) -> float:
    return error_ratio(N_FIRMS, KAPPA, _rate(inputs))


@cache
def _subsampled_firms(inputs: int) -> pd.DataFrame:
    """Give each firm of each trial its `estimate`, its `truth`, and its full allowance.

    That is `uncapped`, which is Q s / (1 - s), or `capped`, as the library reports it.
    """
    tables = {}
    for trial in range(N_TRIALS):
        sample = _world(N_FIRMS, inputs).draw(trial)
        boot = bootstrap(efficiency(sample), method="cautious", n_resamples=99, rng=trial)
        table = boot.table.xs("efficiency", level="measure")
        replicates = boot.replicates.xs("efficiency", axis=1, level="measure")
        # The library's replicates already hold the factor s / (1 - s).
        scaled_gaps = np.log(replicates / table["estimate"]).fillna(np.inf)
        tables[trial] = table[["estimate"]].assign(
            truth=sample.truth["input_efficiency"],
            uncapped=np.quantile(scaled_gaps, PROMISE, axis=0, method="higher"),
            capped=np.log(table["estimate"] / table["lower"]),
        )
    return pd.concat(tables, names=["trial"])


@cache
def _after_rounds(inputs: int, rounds: int, cap: bool) -> pd.DataFrame:
    """Give the firms their intervals, with the factor s + s² + ... cut short after some rounds."""
    firms = _subsampled_firms(inputs)
    s = _error_ratio(inputs)
    allowance = (1 - s**rounds) * firms["uncapped"]
    if cap:
        allowance = np.minimum(allowance, firms["capped"])
    lower = firms["estimate"] * np.exp(-allowance)
    return firms.assign(
        lower=lower,
        upper=firms["estimate"],
        hit=lower <= firms["truth"],
        width=firms["estimate"] - lower,
    )


ROUNDS_STEPS = [
    Step(
        goal="One round, s × Q, is plain subsampling, and it misses too often. Drag the ring to "
        "the right until the promise is kept.",
        reached=lambda lab: lab.coverage >= PROMISE,
        show={"rounds": 2},
        because=lambda lab: (
            f"After {lab.rounds} rounds the intervals cover {lab.coverage:.1%}. Each round puts "
            "back a part of the sample's own error, which no subsample can see."
        ),
    ),
    Step(
        question="The rounds never end. How much wider than after one round do the intervals grow?",
        choices=["By a twentieth", "By about half", "Without limit"],
        answer="By about half",
        goal="Drag the ring to the last round.",
        show={"rounds": MOST_ROUNDS},
        because=lambda lab: (
            f"Their mean width goes from {lab.first_width:.2f} to {lab.width:.2f}, and has all but "
            "stopped: each round adds only s times as much as the one before."
        ),
    ),
    Step(
        question="Some intervals reach down to an efficiency of 0. Cut every allowance off at a "
        "common cap. What happens to the coverage?",
        choices=["It hardly moves", "It falls below 95%"],
        answer="It hardly moves",
        start={"rounds": MOST_ROUNDS},
        goal="Switch the cap on.",
        show={"cap": True},
        because=lambda lab: (
            f"It is still {lab.coverage:.1%}, and the mean width falls to {lab.width:.2f}. Few "
            "firms lie further from the true frontier than the cap allows."
        ),
    ),
]


def misses_to_hits() -> Explorer:
    """Add s, s², s³, ... to subsampling's allowance, and watch its misses turn to hits."""

    def draw(rounds: int, inputs: int, cap: bool = False) -> Picture:
        so_far = [_after_rounds(inputs, number, cap) for number in range(1, rounds + 1)]
        coverages = [firms["hit"].mean() for firms in so_far]
        widths = [firms["width"].mean() for firms in so_far]
        firms = so_far[-1]
        shown = firms.groupby("trial").head(2)

        picture, (left, right) = stage((1.4, 1))
        _draw_ladder(left, shown, bottom=-1)
        describe(
            left,
            f"Misses among these {len(shown)}: {np.count_nonzero(~shown['hit'])}",
            f"{N_TRIALS} simulated samples: two firms of each",
            "efficiency, less its truth",
        )
        _draw_rounds(right, coverages, widths)

        s = _error_ratio(inputs)
        factor = s * (1 - s**rounds) / (1 - s)
        picture.facts = {"coverage": coverages[-1], "width": widths[-1], "first_width": widths[0]}
        picture.caption = (
            f"Here r = {_rate(inputs):.2f} and s = {s:.2f}. "
            f"After {count(rounds, 'round')} the factor on Q is {factor:.2f}. "
            f"The intervals cover {coverages[-1]:.1%}, and are {widths[-1]:.2f} wide on average."
        )
        if not cap:
            picture.caption += (
                f" For {np.mean(firms['lower'] == 0):.0%} of the firms Q is infinite, and the "
                "interval reaches down to 0."
            )
        return picture

    return Explorer(
        draw,
        steps=ROUNDS_STEPS,
        rounds=slider("Rounds", 1, 1, MOST_ROUNDS),
        inputs=choice("Inputs", 3, {inputs: str(inputs) for inputs in (1, 3, 5)}),
        cap=choice("Cap", False, {False: "off", True: "on"}),
    )


def _draw_rounds(ax: Axes, coverages: list[float], widths: list[float]) -> None:
    """Draw the coverage after each round so far, with a grip on the last."""
    rounds = np.arange(1, len(coverages) + 1)
    points = np.column_stack([rounds, coverages])
    ax.axhline(PROMISE, color=INK, linestyle=":", linewidth=1, label="the promised 95%")
    ax.plot(*points.T, "o-", color=BLUE, markersize=6)
    ax.set(xlim=(0.5, MOST_ROUNDS + 0.5), ylim=(0.8, 1.015), xticks=range(1, MOST_ROUNDS + 1))
    ax.set_yticks([0.8, 0.85, 0.9, 0.95, 1])
    describe(ax, "Coverage, over all firms", "rounds")
    key(ax, "lower right")
    details = readings({"coverage": coverages, "mean width": widths})
    name_units(ax, points, [f"Round {number}" for number in rounds], details)
    grip(ax, points[-1], "the last round", lambda x, _: {"rounds": x})
