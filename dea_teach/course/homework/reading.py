"""What an answer's text says. The reader knows the kind of thing asked for, and never the key."""

import re
from typing import Literal, NamedTuple

from .printed import Table, collection_in, table_in

Kind = Literal["number", "count", "labels", "word"]

LONGEST_ANSWER = 4000  # characters, of which no more are read
UNREADABLE = "cannot be read"
YEAR = re.compile(r"(?<![\w.,])(?:19|20)\d\d(?![.,]?\w)")
HIDDEN_NUMBERS = ("nan", "inf", "-inf", "...", "ellipsis")
PLAIN_NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
NUMBER = re.compile(PLAIN_NUMBER)
DECIMAL_COMMA = re.compile(r"([-+]?\d+),(\d+)")
FRACTION = re.compile(r"(-?\d+) */ *(0*[1-9]\d*)")
# Python takes the decimal comma of 0,688 for a pair, and prints it so.
PAIR = re.compile(r"\((-?\d+), (\d+)\)")
NUMBER_IN_PROSE = re.compile(rf"(?<![^\s:=≈~])(?:-?\d+,\d+|{PLAIN_NUMBER})(?: ?%)?(?=[.,;]?(\s|$))")
HEDGE = re.compile(r"[<>≤≥]|\b(?:not|or|than|least|most|between|below|above|except)\b", re.I)
BEFORE_A_COUNT = re.compile(r"|.*[:=]|.*\b(?:is|are|were)", re.I)
CLINIC = re.compile(r"\bU\d+\b", re.I)
LIST_GAP = re.compile(r"(?:[\s,;&/+'\"()\d.%]|and|: *(?=\d))*")
CODE = re.compile(r"\b[^\W\d]+\d+\b")


class Reading(NamedTuple):
    """The different values in an answer. It has none if it cannot be read.

    `otherwise` is what its number may mean instead: 1,200 is read as 1.2, and may be 1200.
    """

    values: tuple[float | str, ...] = ()
    otherwise: float | None = None


def _number(word: str, kind: Kind) -> Reading:
    word = word.strip().replace("\N{MINUS SIGN}", "-")
    if NUMBER.fullmatch(word):
        return Reading((float(word),))
    if kind == "count":
        return Reading()
    if comma := DECIMAL_COMMA.fullmatch(word):
        return Reading((float(f"{comma[1]}.{comma[2]}"),), otherwise=float(comma[1] + comma[2]))
    if fraction := FRACTION.fullmatch(word):
        return Reading((float(fraction[1]) / float(fraction[2]),))
    if word.endswith("%") and word.count("%") == 1:
        percentages = _number(word.removesuffix("%"), kind).values
        if percentages:
            return Reading((float(percentages[0]) / 100,), otherwise=float(percentages[0]))
    return Reading()


def _has_digits(text: str) -> bool:
    """Tell whether the text has digits outside of names such as U07."""
    return bool(re.search(r"\d", CODE.sub("", text)))


def _leaves(content: object) -> list[object]:
    """Return the innermost values. The keys of a dict are labels, and are left out."""
    if isinstance(content, dict):
        content = list(content.values())
    if isinstance(content, list | tuple):
        return [leaf for item in content for leaf in _leaves(item)]
    return [content]


def _numbers_among(words: list[str], kind: Kind) -> Reading:
    """Read the numbers, without the names and the year that stand beside them."""
    is_measured = kind == "number" and any("." in word for word in words)
    readings = []
    for word in words:
        if is_measured and YEAR.fullmatch(word):
            continue
        reading = _number(word, kind)
        if reading.values:
            readings.append(reading)
        elif word.lower() in HIDDEN_NUMBERS or _has_digits(word):
            return Reading()
    if len(readings) == 1:
        return readings[0]
    return Reading(tuple(dict.fromkeys(reading.values[0] for reading in readings)))


def _number_in_prose(text: str, kind: Kind) -> Reading:
    """Read a sentence that states one number, such as 'The score of U07 is 0.812.'"""
    first_line = text.partition("\n")[0]
    sentence = first_line if _has_digits(first_line) else " ".join(text.split())
    sentence = sentence.replace("\N{MINUS SIGN}", "-")
    sentence = YEAR.sub("year", sentence)
    numbers = list(NUMBER_IN_PROSE.finditer(sentence))
    if len(numbers) != 1 or HEDGE.search(sentence):
        return Reading()
    number = numbers[0]
    before = sentence[: number.start()].strip()
    rest = CODE.sub("", f"{before} {sentence[number.end() :]}")
    if re.search(r"\d|[-+*/^] ", rest):
        return Reading()
    # In 'see lesson 3' or 'clinic 7', a whole number is a label.
    is_whole = number[0].rstrip(".").isdecimal()
    if is_whole and not BEFORE_A_COUNT.fullmatch(before):
        return Reading()
    return _number(number[0], kind)


def _read_number(text: str, kind: Kind) -> Reading:
    first_line = text.strip().partition("\n")[0].strip()
    if table := table_in(text):
        return _numbers_among([word for row in table.values for word in row], kind)
    if kind == "number" and (pair := PAIR.fullmatch(first_line)):
        return _number(f"{pair[1]},{pair[2]}", kind)
    reading = _number(first_line, kind)
    if reading.values:
        return reading
    content = collection_in(text.strip(), labels_allowed=False)
    if isinstance(content, str):
        text = content
    elif content is not None:
        return _numbers_among([str(leaf) for leaf in _leaves(content)], kind)
    # None is what `answer_1 = print(score)` leaves, with the answer a line above.
    if text.strip().isalpha() and text.strip() != "None":
        return Reading((text.strip(),))
    reading = _number(text, kind)
    return reading if reading.values else _number_in_prose(text.strip(), kind)


def _is_weight(word: object) -> bool:
    """Tell whether a label's value shows that it belongs. With a 0 or a False it may not."""
    return bool(NUMBER.fullmatch(str(word))) and float(str(word)) != 0


def _labels_in_rows(rows: list[list[object]]) -> list[object]:
    """Take the last name of each row, as in (unit, peer, weight), if all rows are of one unit."""
    names = [[item for item in row if isinstance(item, str)] for row in rows]
    weights = [item for row in rows for item in row if not isinstance(item, str)]
    units = {name for row in names for name in row if name != row[-1]}
    is_one_name_a_row = all(names) and len(units) <= 1 and len(weights) <= len(rows)
    if not is_one_name_a_row or not all(map(_is_weight, weights)):
        return []
    return [row[-1] for row in names]


def _labels_in_table(table: Table) -> list[object]:
    rows: list[list[object]] = []
    for labels, values in zip(table.labels, table.values, strict=True):
        if {"True", "False", "NaN"} & set(values):
            return []
        names = [label for label in labels if not label.isdecimal()]
        rows.append([*names, *(float(word) if NUMBER.fullmatch(word) else word for word in values)])
    return _labels_in_rows(rows)


def _labels_in(content: object) -> list[object]:
    if isinstance(content, dict):
        values = list(content.values())
        if len(values) == 1 and isinstance(values[0], dict | list):
            return _labels_in(values[0])
        rows = []
        for key, value in content.items():
            names = [name for name in _leaves(key) if isinstance(name, str)]
            rows.append([*names, *_leaves(value)])
        return _labels_in_rows(rows)
    if not isinstance(content, list | tuple):
        return [content]
    if len(content) == 1 and isinstance(content[0], list):
        return _labels_in(content[0])
    if any(isinstance(item, list | tuple | dict) for item in content):
        return _labels_in_rows([_leaves(item) for item in content])
    return list(content)


def _labels_in_prose(text: str) -> list[object]:
    if CLINIC.search(text):
        # In 'The peers of U07 are U09 and U25', not every clinic is part of the answer.
        gaps = CLINIC.split(text)[1:-1]
        if HEDGE.search(text) or not all(map(LIST_GAP.fullmatch, gaps)):
            return []
        return list(CLINIC.findall(text.upper()))
    if "\n" in text or re.search(r"[][(){}<>]", text):
        return []
    return [name.strip() for name in re.split(r"[,;]|\band\b", text) if name.strip()]


def _read_labels(text: str) -> Reading:
    content = collection_in(text.strip(), labels_allowed=True)
    if table := table_in(text):
        labels = _labels_in_table(table)
    elif content is not None:
        labels = _labels_in(content)
    elif text.lstrip().startswith(("[", "(", "{", "<")):
        labels = []
    else:
        labels = _labels_in_prose(text.strip())
    if len(labels) == 1 and CLINIC.search(str(labels[0])):  # as in ["U09, U25"]
        labels = _labels_in_prose(str(labels[0]))
    return Reading(tuple(sorted({str(label) for label in labels})))


def _read_word(text: str) -> Reading:
    content = collection_in(text.strip(), labels_allowed=True)
    if table := table_in(text):
        words = [" ".join(row) for row in table.values]
    elif content is not None:
        words = [str(leaf) for leaf in _leaves(content)]
    else:
        words = text.strip().splitlines()[:1]
    return Reading(tuple(dict.fromkeys(words)))


def read_answer(text: str, kind: Kind) -> Reading:
    """Read an answer from the text that Python prints for it."""
    text = text[:LONGEST_ANSWER].replace("\r\n", "\n").strip("\n")
    if text.startswith(UNREADABLE):
        return Reading()
    if kind == "labels":
        return _read_labels(text)
    if kind == "word":
        return _read_word(text)
    return _read_number(text, kind)


def kind_of(right: object) -> Kind:
    if isinstance(right, set):
        return "labels"
    if isinstance(right, str):
        return "word"
    return "count" if isinstance(right, int) else "number"


def written(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:.12g}"
