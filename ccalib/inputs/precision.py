"""Find each column's relative rounding error, so that rounding is not taken for information."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from ..core import EPS, Array

SINGLE = float(np.finfo(np.float32).eps)


@cache
def of_type(dtype: Any) -> float:
    """The precision of a NumPy or pandas type."""
    dtype = dtype.subtype if isinstance(dtype, pd.SparseDtype) else dtype
    dtype = getattr(dtype, "numpy_dtype", dtype)
    is_float = isinstance(dtype, np.dtype) and dtype.kind == "f"
    return max(EPS, float(np.finfo(dtype).eps)) if is_float else EPS


def of_digits(values: Array, rows_seen: int = 1000) -> Array:
    """``SINGLE`` for columns of doubles that once were singles, even by way of text; else 0."""
    sample = values[:: max(1, len(values) // rows_seen)].astype(float)
    found = np.ones(sample.shape[1], dtype=bool)
    # The cheapest tests come first: they rule out most columns.
    tests = (_is_long, sample), (_is_named, sample[:2]), (_is_telling, sample), (_is_named, sample)
    with np.errstate(all="ignore"):
        for test, rows in tests:
            if found.any():
                found[found] = test(rows[:, found])
    return SINGLE * found


def _beyond(digits: int, values: Array, size: Array) -> Array:
    """Which values need more than so many digits, counted from the first digit of ``size``."""
    scaled = values * 10 ** (digits - 1 - np.floor(np.log10(size)))
    return abs(scaled - scaled.round()) > 1e-6


def _is_long(sample: Array) -> Array:
    """Short decimals are singles by chance."""
    return _beyond(7, sample, abs(sample)).sum(axis=0) > 2


def _is_spelt_out(sample: Array) -> Array:
    return ~(abs(sample.astype(np.float32) - sample) > 5e-9 * abs(sample))


def _is_named(sample: Array) -> Array:
    """A single is written with nine digits or more, or else with the fewest that name it."""
    named = _is_spelt_out(sample)
    named[~named] = sample[~named].astype(np.float32).astype(str).astype(float) == sample[~named]
    return np.all(named, axis=0)


def _is_telling(sample: Array) -> Array:
    """Which columns hold values that would hardly be singles by chance."""
    size, singles = abs(sample), sample.astype(np.float32)
    step = abs(singles - np.roll(singles, 1, axis=0))
    varied = step > size / 1e4
    # Not whole numbers up to 2²⁴; nor, if they barely vary, larger ones, halves or eighths.
    telling = (sample % np.where(varied, 1, 2**-10) > 0) | (varied & (size > 2**24))
    telling &= _beyond(7, sample, size) & (step > 0)
    # Nor neighbouring numbers with eight digits and a fixed decimal point.
    proof = varied | _beyond(8, sample, np.fmax.reduce(size)) | _is_spelt_out(sample).all(axis=0)
    return (telling.sum(axis=0) > 2) & proof.any(axis=0)
