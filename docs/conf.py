"""Sphinx settings."""

import re
from pathlib import Path

from docutils import nodes
from docutils.utils.math.latex2mathml import tex2mathml
from matplotlib.sphinxext.plot_directive import PlotDirective

import statsmodels_breaks

project = "statsmodels_breaks"
release = statsmodels_breaks.__version__
copyright = "2026, the statsmodels_breaks developers"

extensions = [
    "matplotlib.sphinxext.plot_directive",
    "myst_parser",
    "numpydoc",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.viewcode",
]
exclude_patterns = ["_build", "_templates", "results"]
templates_path = ["_templates"]
default_role = "py:obj"
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
autodoc_typehints = "none"
numpydoc_show_class_members = False
plot_include_source = True
plot_formats = [("png", 90)]
plot_html_show_formats = False
plot_html_show_source_link = False
html_math_renderer = "mathml"
html_theme = "furo"
html_title = "statsmodels breaks"


class NumberedPlot(PlotDirective):
    """Names a figure by its line. In Markdown each would be the first, and overwrite the last."""

    def run(self):
        """Set the counter, then draw."""
        self.state_machine.document.attributes["_plot_counter"] = self.lineno
        return super().run()


def check_figures_differ(app, failure):
    """Fail the build if a page shows one image twice."""
    for page in () if failure else Path(app.outdir).glob("*.html"):
        names = re.findall(r'<img [^>]*src="(_images/[^"]+)"', page.read_text("utf-8"))
        if len({(page.parent / name).read_bytes() for name in names}) < len(names):
            raise RuntimeError(f"{page.name} shows the same figure twice.")


def as_mathml(translator, node):
    """Write a formula as MathML, which a browser draws without a script from the network."""
    tex = re.sub(r"\\(begin|end){split}", r"\\\1{aligned}", node.astext())
    translator.body.append(tex2mathml(tex, isinstance(node, nodes.math_block)))
    raise nodes.SkipNode


def setup(app):
    """Register the directive, the formulas' renderer and the check."""
    app.add_html_math_renderer("mathml", (as_mathml, None), (as_mathml, None))
    app.add_directive("plot", NumberedPlot, override=True)
    app.connect("build-finished", check_figures_differ)
