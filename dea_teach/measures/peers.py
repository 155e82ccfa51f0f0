"""From the weights in a program's solution to a labelled table of each unit's peers."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ..base.arrays import TOLERANCE, Matrix
from .frontiers import Frontiers

# By the name of a column of the table: weights with a row for each unit, and a column for each
# peer, of one reference set. A unit without a solution has NaN.
NamedWeights = Mapping[str, Matrix]


def without_rounding(weights: Matrix, amounts: Sequence[Matrix]) -> Matrix:
    """The weights, with 0 for a peer that adds next to nothing to their sum and to every amount.

    The weight alone cannot tell: a tiny part of a huge peer may be a small unit's whole target.
    `amounts` has the peers in rows.
    """
    columns = np.abs(np.column_stack([*amounts, np.ones(weights.shape[1])]))
    mixes = weights @ columns
    unit, peer = np.nonzero(weights > 0)
    contributions = weights[unit, peer, None] * columns[peer]
    negligible = (contributions <= TOLERANCE * mixes[unit]).all(axis=1)
    weights = np.maximum(weights, 0.0)
    weights[unit[negligible], peer[negligible]] = 0.0
    return weights


def peer_table(frontiers: Frontiers, solutions: Sequence[NamedWeights]) -> pd.DataFrame:
    """A row for each (unit, peer) with some weight above zero, and a column for each kind.

    `solutions` has an entry for each of the reference sets, in their order.
    """
    unit_rows = []
    peer_rows = []
    entries = []
    for reference_set, weights in zip(frontiers.reference_sets, solutions, strict=True):
        is_peer = np.any([matrix > 0 for matrix in weights.values()], axis=0)
        unit, peer = np.nonzero(is_peer)
        unit_rows.append(reference_set.rows[unit])
        peer_rows.append(reference_set.members[peer])
        entries.append(pd.DataFrame({name: matrix[unit, peer] for name, matrix in weights.items()}))

    rows = np.concatenate(unit_rows)
    peers = np.concatenate(peer_rows)
    columns = {
        name: frontiers.peer_table(rows, peers, values.to_numpy())["weight"]
        for name, values in pd.concat(entries).items()
    }
    return pd.DataFrame(columns)
