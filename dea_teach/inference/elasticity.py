"""A cautious interval for the scale elasticity at each unit's projection onto the frontier.

The steps are those of `schemes/cautious.py`, for the two elasticities of `measures/scale.py`:

1. Hold each unit at its projection onto the full sample's frontier.
2. Against each subsample, take both elasticities at those inputs and that mix of outputs. Take no
   logarithms, since an elasticity can be 0.
3. A slope is the difference between two heights of the frontier, whose errors partly cancel. So the
   factor is s / sqrt(1 - s²). The rate r is that of variable returns, but at most 1/3.
4. The interval runs from the lower elasticity less its allowance, to the upper one plus its own.
"""

from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..base.arrays import TOLERANCE, Matrix, Rows
from ..base.seeds import Seed
from ..measures.frontiers import Frontiers
from ..measures.reference_set import ReferenceSet
from ..measures.scale import Scale, projections, slope
from ..solver.pseudo_samples import subsample_distances
from .layout import plain_layout
from .rates import convergence_rate, n_variables
from .scheme import resample
from .schemes.cautious import Cautious, Measure, Quantity, Stratum

ELASTICITIES = ["elasticity_lower", "elasticity_upper"]
FASTEST_FOR_ELASTICITY = 1 / 3  # a frontier's slope is found more slowly than its place
ELASTICITY_NOTE = (
    "The scale elasticity's intervals are in .elasticity. Those of the largest units can show "
    "decreasing returns where there are none: in simulations, the 95% intervals of the largest "
    "tenth covered as little as 85%."
)


def scale_elasticities(result: Scale) -> Measure:
    """The two elasticities, as a measure for `Cautious` to subsample."""
    rate = min(convergence_rate("vrs", n_variables(result.sample)), FASTEST_FOR_ELASTICITY)
    quantities = [
        Quantity(name, result.table[name].to_numpy(), rate, logarithmic=False, errors_cancel=True)
        for name in ELASTICITIES
    ]
    strata = []
    for reference_set in Frontiers(result.sample, "vrs").reference_sets:
        x, y = projections(reference_set, result.orientation)
        against = partial(_against_subsamples, x, y, reference_set, result.delta)
        strata.append(Stratum(len(reference_set.members), reference_set.rows, against))
    return Measure(quantities, strata, plain_layout(result.sample.labels, ELASTICITIES))


def _against_subsamples(
    x: Matrix, y: Matrix, reference_set: ReferenceSet, delta: float, subsamples: Rows
) -> Matrix:
    """Both elasticities at the points (x, y), in the shape (subsamples, 2, points)."""
    peers = reference_set.peers

    def output_scores(inputs: Matrix) -> Matrix:
        return subsample_distances(inputs, y, peers.x, peers.y, subsamples, "vrs", "output")

    # The points lie beyond a subsample's frontier, so growth is counted from its height there.
    height = output_scores(x)
    with np.errstate(divide="ignore", invalid="ignore"):  # it may make none of some output
        lower = slope(output_scores(x * (1 + delta)) / height, delta)
        upper = slope(output_scores(x * (1 - delta)) / height, -delta)
    return np.stack([lower, upper], axis=1)


class Run(NamedTuple):
    """A scheme, and the replicates that it gave."""

    scheme: Cautious
    replicates: Matrix


@dataclass
class ElasticityBootstrap:
    """It subsamples when it is first asked for intervals, and keeps the replicates for any level.

    That takes longer than the bootstrap of scale efficiency, which should not have to wait for it.
    """

    result: Scale
    kappa: float
    n_resamples: int
    seed: Seed
    n_jobs: int | None

    @cached_property
    def run(self) -> Run:
        scheme = Cautious(scale_elasticities(self.result), self.kappa)
        # Drawing from a Generator moves it on, and the seed must stay as it is.
        rng = np.random.default_rng(deepcopy(self.seed))
        return Run(scheme, resample(scheme, rng, self.n_resamples, n_jobs=self.n_jobs))

    def intervals(self, level: float) -> pd.DataFrame:
        """A row for each unit, with its two estimates and one interval round them both."""
        scheme, replicates = self.run
        allowances = scheme.allowance(replicates, slice(None), level)
        below, above = allowances.reshape(len(ELASTICITIES), -1)

        table = self.result.table[ELASTICITIES]
        # More input never makes less output, so no elasticity is below 0.
        lower = (table["elasticity_lower"] - below).clip(lower=0)
        # Where inputs cannot be cut there is no upper estimate, as the frontier is vertical.
        upper = (table["elasticity_upper"] + above).fillna(np.inf)

        has_failed = (self.result.table["status"] == "failed") | lower.isna()
        statuses = {"no estimate": has_failed, "unbounded": np.isinf(upper) | np.isinf(below)}
        return table.assign(
            lower=lower.mask(has_failed),
            upper=upper.mask(has_failed),
            status=np.select(list(statuses.values()), list(statuses), default="ok"),
        )


def returns_shown(intervals: pd.DataFrame) -> pd.Series:
    """The returns that each interval shows, which are "undecided" unless it leaves out 1."""
    verdicts = {
        "increasing": intervals["lower"] > 1 + TOLERANCE,
        "decreasing": intervals["upper"] < 1 - TOLERANCE,
    }
    returns = np.select(list(verdicts.values()), list(verdicts), default="undecided")
    return pd.Series(returns, intervals.index)
