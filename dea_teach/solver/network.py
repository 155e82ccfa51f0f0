"""The two-node program, solved for many units."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ..base.arrays import Matrix, Rows, Vector
from ..base.technologies import Returns
from ..samples.network import Flows


class Plans(NamedTuple):
    """A network's status and score, each node's inputs, and the links that the second needs.

    Each node's weights have a column for each peer.
    """

    status: Rows
    score: Vector
    first_inputs: Matrix
    second_inputs: Matrix
    links: Matrix
    first_weights: Matrix
    second_weights: Matrix


def best_plans(units: Flows, peers: Flows, rts: Returns, caps: Vector, keep: bool = True) -> Plans:
    """Solve each unit's program. Without `keep`, only the status and the score are returned."""
    # Only now, or plotting any result would load cvxpy.
    from ..lp.network import two_nodes
    from .runner import run

    program = partial(two_nodes, rts=rts, caps=caps)
    total_inputs = units.X1 + units.X2
    solved = run(program, [total_inputs, units.Y, units.Q], peers, keep=keep)
    first_weights = solved.variable("first_weights", len(peers.X1))
    second_weights = solved.variable("second_weights", len(peers.X1))
    return Plans(
        status=solved.status,
        score=solved.value,
        first_inputs=first_weights @ peers.X1,
        second_inputs=second_weights @ peers.X2,
        links=np.minimum(second_weights @ peers.Z, caps),
        first_weights=first_weights,
        second_weights=second_weights,
    )


def scores_on_subsamples(
    units: Flows, peers: Flows, subsamples: Rows, rts: Returns, caps: Vector
) -> Matrix:
    """The units' scores against each subsample, in rows. A drawn peer brings both its nodes."""
    from ..lp.network import two_nodes
    from .runner import run_on_subsamples

    program = partial(two_nodes, rts=rts, caps=caps)
    total_inputs = units.X1 + units.X2
    return run_on_subsamples(program, [total_inputs, units.Y, units.Q], peers, subsamples).value
