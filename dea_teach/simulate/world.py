"""One simulator: units under a smooth frontier, in one period or many, with one node or two."""

import dataclasses
from collections.abc import Hashable, Mapping
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from ..base.arguments import require_choice
from ..base.seeds import Seed
from ..base.technologies import Orientation
from ..samples.network import Network
from ..samples.sample import Sample
from .sample import SimulatedSample, with_truth

Array = NDArray[np.floating]  # periods, units and, where there is a third axis, variables
DRIFT = 0.05  # the most by which a unit's size and proportions stray in one period

# The second node is the pharmacy of Löthgren and Tambour's Table 1: typical values, and caps.
COUNTER_TO_BACK_ROOM = 1.82
LINKS = {"opening_hours": 44.0, "same_day_percent": 86.0}
CAPS: dict[Hashable, float] = {"opening_hours": 168, "same_day_percent": 100}
RATINGS = {
    "availability": 37,
    "premises": 85,
    "prescription_service": 55,
    "other_service": 55,
    "queues": 37,
}
LINK_WEIGHT = 0.04  # in the first node's squared output index

# The least and the most that each of these settings may be.
RANGES = {
    "elasticity": (0.1, 5),
    "fixed_input": (0, 100),
    "size_range": (1, 1e6),
    "inefficiency": (0, 5),
    "noise": (0, 5),
    "zeros": (0, 1),
    "progress": (-0.9, 1),
    "catch_up": (-1, 1),
    "persistence": (0, 1),
}


class Indices(NamedTuple):
    """Each unit's input index and output index, as arrays of (periods, units)."""

    input: Array
    output: Array


class SecondNode(NamedTuple):
    """What the counter adds to a sample: its columns, its true efficiency, and their parts."""

    columns: dict[str, Array]
    efficiency: Array
    network: Network


def input_index(x: Array) -> Array:
    """The squared mean of the square roots. It is concave, and doubles when all inputs double."""
    return np.sqrt(x).mean(axis=-1) ** 2


def output_index(y: Array) -> Array:
    """The root mean square. It is convex, and doubles when all outputs double."""
    return np.sqrt((y**2).mean(axis=-1))


def typical_values(given: int | Mapping[str, float], letter: str) -> pd.Series:
    """Each variable's typical value, by name. A mere count gives x1, x2 and so on, each with 1."""
    if isinstance(given, Mapping):
        return pd.Series(given, dtype=float)
    return pd.Series(1.0, [f"{letter}{i + 1}" for i in range(given)])


def _require_whole_number(name: str, value: object) -> None:
    if not isinstance(value, Integral) or int(value) < 1:
        raise ValueError(f"{name} must be a whole number from 1, not {value!r}.")


def _require_variables(name: str, given: object) -> None:
    """Inputs and outputs are given as a count, or as typical values by name."""
    if not isinstance(given, Mapping):
        _require_whole_number(name, given)
        return
    positive = [isinstance(value, Real) and 0 < float(value) < np.inf for value in given.values()]
    if not given or not all(positive):
        raise ValueError(f"{name} must give each name a typical value above zero.")


@dataclasses.dataclass(frozen=True, kw_only=True)
class World:
    """A way of making samples. With each variable divided by its typical value, the frontier is

        output index = level × (input index − fixed_input) ** elasticity,

    where the input index is the squared mean of the inputs' square roots, the output index is
    the outputs' root mean square, and the level grows by `progress` in each period.

    Parameters
    ----------
    n : int
        The number of units.
    inputs, outputs : int or dict
        How many, or each one's name and typical value.
    elasticity : float
        1 is constant returns, and less is decreasing. More is increasing at every size: that
        technology is not convex, so DEA is wrong about it however large the sample.
    fixed_input : float
        An overhead, as a share of the typical input. It gives small units increasing returns.
    size_range : float
        The largest efficient unit's output over the smallest's, roughly.
    inefficiency : float
        A unit's efficiency is `exp(-|u|)`, with u normal and this its standard deviation.
    orientation : {"input", "output"}
        Whether inefficiency inflates the inputs or shrinks the outputs.
    noise : float
        The standard deviation of luck in the log outputs. DEA assumes that there is none.
    zeros : float
        The share of units that do without the second input.
    periods, start : int
        The number of periods, and the first one's label.
    progress : float
        The frontier's growth in each period: 0.05 for 5% more output.
    catch_up : float
        The share by which `inefficiency` falls in each period.
    persistence : float
        From 0 (inefficiency is drawn afresh each period) to 1 (units keep their ranks).
    two_nodes : bool
        Adds a pharmacy's counter, which takes a part of the first input, two links and five
        ratings. The sample's `.network` names them.

    Notes
    -----
    A sample's `.truth` has `input_efficiency`, `output_efficiency`, and the `elasticity` at the
    projection in the world's orientation. A panel adds `malmquist`, `efficiency_change` and
    `technical_change` in that orientation, against the true frontiers (NaN in the first period).
    With two nodes all these are the first node's, and `second_efficiency` is the second's.

    Examples
    --------
    >>> sample = World(n=50, elasticity=0.8).draw(rng=0)
    >>> sample.truth["elasticity"].round(3).unique().tolist()
    [0.8]
    """

    n: int = 100
    inputs: int | Mapping[str, float] = 2
    outputs: int | Mapping[str, float] = 1
    elasticity: float = 1.0
    fixed_input: float = 0.0
    size_range: float = 10.0
    inefficiency: float = 0.3
    orientation: Orientation = "input"
    noise: float = 0.0
    zeros: float = 0.0
    periods: int = 1
    start: int = 1
    progress: float = 0.0
    catch_up: float = 0.0
    persistence: float = 0.0
    two_nodes: bool = False

    def __post_init__(self) -> None:
        require_choice("orientation", self.orientation, ("input", "output"))
        _require_whole_number("n", self.n)
        _require_whole_number("periods", self.periods)
        _require_variables("inputs", self.inputs)
        _require_variables("outputs", self.outputs)
        for name, (low, high) in RANGES.items():
            value = getattr(self, name)
            if not isinstance(value, Real) or not low <= float(value) <= high:
                raise ValueError(f"{name} must be from {low:g} to {high:g}, not {value!r}.")
        if self.zeros and len(typical_values(self.inputs, "x")) < 2:
            raise ValueError("zeros= needs a second input to do without. Give inputs=2 or more.")

    def replace(self, **changes: Any) -> "World":
        """The same world, but for these settings."""
        return dataclasses.replace(self, **changes)

    def draw(self, rng: Seed = None) -> SimulatedSample:
        """Draw a sample, with its `.truth`. `rng` is a seed or a Generator."""
        # Until step 5, each variable is measured in multiples of its typical value.
        rng = np.random.default_rng(rng)
        typical_x = typical_values(self.inputs, "x")
        typical_y = typical_values(self.outputs, "y")
        level = (1 + self.progress) ** np.arange(self.periods)[:, None]

        # 1. Draw each unit's size and its outputs. Links are outputs of the first node too.
        size = self._sizes(rng)
        y = self._proportions(rng, len(typical_y)) * size[:, None] * level[..., None]
        links = self._links(rng) if self.two_nodes else np.zeros((self.periods, self.n, 1))
        output = np.hypot(output_index(y), np.sqrt(LINK_WEIGHT) * output_index(links))

        # 2. Draw the inputs' proportions, and scale them so that every unit is on the frontier.
        x = self._proportions(rng, len(typical_x))
        without_second_input = rng.permutation(self.n)[: round(self.zeros * self.n)]
        if self.zeros:
            x[:, without_second_input, 1] = 0.0
        x *= (input_needed(self, output, level) / input_index(x))[..., None]

        # 3. Move each unit off the frontier by its inefficiency. That settles the truth.
        efficiency = self._efficiency(rng, size)
        if self.orientation == "input":
            x = x / efficiency[..., None]
        else:
            y = y * efficiency[..., None]
            links = links * efficiency[..., None]
            output = output * efficiency
        truth = self._truth(Indices(input_index(x), output), level)

        # 4. Add noise, by one factor for all of a unit's outputs.
        if self.noise:
            y = y * np.exp(rng.normal(0, self.noise, (self.periods, self.n, 1)))

        # 5. Put the variables into their units of measurement, and add any second node.
        columns = _columns(x, typical_x) | _columns(y, typical_y)
        network = None
        if self.two_nodes:
            second_node = self._second_node(rng, x, links, size, level)
            columns |= second_node.columns
            truth["second_efficiency"] = second_node.efficiency
            network = second_node.network

        periods, units = np.indices((self.periods, self.n))
        labels = {"unit": units + 1}
        if self.periods > 1:
            labels["period"] = periods + self.start
        sample = Sample(
            _table(labels | columns),
            inputs=list(typical_x.index),
            outputs=list(typical_y.index),
            unit="unit",
            period="period" if self.periods > 1 else None,
        )
        return with_truth(sample, _table(truth), self, network)

    def _sizes(self, rng: np.random.Generator) -> Array:
        """Each unit's size. Its logarithm is uniform, and the middle size is 1."""
        return self.size_range ** rng.uniform(-0.5, 0.5, self.n)

    def _proportions(self, rng: np.random.Generator, n_variables: int) -> Array:
        """Each unit's own proportions, which drift a little from period to period."""
        drift = rng.uniform(1 - DRIFT, 1 + DRIFT, (self.periods, self.n, n_variables))
        return rng.uniform(0.5, 1.5, (self.n, n_variables)) * drift

    def _links(self, rng: np.random.Generator) -> Array:
        """Each unit's two links, which do not grow with its size, and stay below their caps."""
        opening_hours = rng.uniform(27, 60, self.n)
        same_day_percent = 95 * rng.beta(9, 1, self.n)
        usual = np.column_stack([opening_hours, same_day_percent]) / list(LINKS.values())
        drift = rng.uniform(0.97, 1.03, (self.periods, self.n, len(LINKS)))
        return usual * drift

    def _efficiency(self, rng: np.random.Generator, size: Array) -> Array:
        """Draw exp(-|u|), with |u| half-normal at every size and in every period.

        The persistence acts on a latent normal series, which gives the ranks only. So it leaves
        the distribution as it is. `size` is for a subclass that ties inefficiency to it.
        """
        rho = self.persistence
        latent = rng.standard_normal((self.periods, self.n))
        for t in range(1, self.periods):
            latent[t] = rho * latent[t - 1] + np.sqrt(1 - rho**2) * latent[t]
        rank = ndtr(latent)  # uniform from 0 to 1
        half_normal = -ndtri(rank / 2)
        sigma_u = self.inefficiency * (1 - self.catch_up) ** np.arange(self.periods)[:, None]
        return np.exp(-sigma_u * half_normal)

    def _second_node(
        self, rng: np.random.Generator, x: Array, links: Array, size: Array, level: Array
    ) -> SecondNode:
        """Draw the counter, whose frontier is  rating index = level × √(hours × link index)."""
        efficiency = self._efficiency(rng, size)
        hours = x[..., 0] * rng.uniform(0.85, 1.15, self.n)
        rating_index = level * np.sqrt(hours * input_index(links)) * efficiency
        ratings = self._proportions(rng, len(RATINGS))
        ratings *= (rating_index / output_index(ratings))[..., None]

        # The nodes share the first input, and the sample has their total.
        typical_x = typical_values(self.inputs, "x")
        shared = typical_x.index[0]
        back_room_hours = x[..., 0] * typical_x[shared]
        counter_hours = COUNTER_TO_BACK_ROOM * typical_x[shared] * hours
        columns = {
            shared: back_room_hours + counter_hours,
            "counter_hours": counter_hours,
            **_columns(links, pd.Series(LINKS)),
            **_columns(ratings, pd.Series(RATINGS)),
        }
        network = Network(
            second_inputs={shared: "counter_hours"},
            links=list(LINKS),
            second_outputs=list(RATINGS),
            caps=CAPS,
        )
        return SecondNode(columns, efficiency, network)

    def _true_efficiency(self, units: Indices, level: Array, orientation: Orientation) -> Array:
        """The units' efficiency against the true frontier at this level."""
        if orientation == "input":
            return input_needed(self, units.output, level) / units.input
        return units.output / most_output(self, units.input, level)

    def _truth(self, units: Indices, level: Array) -> dict[str, Array]:
        """The columns of the sample's `.truth`, each as an array of (periods, units)."""
        if self.orientation == "input":
            projected_input = input_needed(self, units.output, level)
        else:
            projected_input = units.input
        # Rounding can put an efficient unit a hair beyond the frontier.
        truth = {
            "input_efficiency": np.minimum(self._true_efficiency(units, level, "input"), 1),
            "output_efficiency": np.minimum(self._true_efficiency(units, level, "output"), 1),
            "elasticity": self.elasticity * projected_input / (projected_input - self.fixed_input),
        }
        if self.periods > 1:
            truth |= self._true_changes(units, level)
        return truth

    def _true_changes(self, units: Indices, level: Array) -> dict[str, Array]:
        """The Malmquist index and its parts, from each period to the next."""
        old_units = Indices(units.input[:-1], units.output[:-1])
        new_units = Indices(units.input[1:], units.output[1:])
        old_level = level[:-1]
        new_level = level[1:]

        # The four efficiencies: each period's units on each period's frontier.
        old_on_old = self._true_efficiency(old_units, old_level, self.orientation)
        old_on_new = self._true_efficiency(old_units, new_level, self.orientation)
        new_on_old = self._true_efficiency(new_units, old_level, self.orientation)
        new_on_new = self._true_efficiency(new_units, new_level, self.orientation)

        efficiency_change = new_on_new / old_on_old
        technical_change = np.sqrt((old_on_old / old_on_new) * (new_on_old / new_on_new))
        changes = {
            "malmquist": efficiency_change * technical_change,
            "efficiency_change": efficiency_change,
            "technical_change": technical_change,
        }
        first_period = np.full(self.n, np.nan)
        return {name: np.vstack([first_period, change]) for name, change in changes.items()}


def input_needed(world: World, output: Array, level: Array | float) -> Array:
    """The true frontier: the least input index that makes an output index, at a level."""
    return world.fixed_input + (output / level) ** (1 / world.elasticity)


def most_output(world: World, input_: Array, level: Array | float) -> Array:
    """The same frontier from the other side: the greatest output index from an input index."""
    return level * (input_ - world.fixed_input) ** world.elasticity


def _columns(multiples: Array, typical: pd.Series) -> dict[str, Array]:
    """Each variable by name, turned from multiples of its typical value into amounts."""
    return {name: multiples[..., i] * value for i, (name, value) in enumerate(typical.items())}


def _table(columns: Mapping[str, np.ndarray]) -> pd.DataFrame:
    """Turn arrays of (periods, units) into a table with a row for each period and unit."""
    return pd.DataFrame({name: values.ravel() for name, values in columns.items()})
