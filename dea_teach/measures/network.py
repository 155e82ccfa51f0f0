"""Efficiency and productivity of units with two nodes (Löthgren and Tambour 1996)."""

from collections.abc import Hashable
from functools import partial

import numpy as np
import pandas as pd

from ..base.arrays import NEGLIGIBLE, Matrix, Rows, Vector, snapped
from ..base.findings import joined
from ..base.result import SampleResult
from ..base.technologies import TECHNOLOGIES, Returns, technology_name
from ..base.wording import count, listing, unit_name
from ..samples.network import Flows, Network, flows, ordinary_models
from ..samples.sample import Sample
from ..solver.backend import OK, status_names
from ..solver.network import Plans, best_plans, scores_on_subsamples
from ..solver.technology import Technology
from .changes import INDICES, Changes
from .frontiers import Frontiers
from .malmquist import Malmquist, period_index, radial_result, warn_of_missing_indices
from .panel import Pairs
from .peers import NamedWeights, peer_table, without_rounding
from .reference_set import Efficiencies, ReferenceSet, radial_efficiencies
from .unsolved import warn_if_unsolved


class NetworkEfficiency(SampleResult):
    """The result of `network_efficiency`. The best plan need not be unique; this is one."""

    network: Network
    rts: Returns
    _first_inputs: Matrix
    _second_inputs: Matrix
    _links: Matrix
    _peers: pd.DataFrame

    @property
    def peers(self) -> pd.DataFrame:
        """Whose nodes the best plan copies: a row for each (unit, peer).

        `first_weight` is the weight of the peer's first node, and `second_weight` that of its
        second. One of the two may be 0, since each node has its own mix.
        """
        return self._peers.copy()

    @property
    def first_inputs(self) -> pd.DataFrame:
        """What the best plan spends on the first node."""
        return self._labelled(self._first_inputs, self.sample.inputs)

    @property
    def second_inputs(self) -> pd.DataFrame:
        """What the best plan spends on the second node."""
        return self._labelled(self._second_inputs, self.sample.inputs)

    @property
    def links(self) -> pd.DataFrame:
        """The links that the best plan's second node needs."""
        return self._labelled(self._links, self.network.links)

    def _labelled(self, values: Matrix, names: tuple[Hashable, ...]) -> pd.DataFrame:
        return pd.DataFrame(values.copy(), self.sample.labels, list(names))

    def _sentence(self) -> str:
        score = self._table["score"]
        return (
            "A score of 0.8 means that 80% of each input, split at its best between the nodes, "
            "would do for both nodes' outputs; 'production' scores the first node alone, and "
            f"'standard' ignores the second node's outputs. Under {TECHNOLOGIES[self.rts]}, "
            f"efficient as a network: {(score == 1).sum():,} of {count(len(score), 'row')}."
        )


class NetworkMalmquist(Changes):
    """The result of `network_malmquist`."""

    network: Network
    _standard: Malmquist
    _production: Malmquist

    @property
    def standard(self) -> Malmquist:
        """The ordinary index: total inputs, against the first node's final outputs and links."""
        return self._standard

    @property
    def production(self) -> Malmquist:
        """The first node's own index: its own inputs, against its final outputs and the links."""
        return self._production

    @property
    def adjustments(self) -> pd.DataFrame:
        """Network over standard, for the index and both parts. Above 1, the second node helps."""
        return self._table[INDICES] / self._standard.table[INDICES]

    def _sentence(self) -> str:
        lacking = int(self._logs()["adjustment"].isna().sum())
        caveat = f"; its means leave out {count(lacking, 'row')} more" if lacking else ""
        legend = f"'adjustment' is this index over the standard one{caveat}."
        return joined(super()._sentence(), legend)


def network_plans(
    reference_set: ReferenceSet,
    network: Network,
    sample_flows: Flows,
    keep: bool = True,
) -> Plans:
    """Solve the two-node program. The units and the peers are both rows of `sample_flows`."""
    units = sample_flows.take(reference_set.rows)
    peers = sample_flows.take(reference_set.members)
    return best_plans(units, peers, reference_set.rts, _caps(network), keep)


def network_on_subsamples(
    reference_set: ReferenceSet, subsamples: Rows, network: Network, sample_flows: Flows
) -> Matrix:
    """The units' scores against each subsample of the peers, in rows."""
    units = sample_flows.take(reference_set.rows)
    peers = sample_flows.take(reference_set.members)
    scores = scores_on_subsamples(units, peers, subsamples, reference_set.rts, _caps(network))
    return snapped(scores)


def _caps(network: Network) -> Vector:
    """The most that each link can be, or infinity."""
    return np.array([network.caps.get(name, np.inf) for name in network.links], dtype=float)


def network_efficiencies(
    reference_set: ReferenceSet,
    network: Network,
    sample_flows: Flows,
) -> Efficiencies:
    """The network's scores without its plans, which is faster."""
    plans = network_plans(reference_set, network, sample_flows, keep=False)
    return Efficiencies(plans.status, plans.score)


def _node_weights(plans: Plans, peers: Flows) -> NamedWeights:
    """The weights on the peers' first nodes, and those on their second nodes."""
    return {
        "first_weight": without_rounding(plans.first_weights, [peers.X1, peers.Y, peers.Z]),
        "second_weight": without_rounding(plans.second_weights, [peers.X2, peers.Z, peers.Q]),
    }


def _ordinary_scores(frontiers: Frontiers, x: Matrix, y: Matrix) -> Vector:
    """The input scores of a model without nodes, whose inputs are x and whose outputs are y."""
    pieces = []
    for reference_set in frontiers.reference_sets:
        rows = reference_set.rows
        technology = Technology(x[rows], y[rows], reference_set.rts)
        pieces.append(technology.radial(x[rows], y[rows], "input").score)
    return frontiers.gather(pieces)


def network_efficiency(
    sample: Sample, network: Network, *, rts: Returns = "crs"
) -> NetworkEfficiency:
    """Score each unit as two linked nodes, which may share its inputs as they like.

    Parameters
    ----------
    sample : Sample
        Its inputs are the totals of both nodes. In a panel, each period has its own frontier.
    network : Network
    rts : {"crs", "vrs", "nirs", "ndrs", "fdh"}
        Of each node.

    Returns
    -------
    Result
        `.table` has the network's input `score` and its `status`; and two ordinary input scores
        to compare with, both with the first node's final outputs and the links as outputs:
        `production`, from the first node's inputs, and `standard`, from the total inputs.
        `.first_inputs`, `.second_inputs` and `.links` hold the best plan, and `.peers` the
        weights a and b behind it, as `first_weight` and `second_weight`.

    Notes
    -----
    The first nodes turn inputs X1 into final outputs Y and links Z, and the second nodes turn
    inputs X2 and the links into outputs Q. With weights a and b on the two kinds of node::

        minimise    theta
        subject to  X1' a + X2' b <= theta x0
                    Y' a >= y0,  Z' a >= z
                    Q' b >= q0,  Z' b <= z

    The links z are free, up to the network's caps. Each of a and b is limited as for `efficiency`.

    References
    ----------
    Löthgren and Tambour (1996), "Productivity and customer satisfaction: a DEA network model",
    Stockholm School of Economics.

    Färe and Grosskopf (1996), "Productivity and intermediate products: a frontier approach",
    Economics Letters.

    Examples
    --------
    >>> import dea_teach as dt
    >>> stages = Network(links="users", second_outputs="loans")
    >>> table = network_efficiency(dt.load("libraries"), stages).table
    >>> table[["score", "standard"]].mean().round(2).to_dict()
    {'score': 0.13, 'standard': 0.42}
    """
    rts = technology_name(rts)
    frontiers = Frontiers(sample, rts)
    sample_flows = flows(sample, network)
    plans = []
    weights = []
    for reference_set in frontiers.reference_sets:
        period_plans = network_plans(reference_set, network, sample_flows)
        plans.append(period_plans)
        weights.append(_node_weights(period_plans, sample_flows.take(reference_set.members)))
    status = frontiers.gather([period.status for period in plans])
    warn_if_unsolved(sample.labels, status, opening="No network score for")

    first_outputs = np.hstack([sample_flows.Y, sample_flows.Z])
    columns = {
        "score": frontiers.gather([period.score for period in plans]),
        "production": _ordinary_scores(frontiers, sample_flows.X1, first_outputs),
        "standard": _ordinary_scores(frontiers, sample.x, first_outputs),
    }
    table = pd.DataFrame(columns, sample.labels)
    table = table.mask(table >= 1 - NEGLIGIBLE, 1.0)
    table["status"] = status_names(status)
    return NetworkEfficiency(
        sample=sample,
        network=network,
        rts=rts,
        _table=table,
        _first_inputs=frontiers.gather([period.first_inputs for period in plans]),
        _second_inputs=frontiers.gather([period.second_inputs for period in plans]),
        _links=frontiers.gather([period.links for period in plans]),
        _peers=peer_table(frontiers, weights),
    )


def network_malmquist(panel: Sample, network: Network, *, rts: Returns = "crs") -> NetworkMalmquist:
    """Measure productivity change with the network's scores, and compare with the standard index.

    Parameters
    ----------
    panel : Sample
        As for `malmquist`.
    network : Network
    rts : {"crs", "vrs", "nirs", "ndrs", "fdh"}

    Returns
    -------
    Result
        As that of `malmquist`, with the column `adjustment`: the network index over the standard
        one. Above 1 is an improvement throughout, the reciprocal of the paper's direction.
        `.standard` and `.production` are the ordinary models' results, and `.adjustments` has
        the ratio for the index and both its parts.

    Notes
    -----
    The formulas are those of `malmquist`, with the score of `network_efficiency` as E::

        malmquist  = sqrt(E1(2) / E1(1) * E2(2) / E2(1))
        adjustment = malmquist / the standard model's malmquist

    References
    ----------
    Löthgren and Tambour (1996), "Productivity and customer satisfaction: a DEA network model",
    Stockholm School of Economics.

    Examples
    --------
    >>> import dea_teach as dt
    >>> simulated = dt.simulate.preset("two-node pharmacies").draw(rng=0)
    >>> uncapped = Network(links="opening_hours", second_outputs="queues")
    >>> len(network_malmquist(simulated, uncapped).adjustments)
    31
    """
    rts = technology_name(rts)
    sample_flows = flows(panel, network)
    pairs = Pairs(panel)
    measure = partial(network_efficiencies, network=network, sample_flows=sample_flows)
    parts = period_index(pairs, Frontiers(panel, rts), measure)

    standard_panel, production_panel = ordinary_models(panel, network, sample_flows)
    radial = partial(radial_efficiencies, orientation="input")
    standard = period_index(pairs, Frontiers(standard_panel, rts), radial)
    production = period_index(pairs, Frontiers(production_panel, rts), radial)
    index_column = INDICES.index("malmquist")
    adjustment = parts.changes[:, index_column] / standard.changes[:, index_column]

    postscript = ""
    no_adjustment = (standard.status != OK) & (parts.status == OK)
    if no_adjustment.any():
        names = listing(map(unit_name, pairs.labels[no_adjustment]), most=5)
        postscript = f"No adjustment for {names}: the standard model has no index there."
    remedy = (
        "Its outputs are out of reach there: the caps, zeros, or an rts other than 'crs' can "
        "cause that."
    )
    warn_of_missing_indices(pairs, parts.status, remedy, postscript)
    return NetworkMalmquist(
        sample=panel,
        network=network,
        rts=rts,
        _table=parts.table(pairs, adjustment=adjustment),
        _pairs=pairs,
        _distances=parts.distances,
        _standard=radial_result(standard_panel, pairs, rts, "input", standard),
        _production=radial_result(production_panel, pairs, rts, "input", production),
    )
