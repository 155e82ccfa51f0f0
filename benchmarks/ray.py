"""How far the outputs' order moves an efficiency, and how far the efficiency is from the truth.

It compares the ray frontier with angles, the same with shares, and the output distance function.
Run it as  python benchmarks/ray.py [trials].
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import sys
import warnings
from functools import partial
from itertools import permutations
from typing import NamedTuple

import numpy as np
import pandas as pd

import dea_teach as dt

N_TRIALS = 20
INPUTS = ["x1", "x2"]
OUTPUTS = ["y1", "y2", "y3"]


class World(NamedTuple):
    """The frontier is  (Σ yk ** power) ** (1 / power) = x1 ** 0.5 × x2 ** 0.3.

    A power of 1 makes it flat, 2 a sphere, and 4 nearly a box. Each unit's mix is drawn apart from
    its luck and its waste, as all three methods assume.
    """

    name: str
    n: int
    power: float
    mix_deviation: float = 0.6  # the standard deviation of each output's log proportion
    zeros: float = 0.0  # the share of units that do without one output


WORLDS = [
    World("flat", 300, power=1),
    World("sphere", 300, power=2),
    World("nearly a box", 300, power=4),
    World("flat, specialised units", 300, power=1, mix_deviation=1.5),
    World("flat, 20% with a zero", 300, power=1, zeros=0.2),
    World("flat, few units", 60, power=1),
]


def draw(world, rng):
    """A table of inputs and outputs, with each unit's true `efficiency`."""
    x = rng.lognormal(0, 0.5, (world.n, len(INPUTS)))
    mix = rng.lognormal(0, world.mix_deviation, (world.n, len(OUTPUTS)))
    with_zero = np.flatnonzero(rng.random(world.n) < world.zeros)
    mix[with_zero, rng.integers(len(OUTPUTS), size=len(with_zero))] = 0
    mix /= np.linalg.norm(mix, world.power, axis=1, keepdims=True)

    efficiency = np.exp(-np.abs(rng.normal(0, 0.3, world.n)))
    luck = rng.lognormal(0, 0.1, world.n)
    size = x[:, 0] ** 0.5 * x[:, 1] ** 0.3 * luck * efficiency
    frame = pd.DataFrame(np.hstack([x, mix * size[:, None]]), columns=INPUTS + OUTPUTS)
    return frame.assign(efficiency=efficiency)


def ray(frame, outputs, form, angles):
    sample = dt.Sample(frame, inputs=INPUTS, outputs=list(outputs))
    return dt.ray_frontier(sample, form=form, angles=angles)


def distance_function(frame, outputs, form):
    """The first output is explained by the inputs, and by the others' ratios to it."""
    first, *others = outputs
    ratios = frame[others].div(frame[first], axis=0).add_suffix(" ratio")
    sample = dt.Sample(frame.join(ratios), inputs=[*INPUTS, *ratios], outputs=first)
    return dt.stochastic_frontier(sample, form=form)


METHODS = {
    "angles": partial(ray, angles="level"),
    "shares": partial(ray, angles="shares"),
    "distance function": distance_function,
}


def trial(frame, method, form):
    """Fit every order of the outputs. The error and the share warned of are means over them."""
    fits = [method(frame, outputs, form) for outputs in permutations(OUTPUTS)]
    efficiencies = np.array([fit.table["efficiency"] for fit in fits])
    figures = {
        "move": np.ptp(efficiencies, axis=0).max(),
        "error": np.abs(efficiencies - frame["efficiency"].to_numpy()).mean(),
    }
    if method is not distance_function:
        figures["warned"] = np.mean([fit.wrong_slopes.any(axis=None) for fit in fits])
    return figures


def summary(trials):
    moves = 100 * trials["move"]
    errors = 100 * trials["error"]
    return [
        f"{moves.median():.1f}",
        f"{moves.max():.2g}",
        f"{errors.mean():.1f} ± {errors.sem():.1f}",
        f"{trials['warned'].mean():.0%}" if "warned" in trials else "",
    ]


def main(n_trials):
    print(f"In points of efficiency, over {n_trials} trials. ± is a Monte Carlo standard error.\n")
    print("| World | Form | Method | Largest move: median | worst | Mean error | Wrong slope |")
    print("|---|---|---|---|---|---|---|")
    for seed, world in enumerate(WORLDS):
        rng = np.random.default_rng(seed)
        frames = [draw(world, rng) for _ in range(n_trials)]
        for form in ("cobb-douglas", "translog"):
            for name, method in METHODS.items():
                if method is distance_function and world.zeros:
                    continue  # zero has no logarithm
                trials = pd.DataFrame([trial(frame, method, form) for frame in frames])
                cells = [f"{world.name} ({world.n})", form, name, *summary(trials)]
                print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", dt.FitWarning)
    main(int(sys.argv[1]) if len(sys.argv) > 1 else N_TRIALS)
