"""How often the cautious interval for a unit's scale elasticity holds the truth, and what it shows.

    python benchmarks/elasticity.py [curved] [output] [constant] [sizes]

An interval without an upper limit misses less easily, so the coverage of the bounded ones stands
beside that of all. A verdict is an interval that leaves out 1. It is right if the truth lies on
that side of 1, and both kinds are counted as shares of all the units.
"""

import sys
import warnings

import numpy as np
import pandas as pd
from worlds import CURVED, GRID, UNSEEN

import dea_teach as dt
from dea_teach.inference.elasticity import returns_shown
from dea_teach.simulate.truth import true_table

N_RESAMPLES = 99
N_INTERVALS = 1500  # in each world, so that one with more units takes fewer samples
FEWEST_TRIALS = 6

STUDIES = {
    "curved": {"title": "Returns rise and then fall", "technology": CURVED, "orientation": "input"},
    "output": {
        "title": "Returns rise and then fall",
        "technology": CURVED,
        "orientation": "output",
    },
    "constant": {"title": "Constant returns", "technology": {}, "orientation": "input"},
}


def study(world, orientation, seed):
    def intervals(sample, rng):
        sizes = dt.scale(sample, orientation=orientation)
        table = dt.bootstrap(sizes, method="cautious", n_resamples=N_RESAMPLES, rng=rng).elasticity
        return table.assign(estimate=table["elasticity_lower"])

    def truth(sample):
        return true_table(dt.scale(sample, orientation=orientation), sample)["elasticity_lower"]

    n_trials = max(FEWEST_TRIALS, N_INTERVALS // world.n)
    return dt.coverage(world, intervals, truth=truth, n_trials=n_trials, rng=seed)


def cells(coverage):
    """One world's figures. Shares are per cent, and the coverage has its Monte Carlo error."""
    summary = coverage.table.iloc[0]
    trials = coverage.trials
    bounded = trials[np.isfinite(trials["upper"])]
    shown = returns_shown(trials)
    true_returns = returns_shown(trials.assign(lower=trials["truth"], upper=trials["truth"]))
    has_verdict = shown != "undecided"
    return [
        f"{trials['trial'].nunique()}",
        f"{100 * summary['coverage']:.1f} ± {100 * summary['mc_error']:.1f}",
        f"{100 * bounded['hit'].mean():.1f}",
        f"{(bounded['upper'] - bounded['lower']).median():.2f}",
        f"{100 * summary['unbounded']:.0f}",
        f"{100 * (has_verdict & (shown == true_returns)).mean():.0f}",
        f"{100 * (has_verdict & (shown != true_returns)).mean():.1f}",
    ]


def print_table(title, technology, orientation):
    print(f"\n{title}; {orientation} orientation; {N_RESAMPLES} resamples\n")
    print(
        "| World | Samples | Coverage | Of the bounded | Their median width | Unbounded "
        "| Right verdicts | Wrong verdicts |"
    )
    print("|---" * 8 + "|")
    for seed, world in enumerate([*GRID, *UNSEEN]):
        name = f"{world} (unseen)" if world in UNSEEN else str(world)
        coverage = study(world.replace(**technology), orientation, seed)
        print(f"| {' | '.join([name, *cells(coverage)])} |", flush=True)


def print_by_size(n_trials=40):
    """Whether the misses gather at the sample's edges, where the estimated frontier sags."""
    print(f"\nConstant returns, by tenths of output; input orientation; {n_trials} samples\n")
    print("| World | Coverage of the smallest tenth | Of the middle eight | Of the largest tenth |")
    print("|---" * 4 + "|")
    for seed, world in enumerate([GRID[3], GRID[5], GRID[6]]):
        rng = np.random.default_rng(seed)
        coverages = []
        for _ in range(n_trials):
            sample = world.draw(rng)
            sizes = dt.scale(sample)
            boot = dt.bootstrap(sizes, method="cautious", n_resamples=N_RESAMPLES, rng=rng)
            holds_one = returns_shown(boot.elasticity) == "undecided"
            tenths = pd.qcut(sample.y[:, 0], [0, 0.1, 0.9, 1], labels=False)
            coverages.append(100 * holds_one.groupby(tenths).mean())
        by_sample = pd.DataFrame(coverages)
        figures = map("{:.0f} ± {:.0f}".format, by_sample.mean(), by_sample.sem())
        print(f"| {' | '.join([str(world), *figures])} |", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", dt.NoSolutionWarning)
    for name in sys.argv[1:] or [*STUDIES, "sizes"]:
        if name == "sizes":
            print_by_size()
        else:
            print_table(**STUDIES[name])
