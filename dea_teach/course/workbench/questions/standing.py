"""Who falls short of a DEA frontier, and how far the intervals bear that out."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

import numpy as np
import pandas as pd

from ....base.arrays import NEGLIGIBLE
from ....base.wording import count, listing, period_name
from ....samples.sample import Sample, periods, variables
from ....samples.validation import advised_units
from ..words import called
from .question import Claim, Evidence

N_NAMED = 3
MOST_LISTED = 12  # of the units that are worse than most
LEAST_GAP = 0.005  # a smaller one would be printed as an efficiency of 1.00, or as 0%

LUCK = "The method takes luck for waste, so part of any gap may be chance."
FRONTIER = (
    "The frontier is the best that these units, or mixes of them, have done. A unit on it may "
    "still be able to do better. Bad luck, a slip in the figures or a handicap that the data leave "
    "out all count as waste, in the scores and in any intervals: ask the unit before you judge it."
)


class Gaps(NamedTuple):
    """How far each row falls short of the frontier, where 0 is on it.

    The true frontier lies beyond the sample's, so the true gap is at least the `estimate`.
    `at_most` is the other end of its interval, or None if there are no intervals.
    """

    estimate: pd.Series
    at_most: pd.Series | None


class Standing(NamedTuple):
    """A headline with what stands behind it, and the remarks that belong to it."""

    sentence: str
    evidence: Evidence
    claims: tuple[Claim, ...]
    remarks: tuple[str, ...]
    unnamed_claims: tuple[Claim, ...]


def advised_size(sample: Sample) -> int:
    """The units that the usual rule of thumb asks for. Bad outputs count among the outputs."""
    return advised_units(len(sample.inputs), len(sample.outputs + sample.bad_outputs))


def thin_periods(sample: Sample) -> list[Hashable]:
    """The periods whose frontiers rest on too few units."""
    advised = advised_size(sample)
    return [period for period, rows in periods(sample).items() if len(rows) < advised]


def on_the_frontier(gaps: pd.Series) -> str:
    """Write '27 of 70 are on the frontier'."""
    n_efficient = int((gaps <= NEGLIGIBLE).sum())
    verb = "is" if n_efficient == 1 else "are"
    return f"{n_efficient:,} of {len(gaps):,} {verb} on the frontier"


def furthest(gaps: pd.Series) -> pd.Series:
    """The few largest gaps, without any that would be printed as none."""
    return gaps[gaps > LEAST_GAP].sort_values(ascending=False, kind="stable").head(N_NAMED)


def worse_than_most(sample: Sample, estimate: pd.Series, at_most: pd.Series) -> pd.Series:
    """Whether each row's whole interval is worse than those of most units of its period.

    Without luck, an estimate is a sure bound. So however many units are marked, a mark is wrong
    only if the intervals' far ends put the period's middle unit too near the frontier.
    """
    is_worse = np.zeros(len(sample), dtype=bool)
    thin = thin_periods(sample)
    for period, rows in periods(sample).items():
        if period not in thin:
            far_ends = np.sort(at_most.iloc[rows].fillna(np.inf))
            middle = far_ends[len(rows) // 2]
            is_worse[rows] = estimate.iloc[rows] > middle + NEGLIGIBLE
    return pd.Series(is_worse, sample.labels)


def _too_few(sample: Sample) -> str:
    """A warning to open the headline with, or nothing if there are units enough."""
    thin = thin_periods(sample)
    if not thin:
        return ""
    n_inputs = len(sample.inputs)
    n_outputs = len(variables(sample)) - n_inputs
    rule = (
        f"with {count(n_inputs, 'input')} and {count(n_outputs, 'output')}, a rule of thumb asks "
        f"for {advised_size(sample)}"
    )
    if sample.period is None:
        return f"Too few units to trust this answer: {rule}, and there are {len(sample)}."
    when = listing(map(period_name, thin), most=3)
    if len(thin) == len(periods(sample)):
        when = "any period"
    return f"Too few units to trust the scores in {when}: {rule}."


def _most_to_gain(sample: Sample, named: pd.Series, write: Callable[[float], str]) -> str:
    names = listing(f"{called(sample, label)} ({write(gap)})" for label, gap in named.items())
    verb = "has" if len(named) == 1 else "have"
    return f"By these scores, {names} {verb} the most to gain"


def _verdict(sample: Sample, is_worse: pd.Series) -> str:
    """End the sentence that names these units with what the intervals show of them."""
    most = "worse than most units" if sample.period is None else "worse than most in that period"
    is_alone = len(is_worse) == 1
    if is_worse.all():
        whom = "it" if is_alone else "each"
        return f"; if luck plays no part, the 95% intervals show {whom} to be {most}."
    if is_worse.any():
        whom = listing(called(sample, label) for label in is_worse.index[is_worse])
        return f"; if luck plays no part, the 95% intervals show {whom}, of these, to be {most}."
    whom = "it" if is_alone else "any of them"
    return f", but the 95% intervals do not show {whom} to be {most}."


def _on_intervals(sample: Sample, is_worse: pd.Series) -> str:
    holds_for = f"{is_worse.sum():,} of {len(is_worse):,}"
    if is_worse.any():
        names = [called(sample, label) for label in is_worse.index[is_worse]]
        holds_for += f": {listing(names, MOST_LISTED)}"
    return (
        "Each interval is meant to hold one unit's true score 95 times in 100. Do not rank two "
        "units whose intervals overlap. A unit counts as worse than most only if its whole "
        "interval is worse than those of more than half of the units that share its frontier. "
        f"That holds for {holds_for}. Luck aside, "
        "that rule should wrong a unit in no more than about 5 samples of 100. Where luck is "
        "large, it will often mark a unit that was only unlucky."
    )


def standing(sample: Sample, gaps: Gaps, opening: str, write: Callable[[float], str]) -> Standing:
    """Make the headline that begins with `opening`. `write` prints the score of a gap."""
    named = furthest(gaps.estimate)
    remarks = [FRONTIER]
    claims: tuple[Claim, ...] = ()
    unnamed_claims: tuple[Claim, ...] = ()
    all_are_thin = len(thin_periods(sample)) == len(periods(sample))

    if gaps.at_most is None:
        evidence = Evidence.DESCRIBED
        verdict = "; there are no intervals, so that is untested."
    elif all_are_thin:
        evidence = Evidence.DESCRIBED
        verdict = "; with so few units, that is left untested."
    else:
        evidence = Evidence.TESTED
        is_worse = worse_than_most(sample, gaps.estimate, gaps.at_most)
        named_is_worse = is_worse.loc[named.index]
        verdict = _verdict(sample, named_is_worse)
        claims = tuple(Claim(label, -1) for label in named.index[named_is_worse])
        unnamed = is_worse.index[is_worse].difference(named.index, sort=False)
        unnamed_claims = tuple(Claim(label, -1) for label in unnamed)
        remarks.append(_on_intervals(sample, is_worse))

    if named.empty:
        evidence = Evidence.DESCRIBED
        who = "No unit falls short by even 1%; that is no test, and all may have room to improve."
        sentences = [_too_few(sample), opening, who]
    else:
        who = _most_to_gain(sample, named, write) + verdict
        sentences = [_too_few(sample), opening, who, LUCK]

    n_missing = int(gaps.estimate.isna().sum())
    if n_missing > 0:
        sentences.append(f"No score could be found for {count(n_missing, 'row')}.")
    sentence = " ".join(filter(None, sentences))
    return Standing(sentence, evidence, claims, tuple(remarks), unnamed_claims)
