"""Decide what the text of a cell means: a number, a missing value or words."""

import re
from collections.abc import Iterable, Sequence

MISSING_TEXT = {"", ".", "NA", "N/A", "n/a", "NaN", "NULL", "#N/A", "<NA>"}
# Among words these could be answers ("None") or symbols ("Na"), so they count only among numbers.
DASHES = {"-", "--", "---", "–", "—", "−"}
MISSING_NUMBER = {mark.lower() for mark in MISSING_TEXT} | DASHES
MISSING_NUMBER |= {"..", "...", "?", "none", "n.a.", "missing", "#null!"}
NOTE = re.compile(
    r"(?i)#(?![,;\t])|[*†‡]|(notes?|sources?)\s*[.:]|(table|figure) \w?\d|[np]\s*[=<≤]|adapted from"
)
_NUMBER = (  # {0} is the decimal mark and {1} separates thousands
    r"[-+−–]?(?:(?:[1-9]\d{{0,2}}(?:[{1} '’]\d{{3}})+|\d+)(?:[{0}]\d*)?|[{0}]\d+)"
    r"(?:[eE][-+−]?\d+)?"
)
# A number among numbers, but no sign that a line holds data: it also names inflation.
_INFINITE = {sign + word for sign in ("", "+", "-") for word in ("inf", "infinity")}
_NO_WORDS = MISSING_NUMBER | _INFINITE
NUMBER = {".": re.compile(_NUMBER.format(".", ",")), ",": re.compile(_NUMBER.format(",", "."))}
_TO_PYTHON = {".": str.maketrans("−–", "--", ", '’"), ",": str.maketrans("−–,", "--.", ". '’")}


class Stored(str):
    """A number that a spreadsheet held as a number, so no decimal mark is in doubt."""


def is_number(cell: str) -> bool:
    return bool(NUMBER["."].fullmatch(cell) or NUMBER[","].fullmatch(cell))


def is_word(cell: str) -> bool:
    return cell.lower() not in _NO_WORDS and not is_number(cell)


def fits(cell: str, decimal: str) -> bool:
    return (
        isinstance(cell, Stored)
        or bool(NUMBER[decimal].fullmatch(cell))
        or cell.lower() in _INFINITE
    )


def as_python(cell: str, decimal: str) -> str:
    """Respell a number for `float`, which rounds correctly where faster parsers do not."""
    return cell if isinstance(cell, Stored) else cell.translate(_TO_PYTHON[decimal])


def proven_decimal(cells: Iterable[str]) -> str | None:
    """Return the decimal mark of the first number that can be read in only one way."""
    for cell in cells:
        if ("." in cell or "," in cell) and fits(cell, ".") != fits(cell, ","):
            return "." if fits(cell, ".") else ","
    return None


def shared_decimal(columns: Iterable[Sequence[str]], sep: str) -> str | None:
    """The file's one decimal mark, as its columns of numbers prove it.

    They disagree where a list such as "4,6", or a code such as 1.2, only looks like a number.
    """
    votes = [
        mark
        for column in columns
        if (mark := proven_decimal(column))
        and all(fits(cell, mark) or cell.lower() in MISSING_NUMBER for cell in column[:100])
    ]
    if sep == "," and "." in votes:
        return "."
    return max(",." if sep == ";" else ".,", key=votes.count) if votes else None


def assumed_decimal(cells: Sequence[str], lines: Sequence[int], sep: str) -> str:
    """The mark that the cells prove; or else the point, unless a comma is as likely."""
    if mark := proven_decimal(cells):
        return mark
    for line, cell in zip(lines, cells, strict=True):
        doubtful = "," in cell or (sep == ";" and "." in cell)
        if doubtful and is_number(cell):
            raise ValueError(
                f"Line {line}: {cell!r} could have a decimal mark or a thousands separator. "
                "Pass decimal=',' or decimal='.'."
            )
    return "."
