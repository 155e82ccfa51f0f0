"""`dea-teach handout`: the lessons and their slides as linked web pages."""

import re
from html import escape
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_notebook, new_output

from ..catalogue import glossary, notebooks
from ..pages import document, paragraphs
from .editions import COURSE, contents, is_lab, read_lesson
from .exporter import as_html
from .folder import fill
from .lecture.deck import STILL_ADDRESS, still_deck


def _linked(text: str) -> str:
    """Point Markdown's links to a notebook or the glossary at their web pages."""
    return re.sub(r"(\]\(\w+)\.(ipynb|md)\)", r"\1.html)", text)


def contents_page() -> bytes:
    words = (
        "These pages show the lessons of dea-teach with their results. To move a slider or check "
        "an answer, open the notebooks."
    )
    links = f'{contents("{}.html", STILL_ADDRESS)}<p><a href="glossary.html">Glossary</a></p>'
    style = "<style>li { margin: 0.6em 0 }</style>"
    return document(COURSE, style + paragraphs(words) + links).encode()


def for_reading(path: Path, solutions: bool) -> NotebookNode:
    """Return a stored lesson as it is shown to a reader who cannot run it."""
    notebook = read_lesson(path, solutions=solutions)
    for cell in notebook.cells:
        if is_lab(cell):  # the lesson speaks of the line under the picture
            line = escape(cell.outputs[-1].data["text/plain"])
            cell.outputs.append(new_output("display_data", {"text/html": f"<p>{line}</p>"}))
        elif cell.cell_type == "code" and "dt.check(" in cell.source:
            cell.outputs = []  # they would ask the reader to run the cell again
    return notebook


def web_page(path: Path, solutions: bool) -> bytes:
    notebook = for_reading(path, solutions)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = _linked(cell.source)
    notebook.cells.append(new_markdown_cell("[All lessons](index.html)"))
    return as_html(notebook)


def write_handout(folder: Path, solutions: bool) -> None:
    pages = {Path(f"{path.stem}.html"): web_page(path, solutions) for path in notebooks()}
    for path in notebooks():
        pages[Path(STILL_ADDRESS.format(path.stem))] = still_deck(path)
    terms = _linked(glossary().read_text("utf-8"))
    pages[Path("glossary.html")] = as_html(new_notebook(cells=[new_markdown_cell(terms)]))
    pages[Path("index.html")] = contents_page()
    fill(folder, pages, command="handout", warn_of_solutions=not solutions)
