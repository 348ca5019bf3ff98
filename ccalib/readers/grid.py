"""Open a text file or workbook as a grid of cells that remembers its line numbers."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import warn
from ..inputs.tables import as_names
from .encoding import decode
from .excel import XLS, XLSX, split_workbook
from .guards import MAX_BYTES, check_size
from .text import Rows, split_text


@dataclass
class Grid:
    rows: Rows  # without blank rows
    sep: str  # "" for a workbook, " " for any run of white space
    notes: dict[int, str] = field(default_factory=dict)
    keep: set[int] | None = None  # lines that the user says are cases; a matrix has none
    # The lines with no content, and whether each has cells, as ",," and the rows of a sheet do.
    blank: dict[int, bool] = field(default_factory=dict)

    def text(self, line: int) -> str:
        return ("," if self.sep == "," else " ").join(filter(None, self.rows[line]))

    def take(self, header: int) -> list[str]:
        if header not in self.rows:
            raise ValueError(f"header={header} names no line with content. Lines count from 1.")
        return self.rows.pop(header)

    def set_aside(self, line: int, could_be_data: bool = False) -> None:
        if could_be_data:
            remedy = "correct the file" if self.keep is None else f"keep=[{line}]"
            warn(
                f"Line {line}, {self.text(line)[:80]!r}, was left out because it does not fit the "
                f"table. Pass skip=[{line}] to confirm, or {remedy} if it is data."
            )
        self.notes[line] = self.text(line)
        del self.rows[line]

    def is_kept(self, line: int) -> bool:
        return line in (self.keep or ())

    def note_list(self) -> list[str]:
        return [f"line {line}: {text}" for line, text in sorted(self.notes.items())]


def read_grid(
    path: Path,
    encoding: str | None,
    sep: str | None,
    decimal: str | None,
    sheet: str | int | None,
    skip: Collection[int],
) -> Grid:
    if decimal not in (None, ".", ",") or len(sep or " ") != 1:
        raise ValueError("decimal must be '.' or ',', and sep one character (' ' for any spaces).")
    check_size(path.stat().st_size)
    with path.open("rb") as file:
        raw = file.read(MAX_BYTES + 1)  # a pipe reports no size
    check_size(len(raw))
    if raw.startswith((XLSX, XLS)):
        rows, sep = split_workbook(raw, sheet), ""
        rows = {line: rows.get(line, []) for line in range(1, max(rows, default=0) + 1)}
    else:
        text = decode(raw, encoding)
        if re.match(r"(?i)\W*?(<!doc|<html|<\?xml|<table|\{\\rtf|%pdf)", text[:200]):
            raise ValueError(f"{path.name} is a web page or document, not a table. Save it as CSV.")
        rows, sep = split_text(text, sep, decimal)
    grid = Grid({line: row for line, row in rows.items() if any(row)}, sep)
    skipped = set(as_names(skip))
    grid.blank = {i: not sep or len(rows[i]) > 1 for i in rows.keys() - grid.rows.keys() - skipped}
    for line in grid.rows.keys() & skipped:
        grid.set_aside(line)
    if not grid.rows:
        raise ValueError(f"{path.name} is empty. Export the data again.")
    check_size(n_cells=len(grid.rows) * max(map(len, grid.rows.values())))
    return grid
