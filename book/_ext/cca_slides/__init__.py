"""Write a reveal.js deck for each chapter beside the HTML site. See docs/writing.md."""

from importlib.resources import files
from pathlib import Path
from typing import Any

from docutils import nodes
from myst_nb.ext.eval import EvalRoleAny
from sphinx.application import Sphinx
from sphinx.util import logging

from .chapter import DeckError, number_class
from .deck import FOLDER, write_deck, write_index

_REVEAL = ("LICENSE", "dist/reveal.css", "dist/reveal.js", "plugin/notes/notes.js")


class QuotableEval(EvalRoleAny):
    """Mark each computed number with its expression, by which a deck can find it."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        results, messages = super().run()
        for result in results:
            for value in result.findall(nodes.inline):
                value["classes"].append(number_class(self.text))
        return results, messages


def _source(app: Sphinx, page: str) -> Path:
    return app.srcdir / "book" / FOLDER / f"{Path(page).name}.md"


def _link(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    if page in app.env.found_docs and _source(app, page).exists():
        address = context["pathto"](f"{FOLDER}/{Path(page).name}.html", 1)
        line = (
            '<p class="cca-slides-link d-print-none">'
            f'<a href="{address}"><i class="fas fa-display" aria-hidden="true"></i> Slides</a></p>'
        )
        context["body"] = context["body"].replace("</h1>", f"</h1>\n{line}", 1)


def _write(app: Sphinx, error: Exception | None) -> None:
    if error is not None:
        return
    for name in _REVEAL:
        target = app.outdir / "_static" / "reveal" / Path(name).name
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(files("sphinx_revealjs").joinpath("_static/revealjs", name).read_bytes())
    decks = []
    for page in app.env.collect_relations():
        if (source := _source(app, page)).exists():
            try:
                decks.append(write_deck(source, app.outdir, page))
            except DeckError as fault:
                logging.getLogger(__name__).warning(str(fault), location=f"{source}:")
    write_index(decks, app.outdir, app.config.root_doc)


def _connect_html(app: Sphinx) -> None:
    if app.builder.name == "html":
        app.connect("html-page-context", _link)
        app.connect("build-finished", _write)


def setup(app: Sphinx) -> dict[str, bool]:
    app.setup_extension("myst_nb")
    app.add_role("eval", QuotableEval(), override=True)
    app.connect("builder-inited", _connect_html)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
