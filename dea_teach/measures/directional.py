"""The directional distance: how many steps a unit can take toward the frontier."""

from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..base.arguments import require_choice
from ..base.arrays import TOLERANCE, Matrix, Rows, Vector
from ..base.errors import DataError
from ..base.result import SampleResult
from ..base.technologies import TECHNOLOGIES, Returns, technology_name
from ..base.wording import count
from ..samples.sample import Sample, variables
from ..solver.backend import INFEASIBLE, Solved, status_names
from .frontiers import Frontiers
from .peers import NamedWeights, peer_table, without_rounding
from .reference_set import Amounts, Efficiencies, ReferenceSet
from .sbm import CONVEX
from .unsolved import warn_if_unsolved

# What a beta means, as a share.
DIRECTIONS = {
    "own": "use {share} less of each input and make {share} more of each output{bad}",
    "input": "use {share} less of each input",
    "output": "make {share} more of each output{bad}",
    "mean": "improve every amount by {share} of its mean over the units",
    "range": "go {share} of the way to the best value of every amount",
}


class Directional(SampleResult):
    """The result of `directional`."""

    rts: Returns
    direction: str
    reference: Sample | None
    _frontiers: Frontiers

    @property
    def peers(self) -> pd.DataFrame:
        """The `weight` of each peer in a mix that reaches beta: a row for each (unit, peer).

        With bad outputs under "vrs" or "ndrs" there is also an `idle_weight`: a further part of
        the peer, which uses its inputs and makes nothing. Where several mixes reach beta, this is
        one of them. It may use less input, or make more output, than beta asks for.
        """
        return self._peers.copy()

    @property
    def targets(self) -> pd.DataFrame:
        """Each unit's inputs, outputs and bad outputs after beta steps. Slack is not taken up."""
        # A unit whose step is zero has no beta, and stays where it is.
        beta = self._table["beta"].mask(self._table["status"] == "unbounded", 0.0).to_numpy()
        pieces = []
        for reference_set in self._frontiers.reference_sets:
            units = reference_set.units
            step = direction_steps(units, reference_set.peers, self.direction)
            change = beta[reference_set.rows, None] * np.hstack([-step.x, step.y, -step.b])
            pieces.append(np.hstack(units) + change)
        targets = self._frontiers.gather(pieces)
        return pd.DataFrame(targets, self.sample.labels, variables(self.sample))

    @cached_property
    def _peers(self) -> pd.DataFrame:
        """The weights are solved for only on request, since there are n × n of them."""
        reference_sets = self._frontiers.reference_sets
        solutions = [_weights(reference_set, self.direction) for reference_set in reference_sets]
        return peer_table(self._frontiers, solutions)

    def _sentence(self) -> str:
        beta = self._table["beta"]
        beyond = ", and less is beyond the frontier" if (beta < 0).any() else ""
        meaning = meaning_of(self, 0.1)
        return (
            f"A beta of 0.1 means that the unit could {meaning}; 0 is efficient{beyond}. Under "
            f"{TECHNOLOGIES[self.rts]}, efficient: {(beta <= 0).sum():,} of "
            f"{count(len(beta), 'row')}."
        )


def meaning_of(result: Directional, beta: float) -> str:
    """What a unit with this beta could do, as in 'use 10% less of each input'."""
    share = f"{beta:.0%}"
    bad = f", with {share} less of each bad output" if result.sample.bad_outputs else ""
    return DIRECTIONS[result.direction].format(share=share, bad=bad)


class DirectionalScores(NamedTuple):
    """A status for each unit, and the number of steps beta that take it to the frontier."""

    status: Rows
    beta: Vector


def direction_steps(units: Amounts, peers: Amounts, direction: str) -> Amounts:
    """Each unit's direction g: how much of each amount one step saves, gains or abates."""
    if direction == "own":
        return units
    if direction == "input":
        return Amounts(x=units.x, y=np.zeros_like(units.y), b=np.zeros_like(units.b))
    if direction == "output":
        return Amounts(x=np.zeros_like(units.x), y=units.y, b=units.b)
    if direction == "mean":
        return Amounts(
            x=np.full(units.x.shape, peers.x.mean(axis=0)),
            y=np.full(units.y.shape, peers.y.mean(axis=0)),
            b=np.full(units.b.shape, peers.b.mean(axis=0)),
        )
    # The range direction. A unit that beats all its peers in an amount has no room left in it.
    return Amounts(
        x=np.maximum(units.x - peers.x.min(axis=0), 0),
        y=np.maximum(peers.y.max(axis=0) - units.y, 0),
        b=np.maximum(units.b - peers.b.min(axis=0), 0),
    )


def _solve(reference_set: ReferenceSet, direction: str, keep: bool) -> Solved:
    """Solve the directional program for each unit. With `keep`, the weights come back too."""
    from ..lp.directional import directional_distance  # only now, or plotting would load cvxpy
    from ..solver.runner import run

    units = reference_set.units
    peers = reference_set.peers
    steps = direction_steps(units, peers, direction)
    program = partial(directional_distance, rts=reference_set.rts)
    return run(program, [*units, *steps], peers, reference_set.skip, keep=keep)


def _weights(reference_set: ReferenceSet, direction: str) -> NamedWeights:
    """Each unit's weights on the peers, and on their idle parts if the program has those."""
    from ..lp.directional import needs_idle_weights

    peers = reference_set.peers
    solved = _solve(reference_set, direction, keep=True)
    active = solved.variable("weights", len(peers.x), reference_set.skip)
    if not needs_idle_weights(peers.b, reference_set.rts):
        return {"weight": without_rounding(active, peers)}

    # Both parts are judged as one mix, in which an idle part is a peer that makes nothing.
    idle = solved.variable("idle_weights", len(peers.x), reference_set.skip)
    both_parts = Amounts(
        x=np.vstack([peers.x, peers.x]),
        y=np.vstack([peers.y, np.zeros_like(peers.y)]),
        b=np.vstack([peers.b, np.zeros_like(peers.b)]),
    )
    active, idle = np.hsplit(without_rounding(np.hstack([active, idle]), both_parts), 2)
    return {"weight": active, "idle_weight": idle}


def directional_scores(reference_set: ReferenceSet, direction: str) -> DirectionalScores:
    """How many steps each unit is from the frontier."""
    solved = _solve(reference_set, direction, keep=False)
    return DirectionalScores(solved.status, _zero_if_rounding(solved.value))


def directional_on_subsamples(
    reference_set: ReferenceSet, subsamples: Rows, direction: str
) -> Matrix:
    """The units' betas against each subsample of the peers, in rows.

    The directions "mean" and "range" depend on the peers. They stay those of all the peers, so
    that every subsample measures in the same steps.
    """
    from ..lp.directional import directional_distance
    from ..solver.runner import run_on_subsamples

    units = reference_set.units
    peers = reference_set.peers
    steps = direction_steps(units, peers, direction)
    # A unit whose step is zero has no beta against any peers.
    has_step = np.hstack(steps).any(axis=1)
    wanted = np.tile(has_step, (len(subsamples), 1))
    program = partial(directional_distance, rts=reference_set.rts)
    optima = run_on_subsamples(program, [*units, *steps], peers, subsamples, wanted)
    return _zero_if_rounding(optima.value)


def frontiers_of(result: Directional) -> Frontiers:
    return result._frontiers


def _zero_if_rounding(beta: Matrix) -> Matrix:
    return np.where(np.abs(beta) <= TOLERANCE, 0.0, beta)


def directional_efficiencies(reference_set: ReferenceSet, direction: str) -> Efficiencies:
    """The efficiency 1 / (1 + beta), of which the Malmquist-Luenberger index is made."""
    scores = directional_scores(reference_set, direction)
    # At a beta of -1, the unit meets the technology only by making nothing at all.
    makes_nothing = scores.beta <= TOLERANCE - 1
    status = np.where(makes_nothing, INFEASIBLE, scores.status)
    beta = np.where(makes_nothing, np.nan, scores.beta)
    return Efficiencies(status, 1 / (1 + beta))


def _require_disposable_outputs(frontiers: Frontiers) -> None:
    if not frontiers.sample.bad_outputs:
        return
    for reference_set in frontiers.reference_sets:
        if (reference_set.units.y < 0).any() or (reference_set.peers.y < 0).any():
            raise DataError(
                "Bad outputs are cut by scaling all outputs toward zero, which has no meaning for "
                "a negative one. Make the bad outputs inputs, or split the net figure in two."
            )


def directional(
    sample: Sample, *, rts: Returns = "vrs", direction: str = "own", reference: Sample | None = None
) -> Directional:
    """Measure how far each unit can go toward less input, more output and less bad output at once.

    Parameters
    ----------
    sample : Sample
        It may have bad outputs, which can be cut only together with the good ones. Negative
        values need rts="vrs" and direction="range".
    rts : {"vrs", "crs", "nirs", "ndrs"}
    direction : {"own", "input", "output", "mean", "range"}
        One step is the unit's own amounts; only its inputs; only its good and bad outputs; the
        means of the units that span the frontier; or the way to their best value of each amount.
    reference : Sample, optional
        Other units to span the frontier, as for `efficiency`.

    Returns
    -------
    Result
        `.table` has `beta`, the number of steps, and `status`. 0 is efficient, and more is worse.
        `.peers` has each peer's `weight`, and its `idle_weight` where the program has one.
        `.targets` has each unit's amounts after its beta steps.

    Notes
    -----
    For a unit (x0, y0, b0) with the step (gx, gy, gb), among peers (X, Y, B)::

        maximise    beta
        subject to  X' weights <= x0 - beta gx
                    Y' weights >= y0 + beta gy
                    B' weights  = b0 - beta gb

    The weights are limited as for `efficiency`. With bad outputs under "vrs" or "ndrs", a part
    of each weight may be idle: it counts in the inputs and in the sum, and makes nothing.

    References
    ----------
    Chung, Färe and Grosskopf (1997), "Productivity and undesirable outputs: a directional distance
    function approach", Journal of Environmental Management.

    Kuosmanen (2005), "Weak disposability in nonparametric production analysis with undesirable
    outputs", American Journal of Agricultural Economics.

    Portela, Thanassoulis and Simpson (2004), "Negative data in DEA: a directional distance
    approach applied to bank branches", Journal of the Operational Research Society.

    Examples
    --------
    >>> shops = Sample.from_arrays(x=[2, 4, 5, 8, 8, 10], y=[1, 4, 4, 6, 4, 6])
    >>> directional(shops, direction="input").table["beta"].round(2).tolist()
    [0.0, 0.0, 0.2, 0.0, 0.5, 0.2]
    """
    rts = technology_name(rts, "rts", CONVEX)
    require_choice("direction", direction, DIRECTIONS)
    allows_negative = rts == "vrs" and direction == "range"
    frontiers = Frontiers(sample, rts, reference, bad_outputs=True, negative=allows_negative)
    _require_disposable_outputs(frontiers)
    scores = frontiers.score(partial(directional_scores, direction=direction))
    warn_if_unsolved(
        sample.labels,
        scores.status,
        infeasible=(
            "its line in this direction never meets the reference's technology. Try another "
            "direction."
        ),
        unbounded="it has the best value of every amount, so its step is zero.",
    )
    columns = {"beta": scores.beta, "status": status_names(scores.status)}
    return Directional(
        sample=sample,
        rts=rts,
        direction=direction,
        reference=reference,
        _frontiers=frontiers,
        _table=pd.DataFrame(columns, sample.labels),
    )
