"""Two faults of a table that a fit would hide: rows out of step, and a total that was rounded."""

import re
from itertools import combinations, product

import numpy as np

from ..core import Array
from ..core.whiten import Axes
from ..errors import listing
from .problem import Problem, Rows
from .tables import Table

_KEY = re.compile(
    r"(?i:(.*[ _.])?(id|key)|(subj(ect)?|case|participant|patient|student)(id)?)|.*[a-z]I[Dd]"
)
_SHORT_AXIS, _ROWS_SEEN = 0.1, 300


def doubts(rows: Rows, problem: Problem, ridge: tuple[float, float]) -> list[str]:
    """What to warn of. A ridge makes a set's collinearity harmless."""
    tables = [table for table in (rows.x, rows.y, rows.controls) if table and table.named]
    notes = [_out_of_step(*two) for two in combinations(tables, 2) if rows.source is None]
    sets = zip((rows.x, rows.y), (problem.whitened.x, problem.whitened.y), ridge, strict=True)
    notes += [_within_rounding(table, axes) for table, axes, k in sets if not k]
    return [note for note in notes if note][:3]


def _out_of_step(first: Table, second: Table) -> str | None:
    """Look for a column that names the same cases in both tables, in different orders."""
    keys = [
        [j for j, name in enumerate(t.names) if _KEY.fullmatch(str(name))] for t in (first, second)
    ]
    in_second = {name: j for j, name in enumerate(second.names)}
    shared = [(i, in_second[name]) for i, name in enumerate(first.names) if name in in_second]
    for i, j in [*product(*keys), *shared]:
        a, b = first.values[:, i], second.values[:, j]
        if i in keys[0] and j in keys[1]:  # each table may lack a few cases, or repeat them
            same_cases = min(np.isin(a, b).mean(), np.isin(b, a).mean()) > 0.8
        else:
            same_cases = a[0] in b and np.array_equal(np.unique(a), np.sort(b))
        if same_cases and len(a) > 4 and len(differ := np.flatnonzero(a != b)):
            one, other, row = first.names[i], second.names[j], differ[0]
            return (
                f"The rows of {first.role} and {second.role} seem not to match: {one!r} is "
                f"{a[row]:.12g} in one where {other!r} is {b[row]:.12g} in the other. If it names "
                f"the cases, join the tables with .merge(..., left_on={one!r}, right_on={other!r}) "
                "and leave it out of both sets. If not, pass screen=False."
            )
    return None


def _within_rounding(table: Table, axes: Axes) -> str | None:
    """Look for a combination that varies no more than the rounding of its printed values."""
    n, p = table.values.shape
    if axes.rank < np.count_nonzero(axes.sd) or n < p + 5 or axes.lengths.min() > _SHORT_AXIS:
        return None
    steps = _steps(table.values[:: 1 + n // _ROWS_SEEN], table.precision) * axes.reciprocal_sd
    steps[steps > 1 / 3] = 0  # so coarse a variable is a count or a code, and exact
    noise = steps**2 / 12 @ axes.directions**2
    # By chance alone a sample's shortest axis is too short, the more so as p nears n.
    variances = axes.lengths**2 / (1 - np.sqrt((p - 1) / n))
    hidden = (variances < 3 * noise) & (axes.lengths < _SHORT_AXIS)
    if not hidden.any():
        return None
    weight = abs(axes.directions[:, hidden]).max(axis=1)
    return (
        f"In {table.role}, {listing(table.names[weight > weight.max() / 10])} are collinear to "
        "within their rounding, as are percentages that sum to 100, or parts and their total. "
        "Their coefficients then fit the rounding: leave one of them out. If the values are "
        "exact, pass screen=False."
    )


def _steps(values: Array, precision: Array) -> Array:
    """The last decimal place that each column uses; 0 if it was not rounded."""
    steps = np.zeros(values.shape[1])
    for step in 10.0 ** np.arange(-6, 1):
        scaled = values.astype(float) / step
        tolerance = np.minimum(8 * precision * (1 + abs(scaled)), 0.01)
        steps[(abs(scaled - scaled.round()) <= tolerance).all(axis=0)] = step
    return steps * (np.ptp(np.diff(values.astype(float), axis=0), axis=0) > 0)  # years are exact
