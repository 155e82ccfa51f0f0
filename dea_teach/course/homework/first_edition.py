"""The first edition of the four assignments. Change nothing here: add an edition.

A folder that stores no questions was set from this edition, and is marked by it.
"""

import numpy as np
import pandas as pd

from ...base.arrays import TOLERANCE
from ...inference.compare import compare_groups
from ...measures.aggregate import aggregate
from ...measures.efficiency import efficiency
from ...measures.malmquist import malmquist
from ...measures.scale import scale
from ...samples.sample import Sample
from ...simulate.world import World
from ...stochastic.frontier import ray_frontier
from ..examples import unwarned
from .questions import Assignment, HomeworkQuestion, WrongAnswer

UNIT = "U07"
UPSIDE_DOWN = "That is the reciprocal: the ratio is upside down."


def _how_many(holds: pd.Series) -> int:
    return int(holds.sum())


def _geometric_mean(ratios: pd.Series) -> float:
    return np.exp(np.log(ratios).mean())


def _scores(sample: Sample, truth: pd.DataFrame) -> list[HomeworkQuestion]:
    vrs = efficiency(sample)
    crs = efficiency(sample, rts="crs")
    scores = vrs.table["score"]
    vrs_score = scores[UNIT]
    crs_score = crs.table["score"][UNIT]
    output_efficiency = efficiency(sample, orientation="output").table["efficiency"][UNIT]
    returns = unwarned(scale, sample).table["returns"]
    output_returns = unwarned(scale, sample, orientation="output").table["returns"]
    staff_kept = vrs.targets["staff"] / sample.frame["staff"].to_numpy()
    most_slack = (scores - staff_kept).idxmax()  # the clinic with most slack in its staff
    return [
        HomeworkQuestion(
            f"What is the input score of clinic {UNIT}, under variable returns?",
            right=vrs_score,
            mistakes=[
                WrongAnswer(crs_score, "That is under constant returns."),
                WrongAnswer(output_efficiency, "That is its efficiency in output orientation."),
            ],
            truth=truth["input_efficiency"][UNIT],
        ),
        HomeworkQuestion(
            "Which clinics are its peers in that model? Give their names, as a list.",
            right=set(vrs.peers.loc[UNIT].index),
            mistakes=[
                WrongAnswer(
                    set(crs.peers.loc[UNIT].index),
                    "Those are its peers under constant returns.",
                ),
            ],
        ),
        HomeworkQuestion(
            f"In the same model, what share of its staff does clinic {most_slack} keep at its "
            "target, once any slack is removed too?",
            right=staff_kept[most_slack],
            mistakes=[
                WrongAnswer(scores[most_slack], "That is its score, which leaves the slack in."),
                WrongAnswer(1 - staff_kept[most_slack], "That is the share that it saves."),
            ],
        ),
        HomeworkQuestion(
            f"What is the scale efficiency of clinic {UNIT}, in input orientation?",
            right=crs_score / vrs_score,
            mistakes=[
                WrongAnswer(vrs_score / crs_score, UPSIDE_DOWN),
                WrongAnswer(crs_score, "That is its CRS score alone."),
            ],
        ),
        HomeworkQuestion(
            "How many clinics have increasing returns, in input orientation?",
            right=_how_many(returns == "increasing"),
            mistakes=[
                WrongAnswer(
                    _how_many(returns == "decreasing"),
                    "That many have decreasing returns.",
                ),
                WrongAnswer(
                    _how_many(output_returns == "increasing"),
                    "That is in output orientation.",
                ),
            ],
        ),
    ]


def _growth(sample: Sample, truth: pd.DataFrame) -> list[HomeworkQuestion]:
    # Two years make one change for each clinic, so the year is not needed as a label.
    changes = malmquist(sample).table.droplevel(1)
    true_changes = truth.dropna().droplevel(1)
    index = changes["malmquist"]
    efficiency_change = changes["efficiency_change"]
    technical_change = changes["technical_change"]
    vrs_index = unwarned(malmquist, sample, rts="vrs").table["malmquist"].droplevel(1)
    return [
        HomeworkQuestion(
            f"What is the Malmquist index of clinic {UNIT}, under constant returns? "
            "Above 1 is growth.",
            right=index[UNIT],
            mistakes=[
                WrongAnswer(1 / index[UNIT], UPSIDE_DOWN),
                WrongAnswer(vrs_index[UNIT], "That is under variable returns."),
                WrongAnswer(
                    efficiency_change[UNIT],
                    "That is its change of efficiency, without the frontier's.",
                ),
            ],
            truth=true_changes["malmquist"][UNIT],
        ),
        HomeworkQuestion(
            f"By what factor did the frontier move for clinic {UNIT}: its technical change?",
            right=technical_change[UNIT],
            mistakes=[
                WrongAnswer(efficiency_change[UNIT], "That is its catching up."),
                WrongAnswer(1 / technical_change[UNIT], UPSIDE_DOWN),
            ],
            truth=true_changes["technical_change"][UNIT],
        ),
        HomeworkQuestion(
            "What is the clinics' mean index? Use the mean that suits ratios.",
            right=_geometric_mean(index),
            mistakes=[
                WrongAnswer(
                    index.mean(),
                    "That is the arithmetic mean. Ratios take the geometric one.",
                ),
            ],
            truth=_geometric_mean(true_changes["malmquist"]),
        ),
        HomeworkQuestion(
            "In how many clinics did productivity grow?",
            right=_how_many(index > 1),
            mistakes=[
                WrongAnswer(_how_many(index < 1), "In that many it fell."),
                WrongAnswer(
                    _how_many(efficiency_change > 1 + TOLERANCE),
                    "That many caught up with the frontier.",
                ),
            ],
            truth=_how_many(true_changes["malmquist"] > 1),
        ),
    ]


def _groups(sample: Sample, truth: pd.DataFrame) -> list[HomeworkQuestion]:
    groups = aggregate(sample)
    public = groups.table.loc["public"]
    private = groups.table.loc["private"]
    is_public = (sample.frame["owner"] == "public").to_numpy()
    mean_among_public = efficiency(sample.subset(is_public)).table["score"].mean()
    ratio = public["aggregate"] / private["aggregate"]
    p_values = compare_groups(groups, "public", "private", rng=0).table["p_value"]
    return [
        HomeworkQuestion(
            "What is the public clinics' plain mean input score, under variable returns, against "
            "the frontier of all the clinics?",
            right=public["mean"],
            mistakes=[
                WrongAnswer(mean_among_public, "That is against their own frontier."),
                WrongAnswer(public["aggregate"], "That is weighted."),
            ],
            truth=truth["input_efficiency"][is_public].mean(),
        ),
        HomeworkQuestion(
            "What is their aggregate score, with lesson 10's weights for data without prices?",
            right=public["aggregate"],
            mistakes=[
                WrongAnswer(
                    public["mean"],
                    "That is the plain mean, in which a small clinic counts as a large one.",
                ),
            ],
        ),
        HomeworkQuestion(
            "What is that aggregate score, divided by the private clinics'?",
            right=ratio,
            mistakes=[
                WrongAnswer(1 / ratio, UPSIDE_DOWN),
                WrongAnswer(public["mean"] / private["mean"], "That uses plain means."),
            ],
        ),
        HomeworkQuestion(
            "What is the permutation test's p-value for the gap between the plain means? Use 9,999 "
            "shuffles, and any seed.",
            right=p_values["mean"],
            mistakes=[
                WrongAnswer(p_values["aggregate"], "That is the p-value for the aggregate scores."),
            ],
            leeway=0.025,
            seeded=True,
        ),
    ]


def _ray(sample: Sample, truth: pd.DataFrame) -> list[HomeworkQuestion]:
    fit = ray_frontier(sample)
    ray_efficiency = fit.table["efficiency"]
    elasticities = fit.elasticities.mean()
    dea_efficiency = efficiency(sample, orientation="output").table["efficiency"]
    visits, tests = sample.y[sample.labels.get_loc(UNIT)]
    angle = np.arctan2(tests, visits)
    from_dea = "That is DEA's, which counts luck as waste."
    return [
        HomeworkQuestion(
            f"Take the two outputs of clinic {UNIT} as they stand in the file. What is the angle "
            "between their ray and the axis of visits, in radians?",
            right=angle,
            mistakes=[
                WrongAnswer(np.pi / 2 - angle, "That is from the other axis."),
                WrongAnswer(np.degrees(angle), "That is in degrees."),
            ],
        ),
        HomeworkQuestion(
            "Fit a Cobb-Douglas ray frontier, with the library's usual settings. What is the "
            "clinics' mean efficiency?",
            right=ray_efficiency.mean(),
            mistakes=[WrongAnswer(dea_efficiency.mean(), from_dea)],
            truth=truth["output_efficiency"].mean(),
        ),
        HomeworkQuestion(
            f"What is the efficiency of clinic {UNIT} in that fit?",
            right=ray_efficiency[UNIT],
            mistakes=[
                WrongAnswer(dea_efficiency[UNIT], from_dea),
                WrongAnswer(np.exp(fit.table["residual"][UNIT]), "That includes its luck."),
            ],
            truth=truth["output_efficiency"][UNIT],
        ),
        HomeworkQuestion(
            "What is the fit's scale elasticity?",
            right=elasticities["scale"],
            mistakes=[
                WrongAnswer(
                    elasticities["staff"],
                    "That is the staff's alone. Add up the inputs' elasticities.",
                ),
            ],
            truth=truth["elasticity"].mean(),
        ),
    ]


CLINICS = World(n=40, inputs={"staff": 40, "supplies": 900}, outputs={"visits": 12_000})
FIRST_EDITION = {
    "scores": Assignment(
        title="Scores, slack and scale",
        story="Forty clinics use staff and supplies to make visits. You need lessons 1 to 3.",
        world=CLINICS.replace(elasticity=0.6, fixed_input=0.3, size_range=5),
        questions=_scores,
        essay=f"Tell the manager of clinic {UNIT}, in three sentences, what to change, whom to "
        "learn from, and why the true room for improvement may be larger.",
    ),
    "malmquist": Assignment(
        title="Productivity change",
        story="Forty clinics use staff and supplies to make visits, in two years. You need "
        "lesson 4.",
        world=CLINICS.replace(periods=2, start=2024, progress=0.05, persistence=0.6),
        questions=_growth,
        essay="Tell the health board, in three sentences, whether productivity grew, by which "
        "road, and what these numbers cannot show.",
    ),
    "groups": Assignment(
        title="Public and private clinics",
        story="Sixty clinics, of two kinds of owner, use staff and supplies to make visits. You "
        "need lesson 10.",
        world=CLINICS.replace(n=60, elasticity=0.8),
        questions=_groups,
        essay="A newspaper asks which kind of owner runs the better clinics. Answer in three "
        "sentences.",
        grouped=True,
    ),
    "ray": Assignment(
        title="Waste or luck?",
        story="Two hundred clinics use staff and supplies to make visits and tests, and luck "
        "plays a part. You need lessons 11 and 12.",
        world=CLINICS.replace(
            n=200,
            outputs={"visits": 12_000, "tests": 5_000},
            elasticity=0.8,
            orientation="output",
            noise=0.1,
        ),
        questions=_ray,
        essay=f"Clinic {UNIT} says that it was only unlucky. Weigh that claim in three sentences.",
    ),
}
