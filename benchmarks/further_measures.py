"""Coverage of the cautious intervals for slacks-based, directional, price and network scores.

    python benchmarks/further_measures.py [STUDY ...] [--worlds grid|large|unseen] [--trials N]

An unbounded interval always covers, so the coverage of the bounded ones stands beside that of all.
Prices differ among units by up to 25% either way, so that the best mix is one that some units
have. In the "far" studies they differ threefold either way, and it may be unlike any unit's.
"""

import argparse
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from worlds import GRID, UNSEEN, World

import dea_teach as dt

N_RESAMPLES = 59
UNITS_PER_STUDY = 400  # in each world, so that a small world is drawn more often than a large one
FEWEST_TRIALS = 3
WORLDS = {"grid": GRID[:9], "large": GRID[9:], "unseen": UNSEEN}


def with_prices(sample, rng, side, spread):
    """Give each unit prices of its own, from 1 / spread to spread."""
    amounts = sample.inputs if side == "input" else sample.outputs
    prices = {f"{name}_price": spread ** rng.uniform(-1, 1, len(sample)) for name in amounts}
    return dt.Sample(
        sample.frame.assign(**prices),
        inputs=sample.inputs,
        outputs=sample.outputs,
        unit=sample.unit,
        **{f"{side}_prices": list(prices)},
    )


def with_bad_output(sample):
    """Call the last input a bad output: at given inputs, less of it means less good output."""
    *inputs, bad_output = sample.inputs
    return dt.Sample(
        sample.frame,
        inputs=inputs,
        outputs=sample.outputs,
        bad_outputs=bad_output,
        unit=sample.unit,
    )


def sbm(sample, rng):
    return dt.sbm(sample)


def directional(sample, rng, **options):
    return dt.directional(sample, **options)


def sbm_with_bad_output(sample, rng):
    return dt.sbm(with_bad_output(sample), rts="crs")


def directional_with_bad_output(sample, rng):
    return dt.directional(with_bad_output(sample), rts="crs", direction="output")


def cost(sample, rng, spread):
    return dt.cost_efficiency(with_prices(sample, rng, "input", spread))


def revenue(sample, rng, spread):
    return dt.revenue_efficiency(with_prices(sample, rng, "output", spread))


def network(sample, rng):
    return dt.network_efficiency(sample, sample.network)


class Study(NamedTuple):
    """A score, and how a world of the grid is changed to suit it."""

    score: Callable
    adapt: Callable[[World], World] = lambda world: world


def one_more_input(world):
    return world.replace(inputs=world.inputs + 1)


def two_nodes(world):
    return world.replace(two_nodes=True)


STUDIES = {
    "sbm": Study(sbm),
    "sbm-bad": Study(sbm_with_bad_output, one_more_input),
    "beta": Study(directional),
    "beta-range": Study(partial(directional, direction="range")),
    "beta-bad": Study(directional_with_bad_output, one_more_input),
    "cost": Study(partial(cost, spread=1.25)),
    "cost-far": Study(partial(cost, spread=3)),
    "revenue": Study(partial(revenue, spread=1.25)),
    "revenue-far": Study(partial(revenue, spread=3)),
    "network": Study(network, two_nodes),
}


def cautious(sample, rng, score):
    return dt.bootstrap(score(sample, rng), n_resamples=N_RESAMPLES, rng=rng)


def per_cent(intervals) -> str:
    """The share of hits, ± its Monte Carlo error, clustered by sample as in dt.coverage."""
    share = intervals["hit"].mean()
    surplus_hits = (intervals["hit"] - share).groupby(intervals["trial"]).sum()
    error = surplus_hits.std() * np.sqrt(len(surplus_hits)) / len(intervals)
    return f"{100 * share:.0f} ± {100 * error:.1f}"


def print_study(name, worlds, fewest_trials) -> None:
    print(f"\n{name}; {N_RESAMPLES} resamples\n")
    print("| World | Samples | Coverage | Of the bounded | Median width | Unbounded |")
    print("|---|---|---|---|---|---|")
    study = STUDIES[name]
    procedure = partial(cautious, score=study.score)
    for seed, world in enumerate(worlds):
        n_trials = max(fewest_trials, UNITS_PER_STUDY // world.n)
        coverage = dt.coverage(study.adapt(world), procedure, n_trials=n_trials, rng=seed)
        intervals = coverage.trials.dropna(subset=["lower", "upper"])
        cells = [
            str(world),
            str(n_trials),
            per_cent(intervals),
            per_cent(intervals[~intervals["unbounded"]]),
            f"{(intervals['upper'] - intervals['lower']).median():.2g}",
            f"{100 * intervals['unbounded'].mean():.0f}",
        ]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", default=list(STUDIES), help=", ".join(STUDIES))
    parser.add_argument("--worlds", choices=WORLDS, default="grid")
    parser.add_argument("--trials", type=int, default=FEWEST_TRIALS, help="the fewest in a world")
    arguments = parser.parse_args()
    for name in arguments.studies:
        print_study(name, WORLDS[arguments.worlds], arguments.trials)
