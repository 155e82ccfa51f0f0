"""How far an answer survives another technology, and the loss of the most influential unit."""

import warnings
from collections.abc import Hashable

from ...base.findings import finding_of
from ...base.technologies import TECHNOLOGIES, Returns
from ...measures.efficiency import efficiency
from ...samples.sample import Sample, with_columns
from .calls import Choices, run
from .questions import QUESTIONS
from .questions.titles import LUCK, RAY
from .words import called, in_words

CANDIDATES = 10  # of the peers that are used most, each is left out in turn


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


def _sentence(sample: Sample, choices: Choices) -> str:
    """The question's answer in a sentence, or why there is none."""
    question = QUESTIONS[choices.method]
    try:
        results = run(sample, choices, question.calls(sample, choices))
        return question.answer(results).sentence
    except ValueError as refusal:
        return f"There is no answer. {in_words(finding_of(refusal))}"


def _under_another_technology(sample: Sample, choices: Choices) -> dict[str, str]:
    if choices.method in (LUCK, RAY):
        return {"With a translog frontier": _sentence(sample, choices._replace(form="translog"))}
    other: Returns = "crs" if choices.rts == "vrs" else "vrs"
    return {f"Under {TECHNOLOGIES[other]}": _sentence(sample, choices._replace(rts=other))}


def _without_a_unit(sample: Sample, choices: Choices) -> dict[str, str]:
    try:
        unit = most_influential(sample, choices)
        others = sample.subset(sample.labels.get_level_values(0) != unit)
    except ValueError:
        return {"Without a unit": "The most influential unit cannot be told in these data."}
    title = f"Without {called(sample, unit)}, the most influential unit"
    return {title: _sentence(others, choices)}


def survival(sample: Sample, choices: Choices) -> dict[str, str]:
    """The answer's sentence under each variation, by the variation's title."""
    with warnings.catch_warnings(action="ignore"):
        return _under_another_technology(sample, choices) | _without_a_unit(sample, choices)
