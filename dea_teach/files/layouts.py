"""Layouts that are not read. Each is told by its names, which stand elsewhere than in a header."""

from collections.abc import Sequence
from itertools import chain, zip_longest

from ..base.errors import DataError
from ..base.findings import Finding, Keyword
from ..base.wording import listing
from .header import YEAR, count_filled, numeric_columns, top_rows, wanted_in
from .numbers import is_number
from .sheet import Cell, Sheet, SheetRows

TURN = (
    "If the units are in columns, the table must be turned: copy it in your spreadsheet program, "
    "and choose Paste Special, Transpose."
)
JOIN = (
    "Files and sheets are stacked, one under another, and not joined side by side. Copy the "
    "columns into one table, with a row for each unit."
)


def refuse_turned(rows: SheetRows, wanted: set[str]) -> None:
    """Refuse a sheet that has the wanted names one under another, each beside its numbers."""
    with_numbers = [row for row in top_rows(rows).values() if any(map(is_number, row))]
    for place, cells in enumerate(zip_longest(*with_numbers, fillvalue=""), start=1):
        names = sorted(name for name in wanted_in(cells, wanted) if not is_number(name))
        if len(names) > 1:
            raise DataError(
                f"The names {listing(map(repr, names))} stand in column {place}, one under "
                f"another, but each needs a column of its own. {TURN}"
            )


def refuse_split(sheets: Sequence[Sheet], wanted: set[str]) -> None:
    """Refuse sheets or files that have all the wanted names between them, though none has alone."""
    names_by_sheet = {}
    for sheet in sheets:
        names = wanted_in(chain.from_iterable(top_rows(sheet.rows).values()), wanted)
        if names == wanted:
            return
        if names and numeric_columns(sheet.rows):
            names_by_sheet[sheet.name] = sorted(names)
    if set(chain.from_iterable(names_by_sheet.values())) == wanted:
        shares = [
            f"{sheet!r} has {listing(map(repr, names))}" for sheet, names in names_by_sheet.items()
        ]
        raise DataError(f"The columns are in several tables: {'; '.join(shares)}. {JOIN}")


def _opens_block(row: Sequence[Cell], names: set[str]) -> bool:
    """Tell whether a row repeats the columns' names, or has nothing but a year."""
    if count_filled(row) == 1:
        return len(row) > 2 and any(YEAR.search(str(cell)) for cell in row)
    if len(names.intersection(row)) < 2:
        return False
    return all(YEAR.fullmatch(str(cell)) for cell in row if is_number(cell))


def further_blocks(
    names: list[str], columns: Sequence[Sequence[Cell]], rows: list[int]
) -> Finding | None:
    """Say where a table begins again further down, as it does with a block for each year."""
    header = set(names)
    body = zip(rows, zip(*columns, strict=True), strict=True)
    openings = [number for number, row in body if _opens_block(row, header)]
    if not openings or openings[0] == rows[-1]:
        return None
    return Finding(
        f"The columns' names repeat, or a year stands alone, in row {listing(openings)}, so the "
        "table seems to be in blocks. If each block is a period, it needs a column that says "
        "which, or a sheet of its own. If the blocks are simply one table, ",
        Keyword("skip_rows", openings[:50], verb="pass"),
        ".",
    )
