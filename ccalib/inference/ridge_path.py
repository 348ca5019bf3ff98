"""Fits along a sequence of ridge constants."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..core import Array
from ..fit.cca import fit_problem, ridge_constants
from ..fit.report import Reported, Summary, brief
from ..inputs.problem import read_problem


@dataclass(frozen=True, repr=False)
class RidgePath(Reported):
    """Fits along a sequence of ridge constants. See :doc:`/book/inference/ridge`.

    Attributes
    ----------
    roots : DataFrame
        A row per (k1, k2) and a column per pair.
    correlations : DataFrame
        The same for the sample correlations of the variates.
    x : DataFrame
        Standardized coefficients: a row per (k1, k2) and a column per (pair, variable), so that
        ``path.x[1]`` is the trace of the first pair. Signs are continuous along the path.
    y : DataFrame
        The same for the second set.

    Examples
    --------
    >>> import ccalib
    >>> men = ccalib.datasets.linnerud()
    >>> ccalib.ridge_path(men.iloc[:, :3], men.iloc[:, 3:], ridge=[0, 0.1]).x[1].shape
    (2, 3)
    """

    roots: pd.DataFrame
    correlations: pd.DataFrame
    x: pd.DataFrame
    y: pd.DataFrame

    def _report(self) -> Summary:
        tables = {"Roots": self.roots, "Correlations of the variates": self.correlations}
        named = {title: table.rename(index="{:g}".format) for title, table in tables.items()}
        return brief(f"Ridge path through {len(self.roots)} pairs of constants", named, [])


def ridge_grid(ridge: Any, crossed: bool) -> Array:
    """Rows (k1, k2), from a list of constants or a list of pairs."""
    entries = list(ridge) if np.iterable(ridge) else [ridge]
    if not entries:
        raise ValueError("ridge is empty. Give a list of constants, or of pairs (k1, k2).")
    grid = np.array(list(dict.fromkeys(ridge_constants(entry) for entry in entries)))
    if crossed and not any(np.ndim(entry) for entry in entries):
        return np.array([(k1, k2) for k1 in grid[:, 0] for k2 in grid[:, 0]])
    return grid


def grid_index(grid: Array) -> pd.MultiIndex:
    return pd.MultiIndex.from_arrays(list(grid.T), names=["k1", "k2"])


def ridge_path(
    X: Any, Y: Any = None, ridge: Any = None, *, x: Any = None, y: Any = None, **options: Any
) -> RidgePath:
    r"""Fit with each of a list of constants k, or of pairs (k1, k2), whitening only once.

    The coefficients satisfy :math:`a'(R_{11} + k_1 I)a = 1`. The data and ``options`` are as in
    :func:`cca`. See :doc:`/book/inference/ridge`.

    Examples
    --------
    >>> import ccalib
    >>> bones = ccalib.datasets.chicken_bones()
    >>> path = ccalib.ridge_path(bones, x=["femur", "tibia"], y=["ulna"], ridge=[0, 0.1, 1])
    >>> path.roots[1].is_monotonic_decreasing
    True
    """
    grid = ridge_grid(ridge, crossed=False)
    problem, rows = read_problem(X, Y, x, y, **options)
    fits = [
        fit_problem(problem, (k1, k2), None if i else rows, "strays")
        for i, (k1, k2) in enumerate(grid)
    ]
    a = np.array([fit.x.standardized_coefficients for fit in fits])
    b = np.array([fit.y.standardized_coefficients for fit in fits])
    for i in range(1, len(fits)):
        turned = (a[i] * a[i - 1]).sum(axis=0) + (b[i] * b[i - 1]).sum(axis=0) < 0
        a[i][:, turned] *= -1
        b[i][:, turned] *= -1
    index, pairs = grid_index(grid), fits[0].roots.index

    def trace(values: Array, names: pd.Index) -> pd.DataFrame:
        columns = pd.MultiIndex.from_product([pairs, names.to_flat_index()])
        return pd.DataFrame(values.mT.reshape(len(grid), -1), index, columns)

    return RidgePath(
        pd.DataFrame(np.array([fit.roots for fit in fits]), index, pairs),
        pd.DataFrame(np.array([fit.correlations for fit in fits]), index, pairs),
        trace(a, problem.x_names),
        trace(b, problem.y_names),
    )
