"""Sphinx's settings. `python -m website` gathers the sources that they apply to."""

project = "dea-teach"
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx_copybutton",
    "website.docstrings",
    "website.typesetting",
]

# The lessons are shown as they are stored.
nb_execution_mode = "off"

# Markdown is read as GitHub and JupyterLab read it.
myst_enable_extensions = ["dollarmath", "html_image"]
myst_dmath_double_inline = True
myst_heading_anchors = 6
smartquotes = False

# In a docstring, backticks mark code, and the types are given in words.
default_role = "literal"
autodoc_typehints = "none"
autodoc_preserve_defaults = True
autodoc_member_order = "groupwise"
toc_object_entries_show_parents = "hide"
highlight_language = "text"  # a docstring's indented block is a formula; its examples are Python

html_theme = "furo"
html_title = project
html_math_renderer = "mathml"
html_static_path = ["static"]
html_css_files = ["course.css"]
html_copy_source = False
html_show_copyright = False
copybutton_exclude = ".linenos, .gp, .go"  # an example's prompts and output
