"""`read`: from a file as it comes to a sample."""

import re
import warnings
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from typing import NamedTuple

import pandas as pd

from ..base.arguments import require_choice
from ..base.errors import DataError, FileWarning, warn
from ..base.findings import Finding, Keyword, finding_of, for_programmers, joined
from ..base.wording import listing
from ..samples.sample import Names, Sample, column_names, price_names
from ..samples.validation import Roles, check_columns, check_present
from .cells import as_labels, complete_rows, interpreted
from .layouts import further_blocks, refuse_split
from .panels import lengthened, period_names, with_period
from .sources import SheetChoice, sheets_of
from .stata import in_order_of_codes, warn_of_unused_labels
from .suspects import warn_of_suspects
from .table import Table, find_table
from .text import spelling

LABEL_ROLES = ("unit", "period", "group")


class Origin(NamedTuple):
    """Where in the files a row of the sample stood."""

    sheet: str
    row: int


@contextmanager
def _naming(sheet: str) -> Iterator[None]:
    """Make errors and warnings say which of several sheets they are about."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            yield
    except DataError as error:
        raise DataError(Finding(f"In {sheet!r}: ", finding_of(error))) from None
    for warning in caught:
        warn(Finding(f"In {sheet!r}: ", finding_of(warning.message)), warning.category)


def _names_as_asked(table: Table, roles: Roles) -> list[Hashable]:
    """Return the table's names in the user's spelling, and refuse a role that has no column."""
    asked = [name for names in roles.values() for name in names]
    respelt = {spelling(name): name for name in asked if name not in table.names}
    names = [respelt.get(spelling(name), name) for name in table.names]
    header = pd.DataFrame(columns=names)
    try:
        check_present(header, roles)
    except DataError as error:
        by_place = for_programmers("Or name a column by its place, as in 'column 2'.")
        raise DataError(joined(finding_of(error), by_place)) from None
    check_columns(header, roles)
    return names


def _frame(table: Table, roles: Roles, decimal: str | None, drop_missing: bool) -> pd.DataFrame:
    """Interpret one table. The frame's index is each row's place in the table."""
    names = _names_as_asked(table, roles)
    amounts: set[int] = set()
    labels: set[int] = set()
    for role, columns in roles.items():
        places = {names.index(column) for column in columns}
        if role in LABEL_ROLES:
            labels |= places
        else:
            amounts |= places
    labels -= amounts
    period = names.index(roles["period"][0]) if roles["period"] else None

    frame = interpreted(table, amounts, labels, decimal)
    warn_of_unused_labels(table, sorted(amounts))
    warn_of_suspects(table, frame, sorted(amounts), period)
    if period is not None and period in labels:
        frame[period] = in_order_of_codes(frame[period], table.columns[period])
    frame = complete_rows(table, frame, sorted(amounts | labels), drop_missing)
    return frame.set_axis(names, axis=1)


def _stacked(frames: list[pd.DataFrame], roles: Roles) -> pd.DataFrame:
    """Put the sheets' rows together. The label 7 on one sheet and "7" on another are one unit."""
    if len(frames) == 1:
        return frames[0]
    frames = [frame.loc[:, ~frame.columns.duplicated()] for frame in frames]
    stack = pd.concat(frames, ignore_index=True)
    for role in LABEL_ROLES:
        for name in roles[role]:
            if stack[name].dtype == object:
                stack[name] = as_labels(stack[name].tolist())
    return stack


def _unnamed_labels(frame: pd.DataFrame, period: Hashable) -> Hashable:
    """Find the first column whose texts tell the units apart, and return it if it has no title.

    Unless it is the table's very first column, it may as well hold remarks. The user must then say.
    """
    periods = frame[list(column_names(period))]
    for place, (name, cells) in enumerate(frame.items()):
        if not all(isinstance(cell, str) and cell for cell in cells):
            continue
        if pd.concat([cells, periods], axis=1).duplicated().any():
            continue
        has_title = not re.fullmatch(r"column \d+", str(name))
        if has_title:
            return None
        if place == 0:
            return name
        warn(
            Finding(
                "A column without a name may hold the units' labels. If so, ",
                Keyword("unit", name, verb="pass"),
                ".",
            ),
            FileWarning,
        )
        return None
    return None


def _where(origins: list[Origin], several_sheets: bool) -> Finding:
    """Say, in a sentence, where the rows that an error is about can be found."""
    if several_sheets:
        rows = listing(f"row {origin.row} of {origin.sheet!r}" for origin in origins)
        return Finding(f"See {rows}.")
    numbers = sorted({origin.row for origin in origins})
    return Finding(
        f"That is row {listing(numbers)}, which ",
        Keyword("skip_rows", numbers[:50]),
        " leaves out.",
    )


def read(
    path: object,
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
    sheet: SheetChoice = None,
    decimal: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    header: int | None = None,
    skip_rows: int | Iterable[int] = (),
    drop_missing: bool = False,
) -> Sample:
    """Make a sample from CSV or other delimited text, a workbook, or a Stata file.

    The columns are named as for `Sample`, in any case and spacing, and take your spelling.
    Signs of currency and per cent are removed, so the text 12% is 12. The further keywords are
    needed only where the file is ambiguous, and a message then names the one to use.

    Parameters
    ----------
    path : str, Path, open file, bytes, or the value of an upload widget
        Or a list of them, whose rows are put together.
    period : str, optional
        If no column has this name, the periods are the names of the sheets or files, or the years
        in the columns' names.
    sheet : str or int, or a list of them, optional
        Its name, or its place from 0. By default, the one that has these columns.
    decimal : {".", ","}, optional
    encoding, separator : str, optional
        Of a text file, such as "cp1250" and ";".
    header : int or False, optional
        The row of column names, or False if there is none. Rows count from 1, as in a
        spreadsheet. With or without names, "column 3" is the third column.
    skip_rows : int or list of int
        Rows to leave out, such as a total: on every sheet that is read.
    drop_missing : bool
        Drop, with a warning, the rows in which a named column has no usable value.

    Examples
    --------
    >>> text = "Shop;Rent;Sales\\n" + "".join(f"00{k};1 250,5 €;{k}\\n" for k in range(1, 7))
    >>> shops = read(text.encode(), inputs="rent", outputs="sales", unit="shop")
    >>> shops.frame.iloc[0].to_dict()
    {'shop': '001', 'rent': 1250.5, 'sales': 1.0}
    """
    if decimal is not None:
        require_choice("decimal", decimal, (".", ","))
    inputs = column_names(inputs)
    outputs = column_names(outputs)
    roles = {
        "inputs": inputs,
        "outputs": outputs,
        "input_prices": price_names("input_prices", input_prices, inputs),
        "output_prices": price_names("output_prices", output_prices, outputs),
        "bad_outputs": column_names(bad_outputs),
        "unit": () if unit is None else (unit,),
        "period": () if period is None else (period,),
        "group": () if group is None else (group,),
    }
    wanted = {spelling(name) for names in roles.values() for name in names}
    wanted_period = None if period is None else spelling(period)

    sheets = sheets_of(
        path,
        wanted,
        wanted_period,
        sheet=sheet,
        encoding=encoding,
        separator=separator,
    )
    several_sheets = len(sheets) > 1
    if several_sheets:
        refuse_split(sheets, wanted - {wanted_period})
    sheet_names = [source.name for source in sheets]
    skipped = column_names(skip_rows)
    frames = []
    # Where each row of the sample stood. Two plain lists are far quicker than a record for each.
    sheet_of_row: list[str] = []
    number_of_row: list[int] = []
    for place, source in enumerate(sheets):
        with _naming(source.name) if several_sheets else nullcontext():
            table = find_table(
                source.rows, source.separator, wanted, wanted_period, header, skipped
            )
            if blocks := further_blocks(table.names, table.columns, table.rows):
                if not drop_missing:
                    raise DataError(blocks)
                warn(blocks, FileWarning)
            if wanted_period is not None and wanted_period not in map(spelling, table.names):
                if several_sheets:
                    table = with_period(table, str(period), period_names(sheet_names)[place])
                else:
                    table = lengthened(table, str(period))
            frame = _frame(table, roles, decimal, drop_missing)
        frames.append(frame)
        sheet_of_row += [source.name] * len(frame)
        number_of_row += [table.rows[row] for row in frame.index]
    frame = _stacked(frames, roles).infer_objects()

    if unit is None:
        labels = _unnamed_labels(frame, period)
        if labels not in (period, group):
            unit = labels
    try:
        return Sample(
            frame,
            inputs=inputs,
            outputs=outputs,
            input_prices=roles["input_prices"],
            output_prices=roles["output_prices"],
            bad_outputs=roles["bad_outputs"],
            unit=unit,
            period=period,
            group=group,
            allow_negative=allow_negative,
        )
    except DataError as error:
        if not error.rows:
            raise
        origins = [Origin(sheet_of_row[row], number_of_row[row]) for row in error.rows]
        where = _where(origins, several_sheets)
        raise DataError(joined(finding_of(error), where)) from None
