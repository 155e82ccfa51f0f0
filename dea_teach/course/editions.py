"""Other forms of a lesson: without its solutions, as a web page, and as its labs alone."""

import re
from html import escape
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

PROJECTOR = """
body .jupyter-widgets {
  --jp-widgets-font-size: 20px; --jp-widgets-inline-height: 40px; font-size: 20px;
}
body .jp-RenderedHTMLCommon { font-size: 22px; }
.widget-vbox { max-width: min(100%, 140vh) !important; }
.widget-image { width: 100%; }
.widget-hslider { width: 560px !important; }
.widget-hslider .widget-label { width: 250px !important; }
.widget-dropdown, .widget-text, .widget-select { width: 520px !important; }
.widget-dropdown .widget-label, .widget-text .widget-label { width: 180px !important; }
"""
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


def web_page(path: Path, solutions: bool) -> bytes:
    from nbconvert import HTMLExporter

    notebook = lesson(path, solutions)
    notebook.metadata.title = notebook.cells[0].source.partition("\n")[0].lstrip("# ")
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = re.sub(r"(\]\(\w+)\.ipynb\)", r"\1.html)", cell.source)
        elif cell.source.startswith("dt.labs."):  # the lesson speaks of the line under the picture
            line = escape(cell.outputs[-1].data["text/plain"])
            cell.outputs.append(new_output("display_data", {"text/html": f"<p>{line}</p>"}))
    exporter = HTMLExporter(
        raw_template=DESCRIBED_PICTURES, exclude_input_prompt=True, exclude_output_prompt=True
    )
    return exporter.from_notebook_node(notebook)[0].encode()


def labs_alone(path: Path) -> bytes:
    """Each lab under the last heading before it. The prose would give its answer away."""
    notebook = lesson(path)
    title = heading = notebook.cells[0].source.partition("\n")[0]
    start = "import dea_teach as dt\nfrom IPython.display import HTML\n"
    cells = [
        new_markdown_cell(title),
        new_code_cell(f"{start}HTML({f'<style>{PROJECTOR}</style>'!r})"),
    ]
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            heading = [heading, *re.findall(r"^##+ (?:Lab: )?(.*)", cell.source, re.M)][-1]
        elif cell.source.startswith("dt.labs."):
            cells += [
                new_markdown_cell(f"## {heading[0].upper()}{heading[1:]}"),
                new_code_cell(cell.source),
            ]
    notebook.cells = cells
    return nbformat.writes(notebook).encode()
