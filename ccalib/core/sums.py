"""Reduce rows to sums of cross products, or to a square root of them, a block at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any, Literal

import numpy as np

from . import Array

_BLOCK_ROWS = 4096  # enough to feed the matrix product, and few enough to stay in the cache
_NARROW = 32


@dataclass
class Sums:
    """Count, mean and centred cross products of some rows.

    The mean is kept as ``origin + offset``, so that no digit is lost far from zero.
    """

    n: float
    origin: Array
    offset: Array
    scatter: Array

    @property
    def mean(self) -> Array:
        return self.origin + self.offset

    @property
    def cov(self) -> Array:
        return self.scatter / (self.n - 1)

    def __add__(self, other: "Sums") -> "Sums":
        if not (self.n and other.n):
            return self if self.n else other
        n = self.n + other.n
        gap = (other.origin - self.origin) + (other.offset - self.offset)
        between = np.outer(gap, gap) * (self.n * other.n / n)
        offset = self.offset + gap * (other.n / n)
        return Sums(n, self.origin, offset, self.scatter + other.scatter + between)


def spans(widths: Sequence[int]) -> list[slice]:
    """The columns that each table occupies when the tables are laid side by side."""
    return [slice(*edges) for edges in pairwise(accumulate(widths, initial=0))]


def _blocks(tables: Sequence[Array], weights: Array | None, step: int) -> Iterator[list[Array]]:
    """Successive rows of the tables side by side, in one reused buffer, and their weights."""
    rows, width = len(tables[0]), sum(table.shape[1] for table in tables)
    # NumPy is quick only along a long run of adjacent values.
    layout: Literal["F", "C"] = "F" if width < _NARROW or tables[0].flags.f_contiguous else "C"
    buffer = np.empty((min(rows, step), width), order=layout)
    for start in range(0, max(rows, 1), step):
        part, block = slice(start, start + step), buffer[: rows - start]
        np.concatenate([table[part] for table in tables], axis=1, out=block)
        yield [block, np.ones(len(block)) if weights is None else weights[part]]


def cross_products(tables: Sequence[Array], weights: Array | None = None) -> Sums:
    """Sum tables laid side by side, in one pass and without copying them.

    A missing or infinite value shows up as a non-finite sum, so no pass is spent on seeking one.
    """
    with np.errstate(all="ignore"):
        sums = _about(None, tables, weights)
        # If the rows are sorted, the first block may be so far from the mean that digits are lost.
        if len(tables[0]) > _BLOCK_ROWS and (sums.offset**2 > 4 * sums.cov.diagonal()).any():
            sums = _about(sums.mean, tables, weights)
    return sums


def _about(origin: Any, tables: Sequence[Array], weights: Array | None) -> Sums:
    """Sums about an origin, or without one about the mean of the first block."""
    n = len(tables[0]) if weights is None else float(weights.sum())
    totals: Any = 0
    products: Any = 0
    for block, counts in _blocks(tables, weights, _BLOCK_ROWS):
        origin = counts @ block / (counts.sum() or 1) if origin is None else origin
        block -= origin
        totals += counts @ block
        if weights is not None:
            block *= np.sqrt(counts)[:, None]
        products += block.T @ block
    offset = totals / (n or 1)
    return Sums(n, origin, offset, products - totals[:, None] * offset)


def square_root(tables: Sequence[Array], weights: Array | None = None) -> tuple[Array, Array]:
    """The means, and a matrix F with F'F equal to the centred cross products.

    F is made without squaring the data: it is the centred rows themselves when they are few,
    and otherwise the triangle of their QR factorization.
    """
    origin = np.concatenate([table.mean(axis=0, dtype=float) for table in tables])
    rows, width = len(tables[0]), len(origin)
    triangle: Any = np.empty((0, width + 1))
    for block, counts in _blocks(tables, weights, max(_BLOCK_ROWS // 4, 8 * width)):
        block -= origin
        if rows <= width:
            block -= (offset := counts @ block / counts.sum())
            return origin + offset, block if weights is None else block * np.sqrt(counts)[:, None]
        # The leading column of ones takes out what is left of the means.
        block = np.c_[np.ones(len(block)), block] * np.sqrt(counts)[:, None]
        triangle = np.linalg.qr(np.vstack([triangle, block]), mode="r")
    return origin + triangle[0, 1:] / triangle[0, 0], triangle[1:, 1:]
