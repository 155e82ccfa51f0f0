"""A Sphinx extension that reads NumPy-style docstrings, and leaves a property's as it is.

Sphinx's own would take the words before a colon in a property's first line for its type.
"""

from sphinx.application import Sphinx
from sphinx.ext.napoleon import Config, NumpyDocstring

STYLE = Config(napoleon_use_ivar=True, napoleon_use_param=False, napoleon_use_rtype=False)


def _convert(
    _app: Sphinx, kind: str, _name: str, _definition: object, _options: object, lines: list[str]
) -> None:
    """Turn a docstring's lines into reStructuredText, in place."""
    if kind not in ("property", "attribute"):
        converted = NumpyDocstring(lines, STYLE).lines()
        lines[:] = [line.replace(" -- ", " – ") for line in converted]


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", _convert)
