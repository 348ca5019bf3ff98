"""Step-wise permutation of canonical variates (Winkler and others, NeuroImage 2020)."""

import numpy as np

from . import EPS, Array
from .solver import Variates


def residual_coordinates(controls: Array, rows: Array) -> Array:
    """Rows in an orthonormal basis of what the mean and k controls leave: n - k - 1 of them.

    Residuals are not exchangeable, but for normal errors these are (Huh and Jhun 2001).
    Householder reflections change the basis without forming an n × n matrix.
    """
    design = np.c_[np.ones(len(rows)), controls]
    reflectors, scales = np.linalg.qr(design, mode="raw")
    for k, scale in enumerate(scales):
        normal = np.r_[1, reflectors[k, k + 1 :]]
        rows = (rows - scale * np.outer(normal, normal @ rows))[1:]
    return rows


def centred_within(rows: Array, groups: Array) -> Array:
    """Each row less its group's mean. The groups are numbered from 0."""
    totals = np.zeros((groups.max() + 1, rows.shape[1]))
    np.add.at(totals, groups, rows)
    return rows - (totals / np.bincount(groups)[:, None])[groups]


def completed(variates: Variates, centred: Array) -> Array:
    """Orthonormal columns: a set's variates, then a basis of the rest of its space."""
    rotation = np.linalg.qr(variates.weights, mode="complete").Q
    return np.linalg.qr(centred @ variates.axes.raw_whitener @ rotation).Q


def stepwise_statistics(u: Array, v: Array, orders: Array) -> Array:
    """For each order of u's rows and each k, -Σ ln(1 - r²) of the variates from k on.

    u is the smaller set. Its later variates are orthogonal to v's first k, and once shuffled they
    are not, so those k are controlled for. The sum is then a difference of two log determinants,
    and no root need be found.
    """
    cross = np.take(u, orders, axis=0).mT @ v
    statistics = np.empty((len(orders), u.shape[1]))
    for k in range(u.shape[1]):
        earlier, rest = cross[:, k:, :k], cross[:, k:, k:]
        free = np.eye(rest.shape[1]) - (earlier @ earlier.mT if k else 0)
        sign, log_det = np.linalg.slogdet(free - rest @ rest.mT)
        # A perfect correlation leaves only rounding in the determinant.
        log_det = np.where(sign > 0, log_det, np.log(EPS) * rest.shape[1])
        statistics[:, k] = np.maximum(np.linalg.slogdet(free).logabsdet - log_det, 0)
    return statistics


def ridge_statistics(u: Array, v: Array, orders: Array) -> Array:
    """For each order of u's rows: the sum of the squared roots, then the largest s - 1 times.

    A penalized pair cannot be removed exactly. But if only k - 1 pairs are real, root k is at
    most the first root of smaller, unrelated sets, and shuffling those gives at most this one.
    """
    cross = np.take(u, orders, axis=0).mT @ v
    squares = np.linalg.eigvalsh(cross @ cross.mT)
    return np.c_[squares.sum(axis=1), squares[:, -1:].repeat(u.shape[1] - 1, axis=1)]


def shuffles(blocks: list[Array], n: int, count: int, rng: np.random.Generator) -> Array:
    """Random orders of n rows. Each array lists equal-sized blocks that may change places.

    A leading axis, if there is one, runs over groups that are shuffled separately.
    """
    if not blocks:
        orders = np.tile(np.arange(n), (count, 1))
        return rng.permuted(orders, axis=1, out=orders)
    orders = np.empty((count, n), dtype=int)
    for rows in blocks:
        numbers = np.arange(rows.size // rows.shape[-1]).reshape(rows.shape[:-1])
        places = rng.permuted(np.tile(numbers, (count, 1, 1)), axis=2)
        orders[:, rows] = rows.reshape(-1, rows.shape[-1])[places.reshape(count, *numbers.shape)]
    return orders
