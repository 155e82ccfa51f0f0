"""Does the mix suit the prices?"""

from typing import NamedTuple

import pandas as pd

from ....base.technologies import TECHNOLOGIES
from ....base.wording import count
from ....inference.schemes.cautious_programs import CAVEAT_FOR_COST
from ....measures.prices import PriceEfficiency, cost_efficiency, goal_of, revenue_efficiency
from ....samples.sample import Sample, price_matrix
from ..calls import Call, Choices, Results, intervals
from .common import BCC, cautious_rule, confidence_limits, each_period
from .pictures import scores_picture
from .question import Answer, Method, Question
from .standing import Gaps, standing
from .targets import beside_targets, example

FARRELL = "Farrell (1957), Journal of the Royal Statistical Society A 120, 253–290."


class Words(NamedTuple):
    """How to speak of cost, or of revenue."""

    side: str  # whose mix is judged
    loss: str  # with a place for the share
    reading: str  # of an efficiency of 0.80
    best: str  # the heading of the best that the unit could do
    targets: str
    comparison: str


WORDS = {
    "cost": Words(
        side="input",
        loss="could save {}% of its cost",
        reading="the same output could be made at 80% of the cost",
        best="least cost",
        targets="the cheapest inputs that would make its output",
        comparison="cost was compared with the least that its output could cost",
    ),
    "revenue": Words(
        side="output",
        loss="misses {}% of the revenue that it could earn",
        reading="the unit earns 80% of what its inputs could",
        best="most revenue",
        targets="the outputs that would earn most from its inputs",
        comparison="revenue was compared with the most that its inputs could earn",
    ),
}


def lacking(sample: Sample, choices: Choices) -> str | None:
    if not (sample.input_prices or sample.output_prices):
        return "Choose a price for each input, or for each output."
    return None


def calls(sample: Sample, choices: Choices) -> list[Call]:
    only_outputs_have_a_mix = len(sample.input_prices) == 1 and len(sample.output_prices) > 1
    judges_cost = sample.input_prices and not only_outputs_have_a_mix
    measure = cost_efficiency if judges_cost else revenue_efficiency
    return [Call("estimate", measure, "sample", {"rts": choices.rts}), intervals(choices)]


def _has_a_mix(estimate: PriceEfficiency) -> bool:
    return len(estimate.targets.columns) > 1


def _opening(estimate: PriceEfficiency, words: Words) -> str:
    """The mean loss, and its two parts in whole points that add up to it."""
    means = estimate.table.mean()
    total = round(100 * (1 - means["overall"]))
    waste = round(100 * (1 - means["technical"]))
    loss = words.loss.format(total if total > 0 else "under 1")
    opening = f"At these prices, the average unit {loss}"
    if not _has_a_mix(estimate):
        return f"{opening}; with one {words.side}, there is no mix to get wrong."
    if total == 0:
        return f"{opening}."
    return (
        f"{opening}: by an untested split, waste makes up {count(waste, 'point')} of that, and "
        f"a mix of {words.side}s that does not suit the prices makes up {total - waste}."
    )


def _money(estimate: PriceEfficiency, words: Words) -> pd.DataFrame:
    """What each unit's amounts are worth at its own prices, and what its targets are."""
    sample = estimate.sample
    prices = price_matrix(sample, words.side)
    amounts = sample.x if words.side == "input" else sample.y
    columns = {
        f"{goal_of(estimate)} now": (prices * amounts).sum(axis=1),
        words.best: (prices * estimate.targets.to_numpy()).sum(axis=1),
    }
    return pd.DataFrame(columns, sample.labels)


def answer(results: Results) -> Answer:
    sample = results.sample
    estimate = results.estimate(PriceEfficiency)
    goal = goal_of(estimate)
    words = WORDS[goal]
    scores = estimate.table
    limits = confidence_limits(results, "overall")

    gaps = Gaps(1 - scores["overall"], None if limits is None else 1 - limits["lower"])
    headline = standing(sample, gaps, _opening(estimate, words), "{:.0%}".format)
    remarks = [*example(sample, gaps.estimate, estimate.targets), *headline.remarks]
    if limits is not None and goal == "cost" and _has_a_mix(estimate):
        remarks.append(CAVEAT_FOR_COST)
    if sample.input_prices and sample.output_prices:
        remarks.append(f"This answer is about {goal}, and uses only the {words.side}s' prices.")

    legend = (
        f"An overall efficiency of 0.80 means that {words.reading}. It is technical efficiency, "
        "which is 1 with no waste, times allocative efficiency, which is 1 if the mix suits the "
        "prices."
    )
    if limits is not None:
        legend += (
            " The 95% interval of overall efficiency runs from “at worst” to “at best”. It starts "
            "at 0 where too few units are like this one to set a limit."
        )
    table = pd.concat([scores["overall"], limits, scores[["technical", "allocative"]]], axis=1)
    money = _money(estimate, words)
    tables = {
        legend: table.rename(columns={"lower": "at worst", "upper": "at best"}),
        f"Each unit's targets: {words.targets}, at its own prices.": pd.concat(
            [money, beside_targets(sample, estimate.targets)], axis=1
        ),
    }
    return Answer(
        sentence=headline.sentence,
        tables=tables,
        figures=lambda: [
            scores_picture(result, "overall", "overall efficiency")
            for result in results.by_name.values()
        ],
        rows=pd.concat([scores, limits, money, estimate.targets.add_prefix("target: ")], axis=1),
        evidence=headline.evidence,
        claims=headline.claims,
        unnamed_claims=headline.unnamed_claims,
        remarks=tuple(remarks),
    )


def method(results: Results) -> Method:
    estimate = results.estimate(PriceEfficiency)
    paragraph = (
        f"Each unit's {WORDS[goal_of(estimate)].comparison} at its own prices, by data envelopment "
        f"analysis under {TECHNOLOGIES[estimate.rts]} to scale{each_period(results.sample)}. "
    )
    if _has_a_mix(estimate):
        paragraph += (
            "Overall efficiency is technical times allocative efficiency, and that split was not "
            "tested. "
        )
    paragraph += cautious_rule(results)
    references = [FARRELL, BCC] if estimate.rts == "vrs" else [FARRELL]
    return Method(paragraph.strip(), references)


QUESTION = Question(calls, answer, method, lacking)
