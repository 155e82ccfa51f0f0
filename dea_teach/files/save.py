"""`save`: a result as a spreadsheet, with what made it."""

import datetime
import io
import math
import os
import secrets
import shutil
from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib.metadata import version
from numbers import Real
from pathlib import Path

import numpy as np
import pandas as pd
import xlsxwriter

from ..base.display import shown
from ..base.result import Result, lineage
from ..base.wording import period_name
from ..samples.sample import ROLES, Sample
from .seal import BLANK, VERSION, csv_bytes, is_untouched, sealed_csv, sealed_workbook

# The tables that a workbook holds too, where the result has them.
FURTHER_SHEETS = ("params", "elasticities", "by_unit", "by_period", "elasticity")
EXCEL_ROWS = 2**20
COLUMN_WIDTH = 18
FORMULA_OPENINGS = ("=", "+", "-", "@")


def _setting_text(value: object) -> str:
    if isinstance(value, np.random.Generator):
        return str(value.bit_generator.state)
    if isinstance(value, Sample):
        return shown(value).sentence
    if isinstance(value, tuple):
        return ", ".join(map(str, value))
    return getattr(value, "__name__", None) or str(value)


def _settings(result: Result) -> dict[str, str]:
    """Collect the settings of the result, and of each result that it rests on, as text."""
    steps = list(lineage(result))
    settings: dict[str, object] = {"result": " of ".join(type(step).__name__ for step in steps)}
    for step in steps:
        for name, value in step.settings.items():
            if name in settings:
                name = f"{name} of {type(step).__name__}"
            settings[name] = value
    sample = getattr(result, "sample", None)
    if sample is not None:
        for role in ROLES:
            settings[role] = getattr(sample, role)
        settings["allow_negative"] = sample.allow_negative or None
    settings["simulated"] = result.simulated
    settings[VERSION] = version("dea-teach")
    texts = {name: _setting_text(value) for name, value in settings.items() if value is not None}
    return {name: text for name, text in texts.items() if text}


def _cell(value: object) -> object:
    """Turn a value into what a spreadsheet can hold. A missing value becomes an empty cell."""
    if value is pd.NA or value is pd.NaT or value is None:
        return ""
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, Real):
        if math.isnan(value):
            return ""
        return str(value) if math.isinf(value) else value
    if isinstance(value, datetime.date):
        return period_name(value)
    return str(value)


def _rows(table: pd.DataFrame) -> Iterator[list[object]]:
    """Yield the header and then each row, with the index in the first columns."""
    flat = table.reset_index(allow_duplicates=True)
    yield [str(name) for name in flat.columns]
    for row in flat.itertuples(index=False, name=None):
        yield [_cell(value) for value in row]


def inert(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula, in a CSV file."""
    if isinstance(cell, str) and cell.lstrip().startswith(FORMULA_OPENINGS):
        return f"'{cell}"
    return cell


def as_csv(result: Result) -> bytes:
    """Return the table, with a further column for each setting."""
    settings = _settings(result)
    settings["checksum"] = BLANK
    settings[VERSION] = settings.pop(VERSION)  # the version stays the last column
    header, *rows = _rows(result.table)
    lines = [header + [f"setting: {name}" for name in settings]]
    lines += [[*row, *settings.values()] for row in rows]
    inert_lines = [[inert(cell) for cell in line] for line in lines]
    return sealed_csv(csv_bytes(inert_lines))


def _tables(result: Result) -> dict[str, pd.DataFrame]:
    """Return each table of the workbook, by the name of its sheet."""
    settings = _settings(result)
    settings["how to read it"] = shown(result).sentence
    tables = {
        "table": result.table,
        "settings": pd.Series(settings, name="value").rename_axis("setting").to_frame(),
    }
    for name in FURTHER_SHEETS:
        table = getattr(result, name, None)
        if table is not None:
            tables[name] = table
    return tables


def as_xlsx(result: Result, answer: pd.DataFrame | None = None) -> bytes:
    """Return a workbook. With an `answer`, it opens on a further sheet of that name."""
    tables = _tables(result)
    if answer is not None:
        tables["answer"] = answer
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"comments": VERSION, "keywords": BLANK})
        bold = book.add_format({"bold": True})
        for name, table in tables.items():
            if len(table) >= EXCEL_ROWS:
                raise ValueError(f"{len(table):,} rows do not fit on a sheet. Save as .csv.")
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            if name == "answer":
                sheet.activate()
            sheet.set_column(0, table.index.nlevels + table.shape[1], COLUMN_WIDTH)
            for row, cells in enumerate(_rows(table)):
                style = bold if row == 0 else None
                for column, cell in enumerate(cells):
                    if isinstance(cell, str) and cell != "":
                        # `write` would turn some texts into formulas or links.
                        sheet.write_string(row, column, cell, style)
                    else:
                        sheet.write(row, column, cell, style)
    return sealed_workbook(file.getvalue())


WRITERS: dict[str, Callable[[Result], bytes]] = {".csv": as_csv, ".xlsx": as_xlsx}


def _write_or_leave_whole(target: Path, data: bytes) -> None:
    """Write a draft, and put it in the target's place only once it is complete."""
    # A sibling gets the folder's usual rights. A temporary folder would make it the owner's alone.
    draft = target.with_name(f".saving-{secrets.token_hex(8)}")
    try:
        draft.write_bytes(data)
        if target.is_file():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise type(error)(
            f"Could not write {target.name!r} ({error.strerror or error}), and nothing was "
            "changed. Close the file if it is open elsewhere, or choose another place."
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def save(result: Result, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
    """Write a result's table, with the settings, seed and version that made it.

    Parameters
    ----------
    result : Result
    path : str or Path
        Ending in .xlsx, for a workbook with the sheets "table" and "settings", and any
        coefficients, elasticities or means. Or in .csv, for the table with a further column for
        each setting; there, text that begins with =, +, - or @ gets an apostrophe in front.
    overwrite : bool
        A saved result that nobody has changed is replaced. Any other file needs this.
        A save that fails leaves the old file whole.

    Examples
    --------
    >>> import tempfile, dea_teach as dt
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save(dt.efficiency(dt.load("schools")), f"{folder}/scores.csv")
    ...     pd.read_csv(f"{folder}/scores.csv")["setting: rts"][0]
    'vrs'
    """
    if not isinstance(result, Result):
        raise TypeError(
            f"save needs a result, such as dt.efficiency(sample), not a {type(result).__name__}."
        )
    target = Path(path).expanduser()
    as_bytes = WRITERS.get(target.suffix.lower())
    if as_bytes is None:
        raise ValueError(
            f"The file's name must end in .csv or .xlsx, and {target.name!r} does not."
        )
    target = target.resolve()
    if not target.parent.is_dir():
        raise FileNotFoundError(f"There is no folder {str(target.parent)!r}. Make it first.")
    if target.is_file() and not overwrite:
        old_data = target.read_bytes()
        if old_data and not is_untouched(old_data):
            raise FileExistsError(
                f"{target.name!r} holds other work, or was changed after it was saved. Choose "
                "another name, or pass overwrite=True."
            )
    _write_or_leave_whole(target, as_bytes(result))
