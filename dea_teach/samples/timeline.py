"""The order of a panel's periods, and the gaps between them."""

import datetime
import re
from collections.abc import Hashable, Sequence
from itertools import pairwise
from numbers import Real
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..base.errors import DataError
from ..base.findings import for_programmers, joined
from ..base.wording import listing

YEAR = r"(?<!\d)(1[89]\d\d|2[01]\d\d)(?!\d)"
NUMBER = r"\d+(?:[.,]\d+)*"
PARTS_OF_A_YEAR = {"Q": 4, "H": 2, "M": 12}
DATE_FORMATS = [
    "ISO8601",
    "%Y-%m",
    "%b %Y",
    "%B %Y",
    "%b-%y",
    "%m/%Y",
    "%d %b %Y",
    "%d %B %Y",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%Y",
    "%m.%d.%Y",
    "%d-%m-%Y",
    "%m-%d-%Y",
]


class Timeline(NamedTuple):
    """A panel's periods in the order of time, and how far apart they lie."""

    periods: list[Hashable]
    gaps: list[tuple[Hashable, Hashable]]  # the neighbours that lie unusually far apart
    yearly: bool  # whether every step is one year
    steps: list[float]  # from each period to the next, in the periods' own unit


class Positions(NamedTuple):
    """Where each period lies on a line, and the length of a year there, if it has one."""

    at: Sequence[float]
    year: float | None = None


def _is_year(number: float) -> bool:
    return 1800 <= number < 2200


def _of_numbers(numbers: Sequence[float]) -> Positions:
    """Read years such as 2020, months such as 202012, or else plain numbers."""
    if any(number != int(number) for number in numbers):
        return Positions(numbers)
    if all(map(_is_year, numbers)):
        return Positions(numbers, year=1)
    years_and_months = [divmod(number, 100) for number in numbers]
    if all(_is_year(year) and 1 <= month <= 12 for year, month in years_and_months):
        return Positions([12 * year + month for year, month in years_and_months], year=12)
    return Positions(numbers)


def _of_dates(dates: pd.DatetimeIndex) -> Positions:
    """Count in months if each date stands for a month of its own, and otherwise in days."""
    months = list(12 * dates.year + dates.month)
    in_different_months = len(set(months)) == len(months)
    on_the_same_day = dates.day.nunique() == 1
    at_the_months_ends = min(dates.day) >= 28
    if in_different_months and (on_the_same_day or at_the_months_ends):
        return Positions(months, year=12)
    days = (dates - dates.min()) / pd.Timedelta(days=1)
    return Positions(list(days))


# Each of the readers of text gives None unless it can read every one of the periods.


def _of_split_years(texts: list[str]) -> Positions | None:
    """Read 2019/20 or 2019-2020."""
    years = []
    for text in texts:
        match = re.fullmatch(rf"\D*{YEAR}[-/–](?:\d\d)?(\d\d)", text)
        if match is None:
            return None
        first_year = int(match[1])
        end_of_second_year = int(match[2])
        if (first_year + 1) % 100 != end_of_second_year:
            return None
        years.append(first_year)
    return Positions(years, year=1)


def _of_parts_of_years(texts: list[str], letter: str) -> Positions | None:
    """Read 2020Q1 or Q1 2020, or the same with another letter."""
    parts_a_year = PARTS_OF_A_YEAR[letter]
    at = []
    for text in texts:
        year = re.search(YEAR, text)
        part = re.search(rf"{letter}(\d\d?)(?!\d)", text, re.IGNORECASE)
        if year is None or part is None:
            return None
        at.append(parts_a_year * int(year[1]) + int(part[1]))
    return Positions(at, year=parts_a_year)


def _counters(texts: list[str]) -> list[str] | None:
    """The digits of labels that differ only in one whole number, as "wave 9" and "wave 10" do."""
    wordings = {tuple(re.split(NUMBER, text)) for text in texts}
    if len(wordings) > 1:
        return None
    numbers = list(zip(*(re.findall(NUMBER, text) for text in texts), strict=True))
    if len(numbers) > 1:
        numbers = [digits for digits in numbers if len(set(digits)) > 1]
    if len(numbers) != 1 or not all(digits.isdecimal() for digits in numbers[0]):
        return None
    return list(numbers[0])


def _of_counters(counters: list[str]) -> Positions | None:
    """Read them as numbers, unless they may be years around a new century, as FY99 and FY00 are."""
    numbers = [float(digits) for digits in counters]
    have_two_digits = all(len(digits) == 2 for digits in counters)
    longest_step = np.diff(sorted(numbers)).max(initial=0)
    if have_two_digits and longest_step > 50:
        return None
    return _of_numbers(numbers)


def _of_written_dates(texts: list[str]) -> Positions | None:
    """Read dates, unless day-first and month-first readings give different orders."""
    readings = []
    for date_format in DATE_FORMATS:
        dates = pd.to_datetime(texts, format=date_format, errors="coerce", utc=True)
        if not dates.hasnans:
            readings.append(_of_dates(dates))
    orders = {tuple(np.argsort(reading.at)) for reading in readings}
    if len(orders) != 1:
        return None
    # 01/02/2020 and 01/03/2020 are more likely two months than two days.
    in_months = [reading for reading in readings if reading.year is not None]
    return in_months[0] if in_months else readings[0]


def _of_text(texts: list[str]) -> Positions | None:
    numbers = pd.to_numeric(pd.Series(texts), errors="coerce")
    if np.isfinite(numbers).all():
        return _of_numbers(numbers.tolist())
    if positions := _of_split_years(texts):
        return positions
    for letter in PARTS_OF_A_YEAR:
        if positions := _of_parts_of_years(texts, letter):
            return positions
    counters = _counters(texts)
    may_be_dates = counters is None or len(re.findall(NUMBER, texts[0])) > 1
    if may_be_dates and (positions := _of_written_dates(texts)):
        return positions
    return _of_counters(counters) if counters else None


def _positions(periods: pd.Index) -> Positions | None:
    """Place periods of any type on a line, or give None if their order is not clear."""
    if isinstance(periods, pd.CategoricalIndex) and periods.ordered:
        return Positions(list(periods.codes))
    names = list(periods)
    if all(isinstance(name, pd.Period) for name in names):
        names = [name.start_time for name in names]
    if all(isinstance(name, datetime.date) for name in names):
        return _of_dates(pd.to_datetime(names))
    if all(isinstance(name, Real) and np.isfinite(float(name)) for name in names):
        return _of_numbers(names)
    return _of_text([str(name).strip() for name in names])


def timeline(periods: pd.Index) -> Timeline:
    """Put distinct periods in order, or refuse: the alphabet would put "after" first."""
    positions = _positions(periods)
    if positions is None or len(set(positions.at)) < len(periods):
        raise DataError(
            joined(
                f"The order of the periods in {periods.name!r} is not clear: "
                f"{listing(map(repr, periods))}.",
                "If these are the names of files or sheets, put a year or a number into each.",
                for_programmers(
                    "Write them as numbers or as dates like 2020-12-31, or give the column an "
                    "order with pd.Categorical(column, [...], ordered=True)."
                ),
            )
        )
    order = np.argsort(positions.at)
    ordered = list(periods[order])
    steps = np.diff(np.array(positions.at)[order])

    # Years, quarters and months are counted exactly. Days, or plain numbers, may vary a little.
    shortest = min(steps, default=0)
    longest_usual = shortest if positions.year else 1.4 * shortest
    gaps = []
    for neighbours, step in zip(pairwise(ordered), steps, strict=True):
        if step > longest_usual:
            gaps.append(neighbours)
    yearly = bool((steps == positions.year).all())
    return Timeline(ordered, gaps, yearly, steps.tolist())
