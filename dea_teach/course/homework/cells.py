"""Opening a notebook's file as text. If it is something else, the error says what."""

import json
import re
from typing import NamedTuple

# Each value in JSON costs up to 100 bytes of memory, however short its text.
MOST_VALUES = 3_000_000
MOST_CELLS = 5000
HTML = re.compile(rb"<!doctype html|<html", re.I)
SCRIPT = re.compile(rb"^(?:#!.*python|# In\[|# %%|import dea_teach|answer_\d+ *=)", re.M)
START = 100_000  # bytes, in which a file shows what it is


class NotANotebook(ValueError):
    """A file cannot be marked. Its `status` is what the gradebook says of it."""

    def __init__(self, status: str) -> None:
        super().__init__(status)
        self.status = status


class Cell(NamedTuple):
    """A notebook's cell, with the text of its outputs."""

    is_code: bool
    source: str
    printed: str
    result: str  # the value of its last line, as Jupyter shows it
    failed: bool
    has_run: bool
    run_number: int | None


def _text(stored: str | list[str]) -> str:
    """A notebook stores a text either whole, or as a list of lines."""
    return stored if isinstance(stored, str) else "".join(stored)


def _cells(content: bytes) -> list[Cell]:
    stored_cells = json.loads(content)["cells"]
    if not isinstance(stored_cells, list):
        raise TypeError("The cells are no list.")
    if len(stored_cells) > MOST_CELLS:
        raise NotANotebook("too large")
    cells = []
    for cell in stored_cells:
        printed = []
        result = ""
        failed = False
        outputs = cell.get("outputs", [])
        for output in outputs:
            if output.get("output_type") == "error":
                failed = True
            elif output.get("output_type") == "execute_result":
                result = _text(output["data"].get("text/plain", ""))
            elif output.get("name") != "stderr":
                printed.append(_text(output.get("text", "")))
        run_number = cell.get("execution_count")
        cells.append(
            Cell(
                is_code=cell["cell_type"] == "code",
                source=_text(cell["source"]).replace("\r\n", "\n"),
                printed="".join(printed),
                result=result,
                failed=failed,
                has_run=bool(outputs) or run_number is not None,
                run_number=run_number if isinstance(run_number, int) else None,
            )
        )
    return cells


def _what_else(content: bytes) -> str:
    start = content[:START].removeprefix(b"\xef\xbb\xbf").lstrip()
    if start.startswith(b"%PDF"):
        return "a PDF"
    if start.startswith(b"PK\x03\x04"):
        return "a zip file"
    if start.startswith(b"<") and HTML.search(start):
        return "an HTML export"
    if not start.startswith(b"{") and SCRIPT.search(start):
        return "a Python script"
    return "damaged"


def read_cells(content: bytes) -> list[Cell]:
    """Return a notebook's cells, or raise NotANotebook."""
    other_kind = _what_else(content)
    if other_kind != "damaged":
        raise NotANotebook(other_kind)
    if content.count(b",") + content.count(b"[") + content.count(b"{") > MOST_VALUES:
        raise NotANotebook("too large")
    try:
        return _cells(content)
    except NotANotebook:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise NotANotebook("damaged") from None
