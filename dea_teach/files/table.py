"""Finding the table among a sheet's rows: its header and its body. No cell is interpreted yet."""

import re
from collections.abc import Collection, Hashable
from itertools import islice, zip_longest
from numbers import Integral
from typing import NamedTuple

from ..base.errors import DataError, FileWarning, warn
from ..base.findings import Finding, Keyword
from ..base.wording import count, listing
from .header import (
    Header,
    count_filled,
    first_wide_row,
    is_data,
    likeliest_header,
    numeric_columns,
    read_header,
    top_rows,
    unlabelled_words,
)
from .layouts import refuse_turned
from .limits import require_shape
from .numbers import is_number
from .sheet import Cell, SheetRows
from .text import spelling

CREDIT = re.compile(r"(source|note|quelle|källa|fuente)s?\s*:", re.I)
NOTE = re.compile(rf"#|\*|```|{CREDIT.pattern}", re.I)

Column = tuple[Cell, ...]


class Table(NamedTuple):
    """Named columns of cells, with the number that a spreadsheet gives each row."""

    names: list[str]
    columns: list[Column]
    rows: list[int]
    separator: str | None  # of a text file
    after_gaps: list[int]  # the rows that follow an empty one


def _require_rows(rows: SheetRows, header_row: int, skip_rows: Collection[Hashable]) -> None:
    absent = [number for number in skip_rows if number not in rows]
    if len(absent) < len(skip_rows):
        # Some are there, so the others may be the empty rows within a range.
        absent = [number for number in absent if not isinstance(number, Integral) or number == 0]
    if header_row not in rows:
        absent = [header_row]
    if absent:
        raise DataError(
            Finding(
                f"Row {absent[0]!r} is empty or absent. ",
                Keyword("header"),
                " and ",
                Keyword("skip_rows"),
                " count rows from 1, as a spreadsheet does.",
            )
        )


def _drop_notes(body: SheetRows) -> None:
    """Delete, in place, the lone cells under the table from a gap or a word like "Source:" on."""
    tail = []
    for number in reversed(body):
        row = body[number]
        if count_filled(row) > 1 and not CREDIT.match(str(row[0])):
            break
        tail.append(number)
    tail.reverse()

    for place, number in enumerate(tail):
        text = "".join(map(str, body[number]))
        follows_gap = place == 0 and number - 1 not in body
        is_sentence = text.count(" ") > 1
        if NOTE.match(text) or (follows_gap and is_sentence):
            warn(f"From row {number} on, {text[:40]!r}, the file is taken for notes.", FileWarning)
            for note in tail[place:]:
                del body[note]
            return


def _has_row_names(titles: list[Cell], body: SheetRows, separator: str | None) -> bool:
    """Tell whether each row opens with a label that has no title above it, as R writes them."""
    if separator in (None, ","):  # under commas, a decimal comma would add a cell in the same way
        return False
    rows = body.values()
    if not all(len(row) == len(titles) + 1 and row[-1] for row in rows):
        return False
    if separator == " " and not all(is_number(row[1]) for row in rows):
        return False  # the further cell may be the second word of a name
    labels = {row[0] for row in rows}
    return len(labels) == len(rows)


def _width(titles: list[Cell]) -> int:
    """Count the columns up to the last that has a title."""
    return max(place for place, title in enumerate(titles, start=1) if title != "")


def _check_widths(header: Header, body: SheetRows, separator: str) -> None:
    """Refuse a row that is longer than the header, and warn of rows of different lengths."""
    for number, row in body.items():
        if any(row[len(header.titles) :]):
            raise DataError(
                Finding(
                    f"Row {number} has {len(row)} cells, and the header, row {header.last_row}, "
                    f"has {len(header.titles)}. Put quotation marks round any cell that holds "
                    f"{separator!r}, or correct the reading with ",
                    Keyword("separator"),
                    " or ",
                    Keyword("header"),
                    ".",
                )
            )
    width = _width(header.titles)
    row_of_length = {len(row): number for number, row in body.items() if len(row) <= width}
    if len(row_of_length) > 1:
        shortest = min(row_of_length)
        longest = max(row_of_length)
        warn(
            f"Row {row_of_length[shortest]} has {count(shortest, 'cell')}, and row "
            f"{row_of_length[longest]} has {longest}. Check that no stray or missing "
            f"{separator!r} shifts the columns.",
            FileWarning,
        )


def _warn_of_rows_above(numbers: list[int], top: int) -> None:
    if numbers:
        warn(
            f"Row {listing(numbers)} holds numbers, but is left out, since the table seems to "
            f"begin in row {top}. If it is a unit, move it down into the table.",
            FileWarning,
        )


def _numbered_columns(rows: SheetRows, skip_rows: Collection[Hashable]) -> Header:
    """Make up a header for a table that has none."""
    top = first_wide_row(rows)
    _require_rows(rows, top, skip_rows)
    above = [number for number in rows if number < top and number not in skip_rows]
    _warn_of_rows_above([number for number in above if any(map(is_number, rows[number]))], top)
    titles: list[Cell] = [f"column {place + 1}" for place in range(len(rows[top]))]
    return Header(titles, last_row=top - 1)


def _guess_header_row(rows: SheetRows, wanted: set[str], skip_rows: Collection[Hashable]) -> int:
    """Find the row of names. No row of data is taken for it, or passed over in silence."""
    candidate = likeliest_header(rows, wanted)
    if candidate.names_held < 2:
        refuse_turned(rows, wanted)
    top = candidate.row
    numeric = numeric_columns(rows)
    if is_data(rows[top], numeric, wanted):
        raise DataError(
            Finding(
                f"Row {top} holds numbers, where the columns' names should be. If the file has no "
                "names, ",
                Keyword("header", False, verb="pass"),
                ", and call the columns 'column 1', 'column 2' and so on. If these are the names, ",
                Keyword("header", top, verb="pass"),
                ".",
            )
        )
    units_above = []
    for number, row in top_rows(rows).items():
        if number >= top or number in skip_rows:
            continue
        # A title may have one number, as in "Shops: 12".
        if sum(map(is_number, row)) > 1 and is_data(row, numeric, wanted):
            units_above.append(number)
    _warn_of_rows_above(units_above, top)
    return top


def _find_header(
    rows: SheetRows,
    wanted: set[str],
    period: str | None,
    header: int | None,
    skip_rows: Collection[Hashable],
) -> Header:
    """Follow the user's `header`: a row's number, False for no header, or None to look for it."""
    if header is False:
        return _numbered_columns(rows, skip_rows)
    top = _guess_header_row(rows, wanted, skip_rows) if header is None else header
    _require_rows(rows, top, skip_rows)
    skipped = set(skip_rows) - {top}
    kept = {number: row for number, row in rows.items() if number not in skipped}
    head = read_header(kept, top, wanted, period)
    further_rows = unlabelled_words(kept, head, numeric_columns(rows))
    if not further_rows:
        return head
    warn(
        f"Row {listing(further_rows)} has no number and no label, so it is taken for a part of "
        "the header.",
        FileWarning,
    )
    return head._replace(last_row=further_rows[-1])


def find_table(
    rows: SheetRows,
    separator: str | None,
    wanted: set[str],
    period: str | None = None,
    header: int | None = None,
    skip_rows: Collection[Hashable] = (),
) -> Table:
    """Cut the table out of a sheet, without its title, its notes and the rows to skip.

    `wanted` and `period` are spellings. "column 3" among them names a column by its place.
    """
    if not rows:
        raise DataError("There is nothing in it. Check that this is the right file and sheet.")
    head = _find_header(rows, wanted, period, header, skip_rows)

    body = {number: row for number, row in rows.items() if number > head.last_row}
    _drop_notes(body)
    after_gaps = [number for number in islice(body, 1, None) if number - 1 not in body]
    skipped = set(skip_rows)
    body = {number: row for number, row in body.items() if number not in skipped}
    if not body:
        raise DataError(
            f"There are no rows under the header, row {head.last_row}. The file needs a row of "
            "column names, and then one row for each unit."
        )

    if _has_row_names(head.titles, body, separator):
        head = head._replace(titles=["", *head.titles])
    require_shape(len(body), _width(head.titles))
    if separator:
        _check_widths(head, body, separator)

    wanted_by_place = wanted - set(map(spelling, head.titles))
    names = []
    columns = []
    titled_columns = zip_longest(head.titles, *body.values(), fillvalue="")
    for place, (title, *cells) in enumerate(titled_columns, start=1):
        if title == "" and count_filled(cells) == 0:
            continue
        name = " ".join(str(title).split())
        if not name or f"column {place}" in wanted_by_place:
            name = f"column {place}"
        names.append(name)
        columns.append(tuple(cells))
    return Table(names, columns, list(body), separator, after_gaps)
