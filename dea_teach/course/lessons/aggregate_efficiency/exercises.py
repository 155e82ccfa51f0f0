"""The exercises of lesson 10."""

import warnings
from functools import cache

import numpy as np

from ....base.arrays import Matrix, Vector
from ....base.errors import FewUnitsWarning
from ....base.technologies import Orientation, Returns
from ....inference.asymptotic import asymptotic
from ....inference.compare import compare_groups
from ....measures.aggregate import aggregate
from ....samples.bundled import load
from ....samples.sample import Sample
from ...checking.cases import samples
from ...checking.exercise import Case, Exercise, Function, Mistake
from ...examples import utilities

REVENUE = np.array([10, 30, 60])
SCORES = np.array([2.0, 1.5, 1.0])


def _industry(column: str, orientation: Orientation = "input") -> float:
    return float(aggregate(utilities(), orientation=orientation).table.loc["all", column])


@cache
def _units_used(rts: Returns) -> int:
    result = asymptotic(aggregate(utilities(), rts=rts), n_splits=1, rng=0)
    return int(result.table["units_used"].iloc[0])


@cache
def _upland_ratio(measure: str = "aggregate", line: float = 0.25) -> float:
    rice = load("rice")
    is_upland = rice.frame.groupby("farm")["upland_share"].transform("mean") > line
    frame = rice.frame.assign(land=np.where(is_upland, "upland", "lowland"))
    farms = Sample(
        frame, inputs=rice.inputs, outputs="rice", unit="farm", period="year", group="land"
    )
    # The student's own call has warned of the tiny group, and the check need not do so again.
    with warnings.catch_warnings(action="ignore", category=FewUnitsWarning):
        test = compare_groups(aggregate(farms, orientation="output"), "upland", "lowland", rng=0)
    return float(test.table["estimate"][measure])


def _weights(Y: Matrix, prices: Vector | None) -> Vector:
    if prices is None:
        shares = Y / Y.sum(axis=0)
        return shares.mean(axis=1)
    revenues = Y @ prices
    return revenues / revenues.sum()


def _shares_summed(Y: Matrix, prices: Vector | None) -> Vector:
    if prices is None:
        return _weights(Y, None) * Y.shape[1]
    return _weights(Y, prices)


def _equal_weights(Y: Matrix, prices: Vector | None) -> Vector:
    return np.full(len(Y), 1 / len(Y))


def _outputs_added(Y: Matrix, prices: Vector | None) -> Vector:
    if prices is None:
        prices = np.ones(Y.shape[1])
    return _weights(Y, prices)


def _prices_ignored(Y: Matrix, prices: Vector | None) -> Vector:
    return _weights(Y, None)


def _revenues(Y: Matrix, prices: Vector | None) -> Vector:
    if prices is None:
        return _weights(Y, None)
    return Y @ prices


def _outputs() -> list[Case]:
    """The samples' inputs stand in for outputs, since they have up to three columns."""
    by_hand = np.array([[1.0, 30.0], [3.0, 10.0], [4.0, 10.0]])
    return [
        {"Y": Y, "prices": prices}
        for Y in (by_hand, *(sample.X for sample in samples()))
        for prices in (np.array([5.0, 1.0, 2.0])[: Y.shape[1]], None)
    ]


EXERCISES = {
    "output_weights": Function(
        _weights,
        _outputs,
        "The aggregate is now weights @ scores.",
        [
            Mistake(
                _shares_summed,
                "Your weights add up to more than 1. Average a unit's shares, and do not sum them.",
            ),
            Mistake(_equal_weights, "Equal weights give the plain mean."),
            Mistake(
                _outputs_added,
                "Without prices, that adds outputs in different units. Take a unit's share of "
                "each output first.",
            ),
            Mistake(
                _prices_ignored,
                "That ignores the prices. With them, a weight is a share of the revenue.",
            ),
            Mistake(
                _revenues,
                "Those are the revenues. Divide them by their total.",
            ),
        ],
    ),
    "aggregate_by_hand": Exercise(
        lambda: float(np.average(SCORES, weights=REVENUE)),
        "It is simply the revenue that was possible, over the revenue that was earned.",
        [
            Mistake(
                lambda: float(SCORES.mean()),
                "That is the plain mean. Weight each score by the firm's revenue.",
            ),
            Mistake(
                lambda: 1 / float(np.average(1 / SCORES, weights=REVENUE)),
                "That weights the efficiencies, 1 / score. Revenue shares go with the scores.",
            ),
        ],
    ),
    "industry_score": Exercise(
        lambda: _industry("aggregate"),
        "The large firms score well, so the industry is far more efficient than its average firm.",
        [
            Mistake(lambda: _industry("mean"), "That is the plain mean."),
            Mistake(
                lambda: _industry("overall"),
                "That is overall cost efficiency, which also counts the wrong recipe.",
            ),
            Mistake(lambda: _industry("aggregate", "output"), "That is the output orientation."),
        ],
    ),
    "units_that_count": Exercise(
        lambda: _units_used("vrs"),
        "The other firms still help, to draw the frontier and to measure the bias.",
        [Mistake(lambda: _units_used("crs"), "That is the rate under constant returns.")],
    ),
    "case_upland": Exercise(
        _upland_ratio,
        "A lower output score is better, so this is no sign of worse farming. Is it beyond chance?",
        [
            Mistake(lambda: 1 / _upland_ratio(), "That is lowland over upland. Turn it round."),
            Mistake(
                lambda: _upland_ratio("mean"),
                "That compares the plain means. Take the row 'aggregate'.",
            ),
            Mistake(
                lambda: _upland_ratio(line=0.5),
                "That draws the line at half the land. Check the figure for a quarter.",
            ),
        ],
    ),
}
