"""Run the lessons, and store each in the form that is committed:  make notebooks

A stored lab keeps its picture and loses its widget. Only then does the picture show on a web
page and in a freshly opened JupyterLab, where the widget's kernel is long gone.
"""

import os
import re
import sys
from html import escape
from pathlib import Path

import nbformat
from nbclient import NotebookClient

import dea_teach as dt
from dea_teach.course.commands.lecture.marks import MARKS
from dea_teach.course.stills import MARK, WIDGET_VIEW
from dea_teach.course.widgets.steps import explanation

NOTEBOOKS = Path(__file__).resolve().parents[1] / "notebooks"
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "file_extension": ".py", "pygments_lexer": "ipython3"},
}


def link_to_neighbours(path: Path) -> None:
    """Write a lesson's last line, so that a new lesson needs no edit to the one before it."""
    paths = sorted(NOTEBOOKS.glob("*.ipynb"))
    place, links = paths.index(path), []
    for word, other in {"Back": place - 1, "Next": place + 1}.items():
        if 0 <= other < len(paths):
            title = nbformat.read(paths[other], 4).cells[0].source.partition("\n")[0].lstrip("# ")
            links.append(f"{word}: [{title}]({paths[other].name})")
    notebook = nbformat.read(path, 4)
    text = re.sub(r"\n+.*(Back|Next): \[.*$", "", notebook.cells[-1].source)
    notebook.cells[-1].source = f"{text}\n\n{' · '.join(links)}"
    nbformat.write(notebook, path)


def fold_of(lab: dt.Explorer) -> str:
    """Write out a lab's steps, each with what "Show me" says, for a reader without a kernel."""
    guide = lab._guide
    items = []
    for step in guide.steps:
        guide.show_me.click()
        task = f"<i>{escape(step.question or step.goal, quote=False)}</i>"
        answer = f"<b>{escape(step.answer, quote=False)}.</b> " if step.question else ""
        items.append(f"<li>{task}<br>{answer}{escape(explanation(step, guide._state), False)}</li>")
        guide.next.click()
    # Inside a span, Jupyter does not take a dollar sign for the start of a formula.
    steps = "\n".join(items).replace("$", "<span>$</span>")
    return (
        "<details>\n<summary><b>The lab's steps, with their answers</b></summary>\n"
        f"<blockquote>\n<ol>\n{steps}\n</ol>\n</blockquote>\n</details>"
    )


def write_folds(notebook: nbformat.NotebookNode) -> None:
    """Put each lab's fold in the cell below it, in place of the one that was there."""
    for place, cell in reversed(list(enumerate(notebook.cells))):
        call = re.fullmatch(r"dt\.labs\.(\w+)\(\)", cell.source.strip())
        lab = getattr(dt.labs, call[1])() if call else None
        if getattr(lab, "_guide", None) is None:
            continue
        fold = nbformat.v4.new_markdown_cell(fold_of(lab), metadata={"tags": ["explanation"]})
        if "explanation" in notebook.cells[place + 1].metadata.get("tags", []):
            del notebook.cells[place + 1]
        notebook.cells.insert(place + 1, fold)


def store(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    write_folds(notebook)
    NotebookClient(
        notebook,
        kernel_name="python3",
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        resources={"metadata": {"path": path.parent}},
    ).execute()
    marks = notebook.metadata.get(MARKS, [])
    notebook.metadata = nbformat.from_dict(METADATA | {MARKS: marks})
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"  # jupytext draws new ones at random
        cell.metadata = {"tags": cell.metadata.tags} if cell.metadata.get("tags") else {}
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET_VIEW, None)
            output.get("metadata", {}).pop(MARK, None)
    nbformat.write(notebook, path)


if __name__ == "__main__":
    os.environ["DEA_TEACH_PROGRESS"] = "0"
    os.environ["DEA_TEACH_MY_DEA"] = "0"
    for path in NOTEBOOKS.glob("*.ipynb"):
        link_to_neighbours(path)
    for path in map(Path, sys.argv[1:] or sorted(NOTEBOOKS.glob("*.ipynb"))):
        store(path)
        print(f"Stored {path.name}")
