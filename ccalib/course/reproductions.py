"""Our versions of the published tables that follow from data, labelled as in published.csv."""

import numpy as np
import pandas as pd

from .. import datasets
from ..core import Array, significance
from ..fit.cca import cca
from ..fit.result import CCAResult

Tables = dict[str, pd.DataFrame]
LITERACY, SCIENCE = ["read", "write"], ["math", "science", "female"]


def _column(name: str, values: object) -> pd.DataFrame:
    series = pd.Series(values)  # type: ignore[call-overload]
    return pd.DataFrame(
        {name: series if isinstance(values, dict) else series.set_axis(series.index + 1)}
    )


def _both(fit: CCAResult, name: str) -> pd.DataFrame:
    return pd.concat([getattr(fit.x, name), getattr(fit.y, name)])


def _power(matrix: pd.DataFrame, exponent: float) -> pd.DataFrame:
    values, vectors = np.linalg.eigh(matrix)
    return pd.DataFrame(vectors * values**exponent @ vectors.T, matrix.index, matrix.index)


def _first_row_positive(vectors: Array) -> Array:
    return vectors * np.sign(vectors[0])


def chicken_bones() -> Tables:
    fit = cca(datasets.chicken_bones(), x=["skull_length", "skull_breadth"], y=["femur", "tibia"])
    explained = {"head": fit.x.variance_explained, "leg": fit.y.variance_explained}
    return {
        "correlations": fit.correlations.to_frame(),
        "A": fit.x.coefficients.T,
        "B": fit.y.coefficients.T,
        "A inverse": fit.x.loadings,
        "B inverse": fit.y.loadings,
        **{f"error {block}": table for block, table in fit.error_matrices(1)._asdict().items()},
        "loadings as used for variance": _both(fit, "loadings"),
        "variance explained": pd.DataFrame(explained).T,
    }


def mmreg_in_r() -> Tables:
    """R's routines sign each variate as they please; the lists of ±1 follow their output."""
    students = datasets.mmreg()
    fit, cov = cca(students, x=LITERACY, y=SCIENCE), students.cov
    s11 = cov.loc[LITERACY, LITERACY]
    s12 = cov.loc[LITERACY, SCIENCE]
    s22 = cov.loc[SCIENCE, SCIENCE]
    a, b = fit.x.coefficients, fit.y.coefficients
    f = _power(s22, 0.5) @ b
    f[3] = _first_row_positive(np.cross(f[1], f[2]))  # completes B
    full_b, root_n = _power(s22, -0.5) @ f, np.sqrt((students.n or 0) - 1)
    values, vectors = np.linalg.eigh(s11)
    between = full_b.T @ s12.T @ -a
    return {
        "covariance of X": s11,
        "eigenvalues of S11": _column("value", values[::-1]),
        "eigenvectors of S11": pd.DataFrame(
            _first_row_positive(vectors[:, ::-1]) * [-1, 1], LITERACY, [1, 2]
        ),
        "eigenvalues for X": (fit.roots**2).to_frame("value"),
        "eigenvalues for Y": (between**2).sum(axis=1).to_frame("value"),
        "e": _power(s11, 0.5) @ -a,
        "f": f,
        "a": -a,
        "b": full_b,
        "first pair in the prose": pd.concat([-a[1], b[1]]).to_frame("coefficient"),
        "correlations of V with U": between,
        "loadings of Y": full_b.T @ s22 / fit.y.sd,
        "loadings of X": -fit.x.loadings.T,
        "cancor correlations": fit.correlations.to_frame(),
        "cancor xcoef": a / root_n,
        "cancor ycoef": full_b * [1, 1, -1] / root_n,
        "cancor centres": pd.DataFrame({"mean": students.mean}),
        "cc xcoef": a * [-1, 1],
        "cc ycoef": b * [-1, 1],
    }


def mmreg_in_spss() -> Tables:
    fit = cca(datasets.mmreg(), x=LITERACY, y=SCIENCE)
    regression = cca(datasets.mmreg(), x=SCIENCE, y=LITERACY).regression()
    r, n, p, q = fit.correlations, fit.n or 0, fit.x.rank, fit.y.rank
    odds = pd.Series(significance.odds(r.to_numpy()), r.index)
    percent = 100 * odds / odds.sum()

    def variance(by_u: pd.Series, by_v: pd.Series) -> pd.DataFrame:
        shares = 100 * pd.DataFrame({"by U": by_u, "by V": by_v})
        return shares.join(shares.cumsum().add_suffix(", cumulative"))

    design = {"cases": n, "S": min(p, q), "M": (abs(p - q) - 1) / 2, "N": (n - p - q - 2) / 2}
    roots = {"eigenvalue": odds, "percent": percent, "cumulative": percent.cumsum()}
    return {
        "design": _column("value", design),
        "multivariate tests": fit.multivariate_tests(),
        "eigenvalues": pd.DataFrame(roots | {"correlation": r, "squared": r**2}),
        "dimension reduction": fit.sequential_tests(),
        "univariate tests": regression.tests,
        "raw coefficients": _both(fit, "coefficients"),
        "standardized coefficients": _both(fit, "standardized_coefficients"),
        "loadings": _both(fit, "loadings"),
        "variance of X": variance(fit.x.variance_explained, fit.x.redundancy),
        "variance of Y": variance(fit.y.redundancy, fit.y.variance_explained),
        **{
            f"regression of {name}": pd.DataFrame(regression.coefficients.loc[name])
            for name in LITERACY
        },
    }


def mmreg_at_ucla() -> Tables:
    students = datasets.mmreg()
    fit = cca(students, x=students.names[:3], y=students.names[3:])
    redundancy = {"X": fit.x.redundancy.sum(), "Y": fit.y.redundancy.sum()}
    return {
        "sequential tests": fit.sequential_tests(),
        "multivariate tests": fit.multivariate_tests(),
        "raw coefficients": fit.x.coefficients,
        "total redundancy": _column("value", redundancy),
    }


def heights() -> Tables:
    early, late = datasets.heights_500mb(), datasets.heights_500mb("2005-2009")
    fit = cca(early, x=early.names[:30], y=early.names[30:])
    share = fit.total_variance_share
    sums = pd.Series({"sum of 15": share.iloc[:15].sum(), "sum of 30": share.sum()})
    table = pd.DataFrame({"correlation": fit.roots, "squared": fit.roots**2})
    table = pd.concat([table, pd.concat([share, sums]).rename("share")], axis=1)
    shift, n = np.asarray(late.mean) - np.asarray(early.mean), late.n or 0
    squares = late.cov.to_numpy() * (n - 1) / n + np.outer(shift, shift)
    error = np.vstack([-fit.slopes(), np.eye(30)])
    text = {
        "cases": fit.n,
        "significant pairs": (fit.sequential_tests("lawley")["p_value"] < 0.025).cummin().sum(),
        "share of 2005-2009": 1 - np.trace(error.T @ squares @ error) / np.trace(squares[30:, 30:]),
    }
    return {"Table 1": table, "pairs": table, "text": _column("value", text)}
