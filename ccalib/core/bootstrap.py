"""Refit stacks of resamples, and align each with the original fit."""

import numpy as np

from . import EPS, Array
from .solver import INDISTINCT, Solution, Variates, solve
from .whiten import Axes, Whitened, reciprocal

_STORED_PRODUCTS = 2**22
_COUNTED_AT_ONCE = 2**13  # so few stay in the cache
# In a resample, an axis this much shorter than it was has collapsed.
_COLLAPSED = 1e-6


def counts(picks: Array) -> Array:
    """How often each of n rows occurs among each resample's n row numbers."""
    times, n = np.empty(picks.shape), picks.shape[1]
    step = max(1, _COUNTED_AT_ONCE // n)
    offsets = n * np.arange(step)[:, None]
    for start in range(0, len(picks), step):
        flat = (picks[start : start + step] + offsets[: len(picks) - start]).ravel()
        times[start : start + step] = np.bincount(flat, minlength=len(flat)).reshape(-1, n)
    return times


def circular_picks(n: int, length: int, count: int, rng: np.random.Generator) -> Array:
    """Row numbers in runs that start anywhere and wrap round, so that no row is favoured."""
    starts = rng.integers(n, size=(count, -(-n // length), 1))
    return (starts + np.arange(length)).reshape(count, -1)[:, :n] % n


class Resampler:
    """Works on the original fit's whitened rows, where every resample is well conditioned."""

    def __init__(
        self, solution: Solution, x_centred: Array, y_centred: Array, controls: Array | None = None
    ) -> None:
        self.solution = solution
        x, y = solution.x.axes, solution.y.axes
        sets = [x_centred @ x.raw_whitener, y_centred @ y.raw_whitener]
        self.rows = np.hstack(sets if controls is None else [*sets, controls])
        n, width = self.rows.shape
        self.products, self.values_each = None, n * width + width**2
        self.i, self.j = np.triu_indices(width)
        if n * width**2 <= _STORED_PRODUCTS:
            products = self.rows[:, self.i] * self.rows[:, self.j]
            self.products = np.c_[self.rows, products, np.ones(n)]
            self.values_each = n + width**2

    def covariances(self, picks: Array) -> Array:
        """The covariance matrix of each resample, given the row numbers drawn."""
        return self._covariances(counts(picks))

    def _covariances(self, times: Array) -> Array:
        width, kept = self.rows.shape[1], sum(self.solution.cross.shape)
        if self.products is None:
            drawn = np.sqrt(times)[..., None] * self.rows
            sums, squares, n = times @ self.rows, drawn.mT @ drawn, times.sum(axis=1)
        else:
            totals, squares = times @ self.products, np.empty((len(times), width, width))
            squares[:, self.i, self.j] = squares[:, self.j, self.i] = totals[:, width:-1]
            sums, n = totals[:, :width], totals[:, -1]
        squares -= sums[:, :, None] * (sums / n[:, None])[:, None]
        covs = squares / np.maximum(n - 1, 1)[:, None, None]
        if kept == width:
            return covs
        # A control that a resample leaves constant, such as a rare dummy, drops out.
        values, directions = np.linalg.eigh(covs[:, kept:, kept:])
        scale = reciprocal(np.sqrt(np.where(values > _COLLAPSED**2, values, 0)))
        explained = covs[:, :kept, kept:] @ (directions * scale[:, None])
        return covs[:, :kept, :kept] - explained @ explained.mT

    def refit(self, picks: Array) -> tuple[list[Array], int]:
        """As :meth:`refit_counts`, given the row numbers drawn."""
        return self.refit_counts(counts(picks))

    def refit_counts(self, times: Array) -> tuple[list[Array], int]:
        """Statistics of the usable resamples, and how many of those changed order.

        The statistics are the correlations, then for each set its raw coefficients,
        standardized coefficients and loadings.
        """
        original, covs = self.solution, self._covariances(times)
        p = original.x.axes.rank
        x, y = _whiteners(covs[:, :p, :p]), _whiteners(covs[:, p:, p:])
        fits = solve(Whitened(_white(x), _white(y), x.mT @ covs[:, :p, p:] @ y))
        usable = fits.roots[:, 0] < 1 - INDISTINCT
        for whitener in (x, y):
            usable &= np.einsum("bij,bij->b", whitener, whitener) < _COLLAPSED**-2
        a, b, covs = (x @ fits.x.weights)[usable], (y @ fits.y.weights)[usable], covs[usable]
        turn, reordered = _alignment(original, a, b)
        statistics = [
            (fits.roots[usable, None] @ np.abs(turn))[:, 0],
            *_describe(original.x, a @ turn, covs[:, :p, :p]),
            *_describe(original.y, b @ turn, covs[:, p:, p:]),
        ]
        return statistics, reordered


def describe_fits(original: Solution, fits: list[Solution]) -> tuple[list[Array], int]:
    """The same statistics from separate refits, with NaN for the pairs that one has no rank for."""
    p, q, s = len(original.x.axes.sd), len(original.y.axes.sd), len(original.roots)
    statistics = [np.full((len(fits), height, s), np.nan) for height in (1, p, p, p, q, q, q)]
    n_reordered = 0
    for i, fit in enumerate(fits):
        tables, weights = [fit.correlations[None]], []
        for side, axes in ((fit.x, original.x.axes), (fit.y, original.y.axes)):
            tables += [coefficients := side.coefficients, side.standardized, side.loadings]
            weights.append(axes.colourer.T @ (coefficients * axes.sd[:, None])[None, :, :s])
        (turn,), reordered = _alignment(original, *weights)
        for j, table in enumerate(tables):
            statistics[j][i, :, : len(turn)] = table[:, :s] @ (turn if j else np.abs(turn))
        n_reordered += reordered
    return statistics, n_reordered


def _whiteners(covs: Array) -> Array:
    """Matrices W with W'SW = I; a singular S gets entries too large to trust."""
    try:
        return np.linalg.inv(np.linalg.cholesky(covs)).mT
    except np.linalg.LinAlgError:
        values, directions = np.linalg.eigh(covs)
        return directions / np.sqrt(np.maximum(values, EPS))[:, None]


def _white(whiteners: Array) -> Axes:
    """The axes of variables that are already whitened."""
    size = whiteners.shape[-1]
    return Axes(np.ones(size), np.eye(size), np.ones(size))


def _alignment(original: Solution, a: Array, b: Array) -> tuple[Array, int]:
    """Signed permutations that match new pairs to the original ones, and how many reorder them.

    The new variates come as weights on the original whitened variables.
    """
    s = a.shape[-1]
    # Correlations, in the original sample, of the original variates with the new ones.
    likeness = sum(
        side.unit_weights[:, :s].T @ Variates(side.axes, new).unit_weights
        for side, new in ((original.x, a), (original.y, b))
    )
    order = best_matches(np.abs(likeness))
    turn = np.copysign(order[..., None] == np.arange(s), likeness).mT
    return turn, int((order != np.arange(s)).any(axis=1).sum())


def best_matches(likeness: Array) -> Array:
    """For each square matrix, the one-to-one choice of a column per row with the largest sum."""
    order = likeness.argmax(axis=2)
    contested = np.flatnonzero((np.sort(order) != np.arange(order.shape[1])).any(axis=1))
    if len(contested):
        from scipy.optimize import linear_sum_assignment  # slow to import, and often not needed

        for i in contested:
            order[i] = linear_sum_assignment(likeness[i], maximize=True)[1]
    return order


def _describe(original: Variates, weights: Array, covs: Array) -> tuple[Array, Array, Array]:
    axes = original.axes
    with_whitened = axes.colourer @ covs
    relative_sd = np.sqrt(np.einsum("bij,ij->bi", with_whitened, axes.colourer))[..., None]
    return (
        axes.raw_whitener @ weights,
        axes.whitener @ weights * relative_sd,
        with_whitened @ weights * reciprocal(relative_sd),
    )
