"""The utilities' frontier near one firm, as the whole sample and its subsamples see it."""

from functools import cache
from typing import NamedTuple

import numpy as np

from ....base.arrays import Matrix, Rows, Vector
from ....base.technologies import Orientation
from ....inference.bootstrap import bootstrap
from ....inference.rates import KAPPA, draw_subsamples
from ....inference.result import Bootstrap
from ....measures.frontiers import Frontiers
from ....measures.scale import projections, scale
from ....solver.pseudo_samples import Units, subsample_distances
from ...examples import unwarned, utilities

N_DRAWN = 40  # subsamples in the picture
N_RESAMPLES = 2000
INPUT_CHANGES = np.linspace(-0.2, 0.2, 41)
UNCHANGED = len(INPUT_CHANGES) // 2


class Sections(NamedTuple):
    """The change in output per input at each of the `INPUT_CHANGES`, or NaN beyond a frontier."""

    whole: Vector
    subsamples: Matrix

    @property
    def n_out_of_reach(self) -> int:
        """How many subsamples have no mix of firms that gets by on this firm's inputs."""
        return int(np.isnan(self.subsamples[:, UNCHANGED]).sum())


@cache
def bootstrapped(orientation: Orientation) -> Bootstrap:
    sizes = unwarned(scale, utilities(), orientation=orientation)
    return bootstrap(sizes, method="cautious", n_resamples=N_RESAMPLES, rng=0)


def rows_by_size() -> Rows:
    return np.argsort(utilities().y[:, 0], kind="stable")


@cache
def _projections(orientation: Orientation) -> Units:
    (reference_set,) = Frontiers(utilities(), "vrs").reference_sets
    return projections(reference_set, orientation)


def sections(row: int, orientation: Orientation) -> Sections:
    """Cut through each frontier, along the ray of this firm's projected inputs."""
    firms = utilities()
    projected = _projections(orientation)
    multiples = 1 + INPUT_CHANGES
    x = np.outer(multiples, projected.x[row])
    y = np.outer(np.ones(len(x)), projected.y[row])

    def changes_against(members: Rows) -> Matrix:
        outputs = subsample_distances(x, y, firms.x, firms.y, members, "vrs", "output")
        productivity = outputs / multiples
        return productivity / productivity[:, [UNCHANGED]] - 1

    (whole,) = changes_against(np.arange(len(firms))[None])
    subsamples = draw_subsamples(np.random.default_rng(0), len(firms), KAPPA, N_DRAWN)
    return Sections(whole, changes_against(subsamples))
