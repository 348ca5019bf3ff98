"""Normal populations with known canonical structure, to sample from and to plan with."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..core import Array, Seed, significance
from ..core.solver import INDISTINCT, oriented, solve
from ..core.whiten import whiten_stack
from ..errors import require_choice, require_fraction, require_memory, require_whole
from ..fit.cca import cca, ridge_constants
from ..fit.report import Reported, Summary, brief
from ..fit.variable_set import pair_index
from ..inputs.moments import Moments
from ..inputs.tables import numbered
from .batches import batch_sizes, progress_bar

_LARGEST_PLAN = 10**8


@dataclass(frozen=True, repr=False)
class SimulatedFits(Reported):
    r"""Fits of many simulated samples, as arrays with a row per sample.

    See :doc:`/book/inference/resampling`.

    Attributes
    ----------
    roots : array
        Samples × pairs.
    correlations : array
        The same for the sample correlations of the variates.
    x : array
        Standardized coefficients, samples × variables × pairs, signed by the usual rule.
    y : array
        The same for the second set.

    Examples
    --------
    >>> import ccalib
    >>> fits = ccalib.Population.with_correlations([0.5], p=3, q=2).fits(50, 100, rng=0)
    >>> fits.x.shape
    (100, 3, 2)
    """

    n: int
    ridge: tuple[float, float]
    roots: Array
    correlations: Array
    x: Array
    y: Array

    def p_values(self, method: str = "rao") -> Array:
        """Sequential tests by ``method``, or one of the other three multivariate tests.

        See :doc:`/book/inference/tests`.

        >>> fits.p_values("bartlett").shape
        (100, 2)
        """
        overall = ("pillai", "hotelling_lawley", "roy")
        require_choice(method, significance.SEQUENTIAL_METHODS + overall, "method")
        if any(self.ridge):
            raise ValueError("Classical tests do not hold for ridge fits. Simulate without ridge=.")
        arguments = self.roots, self.n, self.x.shape[1], self.y.shape[1]
        if method not in overall:
            return significance.sequential(*arguments, method)["p_value"]
        if method not in (tests := significance.multivariate(*arguments)):
            raise ValueError("The Hotelling–Lawley F needs n > p + q + 1. Use a larger n.")
        return tests[method]["p_value"]

    def _report(self) -> Summary:
        count, p, pairs = self.x.shape
        heading = f"Fits of {count:,} simulated samples of {p} + {self.y.shape[1]} variables"
        heading += f", n = {self.n}" + ", ridge ({:g}, {:g})".format(*self.ridge) * any(self.ridge)
        spread = pd.DataFrame(self.correlations, columns=pair_index(pairs)).describe([0.05, 0.95])
        return brief(heading, {"Sample correlations": spread.T[["mean", "std", "5%", "95%"]]}, [])


class Population(Reported):
    r"""A normal population of two sets of variables, :math:`(X, Y) \sim N(\mu, \Sigma)`.

    See :doc:`/book/inference/resampling`.

    Parameters
    ----------
    moments, x, y
        The covariances, taken as exact whatever their n, and the names of the two sets.

    Attributes
    ----------
    moments : Moments
        The covariances of X followed by Y.
    truth : CCAResult
        The population's own canonical analysis.

    Examples
    --------
    >>> import ccalib
    >>> population = ccalib.Population.with_correlations([0.7, 0.2], p=3, q=2)
    >>> population.truth.correlations.round(6).tolist()
    [0.7, 0.2]
    """

    def __init__(self, moments: Moments, x: Any, y: Any) -> None:
        if not isinstance(moments, Moments):
            raise ValueError("Population needs Moments: wrap a matrix in Moments(cov).")
        self.truth = cca(Moments(moments.cov, mean=moments.mean), x=x, y=y)
        self._p, self._q = len(self.truth.x.names), len(self.truth.y.names)
        names = self.truth.x.names.append(self.truth.y.names)
        full = self.truth.x.rank + self.truth.y.rank == len(names)
        if not full or self.truth.roots[1] > 1 - INDISTINCT:
            raise ValueError("The covariance matrix is singular. Remove the redundant variables.")
        mean = moments.mean
        self._mean = np.zeros(len(names)) if mean is None else mean[names].to_numpy()
        self.moments = Moments(moments.cov.loc[names, names], mean=self._mean)
        self._root = np.linalg.cholesky(self.moments.cov.to_numpy())

    @classmethod
    def with_correlations(
        cls, correlations: Sequence[float], p: int, q: int, within: float = 0.0
    ) -> "Population":
        r"""A population with the given canonical correlations, padded by zeros.

        Variables i and j of one set have correlation ``within`` to the power :math:`|i - j|`, and
        :math:`\Sigma_{12} = \Sigma_{11}^{1/2} \operatorname{diag}(\rho)\, \Sigma_{22}^{1/2}`.
        See :doc:`/book/theory/sample`.

        >>> list(ccalib.Population.with_correlations([0.5], p=2, q=1).moments.names)
        ['x1', 'x2', 'y1']
        """
        require_whole(p, "p", 1)
        require_whole(q, "q", 1)
        rho = np.atleast_1d(np.asarray(correlations, dtype=float))
        if rho.ndim > 1 or len(rho) > min(p, q) or not ((rho >= 0) & (rho < 1)).all():
            raise ValueError(
                f"correlations must be at most min(p, q) = {min(p, q)} numbers, each at least 0 "
                f"and below 1; got {correlations!r}."
            )
        if not -1 < within < 1:
            raise ValueError(f"within must lie strictly between -1 and 1; got {within!r}.")
        blocks = [float(within) ** np.abs(np.subtract.outer(range(k), range(k))) for k in (p, q)]
        left, right = ((v * np.sqrt(w)) @ v.T for w, v in map(np.linalg.eigh, blocks))
        cross = left[:, : len(rho)] * rho @ right[: len(rho)]
        x, y = numbered("x", p), numbered("y", q)
        cov = np.block([[blocks[0], cross], [cross.T, blocks[1]]])
        return cls(Moments(pd.DataFrame(cov, x.append(y), x.append(y))), x, y)

    def sample(self, n: int, rng: Seed = None) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Simulate n rows of X and of Y.

        See :doc:`/book/theory/sample`.

        >>> [rows.shape for rows in population.sample(30, rng=0)]
        [(30, 3), (30, 2)]
        """
        require_whole(n, "n", 1)
        noise = np.random.default_rng(rng).standard_normal((n, len(self._mean)))
        rows = pd.DataFrame(self._mean + noise @ self._root.T, columns=self.moments.names)
        return rows.iloc[:, : self._p], rows.iloc[:, self._p :]

    def fits(
        self, n: int, n_samples: int, rng: Seed = None, ridge: float | tuple[float, float] = 0.0
    ) -> SimulatedFits:
        """Fit many simulated samples of size n. The same ``rng`` gives the same samples.

        Each covariance matrix is drawn from its Wishart distribution, so n costs nothing.
        See :doc:`/book/inference/resampling`.

        >>> population.fits(30, n_samples=1000, rng=0).correlations.shape
        (1000, 2)
        """
        width, constants = self._p + self._q, ridge_constants(ridge)
        require_whole(n, "n, which must exceed p + q,", width + 1)
        require_whole(n_samples, "n_samples", 1)
        require_memory(16 * n_samples * width**2, "This simulation", "Use fewer samples.")
        generator, diagonal, parts = np.random.default_rng(rng), np.arange(width), []
        for size in batch_sizes(n_samples, width**2):
            # Bartlett's decomposition of a Wishart matrix.
            triangle = np.tril(generator.standard_normal((size, width, width)), -1)
            squares = generator.chisquare(n - 1 - diagonal, (size, width))
            triangle[:, diagonal, diagonal] = np.sqrt(squares)
            root = self._root @ triangle
            fit = oriented(solve(whiten_stack(root @ root.mT / (n - 1), self._p), *constants))
            parts.append((fit.roots, fit.correlations, fit.x.standardized, fit.y.standardized))
        return SimulatedFits(n, constants, *map(np.concatenate, zip(*parts, strict=True)))

    def required_n(
        self,
        *,
        power: float | None = None,
        coefficient_error: float | None = None,
        pair: int = 1,
        alpha: float = 0.05,
        n_samples: int = 2000,
        rng: Seed = None,
        progress: bool = True,
    ) -> int:
        r"""The smallest n, found by simulation, that meets every target given.

        ``power`` is the chance that Rao's sequential tests at level ``alpha`` keep ``pair``.
        ``coefficient_error`` is the mean over samples of :math:`\|\hat a - a\|/\|a\|`, on the
        standardized scale and with the better sign, in the worse of the two sets. The answer
        has a simulation error of a few per cent. See :doc:`/book/inference/resampling`.

        >>> population.required_n(power=0.8, rng=0) < 30
        True
        """
        self._require_reachable(power, coefficient_error, pair, alpha)
        seed = int(np.random.default_rng(rng).integers(2**63))

        def enough(n: int) -> bool:
            fits = self.fits(n, n_samples, seed)
            bar.update()
            kept = (fits.p_values()[:, :pair] <= alpha).all(axis=1)
            accurate = coefficient_error is None or self._error(fits, pair) <= coefficient_error
            return accurate and kept.mean() >= (power or 0)

        low = self._p + self._q
        high = 2 * low
        with progress_bar(None, "sample sizes tried", progress) as bar:
            while not enough(high):
                low, high = high, 2 * high
                if high > _LARGEST_PLAN:
                    raise ValueError(f"No n up to {low:,} meets the target. Ask for less.")
            while high - low > 1:
                middle = (low + high) // 2
                low, high = (low, middle) if enough(middle) else (middle, high)
        return high

    def _report(self) -> Summary:
        tables = {"Canonical correlations": self.truth.correlations.to_frame()}
        return brief(f"A normal population of {self._p} + {self._q} variables", tables, [])

    def _require_reachable(
        self, power: float | None, error: float | None, pair: int, alpha: float
    ) -> None:
        roots = self.truth.roots.to_numpy()
        require_whole(pair, "pair", 1, len(roots))
        require_fraction(alpha, "alpha")
        if power is None and error is None:
            raise ValueError("Give a target: power=, coefficient_error=, or both.")
        for name, target in (("power", power), ("coefficient_error", error)):
            if target is not None:
                require_fraction(target, name)
        if roots[pair - 1] < INDISTINCT:
            raise ValueError(f"Pair {pair} has correlation 0: no n can find it. Choose another.")
        if error is not None and (np.abs(roots - roots[pair - 1]) < INDISTINCT).sum() > 1:
            raise ValueError(
                f"Pair {pair} is tied, so its coefficients are not unique. Use power=."
            )

    def _error(self, fits: SimulatedFits, pair: int) -> float:
        errors = []
        for side, found in ((self.truth.x, fits.x), (self.truth.y, fits.y)):
            true, found = side.standardized_coefficients[pair].to_numpy(), found[..., pair - 1]
            gaps = [np.linalg.norm(found - sign * true, axis=1) for sign in (1, -1)]
            errors.append(np.minimum(*gaps).mean() / np.linalg.norm(true))
        return float(max(errors))
