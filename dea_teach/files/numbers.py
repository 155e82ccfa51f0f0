"""Numbers as people write them: 1 250,50 €, $1,250.50, 12%."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from ..base.arrays import Vector
from .sheet import Cell

UNIT_SIGN = re.compile(
    r"(?:US|[RAC])?\$|[€£¥₹₩₽₺₪₱฿¢%]|(?<![a-z])(?:[tm]?kr|zł|kč|ft|fr|rs|lei|usd|eur|gbp|sek|nok|dkk|chf"
    r"|jpy|cny|inr|brl|pln|czk|cad|aud)(?![a-z])\.?",
    re.I,
)
# Narrow spaces and apostrophes part thousands as a plain space does.
TYPESET_TO_ASCII = str.maketrans({**dict.fromkeys("\xa0\u202f\u2009\u2007'’", " "), "−": "-"})
FULL_WIDTH_TO_ASCII = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
MISSING = {"", "na", "n/a", "n.a.", "nan", "null", "?", "-", "–", "—", ".", "..", "#n/a"}
ENOUGH_VOTES = 200  # cells that settle a column's decimal mark


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    in_threes = rf"[1-9]\d{{0,2}}(?:[ {thousands}]\d{{3}})+"
    in_indian_twos = rf"[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    with_whole_part = rf"(?:\d+|{in_threes}|{in_indian_twos})(?:[{decimal}]\d*)?"
    fraction_alone = rf"[{decimal}]\d+"
    exponent = r"[eE][-+]?\d+"
    return re.compile(rf"[-+]?(?:{with_whole_part}|{fraction_alone})(?:{exponent})?")


NUMBER_WITH_MARK = {
    ".": _number_pattern(decimal=".", thousands=","),
    ",": _number_pattern(decimal=",", thousands="."),
}


def _bare(cell: str) -> str:
    """Remove a sign of currency or per cent, and turn an accountant's brackets into a minus."""
    text = cell.translate(FULL_WIDTH_TO_ASCII).translate(TYPESET_TO_ASCII)
    text = UNIT_SIGN.sub("", text, count=1).strip()
    text = re.sub(r"(?<=\d)[:,.][-–]$", "", text)  # a whole amount, as in 980:-
    if text.startswith("(") and text.endswith(")"):
        return "-" + text[1:-1].strip()
    return text


def possible_marks(cell: Cell) -> str:
    """Return the decimal marks under which a cell is a number: ".", ",", both or neither."""
    if isinstance(cell, str):
        text = _bare(cell)
        return "".join(mark for mark, number in NUMBER_WITH_MARK.items() if number.fullmatch(text))
    return ".," if isinstance(cell, int | float) else ""


def is_number(cell: Cell) -> bool:
    return possible_marks(cell) != ""


def evident_mark(cells: Iterable[Cell]) -> str | None:
    """Let the cells that can have only one decimal mark vote on it. None means that none can."""
    votes = {".": 0, ",": 0}
    for cell in cells:
        if not isinstance(cell, str) or ("," not in cell and "." not in cell):
            continue
        mark = possible_marks(cell)
        if mark in votes:
            votes[mark] += 1
            if sum(votes.values()) == ENOUGH_VOTES:
                break
    if not any(votes.values()):
        return None
    return "," if votes[","] > votes["."] else "."


def first_ambiguous(cells: Iterable[Cell], mark: str) -> int | None:
    """Find the place of the first cell in which `mark` could part thousands or decimals."""
    for place, cell in enumerate(cells):
        if isinstance(cell, str) and mark in cell and possible_marks(cell) == ".,":
            return place
    return None


def unit_signs(cells: Iterable[Cell]) -> set[str]:
    """Collect the signs of currency and per cent that the cells carry."""
    lettered = [cell for cell in cells if isinstance(cell, str) and cell.strip("0123456789,.- ")]
    signs = UNIT_SIGN.findall("\n".join(lettered))
    return {sign.lower().rstrip(".") for sign in signs}


def to_numbers(cells: Sequence[Cell], mark: str) -> Vector:
    """Read the cells with this decimal mark. Whatever is not a number becomes NaN."""
    matches = NUMBER_WITH_MARK[mark].fullmatch
    to_python_form = str.maketrans({" ": None, ".": None, ",": None} | {mark: "."})

    def number(cell: Cell) -> float:
        if not isinstance(cell, str):
            return cell if isinstance(cell, int | float) else np.nan
        if not matches(cell):  # most cells match as they are, and `_bare` is slow
            cell = _bare(cell)
            if not matches(cell):
                return np.nan
        return float(cell.translate(to_python_form))

    return np.fromiter(map(number, cells), dtype=float, count=len(cells))
