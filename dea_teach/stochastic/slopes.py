"""Where a fitted frontier slopes the wrong way, and the shape of a ray frontier."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..base.arrays import Matrix, Vector
from ..base.errors import FitWarning, warn
from ..base.findings import Finding, Kind, for_programmers, joined
from ..samples.sample import Sample
from .design import Design, elasticities, log_frontier
from .model import Model
from .polar import to_polar, to_shares

STEP = 1e-5  # a little more of an output, as a share of the outputs' length
ROUNDING = 1e-12


class DistanceFunction(NamedTuple):
    """A fitted ray frontier, read as the output distance function  D(x, y) = ‖y‖ / f(x, mix of y).

    D is 1 on the frontier, and less below it. The shifters are held at their means.
    """

    design: Design
    beta: Vector
    angles: str
    divisors: Vector  # what each output was divided by before the fit

    def log_distance(self, x: Matrix, y: Matrix) -> Vector:
        """Log D at each row of inputs and outputs, in the sample's units of measurement."""
        outputs = y / self.divisors
        length, mix = to_shares(outputs) if self.angles == "shares" else to_polar(outputs)
        if self.angles == "log":
            mix = np.log(mix)
        variables = np.hstack([np.log(x), mix])
        return np.log(length) - log_frontier(self.design, self.beta, variables)


def negative_elasticities(
    design: Design, beta: Vector, sample: Sample, names: Sequence[Hashable]
) -> pd.DataFrame:
    """Whether more of each named quantity lowers the frontier, at each observation."""
    return pd.DataFrame(elasticities(design, beta) < -ROUNDING, sample.labels, list(names))


def find_wrong_slopes(function: DistanceFunction, sample: Sample) -> pd.DataFrame:
    """Whether a ray frontier slopes the wrong way in each input and output, at each observation.

    An input's slope is wrong if its elasticity is negative. An output's is wrong if more of it
    lowers the distance D, for then the unit could make more of every output.
    """
    lowers_output = negative_elasticities(function.design, function.beta, sample, sample.inputs)

    # A step, and not an elasticity, so that an output of zero is judged too.
    length, _ = to_polar(sample.y / function.divisors)
    before = function.log_distance(sample.x, sample.y)
    allows_more = np.zeros(sample.y.shape, bool)
    for k, divisor in enumerate(function.divisors):
        more = sample.y.copy()
        more[:, k] += STEP * length * divisor
        after = function.log_distance(sample.x, more)
        allows_more[:, k] = after < before - ROUNDING

    is_wrong = np.hstack([lowers_output, allows_more])
    return pd.DataFrame(is_wrong, sample.labels, [*sample.inputs, *sample.outputs])


def consequence_of_more(name: Hashable, sample: Sample, is_cost: bool = False) -> str:
    """What more of a variable does, where the frontier slopes the wrong way in it."""
    if is_cost:
        return "lowers cost"
    if name in sample.inputs:
        return "lowers output"
    return "allows more of the other outputs"


def describe_wrong_slopes(
    wrong_slopes: pd.DataFrame, sample: Sample, is_cost: bool = False
) -> Finding:
    """Say in which variables the frontier slopes the wrong way, and how often, if it ever does."""
    counts = wrong_slopes.sum()
    faults = []
    for name, n_wrong in counts[counts > 0].items():
        consequence = consequence_of_more(name, sample, is_cost)
        faults.append(f"more {name!r} {consequence} at {n_wrong:,}")
    if not faults:
        return Finding()
    n_affected = wrong_slopes.any(axis=1).sum()
    rows = "units" if sample.period is None else "observations"
    statement = (
        f"The fitted frontier slopes the wrong way at {n_affected:,} of {len(sample):,} {rows}: "
        f"{'; '.join(faults)}. Do not rely on their efficiencies."
    )
    advice = for_programmers("They are marked in .wrong_slopes.")
    return Finding(joined(statement, advice), kind=Kind.TROUBLE)


def warn_if_it_falls(model: Model, wrong_slopes: pd.DataFrame, sample: Sample) -> None:
    """Warn if the frontier falls in every quantity at once, at most of the observations.

    A translog often bends the wrong way somewhere, a minor input's slope can be negative by chance,
    and a distance function has a ratio of outputs among its inputs. Those get no warning.
    """
    if wrong_slopes.all(axis=1).mean() > 0.5:
        warn(describe_wrong_slopes(wrong_slopes, sample, model.regression.is_cost), FitWarning)
