"""The reader's files, and their table as it stands before any column is chosen."""

from html import escape
from pathlib import Path
from typing import NamedTuple, TypedDict

import pandas as pd

from ...base.errors import FileWarning, warn
from ...base.wording import count, listing
from ...files.header import likeliest_header, numeric_columns
from ...files.layouts import JOIN, TURN, further_blocks
from ...files.panels import lengthened
from ...files.sheet import Sheet
from ...files.sources import sheets_of
from ...files.table import Table, find_table
from ...files.text import spelling
from .form import PERIOD, Controls, keywords


class File(TypedDict):
    """A file as an upload widget gives it, which `read` accepts."""

    name: str
    content: bytes


class Preview(NamedTuple):
    """The table of the first sheet or file, and how many of those there are."""

    table: Table
    n_sheets: int


def _titles(sheet: Sheet) -> set[str]:
    header = likeliest_header(sheet.rows, wanted=set())
    return set(map(spelling, sheet.rows.get(header.row, []))) - {""}


def _warn_of_layout(table: Table, sheets: list[Sheet], layout: str | None) -> None:
    """Name a layout that `read` would refuse. Until columns are chosen, it is only suspected."""
    first, *others = sheets
    if blocks := further_blocks(table.names, table.columns, table.rows):
        warn(blocks, FileWarning)
    n_numeric = len(numeric_columns(first.rows))
    if n_numeric > len(table.rows) and layout != "columns":
        size = f"{count(len(table.rows), 'row')} and {count(n_numeric, 'column')} of numbers"
        warn(f"The table has {size}. Each row is taken for a unit. {TURN}", FileWarning)
    titles = _titles(first)
    for sheet in others:
        other_titles = _titles(sheet)
        if other_titles - titles and titles - other_titles:
            further = listing(map(repr, sorted(other_titles - titles)))
            warn(f"{sheet.name!r} has {further}, which {first.name!r} lacks. {JOIN}", FileWarning)
            return


def preview(files: list[File], controls: Controls) -> Preview:
    """Find the table as the controls for reading ask."""
    layout = controls["layout"].value
    reading = keywords(controls)
    if layout == "sheets" and len(controls["sheets"].value) < 2:
        raise ValueError("For periods in the sheets' names, choose two or more sheets.")
    if (layout == "files") != (len(files) > 1):
        raise ValueError("For periods in the files' names, upload several files at once.")
    sheets = sheets_of(
        files,
        wanted=set(),
        sheet=reading.get("sheet"),
        encoding=reading.get("encoding"),
        separator=reading.get("separator"),
    )
    period = PERIOD if layout == "columns" else None
    table = find_table(
        sheets[0].rows,
        sheets[0].separator,
        wanted=set(),
        period=period,
        header=reading.get("header"),
        skip_rows=reading.get("skip_rows", ()),
    )
    if reading.get("header") is not False:
        _warn_of_layout(table, sheets, layout)
    if layout == "columns":
        table = lengthened(table, PERIOD)
    return Preview(table, len(sheets))


def preview_html(first: Preview, files: list[File], layout: str | None) -> str:
    """How many rows there are, over the first and the last of them."""
    table = first.table
    cells = pd.DataFrame(dict(enumerate(table.columns)), table.rows, dtype=object)
    cells.columns = pd.Index(table.names, name="row")
    name = "The upload" if layout == "files" else Path(files[0]["name"]).name
    size = f"{len(cells):,} rows"
    if first.n_sheets > 1:
        size = f"{first.n_sheets} {layout}, and the first has {size}"
    sentences = f"<b>{escape(name)}</b> has {size}."
    if table.rows and table.rows[0] > 2:  # more stands above the units than a row of names
        sentences += f" No row above row {table.rows[0]} is taken for a unit."
    return f"<p>{sentences}</p>{cells.to_html(border=0, max_rows=4)}"
