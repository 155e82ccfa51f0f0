"""The last cell of a homework notebook."""

from collections.abc import Mapping, Sequence
from typing import get_args

from ...base.errors import DataError
from ...base.wording import listing
from .reading import UNREADABLE, Kind, read_answer, written

NOT_ANSWERED = "not answered"
WANTED = {
    "number": "one number, such as 0.125",
    "count": "one whole number",
    "labels": "the names alone, as a list",
    "word": "one word, in quotes",
}


def _as_read(answer: object, kind: Kind) -> str:
    """Write the reading so that it reads the same again, since marking sees this output too."""
    if answer is ...:
        return NOT_ANSWERED
    values = read_answer(str(answer), kind).values
    advice = f"Give {WANTED[kind]}."
    if not values:
        return f"{UNREADABLE}. {advice}"
    if kind == "labels":
        return str(list(values))
    if len(values) > 1:
        return f"{list(values)}\n    These are several values. {advice}"
    if kind != "word" and isinstance(values[0], str):
        return f"{values[0]!r}\n    This is a word. {advice}"
    return written(values[0])


def show_answers(variables: Mapping[str, object], kinds: Sequence[Kind]) -> None:
    """Print how the marking will read each answer of a homework, but not whether it is right.

    Parameters
    ----------
    variables : mapping
        The notebook's variables, among which are ``answer_1``, ``answer_2`` and so on.
    kinds : sequence of {"number", "count", "labels", "word"}
        What each question asks for.

    Examples
    --------
    >>> import dea_teach as dt
    >>> dt.show_answers({"answer_1": {2025: 0.82}}, ["number", "count"])
    If cells show different answers to one question, delete those that you do not mean.
    The marking will read your answers like this, whether they are right or wrong:
    Answer 1: 0.82
    Answer 2: not answered
    """
    for kind in kinds:
        if kind not in get_args(Kind):
            raise DataError(f"{kind!r} is no kind of answer. Use {listing(WANTED, last='or')}.")
    print("If cells show different answers to one question, delete those that you do not mean.")
    print("The marking will read your answers like this, whether they are right or wrong:")
    for number, kind in enumerate(kinds, start=1):
        print(f"Answer {number}: {_as_read(variables.get(f'answer_{number}', ...), kind)}")
