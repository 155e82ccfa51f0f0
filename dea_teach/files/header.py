"""Finding the rows in which a sheet names its columns.

`wanted` is always the spellings of the columns that the user asked for, and `numeric` the places
of the columns that hold numbers.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import islice, zip_longest
from typing import NamedTuple

from .limits import MARGIN
from .numbers import MISSING, is_number
from .sheet import Cell, SheetRows
from .text import spelling

YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
FURTHER_ROWS = 3  # of a header, on either side of its main row


class Candidate(NamedTuple):
    """The row that is likeliest to be a sheet's header, and the most wanted names in any row."""

    row: int
    names_held: int


class Header(NamedTuple):
    """The columns' titles, and the number of the last row that the header takes up."""

    titles: list[Cell]
    last_row: int


def count_filled(cells: Sequence[Cell]) -> int:
    return len(cells) - cells.count("")


def wanted_in(cells: Iterable[Cell], wanted: set[str]) -> set[str]:
    return wanted & set(map(spelling, cells))


def top_rows(rows: SheetRows) -> SheetRows:
    """Return as many rows as a title, a header and the first units can take up."""
    return dict(islice(rows.items(), MARGIN))


def numeric_columns(rows: SheetRows) -> set[int]:
    """Find the columns that have a number in most of the top rows that have any."""
    numbers_by_row = [
        [place for place, cell in enumerate(row) if is_number(cell)]
        for row in top_rows(rows).values()
    ]
    n_rows = sum(1 for places in numbers_by_row if places)
    n_numbers = Counter(place for places in numbers_by_row for place in places)
    return {place for place in n_numbers if n_numbers[place] > n_rows / 2}


def _is_word(cell: Cell) -> bool:
    return not is_number(cell) and str(cell).lower() not in MISSING


def _cells_in(row: list[Cell], columns: set[int]) -> list[Cell]:
    return [cell for place, cell in enumerate(row) if place in columns]


def is_data(row: list[Cell], numeric: set[int], wanted: set[str]) -> bool:
    """Tell whether a row has more figures than words where the other rows have numbers.

    A figure is a number, or a sign such as "n/a" that stands for one. Some numbers are names.
    """
    cells = [cell for cell in _cells_in(row, numeric) if cell != ""]
    figures = [str(cell) for cell in cells if not _is_word(cell)]
    if len(figures) <= len(cells) / 2:
        return False
    are_years = all(map(YEAR.fullmatch, figures))
    are_from_pandas = figures == [str(place) for place in range(len(figures))]
    are_asked_for = any(map(_is_word, row)) and bool(wanted_in(row, wanted))
    return not (are_years or are_from_pandas or are_asked_for)


def first_wide_row(rows: SheetRows) -> int:
    """Pass over any title, to the first row that is about as wide as the data."""
    rows = top_rows(rows)
    widths = Counter(count_filled(row) for row in rows.values() if any(map(is_number, row)))
    usual_width = max(widths, key=lambda width: widths[width], default=2)
    least_width = max(2, usual_width - 1)  # the units' labels often have no title
    for number, row in rows.items():
        if count_filled(row) >= least_width:
            return number
    return min(rows, default=0)


def likeliest_header(rows: SheetRows, wanted: set[str]) -> Candidate:
    """Take the row with most wanted names, or else the first wide one, or the names above that."""
    rows = top_rows(rows)
    names_held = {number: len(wanted_in(row, wanted)) for number, row in rows.items()}
    most = max(names_held.values(), default=0)
    if most > 1:  # a single name may as well stand in a title
        return Candidate(max(names_held, key=lambda number: names_held[number]), most)

    wide = first_wide_row(rows)
    numeric = numeric_columns(rows)
    if rows and is_data(rows[wide], numeric, wanted):
        for number in range(wide - 1, 0, -1):
            words = [cell for cell in _cells_in(rows.get(number, []), numeric) if _is_word(cell)]
            if len(words) > 1:
                return Candidate(number, most)
    return Candidate(wide, most)


def _filled_rightwards(row: list[Cell], width: int) -> list[Cell]:
    """Repeat each cell in the empty ones to its right, as a merged cell appears on the screen."""
    filled = []
    latest: Cell = ""
    for place in range(width):
        if place < len(row) and row[place] != "":
            latest = row[place]
        filled.append(latest)
    return filled


def _titles_with_years(names: list[Cell], years: list[Cell]) -> list[Cell] | None:
    """Join the two rows into titles such as "Staff 2021", if `years` is indeed a row of years."""
    numbers = [cell for cell in years if is_number(cell)]
    if len(set(numbers)) < 2 or not all(YEAR.fullmatch(str(cell)) for cell in numbers):
        return None
    width = max(len(names), len(years))
    filled_names = _filled_rightwards(names, width)
    filled_years = _filled_rightwards(years, width)
    uses = Counter(filled_names)

    titles: list[Cell] = []
    for place, (typed_name, typed_year) in enumerate(zip_longest(names, years, fillvalue="")):
        name = filled_names[place]
        year = filled_years[place]
        if uses[name] > 1 and is_number(year) and (typed_name or typed_year):
            titles.append(f"{name} {year}")
        else:
            titles.append(typed_name or typed_year)
    return titles


def _merged(upper: list[Cell], lower: list[Cell], wanted: set[str]) -> list[Cell]:
    """Take each title from the lower row, unless it is empty or the one above it is wanted."""
    return [
        above if spelling(above) in wanted or below == "" else below
        for above, below in zip_longest(upper, lower, fillvalue="")
    ]


def _rows_of_words(rows: SheetRows, start: int, step: int) -> list[int]:
    """Go up or down from a row, for as long as the rows have words and no number."""
    numbers = []
    for distance in range(1, FURTHER_ROWS + 1):
        number = start + step * distance
        row = rows.get(number, [])
        if any(map(is_number, row)) or not any(map(_is_word, row)):
            break
        numbers.append(number)
    return numbers


def _adds_names(merged: list[Cell], titles: list[Cell], wanted: set[str]) -> bool:
    """Tell whether `merged` has more wanted names or, with none wanted, more different ones."""
    if wanted:
        return wanted_in(merged, wanted) > wanted_in(titles, wanted)
    if any(cell != "" and str(cell).lower() in MISSING for cell in set(merged) - set(titles)):
        return False  # that is a unit without figures
    return len(set(merged) - {""}) > len(set(titles) - {""})


def read_header(rows: SheetRows, number: int, wanted: set[str], period: str | None) -> Header:
    """Read the titles in row `number`, together with the neighbouring rows that add to them."""
    titles = rows[number]
    if period and period not in wanted_in(titles, wanted):
        for neighbour in (number + 1, number - 1):
            row = rows.get(neighbour, [])
            dated = _titles_with_years(titles, row) or _titles_with_years(row, titles)
            if row and dated:
                return Header(dated, last_row=max(number, neighbour))

    last_row = number
    merged = titles
    for below in _rows_of_words(rows, number, step=1):
        merged = _merged(merged, rows[below], wanted)
        if _adds_names(merged, titles, wanted):
            titles = merged
            last_row = below
    merged = titles
    for above in _rows_of_words(rows, number, step=-1):
        if not wanted and count_filled(rows[above]) == 1:  # the table's title
            continue
        merged = _merged(rows[above], merged, wanted)
        if _adds_names(merged, titles, wanted):
            titles = merged
    return Header(titles, last_row)


def unlabelled_words(rows: SheetRows, header: Header, numeric: set[int]) -> list[int]:
    """Find the rows under the names that have neither number nor label, such as "FTE, euros"."""
    titled = {place for place, title in enumerate(header.titles) if title != ""}
    label_columns = titled - numeric
    numbers = []
    for number in _rows_of_words(rows, header.last_row, step=1):
        if not label_columns or count_filled(_cells_in(rows[number], label_columns)) > 0:
            break
        numbers.append(number)
    return numbers
