"""`coverage`: repeat a study in a world whose truth is known, and count its intervals' hits."""

import inspect
import warnings
from collections.abc import Callable
from numbers import Real
from typing import Any, NamedTuple, Protocol

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from numpy.typing import ArrayLike

from ..base.arguments import require_count
from ..base.arrays import TOLERANCE
from ..base.display import View
from ..base.errors import DataError, FewUnitsWarning, NoSolutionWarning, warn
from ..base.progress import progress, reporting
from ..base.result import Result
from ..base.seeds import Seed, seeded
from ..base.wording import count, listing
from .truth import true_table

# A user's own world may draw anything that their procedure accepts.
Drawn = Any
Procedure = Callable[[Drawn, np.random.Generator], object]
Truth = float | str | Callable[[Drawn], ArrayLike] | None
COLUMNS = ["truth", "estimate", "corrected", "lower", "upper", "unbounded"]


class Simulator(Protocol):
    """Anything that draws a sample, as the worlds of `dt.simulate` do."""

    def draw(self, rng: np.random.Generator, /) -> Drawn: ...


class Trial(NamedTuple):
    """One sample's intervals beside their truth, and their confidence level if that is known."""

    intervals: pd.DataFrame
    level: float | None


class Coverage(Result):
    """The result of `coverage`."""

    world: Simulator
    procedure: Procedure
    truth: Truth
    n_trials: int
    rng: Seed
    _trials: pd.DataFrame
    _level: float | None
    _refused: int

    @property
    def trials(self) -> pd.DataFrame:
        """Every interval: its `trial` and `measure`, the truth, its limits, and if it `hit`."""
        return self._trials.copy()

    @property
    def simulated(self) -> bool:
        return True

    def _sentence(self) -> str:
        promise = "" if self._level is None else f", which promised {100 * self._level:g}%,"
        sentence = (
            f"Over {count(self.n_trials, 'sample')}, coverage is the share of the "
            f"intervals{promise} that held the truth, give or take twice mc_error."
        )
        if self._refused:
            sentence += f" The procedure refused {self._refused:,} of the samples."
        return sentence

    def _shown(self) -> View:
        view = super()._shown()
        if (self._table["unbounded"] > 0).any():
            return view
        return view._replace(table=view.table.drop(columns=["median_width", "unbounded"]))


def _true_values(
    world: Simulator, sample: Drawn, result: object, rows: pd.Index, truth: Truth
) -> object:
    """The truth behind the result's table: one number for all its rows, or one for each."""
    if isinstance(truth, Real):
        return truth
    if callable(truth):
        return truth(sample)

    # A world of plain numbers knows the true value of each statistic by name.
    statistics = getattr(world, "truth", None)
    if statistics is not None:
        name = rows[0] if truth is None else truth
        if name not in statistics:
            raise ValueError(
                "Say what the statistic estimates: "
                f"truth={listing(map(repr, statistics), last='or')}, or a number."
            )
        return statistics[name]

    # In a world of units, the sample carries its own truth.
    if truth is not None:
        raise ValueError(
            f"truth={truth!r} names nothing in this world. Leave it out, or pass a function of "
            "the sample."
        )
    true_values = true_table(result, sample)
    if isinstance(true_values, pd.DataFrame):
        true_values = true_values.stack()  # intervals have a row for each measure
    return true_values.reindex(rows).to_numpy()


def _is_unbounded(table: pd.DataFrame) -> pd.Series:
    """Whether the data set an interval no limit. A score's then still ends at 0 or 1."""
    is_endless = np.isinf(table["upper"] - table["lower"])
    if "status" in table:
        return is_endless | (table["status"] == "unbounded")
    return is_endless


def _run_trial(
    world: Simulator, procedure: Procedure, truth: Truth, seed: np.random.SeedSequence
) -> Trial | DataError:
    """Draw a sample and make its intervals. If the procedure refuses it, return the error."""
    rng = np.random.default_rng(seed)
    with warnings.catch_warnings(), reporting():
        for category in (FewUnitsWarning, NoSolutionWarning):  # the table counts what is missing
            warnings.simplefilter("ignore", category)
        sample = world.draw(rng)
        try:
            result = procedure(sample, rng)
        except DataError as refusal:
            return refusal
    table = result if isinstance(result, pd.DataFrame) else getattr(result, "table", None)
    if not isinstance(table, pd.DataFrame) or not {"estimate", "lower", "upper"} <= set(table):
        raise TypeError(
            "procedure must return intervals: the result of dt.bootstrap or dt.bootstrap_t, say, "
            "or a table with the columns 'estimate', 'lower' and 'upper'."
        )
    table = table.assign(truth=_true_values(world, sample, result, table.index, truth))
    table = table.assign(unbounded=_is_unbounded(table)).reindex(columns=COLUMNS)
    table.index.names = ["measure" if name == "parameter" else name for name in table.index.names]
    if "measure" not in table.index.names:  # the rows are units, all with the same measure
        table = table.assign(measure="estimate").set_index("measure", append=True)
    return Trial(table.dropna(subset="truth"), getattr(result, "confidence_level", None))


def _monte_carlo_error(intervals: pd.DataFrame) -> float:
    """The standard error of the coverage, clustered by sample.

    The intervals of one sample hit and miss together, so it is samples that are counted.
    """
    by_sample = intervals.groupby("trial")["hit"]
    hits = by_sample.sum().to_numpy(float)
    sizes = by_sample.size().to_numpy(float)
    n_samples = len(sizes)
    expected_hits = intervals["hit"].mean() * sizes
    with np.errstate(invalid="ignore", divide="ignore"):  # fewer than two samples give NaN
        variance_of_hits = ((hits - expected_hits) ** 2).sum() * n_samples / (n_samples - 1.0)
        return np.sqrt(variance_of_hits) / sizes.sum()


def _summary(trials: pd.DataFrame) -> pd.Series:
    """One measure's row of the result's table."""
    intervals = trials.dropna(subset=["lower", "upper"])
    widths = intervals["upper"] - intervals["lower"]
    return pd.Series(
        {
            "coverage": intervals["hit"].mean(),
            "mc_error": _monte_carlo_error(intervals),
            "width": widths.mean(),
            "bias": (trials["estimate"] - trials["truth"]).mean(),
            "corrected_bias": (trials["corrected"] - trials["truth"]).mean(),
            "missing": len(trials) - len(intervals),
            "median_width": widths.median(),
            "unbounded": intervals["unbounded"].mean(),
        }
    )


def _completed(outcomes: list[Trial | DataError]) -> dict[int, Trial]:
    """The trials that gave intervals, by number. Warn of the others, or raise if all failed."""
    refusals = [outcome for outcome in outcomes if isinstance(outcome, DataError)]
    if len(refusals) == len(outcomes):
        raise refusals[0]
    if refusals:
        warn(
            f"The procedure refused {len(refusals):,} of {len(outcomes):,} samples, which are left "
            f"out: {refusals[0]}",
            NoSolutionWarning,
        )
    return {number: trial for number, trial in enumerate(outcomes) if isinstance(trial, Trial)}


def coverage(
    world: Simulator,
    procedure: Procedure,
    *,
    truth: Truth = None,
    n_trials: int = 200,
    n_jobs: int | None = None,
    rng: Seed = None,
) -> Coverage:
    """Find how often a procedure's intervals really hold the truth.

    Parameters
    ----------
    world : from `dea_teach.simulate`
        Or anything else with a method `draw(rng)` that gives a sample.
    procedure : callable
        `procedure(sample, rng)` returns intervals: the result of `bootstrap`, say. With `truth`, it
        may also return a table with the columns `estimate`, `lower` and `upper`.
    truth : str, number or callable, optional
        For a world of plain numbers, what the statistic estimates, such as "variance". A function
        gets the sample, and returns a value for each row of the intervals' table. By default it
        is read from the simulated sample.
    n_trials : int
        The number of samples.
    n_jobs : int, optional
        joblib's number of processes; -1 for all cores. It does not change the answer.
    rng : int or numpy.random.Generator, optional

    Returns
    -------
    Result
        `.table` has a row for each measure: its `coverage`, the Monte Carlo error `mc_error` of
        that, the mean `width`, the `bias` of the estimate and the `corrected_bias`, and how many
        intervals were `missing`. An interval without a limit always covers, so the share that is
        `unbounded` stands there too, with the `median_width`. `.trials` has every interval.

    Notes
    -----
    If sample t of T gives n_t intervals, and h_t of them hold the truth, then::

        coverage = Σ h_t / Σ n_t,
        mc_error = √(T / (T - 1) × Σ (h_t - coverage × n_t)²) / Σ n_t.

    That error is clustered by sample, since one sample's intervals hit and miss together.

    References
    ----------
    Simar and Zelenyuk (2007), "Statistical inference for aggregates of Farrell-type efficiencies",
    Journal of Applied Econometrics, simulate worlds with a known truth to try their intervals.

    Examples
    --------
    >>> import dea_teach as dt
    >>> def procedure(sample, rng):
    ...     return dt.bootstrap_t(sample, np.mean, n_resamples=199, rng=rng)
    >>> study = coverage(dt.simulate.preset("uniform"), procedure, n_trials=50, rng=0)
    >>> bool(study.table.loc["mean", "coverage"] > 0.8)
    True
    """
    if not callable(getattr(world, "draw", None)):
        raise TypeError(
            "world must come from dt.simulate, or have a method draw(rng); got a "
            f"{type(world).__name__}."
        )
    try:
        inspect.signature(procedure).bind("sample", "rng")
    except TypeError:
        raise TypeError(
            "procedure must be a function of (sample, rng). Pass that rng on to dt.bootstrap."
        ) from None
    require_count("n_trials", n_trials, 2)

    # 1. Run the trials. Each has a seed of its own, so the number of cores does not matter.
    generator, seed = seeded(rng)
    trial_seeds = np.random.SeedSequence(generator.integers(2**63, size=2)).spawn(n_trials)
    running = Parallel(n_jobs, return_as="generator")(
        delayed(_run_trial)(world, procedure, truth, trial_seed) for trial_seed in trial_seeds
    )
    ticks = progress(range(n_trials), "Samples")
    completed = _completed([outcome for _, outcome in zip(ticks, running, strict=True)])

    # 2. See which intervals hold the truth. One that misses it by rounding alone counts as a hit.
    intervals = {number: trial.intervals for number, trial in completed.items()}
    trials = pd.concat(intervals, names=["trial"]).reset_index()
    if trials.empty:
        raise ValueError(
            "The truth is missing for every interval. A function given as truth= must return a "
            "value for each row of the intervals' table, in its order or with its labels."
        )
    leeway = TOLERANCE * trials["truth"].abs()
    trials["hit"] = trials["truth"].between(trials["lower"] - leeway, trials["upper"] + leeway)

    # 3. Summarise each measure. Units are alike from sample to sample, so they are pooled.
    # Groups are not.
    keys = [name for name in ("group", "measure") if name in trials]
    table = trials.groupby(keys, sort=False)[["trial", "hit", *COLUMNS]].apply(_summary)
    first_trial = completed[min(completed)]
    return Coverage(
        world=world,
        procedure=procedure,
        truth=truth,
        n_trials=n_trials,
        rng=seed,
        _table=table.astype({"missing": int}),
        _trials=trials,
        _level=first_trial.level,
        _refused=n_trials - len(completed),
    )
