"""A sample that knows its own truth."""

from typing import Any, Protocol, Self

import pandas as pd
from numpy.typing import ArrayLike

from ..base.seeds import Seed
from ..samples.network import Network
from ..samples.sample import Sample


class WorldOfUnits(Protocol):
    """A world that draws units with inputs and outputs, as opposed to plain numbers."""

    def draw(self, rng: Seed = None) -> "SimulatedSample":
        """Draw a sample, with its `.truth`. `rng` is a seed or a Generator."""

    def replace(self, **changes: Any) -> Self:
        """The same world, but for these settings."""


class SimulatedSample(Sample):
    """A sample from `World.draw`. `network` names its second node's columns, if it has one."""

    simulated = True
    _truth: pd.DataFrame
    _world: WorldOfUnits
    network: Network | None

    @property
    def truth(self) -> pd.DataFrame:
        """What DEA tries to estimate, for each row. `World` lists the columns."""
        return self._truth.copy()

    def subset(self, keep: ArrayLike) -> "SimulatedSample":
        """The rows where `keep` is true, with their truth."""
        kept = super().subset(keep)
        return with_truth(kept, self._truth.loc[kept.labels], self._world, self.network)


def with_truth(
    sample: Sample, truth: pd.DataFrame, world: WorldOfUnits, network: Network | None = None
) -> SimulatedSample:
    """The same sample, which now knows its truth. `truth` has its rows in the sample's order."""
    # The sample has been checked already, and it refuses assignment, so its state is copied.
    simulated = SimulatedSample.__new__(SimulatedSample)
    vars(simulated).update(vars(sample))
    vars(simulated).update(_truth=truth.set_axis(sample.labels), _world=world, network=network)
    return simulated


def world_of(sample: SimulatedSample) -> WorldOfUnits:
    """The world from which the sample was drawn."""
    return sample._world
