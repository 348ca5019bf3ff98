"""Inference from fourth moments, for rows that need not be normal.

x and y hold each set's whitened rows, and the solution is the classical one that they give.
"""

from functools import lru_cache
from itertools import accumulate

import numpy as np
from scipy import special

from . import EPS, Array
from .significance import Columns, sequential
from .solver import Solution, Variates

_BLOCK_VALUES = 2**20
# For normal rows the inflation has a standard error of about 2/√(dn). Rao's test is used within
# one such error of 1, the sign flips beyond two, and a mixture between.
_TRUSTED, _DISTRUSTED = 2.0, 4.0


@lru_cache(maxsize=8)
def _steps(p: int, q: int) -> tuple[Array, Array]:
    """For k = 0, 1, ...: d = (p - k)(q - k), and 2/d at every pair but the first k."""
    k = np.arange(min(p, q))
    d = 1.0 * (p - k) * (q - k)
    return d, 2 * np.tri(len(k)).T / d[:, None]


def degrees(solution: Solution) -> Array:
    return _steps(*solution.cross.shape)[0]


def _lengths_left(rows: Array, side: Variates) -> Array:
    """For k = 0, 1, ...: every case's squared length, without the first k variates."""
    whole, earlier = np.square(rows.T).sum(axis=0), np.square(side.weights.T[:-1] @ rows.T)
    return np.array([*accumulate(earlier, np.subtract, initial=whole)])  # quicker than cumsum


def inflation(x: Array, y: Array, solution: Solution, weights: Array | None = None) -> Array:
    """For each k, the factor by which the classical statistic of the later pairs is too large.

    It is the mean of ‖u‖²‖v‖² over what normal rows would give, without the first k pairs.
    """
    later = _steps(*solution.cross.shape)[1]
    u, v = _lengths_left(x, solution.x), _lengths_left(y, solution.y)
    n, counted = (len(x), u) if weights is None else (weights.sum(), u * weights)
    means = counted.sum(axis=1) * (v.sum(axis=1) if weights is None else v @ weights)
    normal = means * (1 + later @ solution.roots**2) * ((n - 1) / (n * (n + 1)))
    return np.vecdot(counted, v) / (normal + EPS)


def flip_moments(u: Array, v: Array) -> tuple[float, float]:
    """The mean and variance of ‖Σ ± uᵢ ⊗ vᵢ‖²/n, when the signs are tossed."""
    n, d = len(u), u.shape[1] * v.shape[1]
    # The products' d × d and n × n inner products have the same sum of squares.
    by_columns = d < n and d**2 < 32 * _BLOCK_VALUES
    step = max(1, _BLOCK_VALUES // (d if by_columns else n))
    parts = [slice(start, start + step) for start in range(0, n, step)]
    if by_columns:
        products = ((u[part, :, None] * v[part, None, :]).reshape(-1, d) for part in parts)
        total = np.square(sum(w.T @ w for w in products)).sum()
    else:
        total = sum(np.square((u[part] @ u.T) * (v[part] @ v.T)).sum() for part in parts)
    lengths = np.vecdot(u, u) * np.vecdot(v, v)
    return lengths.mean(), 2 * (total - lengths @ lengths) / n**2


def _completed(rows: Array, side: Variates) -> Array:
    """The variates and the rest of their set's space, each with a mean square of 1."""
    rotation = np.linalg.qr(side.weights, mode="complete").Q
    rotation[:, : side.weights.shape[1]] = side.weights  # with their own signs
    turned = rows @ rotation
    return turned / np.sqrt((turned**2).mean(axis=0))


def tests(x: Array, y: Array, solution: Solution, n_controls: int) -> Columns:
    """Test, for each k, that the correlations after the first k are zero."""
    n, r, k = len(x), solution.roots, np.arange(len(solution.roots))
    u, v = _completed(x, solution.x), _completed(y, solution.y)
    mean, variance = np.maximum([flip_moments(u[:, j:], v[:, j:]) for j in k], EPS).T
    # The mean and the k pairs each cost a case. One more offsets the moments' own error.
    trace = (n - n_controls - k - 2) * (r**2)[::-1].cumsum()[::-1]
    statistic, df = 2 * mean * trace / variance, 2 * mean**2 / variance
    flips = special.chdtrc(df, statistic)
    rao = sequential(r, n - n_controls, x.shape[1], y.shape[1], "rao")["p_value"]
    factor = inflation(x, y, solution)
    doubt = np.interp(
        abs(factor - 1) * np.sqrt(degrees(solution) * n), [_TRUSTED, _DISTRUSTED], [0, 1]
    )
    return {
        "inflation": factor,
        "statistic": statistic,
        "df1": df,
        "flip_p_value": flips,
        "rao_p_value": rao,
        "p_value": flips**doubt * rao ** (1 - doubt),
    }


def first_inflation(x: Array, y: Array, solution: Solution, tail: float) -> tuple[float, float]:
    """How many times normal rows' bias the first correlation has, and how many their variance."""
    n, r = len(x), solution.roots
    u, v = _completed(x, solution.x), _completed(y, solution.y)
    a, b = u[:, 0], v[:, 0]
    # Chance relations in every direction make its bias. They come from what the pairs leave.
    for_bias = []
    for given, rest in ((u, v.copy()), (v, u.copy())):
        rest[:, : len(r)] = (rest[:, : len(r)] - r * given[:, : len(r)]) / np.sqrt(1 - r**2)
        for_bias.append(np.vecdot(given, given) @ np.vecdot(rest, rest) / (u.size * v.shape[1]))
    # Its scatter is the jackknife's, since one row can hide most of its own influence.
    spreads = np.maximum((n - 1 - a**2) * (n - 1 - b**2), EPS)
    without = ((n - 1) * r[0] - a * b) / np.sqrt(spreads)
    jumps = (n - 1) * np.arctanh(without.clip(EPS - 1, 1 - EPS))
    squares = (jumps - jumps.mean()) ** 2
    # That variance may itself rest on a few rows, and then has few degrees of freedom.
    df = 2 * n * squares.mean() ** 2 / max(squares.var(), EPS)
    widening = (special.stdtrit(max(df, 1), tail) / special.ndtri(tail)) ** 2
    return max(1, *for_bias), max(1, *for_bias, squares.mean() * widening)


def widened(
    lower: float, upper: float, n: float, factors: tuple[float, float], tail: float
) -> tuple[float, float]:
    """Add the scatter that two normal-theory limits lack, on Fisher's scale.

    The lower is for n/factors[0] cases, and so allows for the most bias. The upper is for all n.
    """
    bias, scatter = -special.ndtri(tail) * (np.sqrt(factors) - 1) / np.sqrt(n)
    limits = np.tanh(np.arctanh([lower, upper]) + [bias - scatter, scatter])
    return max(0.0, float(limits[0])), float(limits[1])
