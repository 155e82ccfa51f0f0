"""From delimited text to rows of cells."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from ..base.errors import DataError, FileWarning, warn
from ..base.findings import Finding, Keyword
from ..base.wording import listing
from .limits import COLUMNS, require_shape
from .numbers import is_number
from .sheet import Cell, Sheet, SheetRows

# The comma is last: if another separator splits as well, the comma is a decimal mark.
SEPARATORS = ("\t", ";", "|", ",")
# Excel takes a first line such as "sep=;" as the file's own word on its separator.
DECLARED_SEPARATOR = re.compile(r'"?sep=(?P<separator>.)"?[ ,;]*(\r\n|\r|\n)', re.I)
TRIAL_CHARACTERS = 500_000
TRIAL_ROWS = 200


def spelling(name: object) -> str:
    """Return a form that is the same for names that differ only in case or spacing."""
    text = unicodedata.normalize("NFKC", str(name))
    return " ".join(text.casefold().split())


def _split(text: str, separator: str, strict: bool = False) -> Iterator[list[str]]:
    if separator == " ":  # stands for any run of spaces and tabs
        text = text.replace("\t", " ")
    lines = io.StringIO(text, newline=None)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _support(text: str, separator: str) -> int:
    """Count the first rows that the separator splits. Those of the usual width count twice."""
    try:
        rows = list(islice(_split(text[:TRIAL_CHARACTERS], separator), TRIAL_ROWS))
    except csv.Error:
        return 0
    widths = [len(row) for row in rows if len(row) > 1]
    of_usual_width = max(Counter(widths).values(), default=0)
    return len(widths) + of_usual_width


def _likeliest_separator(text: str) -> str:
    best = max(SEPARATORS, key=lambda separator: _support(text, separator))
    # Names and titles hold spaces too, so the space must win by far.
    if _support(text, " ") > 2 * _support(text, best):
        return " "
    return best


def _rows(text: str, separator: str, strict: bool) -> SheetRows:
    rows: SheetRows = {}
    number = 0
    try:
        for number, row in enumerate(_split(text, separator, strict), start=1):
            cells: list[Cell] = [cell.strip() for cell in row]
            if not any(cells):
                continue
            while len(cells) > COLUMNS and cells[-1] == "":
                cells.pop()
            rows[number] = cells
            require_shape(len(rows), len(cells))
    except csv.Error as error:
        if "expected after" in str(error):  # such as a space behind a closing quote
            return _rows(text, separator, strict=False)
        raise DataError(
            f"Row {number + 1} opens a quotation mark that is never closed, or has a huge cell. "
            "Correct that row."
        ) from None
    return rows


def _numbers_apart(row: list[Cell]) -> list[Cell]:
    """Split each cell that is several numbers with spaces between them."""
    cells: list[Cell] = []
    for cell in row:
        pieces = [piece for piece in str(cell).split(" ") if piece]
        if len(pieces) > 1 and all(map(is_number, pieces)):
            cells += pieces
        else:
            cells.append(cell)
    return cells


def _split_at_spaces_too(rows: SheetRows) -> SheetRows:
    """Let spaces part numbers as tabs do, if just the rows that have such spaces are too short."""
    apart = {}
    for number, row in rows.items():
        if " " in "".join(map(str, row)) and (cells := _numbers_apart(row)) != row:
            apart[number] = cells
    widths = Counter(len(row) for number, row in rows.items() if number not in apart)
    del widths[1]  # titles and notes
    width = max(widths, key=lambda width: widths[width], default=0)
    if not all(len(rows[number]) < width <= len(cells) for number, cells in apart.items()):
        return rows
    doubtful = []
    for number, cells in apart.items():
        split_cells = set(rows[number]) - set(cells)
        if all(map(is_number, split_cells)):  # as "52 918" is, but not "52 9180"
            doubtful.append(number)
    if doubtful:
        warn(
            Finding(
                f"Row {listing(doubtful)} has too few tabs, so a space in it is taken to part two "
                "numbers. If it marks thousands, ",
                Keyword("separator", "\t", verb="pass"),
                ".",
            ),
            FileWarning,
        )
    return rows | apart


def text_sheet(text: str, separator: str | None) -> Sheet:
    """Split the text at the separator that is given, or else declared, or else likeliest."""
    declaration = DECLARED_SEPARATOR.match(text)
    if declaration:
        text = text[declaration.end() :]
        separator = separator or declaration["separator"]
    is_guessed = not separator
    separator = separator or _likeliest_separator(text)
    if not isinstance(separator, str) or len(separator) != 1 or separator in '"\r\n':
        raise DataError(f"separator= takes one character, such as ';', not {separator!r}.")
    rows = _rows(text, separator, strict=True)
    if is_guessed and separator == "\t":
        rows = _split_at_spaces_too(rows)
    return Sheet(name="", rows=rows, separator=separator)
