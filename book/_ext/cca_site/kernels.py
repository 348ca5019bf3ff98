"""The environment in which chapters run, whoever starts the build."""

import gc
import importlib
import os
import secrets
import sys
import tempfile
from pathlib import Path
from typing import Any

from jupyter_client.manager import AsyncKernelManager
from myst_nb.core.execute.inline import ModifiedNotebookClient
from sphinx.application import Sphinx

# Imports, SymPy and doctrees make millions of objects that live on. By default Python would search
# them all for garbage, again and again.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000
_IPYTHON_CONFIG = f"""
import gc
gc.set_threshold({_OBJECTS_BETWEEN_COLLECTIONS})
c.InlineBackend.figure_formats = ["retina"]  # twice the pixels, for dense screens and for print
"""


class SocketFileKernels(AsyncKernelManager):
    """Talk through socket files: kernels that start together can pick the same TCP port."""

    def __init__(self, **options: Any) -> None:
        prefix = Path(tempfile.gettempdir()) / f"cca-{secrets.token_hex(6)}"
        super().__init__(transport="ipc", ip=str(prefix), **options)


def _prepare(app: Sphinx) -> None:
    # Anything on stderr fails the build. A bar that is given disable=False ignores the first
    # setting, but a delayed one then waits for the second before it first draws.
    os.environ.update(TQDM_DISABLE="1", TQDM_MININTERVAL="1e9")
    # tqdm.auto, which pooch imports, complains in a notebook that has no ipywidgets.
    filters = [os.environ.get("PYTHONWARNINGS"), "ignore:IProgress not found"]
    os.environ["PYTHONWARNINGS"] = ",".join(filter(None, filters))
    # On a new machine the first import announces on stderr that it is listing the fonts.
    importlib.import_module("matplotlib.font_manager")
    os.environ.pop("MPLBACKEND", None)
    # Chapters run in their own folders, where a relative path would lose the data.
    if folder := os.environ.get("CCALIB_DATA"):
        os.environ["CCALIB_DATA"] = str(Path(folder).expanduser().resolve())
    # A profile of our own also keeps the reader's start-up files out of the book.
    profile = app.doctreedir / "ipython" / "profile_default"
    profile.mkdir(parents=True, exist_ok=True)
    (profile / "ipython_kernel_config.py").write_text(_IPYTHON_CONFIG)
    os.environ["IPYTHONDIR"] = str(profile.parent)


def setup(app: Sphinx) -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    app.connect("builder-inited", _prepare)
    if sys.platform == "linux":
        ModifiedNotebookClient.kernel_manager_class = SocketFileKernels
