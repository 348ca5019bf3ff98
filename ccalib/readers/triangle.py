"""Work out from the lengths of its rows which part of a matrix is printed."""

import re

import numpy as np

from .cells import as_python, fits, is_number
from .printed import Row, bare

DASH = "—"


def numbers(row: Row, decimal: str) -> list[float]:
    """Return the values of a row, with NaN for a dash."""
    cells = [bare(cell) for cell in row.values]
    for cell in filter(is_number, cells):
        if not fits(cell, decimal):
            raise ValueError(
                f"Line {row.line}: {cell!r} is not a number with decimal={decimal!r}. "
                "Correct it or pass decimal=."
            )
    return [float(as_python(cell, decimal)) if is_number(cell) else np.nan for cell in cells]


def _is_unit(cell: str) -> bool:
    """Tell whether a cell stands for a correlation of one: 1, a dash or a reliability."""
    return bool(re.fullmatch(r"1([.,]0*)?|[(\[].*", cell.strip("*"))) or not is_number(bare(cell))


def restore_diagonal(
    rows: list[Row], columns: list[str], worded: list[Row], diagonal: str | None, decimal: str
) -> None:
    """Give every variable a row, and every row a diagonal cell."""
    k, counts = len(rows), [len(row.values) for row in rows]
    rising, falling = list(range(1, k + 1)), list(range(k, 0, -1))
    if counts in (rising, falling):
        lower = counts == rising and (k > 1 or columns[:1] != [rows[0].key])
        if spare := _unprinted_row(rows, " ".join(columns), worded, lower, diagonal, decimal):
            rows.insert(0 if lower else k, spare)
            for row in rows:
                row.values.insert(len(row.values) if lower else 0, DASH)
    elif counts == [*rising[:-1], k - 1] and _is_unit(rows[0].values[0]):
        rows[-1].values.append(DASH)  # a last column of one dash is often left out
    elif counts == [k - 1, *falling[1:]] and _is_unit(rows[-1].values[0]):
        rows[0].values.insert(0, DASH)
    elif [count + 1 for count in counts] in (rising, falling) or (
        counts == [k - 1] * k and not _is_unit(rows[0].values[0])
    ):
        for i, row in enumerate(rows):
            row.values.insert(0 if counts[0] > counts[-1] else i, DASH)
    elif counts != [k] * k:
        nearest = max(rising, falling, [k] * k, key=lambda shape: np.equal(shape, counts).sum())
        odd = rows[np.flatnonzero(np.not_equal(nearest, counts))[-1]]
        raise ValueError(
            f"The {k} rows have {counts[:20]} values, which is neither a square nor a triangle. "
            f"Check line {odd.line}, {' '.join([odd.name, *odd.values])[:80]!r}, or leave lines "
            "out with skip=. A label that ends in a number needs tabs or commas between the cells. "
            "For one row per observation, use read_table."
        )


def _unprinted_row(
    rows: list[Row],
    heading: str,
    worded: list[Row],
    lower: bool,
    diagonal: str | None,
    decimal: str,
) -> Row | None:
    """Return the variable with no row of numbers, if the triangle lacks its diagonal."""
    step = 1 if lower else -1  # an upper triangle read backwards is a lower one
    half = np.zeros((len(rows), len(rows)))
    half[np.tril_indices(len(rows))] = [x for row in rows for x in numbers(row, decimal)][::step]
    edge = [row.values[-1 if lower else 0] for row in rows]
    if diagonal != "absent" and (diagonal or any(map(_is_unit, edge)) or (abs(half) > 1).any()):
        return None
    keys = [row.key for row in rows]
    beside = [row for row in worded[::-step] if step * row.line < step * rows[::step][0].line]
    if beside and beside[0].number:
        return beside[0]
    if key := _extra_key(keys, heading, lower):
        return next((row for row in beside if key in (row.key, row.name)), Row(0, key, []))
    if not diagonal and all(keys) and (heading == " ".join(keys) or not (heading or beside)):
        return None
    if not diagonal and np.linalg.eigvalsh(half)[0] >= 0:
        raise ValueError(
            f"Line {rows[0].line}: {edge[0]!r} could be a variance or a correlation. Pass "
            "diagonal='variances', or diagonal='absent' if the diagonal is not printed."
        )
    return beside[0] if beside and all(keys) else Row(0, "", [])


def _extra_key(keys: list[str], heading: str, lower: bool) -> str | None:
    """Find a variable that the header or the numbering has, but the rows do not."""
    if not all(keys) or heading == " ".join(keys):
        return None
    first, last = re.escape(keys[0]), re.escape(keys[-1])
    shared = re.escape(" ".join(keys[:-1] if lower else keys[1:]))
    pattern = rf"(.+?) ?{shared}(?: {last})?" if lower else rf"(?:{first} )?{shared} ?(.+)"
    if match := re.fullmatch(pattern, heading):
        return match[1]
    return "1" if lower and keys[0] == "2" else None


def place(rows: list[Row], diagonal: str | None, decimal: str) -> np.ndarray:
    """Put the rows in a square, with NaN where nothing is printed."""
    matrix = np.full((len(rows), len(rows)), np.nan)
    upper = len(rows[0].values) > len(rows[-1].values)
    printed = [row.values[0 if upper else i] for i, row in enumerate(rows)]
    # Among variances, a dash or NA is a gap and not a one.
    ones = diagonal == "ones" or (diagonal != "variances" and all(map(_is_unit, printed)))
    for i, row in enumerate(rows):
        pairs = zip(row.values, numbers(row, decimal), strict=True)
        for j, (cell, value) in enumerate(pairs, i if upper else 0):
            if i != j and cell.startswith(("(", "[")):
                raise ValueError(
                    f"Line {row.line}: {cell!r} is in brackets but off the diagonal. "
                    f"Write it as a signed number, or pass skip=[{row.line}]."
                )
            reliability = cell.startswith(("(", "[")) and diagonal != "variances"
            matrix[i, j] = 1 if i == j and (ones or reliability) else value
    return matrix
