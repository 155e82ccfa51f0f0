"""Intervals for means of DEA estimates, from central limit theorems that allow for their bias."""

from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ..base.arguments import require_count, require_share
from ..base.arrays import Rows, Vector
from ..base.errors import DataError
from ..base.result import SampleResult
from ..base.seeds import Seed, seeded
from ..base.wording import count, period_name
from ..measures.aggregate import Aggregate, groups
from ..measures.changes import indices, pairs_of
from ..measures.malmquist import Malmquist, require_radial_index
from ..samples.sample import Sample
from ..solver.technology import Technology
from .rates import bias_by_halving, convergence_rate, n_variables, subsample_size
from .schemes.scores import require_inefficiency

FEWEST = 4  # units in a mean


class Asymptotic(SampleResult):
    """The result of `asymptotic`."""

    confidence_level: float
    n_splits: int
    recentre: bool
    rng: Seed
    _result: SampleResult

    @property
    def result(self) -> SampleResult:
        """Whose means these are."""
        return self._result

    def _sentence(self) -> str:
        if self.recentre:
            centre = "It is as wide as if only 'units_used' units had been seen,"
        else:
            centre = "It centres on the mean of only 'units_used' units, drawn at random"
        return (
            f"From lower to upper is a {100 * self.confidence_level:g}% interval from the central "
            f"limit theorem, corrected for DEA's bias. {centre} so that what is left of the bias "
            "hides in its width. It is about the population that these units were drawn from, and "
            "not about these units alone."
        )


def asymptotic(
    result: SampleResult,
    *,
    confidence_level: float = 0.95,
    n_splits: int = 20,
    recentre: bool = False,
    rng: Seed = None,
) -> Asymptotic:
    """Put an interval round a mean of DEA estimates, without resampling.

    The interval is about the mean of the population that the units were drawn from, so it allows
    for the luck of that draw as well as for the frontier's error.

    Parameters
    ----------
    result : Result
        Of `aggregate`: for each group's weighted and plain mean. Or of `malmquist`, under
        constant returns: for each period's geometric mean of the index. Its two parts are left
        out: the same recipe covers the mean technical change less than half the time. For
        the observed units' own means, parts included, see `.by_period` of a cautious `bootstrap`.
    confidence_level : float
    n_splits : int
        How often the sample is halved at random to measure the bias.
    recentre : bool
        Keep the width, but centre the interval on the corrected mean of all the units. It then
        hardly moves with the seed, and tends to cover more often than it promises.
    rng : int or numpy.random.Generator, optional
        With more than three variables the interval rests on a random part of the units, so it
        moves with the seed and the order of the rows. Fix the seed before you look.

    Returns
    -------
    Result
        `.table` has `estimate`, `bias`, `corrected`, `std_error`, `lower`, `upper`, and the
        number of `units_used` for the interval's centre.

    Notes
    -----
    Take n scores s, with weights w of mean 1, and their mean A = mean(w s). With p inputs and q
    outputs, the rate r is 2 / (p + q + 1); under CRS 2 / (p + q), and under FDH 1 / (p + q).

    1. Split the units at random into halves, and score each half against itself. A unit's bias b
       is (its score in its half - s) / (2^r - 1), averaged over the splits. B = mean(w b).
    2. sigma is the standard deviation of w (s - b - (A - B)).
    3. Pick m = min(n, floor(n^(2r))) units at random. With z the normal quantile, the interval is::

           sum(w s) / sum(w) over those m units  -  B  ±  z sigma / sqrt(m)

    A group keeps the pooled frontier, and takes w, A, B and n from its own units. For Malmquist
    indices s is the logarithm, w is 1, a unit's two periods stay in one half, and r is that of VRS.

    References
    ----------
    Kneip, Simar and Wilson (2015), "When bias kills the variance", Econometric Theory.

    Simar and Zelenyuk (2018), "Central limit theorems for aggregate efficiency", Operations
    Research.

    Kneip, Simar and Wilson (2021), "Inference in dynamic, nonparametric models of production:
    central limit theorems for Malmquist indices", Econometric Theory.

    Examples
    --------
    >>> import dea_teach as dt
    >>> means = asymptotic(dt.aggregate(dt.load("schools")), rng=0)
    >>> int(means.table.loc[("all", "mean"), "units_used"])
    6
    """
    require_share("confidence_level", confidence_level, 0.95)
    require_count("n_splits", n_splits, 1)
    generator, seed = seeded(rng)
    z = float(ndtri((1 + confidence_level) / 2))
    settings = Settings(z, n_splits, recentre, generator)
    if isinstance(result, Aggregate):
        table = _mean_scores(result, settings)
    elif isinstance(result, Malmquist):
        table = _mean_indices(result, settings)
    else:
        require_radial_index(result)
        raise TypeError(
            "asymptotic needs the result of dt.aggregate or dt.malmquist, not a "
            f"{type(result).__name__}. For the mean of scores, use dt.aggregate."
        )
    table.insert(1, "bias", table["estimate"] - table["corrected"])
    return Asymptotic(
        sample=result.sample,
        confidence_level=confidence_level,
        n_splits=n_splits,
        recentre=recentre,
        rng=seed,
        _result=result,
        _table=table,
    )


class Settings(NamedTuple):
    """What all the means of one call share."""

    z: float  # the normal quantile of the confidence level
    n_splits: int
    recentre: bool
    rng: np.random.Generator


class Mean(NamedTuple):
    """A row of the table."""

    estimate: float
    corrected: float
    std_error: float
    lower: float
    upper: float
    units_used: int

    def from_logarithms(self) -> "Mean":
        """Turn a mean of logarithms into a geometric mean."""
        corrected = np.exp(self.corrected)
        return Mean(
            estimate=np.exp(self.estimate),
            corrected=corrected,
            std_error=self.std_error * corrected,  # by the delta method
            lower=np.exp(self.lower),
            upper=np.exp(self.upper),
            units_used=self.units_used,
        )


def mean_with_interval(
    values: Vector, biases: Vector, weights: Vector, rate: float, settings: Settings
) -> Mean:
    """Do the steps in the notes of `asymptotic`, once each unit's bias is known."""
    n = len(values)
    weights = weights / weights.mean()
    estimate = np.mean(weights * values)

    # Step 1. The mean's bias is the mean of the units' biases.
    bias = np.mean(weights * biases)
    corrected = estimate - bias

    # Step 2. Take the standard deviation of the corrected values.
    sigma = np.std(weights * (values - biases - corrected), ddof=1)

    # Step 3. With many variables, what is left of the bias can shrink more slowly than the width of
    # an interval from all the units. It stays small beside the width of one from only m of them.
    m = min(n, subsample_size(n, 2 * rate))
    picked = np.arange(n) if settings.recentre else settings.rng.choice(n, m, replace=False)
    centre = np.average(values[picked], weights=weights[picked]) - bias
    std_error = sigma / np.sqrt(m)
    return Mean(
        estimate=estimate,
        corrected=corrected,
        std_error=std_error,
        lower=centre - settings.z * std_error,
        upper=centre + settings.z * std_error,
        units_used=m,
    )


def _mean_scores(result: Aggregate, settings: Settings) -> pd.DataFrame:
    """Make a row for the weighted and for the plain mean of each group, in each period."""
    sample = result.sample
    scores = result.units["score"].to_numpy()
    weights_of = {"aggregate": result.units["weight"].to_numpy(), "mean": np.ones(len(sample))}
    rate = convergence_rate(result.rts, n_variables(sample))

    biases = np.empty(len(sample))
    means = {}
    for period, rows_of in groups(sample).items():
        everyone = rows_of["all"]
        require_inefficiency(scores[everyone] == 1, period)
        scores_within = partial(_scores_within, result, everyone)
        biases[everyone] = bias_by_halving(
            settings.rng, scores[everyone], scores_within, rate, settings.n_splits
        )
        for group, rows in rows_of.items():
            _require_enough_units(len(rows), f"Group {group!r}")
            for measure, weights in weights_of.items():
                means[period, group, measure] = mean_with_interval(
                    scores[rows], biases[rows], weights[rows], rate, settings
                )

    index = pd.MultiIndex.from_tuples(means, names=[sample.period, "group", "measure"])
    if sample.period is None:
        index = index.droplevel(0)
    table = pd.DataFrame(list(means.values()), index)
    bounded = ["corrected", "lower", "upper"]
    if result.orientation == "input":
        table[bounded] = table[bounded].clip(0, 1)
    else:
        table[bounded] = table[bounded].clip(lower=1)
    return table


def _scores_within(result: Aggregate, period_rows: Rows, half: Rows) -> Vector:
    """Score half of a period's units against each other."""
    x = result.sample.x[period_rows[half]]
    y = result.sample.y[period_rows[half]]
    return Technology(x, y, result.rts).radial(x, y, result.orientation).score


def _mean_indices(result: Malmquist, settings: Settings) -> pd.DataFrame:
    """Make a row for the geometric mean of the index, for each step from a period to the next."""
    if result.rts != "crs":
        raise ValueError(
            "The limit theorem for Malmquist indices is for rts='crs'. Compute them with that."
        )
    sample = result.sample
    pairs = pairs_of(result)
    log_indices = _log_malmquist(result.distances.to_numpy())
    # The programs have constant returns, but the technology need not, so the rate is that of VRS.
    rate = convergence_rate("vrs", n_variables(sample))

    means = {}
    for step, period in enumerate(pairs.timeline.periods[1:]):
        in_step = pairs.step == step
        if not in_step.any():
            continue
        # A unit that is in only one period has no index, but it helps to span that frontier.
        units = pairs.firms(step)
        logs = np.full(len(units), np.nan)
        logs[: in_step.sum()] = log_indices[in_step]

        logs_within = partial(_log_indices_within, sample, units)
        biases = bias_by_halving(settings.rng, logs, logs_within, rate, settings.n_splits)
        biases = np.nan_to_num(biases)  # for a unit that has an index in none of its halves

        has_index = ~np.isnan(logs)
        _require_enough_units(has_index.sum(), f"Period {period_name(period)}")
        weights = np.ones(has_index.sum())
        mean_log = mean_with_interval(logs[has_index], biases[has_index], weights, rate, settings)
        means[period, "malmquist"] = mean_log.from_logarithms()

    index = pd.MultiIndex.from_tuples(means, names=[sample.period, "measure"])
    return pd.DataFrame(list(means.values()), index)


def _log_indices_within(sample: Sample, units: Rows, half: Rows) -> Vector:
    """The log indices of half of the units, on the two frontiers that this half spans.

    `units` has each unit's row of the sample in the early and in the late period, or -1.
    """
    rows = units[half]
    present = rows >= 0
    matched = present.all(axis=1)
    logs = np.full(len(half), np.nan)
    if not matched.any():
        return logs

    scored = rows[matched].ravel()  # each unit's early row, and then its late row
    on_frontiers = []
    for period in (0, 1):
        members = rows[present[:, period], period]
        technology = Technology(sample.x[members], sample.y[members], "crs")
        on_frontiers.append(technology.radial(sample.x[scored], sample.y[scored], "input").score)
    four_efficiencies = np.column_stack(on_frontiers).reshape(-1, 4)
    logs[matched] = _log_malmquist(four_efficiencies)
    return logs


def _log_malmquist(four_efficiencies: Vector) -> Vector:
    """The logarithm of the index itself, without its two parts."""
    return np.log(indices(four_efficiencies)[:, 0])


def _require_enough_units(n: int, name: str) -> None:
    if n < FEWEST:
        raise DataError(
            f"{name} has only {count(n, 'unit')}, and an interval needs {FEWEST}. Merge it with "
            "another, or leave it out."
        )
