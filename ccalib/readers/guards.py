"""Size limits and optional packages, shared by all the readers."""

import importlib
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType

from ..errors import require_memory

MAX_BYTES = 50_000_000
MAX_CELLS = 10_000_000
IN_CHUNKS = (
    "Save it as CSV if it is not, and read that in pieces: "
    "Moments.from_data(pandas.read_csv(path, chunksize=100_000))."
)


def check_size(n_bytes: int = 0, n_cells: int = 0) -> None:
    if n_bytes > MAX_BYTES or n_cells > MAX_CELLS:
        size = f"{n_bytes / 1e6:,.1f} MB" if n_bytes else f"at least {n_cells:,} cells"
        raise ValueError(
            f"The file holds {size}; the limit is {MAX_BYTES / 1e6:.0f} MB unpacked and "
            f"{MAX_CELLS:,} cells. {IN_CHUNKS}"
        )
    if n_bytes:
        require_memory(20 * n_bytes, "Reading this file", IN_CHUNKS)  # a Python string per cell


def import_extra(package: str, extra: str) -> ModuleType:
    try:
        return importlib.import_module(package)
    except ImportError as error:
        raise ImportError(
            f"Reading this file needs {package}. Run `pip install {package}`, "
            f'or `pip install ".[{extra}]"` in your clone of ccalib.'
        ) from error


@contextmanager
def parsing(kind: str) -> Iterator[None]:
    """Turn the many exceptions that third-party parsers raise into one ValueError."""
    try:
        yield
    except Exception as error:
        if IN_CHUNKS in str(error):  # our own refusal
            raise
        raise ValueError(f"Cannot read this as {kind} ({error}). Save it again as CSV.") from error
