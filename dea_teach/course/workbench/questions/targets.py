"""What each unit would have to change, in a table and in words."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from ....base.wording import listing
from ....samples.sample import Sample, variables
from ..words import called
from .standing import furthest

DIGITS = 4


def amounts_now(sample: Sample) -> pd.DataFrame:
    """The inputs, the outputs and the bad outputs, as they are."""
    amounts = np.hstack([sample.x, sample.y, sample.b])
    return pd.DataFrame(amounts, sample.labels, variables(sample))


def beside_targets(sample: Sample, targets: pd.DataFrame) -> pd.DataFrame:
    """Two columns for each amount that has a target: as it is, and as it could be."""
    now = amounts_now(sample)
    columns = []
    for name in targets:
        columns.append(now[name].rename(f"{name} now"))
        columns.append(targets[name].rename(f"{name} target"))
    return pd.concat(columns, axis=1)


def _amount(value: float) -> str:
    if abs(value) >= 10 ** (DIGITS - 1):
        return f"{value:,.0f}"
    # Adding zero turns -0.0 into 0.0.
    return np.format_float_positional(value + 0.0, DIGITS, fractional=False, trim="-")


def changes(sample: Sample, targets: pd.DataFrame, label: Hashable) -> str:
    """Write 'cut nurses from 900 to 30 and raise visits from 30 to 50'."""
    row = sample.labels.get_loc(label)
    now = amounts_now(sample).iloc[row]
    steps = []
    for name, target in targets.iloc[row].items():
        if _amount(target) != _amount(now[name]):
            verb = "raise" if target > now[name] else "cut"
            steps.append(f"{verb} {name} from {_amount(now[name])} to {_amount(target)}")
    return listing(steps, most=len(steps))


def example(
    sample: Sample, gaps: pd.Series, targets: pd.DataFrame, peers: pd.Series | None = None
) -> tuple[str, ...]:
    """A remark on how the unit with the largest gap could close it, or none if there is no gap."""
    named = furthest(gaps)
    if named.empty:
        return ()
    label = named.index[0]
    steps = changes(sample, targets, label)
    if not steps:
        return ()
    remark = f"To reach its target, {called(sample, label)} would {steps}."
    if peers is not None and peers.loc[label]:
        remark += f" Whom to learn from, by share of that target's output: {peers.loc[label]}."
    return (f"{remark} Every unit's targets are in the table.",)
