"""Who does well, with bad outputs or losses?"""

from ....base.technologies import TECHNOLOGIES
from ....measures.directional import directional
from ....samples.sample import Sample
from ..calls import Call, Choices, Results
from .common import has_negative_values, one_table
from .question import Answer, Method, Question

LUENBERGER = "Chung, Färe and Grosskopf (1997), Journal of Environmental Management 51, 229–240."


def calls(sample: Sample, choices: Choices) -> list[Call]:
    if has_negative_values(sample):
        direction = "range"
    elif sample.bad_outputs:
        direction = "output"
    else:
        direction = "own"
    return [Call("estimate", directional, "sample", {"rts": choices.rts, "direction": direction})]


def answer(results: Results) -> Answer:
    opening = "The mean step to the frontier, beta, is"
    return one_table(results, "beta", opening, low_is_worst=False)


def method(results: Results) -> Method:
    returns = TECHNOLOGIES[results.choices.rts]
    return Method(
        f"Each unit's directional distance to a DEA frontier was measured under {returns} to "
        "scale. Bad outputs can be cut only together with good ones. With negative values, the "
        "direction leads to the best value of each amount. There are no intervals.",
        [
            LUENBERGER,
            "Portela, Thanassoulis and Simpson (2004), Journal of the Operational Research "
            "Society 55, 1111–1121.",
        ],
    )


QUESTION = Question(calls, answer, method)
