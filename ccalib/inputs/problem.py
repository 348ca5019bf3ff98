"""From the arguments of ``cca`` to two whitened sets, by the route that keeps the digits."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..core import Array, whiten
from ..core.sums import cross_products, square_root
from ..errors import listing, require_memory
from .categories import Coding
from .foreign import is_dask
from .matrices import require_rows
from .moments import Moments
from .precision import SINGLE, of_digits
from .tables import (
    Table,
    as_frame,
    as_labels,
    as_names,
    as_table,
    columns_of,
    positions,
    require_finite,
    require_missing_option,
    require_squarable,
    transposed,
    usable_rows,
)


@dataclass
class Controls:
    """The variables that were regressed out, and the slopes of X and Y on them."""

    names: pd.Index
    mean: Array
    slopes: Array
    axes: whiten.Axes
    coding: Coding | None = None  # if some of them are dummies


@dataclass
class Problem:
    """Two whitened sets, with what is needed to label and report a fit."""

    whitened: whiten.Whitened
    x_names: pd.Index
    y_names: pd.Index
    n: float | None
    mean: Array | None
    controls: Controls | None = None
    n_dropped: int = 0
    remark: str = ""
    # From moments only: the least share of a variable's variance that the controls leave.
    share_left: float | None = None
    weights_are_counts: bool = True
    named: tuple[str, ...] = ()  # the roles whose variables came with names
    single: tuple[tuple[str, Hashable], ...] = ()  # role and name of each single-precision variable

    @property
    def n_controls(self) -> int:
        return self.controls.axes.rank if self.controls else 0


@dataclass
class Rows:
    """Checked rows of the two sets, and of any control variables and weights."""

    x: Table
    y: Table
    controls: Table | None = None
    weights: Array | None = None
    complete: Array | None = None
    remark: str = ""  # why n is not the number of rows given, for messages
    source: pd.DataFrame | None = None  # the one table that the sets were named in
    index: pd.Index | None = None  # the labels of the rows as given, before any were dropped
    screen: bool = False  # whether to warn of what looks wrong in them
    coding: Coding | None = None

    def centred(self) -> tuple[Array, Array]:
        """Both sets less their means; the second subtraction removes the first's rounding."""
        x, y = (t.values - t.values.mean(axis=0, dtype=float) for t in (self.x, self.y))
        return x - x.mean(axis=0), y - y.mean(axis=0)

    def labels(self, labels: Any, role: str) -> tuple[Array, pd.Index]:
        """Codes 0, 1, ... for a label with each row, or a column's name; dropped rows skipped."""
        if np.isscalar(labels) and self.source is not None:
            labels = columns_of(self.source, [labels])
        given = len(self.x.values if self.complete is None else self.complete)
        series = as_labels(labels, role, given, self.index)
        series = series if self.complete is None else series[self.complete]
        if series.isna().any():
            raise ValueError(
                f"{role} has missing labels. Give every row one, or remove those rows."
            )
        return pd.factorize(series)


def as_problem(
    data: Any,
    other: Any,
    x: Any,
    y: Any,
    partial: Any = None,
    weights: Any = None,
    missing: str = "raise",
    screen: bool = True,
) -> Problem:
    """As :func:`read_problem`, without the rows."""
    return read_problem(data, other, x, y, partial, weights, missing, screen)[0]


def read_problem(
    data: Any,
    other: Any,
    x: Any,
    y: Any,
    partial: Any = None,
    weights: Any = None,
    missing: str = "raise",
    screen: bool = True,
) -> tuple[Problem, Rows | None]:
    """Whiten whichever form of input ``cca`` was given, and return its rows if it has any."""
    if is_dask(data) or hasattr(data, "__next__"):
        raise ValueError(
            "cca does not read chunks or Dask collections itself. Sum them first, with both sets "
            "in each chunk: cca(Moments.from_data(chunks), x=[...], y=[...])."
        )
    if not isinstance(data, Moments):
        rows = as_rows(data, other, x, y, partial, weights, missing, screen)
        return whiten_rows(rows), rows
    require_missing_option(missing)
    if other is not None or weights is not None or not (partial is None or _is_names(partial)):
        raise ValueError(
            "Moments have no rows to go with a second table or with weights. Name the variables: "
            "cca(moments, x=[...], y=[...], partial=[...])."
        )
    return _whiten_moments(data, *_roles(x, y, partial, data.names)), None


def as_rows(
    data: Any,
    other: Any,
    x: Any,
    y: Any,
    partial: Any = None,
    weights: Any = None,
    missing: str = "raise",
    screen: bool = True,
) -> Rows:
    """Read two tables, or one table and the names of its two sets.

    Without ``screen`` there is no guess that the rows are a matrix.
    """
    if isinstance(data, Moments):
        raise ValueError("This method needs the rows, which Moments do not keep. Pass the rows.")
    frame = None
    if other is None:
        frame = as_frame(data, "The data")
        named = _roles(x, y, partial if _is_names(partial) else None, frame.columns)
        if screen:
            require_rows(frame)
        data, other, controls = (columns_of(frame, n) for n in named)
        if _is_names(partial):
            partial = controls if named[2] else None
        if np.isscalar(weights) or (isinstance(weights, tuple) and weights in frame):
            weights = columns_of(frame, [weights])
    elif x is not None or y is not None:
        raise ValueError("Give either two tables, or one table with x= and y=, but not both.")
    elif _names_columns(other, data):
        raise ValueError("Give the names of both sets by keyword: cca(table, x=[...], y=[...]).")
    elif isinstance(weights, str) or (_is_names(partial) and str in map(type, as_names(partial))):
        raise ValueError(
            "partial= and weights= can be names only in cca(data, x=[...], y=[...]). With two "
            "tables, pass the columns themselves."
        )
    tables = [as_table(data, "X"), as_table(other, "Y")]
    coding = Coding()
    if partial is not None:
        tables.append(as_table(partial, "partial", coding.learn))
    kept, counts, complete = usable_rows(tables, weights, missing)
    if frame is None and screen:
        require_rows(tables)
    _require_distinct(kept[0], kept[1])
    remark = "" if counts is None else " Weights are frequencies: n is their sum."
    if counts is not None and counts.sum() < len(counts):
        remark += " If they are shares, multiply them by len(weights) / weights.sum()."
    if len(kept[0].names) == len(kept[1].names) > len(tables[0].values):
        remark += transposed(["X", "Y"])
    if complete is not None:
        gaps = pd.concat([pd.Series(np.isnan(t.values).sum(axis=0), t.names) for t in tables])
        remark += f" {(~complete).sum()} incomplete rows were dropped"
        remark += f"; {listing([gaps.idxmax()])} has the most gaps." if gaps.any() else "."
    index = next((table.index for table in tables if table.index is not None), None)
    known = kept[2] if kept[2:] else None
    rows = Rows(kept[0], kept[1], known, counts, complete, remark, frame, index, screen)
    if known and coding.levels:
        require_finite([known])
        rows.controls, rows.coding = coding.dummies(coding.narrow(known)), coding
    return rows


def _is_names(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return all(isinstance(item, Hashable) for item in value)
    if isinstance(value, np.ndarray | pd.api.extensions.ExtensionArray):
        is_text = value.dtype.kind in "UO" and all(isinstance(item, str) for item in value)
        return is_text and len(value) == len(set(value))
    return isinstance(value, str | int | np.integer | range | pd.Index)


def _names_columns(value: Any, data: Any) -> bool:
    if not (isinstance(data, pd.DataFrame) and isinstance(value, list) and value):
        return False
    return all(isinstance(item, str) and item in data for item in value)


def _roles(x: Any, y: Any, partial: Any, known: pd.Index) -> list[list[Hashable]]:
    if x is None or y is None:
        raise ValueError("Give two tables, cca(X, Y), or name both sets with x= and y=.")
    named = [as_names(x), as_names(y), [] if partial is None else as_names(partial)]
    if known.nlevels > 1:
        named = [_with_groups(names, known) for names in named]
    seen: dict[Hashable, str] = {}
    for role, names in zip(("x=", "y=", "partial="), named, strict=True):
        if not names and role != "partial=":
            raise ValueError(f"{role} is empty. Name at least one variable.")
        for name in names:
            if not isinstance(name, Hashable):
                raise ValueError(f"{role} must be a flat list of names; it holds {name!r}.")
            if name in seen:
                where = (
                    f"twice in {role}" if seen[name] == role else f"in both {seen[name]} and {role}"
                )
                raise ValueError(f"Variable {name!r} is {where}. Name it once, in one set.")
            seen[name] = role
    return named


def _with_groups(names: list[Hashable], known: pd.Index) -> list[Hashable]:
    """Let the upper levels of a column's name stand for all the columns under them."""
    starts = [name if isinstance(name, tuple) else (name,) for name in names]
    groups = [[column for column in known if column[: len(start)] == start] for start in starts]
    return [column for name, group in zip(names, groups, strict=True) for column in group or [name]]


def _require_distinct(x: Table, y: Table) -> None:
    """The same name may mean today and tomorrow; the same name and values is one variable."""
    if x.index is None or y.index is None or len(x.values) < 2:
        return
    in_y = {name: j for j, name in enumerate(y.names)}
    for i, name in enumerate(x.names):
        if (
            name in in_y
            and np.array_equal(column := x.values[:, i], y.values[:, in_y[name]])
            and np.ptp(column)
        ):
            raise ValueError(
                f"Variable {name!r} is in both sets, which forces a correlation of 1. "
                "Remove it from one."
            )


def whiten_rows(rows: Rows) -> Problem:
    """Use cross products when both sets are well conditioned, and otherwise their square root."""
    tables = [table for table in (rows.controls, rows.x, rows.y) if table is not None]
    count, width = len(rows.x.values), sum(table.values.shape[1] for table in tables)
    total = count if rows.weights is None else float(f"{rows.weights.sum():.13g}")
    n = int(total) if total == int(total) else total
    if min(count, n) < 2:
        raise ValueError(f"Correlations need at least 2 cases; there are {n}.{rows.remark}")
    require_memory(
        64 * width * min(count, width),
        f"A fit of {width:,} variables on {count:,} rows",
        "Use fewer variables, for instance each set's leading principal components.",
    )
    quick = _by_cross_products(rows) if count > width and rows.controls is None else None
    whitened, mean, controls = quick or _by_square_root(rows, tables, n)
    problem = Problem(whitened, rows.x.names, rows.y.names, n, mean, controls, remark=rows.remark)
    problem.named = tuple(table.role for table in tables if table.named)
    if not quick:
        coarse = ((t, i) for t in tables for i in np.flatnonzero(t.precision >= SINGLE))
        problem.single = tuple((table.role, table.names[int(i)]) for table, i in coarse)
    if rows.complete is not None:
        problem.n_dropped = int((~rows.complete).sum())
    if rows.weights is not None:
        problem.weights_are_counts = np.allclose(rows.weights, rows.weights.round(), 1e-12, 0)
    return problem


def _by_cross_products(rows: Rows) -> tuple[whiten.Whitened, Array, None] | None:
    """Both sets whitened, and their means; or None if squaring them has cost too many digits."""
    tables, (count, p) = [rows.x, rows.y], rows.x.values.shape
    sums = cross_products([rows.x.values, rows.y.values], rows.weights)
    require_squarable(tables, sums.scatter.diagonal())
    cov, mean = sums.cov, sums.mean
    # Rounding under 1% of each deviation can hide no axis of a well-conditioned set.
    coarsest = max(SINGLE, *rows.x.precision.tolist(), *rows.y.precision.tolist())
    if np.count_nonzero(100 * coarsest * abs(mean) >= whiten.standard_deviations(cov)):
        grain = _grain(_examined(tables), mean, cov.diagonal())
        whitened = whiten.whiten_covariance(cov, p, grain, whiten.rounding_of(count))
    else:
        whitened = whiten.whiten_stack(cov, p)
    conditioning = min(whitened.x.conditioning, whitened.y.conditioning)
    return (whitened, mean, None) if conditioning > whiten.WELL_CONDITIONED else None


def _by_square_root(
    rows: Rows, tables: list[Table], n: float
) -> tuple[whiten.Whitened, Array, Controls | None]:
    """The same without squaring, after regressing out any controls."""
    with np.errstate(all="ignore"):
        mean, root = square_root([table.values for table in tables], rows.weights)
        root /= np.sqrt(n - 1)
        variances = np.einsum("ij,ij->j", root, root)
    require_squarable(tables, variances)
    grain, controls = _grain(_examined(tables), mean, variances), None
    rounding = whiten.rounding_of(len(rows.x.values))
    if rows.controls is not None:
        c = len(rows.controls.names)
        root, grain, slopes, axes = whiten.partial_root(root, c, grain, rounding)
        controls = Controls(rows.controls.names, mean[:c], slopes, axes, rows.coding)
        mean = mean[c:]
    return whiten.whiten_root(root, len(rows.x.names), grain, rounding), mean, controls


def _examined(tables: list[Table]) -> Array:
    """Each column's precision, by its values too. That is slow, and a wide table has no need."""
    precisions = [
        np.maximum(t.precision, of_digits(t.values))
        if len(t.values) > len(t.names)
        else t.precision
        for t in tables
    ]
    return np.concatenate(precisions)


def _grain(precision: Array, mean: Array, variances: Array) -> Array:
    """How far rounding may have moved each variable's stored values."""
    return precision * np.hypot(mean, np.sqrt(np.maximum(variances, 0)))


def _whiten_moments(
    moments: Moments, x: list[Hashable], y: list[Hashable], partial: list[Hashable]
) -> Problem:
    columns = positions([*partial, *x, *y], moments.names)
    names, c, p = moments.names[columns], len(partial), len(x)
    cov, mean, precision, rounding = moments.select(columns)
    grain, controls, variances = _grain(precision, mean, cov.diagonal()), None, cov.diagonal()[c:]
    if c:
        cov, grain, slopes, axes = whiten.partial_covariance(cov, c, grain, rounding)
        controls = Controls(names[:c], mean[:c], slopes, axes)
    whitened = whiten.whiten_covariance(cov, p, grain, rounding)
    varying = np.concatenate([whitened.x.sd, whitened.y.sd]) > 0
    share_left = (cov.diagonal()[varying] / variances[varying]).min(initial=1)
    known = mean[c:] if moments.mean is not None or moments.n is None else None
    x_names, y_names, dropped = names[c : c + p], names[c + p :], moments.n_dropped
    problem = Problem(whitened, x_names, y_names, moments.n, known, controls, dropped)
    problem.share_left, problem.named = share_left, ("X", "Y", "partial")
    return problem
