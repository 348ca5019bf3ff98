"""Write class notebooks beside the HTML site. See docs/site.md."""

from sphinx.application import Sphinx

from . import downloads, exercises, sources, teaching
from .export import Exporter


def connect_html(app: Sphinx) -> None:
    if app.builder.name not in ("html", "dirhtml"):
        return
    exporter = Exporter()
    app.connect("env-updated", exporter.ask_for_every_page)
    # Early, before this or any other extension adds what only the site should show.
    app.connect("doctree-resolved", exporter.keep, priority=100)
    app.connect("doctree-resolved", downloads.offer_archives)
    app.connect("doctree-resolved", teaching.offer)
    # Late, after the theme has made its buttons.
    app.connect("html-page-context", downloads.offer_notebook, priority=600)
    app.connect("build-finished", exporter.write)


def setup(app: Sphinx) -> dict[str, bool | int]:
    # Builders share their doctrees, so all of them must record the code.
    app.connect("source-read", sources.read)
    app.connect("doctree-read", sources.attach)
    app.add_directive("answers", exercises.Answers)
    app.connect("doctree-read", exercises.fold_hints)
    app.connect("builder-inited", connect_html)
    return {"env_version": 3, "parallel_read_safe": True, "parallel_write_safe": True}
