"""Rows that were read as units, and are probably none. They are kept, with a warning.

`values` has a row for each row of the table, and a column for each amount. The functions return
places in it, from 0.
"""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base.arrays import Matrix
from ..base.errors import FileWarning, warn
from ..base.findings import Finding, Keyword
from ..base.wording import listing
from .numbers import is_number
from .table import Table

TOTAL = re.compile(
    r"(grand |sub-?)?(totals?|totalt|totale|sum|summa|summe|gesamt|insgesamt|average|mean)\W*"
    r"|total[ ,:(].*|all( units)?",
    re.I,
)
ROUNDING = 1e-3  # the share by which a total may miss the sum of its rounded parts
SHORTEST_BLOCK = 2  # rows that a subtotal adds up
LONGEST_BLOCK = 5000


def _subtotals(values: Matrix) -> list[int]:
    """Find the rows that each add up the block above them. One alone may be chance."""
    subtotals = []
    start = 0
    while len(values) - start > SHORTEST_BLOCK:
        block = values[start : start + LONGEST_BLOCK]
        # A row that equals the sum of those above it doubles the running sum.
        adds_up = np.isclose(2 * block, block.cumsum(axis=0), rtol=ROUNDING, atol=0).all(axis=1)
        adds_up[:SHORTEST_BLOCK] = False
        if not adds_up.any():
            break
        subtotal = start + int(adds_up.argmax())
        subtotals.append(subtotal)
        start = subtotal + 1
    return subtotals if len(subtotals) > 1 else []


def _grand_totals(values: Matrix) -> list[int]:
    """Find the rows that add up all the others, in every column but one."""
    column_sums = np.nansum(values, axis=0)
    adds_up = np.isclose(2 * values, column_sums, rtol=ROUNDING, atol=0) & (values != 0)
    columns_needed = max(2, values.shape[1] - 1)
    return np.flatnonzero(adds_up.sum(axis=1) >= columns_needed).tolist()


def _summaries(values: Matrix) -> set[int]:
    """Find totals, subtotals above or below their blocks, and a mean at either end."""
    if len(values) <= 3:
        return set()
    last = len(values) - 1
    summaries = set(_grand_totals(values))
    summaries.update(_subtotals(values))
    summaries.update(last - place for place in _subtotals(values[::-1]))
    for place in (0, last):
        distance_from_mean = np.abs(values[place] - values.mean(axis=0))
        if (distance_from_mean < values.std(axis=0) / 100).all():
            summaries.add(place)
    return summaries


def _called_total(table: Table, frame: pd.DataFrame, amounts: list[int]) -> set[int]:
    """Find the rows with a label such as "Total", unless it is so common as to be a category."""
    totals = set()
    for column, cells in enumerate(table.columns):
        if column in amounts or pd.api.types.is_float_dtype(frame.iloc[:, column]):
            continue
        places = [place for place, cell in enumerate(cells) if TOTAL.fullmatch(str(cell))]
        if len(places) < len(cells) / 3:
            totals.update(places)
    return totals


def _only_first_row_holds_years(values: Matrix) -> bool:
    could_be_years = ((values % 1 == 0) & (np.abs(values - 2000) < 50)).all(axis=1)
    return bool(could_be_years[0] and np.ptp(values[0]) < 20 and not could_be_years[1:].any())


def _first_row_numbers_the_columns(table: Table, values: Matrix) -> bool:
    first_row = [str(cells[0]) for cells in table.columns]
    counting = [str(place + 1) for place in range(len(first_row))]
    if len(first_row) <= 2 or first_row != counting:
        return False
    # A unit too can be 1, 2, 3. So the row must be unlike those below it.
    next_row_has_label = not is_number(table.columns[0][1])
    return next_row_has_label or bool((values[1:] > 10 * values[0]).all())


def _second_header(table: Table, values: Matrix) -> list[int]:
    if len(values) < 4:
        return []
    if _only_first_row_holds_years(values) or _first_row_numbers_the_columns(table, values):
        return [0]
    return []


def _are_unlike_units(rows: Matrix, units: Matrix) -> NDArray[np.bool_]:
    """Tell which rows are incomplete, of quite another size, or a statistic of the units."""
    is_tiny = rows < units.min(axis=0) / 10
    is_huge = rows > 10 * units.max(axis=0)
    is_odd = np.isnan(rows).any(axis=1) | (is_tiny | is_huge).all(axis=1)
    for statistic in (np.min, np.max, np.mean, np.median, np.sum):
        is_odd |= np.isclose(rows, statistic(units, axis=0), rtol=0.01).all(axis=1)
    return np.asarray(is_odd)


def _working(table: Table, values: Matrix) -> list[int]:
    """Find the rows under an empty one, if they are a short tail, or most are unlike units."""
    if len(table.after_gaps) > len(values) / 2:  # a file with an empty line after each row
        return []
    row_numbers = np.array(table.rows)
    is_incomplete = np.asarray(np.isnan(values).any(axis=1))
    for after_gap in table.after_gaps[-10:]:
        is_below = row_numbers >= after_gap
        units = values[~is_below & ~is_incomplete]
        if not is_below.any() or len(units) < 3:
            continue
        # Empty rows that part groups of units begin higher up.
        is_short_tail = after_gap == table.after_gaps[0] and is_below.sum() < len(units) / 2
        if is_short_tail or _are_unlike_units(values[is_below], units).mean() > 0.5:
            return np.flatnonzero(is_below).tolist()
    return []


def warn_of_suspects(
    table: Table,
    frame: pd.DataFrame,
    amounts: list[int],
    period: int | None,
) -> None:
    """Warn once of each kind of suspect row. `amounts` and `period` are the places of columns."""
    values = frame.iloc[:, amounts].to_numpy(float)
    totals = _summaries(values) | _called_total(table, frame, amounts)
    if period is not None:
        for rows_of_period in frame.groupby(period).indices.values():
            totals.update(rows_of_period[place] for place in _summaries(values[rows_of_period]))
    suspects = {
        "a total or an average": list(totals),
        "a second header": _second_header(table, values),
        "working under the table": _working(table, values),
    }
    for kind, places in suspects.items():
        numbers = sorted({table.rows[place] for place in places})
        if numbers:
            warn(
                Finding(
                    f"Row {listing(numbers)} looks like {kind}, and not a unit. If so, leave it "
                    "out with ",
                    Keyword("skip_rows", numbers[:50]),
                    ".",
                ),
                FileWarning,
            )
