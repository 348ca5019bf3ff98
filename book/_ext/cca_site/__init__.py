"""How the book is executed and numbered, and the finish of its web pages."""

from importlib import import_module

from sphinx.application import Sphinx

PARTS = (
    "assets freshness index kernels markup numbering outputs parallel pickles reading reference web"
)


def setup(app: Sphinx) -> dict[str, bool]:
    for name in PARTS.split():
        import_module(f".{name}", __name__).setup(app)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
