"""Does the mix suit the prices?"""

from ....base.technologies import TECHNOLOGIES
from ....measures.prices import cost_efficiency, revenue_efficiency
from ....samples.sample import Sample
from ..calls import Call, Choices, Results
from .common import one_table
from .question import Answer, Method, Question


def lacking(sample: Sample, choices: Choices) -> str | None:
    if not (sample.input_prices or sample.output_prices):
        return "Choose a price for each input, or for each output."
    return None


def calls(sample: Sample, choices: Choices) -> list[Call]:
    measure = cost_efficiency if sample.input_prices else revenue_efficiency
    return [Call("estimate", measure, "sample", {"rts": choices.rts})]


def answer(results: Results) -> Answer:
    opening = "At these prices, the mean overall efficiency is"
    return one_table(results, "overall", opening, low_is_worst=True)


def method(results: Results) -> Method:
    returns = TECHNOLOGIES[results.choices.rts]
    return Method(
        "Each unit's cost was compared with the least at its prices, on a DEA frontier under "
        f"{returns} to scale. Without input prices, its revenue was compared with the most. "
        "Overall efficiency is technical times allocative efficiency. There are no intervals.",
        [
            "Farrell (1957), Journal of the Royal Statistical Society A 120, 253–290.",
        ],
    )


QUESTION = Question(calls, answer, method, lacking)
