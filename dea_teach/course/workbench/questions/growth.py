"""Did productivity grow?"""

import numpy as np
import pandas as pd

from ....base.result import findings
from ....base.technologies import TECHNOLOGIES
from ....base.wording import listing, period_name
from ....inference.asymptotic import asymptotic
from ....measures.changes import Changes
from ....measures.malmquist import malmquist
from ....plots.results import plot
from ....plots.theme import BLUE, GREY, INK, ORANGE, Picture, canvas, describe, key_below, literal
from ....samples.sample import Sample, periods
from ..calls import Call, Choices, Results, intervals, radial
from ..words import in_words
from .common import cautious_rule, confidence_limits, extremes
from .question import Answer, Method, Question

# The reader's names for the Malmquist index and its two parts.
INDEX_NAMES = {
    "malmquist": "productivity",
    "efficiency_change": "catching up",
    "technical_change": "shift of the frontier",
}


def lacking(sample: Sample, choices: Choices) -> str | None:
    if len(periods(sample)) < 2:
        return "Choose the period, of which there must be two or more."
    return None


def calls(sample: Sample, choices: Choices) -> list[Call]:
    if sample.bad_outputs:
        options: dict[str, object] = {
            "rts": choices.rts,
            "measure": "directional",
            "frontier": "global",
            "orientation": "output",
        }
        return [Call("estimate", malmquist, "sample", options)]
    steps = [radial(malmquist, choices)]
    if choices.rts == "crs":  # the limit theorem holds for no other technology
        steps.append(
            Call("means", asymptotic, "estimate", {"recentre": True, "rng": 0}, optional=True)
        )
    steps.append(intervals(choices))
    return steps


def _with_limits(indices: pd.DataFrame, limits: pd.DataFrame | None) -> pd.DataFrame:
    """The index, then its confidence limits if there are any, then its two parts."""
    if limits is None:
        return indices
    parts = indices.drop(columns="productivity")
    return pd.concat([indices[["productivity"]], limits.reindex(indices.index), parts], axis=1)


def _clear_changes(means: pd.DataFrame) -> str:
    """The periods whose interval leaves out 1, in a sentence."""
    changes = []
    for mean in means.itertuples():
        when = f"in {period_name(mean.Index)} ({mean.productivity - 1:+.1%})"
        if mean.lower > 1:
            changes.append(f"rose {when}")
        elif mean.upper < 1:
            changes.append(f"fell {when}")
    if not changes:
        return "No single period's change is clear of chance."
    return f"Beyond chance, it {listing(changes)}."


def growth_by_period(means: pd.DataFrame) -> Picture:
    """Each period's mean change of productivity as a dot, between bars for its two parts."""
    per_cent = 100 * (means - 1)
    places = np.arange(len(means))
    picture, (ax,) = canvas()
    ax.axhline(0, color=GREY, linewidth=0.8)
    for part, colour, offset in [
        ("catching up", ORANGE, -0.2),
        ("shift of the frontier", BLUE, 0.2),
    ]:
        ax.bar(places + offset, per_cent[part], width=0.25, color=colour, label=part)
    ax.plot(places, per_cent["productivity"], "o", color=INK, label="productivity")
    if "lower" in per_cent.columns:
        ax.vlines(places, per_cent["lower"], per_cent["upper"], INK, label="its 95% interval")
    step = len(means) // 10 + 1  # so that at most ten periods are named
    names = [literal(period_name(period)) for period in means.index[::step]]
    ax.set_xticks(places[::step], names)
    describe(ax, "The mean change from the period before", means.index.name, "per cent")
    key_below(picture, 4)
    picture.caption = "Each period's mean change of productivity, and its two parts."
    return picture


def answer(results: Results) -> Answer:
    estimate = results.estimate(Changes)
    means = estimate.by_period[list(INDEX_NAMES)].rename(columns=INDEX_NAMES)
    sentences = [in_words(findings(estimate))]
    legend = "Each period's geometric mean. Productivity is catching up times the frontier's shift."
    if "means" in results.by_name:
        limits = results.by_name["means"].table.droplevel("measure")[["lower", "upper"]]
        means = _with_limits(means, limits)
        sentences.append(_clear_changes(means))
        legend += " Lower and upper are its 95% interval."
    elif estimate.rts != "crs":
        sentences.append("Only under constant returns does the index measure productivity.")
    leaders = extremes(results.sample, estimate.by_unit["malmquist"], lowest=False)
    sentences.append(f"The leaders, by their mean index, are {leaders}.")

    indices = estimate.table[list(INDEX_NAMES)].rename(columns=INDEX_NAMES)
    rows = _with_limits(indices, confidence_limits(results, "malmquist"))
    return Answer(
        " ".join(sentences),
        {legend: means},
        lambda: [growth_by_period(means), plot(estimate)],
        rows,
    )


def method(results: Results) -> Method:
    returns = TECHNOLOGIES[results.choices.rts]
    orientation = results.choices.orientation
    return Method(
        "Change was measured by the Malmquist index between neighbouring periods, from DEA "
        f"distances in {orientation} orientation under {returns} to scale. Means are geometric, "
        "and their intervals come from a central limit theorem, recentred on the mean of all "
        "units. "
        + cautious_rule(results)
        + " With bad outputs the index is the global Malmquist-Luenberger index, in the outputs' "
        "direction, and has no intervals.",
        [
            "Färe, Grosskopf, Norris and Zhang (1994), American Economic Review 84, 66–83.",
            "Kneip, Simar and Wilson (2021), Econometric Theory 37, 537–572.",
            "Oh (2010), Journal of Productivity Analysis 34, 183–197.",
        ],
    )


QUESTION = Question(calls, answer, method, lacking)
