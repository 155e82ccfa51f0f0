"""A Sphinx extension that sets formulas as the handout does, so that a page fetches no MathJax."""

from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

from dea_teach.course.commands.formulas import FORMULA_STYLE, mathml


def _inline(writer: HTML5Translator, formula: nodes.math) -> None:
    writer.body.append(mathml(formula.astext(), "inline"))
    raise nodes.SkipNode


def _block(writer: HTML5Translator, formula: nodes.math_block) -> None:
    writer.body.append(mathml(formula.astext(), "block"))
    raise nodes.SkipNode


def _write_style(app: Sphinx) -> None:
    path = Path(app.outdir, "_static", "formulas.css")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(FORMULA_STYLE, "utf-8")


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("mathml", (_inline, None), (_block, None))
    app.add_css_file("formulas.css")
    app.connect("builder-inited", _write_style)
