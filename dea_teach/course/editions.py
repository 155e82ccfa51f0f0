"""Other forms of a lesson: without its solutions, as a web page, and as its labs alone."""

import re
from html import escape
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

# Sizes follow the screen's height, so that a lab's controls, picture and caption fit on it.
PROJECTOR = """
body .jupyter-widgets {
  --jp-widgets-font-size: max(15px, 2.2vh); --jp-widgets-inline-height: max(28px, 4vh);
  font-size: var(--jp-widgets-font-size);
}
body .jp-RenderedHTMLCommon { font-size: max(16px, 2.4vh); }
.widget-vbox { max-width: min(100%, 140vh) !important; }
.widget-image { width: 100%; }
.widget-hslider { width: 31em !important; }
.widget-hslider .widget-label { width: 12.5em !important; }
.widget-dropdown, .widget-text, .widget-select { width: 26em !important; }
.widget-dropdown .widget-label, .widget-text .widget-label { width: 9em !important; }
"""
# The rest of its paragraph, and a numbered list that follows.
PREDICTION = re.compile(r"\*\*Predict.*(?:\n+\d\. .*)*")
# nbconvert's own page, with each figure's caption as its alternative text.
DESCRIBED_PICTURES = """
{% extends "lab/index.html.j2" %}
{% block data_png scoped %}
<div class="jp-RenderedImage jp-OutputArea-output">
<img src="data:image/png;base64,{{ output.data['image/png'] }}"
     width="{{ output.metadata['image/png'].width }}" alt="{{ output.data['text/plain'] | e }}">
</div>
{% endblock %}
"""


def lesson(path: Path, solutions: bool = True) -> NotebookNode:
    notebook = nbformat.read(path, as_version=4)
    notebook.cells = [
        cell
        for cell in notebook.cells
        if solutions or "solution" not in cell.metadata.get("tags", [])
    ]
    return notebook


def student_copy(path: Path) -> bytes:
    return nbformat.writes(lesson(path, solutions=False)).encode()


def _title(notebook: NotebookNode) -> str:
    return notebook.cells[0].source.partition("\n")[0].lstrip("# ")


def _as_html(notebook: NotebookNode) -> bytes:
    from nbconvert import HTMLExporter

    notebook.metadata.title = _title(notebook)
    exporter = HTMLExporter(
        raw_template=DESCRIBED_PICTURES, exclude_input_prompt=True, exclude_output_prompt=True
    )
    return exporter.from_notebook_node(notebook)[0].encode()


def contents_page(paths: list[Path]) -> bytes:
    links = "\n\n".join(f"[{_title(lesson(path))}]({path.stem}.html)" for path in paths)
    text = (
        "# Efficiency and productivity analysis\n\nThese pages show the lessons of dea-teach with "
        f"their results. To move a slider or check an answer, open the notebooks.\n\n{links}"
    )
    return _as_html(new_notebook(cells=[new_markdown_cell(text)]))


def web_page(path: Path, solutions: bool) -> bytes:
    notebook = lesson(path, solutions)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = re.sub(r"(\]\(\w+)\.ipynb\)", r"\1.html)", cell.source)
        elif cell.source.startswith("dt.labs."):  # the lesson speaks of the line under the picture
            line = escape(cell.outputs[-1].data["text/plain"])
            cell.outputs.append(new_output("display_data", {"text/html": f"<p>{line}</p>"}))
        elif "dt.check(" in cell.source:  # it would ask the reader to run the cell again
            cell.outputs = []
    return _as_html(notebook)


def labs_alone(path: Path) -> bytes:
    """Each lab under its heading and its question. The other prose would give the answer away."""
    notebook = lesson(path)
    heading, question = _title(notebook), ""
    start = "import dea_teach as dt\nfrom IPython.display import HTML\n"
    cells = [
        new_markdown_cell(f"# {heading}"),
        new_code_cell(f"{start}HTML({f'<style>{PROJECTOR}</style>'!r})"),
    ]
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            heading = [heading, *re.findall(r"^##+ (?:Lab: )?(.*)", cell.source, re.M)][-1]
            question = "".join(PREDICTION.findall(cell.source)[-1:])
        elif cell.source.startswith("dt.labs."):
            cells += [
                new_markdown_cell(f"## {heading[0].upper()}{heading[1:]}\n\n{question}"),
                new_code_cell(cell.source),
            ]
    notebook.cells = cells
    return nbformat.writes(notebook).encode()
