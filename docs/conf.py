"""Sphinx's settings. The source folder is the checkout, so that the pages' links work as plain Markdown too."""

import re
import shutil
from pathlib import Path

import matroidpop
from matroidpop import experiments, hookspecs, testing
from matroidpop.plugins import matroids

project, release, html_title = "matroidpop", matroidpop.__version__, "matroidpop"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc, include_patterns = "README", ["README.md", "CHANGELOG.md", "CONTRIBUTING.md", "docs/**"]
html_theme, html_show_copyright, html_copy_source = "furo", False, False
myst_heading_anchors = 3
smartquotes = False
default_role = "code"
autodoc_default_options = {"members": True, "member-order": "bysource"}
autodoc_typehints = "none"  # the docstrings give the types, in the user's words
add_module_names = False
napoleon_use_ivar = True
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

CONTENTS = {
    "Tutorials": "spreadsheets first-matroid first-experiment",
    "How to": "tables quotas markets measures conjectures pictures research plugins experiments",
    "Explanation": "concepts choosing proofs algorithms studies",
    "Reference": "files api reference/functions reference/answers reference/matroids reference/experiments "
    "reference/plugins glossary limits performance",
    "The project": "../CHANGELOG architecture ../CONTRIBUTING",
}
HOMES = {name: module.__name__ for module in (matroidpop, matroids, experiments, testing) for name in module.__all__}
HOMES |= {kind.__name__: hookspecs.__name__ for kind in [*hookspecs.KINDS, hookspecs.Solver, hookspecs.Key]}


def add_navigation(app, page, source):
    if page == root_doc:
        for caption, pages in CONTENTS.items():
            entries = "\n".join(f"docs/{own}" for own in pages.split())
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}\n```\n"
    elif page == "docs/api":
        source[0] = re.sub(r"`(\w+)`", link_to_reference, source[0])


def link_to_reference(code):
    return f"[{code[0]}](#{HOMES[code[1]]}.{code[1]})" if code[1] in HOMES else code[0]


def add_front_page(app, error):
    if error is None:
        shutil.copy(Path(app.outdir, "README.html"), Path(app.outdir, "index.html"))


def setup(app):
    app.connect("source-read", add_navigation)
    app.connect("build-finished", add_front_page)
