"""Who could do better, and how?"""

from collections.abc import Callable, Hashable
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from ....base.wording import unit_name
from ....measures.efficiency import Efficiency, efficiency
from ....measures.scale import scale
from ....plots.results import plot
from ....samples.sample import Sample
from ..calls import Call, Choices, Results, intervals, radial
from ..words import called
from .common import BCC, cautious_rule, confidence_limits, envelopment, extremes
from .question import Answer, Method, Question

SIZES = {"increasing": "too small", "constant": "best", "decreasing": "too large"}
MINOR_PEER = 0.005  # of a unit's largest weight; a peer with less is not named


class Advice(NamedTuple):
    """One unit's peers in a sentence, and its targets in a table."""

    sentence: str
    table: pd.DataFrame


def calls(sample: Sample, choices: Choices) -> list[Call]:
    size = Call("size", scale, "sample", {"orientation": choices.orientation}, optional=True)
    return [radial(efficiency, choices), intervals(choices), size]


def _peers(estimate: Efficiency, name: Callable[[Hashable], str] = unit_name) -> pd.Series:
    """Each observation's peers with their weights, as one text."""
    weights = estimate.peers["weight"]
    # The last level of the index is the peer. Those before it are the observation.
    observation = list(range(weights.index.nlevels - 1))
    largest = weights.groupby(weights.index.droplevel(-1)).transform("max")
    weights = weights[weights >= MINOR_PEER * largest]
    texts = [f"{name(label[-1])} ({weight:.2g})" for label, weight in weights.items()]
    peers = pd.Series(texts, weights.index.droplevel(-1))
    return peers.groupby(level=observation).agg(", ".join)


def advice(results: Results, label: Hashable) -> Advice:
    """What one observation could do better, and whom it could learn from."""
    sample = results.sample
    estimate = results.estimate(Efficiency)
    row = sample.labels.get_loc(label)
    table = pd.DataFrame({"target": estimate.targets.iloc[row], "slack": estimate.slacks.iloc[row]})
    table.insert(0, "now", np.hstack([sample.x[row], sample.y[row]]))
    score = estimate.table["efficiency"].iloc[row]
    peers = _peers(estimate, partial(called, sample)).get(label, "unknown")
    sentence = (
        f"The efficiency of {called(sample, label)} is {score:.2f}. Its peers, with their weights: "
        f"{peers}. Their mix is its target. Slack is the part of the change that the score does "
        "not show."
    )
    return Advice(sentence, table)


def answer(results: Results) -> Answer:
    estimate = results.estimate(Efficiency)
    scores = estimate.table["efficiency"]
    limits = confidence_limits(results, "efficiency")
    n_efficient = int((scores > 1 - 1e-6).sum())
    sentence = (
        f"The mean efficiency is {scores.mean():.2f}, and {n_efficient:,} of {len(scores):,} are "
        f"on the frontier. The lowest are {extremes(results.sample, scores, lowest=True)}."
    )
    if limits is not None:
        width = (limits["upper"] - limits["lower"]).median()
        sentence += (
            f" The 95% intervals are {width:.2f} wide as a rule: do not rank units whose "
            "intervals overlap."
        )

    table = pd.concat([scores, limits], axis=1)
    if "size" in results.by_name:
        scale = results.by_name["size"].table
        table["scale efficiency"] = scale["scale_efficiency"]
        table["size"] = scale["returns"].map(SIZES)
    table["peers"] = _peers(estimate)
    legend = (
        "Lower and upper bound the true efficiency. Scale efficiency is what size alone leaves of "
        "productivity, and the peers are those to learn from."
    )
    targets = estimate.targets.add_prefix("target: ")
    slacks = estimate.slacks.add_prefix("slack: ")
    rows = pd.concat([table, targets, slacks], axis=1)
    return Answer(sentence, {legend: table}, lambda: [plot(results.main)], rows)


def method(results: Results) -> Method:
    return Method(
        envelopment(results)
        + "A second program finds the slacks, the targets and the peers. "
        + cautious_rule(results),
        [
            "Charnes, Cooper and Rhodes (1978), European Journal of Operational Research 2, "
            "429–444.",
            BCC,
        ],
    )


QUESTION = Question(calls, answer, method)
