"""Sphinx configuration of the manual."""

import re
import warnings

from docutils import nodes
from docutils.utils.math.latex2mathml import tex2mathml

from sympy_classic_rsolve import __version__

project = "sympy-classic-rsolve"
release = __version__

extensions = [
    "sphinx.ext.autodoc",
    "sphinx_math_dollar",
    "numpydoc",
    "matplotlib.sphinxext.plot_directive",
]
exclude_patterns = ["_build", "example_hint"]

html_theme = "furo"
html_title = project
html_show_copyright = False
html_static_path = ["_static"]
html_css_files = ["formulas.css"]
# Browsers typeset MathML themselves, so the pages need no script and no network.
html_math_renderer = "mathml"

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


def as_mathml(formula, as_block=False):
    # Docutils knows the kinds of dots by their own names only.
    return tex2mathml(re.sub(r"\\dots\b", r"\\ldots", formula), as_block)


def write_inline_formula(translator, node):
    translator.body.append(as_mathml(node.astext()))
    raise nodes.SkipNode


def write_displayed_formula(translator, node):
    for formula in node.astext().split("\n\n"):
        written = as_mathml(formula, as_block=True)
        translator.body.append(f'<div class="formula">{written}</div>')
    raise nodes.SkipNode


def setup(app):
    app.add_html_math_renderer(
        "mathml", (write_inline_formula, None), (write_displayed_formula, None)
    )
    # It must run before numpydoc, whose priority is 500.
    app.connect("autodoc-process-docstring", drop_explanation_heading, priority=400)
    # numpydoc also reads the raw docstring, only to look for a signature.
    warnings.filterwarnings("ignore", "Unknown section Explanation")
