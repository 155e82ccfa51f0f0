"""Tone's slacks-based measure: one score for all of a unit's slack."""

from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..base.arguments import require_choice
from ..base.arrays import NEGLIGIBLE, Matrix, Rows, Vector, excess
from ..base.result import SampleResult
from ..base.technologies import TECHNOLOGIES, Returns, technology_name
from ..base.wording import count
from ..samples.sample import Sample, variables
from ..solver.backend import INFEASIBLE, OK, status_names
from .frontiers import Frontiers
from .peers import peer_table, without_rounding
from .reference_set import Amounts, Efficiencies, ReferenceSet
from .unsolved import warn_if_unsolved

ORIENTATIONS = ("both", "input", "output")
CONVEX: tuple[Returns, ...] = ("crs", "vrs", "nirs", "ndrs")


class SlacksBased(SampleResult):
    """The result of `sbm`. Where several targets give the same efficiency, this is one."""

    rts: Returns
    orientation: str
    reference: Sample | None
    leave_out: bool
    _targets: Matrix
    _slacks: Matrix
    _peers: pd.DataFrame

    @property
    def peers(self) -> pd.DataFrame:
        """The `weight` of each peer in each unit's target: a row for each (unit, peer)."""
        return self._peers.copy()

    @property
    def targets(self) -> pd.DataFrame:
        """The amounts of each unit's mix of peers."""
        return pd.DataFrame(self._targets.copy(), self.sample.labels, variables(self.sample))

    @property
    def slacks(self) -> pd.DataFrame:
        """What could be saved, gained or abated, on the way to the target.

        A unit that scores 1 has none. A super score counts only the amounts in which the unit beats
        its target: those slacks are negative, and the others are 0.
        """
        return pd.DataFrame(self._slacks.copy(), self.sample.labels, variables(self.sample))

    def _sentence(self) -> str:
        efficiency = self._table["efficiency"]
        counted = {
            "both": "all its slacks",
            "input": "its input slacks",
            "output": "its output slacks",
        }
        sentences = [
            f"Efficiency falls with {counted[self.orientation]}, each as a share of the unit's own "
            "amount; 1 means none."
        ]
        if (efficiency > 1).any():
            sentences.append("Above 1 is beyond the others' frontier.")
        sentences.append(
            f"Under {TECHNOLOGIES[self.rts]}, efficient: {(efficiency >= 1).sum():,} of "
            f"{count(len(efficiency), 'row')}."
        )
        lacks_an_output = (self.sample.y == 0).any(axis=1)
        if lacks_an_output.any() and self.orientation != "input":
            sentences.append(
                f"An output is zero in {count(int(lacks_an_output.sum()), 'row')}. A zero has no "
                "share, so the score does not fall even if others make that output at no more cost."
            )
        return " ".join(sentences)


class SlacksBasedScores(NamedTuple):
    """A row for each unit. `weights` has a column for each peer."""

    status: Rows
    efficiency: Vector
    weights: Matrix


def slacks_based_scores(reference_set: ReferenceSet, orientation: str) -> SlacksBasedScores:
    """The ordinary score of a unit within the frontier, and the super score of one beyond it."""
    units = reference_set.units
    peers = reference_set.peers
    rts = reference_set.rts

    # 1. Score every unit against all the peers (Tone 2001).
    scores = _solve(units, peers, rts, orientation, beyond=False)

    # 2. Find the units that need a super score.
    if reference_set.leave_out:
        # These are the efficient units, and each must now do without itself.
        rows = np.flatnonzero(scores.efficiency >= 1 - NEGLIGIBLE)
        skip = rows
    else:
        # No mix of the peers is as good as these units.
        rows = np.flatnonzero(scores.status == INFEASIBLE)
        skip = None

    # 3. Give them that score in place of the first (Tone 2002).
    if len(rows) > 0:
        super_scores = _solve(units.take(rows), peers, rts, orientation, beyond=True, skip=skip)
        scores.status[rows] = super_scores.status
        scores.efficiency[rows] = super_scores.efficiency
        scores.weights[rows] = super_scores.weights

    scores.efficiency[np.abs(scores.efficiency - 1) <= NEGLIGIBLE] = 1.0
    return scores


def slacks_based_efficiencies(reference_set: ReferenceSet, orientation: str) -> Efficiencies:
    """The scores without the weights, whose number differs between reference sets."""
    scores = slacks_based_scores(reference_set, orientation)
    return Efficiencies(scores.status, scores.efficiency)


def slacks_based_on_subsamples(
    reference_set: ReferenceSet, subsamples: Rows, orientation: str
) -> Matrix:
    """The units' efficiencies against each subsample of the peers, in rows."""
    from ..lp.slacks_based import slacks_based  # only now, or plotting would load cvxpy
    from ..solver.runner import run_on_subsamples

    units = [*reference_set.units, *_terms(reference_set.units)]
    peers = reference_set.peers
    program = partial(slacks_based, rts=reference_set.rts, orientation=orientation)
    scores = run_on_subsamples(program, units, peers, subsamples)

    is_beyond = scores.status == INFEASIBLE
    super_program = partial(program, beyond=True)
    super_scores = run_on_subsamples(super_program, units, peers, subsamples, wanted=is_beyond)

    efficiency = np.where(is_beyond, super_scores.value, scores.value)
    efficiency[np.abs(efficiency - 1) <= NEGLIGIBLE] = 1.0
    return efficiency


def _terms(units: Amounts) -> Amounts:
    """Each amount's weight in its mean. A zero has no share to save or gain, and so no weight."""
    n_inputs = units.x.shape[1]
    n_outputs = units.y.shape[1] + units.b.shape[1]
    return Amounts(
        x=np.where(units.x > 0, 1 / n_inputs, 0.0),
        y=np.where(units.y > 0, 1 / n_outputs, 0.0),
        b=np.where(units.b > 0, 1 / n_outputs, 0.0),
    )


def _solve(
    units: Amounts,
    peers: Amounts,
    rts: Returns,
    orientation: str,
    beyond: bool,
    skip: Rows | None = None,
) -> SlacksBasedScores:
    """Solve the linear form for each unit, and undo its change of variables."""
    from ..lp.slacks_based import slacks_based  # only now, or plotting would load cvxpy
    from ..solver.runner import run

    program = partial(slacks_based, rts=rts, orientation=orientation, beyond=beyond)
    solved = run(program, [*units, *_terms(units)], peers, skip)

    t = solved.variable("t", 1)
    # With t = 0 the ratio has no meaning: the peers make an output from nothing that it uses.
    status = np.where(t[:, 0] == 0, INFEASIBLE, solved.status)
    t[status != OK] = np.nan
    efficiency = np.where(status == OK, solved.value, np.nan)
    weights = solved.variable("t_weights", len(peers.x), skip) / t
    return SlacksBasedScores(status, efficiency, weights)


def _gains(start: Amounts, end: Amounts) -> Matrix:
    """The input saved, output gained and bad output abated on the way from start to end."""
    return np.hstack([excess(start.x, end.x), excess(end.y, start.y), excess(start.b, end.b)])


def _slacks(units: Amounts, targets: Matrix, efficiency: Vector) -> Matrix:
    """How much better each target is than its unit, as `SlacksBased.slacks` describes it."""
    boundaries = np.cumsum([units.x.shape[1], units.y.shape[1]])
    target_amounts = Amounts(*np.hsplit(targets, boundaries))
    could_improve = _gains(units, target_amounts)
    could_worsen = _gains(target_amounts, units)
    # A minus sign alone would turn 0.0 into -0.0.
    slacks = np.where(efficiency[:, None] > 1, 0.0 - could_worsen, could_improve)
    slacks[efficiency == 1] = 0.0
    return slacks


def sbm(
    sample: Sample,
    *,
    rts: Returns = "vrs",
    orientation: str = "both",
    reference: Sample | None = None,
    leave_out: bool = False,
) -> SlacksBased:
    """Score each unit by its slacks, as shares of its own amounts (Tone 2001).

    Efficiency is (1 - the mean share of an input that could be saved) / (1 + the mean share by
    which an output could grow, or a bad output shrink). An amount of zero adds nothing to a mean,
    so a unit that makes none of an output can score 1 although a peer makes it at no more cost.

    Parameters
    ----------
    sample : Sample
        It may have bad outputs. In a panel, each period has its own frontier.
    rts : {"vrs", "crs", "nirs", "ndrs"}
    orientation : {"both", "input", "output"}
        "input" keeps only the numerator, and "output" only the denominator.
    reference : Sample, optional
        Other units to span the frontier. A unit beyond it gets the super score.
    leave_out : bool
        Give the efficient units Tone's (2002) super score, of 1 or more, against the others.

    Returns
    -------
    Result
        `.table` has `efficiency` and `status`. The result also has `.slacks`, `.targets`
        and `.peers`.

    Notes
    -----
    For a unit with m inputs x0 and s outputs y0, among peers (X, Y)::

        minimise    (1 - sum(s_x / x0) / m) / (1 + sum(s_y / y0) / s)
        subject to  X' weights = x0 - s_x,  Y' weights = y0 + s_y,  weights, s_x, s_y >= 0

    The weights are limited as for `efficiency`. A bad output counts among the s outputs, and its
    slack is a cut. The source of `dea_teach.lp.slacks_based` derives the linear program.

    References
    ----------
    Tone (2001), "A slacks-based measure of efficiency in data envelopment analysis", European
    Journal of Operational Research.

    Tone (2002), "A slacks-based measure of super-efficiency in data envelopment analysis",
    European Journal of Operational Research.

    Examples
    --------
    >>> shops = Sample.from_arrays(x=[2, 4, 5, 8, 8, 10], y=[1, 4, 4, 6, 4, 6])
    >>> sbm(shops).table["efficiency"].round(2).tolist()
    [1.0, 1.0, 0.8, 1.0, 0.5, 0.8]
    """
    rts = technology_name(rts, "rts", CONVEX)
    require_choice("orientation", orientation, ORIENTATIONS)
    frontiers = Frontiers(sample, rts, reference, leave_out, bad_outputs=True)
    status = np.empty(len(sample), np.int64)
    efficiency = np.empty(len(sample))
    targets = np.empty((len(sample), len(variables(sample))))
    solutions = []
    for reference_set in frontiers.reference_sets:
        scores = slacks_based_scores(reference_set, orientation)
        weights = without_rounding(scores.weights, reference_set.peers)
        if reference is None and not leave_out:
            # A unit that scores 1 is a best target for itself. The solver may have picked another
            # mix, which differs only in what the score does not count.
            efficient = np.flatnonzero(scores.efficiency == 1)
            weights[efficient] = 0.0
            weights[efficient, efficient] = 1.0
        status[reference_set.rows] = scores.status
        efficiency[reference_set.rows] = scores.efficiency
        targets[reference_set.rows] = weights @ np.hstack(reference_set.peers)
        solutions.append({"weight": weights})

    warn_if_unsolved(
        sample.labels,
        status,
        infeasible=(
            "no mix of the other units can be reached by changing only what the orientation "
            "allows, or an amount that is zero. rts='crs' or orientation='both' may give a score."
        ),
    )
    columns = {"efficiency": efficiency, "status": status_names(status)}
    return SlacksBased(
        sample=sample,
        rts=rts,
        orientation=orientation,
        reference=reference,
        leave_out=bool(leave_out),
        _table=pd.DataFrame(columns, sample.labels),
        _targets=targets,
        _slacks=_slacks(frontiers.units, targets, efficiency),
        _peers=peer_table(frontiers, solutions),
    )
