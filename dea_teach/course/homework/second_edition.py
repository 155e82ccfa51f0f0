"""The second edition: the first one's questions, made safe for honest work at three decimals.

Change nothing here: add an edition.
"""

import numpy as np
import pandas as pd

from ...inference.compare import compare_groups
from ...measures.aggregate import aggregate
from ...measures.efficiency import efficiency
from ...measures.malmquist import malmquist
from ...samples.sample import Sample
from .first_edition import FIRST_EDITION, UNIT
from .questions import HomeworkQuestion, WrongAnswer

ROUNDING = 0.0005  # the most that a number moves when it is rounded to three decimals
FOUR_ROUNDINGS = 4 * ROUNDING
SOLVER_DUST = 1e-9
SHUFFLES = 99_999
STANDARD_ERRORS = 4.5  # honest shuffling lands further off about 7 times in a million
GUESSED_P_VALUES = (0, 0.001, 0.01, 0.02, 0.025, 0.03, 0.04, 0.05, 0.1, 0.5, 1)


def _allowing_for(question: HomeworkQuestion, factors: list[float]) -> HomeworkQuestion:
    """Widen the leeway of a product or a ratio, whose factors may each have been rounded."""
    assert isinstance(question.right, float)
    relative_error = sum(ROUNDING / (factor - ROUNDING) for factor in factors)
    return question._replace(leeway=question.right * relative_error + 2 * ROUNDING)


def _scores(sample: Sample, truth: pd.DataFrame) -> list[HomeworkQuestion]:
    score, peers, target, scale_efficiency, returns = FIRST_EDITION["scores"].questions(
        sample, truth
    )
    vrs = efficiency(sample)
    vrs_scores = vrs.table["score"]
    crs_scores = efficiency(sample, rts="crs").table["score"]
    has_faint_peer = (vrs.peers.loc[UNIT]["weight"] < FOUR_ROUNDINGS).any()
    is_nearly_best_size = (vrs_scores - crs_scores).between(SOLVER_DUST, FOUR_ROUNDINGS)
    return [
        score,
        peers._replace(borderline=bool(has_faint_peer)),
        target._replace(leeway=FOUR_ROUNDINGS),
        _allowing_for(scale_efficiency, [crs_scores[UNIT], vrs_scores[UNIT]]),
        returns._replace(borderline=bool(is_nearly_best_size.any())),
    ]


def _growth(sample: Sample, truth: pd.DataFrame) -> list[HomeworkQuestion]:
    index, technical_change, mean, growers = FIRST_EDITION["malmquist"].questions(sample, truth)
    changes = malmquist(sample).table.droplevel(1)
    scores = efficiency(sample, rts="crs").table["score"]
    # The index may be reached from its distances, or as the product of its two parts.
    factors = [*scores[UNIT], *changes.loc[UNIT, ["efficiency_change", "technical_change"]]]
    hardly_changed = (changes["malmquist"] - 1).abs() < FOUR_ROUNDINGS
    return [
        _allowing_for(index, factors),
        _allowing_for(technical_change, factors),
        mean._replace(leeway=3 * ROUNDING),
        growers._replace(
            text="In how many clinics did productivity grow, by that index?",
            borderline=bool(hardly_changed.any()),
        ),
    ]


def _p_value(sample: Sample) -> HomeworkQuestion:
    test = compare_groups(aggregate(sample), "public", "private", n_resamples=SHUFFLES, rng=0)
    p_values = test.table["p_value"]
    p_value = p_values["mean"]
    # The student's shuffles and ours each add their own variance.
    standard_error = np.sqrt(2 * p_value * (1 - p_value) / SHUFFLES)
    leeway = STANDARD_ERRORS * standard_error + ROUNDING
    return HomeworkQuestion(
        "What is the p-value of lesson 10's permutation test, as `dt.compare_groups` does it, for "
        f"the gap between the plain means? Use {SHUFFLES:,} shuffles, and any seed.",
        right=p_value,
        mistakes=[
            WrongAnswer(p_values["aggregate"], "That is the p-value for the aggregate scores."),
        ],
        leeway=leeway,
        seeded=True,
        borderline=any(abs(guess - p_value) <= leeway for guess in GUESSED_P_VALUES),
    )


def _groups(sample: Sample, truth: pd.DataFrame) -> list[HomeworkQuestion]:
    mean, aggregate_score, ratio, _ = FIRST_EDITION["groups"].questions(sample, truth)
    aggregates = aggregate(sample).table["aggregate"]
    return [
        mean._replace(leeway=3 * ROUNDING),
        aggregate_score._replace(
            text="What is their aggregate input score? These are input scores, so weight them by "
            "the inputs and not by visits: a clinic's weight is the mean of its share of all 60 "
            "clinics' staff and its share of their supplies. Divide the public clinics' weighted "
            "sum by the sum of their weights.",
            leeway=FOUR_ROUNDINGS,
        ),
        # Each aggregate is rounded twice: in its scores, and as a whole.
        _allowing_for(ratio, [aggregates["public"], aggregates["private"]] * 2),
        _p_value(sample),
    ]


def _ray(sample: Sample, truth: pd.DataFrame) -> list[HomeworkQuestion]:
    questions = FIRST_EDITION["ray"].questions(sample, truth)
    return [question._replace(leeway=3 * ROUNDING) for question in questions]


SECOND_EDITION = {
    "scores": FIRST_EDITION["scores"]._replace(questions=_scores),
    "malmquist": FIRST_EDITION["malmquist"]._replace(questions=_growth),
    "groups": FIRST_EDITION["groups"]._replace(questions=_groups),
    "ray": FIRST_EDITION["ray"]._replace(questions=_ray),
}
