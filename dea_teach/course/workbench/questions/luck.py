"""How much is luck, with one output or with several?"""

from ....base.findings import Kind
from ....base.result import findings
from ....plots.results import plot
from ....samples.sample import Sample
from ....stochastic.frontier import ray_frontier, stochastic_frontier
from ....stochastic.result import StochasticFrontier
from ..calls import Call, Choices, Results
from ..words import in_words
from .common import mean_and_worst
from .question import Answer, Method, Question
from .titles import LUCK, RAY, TITLES

LIKELIHOOD = (
    " was fitted by maximum likelihood, with Cobb-Douglas terms and normal noise. Inefficiency is "
    "half-normal, or truncated normal with a mean that depends on any explanations."
)
EFFECTS = "Battese and Coelli (1995), Empirical Economics 20, 325–332."


def lacking(sample: Sample, choices: Choices) -> str | None:
    if choices.method == LUCK and len(sample.outputs) > 1:
        return f"Choose one output, or ask “{TITLES[RAY]}”"
    if choices.method == RAY and len(sample.outputs) == 1:
        return f"Choose more outputs, or ask “{TITLES[LUCK]}”"
    return None


def calls(sample: Sample, choices: Choices) -> list[Call]:
    options: dict[str, object] = {"form": choices.form}
    if choices.effects:
        options["effects"] = list(choices.effects)
    frontier = ray_frontier if choices.method == RAY else stochastic_frontier
    return [Call("estimate", frontier, "sample", options)]


def answer(results: Results) -> Answer:
    frontier = results.estimate(StochasticFrontier)
    rows = frontier.table.drop(columns="residual")
    if rows["efficiency"].min() > 0.995:
        sentence = "These data cannot tell waste from luck, so they give no efficiencies."
    else:
        opening = "With luck set aside, the mean efficiency is"
        sentence = mean_and_worst(results.sample, opening, rows["efficiency"], low_is_worst=True)

    # The fit's troubles reach the reader as warnings, so they are not repeated here.
    legend = in_words(findings(frontier).only(Kind.LEGEND)) + "."
    coefficients_legend = "The frontier's coefficients."
    if frontier.effects:
        coefficients_legend += " A positive effect means more waste."
    coefficients = frontier.params.rename(columns={"std_error": "standard error"})
    tables = {legend: rows, coefficients_legend: coefficients}
    return Answer(sentence, tables, lambda: [plot(frontier)], rows)


def method(results: Results) -> Method:
    if results.choices.method == RAY:
        return Method(
            "A stochastic ray frontier, for the length of the outputs' vector," + LIKELIHOOD,
            [
                "Löthgren (1997), Economics Letters 57, 255–259.",
                EFFECTS,
            ],
        )
    return Method(
        "A stochastic production frontier" + LIKELIHOOD,
        [
            "Aigner, Lovell and Schmidt (1977), Journal of Econometrics 6, 21–37.",
            EFFECTS,
        ],
    )


QUESTION = Question(calls, answer, method, lacking)
