"""Cost and revenue efficiency, each split into a technical and an allocative part."""

from functools import partial
from typing import Literal

import numpy as np
import pandas as pd

from ..base.arrays import TOLERANCE, Matrix, Rows, Vector, snapped
from ..base.errors import DataError
from ..base.result import SampleResult
from ..base.technologies import TECHNOLOGIES, Orientation, Returns, technology_name
from ..samples.sample import Sample, price_matrix
from .frontiers import Frontiers
from .reference_set import ReferenceSet

Goal = Literal["cost", "revenue"]


class PriceEfficiency(SampleResult):
    """The result of `cost_efficiency` or `revenue_efficiency`."""

    rts: Returns
    _goal: Goal
    _targets: pd.DataFrame

    @property
    def targets(self) -> pd.DataFrame:
        """The inputs that cost least, or the outputs that earn most; in a tie, one choice."""
        return self._targets.copy()

    def _sentence(self) -> str:
        reading = {
            "cost": "the output could be made at 80% of the cost",
            "revenue": "the unit earns 80% of what its inputs could",
        }[self._goal]
        return (
            f"Under {TECHNOLOGIES[self.rts]}, an overall efficiency of 0.8 means that {reading}. "
            "It is technical efficiency (no waste) times allocative (proportions to suit prices)."
        )


def goal_of(result: PriceEfficiency) -> Goal:
    return result._goal


def relative_prices(sample: Sample, side: Orientation, measure: str) -> Matrix:
    """Each unit's input or output prices, scaled so that its own bundle is worth 1."""
    prices = price_matrix(sample, side)
    if prices.shape[1] == 0:
        raise DataError(
            f"{measure} needs a price for each {side}, and this sample has none. Name their "
            f"columns with dt.Sample(..., {side}_prices=[...]), in the order of the {side}s."
        )
    amounts = sample.x if side == "input" else sample.y
    worth = (prices * amounts).sum(axis=1)
    return prices / worth[:, None]


def prices_of(result: PriceEfficiency) -> Matrix:
    """The relative prices at which the result values each unit's inputs, or its outputs."""
    side: Orientation = "input" if result._goal == "cost" else "output"
    return relative_prices(result.sample, side, f"{result._goal}_efficiency")


def overall_on_subsamples(
    reference_set: ReferenceSet, subsamples: Rows, goal: Goal, prices: Matrix
) -> Matrix:
    """The units' overall efficiencies against each subsample of the peers, in rows.

    `prices` are the whole sample's relative prices, at which a unit's own cost or revenue is 1.
    """
    from ..lp.formulations import max_revenue, min_cost  # only now, or plotting would load cvxpy
    from ..solver.runner import run_on_subsamples

    units = reference_set.units
    peers = [reference_set.peers.x, reference_set.peers.y]
    prices = prices[reference_set.rows]
    if goal == "cost":
        program = partial(min_cost, rts=reference_set.rts)
        least_cost = run_on_subsamples(program, [prices, units.y], peers, subsamples).value
        return snapped(least_cost)

    program = partial(max_revenue, rts=reference_set.rts)
    most_revenue = run_on_subsamples(program, [units.x, prices], peers, subsamples).value
    # Peers that can earn nothing from a unit's inputs do not reach it.
    most_revenue[most_revenue <= TOLERANCE] = np.nan
    return snapped(1 / most_revenue)


def _decomposition(sample: Sample, overall: Vector, technical: Vector) -> pd.DataFrame:
    """Farrell's split of overall efficiency into its technical and its allocative part."""
    allocative = overall / technical
    allocative[allocative >= 1 - TOLERANCE] = 1.0
    # Multiplying back keeps the split exact where rounding has been removed.
    columns = {"overall": technical * allocative, "technical": technical, "allocative": allocative}
    return pd.DataFrame(columns, sample.labels)


def cost_efficiency(sample: Sample, *, rts: Returns = "vrs") -> PriceEfficiency:
    """Compare each unit's cost with the least that its output could cost, at its own prices.

    Parameters
    ----------
    sample : Sample
        With `input_prices`.
    rts : {"vrs", "crs", "nirs", "ndrs", "fdh"}

    Returns
    -------
    Result
        `.table` has `overall` (least cost / cost), `technical` (the input score) and
        `allocative` (their ratio), each in (0, 1]. `.targets` has the cheapest inputs.

    Notes
    -----
    For a unit (x0, y0) with input prices w, among peers (X, Y)::

        least cost = min w'X' weights  subject to  Y' weights >= y0,  weights >= 0
        overall    = least cost / w'x0 = technical * allocative

    The weights are limited as for `efficiency`.

    References
    ----------
    Farrell (1957), "The measurement of productive efficiency", Journal of the Royal Statistical
    Society A.

    Examples
    --------
    >>> import dea_teach as dt
    >>> cost_efficiency(dt.load("electricity")).table.mean().round(3).to_dict()
    {'overall': 0.729, 'technical': 0.798, 'allocative': 0.914}
    """
    rts = technology_name(rts)
    frontiers = Frontiers(sample, rts)
    w = relative_prices(sample, "input", "cost_efficiency")
    # The mix must make the unit's outputs, and may use any inputs.
    unlimited = np.full_like(w, np.inf)
    mixes = frontiers.best_mix(x=unlimited, y=sample.y, w=w, p=np.zeros_like(sample.y))
    cheapest_inputs = mixes.of(sample.x)
    # At these prices the unit's own cost is 1.
    overall = (w * cheapest_inputs).sum(axis=1)
    technical = frontiers.radial("input").score
    return PriceEfficiency(
        sample=sample,
        rts=rts,
        _goal="cost",
        _table=_decomposition(sample, overall, technical),
        _targets=pd.DataFrame(cheapest_inputs, sample.labels, list(sample.inputs)),
    )


def revenue_efficiency(sample: Sample, *, rts: Returns = "vrs") -> PriceEfficiency:
    """Compare each unit's revenue with the most that its inputs could earn, at its own prices.

    Parameters
    ----------
    sample : Sample
        With `output_prices`.
    rts : {"vrs", "crs", "nirs", "ndrs", "fdh"}

    Returns
    -------
    Result
        `.table` has `overall` (revenue / greatest revenue), `technical` (1 / the output score)
        and `allocative` (their ratio), each in (0, 1]. `.targets` has the best outputs.

    Notes
    -----
    For a unit (x0, y0) with output prices p, among peers (X, Y)::

        greatest revenue = max p'Y' weights  subject to  X' weights <= x0,  weights >= 0
        overall          = p'y0 / greatest revenue = technical * allocative

    The weights are limited as for `efficiency`.

    References
    ----------
    Cooper, Seiford and Tone (2007), Data Envelopment Analysis: A Comprehensive Text.

    Examples
    --------
    With one output there is no mix to get wrong.

    >>> import dea_teach as dt
    >>> print(revenue_efficiency(dt.load("rice")).table["allocative"].min())
    1.0
    """
    rts = technology_name(rts)
    frontiers = Frontiers(sample, rts)
    p = relative_prices(sample, "output", "revenue_efficiency")
    # The mix must get by on the unit's inputs, and may make any outputs.
    mixes = frontiers.best_mix(x=sample.x, y=np.zeros_like(p), w=np.zeros_like(sample.x), p=p)
    best_outputs = mixes.of(sample.y)
    # At these prices the unit's own revenue is 1.
    overall = 1 / (p * best_outputs).sum(axis=1)
    technical = 1 / frontiers.radial("output").score
    return PriceEfficiency(
        sample=sample,
        rts=rts,
        _goal="revenue",
        _table=_decomposition(sample, overall, technical),
        _targets=pd.DataFrame(best_outputs, sample.labels, list(sample.outputs)),
    )
