"""The second stage of a panel: the double bootstrap beside the jackknife over whole units.

    python benchmarks/panel_second_stage.py [grid] [unseen]

Each regression has one effect that is real and one that is idle, with a true coefficient of 0.
Both methods get the same samples. Shares are per cent of the samples that got an interval.
"""

import dataclasses
import sys
import warnings

import numpy as np
import pandas as pd
from scipy import stats

import dea_teach as dt

SLOPE = 0.4  # of the real effect, which is uniform from 0 to 1
SIGMA = 0.2
N_TRIALS = 100
N_RESAMPLES = 199  # more than any world has units, so the jackknife leaves them out one by one


@dataclasses.dataclass(frozen=True, kw_only=True)
class Panel:
    """Distances that follow the truncated regression, with errors that persist within a unit."""

    n: int
    periods: int
    inputs: int = 2
    outputs: int = 1
    persistence: float = 0.8
    intercept: float = 1.2
    orientation: str = "input"
    drifting: bool = False  # whether the effects change over time, as persistently as the errors
    absent: float = 0.0  # the share of the rows that is missing
    rare: int = 0  # if not 0, the idle effect is a category that this many units have
    log_normal: bool = False  # the model is wrong, so that only the idle effect has a truth

    def draw(self, rng):
        efficient = dt.simulate.World(
            n=self.n,
            periods=self.periods,
            inputs=self.inputs,
            outputs=self.outputs,
            elasticity=0.8,
            progress=0.03,
            inefficiency=0.0,
        ).draw(rng)
        frame = efficient.frame
        effects_persistence = self.persistence if self.drifting else 1.0
        frame["real"] = self._ranks(rng, effects_persistence)
        frame["idle"] = self._ranks(rng, effects_persistence)
        if self.rare:
            frame["idle"] = (frame["unit"] <= self.rare).astype(float)

        distances = self._distances(rng, frame["real"].to_numpy())
        inputs = list(efficient.inputs)
        outputs = list(efficient.outputs)
        if self.orientation == "input":
            frame[inputs] = frame[inputs].mul(distances, axis=0)
        else:
            frame[outputs] = frame[outputs].div(distances, axis=0)
        frame = frame[rng.random(len(frame)) >= self.absent]
        return dt.Sample(frame, inputs=inputs, outputs=outputs, unit="unit", period="period")

    def _distances(self, rng, real):
        ranks = self._ranks(rng, self.persistence)
        mean = self.intercept + SLOPE * real
        if self.log_normal:
            return 1 + stats.lognorm.ppf(ranks, 0.5, scale=mean - 1)
        return stats.truncnorm.ppf(ranks, (1 - mean) / SIGMA, np.inf, mean, SIGMA)

    def _ranks(self, rng, persistence):
        """Draw a uniform number for each row, from each unit's autoregressive normal series."""
        latent = rng.standard_normal((self.periods, self.n))
        for t in range(1, self.periods):
            latent[t] = persistence * latent[t - 1] + np.sqrt(1 - persistence**2) * latent[t]
        return stats.norm.cdf(latent).ravel()

    def __str__(self) -> str:
        words = [f"{self.n} × {self.periods}", f"{self.inputs} + {self.outputs}"]
        for field in dataclasses.fields(self)[4:]:
            value = getattr(self, field.name)
            if value != field.default:
                name = field.name.replace("_", "-")
                words.append(name if value is True else f"{name} {value}")
        return ", ".join(words)


WORLDS = {
    # The limits on the number of units were chosen on these.
    "grid": [
        Panel(n=6, periods=8, inputs=1),
        Panel(n=12, periods=6, inputs=1),
    ],
    # Nothing about the intervals was chosen by looking at these. The caveat on many variables
    # quotes them.
    "unseen": [
        Panel(n=60, periods=4),
        Panel(n=60, periods=4, inputs=3, outputs=3),
        Panel(n=60, periods=4, inputs=2, outputs=2, persistence=0.95, orientation="output"),
        Panel(n=40, periods=3, inputs=1, rare=3),
        Panel(n=30, periods=6, drifting=True, absent=0.3),
        Panel(n=40, periods=3, inputs=1, log_normal=True),
        Panel(n=50, periods=3, inputs=1, intercept=0.9),
        Panel(n=40, periods=3, persistence=0.0),
        Panel(n=15, periods=5, persistence=0.9),
    ],
}


def per_cent(events: pd.Series) -> str:
    """A share with its Monte Carlo error, or a dash if nothing was counted."""
    if events.empty:
        return "–"
    return f"{100 * events.mean():.0f} ± {100 * events.sem():.0f}"


def measure(world: Panel, method: str, seed: int) -> list[str]:
    """The cells of one row of the table."""

    def procedure(sample, rng):
        scores = dt.efficiency(sample, orientation=world.orientation)
        fit = dt.second_stage(
            scores, effects=["real", "idle"], method=method, n_resamples=N_RESAMPLES, rng=rng
        )
        return fit.table.loc[["real", "idle"]]

    study = dt.coverage(world, procedure, truth=lambda _: [SLOPE, 0], n_trials=N_TRIALS, rng=seed)
    intervals = study.trials.dropna(subset=["lower", "upper"])
    real = intervals[intervals["measure"] == "real"]
    idle = intervals[intervals["measure"] == "idle"]
    return [
        "–" if world.log_normal else per_cent(real["hit"]),
        "–" if real.empty else f"{(real['upper'] - real['lower']).median():.2f}",
        f"{100 * (1 - len(real) / N_TRIALS):.0f}",
        per_cent(~idle["hit"]),
        per_cent(real["lower"] > 0),
    ]


def study(name: str) -> None:
    print(f"\nThe {name} worlds (units × periods, inputs + outputs); {N_TRIALS} samples\n")
    print("| World | Method | Coverage | Median width | No interval | False alarms | Power |")
    print("|---|---|---|---|---|---|---|")
    for seed, world in enumerate(WORLDS[name]):
        for method in ("bootstrap", "jackknife"):
            cells = measure(world, method, seed)
            print(f"| {world} | {method} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    for category in (dt.FitWarning, dt.NoSolutionWarning):  # the table counts what is missing
        warnings.simplefilter("ignore", category)
    for name in sys.argv[1:] or WORLDS:
        study(name)
