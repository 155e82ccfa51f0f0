"""Likelihood-ratio tests of a stochastic frontier."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.linalg import null_space
from scipy.optimize import brentq
from scipy.stats import chi2, f

from ..base.arguments import require_choice, require_share
from ..base.arrays import Matrix, Rows, Vector
from ..base.errors import DataError, FitWarning, warn
from ..base.findings import Finding, Keyword, for_programmers, joined
from ..base.progress import progress
from ..base.result import SampleResult
from ..base.wording import listing
from .clustered import ENOUGH_UNITS, clustered_distribution, design_effect_of_skew, ignores_panel
from .design import Design, derivative, warn_of_bending_shifters
from .estimators import BY_LIKELIHOOD, mle
from .least_squares import least_squares
from .likelihood import ETA, Regression
from .maximum import Edge
from .model import Model
from .result import StochasticFrontier, model_of

ROUNDING = 1e-8  # a smaller statistic counts as zero

TESTS_IGNORE_PANEL = Finding(
    "These tests ignore the panel: they take a unit's rows to be independent, and reject too "
    "often if its waste or luck lasts.",
    for_programmers(" To allow for that, fit with ", Keyword("errors", "clustered"), "."),
)
NO_CLUSTERED_TEST = (
    "A null without random inefficiency lies on an edge, and has no clustered test. Test it on a "
    "fit without errors='clustered', which assumes that a unit's luck does not last."
)
WITHOUT_NOISE = (
    "The fit leaves no room for noise. The critical values do not hold at that edge, where small "
    "samples of pure luck are often taken for inefficient."
)
ASK_BY_NAME = (
    "The clustered test of 'no inefficiency' is our own adaptation, and is made only if you ask "
    "for that null by name."
)


class Null(NamedTuple):
    """A null hypothesis, as the smaller regression that is left under it.

    A null that is `on_the_edge` has sigma_u = 0, so its regression is fitted by least squares.
    Any other fixes  R theta,  where R has a row for each restriction.
    """

    regression: Regression
    n_restrictions: int
    R: Matrix | None = None

    @property
    def on_the_edge(self) -> bool:
        """Whether the null lies on the edge of the parameters' range."""
        return self.R is None


class Threshold(NamedTuple):
    """What a statistic's distribution under the null says of it."""

    critical: float
    p_value: float


def tail(statistic: float, q: int, on_the_edge: bool) -> float:
    """The chance of a larger statistic under a null with q restrictions.

    That is the tail of χ²(q). On an edge it is Kodde and Palm's (1986) bound, ½ χ²(q-1) + ½ χ²(q).
    """
    if statistic <= 0:
        return 1.0
    with_q = chi2.sf(statistic, q)
    if not on_the_edge:
        return float(with_q)
    with_one_fewer = chi2.sf(statistic, q - 1) if q > 1 else 0.0  # χ²(0) is always 0
    return float((with_one_fewer + with_q) / 2)


def _critical_value(null: Null, level: float) -> float:
    """The statistic whose tail is the level."""

    def excess(statistic: float) -> float:
        return tail(statistic, null.n_restrictions, null.on_the_edge) - level

    return brentq(excess, 0, 1e4)


def _clustered_threshold_of_skew(
    statistic: float, data: Regression, cluster: Rows, level: float
) -> Threshold:
    """The threshold of "no inefficiency". Half of the statistic's distribution lies at zero."""
    residual = least_squares(data.X, data.y).residual
    n_units = cluster.max() + 1
    positive_half = f(1, n_units - 1, scale=design_effect_of_skew(residual, cluster))
    critical = positive_half.isf(min(2 * level, 1))
    if statistic <= ROUNDING:
        return Threshold(critical, 1.0)
    return Threshold(critical, positive_half.sf(statistic) / 2)


def _threshold(statistic: float, null: Null, model: Model, level: float) -> Threshold:
    """The critical value and the p-value, which allow for the panel if the fit's errors do."""
    cluster = model.regression.cluster
    covariances = model.fit.covariances
    if cluster is not None and null.on_the_edge:
        return _clustered_threshold_of_skew(statistic, model.regression, cluster, level)
    if cluster is None or covariances is None or null.R is None:
        # On an edge the tail jumps from 1 to as little as ½ at zero. Rounding must not decide.
        p_value = tail(statistic - ROUNDING, null.n_restrictions, null.on_the_edge)
        return Threshold(_critical_value(null, level), p_value)
    distribution = clustered_distribution(null.R, covariances, n_units=cluster.max() + 1)
    return Threshold(distribution.isf(level), distribution.sf(statistic))


def _parameters(data: Regression) -> Matrix:
    """A row for each element of theta, which picks that element out."""
    return np.eye(data.delta.stop + data.n_eta + 2)


def _restricted_loglik(null: Null) -> float:
    if null.on_the_edge:
        return least_squares(null.regression.X, null.regression.y).loglik
    return mle(null.regression._replace(cluster=None)).loglik


def _linear_restriction(data: Regression, R: Matrix, r: Vector) -> Null:
    """The null that  R beta = r.

    Every such beta is one solution plus a combination of R's null space. The combination's
    coefficients are free, so they are those of the smaller regression.
    """
    solution = np.linalg.lstsq(R, r)[0]
    smaller = data._replace(y=data.y - data.X @ solution, X=data.X @ null_space(R))
    return Null(smaller, n_restrictions=len(R), R=R @ _parameters(data)[data.beta])


def _constant_returns(data: Regression, design: Design) -> Null:
    """The null that the elasticities add up to 1 at every observation.

    Their sum is a constant plus a multiple of each variable. The constant must be 1, and each
    multiple 0.
    """
    # The first row of R gives the constant, and row 1 + i the multiple of variable i.
    R = np.zeros((1 + design.variables.shape[1], data.X.shape[1]))
    for quantity in range(design.n_quantities):
        for column, term in enumerate(design.terms):
            match derivative(term, quantity):
                case ():
                    R[0, column] += 1
                case (i,):
                    R[1 + i, column] += 1
    R = R[R.any(axis=1)]
    r = np.zeros(len(R))
    r[0] = -1 if data.is_cost else 1  # a cost's regression has its sign turned
    return _linear_restriction(data, R, r)


def _no_random_inefficiency(data: Regression) -> Null:
    """The null that gamma = 0. Then u is Z delta exactly, so the effects become regressors.

    As in Löthgren (1997), an effect that the frontier already holds counts as a restriction.
    """
    X = data.X
    n_restrictions = 1
    for effect in data.Z.T[1:]:  # all but the intercept
        # The trace of y keeps an exact fit from having a variance of zero, which has no logarithm.
        unexplained = least_squares(X, effect + 1e-12 * data.y).residual
        if unexplained.std() > 1e-8 * effect.std():
            X = np.column_stack([X, effect])
        else:
            n_restrictions += 1
    return Null(data._replace(X=X), n_restrictions)


def _nulls_of_inefficiency(data: Regression) -> dict[str, Null]:
    """The hypotheses that restrict the distribution of u."""
    n_deltas = data.Z.shape[1]
    has_effects = n_deltas > 1
    parameters = _parameters(data)
    deltas = parameters[data.delta]
    nulls = {}
    if has_effects:
        nulls["gamma = 0"] = _no_random_inefficiency(data)
    nulls["no inefficiency"] = Null(data, 1 + n_deltas + data.n_eta)
    if data.lag is not None:
        nulls["constant inefficiency"] = Null(data._replace(lag=None), 1, parameters[[ETA]])
    if has_effects:
        nulls["no effects"] = Null(data._replace(Z=data.Z[:, :1]), n_deltas - 1, deltas[1:])
    elif n_deltas == 1:
        nulls["half-normal"] = Null(data._replace(Z=data.Z[:, :0]), 1, deltas)
    return nulls


def _nulls_of_frontier(data: Regression, design: Design) -> dict[str, Null]:
    """The hypotheses that restrict beta. Most of them drop some columns of X."""
    n_columns = data.X.shape[1]
    shifters = list(range(len(design.terms), n_columns))
    with_further_variables = []
    second_order = []
    for column, term in enumerate(design.terms):
        if any(variable >= design.n_quantities for variable in term):
            with_further_variables.append(column)
        if len(term) == 2:
            second_order.append(column)
    dropped_columns = {
        "no shifters": shifters,
        "no prices" if data.is_cost else "no angles": with_further_variables,
        "cobb-douglas": second_order,
    }

    nulls = {}
    for name, columns in dropped_columns.items():
        if columns:
            R = np.eye(n_columns)[columns]
            nulls[name] = _linear_restriction(data, R, np.zeros(len(columns)))
    nulls["constant returns"] = _constant_returns(data, design)
    return nulls


def _with_clustered_tests(nulls: dict[str, Null], model: Model) -> dict[str, Null]:
    """Those of the nulls that can be tested on a fit with clustered errors."""
    if model.fit.covariances is None:
        raise DataError(
            "Clustered tests need a regular maximum of the likelihood, and this fit has none: see "
            "its .troubles. Try a simpler model."
        )
    inside = {name: null for name, null in nulls.items() if not null.on_the_edge}
    if not inside:
        raise ValueError(NO_CLUSTERED_TEST)
    return inside


class LikelihoodRatio(SampleResult):
    """The result of `likelihood_ratio`."""

    null: str | None
    level: float
    _about_panel: str
    _about_edge: str

    def _sentence(self) -> str:
        legend = (
            "The statistic is twice the log-likelihood that the null hypothesis loses. Above "
            f"'critical', the null is rejected at {100 * self.level:g}%."
        )
        return joined(legend, self._about_panel, self._about_edge)


def likelihood_ratio(
    result: StochasticFrontier, null: str | None = None, *, level: float = 0.05
) -> LikelihoodRatio:
    """Test restrictions on a frontier that was fitted by maximum likelihood.

    Parameters
    ----------
    result : Result
        Of `stochastic_frontier`, `cost_frontier` or `ray_frontier`, by maximum likelihood.
    null : str, optional
        By default, every one that restricts this model: "gamma = 0" (the effects act, but not at
        random), "no inefficiency", "no effects", "half-normal", "no shifters", "no angles",
        "no prices", "cobb-douglas", "constant returns", "constant inefficiency" (over time).
    level : float
        The chance of rejecting a true null that the test allows.

    Returns
    -------
    Result
        `.table` has, for each null, the `statistic`, its `restrictions`, the `critical` value,
        the `p_value` and whether it is `rejected`.

    Notes
    -----
    The statistic is  2 × (log-likelihood of the model - log-likelihood under the null).  Under a
    null with q restrictions it is χ²(q) in large samples. But "gamma = 0" and "no inefficiency"
    lie on the edge of the parameters' range. They get Kodde and Palm's bound, which is the
    mixture  ½ χ²(q - 1) + ½ χ²(q).

    In a pooled panel these distributions reject too often. If the frontier was fitted with
    `errors="clustered"`, the statistic is the same, but its critical value and p-value allow for
    the panel, by Rao and Scott's correction. The two nulls on the edge are then left out.

    But a pooled half-normal fit has a clustered test of "no inefficiency", if that is asked for by
    name. It divides the statistic by the design effect of the residuals' skew, and takes F in
    place of χ². That is our adaptation, and rests on simulations alone. It needs independent
    units, so fit with `period_shifters=True`.

    References
    ----------
    Kodde and Palm (1986), "Wald criteria for jointly testing equality and inequality
    restrictions", Econometrica.

    Löthgren (1997), "A multiple output stochastic ray frontier production model", paper V of his
    thesis at the Stockholm School of Economics, Table 2.

    Rao and Scott (1984), "On chi-squared tests for multiway contingency tables with cell
    proportions estimated from survey data", Annals of Statistics.

    Examples
    --------
    >>> import dea_teach as dt
    >>> fit = dt.stochastic_frontier(dt.load("rice"))
    >>> print(likelihood_ratio(fit).table["critical"].round(2).to_dict())
    {'no inefficiency': 2.71, 'constant returns': 3.84}
    """
    if not isinstance(result, StochasticFrontier) or result.estimator not in BY_LIKELIHOOD:
        raise TypeError(
            "likelihood_ratio needs a stochastic, cost or ray frontier with estimator='mle', "
            "'random-effects' or 'time-varying'."
        )
    require_share("level", level, 0.05)
    model = model_of(result)
    nulls = _nulls_of_inefficiency(model.regression)
    nulls |= _nulls_of_frontier(model.regression, model.design)
    if null is not None:
        require_choice("null", null, nulls)
        nulls = {null: nulls[null]}
    about_panel = ""
    if result.errors == "clustered":
        rests_on_skew = result.estimator == "mle" and result.distribution == "half-normal"
        if not (rests_on_skew and null == "no inefficiency"):
            nulls = _with_clustered_tests(nulls, model)
        about_panel = "The critical values and p-values are clustered by unit."
        if len(result.sample.labels.unique(level=0)) < ENOUGH_UNITS:
            about_panel += f" With fewer than {ENOUGH_UNITS} units they can still reject too often."
        if null is None:
            about_panel += f" {ASK_BY_NAME if rests_on_skew else NO_CLUSTERED_TEST}"
    elif ignores_panel(result.sample, result.estimator, result.errors):
        about_panel = TESTS_IGNORE_PANEL

    rows = {}
    for name in progress(list(nulls), "Testing"):
        hypothesis = nulls[name]
        statistic = 2 * (result.loglik - _restricted_loglik(hypothesis))
        threshold = _threshold(statistic, hypothesis, model, level)
        rows[name] = {
            "statistic": statistic,
            "restrictions": hypothesis.n_restrictions,
            "critical": threshold.critical,
            "p_value": threshold.p_value,
            "rejected": statistic > threshold.critical,
        }
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("null")

    if "constant returns" in nulls:
        warn_of_bending_shifters(model.design, "the test of 'constant returns' is wrong.")
    better_fits = table.index[table["statistic"] < -1e-3]
    if not better_fits.empty:
        warn(
            f"The model fits better under {listing(map(repr, better_fits))} than without it, so "
            "the full fit is only a local maximum.",
            FitWarning,
        )
    table["statistic"] = table["statistic"].clip(lower=0)
    return LikelihoodRatio(
        sample=result.sample,
        null=null,
        level=level,
        _table=table,
        _about_panel=about_panel,
        _about_edge=WITHOUT_NOISE if model.fit.edge is Edge.NO_NOISE else "",
    )
