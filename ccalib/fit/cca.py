"""``cca``: solve a problem, refusing what has no answer and flagging what has an odd one."""

from typing import Any

import numpy as np
import pandas as pd

from ..core.solver import INDISTINCT, Solution, oriented, solve
from ..core.whiten import ILL_CONDITIONED, Axes
from ..errors import listing, warn
from ..inputs.doubts import doubts
from ..inputs.precision import SINGLE
from ..inputs.problem import Problem, Rows, read_problem
from .result import CCAResult
from .screen import Checks, screen_rows


def cca(
    X: Any,
    Y: Any = None,
    *,
    x: Any = None,
    y: Any = None,
    ridge: float | tuple[float, float] = 0.0,
    partial: Any = None,
    weights: Any = None,
    missing: str = "raise",
    screen: bool = True,
) -> CCAResult:
    r"""Find the pairs of linear combinations of two sets of variables that correlate most.

    The canonical correlations are the singular values of

    .. math:: K = (R_{11} + k_1 I)^{-1/2} R_{12} (R_{22} + k_2 I)^{-1/2},

    with :math:`k_1 = k_2 = 0` in the classical analysis. See :doc:`/book/theory/theorem`.

    Parameters
    ----------
    X, Y
        Two arrays or DataFrames with the same rows; or one DataFrame or
        :class:`Moments`, with ``x`` and ``y``.
    x, y
        The names of the variables in each set.
    ridge
        A constant k, or a pair (k1, k2), added to the diagonals of the correlation matrices.
    partial
        Control variables to regress out of both sets: a table, or a list of names.
    weights
        The frequency of each row: a column, or its name. ``n`` is their sum.
    missing
        ``"raise"``, or ``"drop"`` to use only the complete rows.
    screen
        Whether to warn of a code such as -999, of a few far rows that make the answer, and of
        rows for which the classical tests fail; see :doc:`/book/further/real-data`. No number
        changes and no row is dropped. False also accepts rows that look like a matrix.

    Examples
    --------
    >>> import ccalib
    >>> bones = ccalib.datasets.chicken_bones()
    >>> fit = ccalib.cca(bones, x=["skull_length", "skull_breadth"], y=["femur", "tibia"])
    >>> fit.correlations.round(3).tolist()
    [0.631, 0.057]
    """
    constants = ridge_constants(ridge)
    problem, rows = read_problem(X, Y, x, y, partial, weights, missing, screen)
    return fit_problem(problem, constants, rows)


def ridge_constants(ridge: Any) -> tuple[float, float]:
    """Read one constant or a pair."""
    try:
        single = isinstance(ridge, float) or not np.ndim(ridge)
        k1, k2 = map(float, (ridge, ridge) if single else ridge)
    except (TypeError, ValueError):
        k1 = k2 = np.nan
    if not (0 <= k1 < np.inf and 0 <= k2 < np.inf):
        raise ValueError(
            f"ridge must be a finite number k ≥ 0 or a pair (k1, k2) of them; got {ridge!r}."
        )
    return k1, k2


def forced_correlations(problem: Problem) -> int:
    """How many classical correlations equal 1 only because there are too few cases."""
    if problem.n is None:
        return 0
    x, y = problem.whitened.x, problem.whitened.y
    return max(0, int(np.ceil(x.rank + y.rank - (problem.n - 1 - problem.n_controls))))


def require_variation(problem: Problem, when: str = "") -> None:
    """Refuse a set in which nothing varies."""
    crowded = problem.n is not None and problem.n_controls >= problem.n - 1
    x, y = problem.whitened.x, problem.whitened.y
    for role, axes, names in (("X", x, problem.x_names), ("Y", y, problem.y_names)):
        if not axes.rank:
            after = " once the control variables are removed" if problem.controls else when
            fewer = f", or use fewer controls than {problem.n_controls} for {problem.n} cases"
            raise ValueError(
                f"Every variable in {role} ({listing(names)}) is constant{after}, so there is "
                f"nothing to correlate. Give it a variable that varies{fewer * crowded}."
            )


def fit_problem(
    problem: Problem,
    ridge: tuple[float, float] = (0.0, 0.0),
    rows: Rows | None = None,
    checks: Checks = "tests",
) -> CCAResult:
    """Solve a whitened problem and label the answer. Its rows, if given, are screened."""
    require_variation(problem)
    if not any(ridge) and (forced := forced_correlations(problem)):
        p, q = len(problem.x_names), len(problem.y_names)
        controls = f" and {problem.n_controls} controls" if problem.controls else ""
        raise ValueError(
            f"n = {problem.n} is too small for {p} + {q} variables{controls}: perfect "
            f"correlations are forced (at least {forced}), whatever the data. Use ridge=, fewer "
            f"variables, or more than {p + q + problem.n_controls} cases. (A matrix of "
            f"correlations belongs in Moments.){problem.remark}"
        )
    solution = oriented(solve(problem.whitened, *ridge))
    notes = _input_notes(problem, ridge) + _perfect_notes(problem, solution)
    if rows and rows.screen:
        notes += doubts(rows, problem, ridge)
        notes += screen_rows(rows, problem, solution, ridge, checks)
    for note in notes:
        warn(note)
    return CCAResult(problem, solution, ridge, notes)


def _input_notes(problem: Problem, ridge: tuple[float, float]) -> list[str]:
    notes = []
    sets = [
        ("X", problem.whitened.x, problem.x_names, ridge[0]),
        ("Y", problem.whitened.y, problem.y_names, ridge[1]),
    ]
    if problem.controls:
        sets.append(("partial", problem.controls.axes, problem.controls.names, 0.0))
    for role, axes, names, k in sets:
        varying, count = axes.sd > 0, np.count_nonzero(axes.sd)
        if count < len(names):
            after = " once the control variables are removed" if problem.controls else ""
            notes.append(
                f"In {role}, {listing(names[~varying])} is constant{after}, and gets coefficient "
                "0. Remove it to silence this warning."
            )
        if k or not axes.rank:
            continue
        if role != "partial" and problem.n and axes.rank >= problem.n - 1 - problem.n_controls:
            notes.append(
                f"{role} has too many variables for n = {problem.n} and no ridge of its own, so "
                "perfect correlations are forced. Give it a positive constant in ridge=."
            )
        elif axes.rank < count:
            # A variable free of every dependence lies wholly in the span of the axes.
            involved = varying & ((axes.directions**2).sum(axis=1) < 1 - 1e-12)
            notes.append(
                f"In {role}, {listing(names[involved])} are collinear. The fit and its tests use "
                f"the true rank, {axes.rank} of {len(names)}; the coefficients of these variables "
                "are one choice among many. Remove the redundant ones to make them unique."
            )
        elif 0 < axes.conditioning < SINGLE and any(
            (role, name) in problem.single for name in _in_shortest(axes, names)
        ):
            notes.append(
                f"{role} is nearly collinear and stored in single precision, so the fit may rest "
                "on rounding. Remove any variable that was computed from others."
            )
        elif problem.share_left and problem.share_left * axes.conditioning < ILL_CONDITIONED:
            notes.append(
                f"In {role}, {listing(_in_shortest(axes, names))} are nearly collinear"
                f"{' with each other or the controls' if problem.controls else ''}, "
                "and a fit from moments may keep fewer than six digits. Pass the rows instead."
            )
    return notes


def _perfect_notes(problem: Problem, solution: Solution) -> list[str]:
    if solution.roots[0] < 1 - INDISTINCT:
        return []
    perfect = solution.roots >= 1 - INDISTINCT
    x_used, y_used = (
        np.abs(side.standardized[:, perfect]).max(axis=1) > 1e-6
        for side in (solution.x, solution.y)
    )
    return [
        f"A canonical correlation is 1: a combination of {listing(problem.x_names[x_used])} in X "
        f"equals one of {listing(problem.y_names[y_used])} in Y. If a variable was copied or "
        "computed from the other set, remove it."
    ]


def _in_shortest(axes: Axes, names: pd.Index) -> pd.Index:
    """The variables that make up the combination with the least variance."""
    weight = np.abs(axes.directions[:, axes.lengths.argmin()])
    return names[weight > weight.max() / 10]
