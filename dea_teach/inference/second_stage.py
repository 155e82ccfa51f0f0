"""Why units differ: a truncated regression of their distances, corrected for bias."""

from collections.abc import Hashable
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from ..base.arguments import require_choice, require_count, require_share
from ..base.arrays import Vector
from ..base.errors import DataError, FitWarning, warn
from ..base.findings import Finding, Keyword, Kind, for_programmers, joined
from ..base.result import SampleResult
from ..base.seeds import Seed, seeded
from ..base.wording import count, listing, unit_name
from ..measures.efficiency import Efficiency
from ..samples.sample import Names, Sample, column_names, units_recur
from ..stochastic.design import baselines, covariates, require_independent
from .double_bootstrap import Regression, corrected_regression, second_bootstrap
from .intervals import Interval
from .jackknife import deal_units, jackknife
from .scheme import require_room
from .schemes.scores import RadialScores, radial_scores
from .truncated import SPARE_ROWS, TruncatedFit

Method = Literal["bootstrap", "jackknife"]

N_QUANTILES = 200  # over which the expected efficiency is integrated
TOLERATED_DIVERGENCE = 0.01  # the share of resamples whose fit may diverge without a remark

# The jackknife's limits. benchmarks/panel_second_stage.py measures it.
MANY_VARIABLES = 4  # inputs and outputs, from which its coverage can fall short
FEW_UNITS = 30  # in the average period, below which it can too
FEWEST_UNITS = 6  # that it has been tried with; fewer get no intervals

LEGEND = (
    "The coefficients explain the distance, 1 / efficiency, so a positive one means less "
    "efficient; on_efficiency is the mean change in efficiency from one more of the effect. "
    "This assumes that the effects do not move the frontier, and shows no cause."
)
DIVERGED = (
    "The likelihood of the truncated regression has no clear maximum for the {which} scores: "
    "most lie near the frontier, with a long tail. {consequence} Look for an outlier, or try the "
    "other orientation or technology."
)


def _goes_with(names: pd.Index, direction: str, baseline_of: dict[str, str]) -> list[Finding]:
    """Say that these effects go with "lower" or "higher" efficiency, and than what."""
    sentences = []
    numbers = [repr(name) for name in names if name not in baseline_of]
    if numbers:
        sentences.append(f"More of {listing(numbers)} goes with {direction} efficiency.")
    for name in names:
        if name in baseline_of:
            baseline = baseline_of[name]
            sentences.append(f"{name!r} goes with {direction} efficiency than {baseline!r}.")
    return [Finding(sentence, kind=Kind.CLEAR) for sentence in sentences]


class SecondStage(SampleResult):
    """The result of `second_stage`."""

    effects: tuple[Hashable, ...]
    method: Method
    n_resamples: int
    confidence_level: float
    rng: Seed
    _result: Efficiency
    _corrected: Vector
    _troubles: tuple[str, ...]
    _caveat: str

    @property
    def units(self) -> pd.DataFrame:
        """Each unit's `efficiency`, and that `corrected` for bias."""
        return self._result.table[["efficiency"]].assign(corrected=1 / self._corrected)

    def _verdicts(self) -> list[Finding]:
        """Which effects have an interval above 0, which below, and which one that holds 0."""
        effects = self._table.iloc[1:-1]  # without the intercept and sigma
        baseline_of = baselines(self.sample, self.effects)
        harmful = effects.index[effects["lower"] > 0]
        helpful = effects.index[effects["upper"] < 0]
        holds_zero = (effects["lower"] <= 0) & (effects["upper"] >= 0)

        verdicts = _goes_with(harmful, "lower", baseline_of)
        verdicts += _goes_with(helpful, "higher", baseline_of)
        unclear = []
        for name in effects.index[holds_zero]:
            if name in baseline_of:
                unclear.append(f"{name!r} against {baseline_of[name]!r}")
            else:
                unclear.append(repr(name))
        if unclear:
            words = f"Not clear at {100 * self.confidence_level:g}%: {listing(unclear)}."
            verdicts.append(Finding(words, kind=Kind.UNCLEAR))
        return verdicts

    def _notes_on_bootstrap(self) -> list[str]:
        source = "The intervals are those of Simar and Wilson's double bootstrap."
        notes: list[str] = [Finding(source, kind=Kind.LEGEND)]
        if units_recur(self.sample):
            notes += [
                "A unit's periods count as independent, so the intervals are too narrow.",
                for_programmers("Leave out ", Keyword("method"), " to treat units as whole."),
            ]
        return notes

    def _notes_on_jackknife(self) -> list[str]:
        n_units = _units(self.sample).nunique()
        left_out = f"each of the {n_units:,} units"
        if self.n_resamples < n_units:
            left_out = f"each of {self.n_resamples:,} random groups of the {n_units:,} units"
        source = (
            f"The intervals are a jackknife's: {left_out} is left out in turn, with all its "
            "periods, and the rest are scored again."
        )
        notes: list[str] = [Finding(source, kind=Kind.LEGEND)]
        n_variables = len(self.sample.inputs) + len(self.sample.outputs)
        if n_variables >= MANY_VARIABLES:
            notes.append(
                f"With {n_variables} inputs and outputs, an effect's size tends to be understated. "
                "In simulations with 60 units, 95% intervals held it 89% of the time with four "
                "inputs and outputs, and only 47% with six, where 13% found an effect that was "
                "not there. Merge or drop some if you can."
            )
        units_per_period = len(self.sample) // self.sample.labels.get_level_values(1).nunique()
        if units_per_period < FEW_UNITS:
            notes.append(
                f"With only {units_per_period} units in the average period, even a large effect "
                "may not show as clear, and the intervals can miss too often: in a simulation "
                "with 21, those of 95% covered 83%."
            )
        return notes

    def _sentence(self) -> Finding:
        notes: list[str] = [*self._verdicts(), Finding(LEGEND, kind=Kind.LEGEND)]
        has_intervals = self._table["lower"].notna().any()
        if has_intervals and self.method == "jackknife":
            notes += self._notes_on_jackknife()
        elif has_intervals:
            notes += self._notes_on_bootstrap()
        notes += [Finding(trouble, kind=Kind.TROUBLE) for trouble in self._troubles]
        return joined(*notes, self._caveat)


def second_stage(
    result: Efficiency,
    *,
    effects: Names,
    method: Method | None = None,
    n_resamples: int = 2000,
    confidence_level: float = 0.95,
    rng: Seed = None,
) -> SecondStage:
    """Regress the units' distances from the frontier on further columns.

    Parameters
    ----------
    result : Result
        Of `efficiency`, in either orientation. A panel has a frontier for each period, and one
        regression for all.
    effects : str or list of str
        Columns of the sample. One of text becomes a dummy for each of its values but the first.
    method : {"bootstrap", "jackknife"}, optional
        How the intervals are made; the estimates are the same. By default it is "jackknife" where
        a unit occurs in several periods, and "bootstrap" otherwise. The bootstrap takes the rows
        to be independent, so in a panel its intervals are too narrow.
    n_resamples : int
        Of the second bootstrap; the first has 100. The jackknife needs only one for each unit.
        If there are more units than this, it leaves them out in this many random groups.
    confidence_level : float
    rng : int or numpy.random.Generator, optional

    Returns
    -------
    Result
        `.table` has the `intercept`, each effect and `sigma`, with their `estimate` and the
        interval from `lower` to `upper`. A positive coefficient means *less* efficient.
        `on_efficiency` puts it on the scale of efficiency: for a value of a text, it is the
        change from the text's first value. `.units` has the corrected scores, and `.method` says
        which method was used.

    Notes
    -----
    A unit's distance is 1 / efficiency. With its effects z, the model is::

        distance = z'beta + error,   error ~ N(0, sigma²), truncated on the left at 1 - z'beta

    A first bootstrap draws distances from the fitted model, and scores the units against the
    pseudo samples that they give, to correct the distances for bias. The model is fitted again to
    the corrected distances, and a second bootstrap from that fit gives basic intervals.

    In a panel, a unit's waste persists, and a jackknife replaces the second bootstrap. It leaves
    out each of the G units with all its periods, scores the rest again, adds the full sample's
    corrections for bias, and fits the model. If b_g is the estimate without unit g, that gives::

        estimate ± t × √((G - 1) / G × Σ (b_g - mean of the b_g)²)

    Student's t has one degree of freedom fewer than the units that the coefficient in effect rests
    on, so a rare category gets a wide interval. One that a single unit has gets none.

    The effects must not move the frontier itself. That is called separability, and is not tested.

    References
    ----------
    Simar and Wilson (2007), "Estimation and inference in two-stage, semi-parametric models of
    production processes", Journal of Econometrics. This is their algorithm 2. The jackknife is
    our adaptation, and rests on simulations alone.

    Examples
    --------
    >>> import dea_teach as dt
    >>> fit = second_stage(dt.efficiency(dt.load("schools")), effects="program", rng=0)
    >>> fit.table.index.tolist()
    ['intercept', 'program = Follow Through', 'sigma']
    >>> panel = dt.efficiency(dt.load("rice"), orientation="output")
    >>> second_stage(panel, effects=["schooling", "upland_share"], rng=0).method
    'jackknife'
    """
    _require_own_scores(result)
    method = _chosen_method(method, result.sample)
    require_count("n_resamples", n_resamples, 2)
    require_share("confidence_level", confidence_level, 0.95)
    generator, seed = seeded(rng)
    effects = column_names(effects)
    regressors = _regressors(result, effects)
    require_room(n_resamples, regressors.shape[1] + 1)

    scores = radial_scores(result)
    Z = regressors.to_numpy(float)
    regression = corrected_regression(scores, Z, generator)

    tail = (1 - confidence_level) / 2
    if regression.fit.diverged(Z):
        # Along the likelihood's ridge the coefficients run off, but the fitted distribution of
        # the distances settles. The effects on efficiency depend on that distribution alone.
        consequence = (
            "The coefficients mean nothing and get no intervals; the changes in efficiency hold."
        )
        limits = _no_limits(regression, DIVERGED.format(which="corrected", consequence=consequence))
    elif method == "jackknife":
        units = _units(result.sample)
        limits = _by_jackknife(scores, regression, regressors, units, n_resamples, tail, generator)
    else:
        limits = _by_bootstrap(regression, regressors, n_resamples, tail, generator)
    limits.interval.lower[-1] = np.maximum(limits.interval.lower[-1], 0)  # sigma is not negative

    troubles = limits.troubles
    if regression.first_fit_diverged and not regression.fit.diverged(Z):
        rough = DIVERGED.format(which="uncorrected", consequence="Take the result as rough.")
        warn(rough, FitWarning)
        troubles = (rough, *troubles)

    table = pd.DataFrame(
        {
            "estimate": regression.fit.parameters,
            "lower": limits.interval.lower,
            "upper": limits.interval.upper,
            "on_efficiency": _marginal_effects(regression.fit, regressors, result.sample, effects),
        },
        pd.Index([*regressors, "sigma"], name="parameter"),
    )
    return SecondStage(
        sample=result.sample,
        effects=effects,
        method=method,
        n_resamples=n_resamples,
        confidence_level=confidence_level,
        rng=seed,
        _result=result,
        _corrected=regression.corrected,
        _troubles=troubles,
        _caveat=limits.caveat,
        _table=table,
    )


class Limits(NamedTuple):
    """The interval of each coefficient and then of sigma, with what went wrong in making them."""

    interval: Interval
    troubles: tuple[str, ...] = ()  # which were warned of
    caveat: str = ""  # which was not


def _no_limits(regression: Regression, reason: str) -> Limits:
    """Warn that there are no intervals, and keep the reason for the result to repeat."""
    warn(reason, FitWarning)
    missing = np.full(len(regression.fit.parameters), np.nan)
    return Limits(Interval(missing, missing), (reason,))


def _by_bootstrap(
    regression: Regression,
    regressors: pd.DataFrame,
    n_resamples: int,
    tail: float,
    rng: np.random.Generator,
) -> Limits:
    outcome = second_bootstrap(regression.fit, regressors.to_numpy(float), n_resamples, tail, rng)
    if outcome.share_diverged <= TOLERATED_DIVERGENCE:
        return Limits(outcome.interval)
    caveat = (
        f"In {outcome.share_diverged:.0%} of the resamples the likelihood had no clear maximum, "
        "which makes the intervals lopsided."
    )
    return Limits(outcome.interval, caveat=caveat)


def _by_jackknife(
    scores: RadialScores,
    regression: Regression,
    regressors: pd.DataFrame,
    units: pd.Index,
    n_resamples: int,
    tail: float,
    rng: np.random.Generator,
) -> Limits:
    """`units` names the unit of each row."""
    if units.nunique() < FEWEST_UNITS:
        return _no_limits(
            regression,
            f"There are no intervals: they need {FEWEST_UNITS} units, and this panel has "
            f"{units.nunique()}. More periods of the same units cannot make up for that.",
        )
    groups = deal_units(units, n_resamples, rng)
    outcome = jackknife(scores, regression, regressors.to_numpy(float), groups, tail)

    if outcome.unsettled:
        first_group = units[groups == outcome.unsettled[0]].unique()
        return _no_limits(
            regression,
            f"There are no intervals: without unit {listing(map(unit_name, first_group))}, the "
            "likelihood of the truncated regression has no clear maximum. That is so in "
            f"{len(outcome.unsettled):,} of the jackknife's {groups.max() + 1:,} fits. Look for an "
            "outlier, or try the other orientation or technology.",
        )

    undetermined = regressors.columns[np.isnan(outcome.interval.lower[:-1])]
    if undetermined.empty:
        return Limits(outcome.interval)
    left_out = "unit" if n_resamples >= units.nunique() else "group of units"
    trouble = (
        f"There is no interval for {listing(map(repr, undetermined))}: without a single "
        f"{left_out} there would be no estimate, so the effect cannot be told from that "
        f"{left_out}'s own waste. Merge rare values, or drop the effect."
    )
    warn(trouble, FitWarning)
    return Limits(outcome.interval, (trouble,))


def _units(sample: Sample) -> pd.Index:
    """The unit of each row."""
    return sample.labels.get_level_values(0)


def _chosen_method(method: Method | None, sample: Sample) -> Method:
    if method is None:
        return "jackknife" if units_recur(sample) else "bootstrap"
    require_choice("method", method, ("bootstrap", "jackknife"))
    if method == "jackknife" and not units_recur(sample):
        raise ValueError(
            "method='jackknife' is for a panel, and no unit of this sample occurs in two periods. "
            "Leave out method=, or name the sample's columns with unit= and period=."
        )
    return method


def _require_own_scores(result: Efficiency) -> None:
    if not isinstance(result, Efficiency):
        raise TypeError(
            f"second_stage needs the result of dt.efficiency, not a {type(result).__name__}."
        )
    if result.leave_out or result.reference not in (None, result.sample):
        raise ValueError(
            "second_stage needs units scored against their own sample. Leave out reference= and "
            "leave_out=."
        )


def _regressors(result: Efficiency, effects: tuple[Hashable, ...]) -> pd.DataFrame:
    """The intercept and the effects, if the inefficient units are enough to tell them apart."""
    if not effects:
        raise ValueError("effects= is empty. Name the columns that may explain efficiency.")
    regressors = covariates(result.sample, effects, "effects")
    named_twice = len(set(effects)) < len(effects)
    if named_twice or "intercept" in regressors or "sigma" in regressors:
        raise DataError(
            "Name each effect once, and rename one that is called 'intercept' or 'sigma'."
        )
    n_effects = regressors.shape[1]
    regressors.insert(0, "intercept", 1.0)

    inefficient = result.table["efficiency"].to_numpy() < 1
    needed = regressors.shape[1] + SPARE_ROWS
    if inefficient.sum() < needed:
        raise DataError(
            f"Too few inefficient units: {inefficient.sum()} of {len(regressors)}, where "
            f"{count(n_effects, 'effect')} would need {needed}. The efficient ones say nothing "
            "of the effects. Use fewer effects, or fewer inputs and outputs."
        )
    require_independent(regressors)
    require_independent(
        regressors[inefficient],
        "That is so among the inefficient units. Drop it, or merge its rare values.",
    )
    return regressors


def _mean_efficiency(fit: TruncatedFit, regressors: pd.DataFrame) -> float:
    """The expected efficiency, averaged over the units."""
    chances = (np.arange(N_QUANTILES) + 0.5) / N_QUANTILES
    distances = fit.exceeded_with(chances[:, None], regressors.to_numpy(float))
    return float(np.mean(1 / distances))


def _marginal_effects(
    fit: TruncatedFit, regressors: pd.DataFrame, sample: Sample, effects: tuple[Hashable, ...]
) -> pd.Series:
    """Each regressor's average marginal effect on expected efficiency.

    For a column of 0s and 1s, whether a text's dummy or a number, it is the change from 0 to 1.
    For any other it is the slope. A unit has one value of a text at a time, so the text's other
    dummies are 0.
    """
    changes = {}
    for effect in effects:
        columns = list(covariates(sample, [effect], "effects"))
        for column in columns:
            before = regressors.copy()
            if set(regressors[column]) == {0, 1}:
                before[columns] = 0.0
                step = 1.0
            else:
                step = 1e-4 * regressors[column].std(ddof=0)
            after = before.copy()
            after[column] += step
            change = _mean_efficiency(fit, after) - _mean_efficiency(fit, before)
            changes[column] = change / step
    return pd.Series(changes)
