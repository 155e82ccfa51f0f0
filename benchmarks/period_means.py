"""The coverage of `.by_period`: each period's mean Malmquist index, and its two parts.

python benchmarks/period_means.py [STUDY ...]  prints the tables of docs/coverage.md.
The truth is the geometric mean of the true values of the units that have an index.
"""

import dataclasses
import sys
from functools import partial

import numpy as np
import pandas as pd
from studies import coverage_table
from worlds import CURVED, GRID, UNSEEN, World

import dea_teach as dt
from dea_teach.measures.changes import INDICES

RESAMPLES = 199
PANEL = {"periods": 2, "progress": 0.05, "persistence": 0.7}


@dataclasses.dataclass(frozen=True, kw_only=True)
class Panel(World):
    """With a `remark` on what sets it apart from the grid's worlds."""

    remark: str
    new_recipes: bool = False  # whether a unit draws its proportions afresh in each period
    absent: float = 0.0  # the share of the rows that are missing, at random

    def _proportions(self, rng, n_variables):
        if self.new_recipes:
            return rng.uniform(0.5, 1.5, (self.periods, self.n, n_variables))
        return super()._proportions(rng, n_variables)

    def draw(self, rng=None):
        rng = np.random.default_rng(rng)
        sample = super().draw(rng)
        return sample.subset(rng.random(len(sample)) >= self.absent)

    def __str__(self) -> str:
        return f"{super().__str__()}, {self.remark}"


# In the grid, both periods' frontiers err alike. Each of these worlds spoils that in its own way.
USUAL = Panel(n=60, inputs=2, outputs=2, remark="", **PANEL)
LIKE_RICE = USUAL.replace(n=43, inputs=4, outputs=1, shape="scarce", persistence=0.4)
HARDER = [
    LIKE_RICE.replace(new_recipes=True, remark="new recipes"),
    USUAL.replace(n=22, outputs=1, catch_up=0.3, remark="waste falls 30%"),
    USUAL.replace(catch_up=0.5, remark="waste halves"),
    USUAL.replace(inputs=4, outputs=4, catch_up=0.5, remark="waste halves"),
    USUAL.replace(shape="scarce", catch_up=0.5, persistence=0.95, remark="waste halves"),
    USUAL.replace(absent=0.2, remark="20% of rows absent"),
]


def intervals(sample: dt.Sample, rng: np.random.Generator, rts: str = "crs") -> pd.DataFrame:
    indices = dt.malmquist(sample, rts=rts)
    return dt.bootstrap(indices, method="cautious", n_resamples=RESAMPLES, rng=rng).by_period


def true_means(sample: dt.Sample, rts: str = "crs") -> np.ndarray:
    counted = dt.malmquist(sample, rts=rts).table.dropna(subset=INDICES).index
    true_logs = np.log(sample.truth.loc[counted, INDICES])
    return np.exp(true_logs.mean()).to_numpy()


def grid() -> None:
    worlds = [world.replace(**PANEL) for world in [*GRID, *UNSEEN] if world.n <= 200]
    coverage_table("Mean indices, CRS", worlds, intervals, true_means, n_trials=50)


def harder() -> None:
    coverage_table("Mean indices, CRS, harder panels", HARDER, intervals, true_means, n_trials=100)


def variable_returns() -> None:
    worlds = [world.replace(**PANEL, **CURVED) for world in GRID[1:6:2]]
    procedure = partial(intervals, rts="vrs")
    truth = partial(true_means, rts="vrs")
    coverage_table("Mean indices, VRS", worlds, procedure, truth, n_trials=30)


STUDIES = {study.__name__: study for study in (harder, variable_returns, grid)}

if __name__ == "__main__":
    for name in sys.argv[1:] or STUDIES:
        STUDIES[name]()
