"""Honest work at three decimals passes on every sample, and a blind guess at a p-value on none.

Run this file as a script for the counts over 60 samples, in every edition.
"""

import hashlib
import re
from collections import Counter

import numpy as np
import pytest

import dea_teach as dt
from dea_teach.course.examples import unwarned
from dea_teach.course.homework.assignments import EDITIONS
from dea_teach.course.homework.drawing import draw, pose

GUESSES = (0, 0.01, 0.025, 0.05, 0.1, 0.5)


def rounded_scores(sample, **settings):
    return dt.efficiency(sample, **settings).table["score"].round(3)


def scores_by_hand(sample, questions):
    vrs = rounded_scores(sample)
    crs = rounded_scores(sample, rts="crs")
    nirs = rounded_scores(sample, rts="nirs")
    result = dt.efficiency(sample)
    weights = result.peers.loc["U07"]["weight"].round(3)
    clinic = questions[2].text.split("clinic ")[1][:3]
    staff = sample.x[sample.labels.get_loc(clinic), 0]
    slack = result.table["score"][clinic] - result.targets["staff"][clinic] / staff
    scale = unwarned(dt.scale, sample).table
    is_small = scale["returns"] == "increasing"
    return [
        [vrs["U07"]],
        [set(weights.index[weights > 0])],
        [vrs[clinic] - round(slack, 3)],
        [crs["U07"] / vrs["U07"]],
        [
            ((nirs == crs) & (crs != vrs)).sum(),
            (nirs != vrs).sum(),
            (~np.isclose(nirs, vrs, atol=0.001)).sum(),
            (is_small & (scale["scale_efficiency"].round(3) < 1)).sum(),
        ],
    ]


def growth_by_hand(sample, questions):
    table = dt.malmquist(sample).table.droplevel(1).round(3)
    first, second = rounded_scores(sample, rts="crs")["U07"]
    product = (table["efficiency_change"] * table["technical_change"]).round(3)
    clinic = table.loc["U07"]
    return [
        [product["U07"], second / first * clinic["technical_change"]],
        [clinic["technical_change"], clinic["malmquist"] / round(second / first, 3)],
        [np.exp(np.log(index).mean()) for index in (table["malmquist"], product)],
        [(index > 1).sum() for index in (table["malmquist"], product)]
        + [(table["malmquist"] >= 1).sum()],
    ]


def groups_by_hand(sample, questions):
    scores = rounded_scores(sample).to_numpy()
    is_public = (sample.frame["owner"] == "public").to_numpy()
    weights = (sample.x / sample.x.sum(axis=0)).mean(axis=1)
    public = np.average(scores[is_public], weights=weights[is_public])
    private = np.average(scores[~is_public], weights=weights[~is_public])
    shuffles = 99_999 if "99,999" in questions[3].text else 9_999
    test = dt.compare_groups(dt.aggregate(sample), n_resamples=shuffles, rng=1)
    return [
        [scores[is_public].mean()],
        [public],
        [round(public, 3) / round(private, 3)],
        [test.table["p_value"]["mean"]],
    ]


def ray_by_hand(sample, questions):
    fit = dt.ray_frontier(sample)
    efficiency = fit.table["efficiency"].round(3)
    visits, tests = sample.y[sample.labels.get_loc("U07")]
    return [
        [np.arctan(round(tests / visits, 3))],
        [efficiency.mean()],
        [efficiency["U07"]],
        [fit.elasticities.mean()[["staff", "supplies"]].round(3).sum()],
    ]


BY_HAND = {
    "scores": scores_by_hand,
    "malmquist": growth_by_hand,
    "groups": groups_by_hand,
    "ray": ray_by_hand,
}


def passes(answer, question):
    if isinstance(question.right, float):
        return abs(round(answer, 3) - question.right) <= question.leeway
    return answer == question.right


def faults(edition, name, n_samples):
    """Count the samples on which honest work fails a question, or a guess passes one."""
    assignment = EDITIONS[edition][name]
    counts = Counter()
    for seed in range(n_samples):
        task = draw(assignment, seed)
        sample = pose(assignment._replace(questions=lambda *_: []), task.data, task.truth).sample
        routes = BY_HAND[name](sample, task.questions)
        for number, (question, answers) in enumerate(zip(task.questions, routes, strict=True), 1):
            if not all(passes(answer, question) for answer in answers):
                counts[f"honest work fails question {number}"] += 1
            if question.seeded:
                counts.update(f"{guess} passes" for guess in GUESSES if passes(guess, question))
    return dict(counts)


@pytest.mark.parametrize("name", BY_HAND)
def test_honest_work_passes_and_a_guess_does_not(name):
    assert faults(max(EDITIONS), name, n_samples=8) == {}


@pytest.mark.parametrize(
    ("edition", "digest"),
    [(1, "4f1c85ee9d08"), (2, "ad32ee4e28b4")],
)
def test_a_released_edition_keeps_its_words(edition, digest):
    """If this fails, put the change into a new edition: late students are given the old one."""
    words = ""
    for assignment in EDITIONS[edition].values():
        questions = draw(assignment, seed=0).questions
        words += assignment.essay + "".join(question.text for question in questions)
    without_labels = re.sub(r"U\d+", "U", words)
    assert hashlib.sha256(without_labels.encode()).hexdigest()[:12] == digest


if __name__ == "__main__":
    for edition in EDITIONS:
        for name in BY_HAND:
            print(f"edition {edition}, {name}: {faults(edition, name, n_samples=60)}", flush=True)
