"""The truth behind the slacks-based, directional, price and network scores.

These depend on a unit's every amount, and not only on its two indices. So each is worked out from
the result's own sample, which may add prices to the drawn one, or call an input a bad output. A
bad output then truly acts as that input did: less of it costs good output.
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..base.arrays import Matrix, Vector
from ..base.result import SampleResult
from ..base.wording import listing
from ..measures.directional import Directional, direction_steps
from ..measures.frontiers import Frontiers
from ..measures.network import NetworkEfficiency
from ..measures.prices import PriceEfficiency, goal_of, prices_of
from ..measures.sbm import SlacksBased
from .sample import SimulatedSample, world_of
from .true_scores import true_beta, true_cost_efficiency, true_revenue_efficiency
from .world import LINKS, RATINGS, World, output_index, typical_values

OWN_TRUTH = "Or pass truth=: a function of the sample."


class Units(NamedTuple):
    """A result's units as their world sees them, with the columns in the result's order."""

    world: World
    x: Matrix  # the inputs and then any bad outputs, in multiples of their typical values
    y: Matrix
    typical_x: Vector
    typical_y: Vector
    level: Vector  # of the frontier, in each row's period


def _drawn(sample: SimulatedSample, rows: pd.Index, columns: Sequence[Hashable]) -> Matrix:
    """These columns of the drawn sample, with NaN for a row that it does not have."""
    return sample.frame.set_axis(sample.labels).reindex(rows)[list(columns)].to_numpy(float)


def _units(result: SampleResult, sample: SimulatedSample) -> Units:
    """The result's units, if they are the drawn ones and their world has a truth about them."""
    world = world_of(sample)
    if not isinstance(world, World) or world.noise:
        raise ValueError(
            "The truth behind this score is known only in a dt.simulate.World without noise. "
            f"Use such a world. {OWN_TRUTH}"
        )
    if world.two_nodes and not isinstance(result, NetworkEfficiency):
        raise ValueError(
            f"With two nodes, this score has no truth. Use dt.network_efficiency. {OWN_TRUTH}"
        )

    scored = result.sample
    x_names = [*scored.inputs, *scored.bad_outputs]
    y_names = list(scored.outputs)
    x = np.hstack([scored.x, scored.b])
    has_same_names = set(x_names) == set(sample.inputs) and set(y_names) == set(sample.outputs)
    is_as_drawn = has_same_names and np.array_equal(
        np.hstack([x, scored.y]), _drawn(sample, scored.labels, x_names + y_names)
    )
    if not is_as_drawn:
        raise ValueError(
            "The truth is about the sample as it was drawn. Keep its units' labels and its "
            f"columns {listing(map(repr, sample.inputs + sample.outputs))}; you may add prices, or "
            f"call an input a bad output. {OWN_TRUTH}"
        )

    periods_passed = np.zeros(len(scored))
    if world.periods > 1:
        periods_passed = scored.labels.get_level_values(1).to_numpy(float) - world.start
    typical_x = typical_values(world.inputs, "x")[x_names].to_numpy()
    typical_y = typical_values(world.outputs, "y")[y_names].to_numpy()
    return Units(
        world=world,
        x=x / typical_x,
        y=scored.y / typical_y,
        typical_x=typical_x,
        typical_y=typical_y,
        level=(1 + world.progress) ** periods_passed,
    )


def _require_convex(world: World) -> None:
    if world.elasticity > 1:
        raise ValueError(
            "This true score is a convex program, and with an elasticity above 1 the technology is "
            f"not convex. For increasing returns, use fixed_input=. {OWN_TRUTH}"
        )


def _require_own_frontier(result: SlacksBased | Directional) -> None:
    """In a panel, other peers may estimate another period's frontier, and it is not known which."""
    if result.reference is not None and result.sample.period is not None:
        raise ValueError(
            "In a panel, the truth is about each period's own frontier. Drop reference=. "
            + OWN_TRUTH
        )


def price_truth(result: PriceEfficiency, sample: SimulatedSample) -> pd.DataFrame:
    units = _units(result, sample)
    if goal_of(result) == "cost":
        w = prices_of(result) * units.typical_x
        overall = true_cost_efficiency(units.world, units.x, units.y, w, units.level)
    else:
        p = prices_of(result) * units.typical_y
        overall = true_revenue_efficiency(units.world, units.x, units.y, p, units.level)
    return pd.DataFrame({"overall": overall}, result.sample.labels)


def directional_truth(result: Directional, sample: SimulatedSample) -> pd.DataFrame:
    """The directions "mean" and "range" are the sample's own, and so the truth is in its steps."""
    units = _units(result, sample)
    _require_own_frontier(result)
    if result.sample.bad_outputs and (units.world.fixed_input or units.world.elasticity > 1):
        raise ValueError(
            "dt.directional assumes that good and bad outputs can be scaled down together, and "
            f"under increasing returns they cannot. Use a world without those. {OWN_TRUTH}"
        )
    frontiers = Frontiers(
        result.sample, result.rts, result.reference, bad_outputs=True, negative=True
    )
    gx = np.empty_like(units.x)
    gy = np.empty_like(units.y)
    for reference_set in frontiers.reference_sets:
        steps = direction_steps(reference_set.units, reference_set.peers, result.direction)
        gx[reference_set.rows] = np.hstack([steps.x, steps.b]) / units.typical_x
        gy[reference_set.rows] = steps.y / units.typical_y
    beta = true_beta(units.world, units.x, units.y, gx, gy, units.level)
    return pd.DataFrame({"beta": beta}, result.sample.labels)


def slacks_based_truth(result: SlacksBased, sample: SimulatedSample) -> pd.DataFrame:
    from .true_programs import true_sbm  # only now, or every study would load cvxpy

    units = _units(result, sample)
    _require_own_frontier(result)
    _require_convex(units.world)
    is_bad = np.arange(units.x.shape[1]) >= len(result.sample.inputs)
    efficiency = true_sbm(units.world, units.x, units.y, is_bad, units.level, result.orientation)
    return pd.DataFrame({"efficiency": efficiency}, result.sample.labels)


def network_truth(result: NetworkEfficiency, sample: SimulatedSample) -> pd.DataFrame:
    from .true_programs import true_network_score

    units = _units(result, sample)
    if result.network != sample.network or result.sample.inputs != sample.inputs:
        raise ValueError(
            "The true network score needs a world with two_nodes=True, and "
            f"dt.network_efficiency(sample, sample.network). {OWN_TRUTH}"
        )
    _require_convex(units.world)
    ratings = _drawn(sample, result.sample.labels, list(RATINGS)) / list(RATINGS.values())
    caps = np.array([result.network.caps[name] / typical for name, typical in LINKS.items()])
    score = true_network_score(
        units.world, units.x, units.y, output_index(ratings), caps, units.level
    )
    return pd.DataFrame({"score": score}, result.sample.labels)
