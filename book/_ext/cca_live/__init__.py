"""Put a widget in each figure whose name starts with ``live-``. See docs/writing.md."""

import json
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError

from . import heights, many_variables, outlier, penguins, simulations

PREFIX = "live-"
STATIC = Path(__file__).parents[2] / "_static" / "live"
# The figure live-turn gets its data from the function here, and is drawn by STATIC/turn.js.
FIGURES: dict[str, Callable[[], dict[str, Any]]] = {
    "live-turn": penguins.turn,
    "live-whitening": penguins.whitening,
    "live-bias": simulations.bias,
    "live-ridge": simulations.ridge,
    "live-map": heights.pairs_against_persistence,
    "live-threshold": many_variables.threshold,
    "live-outlier": outlier.one_case,
}


def live_names(doctree: nodes.document) -> list[str]:
    names = (name for figure in doctree.findall(nodes.figure) for name in figure["names"])
    return [name for name in names if name.startswith(PREFIX)]


def check_names(app: Sphinx, doctree: nodes.document) -> None:
    for name in live_names(doctree):
        if name not in FIGURES:
            raise ExtensionError(
                f"{app.env.docname} has a figure named {name}, but the live figures are "
                f"{', '.join(FIGURES)}. Rename it, or add it as docs/writing.md describes."
            )


def copy_static_files(app: Sphinx) -> None:
    if app.builder.format == "html":
        shutil.copytree(STATIC, Path(app.outdir, "_static", "live"), dirs_exist_ok=True)


def as_json(data: dict[str, Any]) -> str:
    """Arrays become lists, with no more decimals than a reader could see."""
    return json.dumps(
        data,
        default=lambda array: np.round(np.asarray(array), 5).tolist(),
        separators=(",", ":"),
        allow_nan=False,
    )


def add_widgets(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    names = live_names(doctree) if doctree else []
    if not names:
        return
    app.add_css_file("live/live.css")
    # Inline data and classic scripts, because file:// allows neither fetch nor modules.
    for name in names:
        attributes: dict[str, Any] = {"type": "application/json", "id": f"{name}-data"}
        app.add_js_file(None, body=as_json(FIGURES[name]()), **attributes)
    for script in ["widget", "plot", *(name.removeprefix(PREFIX) for name in names)]:
        app.add_js_file(f"live/{script}.js", loading_method="defer")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("builder-inited", copy_static_files)
    app.connect("doctree-read", check_names)
    app.connect("html-page-context", add_widgets)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
