"""What the production, ray and cost frontiers share: from the user's options to a fitted model."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..base.arguments import require_choice
from ..base.arrays import Vector
from ..base.errors import DataError, FitWarning, warn
from ..base.findings import joined
from ..base.wording import count
from ..samples.sample import Names, Sample, column_names
from .clustered import EFFECTS_FALL_SHORT, clusters, require_no_lone_unit
from .design import Design, build_design, covariates, require_independent
from .estimators import BY_LIKELIHOOD, ESTIMATORS, Fit
from .least_squares import least_squares, within
from .likelihood import Regression
from .panel import inefficiency_groups, lags

FORMS = ("cobb-douglas", "translog")
COST_FORMS = ("cobb-douglas", "translog-outputs", "translog")
DISTRIBUTIONS = ("half-normal", "truncated-normal")
ERRORS = ("independent", "clustered")


class Specification(NamedTuple):
    """The options of `stochastic_frontier`, checked and with their defaults filled in."""

    form: str
    distribution: str
    shifters: tuple[Hashable, ...]
    effects: tuple[Hashable, ...]
    estimator: str
    errors: str
    period_shifters: bool


class Model(NamedTuple):
    """A fitted frontier, with all that it takes to describe it and to fit it under restrictions."""

    design: Design
    regression: Regression
    fit: Fit
    parameter_names: list[str]
    table: pd.DataFrame  # each observation's efficiency and residual


def _require_estimator(estimator: str) -> None:
    if isinstance(estimator, str) and estimator.lower().startswith("true"):
        raise ValueError(
            f"estimator={estimator!r} is not offered. Greene's (2005) true fixed and true random "
            "effects keep a unit's lasting differences apart from its inefficiency. Our "
            "'fixed-effects' and 'random-effects' are other models, which count all that lasts as "
            "inefficiency. To allow for lasting differences that you can measure, use shifters=."
        )
    require_choice("estimator", estimator, ESTIMATORS)


def specify(
    form: str,
    distribution: str | None,
    shifters: Names,
    effects: Names,
    estimator: str,
    errors: str,
    period_shifters: bool,
    forms: tuple[str, ...] = FORMS,
) -> Specification:
    """Check each option, and that they go together."""
    require_choice("form", form, forms)
    _require_estimator(estimator)
    require_choice("errors", errors, ERRORS)
    shifters = column_names(shifters)
    effects = column_names(effects)
    if not distribution:
        distribution = "truncated-normal" if effects else "half-normal"
    require_choice("distribution", distribution, DISTRIBUTIONS)
    if effects and (estimator != "mle" or distribution != "truncated-normal"):
        raise ValueError(
            "effects= move the mean of a truncated normal, and need estimator='mle'. Leave out "
            "distribution= and estimator=."
        )
    if distribution == "truncated-normal" and estimator not in BY_LIKELIHOOD:
        raise ValueError(
            "distribution='truncated-normal' needs estimator='mle', 'random-effects' or "
            "'time-varying'."
        )
    return Specification(form, distribution, shifters, effects, estimator, errors, period_shifters)


def _effects(sample: Sample, specification: Specification, n_groups: int) -> pd.DataFrame:
    """Z, which gives the mean of each group's inefficiency. For a half-normal it has no columns."""
    Z = pd.DataFrame(index=range(n_groups))
    if specification.distribution == "truncated-normal":
        Z["intercept"] = 1.0
    if specification.effects:
        Z = pd.concat([Z, covariates(sample, specification.effects, "effects")], axis=1)
    return Z


def _require_enough_observations(n_observations: int, n_parameters: int) -> None:
    if n_observations <= n_parameters:
        raise DataError(
            f"Too few units: {count(n_observations, 'observation')} for {n_parameters} parameters. "
            "Add units, or use a simpler model."
        )


def _require_change_within_units(regression: Regression, names: pd.Index) -> None:
    regressors = regression.X[:, 1:]  # all but the intercept
    changes = within(regressors, regression.group)
    is_rounding = np.abs(changes) <= 1e-12 * np.abs(regressors)
    changes[is_rounding] = 0.0
    require_independent(
        pd.DataFrame(changes, columns=names[1:]),
        "Fixed effects use only change within a unit: drop it, or use 'random-effects'.",
    )


def _require_residuals(regression: Regression) -> None:
    residual = least_squares(regression.X, regression.y).residual
    if np.abs(residual).max() < 1e-9:
        raise DataError(
            "The regressors fit the output exactly, which leaves neither noise nor inefficiency. "
            "Is one of them computed from it?"
        )


def _with_clusters(
    regression: Regression, sample: Sample, specification: Specification, n_parameters: int
) -> Regression:
    """The regression with each unit as a cluster, if the data can carry clustered errors."""
    cluster = clusters(sample, n_parameters)
    regressors = regression.X
    if specification.estimator == "fixed-effects":
        regressors = within(regressors[:, 1:], cluster)
    require_no_lone_unit(regressors, cluster, sample)
    if specification.effects:
        require_no_lone_unit(regression.Z, cluster, sample)
    return regression._replace(cluster=cluster)


def fit_model(
    sample: Sample,
    specification: Specification,
    y: Vector,
    further_variables: pd.DataFrame | None = None,
    is_cost: bool = False,
) -> Model:
    """Fit a frontier to y, which is the log of the output, of the outputs' length, or of the cost.

    The `further_variables` are a ray frontier's angles, or a cost frontier's log relative prices.
    """
    estimator = specification.estimator

    # 1. Build the regressors: X for the frontier, and Z for the mean of the inefficiency.
    design = build_design(
        sample,
        specification.form,
        specification.shifters,
        further_variables,
        is_cost,
        specification.period_shifters,
    )
    group = inefficiency_groups(sample, estimator)
    n_groups = group.max() + 1
    lag = lags(sample) if estimator == "time-varying" else None
    Z = _effects(sample, specification, n_groups)
    # Inefficiency raises a cost, so it lowers minus the cost, as it lowers an output.
    regression = Regression(
        -y if is_cost else y, design.X.to_numpy(), Z.to_numpy(float), group, lag, is_cost
    )

    names = [*design.X, *(f"effect: {name}" for name in Z)]
    if lag is not None:
        names.append("eta")
    names += ["sigma2", "gamma"]

    # 2. Check that the data can tell the parameters apart.
    n_parameters = len(names)
    if estimator == "fixed-effects":
        n_parameters += n_groups - 1  # each further unit has an intercept of its own
    _require_enough_observations(len(sample), n_parameters)
    require_independent(design.X)
    if Z.size:
        require_independent(Z)
    if estimator == "fixed-effects":
        _require_change_within_units(regression, design.X.columns)
    _require_residuals(regression)
    if specification.errors == "clustered":
        regression = _with_clusters(regression, sample, specification, len(names))

    # 3. Estimate, and give a cost frontier its own sign again.
    fit = ESTIMATORS[estimator](regression)
    if is_cost:
        fit = fit._replace(beta=-fit.beta)
    if specification.effects and fit.covariances is not None:
        fit = fit._replace(notes=(*fit.notes, EFFECTS_FALL_SHORT))
    if fit.troubles:
        warn(joined(*fit.troubles), FitWarning)

    residual = y - regression.X @ fit.beta
    table = pd.DataFrame({"efficiency": fit.efficiency, "residual": residual}, sample.labels)
    return Model(design, regression, fit, names, table)
