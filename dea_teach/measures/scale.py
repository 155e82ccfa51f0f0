"""Scale efficiency, the class of returns, and the scale elasticity (Löthgren and Tambour 1996)."""

from functools import partial
from numbers import Real
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..base.arguments import require_choice
from ..base.arrays import NEGLIGIBLE, Matrix, Rows, Vector
from ..base.result import SampleResult
from ..base.technologies import Orientation
from ..samples.sample import Sample
from ..solver.backend import FAILED, INFEASIBLE, OK, status_names
from ..solver.pseudo_samples import Units
from ..solver.technology import Technology
from .frontiers import Frontiers
from .reference_set import ReferenceSet, as_efficiency
from .unsolved import warn_if_unsolved

# Ever shorter steps along the frontier, in search of the facet that touches a point.
STEPS = (1e-2, 1e-4, 1e-6)
TOUCHING = 1e-11  # a change in a score that is only rounding


class Scale(SampleResult):
    """The result of `scale`."""

    orientation: Orientation
    delta: float
    _exact: pd.DataFrame

    @property
    def exact(self) -> pd.DataFrame:
        """The two elasticities from the multiplier program: their limits as delta shrinks.

        They differ only at a corner. The upper is NaN where the frontier is vertical.
        """
        return self._exact.copy()

    def _sentence(self) -> str:
        returns = self._table["returns"]
        small = (returns == "increasing").sum()
        right = (returns == "constant").sum()
        large = (returns == "decreasing").sum()
        move = "cut its inputs" if self.orientation == "input" else "raised its outputs"
        return (
            "A scale efficiency of 0.9 means 10% less output per input than at the best size, and "
            "an elasticity of 1.2 that 1% more of every input gives 1.2% more output. The counts "
            f"are untested, and judge each unit once it has {move} to the frontier. Too small "
            f"(increasing returns): {small:,}; the best size: {right:,}; too large: {large:,}."
        )


class Elasticities(NamedTuple):
    """A row for each unit: the scale elasticities from steps of delta, and their exact limits."""

    status: Rows
    lower: Vector
    upper: Vector
    exact_lower: Vector
    exact_upper: Vector


def slope(output_scores: Vector, step: float) -> Vector:
    """The change of output that these scores allow, relative to a step in all inputs."""
    growth = output_scores - 1
    return np.where(np.abs(growth) < TOUCHING, 0.0, growth / step)


def tangent(technology: Technology, x: Matrix, y: Matrix, sign: int) -> Vector:
    """The exact elasticity toward more (sign 1) or less (-1) input, for points on the frontier.

    Shadow prices from a little further along belong to a facet. If that facet also passes
    through the point, they solve `formulations.elasticity_bound`; if not, take a shorter step.
    """
    n_inputs = x.shape[1]
    slopes = np.full(len(x), np.nan)
    unsettled = np.arange(len(x))
    for length in STEPS:
        step = sign * length
        further = technology.radial(x[unsettled] * (1 + step), y[unsettled], "output")
        input_prices = further.prices[:, :n_inputs]
        slopes[unsettled] = (input_prices * x[unsettled]).sum(axis=1)
        # Going back along the facet must lead to the point itself, whose output score is 1.
        score_at_point = further.score - step * slopes[unsettled]
        touches = np.abs(score_at_point - 1) <= TOUCHING
        unsettled = unsettled[~touches]
    return slopes


def projections(reference_set: ReferenceSet, orientation: Orientation) -> Units:
    """Move each unit onto the frontier. An input projection onto a vertical part is raised."""
    technology = reference_set.technology
    x = reference_set.units.x
    y = reference_set.units.y
    if orientation == "input":
        theta = technology.radial(x, y, "input").score
        x = x * np.nan_to_num(theta, nan=1.0)[:, None]
    phi = technology.radial(x, y, "output").score
    return Units(x, y * np.nan_to_num(phi, nan=1.0)[:, None])


def elasticities(
    reference_set: ReferenceSet,
    orientation: Orientation,
    delta: float,
) -> Elasticities:
    """The scale elasticities at each unit's projection onto the frontier."""
    technology = reference_set.technology

    # 1. Project each unit.
    x, y = projections(reference_set, orientation)

    # 2. Find how much the frontier makes from a little more, and a little less, of every input.
    with_more = technology.radial(x * (1 + delta), y, "output")
    with_less = technology.radial(x * (1 - delta), y, "output")

    # 3. The frontier is concave, so it is flatter toward more input than toward less.
    return Elasticities(
        # More input is always possible, so only the solver can be at fault there.
        status=np.where(with_more.status == OK, with_less.status, FAILED),
        lower=slope(with_more.score, delta),
        upper=slope(with_less.score, -delta),
        exact_lower=tangent(technology, x, y, sign=1),
        exact_upper=tangent(technology, x, y, sign=-1),
    )


def classify(scale_efficiency: Vector, crs: Vector, nirs: Vector, vrs: Vector) -> np.ndarray:
    """Each unit's class of returns, from its efficiencies under three technologies.

    The NIRS efficiency equals that under CRS where returns increase, and that under VRS where
    they decrease. Asking which is nearer needs no tolerance. A NaN gives "unknown".
    """
    gap_to_crs = nirs - crs
    gap_to_vrs = vrs - nirs
    return np.select(
        [scale_efficiency == 1, gap_to_crs < gap_to_vrs, gap_to_crs >= gap_to_vrs],
        ["constant", "increasing", "decreasing"],
        default="unknown",
    )


def _warn_of_missing_elasticities(labels: pd.Index, status: Rows, delta: float) -> None:
    """A missing upper elasticity is usual, and users silence it. A failure must still show."""
    warn_if_unsolved(labels, np.where(status == FAILED, FAILED, OK), opening="No elasticity for")
    warn_if_unsolved(
        labels,
        np.where(status == INFEASIBLE, INFEASIBLE, OK),
        opening="No upper elasticity for",
        infeasible=(
            f"no mix of units gets by on {100 * delta:g}% less of every input than the projection."
        ),
        outcome="It is NaN; the other columns hold.",
    )


def scale(sample: Sample, *, orientation: Orientation = "input", delta: float = 0.01) -> Scale:
    """Find whether each unit is too small or too large, and by how much size matters there.

    Parameters
    ----------
    sample : Sample
        In a panel, each period has its own frontier.
    orientation : {"input", "output"}
        Returns to scale belong to the frontier. This chooses the projection onto it.
    delta : float
        The share by which all inputs are raised for the lower elasticity, and cut for the upper.

    Returns
    -------
    Result
        `.table` has `scale_efficiency` (CRS over VRS efficiency, in (0, 1]), `returns`
        ("increasing", "constant" or "decreasing"), `elasticity_lower`, `elasticity_upper` and
        `status`. At the frontier's smallest units inputs cannot be lowered: there the upper
        elasticity is NaN and the status "infeasible". `.exact` has the bounds without a delta.
        For a confidence interval, see `.elasticity` of `bootstrap(result, method="cautious")`.

    Notes
    -----
    Let (x, y) be the unit's projection onto the VRS frontier, and phi the VRS output score::

        scale_efficiency = CRS efficiency / VRS efficiency
        elasticity_lower = (phi((1 + delta) x, y) - 1) / delta
        elasticity_upper = (1 - phi((1 - delta) x, y)) / delta

    Returns are constant where scale efficiency is 1. Elsewhere they increase if the NIRS
    efficiency equals that under CRS, and decrease if it equals that under VRS.

    References
    ----------
    Löthgren and Tambour (1996), "Scale efficiency and scale elasticity in DEA-models: a
    bootstrapping approach", Stockholm School of Economics.

    Banker and Thrall (1992), "Estimation of returns to scale using data envelopment analysis",
    European Journal of Operational Research.

    Examples
    --------
    >>> import warnings
    >>> plants = Sample.from_arrays(x=[2, 4, 8, 12, 7, 10], y=[2, 6, 9, 10, 5, 7.5])
    >>> with warnings.catch_warnings(action="ignore"):
    ...     table = scale(plants).table
    >>> table["returns"].tolist()[:3]
    ['increasing', 'constant', 'decreasing']
    >>> table.loc[1, ["elasticity_lower", "elasticity_upper"]].astype(float).round(2).tolist()
    [0.5, 1.33]
    """
    require_choice("orientation", orientation, ("input", "output"))
    if not isinstance(delta, Real) or not 1e-6 <= float(delta) < 1:
        raise ValueError(
            f"delta is a share of the inputs, from 1e-6 to below 1: 0.01 for 1%. Got {delta!r}."
        )

    vrs_frontiers = Frontiers(sample, "vrs")
    crs = as_efficiency(Frontiers(sample, "crs").radial(orientation).score, orientation)
    nirs = as_efficiency(Frontiers(sample, "nirs").radial(orientation).score, orientation)
    vrs = as_efficiency(vrs_frontiers.radial(orientation).score, orientation)
    scale_efficiency = crs / vrs
    scale_efficiency[scale_efficiency >= 1 - NEGLIGIBLE] = 1.0

    bounds = vrs_frontiers.score(partial(elasticities, orientation=orientation, delta=delta))
    # The user has been told already of the units that have no score.
    scored = ~np.isnan(scale_efficiency)
    _warn_of_missing_elasticities(sample.labels, np.where(scored, bounds.status, OK), delta)

    columns = {
        "scale_efficiency": scale_efficiency,
        "returns": classify(scale_efficiency, crs, nirs, vrs),
        "elasticity_lower": bounds.lower,
        "elasticity_upper": bounds.upper,
        "status": status_names(np.where(scored, bounds.status, FAILED)),
    }
    exact = {"elasticity_lower": bounds.exact_lower, "elasticity_upper": bounds.exact_upper}
    return Scale(
        sample=sample,
        orientation=orientation,
        delta=delta,
        _table=pd.DataFrame(columns, sample.labels),
        _exact=pd.DataFrame(exact, sample.labels),
    )
