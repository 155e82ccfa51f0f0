"""Do the groups differ?"""

import math
from collections.abc import Hashable
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd
from pandas.api.typing import SeriesGroupBy

from ....base.wording import count, listing
from ....inference.compare import compare_groups
from ....inference.permutation import FEWEST, LEVEL, GroupPermutation
from ....measures.aggregate import Aggregate, aggregate
from ....plots.theme import BLUE, ORANGE, Picture, canvas, describe, literal
from ....samples.sample import Sample
from ..calls import Call, Choices, Results, radial
from .common import BCC, CCR, envelopment
from .question import Answer, Claim, Evidence, Method, Question

MOST_GROUPS = 6
MOST_NAMED = 3  # differences in the headline; the table has them all


class Comparison(NamedTuple):
    """Two groups, of which `higher` has the higher mean efficiency in the sample."""

    higher: Hashable
    lower: Hashable
    p_value: float  # which allows for the number of comparisons
    claim: Claim  # what the headline may say, if the gap is clear

    @property
    def clear(self) -> bool:
        return self.p_value <= LEVEL


def _groups(sample: Sample) -> list[Hashable]:
    if sample.group is None:
        return []
    return sample.frame[sample.group].drop_duplicates().tolist()


def lacking(sample: Sample, choices: Choices) -> str | None:
    if not 2 <= len(_groups(sample)) <= MOST_GROUPS:
        return f"Choose the group: a column with 2 to {MOST_GROUPS} different values."
    return None


def calls(sample: Sample, choices: Choices) -> list[Call]:
    steps = [radial(aggregate, choices)]
    for number, (first, second) in enumerate(combinations(_groups(sample), 2), start=1):
        options = {"first": first, "second": second, "by": "efficiency", "rng": 0}
        steps.append(Call(f"pair_{number}", compare_groups, "estimate", options, optional=True))
    return steps


def _tests(results: Results) -> list[GroupPermutation]:
    return [test for test in results.by_name.values() if isinstance(test, GroupPermutation)]


def _comparison(test: GroupPermutation, n_tests: int) -> Comparison:
    """Read both the direction and the p-value from the test of the plain means."""
    row = test.table.loc["mean"]
    corrected = min(1.0, n_tests * row["p_value"])  # Bonferroni's correction
    # It is rounded up, so that a p-value that is printed as 0.050 is never one that missed 5%.
    p_value = math.ceil(round(1000 * corrected, 6)) / 1000
    pair = (test.first, test.second)
    if row["estimate"] >= 1:
        return Comparison(test.first, test.second, p_value, Claim(pair, +1))
    return Comparison(test.second, test.first, p_value, Claim(pair, -1))


def _told_apart(first: float, second: float, link: str) -> str:
    """Write two efficiencies with as many decimals as it takes to show that they differ."""
    for decimals in range(2, 7):
        if f"{first:.{decimals}f}" != f"{second:.{decimals}f}":
            return f"{first:.{decimals}f} {link} {second:.{decimals}f}"
    return f"{first:.2f} {link} {second:.2f}"


def _range_of(means: pd.Series) -> str:
    if np.isclose(means.min(), means.max()):
        return f"Each group's mean efficiency is {means.min():.2f}"
    return f"The groups' mean efficiencies run from {_told_apart(means.min(), means.max(), 'to')}"


def _verdict(differences: list[Comparison], means: pd.Series, tiny: pd.Series) -> str:
    """Which groups are more efficient than which. `tiny` has the sizes of the tiny groups."""
    if not differences:
        return (
            f"Not clearly. {_range_of(means)}, and no gap that was tested is beyond chance. That "
            "does not show that the groups are alike."
        )
    gaps = listing(
        f"{pair.higher} is more efficient than {pair.lower} "
        f"({_told_apart(means.loc[pair.higher], means.loc[pair.lower], 'against')})"
        for pair in differences[:MOST_NAMED]
    )
    statement = f"{gaps}, on average."
    if len(differences) > MOST_NAMED:
        statement += f" The table has {count(len(differences) - MOST_NAMED, 'more such gap')}."
    if all(pair.higher in tiny.index or pair.lower in tiny.index for pair in differences):
        return f"Perhaps: {statement}"
    return f"Yes: {statement} Chance is an unlikely reason."


def _warning_of(tiny: pd.Series) -> str:
    sizes = listing(f"{name} has only {count(size, 'unit')}" for name, size in tiny.items())
    return (
        f"Take care, because {sizes}: with fewer than {FEWEST}, the test misses most real "
        "differences and finds too many false ones."
    )


def _headline(comparisons: list[Comparison], groups: pd.DataFrame) -> str:
    """The answer, when at least one pair of groups was tested."""
    differences = [pair for pair in comparisons if pair.clear]
    tested = {name for pair in comparisons for name in (pair.higher, pair.lower)}
    sizes = groups["units"][groups.index.isin(tested)]
    tiny = sizes[sizes < FEWEST]
    sentences = [_verdict(differences, groups["mean efficiency"], tiny)]
    if not tiny.empty:
        sentences.append(_warning_of(tiny))
    n_pairs = math.comb(len(groups), 2)
    if len(comparisons) < n_pairs:
        sentences.append(f"Only {len(comparisons)} of the {n_pairs} pairs could be tested.")
    return " ".join(sentences)


def _table_of(comparisons: list[Comparison]) -> pd.DataFrame:
    names = [f"{pair.higher} against {pair.lower}" for pair in comparisons]
    columns = {
        "p-value": [pair.p_value for pair in comparisons],
        "the gap is": ["clear" if pair.clear else "not clear" for pair in comparisons],
    }
    return pd.DataFrame(columns, pd.Index(names, name="groups"))


def _remarks(n_comparisons: int) -> tuple[str, ...]:
    allowance = f", over all {n_comparisons} comparisons together" if n_comparisons > 1 else ""
    return (
        "If the groups' labels meant nothing, a gap would be called clear in at most "
        f"{LEVEL:.0%} of samples{allowance}.",
        "A gap does not show its cause. The groups may also differ in size, in what they make, or "
        "in something that the data leave out.",
    )


def efficiency_by_group(groups: SeriesGroupBy) -> Picture:
    """A band of dots for each group, with a bar at its mean."""
    picture, (ax,) = canvas()
    names = []
    for place, (name, efficiencies) in enumerate(groups):
        heights = place + np.linspace(-0.25, 0.25, len(efficiencies))
        ax.plot(efficiencies, heights, "o", color=BLUE, alpha=0.5, markersize=4)
        ax.vlines(efficiencies.mean(), place - 0.4, place + 0.4, ORANGE, linewidth=3)
        names.append(literal(name))
    ax.set_yticks(range(len(names)), names)
    ax.invert_yaxis()
    describe(ax, "Each unit's efficiency, and its group's mean", "efficiency", "")
    picture.caption = "A dot for each row of the data, and a bar at each group's mean efficiency."
    return picture


def answer(results: Results) -> Answer:
    sample = results.sample
    scores = results.estimate(Aggregate).units["score"]
    efficiencies = np.minimum(scores, 1 / scores).rename("efficiency")  # in either orientation
    membership = sample.frame[sample.group].to_numpy()
    by_group = efficiencies.groupby(membership, sort=False)
    units = pd.Series(sample.labels.get_level_values(0)).groupby(membership, sort=False)
    groups = pd.DataFrame({"mean efficiency": by_group.mean(), "units": units.nunique()})

    legend = "An efficiency of 1 is the best practice seen in any of the groups."
    if sample.period is not None:
        legend += " The means are over all periods, and “units” counts each unit once."
    tables = {legend: groups.rename_axis(sample.group)}

    def figures() -> list[Picture]:
        return [efficiency_by_group(by_group)]

    rows = efficiencies.to_frame()
    tests = _tests(results)
    if (efficiencies == 1).all():
        sentence = (
            "The groups cannot be compared, because every unit is rated fully efficient. Add "
            "units, or choose fewer inputs and outputs."
        )
        return Answer(sentence, tables, figures, rows, Evidence.FAILED)
    if not tests:
        sentence = (
            f"No test was made. {_range_of(groups['mean efficiency'])}, but a gap may be chance."
        )
        return Answer(sentence, tables, figures, rows, Evidence.FAILED)

    comparisons = [_comparison(test, len(tests)) for test in tests]
    legend = (
        "The group with the higher mean is named first. A p-value is the chance of so clear a gap "
        f"if the groups' labels meant nothing, and a gap is clear if that is at most {LEVEL}."
    )
    if len(tests) > 1:
        legend += f" It allows for the {count(len(tests), 'comparison')}."
    tables[legend] = _table_of(comparisons)
    claims = tuple(pair.claim for pair in comparisons if pair.clear)
    sentence = _headline(comparisons, groups)
    return Answer(sentence, tables, figures, rows, Evidence.TESTED, claims, _remarks(len(tests)))


def method(results: Results) -> Method:
    sentences = [envelopment(results).strip(), "The groups were taken to share the frontier."]
    tests = _tests(results)
    if tests:
        whole = ", each with all its periods" if results.sample.period is not None else ""
        sentences.append(
            "The plain means of their efficiencies were compared by a two-sided permutation test "
            f"of the t statistic, with {tests[0].n_resamples:,} shuffles of the units{whole}."
        )
    else:
        sentences.append("No test was made of the gaps between them.")
    if len(tests) > 1:
        sentences.append(
            f"The p-values were multiplied by {len(tests)}, the number of pairs that were tested "
            "(Bonferroni's correction)."
        )
    return Method(" ".join(sentences), [CCR if results.choices.rts == "crs" else BCC])


QUESTION = Question(calls, answer, method, lacking)
