"""Do the groups differ?"""

from collections.abc import Hashable
from itertools import combinations

import numpy as np
import pandas as pd
from pandas.api.typing import SeriesGroupBy

from ....base.wording import count, listing
from ....inference.asymptotic import asymptotic
from ....inference.compare import compare_groups
from ....inference.permutation import GroupPermutation
from ....measures.aggregate import Aggregate, aggregate
from ....plots.theme import BLUE, ORANGE, Picture, canvas, describe, literal
from ....samples.sample import Sample
from ..calls import Call, Choices, Results, radial
from .common import BCC, envelopment
from .question import Answer, Method, Question

MOST_GROUPS = 6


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
        options: dict[str, object] = {"first": first, "second": second, "rng": 0}
        steps.append(Call(f"pair_{number}", compare_groups, "estimate", options))
    steps.append(Call("result", asymptotic, "estimate", {"rng": 0}, optional=True))
    return steps


def _verdict_on_groups(pairs: list[GroupPermutation], p_values: pd.Series, means: pd.Series) -> str:
    """Which groups are more efficient than which, at the level of 5%."""
    differences = []
    for pair, p_value in zip(pairs, p_values, strict=True):
        if p_value <= 0.05:
            better, worse = sorted((pair.first, pair.second), key=means.get, reverse=True)
            differences.append(
                f"{better} is more efficient than {worse} "
                f"({means[better]:.2f} against {means[worse]:.2f})"
            )
    if differences:
        return f"Yes: {listing(differences, most=15)}. Chance is an unlikely reason."
    return (
        f"Not clearly. The groups' mean efficiencies run from {means.min():.2f} to "
        f"{means.max():.2f}, and chance could give that gap."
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
    by_group = efficiencies.groupby(sample.frame[sample.group].to_numpy(), sort=False)
    means = pd.DataFrame({"mean efficiency": by_group.mean(), "rows": by_group.count()})

    pairs = [test for test in results.by_name.values() if isinstance(test, GroupPermutation)]
    names = pd.Index([f"{pair.first} against {pair.second}" for pair in pairs], name="groups")
    p_values = pd.Series([pair.table.loc["mean", "p_value"] for pair in pairs], names)
    p_values = (len(pairs) * p_values).clip(upper=1)  # Bonferroni's correction

    legend = "A p-value is the chance of so clear a gap if the groups' labels meant nothing."
    if len(pairs) > 1:
        legend += f" It allows for the {count(len(pairs), 'comparison')}."
    tables = {
        "All groups share one frontier.": means.rename_axis(sample.group),
        legend: p_values.to_frame("p-value"),
    }
    sentence = _verdict_on_groups(pairs, p_values, means["mean efficiency"])
    return Answer(
        sentence, tables, lambda: [efficiency_by_group(by_group)], efficiencies.to_frame()
    )


def method(results: Results) -> Method:
    return Method(
        envelopment(results)
        + "Each pair of groups was compared by a permutation test of their mean scores, with "
        "9,999 shuffles of whole units, and Bonferroni's correction for the number of pairs. The "
        "groups are taken to share one frontier.",
        [
            BCC,
            "Simar and Zelenyuk (2007), Journal of Applied Econometrics 22, 1367–1394.",
        ],
    )


QUESTION = Question(calls, answer, method, lacking)
