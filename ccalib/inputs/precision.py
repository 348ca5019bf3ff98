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
    with np.errstate(all="ignore"):
        singles = sample.astype(np.float32)
        step = abs(singles - np.roll(singles, 1, axis=0))
        varied = step > abs(sample) / 1e4
        # Short decimals are singles by chance. So are whole numbers up to 2²⁴ and, in a column
        # that barely varies, larger ones and halves or eighths.
        seven_digits = sample * 10 ** (6 - np.floor(np.log10(abs(sample))))
        telling = (abs(seven_digits - seven_digits.round()) > 1e-6) & (step > 0)
        telling &= (sample % np.where(varied, 1, 2**-10) > 0) | (varied & (abs(sample) > 2**24))
        # A single is written with nine digits or more, or else with the fewest that name it.
        spelt = np.isclose(singles, sample, rtol=5e-9, atol=0, equal_nan=True)
        # Neighbouring numbers with eight digits and a fixed decimal point are only that.
        fixed = sample * 10 ** (7 - np.floor(np.log10(np.fmax.reduce(abs(sample), initial=0))))
        proof = varied | (abs(fixed - fixed.round()) > 1e-6) | spelt.all(axis=0)
    found = (telling.sum(axis=0) > 2) & proof.any(axis=0)
    for rows in (slice(2), slice(None)):  # text is slow, and two rows rule out most columns
        shortest = singles[rows, found].astype(str).astype(float) == sample[rows, found]
        found[found] = (spelt[rows, found] | shortest).all(axis=0)
    return SINGLE * found
