"""Record each page's code cells, since the doctree lacks those that the site does not show."""

import re
from functools import lru_cache
from typing import TypedDict

from docutils import nodes
from myst_nb.core.read import is_myst_markdown_notebook, read_myst_markdown_notebook
from sphinx.application import Sphinx

KEY = "cca_code_cells"
GATE = re.compile(r"^[:`]{3,}\{solution-(start|end)\}", re.MULTILINE)


class Code(TypedDict):
    source: str
    tags: list[str]
    solution: bool


@lru_cache(maxsize=1)  # each answers block of a page asks
def code_cells(text: str) -> dict[int, Code]:
    """The code cells of a page, under the indices that MyST-NB gives them."""
    if not is_myst_markdown_notebook(text):
        return {}
    found, solution = {}, False
    for index, cell in enumerate(read_myst_markdown_notebook(text).cells):
        if cell.cell_type == "code":
            tags = list(cell.metadata.get("tags", []))
            found[index] = Code(source=cell.source, tags=tags, solution=solution)
        elif gates := GATE.findall(cell.source):
            solution = gates[-1] == "start"
    return found


def read(app: Sphinx, docname: str, source: list[str]) -> None:
    app.env.temp_data[KEY] = source[0]


def attach(app: Sphinx, doctree: nodes.document) -> None:
    # Stored on the doctree, the record needs no merging after a parallel read and no purging.
    doctree[KEY] = code_cells(app.env.temp_data.get(KEY, ""))
