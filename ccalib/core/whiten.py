"""Whiten two sets of variables, from their covariances or from a square root of them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from . import EPS, Array

# At these ratios of smallest to largest eigenvalue, cross products keep 12 digits and 6.
WELL_CONDITIONED, ILL_CONDITIONED = 1e-4, 1e6 * EPS


@dataclass
class Axes:
    """One set's principal axes: its correlation matrix is V diag(lengths²) V'.

    Axes of zero length are left out. A constant variable has sd 0 and a zero row in V.
    Any leading dimensions index a stack of samples.
    """

    sd: Array
    directions: Array
    lengths: Array

    @property
    def rank(self) -> int:
        return self.lengths.shape[-1]

    @property
    def whitener(self) -> Array:
        """Takes standardized variables to uncorrelated ones of unit variance."""
        return self.directions / self.lengths[..., None, :]

    @property
    def colourer(self) -> Array:
        """Correlations of the variables with the whitened ones: the way back."""
        return self.directions * self.lengths[..., None, :]

    @property
    def reciprocal_sd(self) -> Array:
        return reciprocal(self.sd)

    @property
    def raw_whitener(self) -> Array:
        """Takes centred variables, in their own units, to whitened ones."""
        return self.whitener * self.reciprocal_sd[..., None]

    def combined(self, amounts: Array) -> Array:
        """The sum of so much of each direction, for each column of amounts."""
        return self.directions @ amounts

    def shrinkage(self, k: float | Array) -> Array:
        """The factor by which a ridge constant k shrinks each whitened variable."""
        return self.lengths / np.sqrt(self.lengths**2 + k)

    @property
    def conditioning(self) -> float:
        """Smallest over largest eigenvalue; 0 if the variables that vary are collinear."""
        full = self.rank == np.count_nonzero(self.sd) > 0
        lengths = self.lengths.tolist()
        return (min(lengths) / max(lengths)) ** 2 if full else 0.0


class WideAxes(Axes):
    """Axes of many more variables than rows, kept as combinations of the standardized rows.

    Forming the directions is a third of the work of such a fit, which seldom needs them.
    """

    def __init__(self, sd: Array, lengths: Array, rows: Array, mixing: Array) -> None:
        self.sd, self.lengths, self.rows, self.mixing = sd, lengths, rows, mixing

    @cached_property
    def directions(self) -> Array:  # type: ignore[override]
        return self.rows.T @ self.mixing

    def combined(self, amounts: Array) -> Array:
        return ((self.mixing @ amounts).mT @ self.rows).mT


@dataclass
class Whitened:
    """Two sets' axes, and the correlations K between their whitened variables."""

    x: Axes
    y: Axes
    cross: Array


def reciprocal(values: Array) -> Array:
    """1/values, with 0 for 0."""
    return 1 / np.where(values > 0, values, np.inf)


def rounding_of(rows: float) -> float:
    """The relative error to expect from summing or factorizing so many rows.

    Columns with repeated values, such as dummies, round the same way again and again.
    """
    return max(32, 8 * rows**0.5) * EPS


def standard_deviations(cov: Array) -> Array:
    """Roots of the diagonal, where rounding may have left a zero slightly negative."""
    return np.sqrt(np.maximum(cov.diagonal(axis1=-2, axis2=-1), 0))


def standardize(cov: Array, sd: Array) -> Array:
    """Correlations from covariances, with zeros for a variable whose sd is 0."""
    scale = reciprocal(sd)
    return cov * scale[..., None] * scale[..., None, :]


def _varying(sd: Array, grain: Array) -> Array:
    """Zero the spread of variables that differ by no more than rounding."""
    return np.where(sd > grain, sd, 0.0)


def _resolved(axes: Axes, grain: Array, floor: float) -> tuple[Axes, Array | slice]:
    """Keep the axes that rounding, in the stored values or in our sums, cannot explain."""
    noise, shortest = grain * axes.reciprocal_sd, floor * axes.lengths.max()
    if axes.sd.all() and axes.lengths.min() > max(noise.max(), shortest):
        return axes, slice(None)  # without forming the directions of a wide set
    keep = axes.lengths > np.maximum(np.sqrt(noise**2 @ axes.directions**2), shortest)
    directions = axes.directions[:, keep] * (axes.sd > 0)[:, None]
    return Axes(axes.sd, directions, axes.lengths[keep]), keep


def axes_of_covariance(cov: Array, grain: Array, rounding: float) -> Axes:
    """Axes from a covariance block; ``grain`` is the size of rounding in each variable."""
    sd = _varying(standard_deviations(cov), grain)
    values, directions = np.linalg.eigh(standardize(cov, sd))
    return _resolved(Axes(sd, directions, np.sqrt(np.maximum(values, 0))), grain, rounding**0.5)[0]


def axes_of_root(root: Array, grain: Array, rounding: float) -> tuple[Axes, Array]:
    """Axes from F, where F'F is a covariance block, and an orthonormal basis of F's columns."""
    sd = _varying(np.sqrt(np.einsum("ij,ij->j", root, root)), grain)
    axes, basis = _singular(root * reciprocal(sd), sd)
    axes, kept = _resolved(axes, grain, rounding)
    return axes, basis[:, kept]


def _singular(matrix: Array, sd: Array) -> tuple[Axes, Array]:
    """Thin SVD of a square root; through the small row-by-row product where that is safe."""
    if matrix.shape[1] > 2 * len(matrix):
        values, basis = np.linalg.eigh(matrix @ matrix.T)
        # So wide a root is the centred rows themselves, and centring makes one eigenvalue zero.
        if values[1] > WELL_CONDITIONED * values[-1]:
            lengths = np.sqrt(values[1:])
            return WideAxes(sd, lengths, matrix, basis[:, 1:] / lengths), basis[:, 1:]
    basis, lengths, transposed = np.linalg.svd(matrix, full_matrices=False)
    return Axes(sd, transposed.T, lengths), basis


def whiten_covariance(cov: Array, p: int, grain: Array, rounding: float) -> Whitened:
    """Whiten the first p variables and the rest."""
    x = axes_of_covariance(cov[:p, :p], grain[:p], rounding)
    y = axes_of_covariance(cov[p:, p:], grain[p:], rounding)
    return Whitened(x, y, x.raw_whitener.T @ cov[:p, p:] @ y.raw_whitener)


def whiten_root(root: Array, p: int, grain: Array, rounding: float) -> Whitened:
    """The same from a square root of the covariance matrix, which loses half as many digits."""
    x, x_basis = axes_of_root(root[:, :p], grain[:p], rounding)
    y, y_basis = axes_of_root(root[:, p:], grain[p:], rounding)
    return Whitened(x, y, x_basis.T @ y_basis)


def whiten_stack(covs: Array, p: int) -> Whitened:
    """Whiten a stack of covariance matrices; singular ones get lengths too short to trust."""
    sd = standard_deviations(covs)
    corr = standardize(covs, sd)

    def axes(part: slice) -> Axes:
        values, directions = np.linalg.eigh(corr[..., part, part])
        return Axes(sd[..., part], directions, np.sqrt(np.maximum(values, EPS)))

    x, y = axes(slice(p)), axes(slice(p, None))
    return Whitened(x, y, x.whitener.mT @ corr[..., :p, p:] @ y.whitener)


def partial_root(
    root: Array, c: int, grain: Array, rounding: float
) -> tuple[Array, Array, Array, Axes]:
    """Regress out the first c columns: the residual root, its grain, the slopes, their axes."""
    controls, basis = axes_of_root(root[:, :c], grain[:c], rounding)
    rest = root[:, c:]
    explained = basis.T @ rest
    slopes = controls.raw_whitener @ explained
    size = np.linalg.norm(root, axis=0)
    noise = grain + rounding * size
    return rest - basis @ explained, noise[c:] + noise[:c] @ np.abs(slopes), slopes, controls


def partial_covariance(
    cov: Array, c: int, grain: Array, rounding: float
) -> tuple[Array, Array, Array, Axes]:
    """The same for a covariance matrix, whose residual part is a Schur complement."""
    controls = axes_of_covariance(cov[:c, :c], grain[:c], rounding)
    explained = controls.raw_whitener.T @ cov[:c, c:]
    slopes = controls.raw_whitener @ explained
    noise = grain + np.sqrt(rounding * cov.diagonal())
    residual = cov[c:, c:] - explained.T @ explained
    return residual, noise[c:] + noise[:c] @ np.abs(slopes), slopes, controls
