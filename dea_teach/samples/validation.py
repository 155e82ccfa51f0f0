"""What a table must satisfy to become a sample."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..base.arrays import Matrix, Vector
from ..base.errors import DataError, FewUnitsWarning, warn
from ..base.findings import Finding, Keyword, for_programmers, joined
from ..base.wording import count, listing, nearest, unit_name

# For each argument of a `Sample`, such as "inputs", the columns that it names.
Roles = Mapping[str, Sequence[Hashable]]

# Names such as lnY, log_cost and "cost (log)", but not LNG or logistics.
LOGGED = re.compile(r"^(?:[Ll]n|LN(?!G)|(?i:log)(?![a-z]))|[ _(](?i:ln|log)\)?$")
UNLOG = (
    "If the column is a logarithm, give the amount itself: the methods take logarithms as needed."
)
SIGNED = Finding(
    "Or ",
    Keyword("allow_negative", True, verb="pass"),
    for_programmers(", and use dt.directional(sample, direction='range')"),
    ".",
)
NOT_NEGATIVE = {
    "input": joined(
        "DEA scales inputs in proportion, so they cannot be negative: correct the value, "
        "or use a measure that starts at zero.",
        SIGNED,
    ),
    "output": joined(
        "DEA scales outputs in proportion, so they cannot be negative: split a net figure "
        "in two, such as revenue as an output and cost as an input.",
        SIGNED,
    ),
    "cost": "Give the amount that is spent, without a minus sign.",
    "bad output": "Give the amount that is emitted, without a minus sign.",
    "price": "Prices must be above zero: correct the value, or leave the prices out.",
}


class Fault(NamedTuple):
    """One way in which a column can be unfit, the rows in which it is, and what to do about it."""

    description: str
    rows: NDArray[np.bool_]
    remedy: str
    shows_value: bool = True


def culprits(labels: pd.Index, bad: NDArray[np.bool_], values: pd.Series | None = None) -> str:
    """Name the first bad unit, with its value if `values` are given, and some of the others."""
    first, *others = np.flatnonzero(bad)
    text = f"unit {unit_name(labels[first])}"
    if values is not None:
        value = values.iloc[first]
        text += f" ({value!r})" if isinstance(value, str) else f" ({value})"
    if others:
        names = listing(map(unit_name, labels[others]), most=4)
        text += f" and {count(len(others), 'other unit')} ({names})"
    return text


def refusal(message: str, bad: NDArray[np.bool_]) -> DataError:
    """An error that knows its rows, so that the reader of a file can give their numbers there."""
    error = DataError(message)
    error.rows = np.flatnonzero(bad).tolist()
    return error


def looks_logged(name: Hashable, values: Vector) -> bool:
    """Whether a column is named like a logarithm, and is small enough to be one."""
    return bool(LOGGED.search(str(name)) and np.nanmax(values) < 30)


def check_present(frame: pd.DataFrame, roles: Roles) -> None:
    """Each named column must be in the table, and only once."""
    columns = Counter(frame.columns)
    for role, names in roles.items():
        for name in names:
            if not isinstance(name, Hashable):
                raise DataError(f"{role}= takes names of columns, not a {type(name).__name__}.")
            if name not in columns:
                raise DataError(
                    Finding(
                        Keyword(role),
                        f" names {name!r}, but there is no such column.{nearest(name, columns)} "
                        f"The columns are {listing(map(repr, columns), most=20)}.",
                    )
                )
            if columns[name] > 1:
                raise DataError(f"{columns[name]} columns are called {name!r}. Rename all but one.")


def check_distinct(roles: Roles) -> None:
    """No column may be named twice among these roles."""
    role_of: dict[Hashable, str] = {}
    for role, names in roles.items():
        for name in names:
            if name in role_of:
                raise DataError(
                    Finding(
                        f"{name!r} is named in ",
                        Keyword(role_of[name]),
                        " and again in ",
                        Keyword(role),
                        ". Name it once.",
                    )
                )
            role_of[name] = role


def check_columns(frame: pd.DataFrame, roles: Roles) -> None:
    """Each named column exists once, and no quantity or label plays two parts."""
    check_present(frame, roles)
    for side in ("input", "output"):
        amounts = roles[f"{side}s"]
        prices = roles[f"{side}_prices"]
        if not amounts:
            raise DataError(f"{side}s= is empty. Name at least one {side} column.")
        if prices and len(prices) != len(amounts):
            mismatch = Finding(
                Keyword(f"{side}_prices"),
                f" names {count(len(prices), 'column')} for "
                f"{count(len(amounts), side)}. Give one price for each, in the same order.",
            )
            if side == "input" and len(amounts) == 1:
                without_quantities = for_programmers(
                    f"If {amounts[0]!r} is the total cost, leave the prices out of the sample, "
                    f"and call dt.cost_frontier(sample, prices={list(prices)!r})."
                )
                mismatch = joined(mismatch, without_quantities)
            raise DataError(mismatch)
    # A price may serve several quantities, and any column may give the groups.
    exclusive = ("inputs", "outputs", "bad_outputs", "unit", "period")
    check_distinct({role: roles[role] for role in exclusive})


def _blank(values: pd.Series) -> NDArray[np.bool_]:
    """Which values are missing, or are text with nothing but spaces."""
    blank = values.isna()
    if not pd.api.types.is_numeric_dtype(values):
        blank = blank | (values.astype(str).str.strip() == "")
    return blank.to_numpy(bool)


def row_labels(frame: pd.DataFrame, unit: Hashable, period: Hashable) -> pd.Index:
    """Give each row its own label, which is the unit or (unit, period)."""
    if unit is None and frame.index.nlevels > 1:
        raise DataError(
            "The table's index has several levels. Call frame.reset_index(), then name the "
            "columns with unit= and period=."
        )
    if unit is None:
        levels = [pd.Series(frame.index, name=frame.index.name or "unit")]
    else:
        levels = [frame[unit]]
    if period is not None:
        levels.append(frame[period])
    for level in levels:
        blank = _blank(level)
        if blank.any():
            raise DataError(
                f"{level.name!r} is missing in row {listing(np.flatnonzero(blank) + 1)} "
                "(counting from 1). Fill in the label, or drop the row."
            )
    labels = pd.Index(levels[0]) if period is None else pd.MultiIndex.from_arrays(levels)
    if labels.has_duplicates:
        repeated = labels[labels.duplicated()].unique()
        remedy = "a period"
        if period is None:
            remedy = Finding("or name the column of periods with ", Keyword("period"))
        raise DataError(
            Finding(
                f"{levels[0].name!r} repeats the label {listing(map(unit_name, repeated))}. "
                "Keep one row for each unit ",
                remedy,
                ".",
            )
        )
    return labels


def _as_numbers(values: pd.Series) -> Vector:
    """The values as floats, with NaN for whatever is no real number."""
    is_real = values.dtype.kind in "iuf"
    if not is_real:
        # Going by way of text keeps dates and True from passing as numbers.
        values = pd.to_numeric(values.astype(str), errors="coerce")
    return values.to_numpy(float, na_value=np.nan)


def _faults(column: pd.Series, values: Vector, role: str, allow_negative: bool) -> Iterator[Fault]:
    """What can be wrong with a column in this role, in the order in which to report it."""
    remedy = "Fill it in or drop the unit. Write 0 only for a true zero."
    yield Fault("missing", _blank(column), remedy, shows_value=False)
    yield Fault("not a number", np.isnan(values), "Write a plain number, such as 1250.5.")
    yield Fault("infinite", np.isinf(values), "Look for a division by zero, or drop the unit.")
    if not allow_negative:
        remedy = UNLOG if looks_logged(column.name, values) else NOT_NEGATIVE[role]
        yield Fault("negative", values < 0, remedy)
    if role == "price":
        yield Fault("zero", values == 0, NOT_NEGATIVE[role], shows_value=False)


def quantities(
    frame: pd.DataFrame,
    names: Sequence[Hashable],
    labels: pd.Index,
    role: str,
    allow_negative: bool = False,
) -> Matrix:
    """The named columns as a matrix, if they are fit to be inputs, outputs or prices."""
    matrix = np.empty((len(frame), len(names)))
    for position, name in enumerate(names):
        column = frame[name]
        values = _as_numbers(column)
        matrix[:, position] = values
        # This is the usual case, and the search for faults is slow.
        if ((values > 0) & (values < np.inf)).all():
            continue
        for fault in _faults(column, values, role, allow_negative):
            if fault.rows.any():
                units = culprits(labels, fault.rows, column if fault.shows_value else None)
                message = joined(f"{name!r} is {fault.description} for {units}.", fault.remedy)
                raise refusal(message, fault.rows)
    return matrix


def sample_matrix(
    frame: pd.DataFrame,
    names: Sequence[Hashable],
    labels: pd.Index,
    role: str,
    allow_negative: bool = False,
) -> Matrix:
    """The `quantities` as a sample keeps them: read-only, and with no unit that has only zeros."""
    matrix = quantities(frame, names, labels, role, allow_negative)
    # A unit need emit nothing. And among negative values, zero is a value like any other.
    zeros_are_fine = role == "bad output" or (matrix < 0).any()
    only_zeros = (matrix == 0).all(axis=1)
    if names and only_zeros.any() and not zeros_are_fine:
        units = culprits(labels, only_zeros)
        raise refusal(
            f"Every {role} ({listing(map(repr, names))}) is zero for {units}. "
            f"A unit with no {role} has no score: correct the values, or drop the unit.",
            only_zeros,
        )
    matrix.flags.writeable = False
    return matrix


def check_groups(groups: pd.Series, labels: pd.Index) -> None:
    """Every unit must have a group, and none may be called 'all'."""
    blank = _blank(groups)
    if blank.any():
        raise DataError(
            f"{groups.name!r} is missing for {culprits(labels, blank)}. Give every unit a group."
        )
    reserved = (groups.astype(str) == "all").to_numpy(bool)
    if reserved.any():
        raise DataError(
            f"{groups.name!r} is 'all' for {culprits(labels, reserved)}. That name stands for "
            "the whole sample: call the group something else."
        )


def advised_units(n_inputs: int, n_outputs: int) -> int:
    """The number of units that the usual rule of thumb asks for."""
    return max(3 * (n_inputs + n_outputs), n_inputs * n_outputs)


def warn_if_few(labels: pd.Index, n_inputs: int, n_outputs: int) -> None:
    """Apply the usual rule of thumb to the smallest set of units that shapes a frontier."""
    advised = advised_units(n_inputs, n_outputs)
    size = len(labels)
    where = ""
    if labels.nlevels > 1:
        sizes = labels.get_level_values(1).value_counts()
        sizes = sizes[sizes > 0]  # a Categorical also counts the periods that it does not use
        size = int(sizes.min())
        where = f" in period {sizes.idxmin()}"
    if size < advised:
        warn(
            f"Too few units: {size}{where}, for {count(n_inputs, 'input')} and "
            f"{count(n_outputs, 'output')}. Each variable is another way to be the best at "
            "something. Scored against each other, most or all of them will look efficient only "
            "because none is like them. "
            f"A rule of thumb asks for {advised} units: add units, or drop or merge variables.",
            FewUnitsWarning,
        )
