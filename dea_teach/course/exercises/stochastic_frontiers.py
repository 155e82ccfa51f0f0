"""The exercises of lesson 11."""

from functools import cache

import numpy as np

from ...samples.bundled import load
from ...stochastic.frontier import stochastic_frontier
from ...stochastic.result import StochasticFrontier
from .exercise import Exercise

RESIDUALS = np.array([0.3, 0.1, -0.1, -0.3])


@cache
def _rice(form: str = "cobb-douglas", estimator: str = "mle") -> StochasticFrontier:
    return stochastic_frontier(load("rice"), form=form, estimator=estimator)


EXERCISES = {
    "cols_by_hand": Exercise(
        lambda: float(np.exp(RESIDUALS[2] - RESIDUALS.max())),
        "One lucky farm sets everyone's score, as in DEA.",
        {
            "That is measured against the average line. Lift it to the best farm first.": lambda: (
                float(np.exp(RESIDUALS[2]))
            ),
            "The residuals are logarithms: take exp of the gap.": lambda: float(
                1 + RESIDUALS[2] - RESIDUALS.max()
            ),
        },
    ),
    "translog_elasticity": Exercise(
        lambda: float(_rice("translog").elasticities["labour"].mean()),
        "The coefficient alone is the elasticity of a farm with 1 of every input.",
        {
            "That is the coefficient of log(labour). In a translog it is not the elasticity.": (
                lambda: float(_rice("translog").params["estimate"]["log(labour)"])
            ),
            "That is the scale elasticity, the sum over all inputs.": lambda: float(
                _rice("translog").elasticities["scale"].mean()
            ),
        },
    ),
    "lasting_inefficiency": Exercise(
        lambda: float(_rice(estimator="random-effects").table["efficiency"].mean()),
        "It is higher than before: a bad year now counts as luck, and only a bad record as waste.",
        {
            "That is the pooled fit, in which inefficiency is new each year.": lambda: float(
                _rice().table["efficiency"].mean()
            ),
            "That is fixed effects, which compares each farm with the single best.": lambda: float(
                _rice(estimator="fixed-effects").table["efficiency"].mean()
            ),
        },
    ),
}
