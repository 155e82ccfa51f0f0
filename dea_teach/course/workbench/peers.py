"""Whom a unit can learn from: its peers, by what they contribute to its target."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from ...samples.sample import Sample
from .words import called

MINOR_SHARE = 0.01


def shares_of_target(sample: Sample, weights: pd.Series) -> pd.Series:
    """Each peer's share of its unit's target output, averaged over the outputs, largest first.

    `weights` is the column of a result's `.peers`. A weight alone misleads: a tiny part of a huge
    peer may be nearly all of a small unit's target. A loss counts by its size.
    """
    peer_labels = weights.index.get_level_values(-1)
    if sample.period is not None:
        peer_labels = pd.MultiIndex.from_arrays([peer_labels, weights.index.get_level_values(1)])
    peer_outputs = np.abs(sample.y[sample.labels.get_indexer(peer_labels)])
    contributions = pd.DataFrame(weights.to_numpy()[:, None] * peer_outputs, weights.index)
    rows = sample.labels.get_indexer(weights.index.droplevel(-1))
    targets = contributions.groupby(rows).transform("sum")
    # An output that the target lacks gives NaN, which the mean skips.
    shares = (contributions / targets).mean(axis=1).fillna(0.0)
    return shares.sort_values(ascending=False, kind="stable")


def peer_name(sample: Sample, label: tuple[Hashable, ...], share: float) -> str:
    """Write 'farm 7 (94%)'. The peer is the last part of the label."""
    percentage = f"{share:.0%}" if share >= MINOR_SHARE else f"under {MINOR_SHARE:.0%}"
    return f"{called(sample, label[-1])} ({percentage})"


def peers_in_words(sample: Sample, weights: pd.Series) -> pd.Series:
    """For each row of the sample, one text that names all but its minor peers."""
    shares = shares_of_target(sample, weights)
    shares = shares[shares >= MINOR_SHARE]
    rows = sample.labels.get_indexer(shares.index.droplevel(-1))
    names: list[list[str]] = [[] for _ in sample.labels]
    for row, label, share in zip(rows, shares.index, shares, strict=True):
        is_only_itself = label[0] == label[-1] and share > 1 - MINOR_SHARE
        names[row].append("itself" if is_only_itself else peer_name(sample, label, share))
    return pd.Series([", ".join(its_peers) for its_peers in names], sample.labels)
