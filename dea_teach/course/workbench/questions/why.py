"""Why do the units differ?"""

from ....base.findings import Kind, joined
from ....base.result import findings
from ....inference.second_stage import second_stage
from ....measures.efficiency import Efficiency, efficiency
from ....plots.results import plot
from ....samples.sample import Sample
from ..calls import Call, Choices, Results, radial
from ..words import in_words
from .common import envelopment
from .question import Answer, Method, Question

SECOND_STAGE_LEGEND = (
    "The coefficients explain the distance, 1 / efficiency, so a positive one means less "
    "efficient; the effect on efficiency is the mean change in efficiency from one more of the "
    "explanation. This assumes that the explanations do not move the frontier, and shows no cause."
)


def lacking(sample: Sample, choices: Choices) -> str | None:
    if not choices.effects:
        return "Choose the explanations: columns that may go with efficiency."
    return None


def calls(sample: Sample, choices: Choices) -> list[Call]:
    options = {"effects": list(choices.effects), "n_resamples": choices.n_resamples, "rng": 0}
    return [radial(efficiency, choices), Call("result", second_stage, "estimate", options)]


def answer(results: Results) -> Answer:
    regression = results.main
    said = findings(regression)
    clear = said.only(Kind.CLEAR) or "No explanation clearly goes with efficiency."
    sentence = joined(clear, said.only(Kind.UNCLEAR))
    caveats = said.without(Kind.CLEAR, Kind.UNCLEAR, Kind.LEGEND)
    legend = joined(SECOND_STAGE_LEGEND, caveats)
    table = regression.table.rename(columns={"on_efficiency": "effect on efficiency"})
    rows = results.estimate(Efficiency).table[["efficiency"]]
    return Answer(in_words(sentence), {in_words(legend): table}, lambda: [plot(regression)], rows)


def method(results: Results) -> Method:
    resamples = results.choices.n_resamples
    return Method(
        envelopment(results)
        + "The scores were corrected for bias and explained by a truncated regression, with "
        f"95% intervals from {resamples:,} resamples of a double bootstrap. This assumes that the "
        "explanations do not move the frontier, and it shows no cause.",
        [
            "Simar and Wilson (2007), Journal of Econometrics 136, 31–64.",
        ],
    )


QUESTION = Question(calls, answer, method, lacking)
