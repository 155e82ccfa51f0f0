"""A notebook as a web page that fetches nothing. Its formulas are MathML, which browsers set."""

from functools import cache

from nbconvert import HTMLExporter
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from nbformat import NotebookNode

from .editions import title_of
from .formulas import FORMULA_STYLE, mathml

# nbconvert's own page, without its scripts, and with each figure's caption as its alternative text.
TEMPLATE = """
{% extends "lab/index.html.j2" %}
{% block html_head_js %}
<script>
addEventListener("beforeprint", () => {
  const folded = document.querySelectorAll("details:not([open])");
  folded.forEach(each => each.open = true);
  addEventListener("afterprint", () => folded.forEach(each => each.open = false), {once: true});
});
</script>
{% endblock %}
{% block html_head_js_mathjax %}{% endblock %}
{% block html_head_js_mermaidjs %}{% endblock %}
{% block html_head_css %}
<style>
main { max-width: 66em; margin: auto }
{{ resources.formula_style | safe }}
@media print {
  .jp-Cell, .jp-InputArea, .jp-OutputArea-child { break-inside: auto !important }
  main { zoom: 0.8 }
  img, math, table { break-inside: avoid }
  .highlight pre { white-space: pre-wrap }
}
</style>
{% endblock %}
{% block data_png scoped %}
{% set words = output.data["text/plain"] %}
{% set width = output.metadata.get("image/png", {}).get("width") %}
<div class="jp-RenderedImage jp-OutputArea-output">
<img src="data:image/png;base64,{{ output.data['image/png'] }}"
     {% if width %}width="{{ width }}"{% endif %}
     alt="{{ 'The figure that the code above draws.' if words[0] == '<' else words | e }}">
</div>
{% endblock %}
"""


class Typesetter(IPythonRenderer):
    """Markdown's renderer, with formulas turned into MathML and not left to MathJax."""

    def inline_math(self, body: str) -> str:
        return mathml(body, "inline")

    def block_math(self, body: str) -> str:
        return mathml(body, "block")


@cache
def _exporter() -> HTMLExporter:
    return HTMLExporter(
        raw_template=TEMPLATE,
        filters={"markdown2html": MarkdownWithMath(renderer=Typesetter(escape=False)).render},
        exclude_input_prompt=True,
        exclude_output_prompt=True,
    )


def as_html(notebook: NotebookNode) -> bytes:
    notebook.metadata.title = title_of(notebook)
    resources = {"formula_style": FORMULA_STYLE}
    page, _resources = _exporter().from_notebook_node(notebook, resources)
    return page.encode()
