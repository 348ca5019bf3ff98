"""Bootstrap intervals for correlations, coefficients and loadings."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..core import Array, Seed
from ..core.bootstrap import Resampler, circular_picks, counts, describe_fits
from ..core.solver import INDISTINCT, solve
from ..errors import require_choice, require_fraction, require_memory, require_whole, warn
from ..fit.cca import fit_problem, ridge_constants
from ..fit.report import Reported, Summary, brief
from ..fit.result import CCAResult
from ..fit.rows import residuals, subset
from ..inputs.problem import Rows, as_rows, whiten_rows
from .batches import batch_sizes, progress_bar
from .rows import is_number, whitened_controls

_HELD_VALUES = 2**22  # draws held at once, unless that is fewer than _SMALLEST_GROUP of them
_SMALLEST_GROUP = 2000
_FEW_BLOCKS = 10


class SetIntervals(NamedTuple):
    """Intervals for one set, indexed by variable and pair."""

    coefficients: pd.DataFrame
    standardized_coefficients: pd.DataFrame
    loadings: pd.DataFrame


@dataclass(frozen=True, repr=False)
class BootstrapResult(Reported):
    """The outcome of :func:`bootstrap`. See :doc:`/book/inference/resampling`.

    Every table has the columns estimate, bias, standard_error, lower and upper.

    Attributes
    ----------
    correlations : DataFrame
        A row per pair.
    x : named tuple
        ``coefficients``, ``standardized_coefficients`` and ``loadings``, by variable and pair.
    y : named tuple
        The same for the second set.
    n_degenerate : int
        Resamples left out because a set lost rank or a correlation was 1.
    n_reordered : int
        Resamples whose pairs came in another order than the original fit's.
    distribution : DataFrame
        The correlations of the resamples (of the first group, in a very long run).

    Examples
    --------
    >>> import ccalib
    >>> birds = ccalib.datasets.penguins().dropna()
    >>> ccalib.bootstrap(birds.iloc[:, 2:4], birds.iloc[:, 4:6], 200, rng=0).x.loadings.shape
    (4, 5)
    """

    correlations: pd.DataFrame
    n_resamples: int
    n_degenerate: int
    n_reordered: int
    confidence_level: float
    x: SetIntervals
    y: SetIntervals
    distribution: pd.DataFrame
    fit: CCAResult

    def _report(self) -> Summary:
        tables = {"Canonical correlations": self.correlations}
        for role, side in (("X", self.x), ("Y", self.y)):
            first = side.loadings.xs(1, level="pair")
            tables[f"Loadings of {role} on pair 1"] = pd.DataFrame(first)
        heading = f"Bootstrap of {self.n_resamples:,} resamples, n = {self.fit.n}"
        notes = [
            f"{self.n_reordered} resamples had their pairs in another order, and "
            f"{self.n_degenerate} were degenerate.",
            "For ρ₁ itself these limits cover too seldom; use robust_interval.",
        ]
        heading += f", with {100 * self.confidence_level:g}% limits"
        return brief(heading, tables, notes + self.fit.notes)


def bootstrap(
    X: Any,
    Y: Any = None,
    n_resamples: int = 9999,
    rng: Seed = None,
    *,
    x: Any = None,
    y: Any = None,
    partial: Any = None,
    ridge: float | tuple[float, float] = 0.0,
    blocks: Any = None,
    confidence_level: float = 0.95,
    method: str = "percentile",
    missing: str = "raise",
    progress: bool = True,
    screen: bool = True,
) -> BootstrapResult:
    r"""Refit on rows drawn with replacement, with signs and order aligned to the original fit.

    ``"percentile"`` limits are the quantiles :math:`\theta^*_{\alpha/2}` and
    :math:`\theta^*_{1-\alpha/2}` of the refits. They inherit the upward bias of
    :math:`\hat\rho`, twice over, and cover too seldom when n is small. ``"basic"`` limits,
    :math:`2\hat\theta - \theta^*`, reflect the bias away. For :math:`\rho_1` itself, use
    :func:`robust_interval`. On very skewed rows the loadings' limits cover too seldom as well.
    See :doc:`/book/inference/resampling`.

    Memory does not grow with ``n_resamples``: a run whose draws would exceed 32 MiB is made in
    equal groups of at least 1,000, and the groups' quantiles are averaged.

    Parameters
    ----------
    X, Y, x, y, missing, n_resamples, rng, progress
        As in :func:`permutation_test`.
    screen
        As in :func:`cca`, for codes and far rows.
    partial, ridge
        As in :func:`cca`. Each resample is regressed on its own controls, and standardized
        afresh. Ridge intervals show how the penalized fit varies, and not how far it is biased.
        With more variables than rows a resample has fewer pairs; the last ones then get NaN.
    blocks
        For dependent rows. A length draws runs of so many rows, which start anywhere and wrap
        round the end. A label for each row, or a column's name, draws whole clusters.

    Examples
    --------
    >>> import ccalib
    >>> birds = ccalib.datasets.penguins().dropna()
    >>> result = ccalib.bootstrap(birds.iloc[:, 2:4], birds.iloc[:, 4:6], 999, rng=0)
    >>> list(result.correlations.columns)
    ['estimate', 'bias', 'standard_error', 'lower', 'upper']
    """
    require_whole(n_resamples, "n_resamples", 2)
    require_fraction(confidence_level, "confidence_level")
    require_choice(method, ("percentile", "basic"), "method")
    constants = ridge_constants(ridge)
    rows = as_rows(X, Y, x, y, partial, missing=missing, screen=screen)
    fit = fit_problem(whiten_rows(rows), constants, rows, "strays")
    draw = _scheme(blocks, rows, np.random.default_rng(rng))
    if fit._solution.roots[0] >= 1 - INDISTINCT:
        raise ValueError("A correlation is 1 in every resample. Remove the variable named above.")
    sides = fit._solution.x, fit._solution.y
    sets = [table for s in sides for table in (s.coefficients, s.standardized, s.loadings)]
    estimate = np.concatenate([fit._solution.correlations, *sets], axis=None)
    largest_group = min(n_resamples, max(_SMALLEST_GROUP, _HELD_VALUES // len(estimate)))
    require_memory(24 * largest_group * len(estimate), "This bootstrap", "Use fewer variables.")
    n_groups = -(-n_resamples // largest_group)

    resampler = _RidgeResampler(rows, fit) if any(constants) else _resampler(rows, fit)
    tail = (1 - confidence_level) / 2
    used, n_reordered, totals, first = 0, 0, np.zeros((4, len(estimate))), None
    with progress_bar(n_resamples, "resamples", progress) as bar:
        for group in range(n_groups):
            draws, reordered = _draw(resampler, (n_resamples + group) // n_groups, draw, bar)
            if not len(draws):
                continue
            first = draws[:, : sets[0].shape[1]].copy() if first is None else first
            totals += _totals(draws, estimate, tail)
            used, n_reordered = used + len(draws), n_reordered + reordered
    _report_degenerate(n_resamples - used, n_resamples)

    bias, mean_square, below, above = totals / used
    error = np.sqrt(np.maximum(mean_square - bias**2, 0) * used / (used - 1))
    below, above = (below, above) if method == "percentile" else (-above, -below)
    columns = np.column_stack([estimate, bias, error, estimate + below, estimate + above])
    correlations, *tables = _label(columns, fit)
    if np.isnan(bias).any():
        warn(
            f"Some resamples had too few distinct rows for pair {np.isnan(bias).argmax() + 1} and "
            "later ones, whose intervals are NaN. The earlier pairs are not affected."
        )
    return BootstrapResult(
        correlations,
        n_resamples,
        n_resamples - used,
        n_reordered,
        confidence_level,
        SetIntervals(*tables[:3]),
        SetIntervals(*tables[3:]),
        pd.DataFrame(first, columns=correlations.index),
        fit,
    )


def _resampler(rows: Rows, fit: CCAResult) -> Resampler:
    x, y = residuals(rows, fit._problem)
    return Resampler(fit._solution, x, y, whitened_controls(rows, fit._problem))


class _RidgeResampler:
    """Refits one resample at a time, since a ridge depends on each one's own standardization."""

    def __init__(self, rows: Rows, fit: CCAResult) -> None:
        self.rows, self.fit = rows, fit
        self.values_each = rows.x.values.size + rows.y.values.size
        # A set without a ridge of its own must keep its rank.
        self.least = np.where(fit.ridge, 1, fit._solution.cross.shape)

    def refit_counts(self, times: Array) -> tuple[list[Array], int]:
        drawn = [replace(subset(self.rows, t > 0), weights=t[t > 0]) for t in times]
        sets = [whiten_rows(rows).whitened for rows in drawn if len(rows.x.values) > 1]
        fits = [solve(w, *self.fit.ridge) for w in sets if (w.cross.shape >= self.least).all()]
        return describe_fits(self.fit._solution, fits)


def _scheme(blocks: Any, rows: Rows, rng: np.random.Generator) -> Callable[[int], Array]:
    """A function that makes so many resamples, each as the number of times every row is drawn."""
    n = len(rows.x.values)
    if blocks is None:
        return lambda size: counts(rng.integers(n, size=(size, n)))
    if is_number(blocks):
        require_whole(blocks, "blocks, as a length,", 1, n // 2)
        _require_blocks(n // blocks)
        return lambda size: counts(circular_picks(n, blocks, size, rng))
    codes, names = rows.labels(blocks, "blocks")
    _require_blocks(len(names))
    return lambda size: counts(rng.integers(len(names), size=(size, len(names))))[:, codes]


def _require_blocks(count: int) -> None:
    if count < 2:
        raise ValueError("All the rows are in one block, so no resample differs. Use more blocks.")
    if count < _FEW_BLOCKS:
        warn(f"Intervals from only {count} blocks are too short. Use more blocks if you can.")


def _totals(draws: Array, estimate: Array, tail: float) -> Array:
    """Sums of the deviations and of their squares, and their two quantiles times their number."""
    count, deviations = len(draws), np.subtract(draws.T, estimate[:, None], order="C")
    deviations.sort()  # several times quicker than the selection in np.quantile
    fractions, places = np.modf(np.array([tail, 1 - tail]) * (count - 1))
    low, high = (deviations.take(places.astype(int) + i, axis=1, mode="clip") for i in (0, 1))
    sums = deviations.sum(axis=1)
    limits = np.where(np.isnan(sums), np.nan, (low + fractions * (high - low)).T)
    return np.array([sums, np.vecdot(deviations, deviations), *(count * limits)])


def _draw(
    resampler: Resampler | _RidgeResampler, count: int, draw: Callable[[int], Array], bar: Any
) -> tuple[Array, int]:
    draws, n_reordered = [], 0
    for size in batch_sizes(count, resampler.values_each):
        statistics, reordered = resampler.refit_counts(draw(size))
        draws.append(np.hstack([s.reshape(len(s), np.prod(s.shape[1:])) for s in statistics]))
        n_reordered += reordered
        bar.update(size)
    return np.vstack(draws), n_reordered


def _report_degenerate(count: int, total: int) -> None:
    cause = (
        f"{count} of {total} resamples were degenerate: a set lost rank, or too few distinct "
        "rows forced a correlation of 1."
    )
    remedy = "Use fewer variables, or merge rare categories."
    if total - count < 2:
        raise ValueError(f"{cause} Nothing is left to make intervals from. {remedy}")
    if count:
        warn(f"{cause} The intervals come from the rest. {remedy}")


def _label(columns: Array, fit: CCAResult) -> list[pd.DataFrame]:
    pairs = fit.correlations.index
    x, y = (
        pd.MultiIndex.from_product([side.names.to_flat_index(), pairs], names=["variable", "pair"])
        for side in (fit.x, fit.y)
    )
    indexes = [pairs, x, x, x, y, y, y]
    parts = np.split(columns, np.cumsum([len(index) for index in indexes])[:-1])
    # Basic limits can overshoot what a correlation or a loading can be.
    for part, least in ((parts[0], 0), (parts[3], -1), (parts[6], -1)):
        part[:, 3:] = part[:, 3:].clip(least, 1)
    names = pd.Index(["estimate", "bias", "standard_error", "lower", "upper"])
    return [pd.DataFrame(part, index, names) for part, index in zip(parts, indexes, strict=True)]
