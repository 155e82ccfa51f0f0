"""Why do the units differ?"""

import math

import pandas as pd

from ....base.findings import Kind
from ....base.result import findings
from ....base.wording import count, listing
from ....inference.second_stage import FEW_UNITS, MANY_VARIABLES, SecondStage, second_stage
from ....measures.efficiency import Efficiency, efficiency
from ....plots.results import plot
from ....plots.theme import Picture
from ....samples.sample import Sample
from ....stochastic.design import baselines, covariates
from ..calls import Call, Choices, Results, radial
from ..size import is_large
from ..words import in_words
from .common import envelopment
from .question import Answer, Claim, Evidence, Method, Question

ERROR_RATE = 0.05  # the chance of a false finding, among all the explanations together
RESAMPLES_PER_COMPARISON = 200  # which leaves five resamples beyond each limit of an interval
MOST_RESAMPLES_ADDED = 4000  # the number is raised no further than this
MANY_FOR_BOOTSTRAP = 6  # inputs and outputs, with which its false alarms were seen to double

NO_CAUSE = (
    "None of this shows a cause. It also assumes that an explanation changes how near a unit "
    "comes to the best possible, and not what is possible."
)
NOT_ABSENT = "“Not shown” does not mean that there is no link: the data may be too few to show it."
CHANGE_LEGEND = (
    "The change in efficiency is the mean change that goes with one more of the explanation, or "
    "with a category in place of the one it is compared with. A change of 0.05 is five points."
)
COEFFICIENT_LEGEND = (
    "The coefficient is on another scale, where positive means more waste. A link is shown if its "
    "interval leaves out zero."
)
MEANS_LEGEND = (
    "The mean efficiency in each category, or on each side of an explanation's middle value. "
    "These differences were not tested, and do not allow for the other explanations."
)


def lacking(sample: Sample, choices: Choices) -> str | None:
    if not choices.effects:
        return "Choose the explanations: columns that may go with efficiency."
    return None


def calls(sample: Sample, choices: Choices) -> list[Call]:
    # Bonferroni's rule shares the error rate out. Rounding the level up keeps it on the safe side.
    n_comparisons = covariates(sample, choices.effects, "effects").shape[1]
    level = math.ceil(10_000 - 10_000 * ERROR_RATE / n_comparisons) / 10_000
    needed = min(RESAMPLES_PER_COMPARISON * n_comparisons, MOST_RESAMPLES_ADDED)
    options = {
        "effects": list(choices.effects),
        "n_resamples": max(choices.n_resamples, needed),
        "confidence_level": min(level, 0.9999),
        "rng": 0,
    }
    regression = Call("result", second_stage, "estimate", options, optional=True)
    return [radial(efficiency, choices), regression]


def _regression(results: Results) -> SecondStage | None:
    """The second stage, unless it was refused or left out."""
    regression = results.by_name.get("result")
    return regression if isinstance(regression, SecondStage) else None


def _explanations(regression: SecondStage) -> pd.DataFrame:
    """The regression's row for each number, and for each category but the first."""
    return regression.table.drop(index=["intercept", "sigma"])


def _claims(explanations: pd.DataFrame) -> tuple[Claim, ...]:
    """The intervals that leave out zero. A positive coefficient means less efficient."""
    claims = []
    for name, row in explanations.iterrows():
        if row["lower"] > 0:
            claims.append(Claim(name, -1))
        elif row["upper"] < 0:
            claims.append(Claim(name, +1))
    return tuple(claims)


def _compared(name: str, baseline_of: dict[str, str]) -> str:
    """An explanation's name. A category comes with the one that it is compared with."""
    if name in baseline_of:
        return f"“{name}” against “{baseline_of[name]}”"
    return f"“{name}”"


def _link(claim: Claim, baseline_of: dict[str, str]) -> str:
    name = str(claim.subject)
    direction = "higher" if claim.sign > 0 else "lower"
    if name in baseline_of:
        return f"“{name}” goes with {direction} efficiency than “{baseline_of[name]}”"
    return f"a higher “{name}” goes with {direction} efficiency"


def _weakness(regression: SecondStage) -> str:
    """Why the test may err more often than it states, or nothing if no reason is known."""
    sample = regression.sample
    n_variables = len(sample.inputs) + len(sample.outputs)
    is_jackknife = regression.method == "jackknife"
    if n_variables >= (MANY_VARIABLES if is_jackknife else MANY_FOR_BOOTSTRAP):
        return f"with {n_variables} inputs and outputs"
    if is_jackknife:
        units_per_period = len(sample) // len(sample.labels.unique(level=1))
        if units_per_period < FEW_UNITS:
            return f"with only {count(units_per_period, 'unit')} in the average period"
    return ""


def _headline(regression: SecondStage, baseline_of: dict[str, str]) -> str:
    """What the intervals show, given that there is at least one."""
    explanations = _explanations(regression)
    claims = _claims(explanations)
    is_tested = explanations["lower"].notna()
    if claims:
        links = "; ".join(_link(claim, baseline_of) for claim in claims)
        sentences = [f"Beyond chance, {links}."]
    elif is_tested.all():
        sentences = ["No explanation is shown to go with efficiency, though one still may."]
    else:
        sentences = ["No explanation that was tested is shown to go with efficiency."]

    if not is_tested.all():
        untested = listing(_compared(name, baseline_of) for name in explanations.index[~is_tested])
        sentences.append(f"No test could be made of {untested}.")

    rate = f"The test allows a {ERROR_RATE:.0%} chance of a false finding"
    if is_tested.sum() > 1:
        rate += f" across the {is_tested.sum()} comparisons"
    weakness = _weakness(regression)
    if weakness:
        rate += f", but {weakness} it can err more often"
    return " ".join([*sentences, f"{rate}."])


def _remarks(regression: SecondStage, baseline_of: dict[str, str]) -> tuple[str, ...]:
    explanations = _explanations(regression)
    shown = [claim.subject for claim in _claims(explanations)]
    not_shown = explanations.drop(index=shown).dropna(subset="lower").index

    remarks = []
    if not not_shown.empty:
        names = listing(_compared(name, baseline_of) for name in not_shown)
        remarks.append(f"No link with efficiency is shown for {names}. {NOT_ABSENT}")
    if len(set(baseline_of.values())) < len(baseline_of):
        remarks.append(
            "Each category is compared with the first of its column alone. The others were not "
            "compared with each other, and may differ."
        )
    if len(regression.effects) > 1:
        remarks.append("Each explanation is judged with the others held fixed.")
    # The regression's troubles reach the reader as warnings, so they are not repeated here.
    caveats = findings(regression).without(Kind.CLEAR, Kind.UNCLEAR, Kind.LEGEND, Kind.TROUBLE)
    if caveats:
        remarks.append(in_words(caveats))
    return (*remarks, NO_CAUSE)


def _table(regression: SecondStage, baseline_of: dict[str, str]) -> pd.DataFrame:
    explanations = _explanations(regression)
    verdicts = pd.Series("not shown", explanations.index)
    verdicts[explanations["lower"].isna()] = "not tested"
    for claim in _claims(explanations):
        verdicts[str(claim.subject)] = "more efficient" if claim.sign > 0 else "less efficient"
    level = f"{100 * regression.confidence_level:g}%"
    table = pd.DataFrame(
        {
            "finding": verdicts,
            "change in efficiency": explanations["on_efficiency"],
            "coefficient": explanations["estimate"],
            f"{level} interval from": explanations["lower"],
            "to": explanations["upper"],
        }
    )
    names = {name: f"{name}, against {baseline}" for name, baseline in baseline_of.items()}
    return table.rename(index=names).rename_axis("explanation")


def _mean_efficiencies(results: Results) -> pd.DataFrame:
    """The number of rows and their mean efficiency, in each part that an explanation marks off."""
    sample = results.sample
    scores = results.estimate(Efficiency).table["efficiency"]
    tables = {}
    for name in results.choices.effects:
        values = sample.frame[name]
        if pd.api.types.is_numeric_dtype(values) and values.nunique() > 2:
            # If most rows have the highest value, the median would leave none above it.
            middle = min(values.median(), values[values < values.max()].max())
            is_above = values > middle
            values = is_above.map({False: f"{middle:g} or less", True: f"over {middle:g}"})
        parts = scores.groupby(values.astype(str).to_numpy())
        tables[name] = pd.DataFrame({"rows": parts.count(), "mean efficiency": parts.mean()})
    return pd.concat(tables, names=["explanation", "value"])


def _untested(results: Results, reason: str, evidence: Evidence) -> Answer:
    """The answer where no explanation has an interval."""
    estimate = results.estimate(Efficiency)
    sentence = (
        f"Nothing was tested, because {reason}. So this does not say whether any explanation goes "
        "with efficiency."
    )
    tables = {MEANS_LEGEND: _mean_efficiencies(results)}
    rows = estimate.table[["efficiency"]]
    return Answer(sentence, tables, lambda: [plot(estimate)], rows, evidence)


def _figure(regression: SecondStage) -> Picture:
    picture = plot(regression)
    ax = picture.axes[0]
    ax.set_title("Left of 0 is more efficient, and right of 0 is less", loc="left")
    ax.set_xlabel("strength of the link with waste")
    picture.caption = (
        "A link is shown only if its line does not cross 0. To make them comparable, a number's "
        "coefficient is multiplied by its usual spread (one standard deviation), so the scale "
        "differs from the table's."
    )
    return picture


def _has_intervals(regression: SecondStage) -> bool:
    return bool(_explanations(regression)["lower"].notna().any())


def answer(results: Results) -> Answer:
    regression = _regression(results)
    if regression is None and is_large(results.sample):
        return _untested(results, "the test is too slow for so many rows", Evidence.DESCRIBED)
    if regression is None:
        return _untested(results, "these data do not allow the test", Evidence.FAILED)
    if not _has_intervals(regression):
        return _untested(results, "the test failed on these data", Evidence.FAILED)

    baseline_of = baselines(results.sample, regression.effects)
    return Answer(
        _headline(regression, baseline_of),
        {f"{CHANGE_LEGEND} {COEFFICIENT_LEGEND}": _table(regression, baseline_of)},
        lambda: [_figure(regression)],
        results.estimate(Efficiency).table[["efficiency"]],
        Evidence.TESTED,
        _claims(_explanations(regression)),
        _remarks(regression, baseline_of),
    )


def _source_of_intervals(regression: SecondStage) -> str:
    if regression.method == "bootstrap":
        return f"{regression.n_resamples:,} resamples of a double bootstrap"
    n_units = len(regression.sample.labels.unique(level=0))
    left_out = f"each of the {n_units:,} units"
    if regression.n_resamples < n_units:
        left_out = f"each of {regression.n_resamples:,} random groups of units"
    return (
        f"a jackknife, which leaves out {left_out} with all its periods and scores the rest again. "
        "That is an unpublished adaptation, which has been checked only by simulation"
    )


def method(results: Results) -> Method:
    regression = _regression(results)
    means = "The scores were averaged within the parts that each explanation marks off."
    if regression is None:
        return Method(f"{envelopment(results)}{means} Nothing was tested.", [])

    references = ["Simar and Wilson (2007), Journal of Econometrics 136, 31–64."]
    if not _has_intervals(regression):
        failure = "A truncated regression of the scores was tried, and gave no intervals."
        return Method(f"{envelopment(results)}{failure} {means}", references)

    sentences = [
        "The scores were corrected for bias, and their reciprocals were explained by a truncated "
        f"regression. Its {100 * regression.confidence_level:g}% intervals come from "
        f"{_source_of_intervals(regression)}."
    ]
    n_comparisons = len(_explanations(regression))
    if n_comparisons > 1:
        sentences.append(
            f"That level shares an error rate of {ERROR_RATE:.0%} among the {n_comparisons} "
            "comparisons, by Bonferroni's rule."
        )
    sentences.append("The explanations are assumed not to move the frontier, which was not tested.")
    return Method(envelopment(results) + " ".join(sentences), references)


QUESTION = Question(calls, answer, method, lacking)
