"""The one solver: a singular value decomposition of the whitened cross-correlations."""

from dataclasses import dataclass

import numpy as np

from . import Array
from .whiten import Axes, Whitened

# Correlations closer than this are treated as equal, to each other or to 1.
INDISTINCT = 1e-10


@dataclass
class Variates:
    """One set's canonical variates, as columns of weights on its whitened variables."""

    axes: Axes
    weights: Array

    @property
    def spread(self) -> Array:
        """Standard deviations of the variates: 1, or less in a ridge fit."""
        return np.sqrt(np.vecdot(self.weights.mT, self.weights.mT))

    @property
    def unit_weights(self) -> Array:
        return self.weights / self.spread[..., None, :]

    @property
    def standardized(self) -> Array:
        return self.axes.combined(self.weights / self.axes.lengths[..., None])

    @property
    def coefficients(self) -> Array:
        coefficients = self.standardized
        coefficients *= self.axes.reciprocal_sd[..., None]
        return coefficients

    @property
    def loadings(self) -> Array:
        return self.axes.combined(self.unit_weights * self.axes.lengths[..., None])


@dataclass
class Solution:
    """Both sets' variates, and the singular values that order them."""

    x: Variates
    y: Variates
    cross: Array
    roots: Array

    @property
    def correlations(self) -> Array:
        return np.minimum(self.roots / (self.x.spread * self.y.spread), 1.0)

    def swapped(self) -> "Solution":
        return Solution(self.y, self.x, self.cross.mT, self.roots)

    @property
    def cross_loadings(self) -> Array:
        """Correlations of the x variables with the y variates."""
        return self.x.axes.colourer @ (self.cross @ self.y.unit_weights)

    def slopes(self, pairs: Array | slice = slice(None)) -> Array:
        """Raw slopes of y on x through some pairs: A'A S12, with those rows of A."""
        weights = self.x.weights[:, pairs]
        covariances = (weights.T @ self.cross) @ self.y.axes.colourer.T * self.y.axes.sd
        return self.x.coefficients[:, pairs] @ covariances


def _decompose(matrix: Array, leading: int | None) -> tuple[Array, Array, Array]:
    """E, the singular values and F."""
    if leading is None:
        e, roots, f = np.linalg.svd(matrix, full_matrices=False)
        return e, roots, f.mT
    if matrix.shape[-2] < matrix.shape[-1]:
        return _decompose(matrix.mT, leading)[::-1]
    # Squaring costs digits only in the small roots, and halves the work.
    span = np.linalg.eigh(matrix.mT @ matrix).eigenvectors[..., -leading:]
    e, roots, f = _decompose(matrix @ span, None)
    return e, roots, span @ f


def solve(
    whitened: Whitened, k1: float | Array = 0.0, k2: float | Array = 0.0, leading: int | None = None
) -> Solution:
    """Find the canonical pairs, for one problem or a stack.

    A ridge constant k only shrinks each whitened axis, by s/sqrt(s² + k), so one whitening
    serves every k. Pass constants as columns to solve for many at once, and ``leading`` if only
    so many pairs are wanted.
    """
    x, y = whitened.x, whitened.y
    if isinstance(k1, float) and isinstance(k2, float) and k1 == k2 == 0:
        e, roots, f = _decompose(whitened.cross, leading)
        return Solution(Variates(x, e), Variates(y, f), whitened.cross, np.minimum(roots, 1.0))
    x_shrink, y_shrink = x.shrinkage(k1)[..., None], y.shrinkage(k2)[..., None]
    e, roots, f = _decompose(x_shrink * whitened.cross * y_shrink.mT, leading)
    x_variates, y_variates = Variates(x, x_shrink * e), Variates(y, y_shrink * f)
    return Solution(x_variates, y_variates, whitened.cross, np.minimum(roots, 1.0))


def oriented(solution: Solution) -> Solution:
    """Sign each pair so that its x loading of largest magnitude is positive."""
    x = solution.x
    loadings = x.axes.combined(x.weights * x.axes.lengths[..., None])  # up to scale, with a ridge
    top, bottom = loadings.max(axis=-2), -loadings.min(axis=-2)
    signs = np.copysign(1.0, top - bottom)[..., None, :]
    if np.count_nonzero(abs(top - bottom) < INDISTINCT * top):
        # Between opposite loadings that differ only by rounding, the first decides.
        largest = abs(loadings) >= (1 - INDISTINCT) * abs(loadings).max(axis=-2, keepdims=True)
        signs = np.sign(np.take_along_axis(loadings, largest.argmax(-2, keepdims=True), -2))
    x, y = (Variates(side.axes, side.weights * signs) for side in (solution.x, solution.y))
    return Solution(x, y, solution.cross, solution.roots)
