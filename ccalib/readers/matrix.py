"""Read a correlation or covariance matrix as papers print it."""

import re
from collections.abc import Collection, Sequence
from os import PathLike
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from ..errors import require_choice, warn
from ..inputs.moments import Moments, question_scale
from ..inputs.tables import as_names, positions
from .cells import assumed_decimal
from .grid import Grid, read_grid
from .listings import simplify_listing
from .matrix_files import Contents, read_data_set, sample_size, type_column
from .printed import Row, bare, is_decimal, sort_lines, take_statistics
from .statistical import FORMATS, read_statistical
from .table import table_of_grid
from .triangle import numbers, place, restore_diagonal

STATED_SIZE = re.compile(r"\b([Nn]|obs) ?= ?\d+(,\d{3})*")
_OF_COVARIANCES = re.compile(r"(?i)covariance|(?<![a-z])cov(?![a-z])")
_OF_CORRELATIONS = re.compile(r"(?i)correlation|reliabilit|cronbach")


class PrintedMoments(Moments):
    """Moments that remember what else their file said."""

    notes: Sequence[str] = ()


def read_matrix(
    path: str | PathLike[str],
    n: float | None = None,
    *,
    variables: Sequence[str] | None = None,
    diagonal: Literal["variances", "ones", "absent"] | None = None,
    triangle: Literal["lower", "upper"] | None = None,
    encoding: str | None = None,
    sep: str | None = None,
    decimal: str | None = None,
    header: int | Literal["auto"] | None = "auto",
    sheet: str | int | None = None,
    skip: Collection[int] = (),
) -> PrintedMoments:
    r"""Read a full or triangular correlation or covariance matrix.

    The file is text or Excel, or a matrix data set of SAS (TYPE=CORR or COV) or SPSS.
    Columns or rows headed M and SD give the means and turn correlations into covariances.
    See :doc:`/book/practice/your-data`.

    Parameters
    ----------
    path : str or path
        The file.
    n : int, optional
        The sample size. Without it the matrix describes a population, unless it is a data set
        with rows of N.
    variables : list of str, optional
        The variables to keep, for instance all but a total score.
    diagonal : {"variances", "ones", "absent"}, optional
        Whether the diagonal is printed and to be used, printed but to be replaced by ones
        (reliabilities, say), or not printed.
    triangle : {"lower", "upper"}, optional
        The half to read when the halves differ, as when they show two groups.
    encoding, sep, decimal, header, sheet, skip : optional
        As in `read_table`.

    Returns
    -------
    Moments
        Its ``notes`` list what the file holds besides the matrix.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "bones.txt")
    ...     _ = path.write_text("1. Femur\n2. Tibia  .926**\n3. Ulna   .878**  .894**\n")
    ...     bones = read_matrix(path, n=276)
    >>> bones.corr
           Femur  Tibia   Ulna
    Femur  1.000  0.926  0.878
    Tibia  0.926  1.000  0.894
    Ulna   0.878  0.894  1.000
    """
    require_choice(diagonal or "ones", ["variances", "ones", "absent"], "diagonal")
    require_choice(triangle or "lower", ["lower", "upper"], "triangle")
    path = Path(path).expanduser()
    if path.suffix.lower() in FORMATS:
        found = read_data_set(read_statistical(path, encoding))
    else:
        grid = read_grid(path, encoding, sep, decimal, sheet, skip)
        if any(map(type_column, grid.rows.values())):  # such a data set, exported
            found = read_data_set(table_of_grid(grid, header, decimal, set()))
        else:
            text = " ".join([path.stem, *map(grid.text, grid.rows)])
            found = _from_print(grid, header, diagonal, decimal)
            if not diagonal:
                _question_diagonal(found, triangle, text)
    keep = list(range(len(found.names)))
    if variables is not None:
        keep = positions(as_names(variables), pd.Index(found.names))
    names, lines = [found.names[i] for i in keep], [found.lines[i] for i in keep]
    matrix = _mirror(_half(found.matrix, triangle)[np.ix_(keep, keep)], lines, names)
    if found.sd is not None and np.allclose(matrix.diagonal(), 1, rtol=1e-12, atol=0):
        matrix = matrix * np.outer(found.sd[keep], found.sd[keep])
    if found.sizes is not None:
        sizes = found.sizes[keep] if len(found.sizes) == len(found.names) else found.sizes
        n = sample_size(sizes[:, keep], n)
    if n is None and (stated := STATED_SIZE.search(" ".join(found.notes))):
        warn(f"The file says {stated[0]}. Pass n=, or the matrix is taken as a population.")
    mean = None if found.mean is None else found.mean[keep]
    moments = PrintedMoments(pd.DataFrame(matrix, names, names), n=n, mean=mean)
    moments.notes = found.notes
    if n is None and mean is not None:  # with n, Moments has asked already
        question_scale(matrix, mean)
    return moments


def _from_print(
    grid: Grid, header: int | str | None, diagonal: str | None, decimal: str | None
) -> Contents:
    simplify_listing(grid)
    columns, rows, worded = sort_lines(grid, header)
    statistics = take_statistics(columns, rows, {row.name for row in rows + worded})
    used = sum(statistics.values(), rows)
    values, lines = zip(
        *((bare(cell), row.line) for row in used for cell in row.values), strict=True
    )
    decimal = decimal or assumed_decimal(values, lines, "")
    restore_diagonal(rows, columns, worded, diagonal, decimal)
    names = _names(rows, columns, grid)
    matrix = place(rows, diagonal, decimal)
    mean, sd = (_vector(statistics.get(kind), names, decimal) for kind in ("mean", "sd"))
    for line in sorted(grid.rows.keys() - {row.line for row in rows} - set(lines)):
        text = grid.text(line)
        is_note = re.search(r"(?i)[<=≤]|^\W*(note|table)|signific", text)
        words = " ".join(grid.rows[line]).replace("|", " ").split()
        grid.set_aside(line, any(map(is_decimal, words)) and not is_note)
    notes = grid.note_list()
    for kind, found in statistics.items():
        notes.append(f"{kind}: {' '.join(cell for row in found for cell in row.values)}")
    bracketed = [cell for row in rows for cell in row.values if cell.startswith(("(", "["))]
    if bracketed and diagonal != "variances":
        notes.append(f"diagonal, read as ones: {' '.join(bracketed)}")
    return Contents(names, matrix, [row.line for row in rows], mean, sd, notes)


def _question_diagonal(found: Contents, triangle: str | None, text: str) -> None:
    """Warn if these could be correlations, with reliabilities or deviations on the diagonal."""
    printed = found.matrix.diagonal()
    rest = np.nan_to_num(_half(found.matrix, triangle) - np.diag(printed))
    if np.allclose(printed, 1, 0, 0.01 if found.sd is None else 1e-12) or abs(rest).max() > 1:
        return
    if found.sd is None:  # papers round their correlations
        plausible = np.array_equal(rest, rest.round(4)) and abs(rest).max() >= 0.1
    else:
        plausible = not np.allclose(printed, found.sd**2, 0.05, 0.01)
    plausible |= 0.5 <= printed.min() <= printed.max() <= 1
    if (
        triangle
        or _OF_CORRELATIONS.search(text)
        or (plausible and not _OF_COVARIANCES.search(text))
    ):
        warn(
            f"The diagonal, {printed} from line {found.lines[0]}, was read as variances. Pass "
            "diagonal='variances' to confirm, or diagonal='ones' if the other entries are "
            "correlations and it holds reliabilities or standard deviations."
        )


def _names(rows: list[Row], columns: list[str], grid: Grid) -> list[str]:
    names, keys = [row.name for row in rows], [row.key for row in rows]
    extra = len(columns) > len(rows) and (grid.sep != " " or all(map(str.isdecimal, columns)))
    unknown = grid.sep != " " and "1" in columns[1:] and not columns[0].isdecimal()
    if extra or unknown or (columns and not any(names) and len(columns) != len(rows)):
        raise ValueError(
            f"The header {columns} does not match the {len(rows)} rows {names}. "
            "Add the missing rows or remove the extra columns."
        )
    if any(sorted(columns) == sorted(order) and columns != order for order in (keys, names)):
        raise ValueError(f"The columns {columns} and rows {names} differ in order. Reorder them.")
    if len(columns) == len(rows) and all(not name or name.isdecimal() for name in names):
        names = columns
    return [name or f"V{i}" for i, name in enumerate(names, 1)]


def _half(matrix: np.ndarray, triangle: str | None) -> np.ndarray:
    below = np.tri(len(matrix), dtype=bool)
    half = below if triangle == "lower" else below.T
    return np.where(half, matrix, np.nan) if triangle else matrix


def _mirror(matrix: np.ndarray, lines: list[int], names: list[str]) -> np.ndarray:
    matrix = np.where(np.isnan(matrix), matrix.T, matrix)
    scale = np.sqrt(abs(np.diag(matrix)))
    for i in np.flatnonzero(np.isnan(scale)):
        raise ValueError(
            f"Line {lines[i]}: {names[i]!r} has no variance. Fill it in, or leave it out with "
            "variables=. If the other entries are printed correlations, pass diagonal='ones'."
        )
    for i, j in np.argwhere(~(abs(matrix - matrix.T) <= 1e-12 * np.outer(scale, scale))):
        pair = f"{names[i]!r} and {names[j]!r}"
        if np.isnan(matrix[i, j]):
            raise ValueError(f"Line {lines[j]}: {pair} have no value. Fill it in.")
        raise ValueError(
            f"{pair} have {matrix[i, j]} on line {lines[i]} but {matrix[j, i]} on line "
            f"{lines[j]}. Correct one, or pass triangle='lower' or triangle='upper'. If the rows "
            "are one set and the columns the other, add the correlations within each set."
        )
    return matrix


def _vector(found: list[Row] | None, names: list[str], decimal: str) -> np.ndarray | None:
    if not found:
        return None
    vector = np.concatenate([numbers(row, decimal) for row in found])
    if len(vector) != len(names) or np.isnan(vector).any():
        raise ValueError(
            f"Line {found[0].line}: the means or deviations {vector} do not cover the variables "
            f"{names}. Complete or remove them."
        )
    return vector
