"""n, the means and the covariances: all that CCA needs to know of a data set."""

import numbers
import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from ..core import Array
from ..core.sums import Sums, cross_products
from ..core.whiten import rounding_of, standard_deviations, standardize
from ..errors import listing, require_memory, warn
from .foreign import as_pandas, is_dask, row_index
from .matrices import require_rows, require_rows_in_chunk
from .precision import of_digits
from .tables import as_frame, as_table, positions, require_squarable, usable_rows

# Asymmetry or negative eigenvalues beyond this, on the correlation scale, are not rounding.
_LEAST_TOLERANCE = 1e-10


@dataclass(frozen=True)
class _Part:
    """The sums of one chunk, which may be empty or a single row."""

    names: pd.Index
    sums: Sums
    precision: Array
    n_dropped: int = 0

    def __add__(self, other: "_Part") -> "_Part":
        if odd := set(self.names) ^ set(other.names):
            raise ValueError(
                f"Cannot pool samples of different variables: {listing(sorted(odd, key=str))} "
                "not in both. Give each the same columns."
            )
        order, sums = positions(self.names, other.names), other.sums
        scatter = sums.scatter[np.ix_(order, order)]
        pooled = self.sums + Sums(sums.n, sums.origin[order], sums.offset[order], scatter)
        precision = np.maximum(self.precision, other.precision[order])
        return _Part(self.names, pooled, precision, self.n_dropped + other.n_dropped)


class Moments:
    r"""The size, means and covariance matrix of a sample, or of a population.

    .. math:: S = \frac{1}{n-1} \sum_i (z_i - \bar z)(z_i - \bar z)'

    ``m1 + m2`` pools two samples exactly. See :doc:`/book/theory/sample`.

    Parameters
    ----------
    cov
        A covariance or correlation matrix. The variables of an array are named 0, 1, ...
    n
        The number of cases, or None for a population.
    mean
        The means, if known. Only scores and predictions need them.

    Examples
    --------
    >>> import ccalib
    >>> moments = ccalib.Moments([[4, 3], [3, 9]], n=50, mean=[10, 20])
    >>> float(moments.corr.loc[0, 1])
    0.5
    """

    def __init__(self, cov: Any, n: float | None = None, mean: Any = None) -> None:
        if n is not None and not (isinstance(n, numbers.Real) and 2 <= n < np.inf):
            raise ValueError(f"n must be at least 2, or None for a population; got {n!r}.")
        table = as_table(_square(as_frame(cov, "The matrix")), "The matrix")
        self._n: float | None = n
        self._rounding = 8 * table.precision.max()
        self._cov = _validated(table.values, table.names, max(_LEAST_TOLERANCE, self._rounding))
        self._has_mean = mean is not None
        zeros = np.zeros(len(table.names))
        origin = zeros if mean is None else _means(mean, table.names)
        if n:  # a population may well have unit variances
            question_scale(self._cov, origin)
        sums = Sums(n or 0, origin, zeros, self._cov * ((n or 1) - 1))
        self._part = _Part(table.names, sums, table.precision)

    @classmethod
    def from_data(cls, table: Any, *, missing: str = "raise", screen: bool = True) -> "Moments":
        """Sum a DataFrame, an array, an iterator of chunks, or a Dask array or DataFrame.

        Chunks are read once, in constant memory. Dask partitions are summed where they lie,
        and only their moments travel. ``missing="drop"`` skips incomplete rows.
        ``screen=False`` takes the table for rows even if it looks like a covariance matrix.
        See :doc:`/book/practice/your-data`.

        >>> ccalib.Moments.from_data([[1, 2], [3, 2], [5, 8]]).cov.values.tolist()
        [[4.0, 6.0], [6.0, 12.0]]
        """
        if is_dask(table):
            return cls._from_part(_sum_partitions(table, missing, screen))
        listed = isinstance(table, list | tuple) and len(table) > 0 and np.ndim(table[0]) == 2
        if not (listed or isinstance(table, Iterator) or hasattr(table, "read_next_batch")):
            return cls._from_part(_sum_chunk(table, missing, require_rows, screen))
        total, part = None, None
        for chunk in table:
            check = require_rows_in_chunk if total is None else None
            part = _sum_chunk(chunk, missing, check, screen)
            total = part if total is None else total + part
        if total is None:
            raise ValueError("The iterator gave no chunks. Has it been used up already?")
        if total is part and screen:  # the only chunk
            require_rows(as_frame(chunk, "The data"))
        return cls._from_part(total)

    @classmethod
    def _from_part(cls, part: _Part, rounding: float = 0.0) -> "Moments":
        if part.sums.n < 2:
            raise ValueError(f"Covariances need at least 2 complete rows; got {part.sums.n}.")
        self = cls.__new__(cls)
        self._n, self._cov, self._part, self._has_mean = part.sums.n, part.sums.cov, part, True
        self._rounding = rounding
        return self

    @property
    def n(self) -> float | None:
        """The number of cases; None for a population.

        See :doc:`/book/theory/sample`.

        >>> moments.n
        50
        """
        return self._n

    @property
    def n_dropped(self) -> int:
        """The number of incomplete rows that ``missing="drop"`` skipped.

        See :doc:`/book/practice/your-data`.

        >>> int(ccalib.Moments.from_data([1, 2, float("nan")], missing="drop").n_dropped)
        1
        """
        return self._part.n_dropped

    @property
    def names(self) -> pd.Index:
        """The variables, in order.

        See :doc:`/book/theory/sample`.

        >>> list(moments.names)
        [0, 1]
        """
        return self._part.names

    @property
    def mean(self) -> pd.Series | None:
        """The means; None if they are not known.

        See :doc:`/book/theory/sample`.

        >>> moments.mean.tolist()
        [10.0, 20.0]
        """
        return pd.Series(self._part.sums.mean, self.names) if self._has_mean else None

    @property
    def cov(self) -> pd.DataFrame:
        """The covariance matrix, with divisor n - 1.

        See :doc:`/book/theory/sample`.

        >>> moments.cov.values.tolist()
        [[4.0, 3.0], [3.0, 9.0]]
        """
        return pd.DataFrame(self._cov, self.names, self.names, copy=True)

    @property
    def corr(self) -> pd.DataFrame:
        """The correlation matrix. A constant variable has a row and column of zeros.

        See :doc:`/book/theory/sample`.

        >>> moments.corr.values.tolist()
        [[1.0, 0.5], [0.5, 1.0]]
        """
        return pd.DataFrame(_correlations(self._cov), self.names, self.names)

    def select(self, columns: list[int]) -> tuple[Array, Array, Array, float]:
        """Some columns' covariances, means and precisions, and the rounding in the covariances.

        :meta private:
        """
        part, cov = self._part, self._cov[np.ix_(columns, columns)]
        rounding = max(self._rounding, rounding_of(part.sums.n))
        return cov, part.sums.mean[columns], part.precision[columns], rounding

    def __add__(self, other: "Moments") -> "Moments":
        if not isinstance(other, Moments):
            return NotImplemented
        if None in (self.n, other.n) or not (self._has_mean and other._has_mean):
            raise ValueError("Pooling needs the size and means of each sample: give n= and mean=.")
        return self._from_part(self._part + other._part, max(self._rounding, other._rounding))

    def __radd__(self, other: int) -> "Moments":
        return self if other == 0 else NotImplemented  # lets sum() start

    def __repr__(self) -> str:
        size = "a population" if self.n is None else f"n = {self.n:.12g}"
        return f"Moments({size}; {len(self.names)} variables: {listing(self.names)})"


def question_scale(cov: Array, mean: Array) -> None:
    """Warn if means come with what must be correlations."""
    if abs(mean).max() > 1e-6 and np.allclose(cov.diagonal(), 1, 0, 1e-12):
        warn(
            "These are correlations with means but no standard deviations, so scores, "
            "predictions and pooling will take every deviation to be 1. Give covariances, "
            "R * numpy.outer(sd, sd), or a file with an SD column; or leave the means out."
        )


def _correlations(cov: Array) -> Array:
    sd = standard_deviations(cov)
    corr = standardize(cov, sd)
    np.fill_diagonal(corr, sd > 0)
    return corr


def _means(given: Any, names: pd.Index) -> Array:
    """One number for each variable: by name if they have names."""
    mean = as_pandas(given)
    if isinstance(mean, pd.Series) and row_index(given, mean) is None:
        mean = mean.to_numpy()
    if isinstance(mean, pd.DataFrame):
        mean = mean.iloc[0] if len(mean) == 1 else mean.squeeze(axis=1)
    if isinstance(mean, dict | pd.Series):
        mean = pd.Series(mean)
        if not names.isin(mean.index).any():
            raise ValueError(
                f"mean is for {listing(mean.index)}, but the matrix is of {listing(names)}. Give "
                "them the same names, or pass the means as a list in the matrix's order."
            )
        mean = mean.iloc[positions(names, mean.index)]
    values = as_table(np.ravel(mean), "mean").values[:, 0].astype(float)
    if len(values) != len(names) or not np.isfinite(values).all():
        raise ValueError(f"mean must hold one number for each of {len(names)} variables.")
    return values


def _square(frame: pd.DataFrame) -> pd.DataFrame:
    if frame.shape[0] != frame.shape[1]:
        raise ValueError(
            f"A covariance matrix is square; this one is {frame.shape[0]} × {frame.shape[1]}. "
            "If these are rows of data, use Moments.from_data. Move a column of names to the "
            "index with .set_index; for a SAS or SPSS matrix, read its file with read_matrix."
        )
    default = pd.RangeIndex(len(frame))
    if frame.index.equals(default) and set(frame.columns) != set(default):
        return frame.set_axis(frame.columns)
    if frame.columns.equals(default) and set(frame.index) != set(default):
        return frame.set_axis(frame.index, axis=1)
    if odd := set(frame.index) ^ set(frame.columns):
        raise ValueError(
            f"The matrix's rows and columns must have the same names, but "
            f"{listing(sorted(odd, key=str))} label only one. Correct the labels."
        )
    return frame.iloc[positions(frame.columns, frame.index)]


def _validated(cov: Array, names: pd.Index, tolerance: float) -> Array:
    def entry(flags: Array) -> tuple[int, int, str]:
        i, j = np.argwhere(flags)[0]
        return i, j, f"the entry for {listing([names[i]])} and {listing([names[j]])} is {cov[i, j]}"

    if not np.isfinite(cov).all():
        raise ValueError(
            f"The matrix has a missing or infinite value: {entry(~np.isfinite(cov))[2]}. Fill it "
            "in, or leave the variable out if it is constant. To complete a triangle, use "
            "read_matrix, or name its rows as its columns and use matrix.fillna(matrix.T)."
        )
    if cov.any() and not cov.diagonal().any():
        raise ValueError(
            "The diagonal is all zeros. Put in the variances, or ones for correlations."
        )
    if (negative := cov.diagonal() < 0).any():
        raise ValueError(f"The variance of {listing(names[negative])} is negative. Correct it.")
    bound = np.outer(sd := np.sqrt(cov.diagonal()), sd)
    if (uneven := np.abs(cov - cov.T) > tolerance * bound).any():
        i, j, text = entry(uneven)
        raise ValueError(
            f"The matrix is not symmetric: {text}, but its mirror image is {cov[j, i]}. Correct "
            "one of them; read_matrix can complete a triangle."
        )
    if (excessive := np.abs(cov) > (1 + tolerance) * bound).any():
        raise ValueError(
            f"The matrix is not positive semidefinite: {entry(excessive)[2]}, which implies a "
            "correlation beyond ±1. Check it for a typing error."
        )
    cov = (cov + cov.T) / 2
    values, vectors = np.linalg.eigh(_correlations(cov))
    if values[0] < -tolerance * values[-1]:
        weight = np.abs(vectors[:, 0])
        raise ValueError(
            "The matrix is not positive semidefinite, so no data could have produced it: a "
            f"combination of {listing(names[weight > weight.max() / 3])} would have a negative "
            f"variance (the least eigenvalue is {values[0]:.3g}). "
            "Check those entries for typing errors. Pairwise deletion can "
            "also cause this, as can rounding when one variable is a sum of others: then "
            "leave that variable out, with matrix.loc[names, names] or "
            "read_matrix(..., variables=[...])."
        )
    return cov


def _sum_chunk(chunk: Any, missing: str, check: Callable | None, screen: bool) -> _Part:
    if check and screen:
        check(as_frame(chunk := as_pandas(chunk), "The data"))
    if isinstance(chunk, np.ndarray) and chunk.ndim == 2 and chunk.dtype.kind in "fiub":
        table = replace(as_table(chunk, "The data"), names=pd.RangeIndex(chunk.shape[1]))
    else:
        table = as_table(as_frame(chunk, "The data"), "The data")
    width = len(table.names)
    require_memory(
        32 * width**2,
        f"A covariance matrix of {width:,} variables",
        "Pass the rows to cca with ridge=, which never forms it.",
    )
    tables, _, complete = usable_rows([table], None, missing)
    sums = cross_products([tables[0].values])
    require_squarable(tables, sums.scatter.diagonal())
    # Later chunks add to the evidence of the first, so a glance at each will do.
    precision = np.maximum(table.precision, of_digits(table.values, 1000 if check else 20))
    return _Part(table.names, sums, precision, 0 if complete is None else (~complete).sum())


def _sum_partitions(collection: Any, missing: str, screen: bool) -> _Part:
    import dask

    is_array = hasattr(collection, "rechunk")
    if is_array and collection.ndim == 2:  # whole rows, and a square whole: it may be a matrix
        collection = collection.rechunk(-1 if operator.eq(*collection.shape) else {1: -1})
    partitions = collection.to_delayed().ravel() if is_array else collection.to_delayed()
    first_check = require_rows if len(partitions) == 1 else require_rows_in_chunk
    parts = [
        dask.delayed(_sum_chunk)(partition, missing, None if i else first_check, screen)
        for i, partition in enumerate(partitions)
    ]
    while len(parts) > 1:
        groups = [parts[i : i + 8] for i in range(0, len(parts), 8)]
        parts = [dask.delayed(reduce)(operator.add, group) for group in groups]
    return parts[0].compute()
