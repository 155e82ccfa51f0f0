"""How far an answer survives another technology, and the loss of the most influential unit."""

import warnings
from collections.abc import Hashable
from typing import NamedTuple

from ...base.errors import FitWarning
from ...base.findings import finding_of
from ...base.technologies import TECHNOLOGIES, Returns
from ...measures.efficiency import efficiency
from ...samples.sample import Sample, with_columns
from .calls import Choices, Results, run
from .questions import QUESTIONS
from .questions.question import Answer, Claim, Evidence
from .questions.titles import LUCK, RAY
from .words import called, in_words

CANDIDATES = 10  # of the peers that are used most, each is left out in turn
INTRODUCTION = (
    "The question was asked twice more, each time with one change. The most influential unit is "
    "the one whose absence most raises the others' efficiency, when each is compared with the "
    f"best. It was sought among up to {CANDIDATES} that serve most as models for others."
)
RETURNS = (
    "Constant returns to scale compare a unit with the best of any size. Variable returns compare "
    "it with the best at about its own size."
)
NOT_CHECKED = "This check failed, so it says nothing for or against the answer."


class Variation(NamedTuple):
    """The question, asked again with one change."""

    title: str
    verdict: str  # on the first answer
    sentence: str  # the new answer, or why there is none
    troubles: tuple[str, ...] = ()


def _fit_for_radial_scores(sample: Sample) -> Sample:
    """The sample with its bad outputs as inputs, and with no negative values."""
    frame = sample.frame.copy()
    inputs = [*sample.inputs, *sample.bad_outputs]
    for name in (*inputs, *sample.outputs):
        lowest = frame[name].min()
        if lowest < 0:  # under variable returns, a shift keeps the same units efficient
            frame[name] -= 2 * lowest
    return with_columns(sample, frame, inputs, sample.outputs)


def most_influential(sample: Sample, choices: Choices) -> Hashable:
    """The unit without which the others' DEA scores rise most."""
    sample = _fit_for_radial_scores(sample)
    units = sample.labels.get_level_values(0)
    with_all = efficiency(sample, rts=choices.rts, orientation=choices.orientation)

    def rise_without(unit: Hashable) -> float:
        others = units != unit
        without = efficiency(
            sample.subset(others), rts=choices.rts, orientation=choices.orientation
        )
        return float(
            without.table["efficiency"].mean() - with_all.table["efficiency"][others].mean()
        )

    weight_as_peer = with_all.peers["weight"].groupby(level=-1).sum()
    return max(weight_as_peer.nlargest(CANDIDATES).index, key=rise_without)


def _variation(title: str, sample: Sample, choices: Choices, answer: Answer) -> Variation:
    """Ask the question again, and set the new answer beside the first."""
    question = QUESTIONS[choices.method]
    lacking = question.lacking(sample, choices)
    if lacking is not None:
        return Variation(title, NOT_CHECKED, "The question can then no longer be asked.")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FitWarning)
        try:
            other = question.answer(run(sample, choices, question.calls(sample, choices)))
        except ValueError as refusal:
            return Variation(title, NOT_CHECKED, in_words(finding_of(refusal)))
    troubles = [
        in_words(finding_of(warning.message))
        for warning in caught
        if issubclass(warning.category, FitWarning)
    ]
    gives_no_estimates = other.rows.columns.empty
    if other.evidence is Evidence.FAILED or gives_no_estimates:
        troubles = []  # the sentence has said what matters, and there are no figures to distrust
    return Variation(title, comparison(answer, other), other.sentence, tuple(troubles))


def comparison(first: Answer, second: Answer) -> str:
    """What became of the first answer's findings in the second, in a sentence."""
    if second.evidence is Evidence.FAILED:
        return NOT_CHECKED
    if first.evidence is Evidence.FAILED:
        return "This gives an answer, where the first try gave none. Do not pick it for that alone."
    if first.evidence is Evidence.DESCRIBED:
        return "The first answer had no test, so compare the figures."
    if second.evidence is Evidence.DESCRIBED:
        return "No test could be made here, so this neither confirms nor refutes the answer."

    findings = set(first.claims)
    opposites = {Claim(claim.subject, -claim.sign) for claim in second.claims}
    lost = findings - {*second.claims, *second.unnamed_claims}
    if findings & opposites:
        return "The answer does not survive: a finding is reversed."
    if lost and lost == findings:
        return "The answer does not survive: what was clear is no longer so."
    if lost:
        kept = len(findings) - len(lost)
        return f"The answer survives in part, with {kept} of its {len(findings)} findings."
    if set(second.claims) - findings - set(first.unnamed_claims):
        kept_too = "The first findings are still clear. " if findings else ""
        return (
            f"{kept_too}Something is clear here that was not before, so that depends on this "
            "choice."
        )
    if findings - set(second.claims):
        return "The first findings are still clear, though other units now head the list."
    if findings:
        return "The same findings are clear, though their sizes may differ."
    return "Nothing is clear here either."


def introduction(choices: Choices) -> str:
    """What the variations are, in words that explain their titles."""
    if choices.method in (LUCK, RAY):
        return INTRODUCTION
    return f"{INTRODUCTION} {RETURNS}"


def _under_another_technology(results: Results, answer: Answer) -> Variation:
    choices = results.choices
    if choices.method in (LUCK, RAY):
        title = "With a frontier that may bend more freely (translog)"
        return _variation(title, results.sample, choices._replace(form="translog"), answer)
    other: Returns = "crs" if choices.rts == "vrs" else "vrs"
    title = f"Under {TECHNOLOGIES[other]} to scale"
    return _variation(title, results.sample, choices._replace(rts=other), answer)


def _without_a_unit(results: Results, answer: Answer) -> Variation:
    sample = results.sample
    try:
        unit = most_influential(sample, results.choices)
        others = sample.subset(sample.labels.get_level_values(0) != unit)
    except ValueError:
        return Variation("Without a unit", NOT_CHECKED, "No unit's influence can be measured.")
    title = f"Without {called(sample, unit)}, the most influential unit"
    return _variation(title, others, results.choices, answer)


def survival(results: Results, answer: Answer) -> list[Variation]:
    """The answer under each variation."""
    with warnings.catch_warnings(action="ignore"):
        return [_under_another_technology(results, answer), _without_a_unit(results, answer)]
