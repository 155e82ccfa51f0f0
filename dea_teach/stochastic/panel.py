"""What the estimators for a panel need: each row's unit, and its place in time."""

import numpy as np
import pandas as pd

from ..base.arrays import Rows, Vector
from ..base.errors import DataError, PanelWarning, warn
from ..base.wording import period_name
from ..samples.sample import Sample
from ..samples.timeline import timeline

PANEL_ESTIMATORS = ("fixed-effects", "random-effects", "time-varying")


def unit_numbers(sample: Sample, option: str) -> Rows:
    """Each row's unit as a number from 0, for an option that needs a panel."""
    unit, names = pd.factorize(sample.labels.get_level_values(0))
    if len(names) == len(sample):
        raise DataError(
            f"{option} needs a panel, with units seen in several periods. Name the columns with "
            "unit= and period=."
        )
    return unit


def inefficiency_groups(sample: Sample, estimator: str) -> Rows:
    """Number the rows so that those which share one inefficiency have one number, from 0."""
    if estimator not in PANEL_ESTIMATORS:
        return np.arange(len(sample))
    return unit_numbers(sample, f"estimator={estimator!r}")


def _steps_in(spans: Vector) -> Vector:
    """How many steps of time each span between neighbouring periods counts for.

    Equally spaced periods lie one step apart. Otherwise a step is the longest span that fits a
    whole number of times between all neighbours: for 2000, 2002 and 2005 that is one year.
    Where the spans are no whole numbers, a step is the shortest of them.
    """
    if np.allclose(spans, spans[0]):
        return np.ones(len(spans))
    if (spans % 1 == 0).all():
        return spans / np.gcd.reduce(spans.astype(int))
    return spans / spans.min()


def lags(sample: Sample) -> Vector:
    """How many steps of time each row lies before the panel's last period."""
    period_of_row = sample.labels.get_level_values(1)
    order = timeline(period_of_row.unique())
    steps = _steps_in(np.array(order.steps))
    if (steps != 1).any():
        longest = steps.argmax()
        start = period_name(order.periods[longest])
        end = period_name(order.periods[longest + 1])
        warn(
            "The periods are unequally spaced, and 'time-varying' goes by the time between them: "
            f"eta is the rate for one step, and from {start} to {end} is {steps[longest]:g} "
            "steps. If they are in fact equally spaced, number them 1, 2, 3, and so on.",
            PanelWarning,
        )
    elapsed = np.append(0, np.cumsum(steps))
    place_of_row = pd.Index(order.periods).get_indexer(period_of_row)
    return elapsed[-1] - elapsed[place_of_row]
