"""CSV files in which text stays text, whoever wrote it."""

import csv
import io
from collections.abc import Iterable

from ...files.save import inert


def _as_written(cell: object) -> object:
    if isinstance(cell, float) and cell.is_integer():
        return int(cell)
    return inert(cell)


def quoted_csv(rows: Iterable[Iterable[object]]) -> bytes:
    """Write the rows with all text in quotation marks. None is an empty cell.

    A spreadsheet that splits at semicolons would take an unquoted `a;=1+1` for two cells, and run
    the second.
    """
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows(map(_as_written, row) for row in rows)
    # Without the byte order mark, Excel garbles accents.
    return text.getvalue().encode("utf-8-sig", errors="replace")
