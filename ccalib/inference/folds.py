"""Read the many forms of ``folds=`` as training and test rows."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..core import Array, Seed
from ..errors import require_whole
from ..inputs.problem import Rows
from ..inputs.tables import as_frame, as_labels
from .rows import is_number

Split = tuple[Array, Array]


def read_folds(
    folds: Any, rows: Rows, data: Any, rng: Seed
) -> tuple[Iterable[Split], pd.Index, bool]:
    """The splits, their names, and whether each holds out a single row."""
    n, splits = len(rows.x.values), _given_splits(folds, rows, data)
    if splits is not None:
        names, sizes = pd.RangeIndex(len(splits)) + 1, np.array([len(s[1]) for s in splits])
    else:
        codes, names = _codes(folds, rows, rng)
        sizes = np.bincount(codes, minlength=len(names))
        splits = ((codes != fold, codes == fold) for fold in range(len(names)))
    pooled = len(sizes) >= 3 and bool((sizes == 1).all())
    if not pooled and not 3 <= sizes.min() <= sizes.max() < n:
        raise ValueError(
            "A held-out correlation needs folds of at least 3 rows, and other rows to train on; "
            f"{n} rows in {len(names)} folds do not give that. Change folds=, or leave out one "
            "row at a time with folds='loo'."
        )
    return splits, names.rename("fold"), pooled


def _codes(folds: Any, rows: Rows, rng: Seed) -> tuple[Array, pd.Index]:
    n, is_column = len(rows.x.values), rows.source is not None and "loo" in rows.source
    if isinstance(folds, str) and folds == "loo" and not is_column:
        return np.arange(n), pd.RangeIndex(n) + 1
    if is_number(folds):
        require_whole(folds, "folds", 2)
        return np.random.default_rng(rng).permutation(n) % folds, pd.RangeIndex(folds) + 1
    return rows.labels(folds, "folds")


def _given_splits(folds: Any, rows: Rows, data: Any) -> Any:
    """A list of checked splits, or None if ``folds`` does not give splits."""
    if not isinstance(folds, str) and callable(getattr(folds, "split", None)):
        try:
            folds = list(folds.split(data if isinstance(data, np.ndarray) else as_frame(data, "X")))
        except (TypeError, ValueError) as error:
            raise ValueError(
                f"The splitter in folds= failed: {error} If it needs groups or classes, pass "
                "list(splitter.split(...)) with them."
            ) from error
    elif isinstance(folds, Iterator):
        folds = list(folds)
    elif not isinstance(folds, list | tuple) or (folds and _is_label(folds[0])):
        return None
    if not folds or any(_is_label(split) or len(split) != 2 for split in folds):
        raise ValueError("folds must hold at least one split, each a pair (train, test).")
    splits = [(_positions(train, rows), _positions(test, rows)) for train, test in folds]
    for number, (train, test) in enumerate(splits, 1):
        if np.isin(test, train).any():
            raise ValueError(f"Split {number} of folds= trains on its test rows. Keep them apart.")
    # A single test row may have been dropped as incomplete.
    single = all(len(test) <= 1 for _, test in splits)
    return [split for split in splits if len(split[1]) or not single] or splits


def _is_label(value: Any) -> bool:
    """Whether an entry of a list is one row's label, and not a split."""
    return isinstance(value, str) or not np.iterable(value)


def _positions(part: Any, rows: Rows) -> Array:
    """From positions among the rows as given, or a mask of them, to positions among those kept."""
    kept = np.ones(len(rows.x.values), dtype=bool) if rows.complete is None else rows.complete
    if np.asarray(part).dtype == bool and np.shape(part) == kept.shape:
        part = np.flatnonzero(as_labels(part, "a mask in folds=", len(kept), rows.index))
    labels = isinstance(part, pd.Index) and not (
        rows.index is None or rows.index.equals(pd.RangeIndex(len(kept)))
    )
    part = np.asarray(part)
    whole = part.ndim == 1 and part.dtype.kind in "iu"
    if labels or not whole or ((part < 0) | (part >= len(kept))).any():
        raise ValueError(
            f"Each side of a split in folds= must list row positions from 0 to {len(kept) - 1}, "
            "or be a mask of the rows. Index labels will not do: use data.index.isin(labels)."
        )
    return (kept.cumsum() - 1)[part[kept[part]]]
