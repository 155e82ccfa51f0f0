"""How often the test of no inefficiency rejects in a panel, with and without waste."""

import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd

import dea_teach as dt
from dea_teach.stochastic.result import StochasticFrontier

N_SAMPLES = 150


class World(NamedTuple):
    """The luck of a unit has a standard deviation of 0.2."""

    n_units: int
    n_periods: int
    lasting: float  # the correlation of a unit's luck between periods
    shock: float = 0.0  # the loss of log output that all units share in the first period
    waste: float = 0.0  # sigma_u of an inefficiency that never changes


WORLDS = [
    World(12, 4, lasting=0.8),
    World(30, 6, lasting=0.95),
    World(40, 5, lasting=0.0),
    World(40, 5, lasting=0.5, shock=0.6),
    World(100, 4, lasting=0.8),
    World(40, 5, lasting=0.0, waste=0.6),
    World(100, 4, lasting=0.5, waste=0.6),
]


def draw(world: World, rng: np.random.Generator) -> dt.Sample:
    unit = np.repeat(np.arange(world.n_units), world.n_periods)
    period = np.tile(np.arange(world.n_periods), world.n_units)
    log_x = rng.normal(0, 0.6, world.n_units)[unit] + rng.normal(0, 0.2, len(unit))
    lasting = np.sqrt(world.lasting) * rng.normal(0, 0.2, world.n_units)[unit]
    passing = np.sqrt(1 - world.lasting) * rng.normal(0, 0.2, len(unit))
    waste = world.waste * np.abs(rng.normal(size=world.n_units))[unit]
    shock = np.where(period == 0, world.shock, 0.0)
    log_y = 0.8 * log_x + lasting + passing - waste - shock
    frame = pd.DataFrame({"unit": unit, "period": period, "x": np.exp(log_x), "y": np.exp(log_y)})
    return dt.Sample(frame, inputs="x", outputs="y", unit="unit", period="period")


def rejects(fit: StochasticFrontier) -> bool:
    return bool(dt.likelihood_ratio(fit, "no inefficiency").table["rejected"].iloc[0])


def main() -> None:
    warnings.simplefilter("ignore")
    print("Per cent rejected at 5%: the plain test, then the clustered one with period shifters.")
    for seed, world in enumerate(WORLDS):
        rng = np.random.default_rng(seed)
        plain = []
        clustered = []
        for _ in range(N_SAMPLES):
            sample = draw(world, rng)
            plain.append(rejects(dt.stochastic_frontier(sample)))
            fit = dt.stochastic_frontier(sample, errors="clustered", period_shifters=True)
            clustered.append(rejects(fit))
        print(f"{world}: {np.mean(plain):.0%}, {np.mean(clustered):.0%}", flush=True)


if __name__ == "__main__":
    main()
