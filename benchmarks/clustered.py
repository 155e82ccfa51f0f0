"""Plain and clustered errors in panels whose waste lasts:  python benchmarks/clustered.py [STUDY]

The studies are "corrections", on whose worlds the factor for a small sample was chosen;
"coverage", on other worlds; and "tests". By default all three run, in about five minutes.
"""

import sys
import warnings
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

import dea_teach as dt
from dea_teach.stochastic.result import model_of

TRUTH = {"log(x1)": 0.6, "log(x2)": 0.4, "effect: z": 0.2}
SIGMA_U = 0.3
SIGMA_V = 0.12


class Panel(NamedTuple):
    """A Cobb-Douglas world in which each row follows the pooled model, but a unit's rows are alike.

    Each of `waste`, `luck` and `regressors` is the correlation between two periods of one unit, in
    the normal variable behind it.
    """

    n_units: int
    n_periods: int
    waste: float
    luck: float = 0.0
    regressors: float = 0.9
    has_effect: bool = False
    skewed: bool = False  # then the log inputs have a long tail, so a few units weigh much

    def __str__(self) -> str:
        words = f"{self.n_units} × {self.n_periods}, waste {self.waste:g}"
        if self.luck:
            words += f", luck {self.luck:g}"
        if self.skewed:
            words += ", skewed"
        if self.has_effect:
            words += ", an effect"
        return words

    def _lasting(self, correlation: float, rng: np.random.Generator) -> np.ndarray:
        """A standard normal for each row, with this correlation within a unit."""
        of_unit = rng.normal(size=(self.n_units, 1))
        of_row = rng.normal(size=(self.n_units, self.n_periods))
        return (np.sqrt(correlation) * of_unit + np.sqrt(1 - correlation) * of_row).ravel()

    def _log_input(self, rng: np.random.Generator) -> np.ndarray:
        normal = self._lasting(self.regressors, rng)
        return np.exp(normal / 2) if self.skewed else normal / 2

    def draw(self, rng: np.random.Generator) -> dt.Sample:
        """Draw one panel."""
        log_x1 = self._log_input(rng)
        log_x2 = self._log_input(rng)
        z = self._lasting(self.regressors, rng)
        mu = 0.2 + TRUTH["effect: z"] * z if self.has_effect else 0.0
        rank = stats.norm.cdf(self._lasting(self.waste, rng))
        u = stats.truncnorm.ppf(rank, -mu / SIGMA_U, np.inf, loc=mu, scale=SIGMA_U)
        v = SIGMA_V * self._lasting(self.luck, rng)
        log_y = TRUTH["log(x1)"] * log_x1 + TRUTH["log(x2)"] * log_x2 + v - u
        rows = pd.MultiIndex.from_product([range(self.n_units), range(self.n_periods)])
        frame = rows.to_frame(index=False, name=["unit", "period"])
        frame = frame.assign(x1=np.exp(log_x1), x2=np.exp(log_x2), y=np.exp(log_y), z=z)
        return dt.Sample(frame, inputs=["x1", "x2"], outputs="y", unit="unit", period="period")


CHOSEN_ON = [
    Panel(20, 5, waste=0.8),
    Panel(50, 4, waste=0.8),
    Panel(20, 5, waste=0.8, has_effect=True),
    Panel(50, 4, waste=0.8, has_effect=True),
]
UNSEEN = [
    Panel(10, 8, waste=0.7),
    Panel(20, 8, waste=0.95),
    Panel(40, 8, waste=0.7, luck=0.5, skewed=True),
    Panel(60, 4, waste=0.0),
    Panel(100, 6, waste=0.9, luck=0.3),
    Panel(20, 8, waste=0.6, has_effect=True),
    Panel(40, 6, waste=0.9, luck=0.3, has_effect=True),
    Panel(60, 4, waste=0.7, has_effect=True, skewed=True),
    Panel(100, 5, waste=0.9, has_effect=True),
]
# Each world, with the model that is tested in it. All the nulls are true.
TESTED = {
    Panel(40, 8, waste=0.7, luck=0.5, skewed=True): {"form": "translog"},
    Panel(40, 8, waste=1.0, luck=0.3): {"estimator": "time-varying"},
    Panel(20, 8, waste=0.95): {"form": "translog"},
    Panel(100, 6, waste=0.9, luck=0.3): {"form": "translog"},
}


def intervals(world: Panel, sample: dt.Sample, rng: np.random.Generator) -> pd.DataFrame:
    """The 95% intervals of the slopes and any effect, by each kind of standard error."""
    effects = "z" if world.has_effect else ()
    fit = dt.stochastic_frontier(sample, effects=effects, errors="clustered")
    params = fit.params
    clustered = params["std_error"]
    n_parameters = len(params)

    # A regular fit keeps its plain covariance too, which saves a second search.
    covariances = model_of(fit).fit.covariances
    if covariances is not None:
        plain = pd.Series(np.sqrt(np.diag(covariances.plain)), params.index)
    elif clustered.notna().any():  # the wrong skew, and so least squares
        plain = dt.stochastic_frontier(sample).params["std_error"]
        n_parameters = clustered.count()
    else:
        plain = clustered

    G = world.n_units
    uncorrected = clustered * np.sqrt((G - n_parameters) / G)
    z = stats.norm.ppf(0.975)
    t = stats.t.ppf(0.975, G - 1)
    margins = {
        "plain": z * plain,
        "uncorrected": z * uncorrected,
        "G / (G - 1)": t * uncorrected * np.sqrt(G / (G - 1)),
        "clustered": t * clustered,
    }
    estimate = params["estimate"]
    tables = {}
    for errors, margin in margins.items():
        table = pd.DataFrame({"estimate": estimate})
        table = table.assign(lower=estimate - margin, upper=estimate + margin)
        for name in params.index.intersection(list(TRUTH)):
            kind = "effect" if name.startswith("effect") else "slopes"
            tables[f"{kind}, {errors}", name] = table.loc[name] - TRUTH[name]
    return pd.DataFrame(tables).T.rename_axis(["measure", "coefficient"])


def print_coverage(worlds: list[Panel], methods: list[str], n_trials: int, first_seed: int) -> None:
    """Print per cent covered ± its Monte Carlo error, and in brackets the median width."""
    print(f"\n{n_trials} samples\n")
    print("| Units × periods | Of | " + " | ".join(methods) + " | Without errors |")
    print("|---" * (len(methods) + 3) + "|")
    for seed, world in enumerate(worlds, first_seed):
        # The intervals are measured from the truth, which puts that at zero.
        study = dt.coverage(world, partial(intervals, world), truth=0, n_trials=n_trials, rng=seed)
        for kind in ["slopes", "effect"] if world.has_effect else ["slopes"]:
            cells = []
            for method in methods:
                row = study.table.loc[f"{kind}, {method}"]
                coverage = f"{100 * row['coverage']:.0f} ± {100 * row['mc_error']:.0f}"
                cells.append(f"{coverage} ({row['median_width']:.2f})")
            missing = study.trials["lower"].isna().mean()
            print(f"| {world} | {kind} | {' | '.join(cells)} | {100 * missing:.0f} |", flush=True)


def print_tests(models: dict[Panel, dict[str, str]], n_trials: int) -> None:
    """Print how often a test at 5% rejects a true null, where the fit is regular."""
    print(f"\nPer cent rejected; {n_trials} samples\n")
    print("| Units × periods | Null | plain | clustered | Regular fits |")
    print("|---|---|---|---|---|")
    for seed, (world, model) in enumerate(models.items(), 200):
        rng = np.random.default_rng(seed)
        tables = []
        for _ in range(n_trials):
            fit = dt.stochastic_frontier(world.draw(rng), errors="clustered", **model)
            if not fit.troubles:
                tables.append(dt.likelihood_ratio(fit).table)
        for null, tests in pd.concat(tables).groupby("null"):
            plain = tests["statistic"] > stats.chi2.ppf(0.95, tests["restrictions"])
            cells = [
                f"{100 * rejected.mean():.0f} ± {100 * rejected.sem():.0f}"
                for rejected in (plain, tests["rejected"])
            ]
            print(f"| {world} | {null} | {' | '.join(cells)} | {len(tests)} |", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # the tables count the fits that ended on an edge
    studies = sys.argv[1:] or ["corrections", "coverage", "tests"]
    if "corrections" in studies:
        methods = ["plain", "uncorrected", "G / (G - 1)", "clustered"]
        print_coverage(CHOSEN_ON, methods, n_trials=150, first_seed=0)
    if "coverage" in studies:
        print_coverage(UNSEEN, ["plain", "clustered"], n_trials=150, first_seed=100)
    if "tests" in studies:
        print_tests(TESTED, n_trials=150)
