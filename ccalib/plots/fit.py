"""Pictures of a single fit."""

from itertools import cycle, product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Circle
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Bbox

from ..errors import listing, require_choice, require_whole
from ..fit.discriminant import DiscriminantResult
from ..fit.result import CCAResult, ErrorMatrices
from ..inputs.tables import Table, as_frame, as_labels, columns_of, matching, require_same_rows
from .style import (
    DIVERGING,
    GREY,
    INK,
    MARKERS,
    OTHER_COLOURS,
    SEQUENTIAL,
    X_COLOUR,
    Y_COLOUR,
    axes,
    legend,
    plain,
    readable_on,
    short,
)

_ANNOTATED_CELLS = 100


def _groups(groups: Any, X: Any, rows: Table) -> pd.Series:
    """A label for each of the rows, or the name of the column of X that has them."""
    if isinstance(groups, str):
        groups = columns_of(as_frame(X, "X"), [groups])
    return as_labels(groups, "groups", len(rows.values), rows.index)


def _scatter(ax: Axes, u: Any, v: Any, groups: Any) -> None:
    if groups is None:
        ax.scatter(u, v, s=14, color=INK, alpha=0.6, linewidths=0)
        return
    codes, levels = pd.factorize(pd.Series(list(groups)), sort=True, use_na_sentinel=False)
    u, v = np.asarray(u), np.asarray(v)
    handles = [
        ax.scatter(u[codes == i], v[codes == i], s=16, color=colour, marker=marker, linewidths=0)
        for i, colour, marker in zip(range(len(levels)), cycle(OTHER_COLOURS), cycle(MARKERS))
    ]
    legend(ax, handles, levels)


def scores(
    fit: CCAResult,
    X: Any,
    Y: Any,
    pair: int = 1,
    *,
    groups: Any = None,
    controls: Any = None,
    ax: Axes | None = None,
) -> Axes:
    """Plot :math:`V_k` against :math:`U_k` for some rows. See :doc:`/book/theory/sample`.

    Examples
    --------
    >>> import ccalib
    >>> men = ccalib.datasets.linnerud()
    >>> fit = ccalib.cca(men.iloc[:, :3], men.iloc[:, 3:])
    >>> ax = ccalib.plots.scores(fit, men, men)
    """
    require_whole(pair, "pair", 1, len(fit.roots))
    x, y = matching(X, fit.x.names, "X"), matching(Y, fit.y.names, "Y")
    require_same_rows([x, y])
    u, v = fit.x.scores(X, controls)[pair], fit.y.scores(Y, controls)[pair]
    groups = None if groups is None else _groups(groups, X, y if x.index is None else x)
    ax = axes(ax, (4.5, 4))
    _scatter(ax, u, v, groups)
    ax.set_xlabel(f"$U_{{{pair}}}$", color=X_COLOUR)
    ax.set_ylabel(f"$V_{{{pair}}}$", color=Y_COLOUR)
    return ax


def correlations(fit: CCAResult, *, ax: Axes | None = None) -> Axes:
    r"""Plot :math:`\hat\rho_k` against k. See :doc:`/book/theory/interpretation`.

    Examples
    --------
    >>> import ccalib
    >>> fit = ccalib.cca(ccalib.datasets.mmreg(), x=["read", "write"], y=["math", "science"])
    >>> ax = ccalib.plots.correlations(fit)
    """
    ax, values = axes(ax), fit.correlations
    ax.vlines(values.index, 0, values, color=GREY, linewidth=1)
    ax.plot(values.index, values, "o", color=INK)
    ax.set(xlabel="pair", ylabel="canonical correlation", xlim=(0.5, len(values) + 0.5))
    ax.set_ylim(0, 1.02)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return ax


def helio(fit: CCAResult, pair: int = 1, *, ax: Axes | None = None) -> Axes:
    """Draw a pair's loadings as bars on a circle: X on the left, Y on the right.

    A positive loading is a filled bar pointing outward, a negative one a hollow bar pointing
    inward; the dotted circles mark ±1. See :doc:`/book/theory/interpretation`.

    Examples
    --------
    >>> import ccalib
    >>> fit = ccalib.cca(ccalib.datasets.mmreg(), x=["read", "write"], y=["math", "science"])
    >>> ax = ccalib.plots.helio(fit, pair=2)
    """
    require_whole(pair, "pair", 1, len(fit.roots))
    ax, base = axes(ax, (6, 4)), 1.4
    for radius, style in ((base - 1, ":"), (base, "-"), (base + 1, ":")):
        ax.add_patch(Circle((0, 0), radius, fill=False, color=GREY, linestyle=style))
    for side, colour, hand in ((fit.x, X_COLOUR, -1), (fit.y, Y_COLOUR, 1)):
        loadings = side.loadings[pair]
        angles = np.linspace(0, np.pi, len(loadings) + 2)[1:-1]
        half_width = min(0.11, 0.9 / len(loadings))
        for (name, loading), angle in zip(loadings.items(), angles, strict=True):
            ray = hand * np.sin(angle) + 1j * np.cos(angle)
            corners = (
                base + loading * np.array([0, 1, 1, 0]) + 1j * half_width * np.array([1, 1, -1, -1])
            )
            bar, tip = ray * corners, ray * (base + 1.25)
            ax.fill(
                bar.real, bar.imag, edgecolor=colour, facecolor=colour if loading > 0 else "none"
            )
            align = "left" if hand > 0 else "right"
            label = f"{plain(name)}\n{loading:.2f}" if len(loadings) < 7 else plain(name)
            ax.text(tip.real, tip.imag, label, ha=align, va="center", color=colour, size="small")
    ax.text(0, 0, str(pair), ha="center", va="center")
    ax.set(xlim=(-4, 4), ylim=(-2.9, 2.9), aspect="equal")
    ax.set_axis_off()
    return ax


def correlation_circle(
    fit: CCAResult, pairs: tuple[int, int] = (1, 2), *, labels: int = 12, ax: Axes | None = None
) -> Axes:
    """Place every variable by its correlations with two of the variates :math:`U_k`.

    It names at most ``labels`` of each set: those farthest from the centre, if there is room.
    See :doc:`/book/theory/interpretation`.

    Examples
    --------
    >>> import ccalib
    >>> fit = ccalib.cca(ccalib.datasets.mmreg(), x=["read", "write"], y=["math", "science"])
    >>> ax = ccalib.plots.correlation_circle(fit)
    """
    for pair in pairs:
        require_whole(pair, "Each of pairs", 1, len(fit.roots))
    require_whole(labels, "labels", 0)
    ax, (first, second) = axes(ax, (5, 4.5)), pairs
    for radius, style in ((0.5, ":"), (1, "-")):
        ax.add_patch(Circle((0, 0), radius, fill=False, color=GREY, linestyle=style))
    ax.plot([-1, 1, np.nan, 0, 0], [0, 0, np.nan, -1, 1], color=GREY, linewidth=0.5)
    ax.set(xlim=(-1.1, 1.3), ylim=(-1.1, 1.1), aspect="equal")
    ax.set_xlabel(f"correlation with $U_{{{first}}}$")
    ax.set_ylabel(f"correlation with $U_{{{second}}}$")
    ax.figure.draw_without_rendering()  # type: ignore[union-attr]  # settles the size of the axes
    tables = fit.x.loadings, fit.y.cross_loadings
    points = np.vstack([table[[first, second]] for table in tables])
    taken = [Bbox([point - 0.015, point + 0.015]) for point in points]
    for table, colour, marker in zip(tables, (X_COLOUR, Y_COLOUR), "os", strict=True):
        u, v = table[first].to_numpy(), table[second].to_numpy()
        ax.scatter(u, v, color=colour, marker=marker, s=22 if len(u) <= labels else 10)
        for i in sorted(np.argsort(-np.hypot(u, v))[:labels], key=v.__getitem__):
            _label(ax, short(table.index[i]), u[i], v[i], colour, taken)
    if (named := len(taken) - len(points)) < len(points):
        ax.set_xlabel(f"{ax.get_xlabel()} ({named} of {len(points):,} variables named)")
    return ax


def _label(ax: Axes, name: str, u: float, v: float, colour: str, taken: list[Bbox]) -> None:
    """Write a name at the nearest free place inside the axes, if there is one."""
    text = ax.text(u, v, name, color=colour, va="center", size="small")
    width, height = (
        text.get_window_extent().transformed(ax.transData.inverted()).expanded(1.05, 1.05).size
    )
    for rise, side in product(sorted(np.arange(50, -51, -1) / 50, key=abs), (1, -1)):
        box = Bbox.from_bounds(
            u + 0.1 if side > 0 else u - 0.1 - width, v + rise - height / 2, width, height
        )
        inside = all(ax.viewLim.contains(*corner) for corner in box.corners())
        if inside and not box.count_overlaps(taken):
            taken.append(box)
            text.set(position=(u + 0.1 * side, v + rise), ha="left" if side > 0 else "right")
            ax.plot([u, u + 0.09 * side], [v, v + rise], color=colour, linewidth=0.5)
            return
    text.remove()


def heat_map(
    table: pd.DataFrame,
    *,
    limit: float | None = None,
    signed: bool = True,
    digits: int = 2,
    ax: Axes | None = None,
) -> Axes:
    """Colour a table from -``limit`` (0 if not ``signed``) to ``limit``, printing small ones.

    See :doc:`/book/theory/two-sets`.

    Examples
    --------
    >>> import ccalib
    >>> ax = ccalib.plots.heat_map(ccalib.datasets.chicken_bones().corr, limit=1)
    """
    table = as_frame(table, "The table")
    ax, values = axes(ax), table.to_numpy(float)
    limit = limit or float(np.nanmax(np.abs(values))) or 1.0
    colours, least = (DIVERGING, -limit) if signed else (SEQUENTIAL, 0)
    image = ax.imshow(values, cmap=colours, vmin=least, vmax=limit, aspect="auto")
    size = "small" if max(values.shape) < 13 else "xx-small"
    columns, rows = ([plain(name) for name in names] for names in (table.columns, table.index))
    crowded = max(map(len, columns)) > max(5, 15 / len(columns))
    slant: dict[str, Any] = {"rotation": 35, "ha": "right"} if crowded else {}
    ax.set_xticks(range(len(columns)), columns, size=size, **slant)
    ax.set_yticks(range(len(rows)), rows, size=size)
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    if values.size > _ANNOTATED_CELLS:
        ax.figure.colorbar(image, ax=ax)
        return ax
    for i, j in np.argwhere(np.isfinite(values)):
        colour, text = readable_on(image.to_rgba(values[i, j])), f"{values[i, j]:z.{digits}f}"
        ax.text(j, i, text, ha="center", va="center", color=colour, size="small")
    return ax


def error_matrix(
    fit: CCAResult, r: int, block: str = "xy", *, limit: float = 1.0, ax: Axes | None = None
) -> Axes:
    """Draw the error matrix ``"xx"``, ``"yy"`` or ``"xy"`` of r pairs, on the correlation scale.

    See :doc:`/book/theory/interpretation`.

    Examples
    --------
    >>> import ccalib
    >>> fit = ccalib.cca(ccalib.datasets.mmreg(), x=["read", "write"], y=["math", "science"])
    >>> ax = ccalib.plots.error_matrix(fit, 1, "xx")
    """
    require_choice(block, ErrorMatrices._fields, "block")
    row_sd, column_sd = (getattr(fit, side).sd.replace(0, 1) for side in block)
    errors = getattr(fit.error_matrices(r), block) / np.outer(row_sd, column_sd)
    return heat_map(errors, limit=limit, digits=3, ax=ax)


def discriminant(
    result: DiscriminantResult, X: Any, groups: Any, *, ax: Axes | None = None
) -> Axes:
    """Plot rows and group centroids on the first two discriminant functions.

    With one function, each group gets a row. See :doc:`/book/prediction/discriminant`.

    Examples
    --------
    >>> import ccalib
    >>> birds = ccalib.datasets.penguins().dropna()
    >>> result = ccalib.discriminant(birds.iloc[:, 2:6], birds["species"])
    >>> ax = ccalib.plots.discriminant(result, birds, birds["species"])
    """
    groups = _groups(groups, X, matching(X, result.fit.x.names, "X"))
    points, centres = result.scores(X), result.centroids
    if 2 not in points and len(new := groups[~groups.isin(centres.index)].unique()):
        raise ValueError(f"The fit has no group {listing(new)}. Leave those rows out.")
    ax = axes(ax)
    if 2 in points:
        heights, centre_heights = points[2].to_numpy(), centres[2].to_numpy()
        ax.set(ylabel="second discriminant function", aspect="equal")
    else:
        heights, centre_heights = centres.index.get_indexer(groups), np.arange(len(centres))
        ax.set_yticks(centre_heights, [plain(name) for name in centres.index])
        ax.margins(y=0.5)
    _scatter(ax, points[1], heights, groups)
    ax.scatter(centres[1], centre_heights, marker="X", s=110, color="black", edgecolors="white")
    ax.set_xlabel("first discriminant function")
    return ax
