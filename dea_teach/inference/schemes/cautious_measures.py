"""The measures that `Cautious` subsamples. Each is a function from a result to a `Measure`.

Their parts are partials of functions at the top level, not closures, so that a bootstrap can be
pickled.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...base.arrays import Matrix, Rows, Vector, snapped
from ...base.technologies import Orientation, Returns
from ...measures.changes import INDICES, indices, pairs_of
from ...measures.efficiency import Efficiency
from ...measures.frontiers import Frontiers
from ...measures.malmquist import Malmquist
from ...measures.prices import relative_prices
from ...measures.reference_set import ReferenceSet
from ...measures.scale import Scale
from ...measures.slack import SlackEfficiency
from ...solver.pseudo_samples import own_distances, subsample_distances
from ...solver.technology import Technology
from ..layout import plain_layout
from ..rates import bias_by_halving, convergence_rate, n_variables
from ..scheme import Range
from .cautious import Measure, Quantity, Stratum
from .scores import Frontier, radial_scores

# The theory's rates need many units near the frontier, and an index rests on the frontier's slope,
# which is found more slowly than its place. With few variables, simulations need these limits on r.
FASTEST_FOR_SCORES = 0.4
FASTEST_FOR_SCALE = 0.5
FASTEST_FOR_INDEX = 1 / 3
FASTEST_FOR_PARTS = 0.5

N_SPLITS = 20  # halvings of the sample, for the cap

# A measure of the units in a reference set: against each subsample of its peers.
ScoreOnSubsamples = Callable[[ReferenceSet, Rows], Matrix]


def measure_of_units(
    frontiers: Frontiers, quantity: Quantity, score: ScoreOnSubsamples, uses_cvxpy: bool = False
) -> Measure:
    """Make the measure that has one number for each unit, and one stratum for each period.

    `score(reference_set, subsamples)` returns a row of those numbers for each subsample of peers.
    """
    strata = [
        Stratum(
            n_units=len(reference_set.members),
            rows=reference_set.rows,
            against=partial(_one_quantity, partial(score, reference_set)),
        )
        for reference_set in frontiers.reference_sets
    ]
    layout = plain_layout(frontiers.sample.labels, [quantity.name])
    most_peers = max(stratum.n_units for stratum in strata)
    return Measure([quantity], strata, layout, uses_cvxpy, most_peers)


def _one_quantity(against: Callable[[Rows], Matrix], subsamples: Rows) -> Matrix:
    """Add the axis for the quantities, which a stratum's answer must have."""
    return against(subsamples)[:, None, :]


def radial_distance(result: Efficiency) -> Measure:
    """The distance, 1 / efficiency. The true frontier lies further out, so the truth is higher.

    With p inputs and q outputs, the theory's rate is 2 / (p + q) under constant returns,
    1 / (p + q) under FDH, and else 2 / (p + q + 1). The subsamples use it, or 0.4 if that is less.
    An interval [d, d'] for the distance is [1 / d', 1 / d] for the efficiency.
    """
    scores = radial_scores(result)
    rate = min(convergence_rate(result.rts, n_variables(result.sample)), FASTEST_FOR_SCORES)
    quantity = Quantity("distance", scores.distances, rate, truth="higher")
    strata = [
        Stratum(
            n_units=len(frontier.X),
            rows=frontier.rows,
            against=partial(_one_quantity, frontier.against_subsamples),
            cap_pool=partial(_corrected_log_distances, frontier),
        )
        for frontier in scores.frontiers
    ]
    most_peers = max(stratum.n_units for stratum in strata)
    return Measure([quantity], strata, scores.layout, most_peers=most_peers)


def _corrected_log_distances(frontier: Frontier, rng: np.random.Generator) -> Vector:
    """How far the peers lie from the true frontier. The cap is a quantile of these.

    A unit that scores 1 errs by its whole true distance, so these show how large errors tend to be.

    1. Score the peers against each other, and take each one's log distance L.
    2. Split them at random into two halves, and score each against its own half alone. Do that
       20 times, and let H be a peer's mean log distance.
    3. Its bias is (H - L) / (2 ** r - 1), where r is the theory's rate, without the limit of 0.4.
    4. Its corrected log distance is L less that bias.
    """
    # Under FDH nearly all units score 1, in both halves too, so the cap would be near 0. Variable
    # returns give larger distances, and so a cap that is on the safe side.
    rts: Returns = "vrs" if frontier.rts == "fdh" else frontier.rts
    rate = convergence_rate(rts, frontier.X.shape[1] + frontier.Y.shape[1])

    def log_distances_within(rows: Rows) -> Vector:
        return np.log(own_distances(frontier.X[rows], frontier.Y[rows], rts, frontier.orientation))

    logs = log_distances_within(np.arange(len(frontier.X)))
    return logs - bias_by_halving(rng, logs, log_distances_within, rate, N_SPLITS)


def scale_efficiency(result: Scale) -> Measure:
    """Scale efficiency alone, without the elasticities."""
    estimate = result.table["scale_efficiency"].to_numpy()
    rate = min(convergence_rate("vrs", n_variables(result.sample)), FASTEST_FOR_SCALE)
    quantity = Quantity("scale_efficiency", estimate, rate, possible=Range(most=1))
    score = partial(_scale_efficiencies, result.orientation)
    return measure_of_units(Frontiers(result.sample, "vrs"), quantity, score)


def _scale_efficiencies(
    orientation: Orientation, reference_set: ReferenceSet, subsamples: Rows
) -> Matrix:
    units = reference_set.units
    peers = reference_set.peers
    distances = partial(subsample_distances, units.x, units.y, peers.x, peers.y, subsamples)
    return snapped(distances("vrs", orientation) / distances("crs", orientation))


def net_efficiency(result: SlackEfficiency) -> Measure:
    """Net efficiency alone. False slack can put it below the truth, so it can err either way."""
    estimate = result.table["net"].to_numpy()
    rate = min(convergence_rate(result.rts, n_variables(result.sample)), FASTEST_FOR_SCORES)
    quantity = Quantity("net", estimate, rate, possible=Range(most=1))
    prices = relative_prices(result.sample, "input", "slack_efficiency")
    score = partial(_net_efficiencies, prices)
    return measure_of_units(Frontiers(result.sample, result.rts), quantity, score)


def _net_efficiencies(prices: Matrix, reference_set: ReferenceSet, subsamples: Rows) -> Matrix:
    """The cost of the cheapest mix within each unit's radial projection, over its own cost."""
    x = reference_set.units.x
    y = reference_set.units.y
    w = prices[reference_set.rows]
    peers = reference_set.peers
    rts = reference_set.rts
    distances = subsample_distances(x, y, peers.x, peers.y, subsamples, rts, "input")

    least_costs = np.empty_like(distances)
    for resample, drawn in enumerate(subsamples):
        projection = x / distances[resample][:, None]
        technology = Technology(peers.x, peers.y, rts, spanning=drawn)
        cheapest = technology.best_mix(projection, y, w, np.zeros_like(y)).of(peers.x)
        least_costs[resample] = (w * cheapest).sum(axis=1)
    least_costs[np.isnan(distances)] = np.nan
    return snapped(least_costs / (w * x).sum(axis=1))


def malmquist_indices(result: Malmquist) -> Measure:
    """The index and its two parts. Each step from a period to the next is a stratum."""
    table = result.table
    rate = convergence_rate(result.rts, n_variables(result.sample))
    index = Quantity("malmquist", table["malmquist"].to_numpy(), min(rate, FASTEST_FOR_INDEX))
    parts = [
        Quantity(name, table[name].to_numpy(), min(rate, FASTEST_FOR_PARTS), errors_cancel=True)
        for name in ("efficiency_change", "technical_change")
    ]
    pairs = pairs_of(result)
    strata = []
    for step in np.unique(pairs.step):
        units = pairs.firms(step)
        rows = np.flatnonzero(pairs.step == step)
        strata.append(Stratum(len(units), rows, partial(_indices, result, units, len(rows))))
    return Measure([index, *parts], strata, plain_layout(pairs.labels, INDICES))


def _indices(result: Malmquist, units: Rows, n_matched: int, subsamples: Rows) -> Matrix:
    """The matched units' indices, when the same drawn units span the frontiers of both periods.

    `units` has each unit's row of the sample in the early and in the late period, or -1 where it is
    absent. The matched units come first.
    """
    x = result.sample.x
    y = result.sample.y
    scored = units[:n_matched].ravel()  # each unit's early row, and then its late row

    # The last two axes say whose data are scored, and on whose frontier.
    distances = np.empty((len(subsamples), n_matched, 2, 2))
    for period in (0, 1):
        members = [rows[rows >= 0] for rows in units[subsamples, period]]
        on_frontier = subsample_distances(
            x[scored], y[scored], x, y, members, result.rts, result.orientation
        )
        distances[..., period] = on_frontier.reshape(len(subsamples), n_matched, 2)
    four_efficiencies = 1 / distances.reshape(len(subsamples), n_matched, 4)
    return indices(four_efficiencies).swapaxes(1, 2)
