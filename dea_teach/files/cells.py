"""From a table's cells to numbers and labels. A column is known by its place in the table."""

import datetime
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..base.arrays import Vector
from ..base.errors import DataError, FileWarning, warn
from ..base.findings import Finding, Keyword, joined
from ..base.wording import count, listing
from .numbers import MISSING, evident_mark, first_ambiguous, is_number, to_numbers, unit_signs
from .sheet import Cell
from .stata import are_categories
from .table import Table
from .unpacked import UNCALCULATED, Fault

WHOLE_NUMBER = re.compile(r"(0|-?[1-9]\d{0,14})([.,]00?)?")
DATE = re.compile(r"(1[7-9]|2[01])\d\d-\d\d-\d\d( 00:00:00)?")
MOST_LISTED = 20
# Text from a web page has these. Nobody can see them, and they would make one unit into two.
NO_BREAK_SPACE = re.compile(r"[\xa0\u202f\u2007]")


def _whole_part(text: str) -> int:
    return int(text.replace(",", ".").partition(".")[0])


def as_labels(cells: Sequence[Cell]) -> pd.Series:
    """Keep the cells as they were typed, unless all are plain whole numbers, or all are dates."""
    cells = ["" if isinstance(cell, Fault) else cell for cell in cells]
    texts = pd.Series([NO_BREAK_SPACE.sub(" ", str(cell)) or None for cell in cells], dtype=object)
    if all(map(WHOLE_NUMBER.fullmatch, texts.dropna())):
        return pd.Series([_whole_part(text) if text else None for text in texts], dtype=object)
    if all(isinstance(cell, datetime.date) or DATE.fullmatch(str(cell)) for cell in cells):
        dates = pd.to_datetime(texts, format="ISO8601", errors="coerce")
        if not dates.hasnans:
            return dates
    return texts


def _is_numeric(cells: Sequence[Cell]) -> bool:
    """Tell whether a column that the user did not name holds numbers."""
    for cell in set(cells):
        if isinstance(cell, Fault | int | float) or str(cell).lower() in MISSING:
            continue
        is_code = re.match(r"0\d", str(cell))  # such as 007
        if is_code or not is_number(cell):
            return False
    return not are_categories(cells)


def _has_no_mark(cell: Cell) -> bool:
    return isinstance(cell, int | float) or str(cell).isdigit()


def _ambiguous_cell(cells: Sequence[Cell], separator: str | None) -> int | None:
    """Find the first cell like 1,250. One like 1.250 counts only where a point may part 1250."""
    with_comma = first_ambiguous(cells, ",")
    if with_comma is not None:
        return with_comma
    if separator == ",":
        return None
    if separator == ";" or any(map(_has_no_mark, cells)):
        return first_ambiguous(cells, ".")
    return None


def _ambiguity_error(name: str, row: int, cell: Cell) -> DataError:
    return DataError(
        Finding(
            f"Row {row} of {name!r} is {cell!r}, which is ambiguous. ",
            Keyword("decimal", ".", verb="Pass"),
            f" if it means {to_numbers([cell], '.')[0]:g}, or ",
            Keyword("decimal", ","),
            f" if it means {to_numbers([cell], ',')[0]:g}.",
        )
    )


def _require_one_unit(name: str, cells: Sequence[Cell], numbers: Vector) -> None:
    readable = np.array(cells, dtype=object)[~np.isnan(numbers)].tolist()
    units = sorted(map(repr, unit_signs(readable)))
    if units == ["'%'"] and not all(isinstance(cell, str) for cell in readable):
        units.append("stored numbers, in which 12% is 0.12")
    if len(units) > 1:
        raise DataError(f"{name!r} mixes {listing(units)}. Write it all in one unit.")


def _require_one_mark(name: str, cells: Sequence[Cell], rows: list[int], numbers: Vector) -> None:
    """Refuse a cell that could not be read, but is a number with the other decimal mark."""
    for place in np.flatnonzero(np.isnan(numbers)).tolist():
        if is_number(cells[place]):
            raise DataError(
                f"{name!r} mixes decimal commas and points: row {rows[place]}, {cells[place]!r}, "
                "differs from the others. Write them all in one way."
            )


def _decimal_marks(table: Table, numeric: list[int], decimal: str | None) -> dict[int, str | None]:
    """Find each numeric column's mark. One that shows none follows the others, if they agree."""
    evident = {place: decimal or evident_mark(table.columns[place]) for place in numeric}
    in_use = set(evident.values()) - {None}
    usual = in_use.pop() if len(in_use) == 1 else None
    return {place: mark or usual for place, mark in evident.items()}


def interpreted(
    table: Table,
    amounts: set[int],
    labels: set[int],
    decimal: str | None,
) -> pd.DataFrame:
    """Read each column as numbers or as labels, with NaN where a cell is neither.

    `amounts` must be numbers, and `labels` must not. Any other column is what it looks like.
    """
    numeric = [
        place
        for place, cells in enumerate(table.columns)
        if place in amounts or (place not in labels and _is_numeric(cells))
    ]
    marks = _decimal_marks(table, numeric, decimal)

    columns: dict[int, pd.Series | Vector] = {}
    for place, (name, cells) in enumerate(zip(table.names, table.columns, strict=True)):
        if place not in marks:
            columns[place] = as_labels(cells)
            continue
        mark = marks[place]
        ambiguous = _ambiguous_cell(cells, table.separator) if mark is None else None
        if ambiguous is None:
            numbers = to_numbers(cells, mark or ".")
            if place in amounts:
                _require_one_unit(name, cells, numbers)
                if decimal is None:
                    _require_one_mark(name, cells, table.rows, numbers)
            columns[place] = numbers
        elif place in amounts:
            raise _ambiguity_error(name, table.rows[ambiguous], cells[ambiguous])
        else:
            columns[place] = as_labels(cells)
    return pd.DataFrame(columns)


def _missing_cells_error(table: Table, frame: pd.DataFrame, used: list[int]) -> DataError:
    """List the unusable cells of the columns that are `used`, and say what to do about them."""
    is_missing = frame.iloc[:, used].isna().to_numpy()
    holds_labels = [dtype.kind != "f" for dtype in frame.dtypes]
    lines: list[str] = []
    lacks_label = False
    lacks_calculation = False
    for row, place_in_used in np.argwhere(is_missing).tolist():
        column = used[place_in_used]
        cell = table.columns[column][row]
        if len(lines) < MOST_LISTED:
            content = "empty" if cell == "" else repr(str(cell)[:40])
            lines.append(f"  row {table.rows[row]}, {table.names[column]!r}: {content}")
        if cell == "" and holds_labels[column]:
            lacks_label = True
        if cell == UNCALCULATED:
            lacks_calculation = True
    missing = int(is_missing.sum())
    if missing > MOST_LISTED:
        lines.append(f"  and {missing - MOST_LISTED:,} more")

    incomplete = int(is_missing.any(axis=1).sum())
    if incomplete == len(frame):
        remedy = (
            "That is every row: check the choice of columns, and remove any words from the numbers."
        )
    else:
        remedy = Finding(
            "Correct them, or ",
            Keyword("drop_missing", True, verb="pass"),
            f" to drop {count(incomplete, 'row')}.",
        )
    if lacks_label:
        remedy = joined(remedy, "A label that stands for several rows must be repeated in each.")
    if lacks_calculation:
        remedy = "Open the workbook in your spreadsheet program, let it calculate, and save it."
    opening = f"{count(missing, 'cell')} missing, or not a number:"
    return DataError(Finding(opening, *lines, remedy, separator="\n"))


def complete_rows(table: Table, frame: pd.DataFrame, used: list[int], drop: bool) -> pd.DataFrame:
    """Refuse, or else `drop`, the rows that lack a value in one of the columns that are `used`."""
    is_incomplete = frame.iloc[:, used].isna().to_numpy().any(axis=1)
    if not is_incomplete.any():
        return frame
    if not drop or is_incomplete.all():
        raise _missing_cells_error(table, frame, used)
    dropped = np.array(table.rows)[is_incomplete]
    warn(
        f"Dropped {count(len(dropped), 'row')} of {len(frame):,} with a missing value: row "
        f"{listing(dropped, most=MOST_LISTED)}.",
        FileWarning,
    )
    return frame[~is_incomplete]
