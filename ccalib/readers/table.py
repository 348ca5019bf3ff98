"""Read a file of observations into a DataFrame."""

from collections.abc import Collection, Mapping, Sequence
from itertools import count, zip_longest
from numbers import Integral
from os import PathLike
from pathlib import Path
from statistics import multimode
from typing import Literal

import numpy as np
import pandas as pd

from ..errors import listing, warn
from ..inputs.tables import as_names
from . import cells
from .grid import Grid, read_grid
from .layout import drop_footer, mend_separators, take_header
from .matrix_files import row_kinds, type_column
from .statistical import FORMATS, read_statistical

_TRUTH = {"true": 1.0, "false": 0.0}


def read_table(
    path: str | PathLike[str],
    *,
    encoding: str | None = None,
    sep: str | None = None,
    decimal: str | None = None,
    header: int | Literal["auto"] | None = "auto",
    sheet: str | int | None = None,
    missing: str | float | Collection[str | float] = (),
    skip: Collection[int] = (),
    keep: Collection[int] = (),
) -> pd.DataFrame:
    r"""Read a text, Excel, SPSS, Stata or SAS file with one row per observation.

    The options are detected from the file; a warning or an error says when one is needed.
    The limit is 50 MB (unpacked) and 10 million cells. See :doc:`/book/practice/your-data`.

    Parameters
    ----------
    path : str or path
        The file.
    encoding, sep, decimal : str, optional
        Such as ``"cp1250"``; one character, ``" "`` for any white space; ``"."`` or ``","``.
    header : int or None, optional
        The line with the column names, counted from 1 as in an editor. With ``None`` the
        columns are named V1, V2, ...
    sheet : str or int, optional
        The name of a sheet, or its number counted from 1.
    missing : list, optional
        More marks for a missing value, such as ``[-999, "refused"]``.
    skip : list of int, optional
        Lines to leave out, counted from 1.
    keep : list of int, optional
        Lines that are cases, whatever they look like: a last one labelled SD or Total, say,
        or an empty one, which becomes a row of missing values.

    Returns
    -------
    DataFrame
        ``attrs["notes"]`` lists the lines left out. SPSS, Stata and SAS files keep their numeric
        codes, and add ``attrs["value_labels"]`` and ``attrs["variable_labels"]``.
        ``attrs["precision"]`` tells a fit which columns were stored with few digits.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "hens.csv")
    ...     _ = path.write_text("Two hens\n\nfemur;tibia\n77,5;114,2\n76,1;NA\n")
    ...     hens = read_table(path)
    >>> hens
       femur  tibia
    0   77.5  114.2
    1   76.1    NaN
    >>> hens.attrs["notes"]
    ['line 1: Two hens']
    """
    path = Path(path).expanduser()
    if isinstance(missing, Mapping):
        raise ValueError(
            "missing= takes a list of marks for all the columns. For a code in one column, read "
            "the file and then use table.replace({'age': -99}, numpy.nan)."
        )
    marks = set(map(str, as_names(missing)))
    if path.suffix.lower() in FORMATS:
        table = _masked(read_statistical(path, encoding), marks)
        if any(as_names(skip)):
            warn(f"skip= was ignored: {path.name} has no lines. Remove rows with .drop instead.")
    else:
        grid = read_grid(path, encoding, sep, decimal, sheet, skip)
        grid.keep = set(as_names(keep))  # type: ignore[arg-type]
        above = header if isinstance(header, Integral) else 0
        if odd := [i for i in grid.keep if not (i in grid.rows or i in grid.blank) or i <= above]:
            raise ValueError(
                f"keep={odd} must name lines of the file, below the header and not in skip=. "
                "Lines count from 1."
            )
        table = table_of_grid(grid, header, decimal, marks)
    if row_kinds(table) is not None:
        warn(f"{path.name} holds a matrix, not a row for each case. Read it with read_matrix.")
    return table


def _masked(values: pd.DataFrame, marks: set[str]) -> pd.DataFrame:
    """Gaps in place of the marks, and of the numbers that they spell."""
    codes = [float(cells.as_python(m, ".")) for m in marks if cells.fits(m, ".")]
    codes += [float(np.float32(code)) for code in codes if abs(code) < 1e38]  # as Stata stores them
    return values.mask(values.isin([*marks, *codes])) if marks else values


def table_of_grid(
    grid: Grid, header: int | str | None, decimal: str | None, marks: set[str]
) -> pd.DataFrame:
    """Name the columns of a grid and convert them."""
    mend_separators(grid, header)
    given = set(grid.rows)
    names = take_header(grid, header)
    top = max(given - grid.rows.keys()) if names else min(grid.rows)
    for line, row in list(grid.rows.items())[:1]:
        if set(row) <= cells.DASHES | {""} and not grid.is_kept(line):  # an underline
            grid.set_aside(line, could_be_data=True)
    if marks:
        grid.rows = {line: _unmarked(row, names, marks) for line, row in grid.rows.items()}
    drop_footer(grid, totals=not type_column(names or ()))  # a matrix data set needs its MEAN row
    if not grid.rows:
        raise ValueError(
            f"There are no rows below the names {listing(names or ())}. Check the file and header=."
        )
    lines = sorted([*grid.rows, *filter(grid.is_kept, grid.blank)])
    columns = zip_longest(*(grid.rows.get(line, ()) for line in lines), fillvalue="")
    pairs = zip_longest(_one_name_per_column(grid, names), columns)
    used = [
        (name or "", column or ("",) * len(lines))
        for name, column in pairs
        if name or any(column or ())
    ]
    decimal = decimal or cells.shared_decimal((column for _, column in used), grid.sep)
    table: dict[str, pd.Series] = {}
    for j, (name, column) in enumerate(used):
        name = _unique(" ".join(name.split()), f"V{j + 1}", table, names or ())
        mark = decimal or cells.assumed_decimal(column, lines, grid.sep)
        table[name] = _convert(name, column, lines, mark, grid.sep)
    frame = pd.DataFrame(table)
    _note_empty(grid, range(top, lines[-1]), frame)
    first, notes = frame.iloc[:, 0], grid.note_list()
    if names and not used[0][0] and first.is_unique and first.dtype.kind != "f":  # row names
        del frame[first.name]
        notes.append("the unnamed first column was read as row names")
        if first.tolist() not in (list(range(len(first))), list(range(1, len(first) + 1))):
            frame.index = pd.Index(first.tolist())
    for name, (_, column) in zip(table, used, strict=True):
        if marks and name in frame and any(map(cells.is_number, column)):  # FALSE is not the code 0
            frame[name] = _masked(frame[[name]], marks)[name]
    frame.attrs["notes"] = notes
    return frame


def _unmarked(row: list[str], names: list[str] | None, marks: set[str]) -> list[str]:
    """Replace the marks for a missing value. The number of row 99 is not one."""
    start = int(bool(names and (not names[0] or len(row) > len(names)) and row[0].isdecimal()))
    return row[:start] + ["NA" if cell in marks else cell for cell in row[start:]]


def _note_empty(grid: Grid, span: range, frame: pd.DataFrame) -> None:
    """An empty row may be a case with no values, and losing it puts two files out of step."""
    rows = (line for line, has_cells in grid.blank.items() if has_cells or frame.shape[1] == 1)
    empty = sorted(line for line in rows if line in span and not grid.is_kept(line))
    grid.notes |= dict.fromkeys(empty, "empty")
    if empty and all(dtype.kind != "O" for dtype in frame.dtypes):  # else a case has its label
        warn(
            f"Empty lines among the cases were left out. Pass skip={empty} to confirm, "
            "or name them in keep= if they are cases with every value missing."
        )


def _one_name_per_column(grid: Grid, names: list[str] | None) -> list[str]:
    """Check the length of each row against the header."""
    rows = list(grid.rows.values())
    if names is None:
        names = [""] * max(multimode(map(len, rows)))
    elif all(len(row) == len(names) + 1 for row in rows) and any(row[-1] for row in rows):
        labels = {row[0] for row in rows}  # R writes no name above its row names
        if len(labels) == len(rows) and not cells.proven_decimal(labels):
            names = ["", *names]
    if not grid.sep:  # in a sheet, every cell knows its column
        return names
    needed = max((j + 1 for j, name in enumerate(names) if name), default=len(names))
    short = [line for line, row in grid.rows.items() if len(row) < needed]
    long = [line for line, row in grid.rows.items() if any(row[len(names) :])]
    if long or short:
        line = (long or short)[0]
        problem = (
            f"Line {line}, {grid.text(line)[:80]!r}, has {len(grid.rows[line])} cells where "
            f"{len(names)} were expected (lines that do not fit: {len(long + short)})."
        )
        remedy = f"Correct the line, or pass skip=[{line}], header= or sep=."
        if long or grid.sep == " ":  # with spaces there is no telling which cell is absent
            raise ValueError(f"{problem} {remedy}")
        warn(f"{problem} Its last cells were read as missing. {remedy}")
    return names


def _unique(name: str, default: str, taken: Collection[str], reserved: Collection[str]) -> str:
    if name and name not in taken:
        return name
    candidates = (f"{name or default}.{i}".removesuffix(".0") for i in count())
    new = next(other for other in candidates if other not in taken and other not in reserved)
    if name:
        warn(f"The header repeats {name!r}; the repeat was named {new!r}. Rename it in the file.")
    return new


def _convert(
    name: str, column: Sequence[str], lines: list[int], decimal: str, sep: str
) -> pd.Series:
    numbers = [cells.as_python(c, decimal) if cells.fits(c, decimal) else "nan" for c in column]
    gaps = [i for i, number in enumerate(numbers) if number == "nan"]
    words = [i for i in gaps if column[i].lower() not in cells.MISSING_NUMBER]
    if not words:
        try:
            return pd.Series(np.array([int(number) for number in numbers], dtype=np.int64))
        except (ValueError, OverflowError):
            return pd.Series([float(number) for number in numbers])
    if len(gaps) == len(column) and {column[i].lower() for i in words} <= _TRUTH.keys():
        truth = pd.Series([_TRUTH.get(cell.lower(), np.nan) for cell in column])
        return truth if truth.hasnans else truth.astype(bool)
    line, value = lines[words[0]], column[words[0]]
    # Between commas, and beside decimal points, "4,6" is a list.
    other_mark = cells.is_number(value) and (sep, decimal) != (",", ".")
    if len(column) - len(gaps) >= len(words) or other_mark:
        values = listing(dict.fromkeys(column[i] for i in words))
        warn(
            f"Column {name!r} was left as text: {value!r} on line {line} is not a number with "
            f"decimal={decimal!r} (such cells: {len(words)}). Correct it, or pass "
            f"missing=[{values}] or skip=[{listing(lines[i] for i in words)}]."
            + " A file has one decimal mark; decimal= chooses it."
            * cells.is_number(value)
        )
    return pd.Series([np.nan if cell in cells.MISSING_TEXT else str(cell) for cell in column])
