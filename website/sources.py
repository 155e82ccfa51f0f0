"""What Sphinx reads: the project's own files, copied to the same places so that links hold."""

import math
import re
import shutil
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from dea_teach.course.catalogue import notebooks
from dea_teach.course.commands.handout import for_reading

from .building import ROOT
from .launch import Repository, launch_box
from .reference import reference_pages

README = ROOT / "README.md"
GLOSSARY = ROOT / "notebooks" / "glossary.md"
BLANK_ANSWER = "*Double-click here"  # begins a cell that a student writes in, and a reader cannot


def linked_files(page: Path) -> list[Path]:
    """The project's files that a Markdown page links to or shows, in the page's order."""
    addresses = re.findall(r'(?:\]\(|src=")([^)"#\s]+)', page.read_text("utf-8"))
    paths = [(page.parent / address).resolve() for address in addresses]
    return [path for path in paths if path.is_file() and path.is_relative_to(ROOT)]


def manual() -> list[Path]:
    """The manual's pages, in the order of the README's last link to each, and then any others."""
    pages = [ROOT / "data" / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    places = {path: place for place, path in enumerate(linked_files(README))}
    return sorted(pages, key=lambda page: places.get(page, math.inf))


def _describe_pictures(cell: NotebookNode) -> None:
    """Give the cell's picture its caption as alternative text."""
    for output in cell.get("outputs", []):
        if "image/png" in output.get("data", {}):
            caption = output.data["text/plain"]
            if caption.startswith("<"):  # matplotlib's "<Figure size ...>"
                caption = "The figure that the code above draws."
            cell.metadata["mystnb"] = {"image": {"alt": caption}}


def lesson_page(path: Path, repository: Repository | None) -> str:
    notebook = for_reading(path, solutions=True)
    notebook.cells = [cell for cell in notebook.cells if not cell.source.startswith(BLANK_ANSWER)]
    for cell in notebook.cells:
        _describe_pictures(cell)
    opening = notebook.cells[0]
    title, _newline, opening.source = opening.source.partition("\n")
    notebook.cells.insert(0, new_markdown_cell(f"{title}\n\n{launch_box(path, repository)}"))
    return nbformat.writes(notebook)


def _menu(caption: str, pages: list[Path]) -> str:
    """A part of the menu at the side of every page."""
    entries = "\n".join(page.with_suffix("").as_posix() for page in pages)
    return f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}\n```\n"


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8")


def write_sources(folder: Path, repository: Repository | None) -> None:
    markdown = [*manual(), GLOSSARY]
    for page in [README, *markdown]:
        for path in linked_files(page):
            if path.suffix not in (".md", ".ipynb"):  # a picture, or a file to download
                copy = folder / path.relative_to(ROOT)
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, copy)

    for page in markdown:
        # The README is the front page, which a web server knows as "index".
        text = page.read_text("utf-8").replace("](../README.md", "](../index.md")
        _write(folder / page.relative_to(ROOT), text)

    lessons = []
    for path in notebooks():
        lessons.append(Path("notebooks", path.name))
        _write(folder / lessons[-1], lesson_page(path, repository))

    reference = reference_pages()
    for path, text in reference.items():
        _write(folder / path, text)

    menus = [
        _menu("Lessons", [*lessons, GLOSSARY.relative_to(ROOT)]),
        _menu("Manual", [page.relative_to(ROOT) for page in manual()]),
        _menu("Reference", list(reference)),
    ]
    _write(folder / "index.md", README.read_text("utf-8") + "".join(menus))
