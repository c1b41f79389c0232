"""Sphinx configuration of the manual."""

import warnings
from importlib.metadata import version as installed_version

project = "sympy-classic-rsolve"
release = installed_version(project)

extensions = [
    "sphinx.ext.autodoc",
    "sphinx.ext.mathjax",
    "sphinx_math_dollar",
    "numpydoc",
    "matplotlib.sphinxext.plot_directive",
]
exclude_patterns = ["_build", "example_hint"]

html_theme = "furo"
html_title = project
html_show_copyright = False
# Formulas in running text are short, and read badly when broken.
mathjax4_config = {"output": {"linebreaks": {"inline": False}}}

autodoc_member_order = "bysource"
autodoc_typehints = "none"
numpydoc_show_class_members = False

plot_formats = ["svg"]
plot_html_show_formats = False
plot_html_show_source_link = False
plot_include_source = True
plot_rcparams = {"figure.figsize": (6.4, 3.2), "figure.constrained_layout.use": True}


def drop_explanation_heading(app, what, name, obj, options, lines):
    """Make SymPy's Explanation section, unknown to numpydoc, the extended summary."""
    if "Explanation" in lines:
        heading = lines.index("Explanation")
        del lines[heading : heading + 3]


def setup(app):
    # It must run before numpydoc, whose priority is 500.
    app.connect("autodoc-process-docstring", drop_explanation_heading, priority=400)
    # numpydoc also reads the raw docstring, only to look for a signature.
    warnings.filterwarnings("ignore", "Unknown section Explanation")
