"""Anderson and Carney's (1974) simulation of ridge CCA, rerun with many more samples."""

from functools import cache

import numpy as np
import pandas as pd

from ..core import Array
from ..inference.simulation import Population, SimulatedFits
from ..inputs.moments import Moments
from .reproductions import Tables

CONSTANTS = (0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.75, 1)
THEIR_SAMPLES, OUR_SAMPLES, SEED = 80, 2000, 1974
_PAIRS = range(1, 6)
_UPPER_TRIANGLE = """
    -.107 .089 .309 .530 .613 .085  .506 .013  .003
          .089 .309 .530 .103 .595 -.005 .523  .003
               .346 .587 .248 .228  .426 .446  .003
                    .735 .384 .459  .459 .384  .004
                         .553 .553  .553 .553 -.022
                              .184  .633 .143  .000
                                    .143 .633  .000
                                         .184  .000
                                               .000
"""


def ridge_population() -> Population:
    """The population of Anderson and Carney's experiment. See :doc:`/book/inference/ridge`.

    Examples
    --------
    >>> from ccalib.course import ridge_population
    >>> ridge_population().truth.correlations.round(2).tolist()
    [0.8, 0.6, 0.4, 0.2, 0.11]
    """
    upper = np.zeros((10, 10))
    upper[np.triu_indices(10, 1)] = [float(entry) for entry in _UPPER_TRIANGLE.split()]
    names = [f"{side}{i}" for side in "xy" for i in _PAIRS]
    matrix = pd.DataFrame(upper + upper.T + np.eye(10), names, names)
    return Population(Moments(matrix), names[:5], names[5:])


def _errors(found: Array, true: Array) -> dict[str, Array]:
    inner = (found * true).sum(axis=1)
    length, true_length = (found**2).sum(axis=1), (true**2).sum(axis=0)
    return {
        "distance": (length + true_length - 2 * np.abs(inner)) / true_length,
        "angle": 1 - inner**2 / (length * true_length),
    }


def _true_correlations(population: Population, fits: SimulatedFits) -> Array:
    cov = population.moments.cov.to_numpy()
    a, b = fits.x, fits.y
    variances = (a * (cov[:5, :5] @ a)).sum(axis=1) * (b * (cov[5:, 5:] @ b)).sum(axis=1)
    return (a * (cov[:5, 5:] @ b)).sum(axis=1) / np.sqrt(variances)


@cache
def rerun() -> tuple[Tables, Tables]:
    """Our tables, and the standard error of the difference from a figure obtained their way."""
    population = ridge_population()
    a, b = population.truth.x.coefficients, population.truth.y.coefficients
    cells = []

    def record(
        table: str, row: object, k: float, draws: Array, theirs: int = THEIR_SAMPLES
    ) -> None:
        error = draws.std(ddof=1) * np.sqrt(1 / theirs + 1 / len(draws))
        cells.append((table, str(row), f"{k:g}", draws.mean(), error))

    grid = [(50, k1, k2) for k1 in CONSTANTS for k2 in CONSTANTS] + [(100, k, k) for k in CONSTANTS]
    for n, k1, k2 in grid:
        fits = population.fits(n, OUR_SAMPLES, SEED, ridge=(k1, k2))
        errors = {"a": _errors(fits.x, a.to_numpy()), "b": _errors(fits.y, b.to_numpy())}
        true_correlations = _true_correlations(population, fits)
        for i, pair in enumerate(_PAIRS):
            for side, measures in errors.items():
                for name, draws in measures.items() if n == 50 else ():
                    record(f"Table A.1, {name} of {side}{pair}", f"{k1:g}", k2, draws[:, i])
                if k1 == k2:
                    table = "Table 4.1" if n == 50 else "Table 4.3"
                    record(table, f"{side}{pair}", k1, measures["distance"][:, i])
            if k1 == k2:
                table = "Table 4.2" if n == 50 else "mean correlations, n = 100"
                record(table, pair, k1, fits.roots[:, i])
            if k1 == k2 and n == 50:
                record("Table A.2, diagonal", pair, k1, true_correlations[:, i], theirs=1)
    long = pd.DataFrame(cells, columns=["table", "row", "column", "mean", "error"])
    means, errors_by_table = (
        {
            str(name): part.pivot(index="row", columns="column", values=value)
            for name, part in long.groupby("table")
        }
        for value in ("mean", "error")
    )
    return means | _population_tables(population), errors_by_table


def _population_tables(population: Population) -> Tables:
    truth, cov = population.truth, population.moments.cov.to_numpy()
    blocks = {"X": cov[:5, :5], "Y": cov[5:, 5:]}
    roots = {name: np.linalg.eigvalsh(block)[::-1] for name, block in blocks.items()}
    signs = np.array([1, -1, -1, -1, 1])  # the paper's choice
    return {
        "population correlations": truth.correlations.to_frame(),
        "roots of the blocks": pd.DataFrame(roots, _PAIRS),
        "A": (truth.x.coefficients * signs).T,
        "B": (truth.y.coefficients * signs).T,
    }
