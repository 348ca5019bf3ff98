"""Keep what Sphinx pickles small.

A node remembers the document that made it, and takes that into any pickle. Each page of the
reference would hold a copy of the environment, and the environment a copy of every chapter.
"""

from docutils import nodes
from sphinx.application import Sphinx


def _release(app: Sphinx, doctree: nodes.document) -> None:
    for node in doctree.findall():
        node.document = doctree  # {eval-rst} makes its nodes in a document of its own
    for entry in getattr(app.env, "sphinx_exercise_registry", {}).values():
        if entry["docname"] == app.env.docname:
            entry["node"] = entry["node"].deepcopy()
            for node in entry["node"].findall():
                node.document = None


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", _release, priority=999)
