"""A fitted stochastic frontier, as the user sees it."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from ..base.arrays import Matrix
from ..base.findings import Finding, Kind, for_programmers, joined
from ..base.result import SampleResult
from .clustered import IGNORES_PANEL, how_to_read, ignores_panel
from .design import elasticities, warn_of_bending_shifters
from .model import Model
from .slopes import DistanceFunction, describe_wrong_slopes


class StochasticFrontier(SampleResult):
    """The result of `stochastic_frontier`."""

    form: str
    distribution: str
    shifters: tuple[Hashable, ...]
    effects: tuple[Hashable, ...]
    estimator: str
    errors: str
    period_shifters: bool
    _model: Model
    _wrong_slopes: pd.DataFrame

    @property
    def params(self) -> pd.DataFrame:
        """The `estimate` and `std_error` of each coefficient and effect, `sigma2` and `gamma`."""
        fit = self._model.fit
        names = pd.Index(self._model.parameter_names, name="parameter")
        return pd.DataFrame({"estimate": fit.estimates, "std_error": fit.standard_errors}, names)

    @property
    def loglik(self) -> float:
        """The log-likelihood at the estimates."""
        return float(self._model.fit.loglik)

    @property
    def troubles(self) -> tuple[str, ...]:
        """What went wrong with the fit, in words. Empty for a regular one."""
        return tuple(map(str, self._model.fit.troubles))

    @property
    def elasticities(self) -> pd.DataFrame:
        """At each observation, the frontier's elasticity in each input, and their sum, `scale`."""
        slopes = self._slopes()
        return pd.DataFrame(
            np.column_stack([slopes, slopes.sum(axis=1)]),
            self.sample.labels,
            [*self.sample.inputs, "scale"],
        )

    @property
    def wrong_slopes(self) -> pd.DataFrame:
        """Whether the frontier slopes the wrong way, at each observation and in each variable.

        It is true of an input if more of it lowers output. It is true of an output if more of it
        allows more of the others in a ray frontier, or lowers cost in a cost frontier.
        """
        warn_of_bending_shifters(self._model.design, "these slopes are not the frontier's.")
        return self._wrong_slopes.copy()

    def _slopes(self) -> Matrix:
        warn_of_bending_shifters(self._model.design, "these elasticities are wrong.")
        return elasticities(self._model.design, self._model.fit.beta)

    def _meaning(self) -> str:
        return "80% of the output that the unit's inputs and luck allowed"

    def _about_errors(self) -> str:
        if np.isnan(self._model.fit.standard_errors).all():
            return ""
        if ignores_panel(self.sample, self.estimator, self.errors):
            return IGNORES_PANEL
        if self.errors == "clustered":
            return how_to_read(len(self.sample.labels.unique(level=0)))
        return ""

    def _sentence(self) -> str:
        legend = Finding(f"An efficiency of 0.8 means {self._meaning()}", kind=Kind.LEGEND)
        mean = self._table["efficiency"].mean()
        return joined(
            Finding(legend, f"; the mean is {mean:.2f} ({self.form}, {self.estimator})."),
            for_programmers("The coefficients are in .params."),
            self._about_errors(),
            Finding(joined(*self._model.fit.troubles), kind=Kind.TROUBLE),
            *self._model.fit.notes,
            describe_wrong_slopes(self._wrong_slopes, self.sample, self._model.regression.is_cost),
        )


class RayFrontier(StochasticFrontier):
    """The result of `ray_frontier`."""

    angles: str
    normalize: bool
    _distance_function: DistanceFunction


class CostFrontier(StochasticFrontier):
    """The result of `cost_frontier`."""

    cost: Hashable
    prices: tuple[Hashable, ...]

    @property
    def elasticities(self) -> pd.DataFrame:
        """Of cost in each output; and the scale elasticity, `scale`, which is 1 over their sum."""
        slopes = self._slopes()
        return pd.DataFrame(
            np.column_stack([slopes, 1 / slopes.sum(axis=1)]),
            self.sample.labels,
            [*self.sample.outputs, "scale"],
        )

    def _meaning(self) -> str:
        return "that 80% of the cost would have done, given the unit's outputs, prices and luck"


def model_of(result: StochasticFrontier) -> Model:
    """The fitted model behind a result, which is not for its user."""
    return result._model


def distance_function_of(result: RayFrontier) -> DistanceFunction:
    """The fitted frontier as a function of any inputs and outputs, which is for drawing it."""
    return result._distance_function
