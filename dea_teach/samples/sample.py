"""The sample: a table of units, checked once, with the part that each column plays."""

import warnings
from collections.abc import Hashable, Iterable
from copy import copy
from typing import NoReturn

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ..base.arguments import by_label, require_flag
from ..base.arrays import Matrix, Rows
from ..base.display import Shown, View
from ..base.errors import DataError, FewUnitsWarning
from ..base.findings import Finding, Keyword, for_programmers, joined
from ..base.wording import count, listing, nearest
from . import validation

Names = Hashable | Iterable[Hashable]
# The arguments of `Sample` that name columns.
ROLES = (
    "inputs",
    "outputs",
    "unit",
    "period",
    "group",
    "input_prices",
    "output_prices",
    "bad_outputs",
)


def column_names(given: object) -> tuple[Hashable, ...]:
    """Turn None, one name or a list of names into a tuple."""
    if given is None:
        return ()
    # A set has no order, and a table would pass for the list of its headings.
    if isinstance(given, set | frozenset | pd.DataFrame):
        raise DataError(f"Give the names of columns as a list, not as a {type(given).__name__}.")
    if isinstance(given, Iterable) and pd.api.types.is_list_like(given):
        return tuple(given)
    return (given,)


def price_names(argument: str, given: Names, amounts: Names) -> tuple[Hashable, ...]:
    """The price columns in the order of their quantities, also from {quantity: price}."""
    quantities = column_names(amounts)
    price_of = by_label(argument, given, quantities, "quantities")
    if price_of is None:
        return column_names(given)
    return tuple(price_of[name] for name in quantities if name in price_of)


class Sample(Shown):
    """Units with their inputs and outputs. It cannot be changed once it is made.

    Parameters
    ----------
    frame : pandas.DataFrame
        One row for each unit, or for each unit and period. Unnamed columns are kept.
    inputs, outputs : str or list of str
        The columns of what a unit uses and of what it makes.
    unit : str, optional
        The column of labels. By default, the frame's index.
    period : str, optional
        The column of periods. DEA scores each period against its own frontier.
    group : str, optional
        The column that sorts the units into groups.
    input_prices, output_prices : str, list of str or dict, optional
        One column for each input or output: in the same order, or as {quantity: price}.
    bad_outputs : str or list of str, optional
        What a unit makes and nobody wants, such as emissions. `dt.sbm`, `dt.directional` and
        their Malmquist indices use them. Every other method refuses such a sample.
    allow_negative : bool
        Accept negative inputs and outputs, for `dt.directional` with direction="range".

    Attributes
    ----------
    x, y, b : numpy.ndarray
        The inputs, the outputs and the bad outputs, units in rows.
    frame : pandas.DataFrame
        A copy of the whole table.
    labels : pandas.Index
        Each row's unit, or its (unit, period): the rows of a result's table.
    simulated : bool
        Whether it comes from `dt.simulate`.
    inputs, outputs, unit, period, group, input_prices, output_prices, bad_outputs
        The column names as given; several names are a tuple.

    Raises
    ------
    DataError
        For a missing, infinite, negative or non-numeric value, a price of zero, a repeated
        label, or a unit with no input or no output. Zeros, ties and identical units are fine.

    Examples
    --------
    >>> frame = pd.DataFrame({"staff": [2, 3, 4, 5, 6, 7], "sales": [1, 4, 5, 5, 7, 6]})
    >>> Sample(frame, inputs="staff", outputs="sales").x.shape
    (6, 1)
    """

    x: Matrix
    y: Matrix
    b: Matrix
    bad_outputs: tuple[Hashable, ...]
    allow_negative: bool
    inputs: tuple[Hashable, ...]
    outputs: tuple[Hashable, ...]
    input_prices: tuple[Hashable, ...]
    output_prices: tuple[Hashable, ...]
    unit: Hashable
    period: Hashable
    group: Hashable
    simulated = False
    _frame: pd.DataFrame
    _labels: pd.Index
    _prices: dict[str, Matrix]

    def __init__(
        self,
        frame: pd.DataFrame,
        *,
        inputs: Names,
        outputs: Names,
        unit: Hashable = None,
        period: Hashable = None,
        group: Hashable = None,
        input_prices: Names = None,
        output_prices: Names = None,
        bad_outputs: Names = None,
        allow_negative: bool = False,
    ) -> None:
        require_flag("allow_negative", allow_negative)
        if not isinstance(frame, pd.DataFrame):
            raise TypeError(
                f"Sample needs a pandas DataFrame, not a {type(frame).__name__}. "
                "Use pd.DataFrame(...), or Sample.from_arrays(x, y)."
            )

        # 1. Check the names of the columns.
        input_names = column_names(inputs)
        output_names = column_names(outputs)
        number_columns = {
            "inputs": input_names,
            "outputs": output_names,
            "input_prices": price_names("input_prices", input_prices, input_names),
            "output_prices": price_names("output_prices", output_prices, output_names),
            "bad_outputs": column_names(bad_outputs),
        }
        label_columns = {"unit": unit, "period": period, "group": group}
        roles = dict(number_columns)
        for role, name in label_columns.items():
            roles[role] = () if name is None else (name,)
        validation.check_columns(frame, roles)

        # 2. Check the rows' labels.
        if frame.empty:
            raise DataError("The table has no rows. If you filtered it, check the condition.")
        frame = frame.copy()
        labels = validation.row_labels(frame, unit, period)
        if group is not None:
            validation.check_groups(frame[group], labels)

        # 3. Check the numbers.
        x = validation.sample_matrix(frame, roles["inputs"], labels, "input", allow_negative)
        y = validation.sample_matrix(frame, roles["outputs"], labels, "output", allow_negative)
        b = validation.sample_matrix(frame, roles["bad_outputs"], labels, "bad output")
        prices = {
            "input": validation.sample_matrix(frame, roles["input_prices"], labels, "price"),
            "output": validation.sample_matrix(frame, roles["output_prices"], labels, "price"),
        }

        # A sample refuses assignment, so its attributes are set through `vars`.
        vars(self).update(
            **number_columns,
            **label_columns,
            x=x,
            y=y,
            b=b,
            allow_negative=bool(allow_negative),
            _frame=frame,
            _labels=labels,
            _prices=prices,
        )
        validation.warn_if_few(labels, len(self.inputs), len(self.outputs + self.bad_outputs))

    @classmethod
    def from_arrays(cls, x: ArrayLike, y: ArrayLike) -> "Sample":
        """Make a sample from inputs `x` and outputs `y`, units in rows.

        The units are labelled 0, 1, ..., and the columns x1, x2, ... and y1, y2, ...

        Examples
        --------
        >>> Sample.from_arrays([2, 3, 4, 5, 6, 7], [1, 4, 5, 5, 7, 6]).inputs
        ('x1',)
        """
        inputs = _numbered(x, "x")
        outputs = _numbered(y, "y")
        if len(inputs) != len(outputs):
            raise DataError(
                f"x has {count(len(inputs), 'row')} and y has {len(outputs)}. "
                "Each needs one row for each unit: if the units are in columns, transpose."
            )
        if _are_labelled_in_different_orders(x, y):
            raise DataError(
                "x and y have the same labels in different orders, and their rows are paired by "
                "position. Pass y.loc[x.index]."
            )
        return cls(inputs.join(outputs), inputs=inputs.columns, outputs=outputs.columns)

    @property
    def frame(self) -> pd.DataFrame:
        """A copy of the whole table."""
        return self._frame.copy()

    @property
    def labels(self) -> pd.Index:
        """Each row's unit, or its (unit, period)."""
        return self._labels.copy()

    def subset(self, keep: ArrayLike) -> "Sample":
        """The rows where `keep` is true, as a sample with the same columns in the same parts.

        Examples
        --------
        >>> import dea_teach as dt
        >>> rice = dt.load("rice")
        >>> len(rice.subset(rice.frame["year"] == 1997))
        43
        """
        mask = np.asarray(keep)
        if mask.dtype != bool or mask.shape != (len(self),):
            raise DataError(
                f"subset needs one True or False for each of the {len(self)} rows, "
                "such as sample.frame['year'] == 1997."
            )
        if isinstance(keep, pd.Series):
            mask = self._in_row_order(keep)
        roles = {role: getattr(self, role) for role in ROLES}
        return Sample(self._frame[mask], **roles, allow_negative=self.allow_negative)

    def _in_row_order(self, keep: pd.Series) -> NDArray[np.bool_]:
        """Match a condition to the rows by its labels, so that a sorted one still means them."""
        # A condition may come from the frame or from a result's table, whose indexes can differ.
        if keep.index.names == self._labels.names:
            candidates = [self._labels, self._frame.index]
        elif isinstance(keep.index, pd.RangeIndex):  # positions are no one's labels
            candidates = [self._frame.index]
        else:
            candidates = [self._frame.index, self._labels]
        given = set(keep.index)
        for index in candidates:
            if index.is_unique and given == set(index):
                return keep.reindex(index).to_numpy(bool)

        # Otherwise it goes by position, unless it looks like our labels with a slip among them.
        labels = set(self._labels)
        may_be_positions = keep.index.dtype.kind in "iu"
        some_known = not given.isdisjoint(labels)
        some_unknown = not given.issubset(labels)
        if some_known and some_unknown and not may_be_positions:
            strangers = keep.index[~keep.index.isin(self._labels)]
            raise DataError(
                f"The condition names {listing(map(repr, strangers))}, which the sample lacks."
                f"{nearest(strangers[0], self._labels)} Give it the sample's own labels."
            )
        return keep.to_numpy(bool)

    def __len__(self) -> int:
        return len(self.x)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("A sample cannot be changed. Edit a copy of .frame; make a new one.")

    def _shown(self) -> View:
        n_units = len(self._labels.unique(level=0))
        size = count(n_units, "simulated unit" if self.simulated else "unit")
        if self.period is not None:
            n_periods = len(self._labels.unique(level=1))
            size += f" over {count(n_periods, 'period')}"
        sentence = f"{size}, using {listing(self.inputs)} to make {listing(self.outputs)}."
        if self.bad_outputs:
            sentence += f" Unwanted: {listing(self.bad_outputs)}."
        table = self._frame[variables(self)].set_axis(self._labels)
        return View(sentence, table, "frame")


def variables(sample: Sample) -> list[Hashable]:
    """The names of the columns of x, y and b."""
    return [*sample.inputs, *sample.outputs, *sample.bad_outputs]


def price_matrix(sample: Sample, side: str) -> Matrix:
    """The "input" or the "output" prices. The matrix has no columns if there are none."""
    return sample._prices[side]


def with_columns(sample: Sample, frame: pd.DataFrame, inputs: Names, outputs: Names) -> Sample:
    """The same rows, with other inputs and outputs. A simulated sample stays one."""
    with warnings.catch_warnings(action="ignore", category=FewUnitsWarning):
        plain = Sample(
            frame,
            inputs=inputs,
            outputs=outputs,
            unit=sample.unit,
            period=sample.period,
            group=sample.group,
        )
    # A copy keeps the sample's class, and whatever else a simulated one carries.
    changed = copy(sample)
    vars(changed).update(vars(plain))
    return changed


def _numbered(values: ArrayLike, letter: str) -> pd.DataFrame:
    """The values as a table, with columns such as x1 and x2."""
    if np.ma.isMaskedArray(values):
        values = np.ma.asarray(values, dtype=float).filled(np.nan)
    # As objects, rows of unequal length and stray text survive until they can be named.
    array = values if isinstance(values, np.ndarray) else np.array(values, dtype=object)
    is_ragged = array.ndim == 1 and array.size > 0 and np.ndim(array[0]) > 0
    if array.ndim not in (1, 2) or is_ragged:
        raise DataError(f"{letter} must be a list or a matrix, with one equal row for each unit.")
    table = pd.DataFrame(array).infer_objects()
    return table.rename(columns=lambda i: f"{letter}{i + 1}")


def _are_labelled_in_different_orders(x: ArrayLike, y: ArrayLike) -> bool:
    x_labels = getattr(x, "index", ())
    y_labels = getattr(y, "index", ())
    if not (isinstance(x_labels, pd.Index) and isinstance(y_labels, pd.Index)):
        return False
    return set(x_labels) == set(y_labels) and list(x_labels) != list(y_labels)


def require_sample(
    sample: object, argument: str = "sample", *, bad_outputs: bool = False, negative: bool = False
) -> None:
    """Refuse anything but a sample, and bad outputs or negative values unless they are allowed."""
    if not isinstance(sample, Sample):
        raise TypeError(
            f"{argument} must be a dt.Sample, not a {type(sample).__name__}. "
            "Make one with dt.Sample(frame, inputs=[...], outputs=[...]) or dt.load(name)."
        )
    if sample.bad_outputs and not bad_outputs:
        raise DataError(
            joined(
                f"This method cannot use the bad outputs of {argument} "
                f"({listing(map(repr, sample.bad_outputs))}).",
                for_programmers(
                    "Use dt.directional or dt.sbm, and over time "
                    "dt.malmquist(..., measure='directional')."
                ),
                Finding("Or make a sample without ", Keyword("bad_outputs"), "."),
            )
        )
    if sample.allow_negative and not negative:
        lowest = np.hstack([sample.x, sample.y]).min(axis=0)
        columns = sample.inputs + sample.outputs
        names = [name for name, value in zip(columns, lowest, strict=True) if value < 0]
        if names:
            raise DataError(
                joined(
                    f"This method cannot use the negative values of {listing(map(repr, names))}.",
                    for_programmers("Use dt.directional(sample, rts='vrs', direction='range')."),
                )
            )


def periods(sample: Sample) -> dict[Hashable, Rows]:
    """The rows of each period. A cross-section is one period, called None."""
    if sample.period is None:
        return {None: np.arange(len(sample))}
    codes, names = pd.factorize(sample.labels.get_level_values(1))
    return {name: np.flatnonzero(codes == code) for code, name in enumerate(names)}


def units_recur(sample: Sample) -> bool:
    """Whether some unit has several rows, which are then not independent."""
    return sample.labels.get_level_values(0).has_duplicates
