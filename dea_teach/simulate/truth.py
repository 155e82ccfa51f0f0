"""The true value behind each row of an interval's table."""

import pickle
from functools import lru_cache, singledispatch

import numpy as np
import pandas as pd

from ..base.result import SampleResult, lineage
from ..base.technologies import Orientation
from ..inference.asymptotic import Asymptotic
from ..inference.compare import GroupComparison
from ..inference.result import Bootstrap
from ..measures.aggregate import Aggregate, group_table, weighing
from ..measures.changes import INDICES
from ..measures.efficiency import Efficiency
from ..measures.malmquist import Malmquist
from ..measures.scale import Scale
from ..measures.slack import SlackEfficiency
from .further_truth import directional_truth, network_truth, price_truth, slacks_based_truth
from .sample import SimulatedSample, WorldOfUnits, world_of
from .world import World

POPULATION = 200_000  # units; a mean over them is right to about 0.001


@singledispatch
def true_table(result: object, sample: SimulatedSample) -> pd.DataFrame:
    """A row for each of the result's, and a column for each measure whose truth is known."""
    raise TypeError(
        f"The truth behind a {type(result).__name__} is not known here. "
        "Pass truth=: a number, or a function of the sample."
    )


true_table.register(directional_truth)
true_table.register(network_truth)
true_table.register(price_truth)
true_table.register(slacks_based_truth)


def _checked_truth(result: SampleResult, sample: SimulatedSample) -> pd.DataFrame:
    """The sample's truth, if it is the truth about the model that the result was made from."""
    network = sample.network
    if network is None:
        return sample.truth
    has_shared_input = not set(network.second_inputs).isdisjoint(result.sample.inputs)
    has_all_links = set(network.links) <= set(result.sample.outputs)
    if has_shared_input or not has_all_links:
        raise ValueError(
            "With two nodes, the truth is the first node's alone. Use .production of "
            "dt.network_malmquist, or pass truth=: a function of the sample."
        )
    return sample.truth


@true_table.register
def _scores(result: Efficiency, sample: SimulatedSample) -> pd.DataFrame:
    efficiency = _checked_truth(result, sample)[f"{result.orientation}_efficiency"]
    score = efficiency if result.orientation == "input" else 1 / efficiency
    return pd.DataFrame({"score": score, "efficiency": efficiency})


@true_table.register
def _slack(result: SlackEfficiency, sample: SimulatedSample) -> pd.DataFrame:
    """A smooth isoquant has no flat ends, so no unit truly has slack."""
    gross = _checked_truth(result, sample)["input_efficiency"]
    return pd.DataFrame({"gross": gross, "slack": 1.0, "net": gross})


@true_table.register
def _resampled(result: Bootstrap, sample: SimulatedSample) -> pd.DataFrame:
    return true_table(result.result, sample)


@true_table.register
def _indices(result: Malmquist, sample: SimulatedSample) -> pd.DataFrame:
    world = world_of(sample)
    truth = _checked_truth(result, sample)
    if not isinstance(world, World) or "malmquist" not in truth:
        raise ValueError(
            "This world has no true Malmquist indices. Use dt.simulate.World(periods=2), or pass "
            "truth=: a function of the sample."
        )
    constant_returns = world.elasticity == 1 and world.fixed_input == 0
    same_model = result.rts == "vrs" and result.orientation == world.orientation
    if not (constant_returns or same_model):
        raise ValueError(
            f"This world's true indices are for rts='vrs' and orientation={world.orientation!r}. "
            "Use those, or a world with constant returns."
        )
    return truth[INDICES]


def _overhead_share(world: World, elasticity: pd.Series) -> pd.Series:
    """The fixed input's share s of the input index, from  elasticity = exponent / (1 - s)."""
    return 1 - world.elasticity / elasticity


def _elasticity_at_other_projection(world: World, truth: pd.DataFrame) -> pd.Series:
    """The scale elasticity at the projection in the orientation that is not the world's."""
    share = _overhead_share(world, truth["elasticity"])
    # At the input projection the inputs are fewer by the input efficiency than at the output
    # projection, and the overhead's share is larger by as much.
    if world.orientation == "input":
        other_share = share * truth["input_efficiency"]
    else:
        other_share = share / truth["input_efficiency"]
    return world.elasticity / (1 - other_share)


def _scale_efficiency(world: WorldOfUnits, elasticity: pd.Series) -> pd.Series | float:
    """Output per input on the frontier, as a share of that at the best size."""
    has_best_size = elasticity.min() < 1 < elasticity.max()
    if isinstance(world, World) and world.fixed_input and has_best_size:
        # With the exponent e and the overhead's share s, output per input goes as
        # (1 - s) ** e × s ** (1 - e). That is highest at s = 1 - e.
        e = world.elasticity
        s = _overhead_share(world, elasticity)
        return ((1 - s) / e) ** e * (s / (1 - e)) ** (1 - e)
    if (elasticity == 1).all():
        return 1.0
    # Without a best size within the sample, the truth would depend on where sizes end.
    return np.nan


@true_table.register
def _scale(result: Scale, sample: SimulatedSample) -> pd.DataFrame:
    world = world_of(sample)
    truth = _checked_truth(result, sample)
    elasticity = truth["elasticity"]
    if isinstance(world, World) and result.orientation != world.orientation:
        elasticity = _elasticity_at_other_projection(world, truth)
    # A smooth frontier has no corners, so its elasticity is the same upward and downward.
    return pd.DataFrame(
        {
            "scale_efficiency": _scale_efficiency(world, elasticity),
            "elasticity_lower": elasticity,
            "elasticity_upper": elasticity,
        }
    )


# A mean estimates that of all the units there might be, for which a huge sample stands in. Every
# trial of a study asks for the same one, so it is cached. A world and the shares may hold a dict,
# which cannot be a cache's key, so they are passed pickled.


def _population(pickled_world: bytes) -> SimulatedSample:
    world = pickle.loads(pickled_world)
    periods = world.periods if isinstance(world, World) else 1
    return world.replace(n=POPULATION // periods).draw(0)


@lru_cache(maxsize=32)
def _population_indices(pickled_world: bytes) -> pd.DataFrame:
    """Each period's geometric mean of the Malmquist index and of its parts."""
    indices = _population(pickled_world).truth[INDICES]
    return np.exp(np.log(indices).groupby(level=1).mean())


@lru_cache(maxsize=32)
def _population_scores(
    pickled_world: bytes, orientation: Orientation, pickled_shares: bytes
) -> pd.DataFrame:
    """Each group's aggregate score and its mean score."""
    population = _population(pickled_world)
    efficiency = population.truth[f"{orientation}_efficiency"].to_numpy()
    scores = efficiency if orientation == "input" else 1 / efficiency
    weights = weighing(population, orientation, pickle.loads(pickled_shares))
    return group_table(population, scores, weights)[["aggregate", "mean"]]


@true_table.register
def _aggregate(result: Aggregate, sample: SimulatedSample) -> pd.DataFrame:
    _checked_truth(result, sample)
    pickled_world = pickle.dumps(world_of(sample))
    return _population_scores(pickled_world, result.orientation, pickle.dumps(result.shares))


@true_table.register
def _asymptotic(result: Asymptotic, sample: SimulatedSample) -> pd.DataFrame:
    truth = true_table(result.result, sample)  # which also refuses a model that has none
    if isinstance(result.result, Malmquist):
        return _population_indices(pickle.dumps(world_of(sample)))
    return truth


@true_table.register
def _comparison(result: GroupComparison, sample: SimulatedSample) -> pd.Series:
    *_, aggregate = lineage(result)
    truth = true_table(aggregate, sample)
    return truth.loc[result.first] / truth.loc[result.second]
