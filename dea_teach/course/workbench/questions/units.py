"""Who could do better, and how?"""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
import pandas as pd

from ....base.arrays import column_means
from ....base.wording import listing
from ....measures.efficiency import Efficiency, efficiency
from ....measures.scale import scale
from ....samples.sample import Sample, periods
from ..calls import Call, Choices, Results, intervals, radial
from ..peers import peer_name, peers_in_words, shares_of_target
from ..words import called
from .common import BCC, CCR, cautious_rule, confidence_limits, envelopment
from .pictures import scores_picture
from .question import Answer, Method, Question
from .standing import LEAST_GAP, Gaps, on_the_frontier, standing
from .targets import amounts_now, beside_targets, example

READINGS = {
    "input": "An efficiency of 0.80 means that 80% of each input would do for the same output.",
    "output": "An efficiency of 0.80 means that the unit makes 80% of what its inputs could.",
}
INTERVAL_LEGEND = "Its 95% interval runs from “at worst” to “at best”."
SIZE_LEGEND = (
    "A scale efficiency of 0.90 means that, even with no waste, the unit would get 10% less from "
    "each input than a unit of the best size. The verdict on size is untested. It is “unclear” "
    "where it depends on whether the unit cuts inputs or raises outputs, or where the largest user "
    "of an input would be told to grow."
)
TARGET_LEGEND = (
    "Each unit's targets: what a mix of the best units, its peers, uses and makes. A target can "
    "ask for more than the efficiency does, where there is still more of one input to save or of "
    "one output to gain. Beside each peer stands its share of the target's output."
)


class Advice(NamedTuple):
    """One unit's peers in a sentence, and its targets in a table."""

    sentence: str
    table: pd.DataFrame


def calls(sample: Sample, choices: Choices) -> list[Call]:
    other_way = "output" if choices.orientation == "input" else "input"
    return [
        radial(efficiency, choices),
        intervals(choices),
        Call("size", scale, "sample", {"orientation": choices.orientation}, optional=True),
        Call("size_other_way", scale, "sample", {"orientation": other_way}, optional=True),
    ]


def advice(results: Results, label: Hashable) -> Advice:
    """What one observation could do better, and whom it could learn from."""
    sample = results.sample
    estimate = results.estimate(Efficiency)
    row = sample.labels.get_loc(label)
    table = pd.DataFrame(
        {
            "now": amounts_now(sample).iloc[row],
            "target": estimate.targets.iloc[row],
            "slack": estimate.slacks.iloc[row],
        }
    )
    score = estimate.table["efficiency"].iloc[row]
    if np.isnan(score):
        return Advice(f"No score could be found for {called(sample, label)}.", table)

    weights = estimate.peers["weight"]
    its_weights = weights[sample.labels.get_indexer(weights.index.droplevel(-1)) == row]
    shares = shares_of_target(sample, its_weights)
    written = "just under 1" if 1 - LEAST_GAP <= score < 1 else f"{score:.2f}"
    opening = f"The efficiency of {called(sample, label)} is {written}."
    if all(pair[0] == pair[-1] for pair in shares.index):
        return Advice(
            f"{opening} No mix of the others does better, so it is its own target.", table
        )
    peers = listing((peer_name(sample, pair, share) for pair, share in shares.items()), len(shares))
    sentence = (
        f"{opening} Its target is a mix of these peers, each with its share of the target's "
        f"output: {peers}. Slack is the part of the change that the efficiency does not show."
    )
    return Advice(sentence, table)


def _largest_users(sample: Sample) -> np.ndarray:
    """Whether each row uses its period's most of some input, or of all inputs together."""
    is_largest = np.zeros(len(sample), dtype=bool)
    for rows in periods(sample).values():
        x = sample.x[rows]
        together = (x / column_means(x)).sum(axis=1)
        uses = np.column_stack([x, together])
        # An input of which all have the same says nothing of size.
        is_most = (uses == uses.max(axis=0)) & (uses > uses.min(axis=0))
        is_largest[rows] = is_most.any(axis=1)
    return is_largest


def _sizes(results: Results) -> pd.DataFrame | None:
    """Each row's scale efficiency and a verdict on its size, or None if they were left out.

    Returns to scale belong to the point that a unit is moved to. A wasteful giant that cuts its
    inputs lands among the dwarfs, so a verdict is given only where both orientations agree.
    """
    if not {"size", "size_other_way"} <= results.by_name.keys():
        return None
    table = results.by_name["size"].table
    returns = table["returns"]
    agree = returns == results.by_name["size_other_way"].table["returns"]
    verdicts = {
        "about right": table["scale_efficiency"] >= 1 - LEAST_GAP,
        "too small": agree & (returns == "increasing") & ~_largest_users(results.sample),
        "too large": agree & (returns == "decreasing"),
    }
    size = np.select(list(verdicts.values()), list(verdicts), default="unclear")
    return pd.DataFrame({"scale efficiency": table["scale_efficiency"], "size": size})


def answer(results: Results) -> Answer:
    sample = results.sample
    estimate = results.estimate(Efficiency)
    scores = estimate.table["efficiency"]
    limits = confidence_limits(results, "efficiency")
    sizes = _sizes(results)
    peers = peers_in_words(sample, estimate.peers["weight"]).rename("peers")

    gaps = Gaps(1 - scores, None if limits is None else 1 - limits["lower"])
    opening = f"The mean efficiency is {scores.mean():.2f}, and {on_the_frontier(gaps.estimate)}."
    headline = standing(sample, gaps, opening, lambda gap: f"{1 - gap:.2f}")
    how = example(sample, gaps.estimate, estimate.targets, peers)

    legend = [READINGS[estimate.orientation]]
    if limits is not None:
        legend.append(INTERVAL_LEGEND)
    if sizes is not None:
        legend.append(SIZE_LEGEND)
    table = pd.concat([scores, limits, sizes], axis=1)
    headings = {"lower": "at worst", "upper": "at best", "size": "size (untested)"}
    tables = {
        " ".join(legend): table.rename(columns=headings),
        TARGET_LEGEND: pd.concat([beside_targets(sample, estimate.targets), peers], axis=1),
    }
    targets = estimate.targets.add_prefix("target: ")
    slacks = estimate.slacks.add_prefix("slack: ")
    return Answer(
        sentence=headline.sentence,
        tables=tables,
        figures=lambda: [scores_picture(results.main, "efficiency", "efficiency")],
        rows=pd.concat([table, peers, targets, slacks], axis=1),
        evidence=headline.evidence,
        claims=headline.claims,
        unnamed_claims=headline.unnamed_claims,
        remarks=(*how, *headline.remarks),
    )


def method(results: Results) -> Method:
    has_sizes = _sizes(results) is not None
    paragraph = envelopment(results) + "A second program found the slacks, targets and peers. "
    if has_sizes:
        paragraph += (
            "Scale efficiency is the efficiency under constant returns over that under variable "
            "returns. The verdict on size is from the returns to scale in both orientations, and "
            "was not tested. "
        )
    references = [CCR]
    if has_sizes or results.choices.rts != "crs":
        references.append(BCC)
    return Method((paragraph + cautious_rule(results)).strip(), references)


QUESTION = Question(calls, answer, method)
