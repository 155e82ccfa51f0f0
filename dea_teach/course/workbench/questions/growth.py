"""Did productivity grow?"""

from collections.abc import Callable, Hashable

import numpy as np
import pandas as pd

from ....base.technologies import TECHNOLOGIES
from ....base.wording import count, listing, period_name
from ....inference.result import Bootstrap
from ....measures.changes import LEVEL, Changes, pairs_of
from ....measures.malmquist import malmquist
from ....plots.results import plot
from ....plots.theme import Picture
from ....samples.sample import Sample, periods
from ..calls import Call, Choices, Results, intervals, radial
from ..words import called
from .common import cautious_rule, confidence_limits
from .growth_means import (
    ERROR_RATE,
    FEWEST,
    MOST_CHANGES,
    Growth,
    Means,
    growth_by_period,
    growth_of,
    interval_calls,
    testable_sizes,
)
from .pictures import empty_picture
from .question import Answer, Claim, Evidence, Method, Question

CATCHING_UP = "catching up"
FRONTIER = "shift of the frontier"
# The reader's names for the Malmquist index and its two parts.
INDEX_NAMES = {
    "malmquist": "productivity",
    "efficiency_change": CATCHING_UP,
    "technical_change": FRONTIER,
}
MOST_NAMED = 4  # periods or units in a list
N_LEADERS = 3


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
    if choices.rts == "crs":  # the means have intervals under no other technology
        steps += interval_calls(sample, choices)
    steps.append(intervals(choices))
    return steps


def _index_name(estimate: Changes) -> str:
    return "productivity" if estimate.rts == "crs" else "performance"


def _per_cent(index: float) -> str:
    """An index as a change, with enough digits that a small one does not read as none."""
    if abs(index - 1) < LEVEL:
        return f"{100 * (index - 1):+.1g}%"
    return f"{index - 1:+.1%}"


def _average(estimate: Changes, tested: bool) -> str:
    """The mean change over all the periods, worded as the estimate that it is."""
    indices = estimate.table["malmquist"].dropna()
    change = np.expm1(np.log(indices).mean())
    timeline = pairs_of(estimate).timeline
    steps = np.flatnonzero(estimate.by_period["counted"] > 0)
    first = period_name(timeline.periods[steps[0]])
    last = period_name(timeline.periods[steps[-1] + 1])

    if abs(change) < LEVEL:
        pace = "changed by less than 0.1%"
    elif change > 0:
        pace = f"grew {change:.1%}"
    else:
        pace = f"fell {-change:.1%}"
    if len(steps) > 1:
        pace += " a year" if timeline.yearly else " a period"
    # Only single periods are tested, so an average of several never is.
    standing = "an untested estimate" if tested and len(steps) > 1 else "an estimate"
    return (
        f"From {first} to {last}, these units' {_index_name(estimate)} {pace} on average "
        f"({standing})."
    )


def _clauses(means: Means, rise: str, fall: str, name: Callable[[Hashable], str]) -> list[str]:
    """A clause for the periods that clearly rose, and one for those that fell, earliest first."""
    periods_by_verb: dict[str, list[str]] = {}
    for change in means.clear_changes:
        verb = rise if change.sign > 0 else fall
        periods_by_verb.setdefault(verb, []).append(name(change.subject))
    return [f"{verb} in {listing(names, MOST_NAMED)}" for verb, names in periods_by_verb.items()]


def _on_productivity(means: Means) -> str:
    """What the intervals show of the population's productivity."""

    def with_change(period: Hashable) -> str:
        return f"{period_name(period)} ({_per_cent(means.table['estimate'].loc[period])})"

    scope = "For units like these in general"
    if not means.tested.all():
        scope += f", in the {means.tested.sum()} of {len(means.table)} changes that could be tested"
    clauses = _clauses(means, "rose", "fell", with_change)
    if clauses:
        return f"{scope}, and beyond chance, it {', and '.join(clauses)}."
    if len(means.table) == 1:
        return f"{scope}, a change is neither shown nor ruled out."
    return f"{scope}, no single period's change is clear of chance, though one is not ruled out."


def _on_parts(growth: Growth) -> str:
    """What the intervals show of these units' catching up, and of their frontier."""
    if not growth.parts_tested:
        return "The split into catching up and a shift of best practice was not tested."
    clauses = [
        *_clauses(growth.frontier, "best practice advanced", "best practice receded", period_name),
        *_clauses(growth.catching_up, "they caught up", "they fell behind", period_name),
    ]
    if clauses:
        return f"For these units alone, it is clear that {'; '.join(clauses)}."
    return "The data cannot tell whether these units caught up, or best practice itself moved."


def _why_untested(results: Results) -> str:
    """The sentence for an answer that has no interval for productivity."""
    if results.choices.rts != "crs":
        return (
            "Nothing was tested, because this measures productivity only under constant returns "
            "to scale."
        )
    if results.sample.bad_outputs:
        return "Nothing was tested, because there is no test with bad outputs: it may be chance."
    if not testable_sizes(results.sample):
        return (
            f"Nothing was tested, because that takes {FEWEST} units that are in two successive "
            "periods: it may be chance."
        )
    return "The test of productivity is missing, so that change may be chance."


def _evidence(results: Results, growth: Growth) -> Evidence:
    if growth.productivity.tested.any() or growth.parts_tested:
        return Evidence.TESTED
    has_a_test = results.choices.rts == "crs" and not results.sample.bad_outputs
    if has_a_test and testable_sizes(results.sample):
        return Evidence.FAILED
    return Evidence.DESCRIBED


def _claims(growth: Growth) -> tuple[Claim, ...]:
    """A claim on productivity has a period as its subject, and one on a part (part, period)."""
    claims = growth.productivity.clear_changes
    for name, part in {CATCHING_UP: growth.catching_up, FRONTIER: growth.frontier}.items():
        claims += [Claim((name, change.subject), change.sign) for change in part.clear_changes]
    return tuple(claims)


def _on_the_tests(growth: Growth) -> list[str]:
    """State each test's error rate and its limits."""
    remarks = []
    if growth.productivity.tested.any():
        remarks.append(
            f"The test of productivity is set to find a false change in at most {ERROR_RATE:.0%} "
            "of studies, however many periods they have. A slow and steady change can escape it."
        )
    if growth.productivity.tested.sum() > MOST_CHANGES:
        remarks.append(
            f"With more than {MOST_CHANGES + 1} periods, a test of the two parts would take too "
            "long. To have one, keep fewer periods."
        )
    if growth.parts_tested:
        remarks.append(
            "Productivity changes when units catch up with best practice, or when best practice "
            f"(the frontier) shifts. The test of those two parts is set to err in at most "
            f"{ERROR_RATE:.0%} of studies. It takes the data to be free of luck and of errors, and "
            "it erred more often in simulations where few units were near best practice and all "
            "caught up fast."
        )
    return remarks


def _on_omissions(estimate: Changes) -> list[str]:
    """Name the changes that the means leave out."""
    table = estimate.table
    labels_by_reason = {
        "the unit is absent then or in the period before": estimate.unmatched.index,
        "the other period has nothing to compare it with": table.index[table["malmquist"].isna()],
    }
    remarks = []
    for reason, labels in labels_by_reason.items():
        if len(labels) > 0:
            names = listing((called(estimate.sample, label) for label in labels), MOST_NAMED)
            remarks.append(
                f"No change could be measured for {names}, because {reason}. The means leave out "
                f"{count(len(labels), 'such case')}."
            )
    return remarks


def _on_leaders(estimate: Changes) -> list[str]:
    """Name the units with the highest estimates, if these stand above the next unit's as shown."""
    units = estimate.by_unit.dropna(subset="malmquist")
    shown = units["malmquist"].round(3).sort_values(ascending=False, kind="stable")
    if len(shown) <= N_LEADERS:
        return []
    names = []
    for unit in shown.index[shown > shown.iloc[N_LEADERS]]:
        change = _per_cent(units["malmquist"].loc[unit])
        n_changes = units["counted"].loc[unit]
        if n_changes < units["counted"].max():
            change += f", from only {count(n_changes, 'change')}"
        names.append(f"{called(estimate.sample, unit)} ({change})")
    if not names:
        return []
    return [
        f"The leaders by estimated mean change: {listing(names)}. That order was not tested, and "
        "one unusually poor first period is enough to put a unit there."
    ]


def _with_verdicts(means: Means, name: str) -> pd.DataFrame:
    table = means.table.rename(columns={"estimate": name, "lower": "at least", "upper": "at most"})
    return table.assign(verdict=means.verdicts())


def _tables(estimate: Changes, growth: Growth) -> dict[str, pd.DataFrame]:
    index_name = _index_name(estimate)
    names = INDEX_NAMES | {"malmquist": index_name, "counted": "units"}
    legend = (
        "Each period's estimated mean change from the one before: 1.02 is a rise of 2%. "
        f"{index_name.capitalize()} is catching up times the shift of the frontier."
    )
    tables = {legend: estimate.by_period[list(names)].rename(columns=names)}
    for name, means, whose in [
        (index_name, growth.productivity, "Productivity, for units like these in general."),
        (CATCHING_UP, growth.catching_up, "Catching up, for these units alone."),
        (FRONTIER, growth.frontier, "The shift of the frontier, for these units alone."),
    ]:
        if means.tested.any():
            legend = f"{whose} A change is not clear if its limits take in 1."
            tables[legend] = _with_verdicts(means, name)
    return tables


def _rows(results: Results) -> pd.DataFrame:
    """Each unit's index, then its confidence limits if there are any, then its two parts."""
    indices = results.estimate(Changes).table[list(INDEX_NAMES)].rename(columns=INDEX_NAMES)
    limits = confidence_limits(results, "malmquist")
    if limits is None:
        return indices
    parts = indices.drop(columns="productivity")
    return pd.concat([indices[["productivity"]], limits.reindex(indices.index), parts], axis=1)


def answer(results: Results) -> Answer:
    estimate = results.estimate(Changes)
    rows = _rows(results)
    omissions = _on_omissions(estimate)
    if rows["productivity"].isna().all():
        sentence = "No change could be measured for any unit, so nothing was tested."
        return Answer(
            sentence, {}, lambda: [empty_picture()], rows, Evidence.FAILED, remarks=tuple(omissions)
        )

    growth = growth_of(results)
    evidence = _evidence(results, growth)
    sentences = [_average(estimate, tested=evidence is Evidence.TESTED)]
    if growth.productivity.tested.any():
        sentences.append(_on_productivity(growth.productivity))
    else:
        sentences.append(_why_untested(results))
    if evidence is Evidence.TESTED:
        sentences.append(_on_parts(growth))
    remarks = [
        *_on_the_tests(growth),
        *omissions,
        pairs_of(estimate).gaps(),
        *_on_leaders(estimate),
    ]

    def figures() -> list[Picture]:
        of_units = plot(estimate)
        of_units.caption = "The estimated changes. The picture shows no test."
        return [growth_by_period(growth, _index_name(estimate)), of_units]

    return Answer(
        " ".join(sentences),
        _tables(estimate, growth),
        figures,
        rows,
        evidence,
        _claims(growth),
        tuple(remark for remark in remarks if remark),
    )


def method(results: Results) -> Method:
    returns = TECHNOLOGIES[results.choices.rts]
    if results.sample.bad_outputs:
        return Method(
            "Change was measured by the global Malmquist-Luenberger index, from directional "
            "distances that expand the outputs and shrink the bad outputs, against one frontier "
            f"for all periods under {returns} to scale. Means are geometric. No test was made.",
            ["Oh (2010), Journal of Productivity Analysis 34, 183–197."],
        )

    sentences = [
        "Change was measured by the Malmquist index between neighbouring periods, from DEA "
        f"distances in {results.choices.orientation} orientation under {returns} to scale. Means "
        "are geometric."
    ]
    references = ["Färe, Grosskopf, Norris and Zhang (1994), American Economic Review 84, 66–83."]
    growth = growth_of(results)
    if growth.productivity.tested.any():
        sizes = testable_sizes(results.sample)
        together = f" for {len(sizes)} periods together (Bonferroni)" if len(sizes) > 1 else ""
        sentences.append(
            "The intervals for the population's mean index come from a central limit theorem, "
            "centred on the bias-corrected mean of all the units, with the quantile of Student's t "
            f"for {min(sizes) - 1:,} degrees of freedom. Their level is {1 - ERROR_RATE:.0%}"
            f"{together}."
        )
        references.append("Kneip, Simar and Wilson (2021), Econometric Theory 37, 537–572.")
    else:
        sentences.append("The mean index was not tested.")
    parts = results.by_name.get("parts")
    if growth.parts_tested and isinstance(parts, Bootstrap):
        sentences.append(
            "The intervals for the observed units' mean efficiency change and technical change "
            f"come from {parts.n_resamples:,} subsamples, by dea-teach's unpublished cautious "
            f"rule. Their level is {1 - ERROR_RATE:.0%} for all of them together (Bonferroni)."
        )
    if "result" in results.by_name:
        sentences.append("The lab's table to download has an interval for each unit's change.")
        sentences.append(cautious_rule(results))
    return Method(" ".join(sentences).strip(), references)


QUESTION = Question(calls, answer, method, lacking)
