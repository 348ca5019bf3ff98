"""Values at stations, on a map."""

from functools import cache
from typing import Any, Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from matplotlib.path import Path
from matplotlib.ticker import FuncFormatter, MaxNLocator
from scipy.interpolate import RBFInterpolator
from scipy.spatial import ConvexHull

from ..core import Array
from ..datasets.shipped import read_shipped
from ..errors import listing
from ..inputs.tables import columns_of, positions
from ..readers.gridded import NEXT_DAY
from .style import DIVERGING, GREY, INK, SEQUENTIAL, axes, plain

_MARGIN_DEGREES = 2.5
Limit = float | tuple[float, float] | None


@cache
def coastlines() -> Array:
    """Natural Earth's coastlines as rows (lon, lat), with NaN between the pieces."""
    return read_shipped("coastlines").to_numpy()


def station_map(
    values: pd.Series | None,
    stations: pd.DataFrame,
    *,
    limit: Limit = None,
    signed: bool | None = None,
    digits: int | Literal["auto"] | None = "auto",
    units: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Write values at their stations, over coastlines and smooth contours.

    The shading passes through each station's value, and stays within the range of the values.
    Between stations it is a guess, and it stops a little way beyond the outermost.
    See :doc:`/book/prediction/heights-500mb`.

    Parameters
    ----------
    values
        A number for each station, by name (a suffix " +24h" is ignored); or None, to write the
        stations' names.
    stations
        Columns ``lat`` and ``lon``, indexed by name.
    limit
        The value that gets the deepest colour, or (lowest, highest) for a scale that does not start
        at zero. Give maps the same limit to compare them.
    signed
        Whether the colours diverge from zero. By default they do if any value is negative.
    digits
        The decimals to print; by default, enough to tell the values apart. None marks the stations
        with dots.
    units
        The label of a colour bar. A map drawn on your own ``ax`` has no bar without it.

    Examples
    --------
    >>> import ccalib
    >>> heights = ccalib.datasets.heights_500mb()
    >>> ax = ccalib.plots.station_map(heights.mean.iloc[:30], ccalib.datasets.stations(), units="m")
    """
    stations = columns_of(stations, ["lon", "lat"])
    if values is not None:
        if not isinstance(values, pd.Series):
            raise ValueError("values must be a Series indexed by station name.")
        if (bad := ~np.isfinite(values)).any():
            raise ValueError(f"No finite value for {listing(values.index[bad])}. Leave them out.")
        names = [n.removesuffix(NEXT_DAY) if isinstance(n, str) else n for n in values.index]
        stations = stations.iloc[positions(names, stations.index)]
    has_bar = ax is None or units is not None
    ax, points = axes(ax, (5.5, 5)), stations.to_numpy(float, copy=True)
    # A network that straddles the date line is kept in one piece.
    middle = np.angle(np.exp(1j * np.radians(points[:, 0])).mean(), deg=True)
    points[:, 0] -= 360 * np.round((points[:, 0] - middle) / 360)
    low, high = points.min(axis=0) - _MARGIN_DEGREES, points.max(axis=0) + _MARGIN_DEGREES
    squeeze = np.cos(np.radians(points[:, 1].mean()))
    for turn in np.unique(360 * np.round(np.array([low[0], high[0]]) / 360)):
        ax.plot(coastlines()[:, 0] + turn, coastlines()[:, 1], color=GREY, linewidth=0.9)
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect=1 / squeeze)
    for axis, letters in ((ax.xaxis, "WE"), (ax.yaxis, "SN")):
        axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(_degrees(letters))
    ax.spines[:].set_visible(True)
    ax.tick_params(labelsize="small")
    if values is None or digits is None:
        ax.plot(*points.T, ".", color=INK, markersize=5 if values is None else 3)
    if values is None:
        _write_names(ax, stations.index, points, high - low)
        return ax
    numbers = values.to_numpy(float)
    shading = _contours(ax, points, numbers, squeeze, limit, signed)
    if shading and has_bar:
        ax.figure.colorbar(shading, ax=ax, label=plain(units or ""), shrink=0.8)
    if digits is not None:
        _write_values(ax, numbers, points, digits)
    return ax


def _write_names(ax: Axes, names: pd.Index, points: Array, extent: Array) -> None:
    for name, point in zip(names, points, strict=True):
        # A name goes below its dot if a neighbour just to the west has the space above.
        gap = (point - points) / extent
        crowded = ((gap[:, 0] > 0) & (gap[:, 0] < 0.14) & (np.abs(gap[:, 1]) < 0.015)).any()
        shift = (0, -9 if crowded else 2)
        ax.annotate(
            plain(name), tuple(point), shift, textcoords="offset points", ha="center", size="small"
        )


def _write_values(ax: Axes, values: Array, points: Array, digits: int | str) -> None:
    if digits == "auto":
        scale = np.ptp(values) / 2 or abs(values[0]) or 10
        digits = 0 if (values == values.round()).all() else max(0, 1 - int(np.log10(scale) // 1))
    for value, (lon, lat) in zip(values, points, strict=True):
        text = ax.text(lon, lat, f"{value:z.{digits}f}", ha="center", va="center", size="small")
        text.set(zorder=4, in_layout=False)  # measuring each one would slow the layout


def _degrees(letters: str) -> FuncFormatter:
    def label(angle: float, _: int) -> str:
        angle = (angle + 180) % 360 - 180
        return f"{abs(angle):g}°{letters[int(angle > 0)] if angle % 180 else ''}"

    return FuncFormatter(label)


def _contours(
    ax: Axes, points: Array, values: Array, squeeze: float, limit: Limit, signed: bool | None
) -> ContourSet | None:
    """Draw the shading and its lines. Return the shading, for a colour bar."""
    if np.linalg.matrix_rank(points - points[0]) < 2 or not np.ptp(values):
        return None  # stations in a line, or equal values, have no contours
    if len(np.unique(points, axis=0)) < len(points):
        raise ValueError("Two values share a place. Give one value for each station.")
    signed = bool(values.min() < 0) if signed is None else signed
    limit = limit or (np.abs(values).max() if signed else (values.min(), values.max()))
    low, high = limit if isinstance(limit, tuple) else (-limit if signed else 0, limit)
    if not low < high:
        raise ValueError(f"limit must be positive, or (lowest, highest); got {limit}.")
    levels = np.array(MaxNLocator(10, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high))
    sides = zip((ax.get_xlim(), ax.get_ylim()), points.T, strict=True)
    lon, lat = np.meshgrid(*(np.union1d(np.linspace(*ends, 70), at) for ends, at in sides))
    grid = np.column_stack([lon.ravel(), lat.ravel()])
    # This is kriging with a linear variogram. A spline invents many more highs and lows.
    surface = RBFInterpolator(points * [squeeze, 1], values, kernel="linear")
    field = surface(grid * [squeeze, 1]).clip(values.min(), values.max()).reshape(lon.shape)
    # The scale stops short of its darkest colours, so that the numbers stay legible.
    spare = np.ptp(levels) * (0.2 if signed else 0.45)
    colours: dict[str, Any] = {"vmin": levels[0] - spare * signed, "vmax": levels[-1] + spare}
    colours["cmap"] = DIVERGING if signed else SEQUENTIAL
    shading = ax.contourf(lon, lat, field.clip(levels[0], levels[-1]), levels, **colours)
    circle = _MARGIN_DEGREES * np.exp(2j * np.pi * np.arange(40) / 40)
    reach = (points[:, None] + np.column_stack([circle.real, circle.imag])).reshape(-1, 2)
    edge = Path(reach[ConvexHull(reach).vertices])
    shading.set_clip_path(edge, ax.transData)
    field[~edge.contains_points(grid).reshape(lon.shape)] = np.nan
    ax.contour(lon, lat, field, levels[1:-1], colors=INK, linewidths=0.6)
    return shading
