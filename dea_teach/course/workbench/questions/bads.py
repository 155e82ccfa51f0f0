"""Who does well, with bad outputs or losses?"""

import numpy as np
import pandas as pd

from ....base.arrays import NEGLIGIBLE
from ....base.technologies import TECHNOLOGIES
from ....base.wording import listing
from ....inference.schemes.cautious_programs import CAVEAT_FOR_BETA_WITH_BAD_OUTPUTS
from ....measures.directional import Directional, directional, meaning_of
from ....plots.theme import Picture
from ....samples.sample import Sample
from ..calls import Call, Choices, Results, intervals
from ..peers import peers_in_words
from ..size import is_large
from ..words import called
from .common import cautious_rule, confidence_limits, each_period, has_negative_values
from .pictures import scores_picture
from .question import Answer, Method, Question
from .standing import LEAST_GAP, Gaps, on_the_frontier, standing
from .targets import beside_targets, example

LUENBERGER = "Chung, Färe and Grosskopf (1997), Journal of Environmental Management 51, 229–240."
KUOSMANEN = "Kuosmanen (2005), American Journal of Agricultural Economics."
PORTELA = (
    "Portela, Thanassoulis and Simpson (2004), Journal of the Operational Research Society 55, "
    "1111–1121."
)

ROOM = "room to improve"
STEPS = {
    "own": "The direction was less of each input and more of each output, in proportion.",
    "output": "The direction was more of each output and less of each bad one, in proportion.",
    "range": "Since some values are negative, the direction led to the best value of each amount.",
}


def calls(sample: Sample, choices: Choices) -> list[Call]:
    if has_negative_values(sample):
        direction = "range"
    elif sample.bad_outputs:
        direction = "output"
    else:
        direction = "own"
    options: dict[str, object] = {"rts": choices.rts, "direction": direction}
    return [Call("estimate", directional, "sample", options), intervals(choices)]


def _peers(estimate: Directional) -> pd.Series | None:
    """Each row's peers in words. A large sample has none: they take a weight for every pair."""
    if is_large(estimate.sample):
        return None
    return peers_in_words(estimate.sample, estimate.peers["weight"]).rename("peers")


def _opening(estimate: Directional, room: pd.Series) -> str:
    if room.mean() > LEAST_GAP:
        average = f"could {meaning_of(estimate, room.mean())}"
    else:
        average = "shows next to no room to improve"
    return f"The average unit {average}, and {on_the_frontier(room)}."


def _figures(results: Results) -> list[Picture]:
    pictures = [scores_picture(result, "beta", ROOM) for result in results.by_name.values()]
    of_scores = pictures[0]
    of_scores.axes[0].set_title("Room to improve", loc="left")
    reading = meaning_of(results.estimate(Directional), 0.1)
    of_scores.caption = f"At 0 a unit is on the frontier. At 0.10 it could {reading}."
    return pictures


def answer(results: Results) -> Answer:
    sample = results.sample
    estimate = results.estimate(Directional)
    # A unit with the best value of every amount has no step to take, and so no beta.
    room = estimate.table["beta"].mask(estimate.table["status"] == "unbounded", 0.0)
    limits = confidence_limits(results, "beta")
    peers = _peers(estimate)

    gaps = Gaps(room, None if limits is None else limits["upper"])
    headline = standing(sample, gaps, _opening(estimate, room), "{:.0%}".format)
    remarks = [
        _who_does_well(sample, room),
        *example(sample, room, estimate.targets, peers),
        *headline.remarks,
    ]
    if limits is not None and sample.bad_outputs:
        remarks.append(CAVEAT_FOR_BETA_WITH_BAD_OUTPUTS)

    legend = (
        f"Room to improve of 0.10 means that the unit could {meaning_of(estimate, 0.1)}. At 0 it "
        "is on the frontier."
    )
    table = room.to_frame(ROOM)
    if limits is not None:
        legend += (
            " Its 95% interval runs from “at least” to “at most”, which is blank where the data "
            "set no limit."
        )
        if estimate.direction == "range" and (limits["upper"] > 1).any():
            legend += " A limit above 1 allows that the best possible lies beyond any value seen."
        table["at least"] = limits["lower"]
        table["at most"] = limits["upper"].replace(np.inf, np.nan)

    target_legend = "Each unit's targets: its amounts once it has used all its room to improve."
    if peers is None:
        target_legend += " In a sample this large, the peers are left out."
    else:
        target_legend += (
            " A mix of its peers does at least as well. Beside each peer stands its share of that "
            "mix's output."
        )
    tables = {
        legend: table,
        target_legend: pd.concat([beside_targets(sample, estimate.targets), peers], axis=1),
    }
    targets = estimate.targets.add_prefix("target: ")
    return Answer(
        sentence=headline.sentence,
        tables=tables,
        figures=lambda: _figures(results),
        rows=pd.concat([estimate.table["beta"], limits, peers, targets], axis=1),
        evidence=headline.evidence,
        claims=headline.claims,
        unnamed_claims=headline.unnamed_claims,
        remarks=tuple(remarks),
    )


def _who_does_well(sample: Sample, room: pd.Series) -> str:
    names = listing(called(sample, label) for label in room.index[room <= NEGLIGIBLE])
    return (
        f"On the frontier: {names}. A unit can be there because it does well, or only because no "
        "other is like it."
    )


def method(results: Results) -> Method:
    estimate = results.estimate(Directional)
    sentences = [
        "Each unit's directional distance to the frontier was estimated by data envelopment "
        f"analysis, under {TECHNOLOGIES[estimate.rts]} to scale{each_period(results.sample)}.",
        STEPS[estimate.direction],
    ]
    references = []
    if results.sample.bad_outputs or estimate.direction != "range":
        references.append(LUENBERGER)
    if results.sample.bad_outputs:
        sentences.append("Bad outputs could be cut only together with good ones.")
        if estimate.rts == "vrs":
            references.append(KUOSMANEN)
    if estimate.direction == "range":
        references.append(PORTELA)
    sentences.append(cautious_rule(results))
    return Method(" ".join(sentences).strip(), references)


QUESTION = Question(calls, answer, method)
