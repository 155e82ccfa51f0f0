"""From files of any kind to the sheets that hold the table."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from ..base.errors import DataError, FileWarning, warn
from ..base.findings import Finding, Keyword, finding_of
from ..base.wording import listing, nearest
from .encoding import decode
from .header import YEAR, likeliest_header
from .layouts import refuse_split
from .limits import BYTES, require_bytes
from .sheet import Sheet
from .stata import is_stata, stata_rows
from .text import spelling, text_sheet
from .workbook import Workbook, is_workbook

SPSS_SIGNATURES = (b"$FL2", b"$FL3")
R_SIGNATURES = (b"RDX2\n", b"RDX3\n", b"X\n\0\0\0")
COMPRESSED_SIGNATURES = (b"\x1f\x8b", b"\xfd7zXZ", b"BZh9")  # R compresses its files by default

SheetChoice = str | int | Sequence[str | int] | None


def _read_path(source: str | os.PathLike[str]) -> bytes:
    path = Path(source).expanduser()
    if not path.is_file():
        neighbours = [file.name for file in path.parent.glob("*") if file.is_file()]
        raise FileNotFoundError(
            f"There is no file {str(source)!r}.{nearest(path.name, neighbours)} Put it beside the "
            "notebook, or give its whole path."
        )
    with path.open("rb") as file:
        return file.read(BYTES + 1)  # one byte more than the limit shows that it is passed


def content(source: object) -> bytes:
    """Return the bytes of a path, an open file or an upload, if they are within the limit."""
    if isinstance(source, tuple | list) and len(source) == 1:  # an upload widget's value
        source = source[0]
    if isinstance(source, Mapping) and "content" in source:
        require_bytes(source.get("size", 0))
        source = source["content"]
    if isinstance(source, str | os.PathLike):
        source = _read_path(source)
    elif hasattr(source, "read"):
        source = source.read(BYTES + 1)
        if isinstance(source, str):
            source = source.encode()
    if not isinstance(source, bytes | bytearray | memoryview):
        raise TypeError(
            f"read needs a path, an open file, bytes or one uploaded file, not a "
            f"{type(source).__name__}. For a DataFrame, use dt.Sample."
        )
    require_bytes(len(source))
    return bytes(source)


def _file_name(source: object, default: str) -> str:
    """Return the name of a path, an open file or an upload, without its folder and ending."""
    name = source.get("name") if isinstance(source, Mapping) else source
    if not isinstance(name, str | os.PathLike):
        name = getattr(name, "name", None)
    return Path(name).stem if isinstance(name, str | os.PathLike) else default


def _refuse_foreign(data: bytes) -> None:
    if data.startswith(SPSS_SIGNATURES):
        raise DataError(
            "This is an SPSS file. In SPSS, choose File, Export, CSV Data, and read the CSV file."
        )
    if data.startswith(R_SIGNATURES + COMPRESSED_SIGNATURES):
        raise DataError(
            "This is an R file, or a compressed one. Unpack it, or in R run "
            "write.csv(table, 'table.csv'), and read the CSV file."
        )


def _warn_of_unused(kind: str, **options: object) -> None:
    given = [Keyword(name) for name, value in options.items() if value is not None]
    if given:
        unused = Finding(*given, separator=" and ")
        warn(
            Finding(f"This is {kind}, which has no use for ", unused, ". Leave it out."),
            FileWarning,
        )


def _likeliest_sheets(book: Workbook, wanted: set[str], period: str | None) -> list[Sheet]:
    """Find the sheet that has the wanted columns, or else a sheet for each period."""
    sheets = {}
    refusals = []  # which matter only if the table is on no other sheet
    for name in book.visible:
        try:
            rows = book.rows(name)
        except DataError as refusal:
            refusals.append(DataError(Finding(f"On the sheet {name!r}: ", finding_of(refusal))))
            continue
        if rows:
            sheets[name] = rows

    headers = {name: likeliest_header(rows, wanted) for name, rows in sheets.items()}
    most_names = max((header.names_held for header in headers.values()), default=0)
    best = [name for name, header in headers.items() if header.names_held == most_names]
    best_titles = {spelling(title) for name in best for title in sheets[name][headers[name].row]}
    lacks_period = period is not None and period not in best_titles
    if refusals and (not best or most_names < len(wanted) or lacks_period):
        raise refusals[0]

    if wanted:
        refuse_split([Sheet(name, rows) for name, rows in sheets.items()], wanted - {period})
    if lacks_period and most_names > 0:
        years = [name for name in sheets if headers[name].names_held > 0 and YEAR.search(name)]
        if len(years) > 1:
            if not set(best) <= set(years):
                raise DataError(
                    Finding(
                        f"The table is on the sheets {listing(map(repr, best))}, and not all are "
                        "years. Choose the periods, as in ",
                        Keyword("sheet", years),
                        ".",
                    )
                )
            best = years
    elif len(best) > 1:
        raise DataError(
            Finding(
                f"The table could be on the sheets {listing(map(repr, best))}. Choose one, as in ",
                Keyword("sheet", best[0]),
                ". If each is a period, give ",
                Keyword("period"),
                " a new name, such as 'year'.",
            )
        )
    if not best:
        return [Sheet(name="", rows={})]
    return [Sheet(name, sheets[name]) for name in best]


def _as_list(sheet: SheetChoice) -> list[str | int]:
    if sheet is None:
        return []
    # pandas knows of arrays too, which are no Sequence.
    return list(sheet) if pd.api.types.is_list_like(sheet) else [sheet]  # type: ignore[arg-type, list-item]


def sheets_of(
    source: object,
    wanted: set[str],
    period: str | None = None,
    *,
    sheet: SheetChoice = None,
    encoding: str | None = None,
    separator: str | None = None,
) -> list[Sheet]:
    """Return the sheets that hold the table, from one file or from a list of files.

    `wanted` and `period` are spellings. Among several files, a lone sheet takes its file's name.
    """
    if isinstance(source, tuple | list) and len(source) > 1:
        all_sheets = []
        for number, file in enumerate(source, start=1):
            sheets = sheets_of(
                file,
                wanted,
                period,
                sheet=sheet,
                encoding=encoding,
                separator=separator,
            )
            if len(sheets) == 1:
                sheets = [sheets[0]._replace(name=_file_name(file, default=str(number)))]
            all_sheets += sheets
        return all_sheets

    data = content(source)
    _refuse_foreign(data)
    if is_stata(data):
        return [Sheet(name="", rows=stata_rows(data))]
    if not is_workbook(data):
        _warn_of_unused("a text file", sheet=sheet)
        return [text_sheet(decode(data, encoding, wanted), separator)]

    _warn_of_unused("a workbook", encoding=encoding, separator=separator)
    book = Workbook(data)
    chosen = dict.fromkeys(book.name_of(choice) for choice in _as_list(sheet))
    if not chosen:
        return _likeliest_sheets(book, wanted, period)
    return [Sheet(name, book.rows(name)) for name in chosen]
