"""Columns whose values fall in two heaps, as when some cells have lost their decimal mark.

The functions that split a column take its sizes, which are all above zero. They say which are in
the upper heap, or give None if they see no heaps.
"""

from collections.abc import Hashable, Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...base.arrays import Matrix, Vector
from ...base.findings import Finding, Kind
from ...base.wording import count, listing
from ...samples.sample import Sample, price_matrix
from .words import called

Mask = NDArray[np.bool_]

FEWEST_VALUES = 6  # in a column, for it to have a shape
SMALLEST_HEAP = 4  # fewer values are strays, and are named
LEAST_GAP = 100  # the ratio of the two values on either side of a gap
LEAST_DEVIATIONS = 4  # the gap in the logarithms, in standard deviations within the heaps
LEAST_WHOLE = 0.25  # the share of whole numbers; with one decimal, chance gives a tenth
MISMATCH = 2.5  # the most that the heaps' medians may differ by, once the mark is put back
MOST_DECIMALS = 15


def _above_a_gap(sizes: Vector) -> Mask | None:
    """Split at the widest gap, if it is wide in itself and beside the spread of the values."""
    logs = np.sort(np.log(sizes))
    gaps = np.diff(logs)
    n_lower = int(gaps.argmax()) + 1
    lower, upper = np.split(logs, [n_lower])
    deviations = np.concatenate([lower - lower.mean(), upper - upper.mean()])
    if gaps.max() < max(np.log(LEAST_GAP), LEAST_DEVIATIONS * deviations.std(ddof=2)):
        return None
    return np.log(sizes) > lower.max()


def _decimal_places(sizes: Vector) -> int:
    """The number of decimals that it takes to write every one of the sizes."""
    for places in range(MOST_DECIMALS):
        if np.allclose(sizes, sizes.round(places), rtol=1e-12, atol=0):
            return places
    return MOST_DECIMALS


def _whole_among_decimals(sizes: Vector) -> Mask | None:
    """Split off the whole numbers, if a decimal mark would make them like the others.

    With few decimals, such heaps may touch and leave no gap.
    """
    is_whole = sizes % 1 == 0
    whole = sizes[is_whole]
    decimals = sizes[~is_whole]
    if min(len(whole), len(decimals)) < SMALLEST_HEAP or is_whole.mean() < LEAST_WHOLE:
        return None
    mended = whole / 10 ** _decimal_places(decimals)
    would_be_alike = 1 / MISMATCH < np.median(mended) / np.median(decimals) < MISMATCH
    are_mostly_apart = np.quantile(whole, 0.25) > np.quantile(decimals, 0.75)
    return is_whole if would_be_alike and are_mostly_apart else None


def _are_larger_units(sizes: Vector, is_upper: Mask, other_side: Matrix) -> bool:
    """Whether the upper heap's units simply are larger, as their other amounts would show.

    Output need not keep pace with input, so the square root of the heaps' ratio is enough.
    """
    ratio = np.median(sizes[is_upper]) / np.median(sizes[~is_upper])
    upper = np.median(np.abs(other_side[is_upper]), axis=0)
    lower = np.median(np.abs(other_side[~is_upper]), axis=0)
    return bool(((upper > np.sqrt(ratio) * lower) & (lower > 0)).any())


def _figure(size: float) -> str:
    """A number to three digits, and never with an exponent."""
    if size >= 1000:
        return f"{float(f'{size:.3g}'):,.0f}"
    return np.format_float_positional(size, precision=3, fractional=False, trim="-")


def _in_words(sample: Sample, name: Hashable, values: pd.Series, is_upper: Mask) -> str:
    """Name the strays, or else describe the two heaps. `values` has the rows' labels."""
    fewer, more = sorted([values[~is_upper], values[is_upper]], key=len)
    if len(fewer) < SMALLEST_HEAP:
        strays = listing(f"{called(sample, unit)} ({value:,.10g})" for unit, value in fewer.items())
        return Finding(
            f"In {name!r}, most values are of a size near {_figure(more.abs().median())}. Far from "
            f"them all: {strays}. Check for a slip, such as a lost decimal mark.",
            kind=Kind.TROUBLE,
        )
    lower = values[~is_upper].abs()
    upper = values[is_upper].abs()
    return Finding(
        f"The values of {name!r} fall in two heaps: {count(len(lower), 'row')} around "
        f"{_figure(lower.median())}, and {len(upper):,} around {_figure(upper.median())}, such as "
        f"{called(sample, upper.idxmax())}. Some cells may have lost their decimal mark, or be in "
        "another unit of measure. If so, correct the file before you trust any answer.",
        kind=Kind.TROUBLE,
    )


def _of_column(sample: Sample, name: Hashable, values: Vector, other_side: Matrix) -> str | None:
    is_nonzero = values != 0
    sizes = np.abs(values[is_nonzero])
    if len(sizes) < FEWEST_VALUES:
        return None
    for split in (_above_a_gap, _whole_among_decimals):
        is_upper = split(sizes)
        if is_upper is not None and not _are_larger_units(sizes, is_upper, other_side[is_nonzero]):
            labelled = pd.Series(values, sample.labels)[is_nonzero]
            return _in_words(sample, name, labelled, is_upper)
    return None


def heaps(sample: Sample) -> Iterator[str]:
    """Describe each column of amounts or prices that has two heaps, or a stray value."""
    names = [
        *sample.inputs,
        *sample.outputs,
        *sample.bad_outputs,
        *sample.input_prices,
        *sample.output_prices,
    ]
    prices = [price_matrix(sample, "input"), price_matrix(sample, "output")]
    matrix = np.hstack([sample.x, sample.y, sample.b, *prices])
    for name, values in dict(zip(names, matrix.T, strict=True)).items():
        other_side = sample.y if name in sample.inputs else sample.x
        if finding := _of_column(sample, name, values, other_side):
            yield finding
