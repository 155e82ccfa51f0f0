"""The measures that are cvxpy programs, as `Cautious` subsamples them.

Each is a score, like the radial one: the true frontier lies beyond the sample's, so the truth can
only be worse than the estimate. None has a cap on its allowance.
"""

from functools import partial

from ...base.findings import Finding, Keyword
from ...base.technologies import Returns
from ...measures.directional import Directional, directional_on_subsamples, frontiers_of
from ...measures.frontiers import Frontiers
from ...measures.network import NetworkEfficiency, network_on_subsamples
from ...measures.prices import PriceEfficiency, goal_of, overall_on_subsamples, prices_of
from ...measures.sbm import SlacksBased, slacks_based_on_subsamples
from ...samples.network import flows
from ...samples.sample import Sample, variables
from ..rates import convergence_rate
from ..scheme import Range
from .cautious import Measure, Quantity
from .cautious_measures import FASTEST_FOR_SCORES, measure_of_units

# Slack rests on the frontier's slope, which is found more slowly than its place.
FASTEST_FOR_SLACKS = 1 / 3
# With these, simulated intervals fell short at the faster rates.
FASTEST_FOR_BAD_OUTPUTS = 1 / 4
FASTEST_FOR_NETWORKS = 1 / 4

USUAL_CAVEAT = (
    "In a few simulated worlds, such 95% intervals held the truth only 85 to 91% of the time."
)
CAVEAT_FOR_SLACKS_WITH_BAD_OUTPUTS = (
    "With bad outputs, 95% intervals held the truth as seldom as 73% of the time in some simulated "
    "worlds: the true score can be worse than they allow."
)
CAVEAT_FOR_BETA_WITH_BAD_OUTPUTS = (
    "With bad outputs these intervals fell short in some simulated worlds: the true score can be "
    "worse than they allow."
)
CAVEAT_FOR_COST = (
    "If a unit's prices call for a mix of inputs unlike any unit's, its true efficiency can be "
    "below the interval."
)
CAVEAT_FOR_NETWORKS = (
    "In simulations these intervals fell short in some worlds. The best plan may need links unlike "
    "any unit's, and then the true score is below the interval."
)


def _rate(sample: Sample, rts: Returns, fastest: float) -> float:
    """The rate of a radial score, with the bad outputs among its variables, up to a limit."""
    if sample.bad_outputs:
        fastest = min(fastest, FASTEST_FOR_BAD_OUTPUTS)
    return min(convergence_rate(rts, len(variables(sample))), fastest)


def _require_convex(rts: Returns, function: str) -> None:
    if rts == "fdh":
        raise ValueError(
            Finding(
                f"There is no bootstrap of {function} under the free disposal hull: each of its "
                "programs has whole numbers, and a bootstrap solves thousands for each unit. Use ",
                Keyword("rts", "vrs"),
                ".",
            )
        )


def slacks_based(result: SlacksBased) -> Measure:
    """The slacks-based measure. A unit beyond a subsample's frontier gets its super score there."""
    if result.leave_out:
        raise ValueError("There is no bootstrap for super-efficiency. Use leave_out=False.")
    rate = _rate(result.sample, result.rts, FASTEST_FOR_SLACKS)
    quantity = Quantity("efficiency", result.table["efficiency"].to_numpy(), rate, truth="lower")
    frontiers = Frontiers(result.sample, result.rts, result.reference, bad_outputs=True)
    score = partial(slacks_based_on_subsamples, orientation=result.orientation)
    measure = measure_of_units(frontiers, quantity, score, uses_cvxpy=True)
    if result.sample.bad_outputs:
        return measure._replace(caveat=CAVEAT_FOR_SLACKS_WITH_BAD_OUTPUTS)
    return measure._replace(caveat=USUAL_CAVEAT)


def directional_distance(result: Directional) -> Measure:
    """Beta itself, which can be 0 or negative and so has no logarithm."""
    quantity = Quantity(
        "beta",
        result.table["beta"].to_numpy(),
        _rate(result.sample, result.rts, FASTEST_FOR_SCORES),
        truth="higher",
        possible=_possible_betas(result),
        logarithmic=False,
    )
    score = partial(directional_on_subsamples, direction=result.direction)
    measure = measure_of_units(frontiers_of(result), quantity, score, uses_cvxpy=True)
    if result.sample.bad_outputs:
        return measure._replace(caveat=CAVEAT_FOR_BETA_WITH_BAD_OUTPUTS)
    return measure._replace(caveat=USUAL_CAVEAT)


def _possible_betas(result: Directional) -> Range:
    """One whole step in a unit's own inputs, or in its own bad outputs, would leave it none."""
    cuts_inputs = result.direction in ("own", "input")
    all_have_bad_outputs = result.sample.b.any(axis=1).all()
    cuts_bad_outputs = result.direction == "output" and all_have_bad_outputs
    if cuts_inputs or cuts_bad_outputs:
        return Range(most=1)
    return Range()


def overall_efficiency(result: PriceEfficiency) -> Measure:
    """Cost or revenue efficiency, at each unit's own prices, without its two parts."""
    goal = goal_of(result)
    _require_convex(result.rts, f"{goal}_efficiency")
    rate = _rate(result.sample, result.rts, FASTEST_FOR_SCORES)
    quantity = Quantity("overall", result.table["overall"].to_numpy(), rate, truth="lower")
    score = partial(overall_on_subsamples, goal=goal, prices=prices_of(result))
    frontiers = Frontiers(result.sample, result.rts)
    measure = measure_of_units(frontiers, quantity, score, uses_cvxpy=True)
    if goal == "cost" and len(result.sample.inputs) > 1:
        return measure._replace(caveat=f"{USUAL_CAVEAT} {CAVEAT_FOR_COST}")
    return measure._replace(caveat=USUAL_CAVEAT)


def network_score(result: NetworkEfficiency) -> Measure:
    """The network's own score. A unit that is drawn brings both its nodes."""
    _require_convex(result.rts, "network_efficiency")
    rate = _rate(result.sample, result.rts, FASTEST_FOR_NETWORKS)
    quantity = Quantity("score", result.table["score"].to_numpy(), rate, truth="lower")
    sample_flows = flows(result.sample, result.network)
    score = partial(network_on_subsamples, network=result.network, sample_flows=sample_flows)
    frontiers = Frontiers(result.sample, result.rts)
    measure = measure_of_units(frontiers, quantity, score, uses_cvxpy=True)
    return measure._replace(caveat=CAVEAT_FOR_NETWORKS)
