"""The comparison of two groups: when one is tiny, and in a panel.

python benchmarks/groups.py [tiny] [panels]
"""

import sys
import warnings

import numpy as np
import pandas as pd
from scipy.stats import norm

import dea_teach as dt

UNITS = 60
SHUFFLES = 199
# The two parameters of a beta distribution of efficiency. The first three have a mean of 0.8.
USUAL = (4, 1)
SMALL_GROUPS = {
    "alike": USUAL,
    "less varied": (16, 4),
    "more varied": (1.2, 0.3),
    "mean of 0.65": (1.857, 1),
}


def with_groups(sample, frame, size, **roles):
    """The first `size` units make one group, and the others another."""
    is_small = frame["unit"].isin(frame["unit"].unique()[:size])
    frame = frame.assign(group=np.where(is_small, "A", "B"))
    return dt.Sample(frame, inputs=sample.inputs, outputs=sample.outputs, group="group", **roles)


def shuffled(result, rng):
    return dt.compare_groups(result, n_resamples=SHUFFLES, rng=rng).table["differ"]


def print_shares(title, trials, by):
    shares = 100 * pd.DataFrame(trials).groupby(by, sort=False).mean()
    print(f"\n{title}\n\n{shares.round().astype(int).to_string()}", flush=True)


def tiny(n_trials=300):
    world = dt.simulate.World(n=UNITS, inefficiency=0)
    rng = np.random.default_rng(0)
    trials = []
    for _ in range(n_trials):
        sample = world.draw(rng)
        for name, shape in SMALL_GROUPS.items():
            for size in (3, 5, 10, 20):
                efficiency = np.append(rng.beta(*shape, size), rng.beta(*USUAL, UNITS - size))
                frame = sample.frame
                frame[list(sample.inputs)] = sample.x / efficiency[:, None]
                differ = shuffled(dt.aggregate(with_groups(sample, frame, size)), rng)
                trials.append({"small group": name, "units": size, **differ})
    title = f"Differences found, per cent of {n_trials} samples of {UNITS} units"
    print_shares(title, trials, ["small group", "units"])


def panels(n_trials=200):
    """The groups are alike, so every difference is a false alarm. Each is of the plain means."""
    rng = np.random.default_rng(1)
    trials = []
    for persistence in (0.0, 0.9):
        world = dt.simulate.World(n=UNITS, periods=4, persistence=persistence)
        for _ in range(n_trials):
            sample = world.draw(rng)
            panel = with_groups(sample, sample.frame, UNITS // 2, unit="unit", period="period")
            pooled = with_groups(sample, sample.frame, UNITS // 2)
            result = dt.aggregate(panel)
            ratios = dt.compare_groups(dt.bootstrap(result, n_resamples=99, rng=rng)).table
            means = dt.asymptotic(result, n_splits=5, rng=rng).table
            means = means.xs(("all", "mean"), level=["group", "measure"])
            # The mean of exp(-|u|), with u normal.
            truth = 2 * np.exp(world.inefficiency**2 / 2) * norm.sf(world.inefficiency)
            trials.append(
                {
                    "persistence": persistence,
                    "shuffled": shuffled(result, rng)["mean"],
                    "rows pooled": shuffled(dt.aggregate(pooled), rng)["mean"],
                    "ratio": ratios["differ"].xs("mean", level="measure").mean(),
                    "asymptotic": ((means["lower"] > truth) | (means["upper"] < truth)).mean(),
                }
            )
    title = f"False alarms, per cent of {n_trials} panels of {UNITS} units and 4 periods"
    print_shares(title, trials, "persistence")


STUDIES = {"tiny": tiny, "panels": panels}

if __name__ == "__main__":
    warnings.simplefilter("ignore", dt.FewUnitsWarning)
    for name in sys.argv[1:] or STUDIES:
        STUDIES[name]()
