"""Reading and writing a lesson's notebook, for the editions that are made from it."""

from html import escape
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from ..catalogue import methods_of, notebooks

COURSE = "Efficiency and productivity analysis"


def read_lesson(path: Path, *, solutions: bool = True) -> NotebookNode:
    notebook = nbformat.read(path, as_version=4)
    if not solutions:
        notebook.cells = [
            cell for cell in notebook.cells if "solution" not in cell.metadata.get("tags", [])
        ]
    return notebook


def is_lab(cell: NotebookNode) -> bool:
    return cell.cell_type != "markdown" and cell.source.startswith("dt.labs.")


def title_of(notebook: NotebookNode) -> str:
    first_line = notebook.cells[0].source.partition("\n")[0]
    return first_line.lstrip("# ")


def contents(address: str, slides_address: str | None = None) -> str:
    """Return links to the lessons as an HTML list. An address has {} for a notebook's name."""
    items = ""
    for path in notebooks():
        title = escape(title_of(read_lesson(path)))
        methods = escape(methods_of(path))
        items += f'<li><a href="{address.format(path.stem)}">{title}</a><br>{methods}'
        if slides_address:
            items += f' <a href="{slides_address.format(path.stem)}">Slides</a>'
        items += "</li>"
    return f'<ul style="list-style: none; padding: 0">{items}</ul>'


def as_bytes(notebook: NotebookNode) -> bytes:
    return nbformat.writes(notebook).encode()
