"""Tell the header and the data of a table from the titles and footnotes around them."""

import re
from collections import Counter
from itertools import islice, pairwise, takewhile
from statistics import median_high, mode

from ..errors import warn
from .cells import NOTE, is_number, is_word
from .grid import Grid
from .numeric_header import numbers_are_names

_ASIDE = r"\.?( ?\(.*\))?:?"
_SUM = r"((grand|overall|column) )?(totals?|sum|means?|median)"
TOTAL = re.compile(rf"(?i)({_SUM}|s\.?d|std|(std?\.?|standard)[ _]?dev\w*){_ASIDE}")
# These could label a case, so they are left out only below one of the above.
_SUMMARY = re.compile(
    r"(?i)(all|overall|average|m|(valid )?n|count|(min|max)(imum)?|range|var(iance)?|cv|s\.?e\.?m?"
    rf"|skew(ness)?|kurtosis|iqr|mode|(25|50|75)%){_ASIDE}"
)
_SUSPECT = re.compile(rf"(?i)({_SUM}|(.* )?(sub-?)?total|all( all)*|overall|average|avg){_ASIDE}")
_PHRASE = re.compile(" (of|the|and|for|from|in|by|on|with) ")
PROSE = re.compile(rf"^[A-Z][a-z]+(,? [a-z]{{2,}})+$|{_PHRASE.pattern}")


def mend_separators(grid: Grid, header: int | str | None = "auto") -> None:
    """Split rows that have spaces in place of tabs, and a header separated unlike its rows."""
    words = {line: " ".join(row).split() for line, row in islice(grid.rows.items(), 100)}
    data = [i for i, row in words.items() if 2 * sum(map(is_number, row)) >= len(row)]
    if not grid.sep or not data:
        return
    above = [line for line in words if line < data[0]]
    width = mode(len(words[line]) for line in data)
    cells = (cell for line in data for cell in grid.rows[line] if not is_number(cell))
    joined = any(sum(map(is_number, cell.split())) > 1 for cell in cells)
    agreed = joined and len(words[max(above, default=data[0])]) == width
    if grid.sep == "\t" and (agreed or any(len(grid.rows[line]) == width for line in words)):
        for line, row in grid.rows.items():
            if line >= data[0] and len(row) < width == len(split := " ".join(row).split()):
                grid.rows[line] = split
    if data[0] - 1 in above and all(
        len(grid.rows[line]) < len(grid.rows[data[0]]) for line in above
    ):
        _split_header(grid, above[-1], grid.rows[data[0]], header)


def _split_header(grid: Grid, line: int, below: list[str], header: int | str | None) -> None:
    row, text = grid.rows[line], grid.text(line).removeprefix("# ")
    title = header != line and (NOTE.match(text) or PROSE.search(text))
    doubtful = title and header == "auto" and not (NOTE.match(text) or _PHRASE.search(text))
    if doubtful and len(text.split()) == len(below) > 2:
        warn(
            f"Line {line}, {text[:80]!r}, could be names or a title, and was read as a title. "
            f"Pass header={line} or skip=[{line}]."
        )
    # R writes one name too few above its row names.
    labelled = is_word(below[0])
    if title or (len(row) == len(below) - 1 > 1 and (labelled or below[0] == "1")):
        return
    widths = [len(below), len(below) - (labelled and grid.sep == "\t")]
    for separator in (r"\s*[,;|]\s*", r'"? "', r"\s{2,}", r"\s+"):
        names = [name.strip('"') for name in re.split(separator, text)]
        if len(names) in widths and all(name and not is_number(name) for name in names):
            grid.rows[line] = names
            return


def take_header(grid: Grid, header: int | str | None) -> list[str] | None:
    """Remove the header and the titles above it from the grid, and return the names."""
    top = dict(islice(grid.rows.items(), 100))
    if header is not None and not isinstance(header, str):
        names = grid.take(header)
        for line in [line for line in grid.rows if line < header]:
            grid.set_aside(line)
        return names
    numbers = {line: sum(map(is_number, row)) for line, row in top.items()}
    filled = {line: sum(map(bool, row)) for line, row in top.items()}
    data = [line for line in top if numbers[line]] or list(top)
    width = median_high(filled[line] for line in data)
    longest = max(len(top[line]) for line in data)
    wide = [line for line in top if filled[line] > width / 2 or (width == 2 and not top[line][0])]
    # One line with a number may be a detail of the export; two in a row are data.
    runs = (a for a, b in pairwise(top) if numbers[a] and numbers[b] and filled[a] >= width)
    start = next(runs, data[-1] if any(numbers.values()) else max(top) + 1)
    first_kept = min(grid.keep or [max(top) + 1])
    worded = [line for line in wide if line < min(start, first_kept) and not numbers[line]]
    if header and worded:  # the row most like a header; after a blank line, else the first
        first = max(
            worded,
            key=lambda line: (
                not NOTE.match(grid.text(line)),
                len(top[line]) <= longest,
                min(len(set(filter(is_word, top[line]))) + (not top[line][0]), width),
                sum(i < line for i in grid.blank) if any(numbers.values()) else 0,
            ),
        )
        named = True
    else:
        plain = [line for line in wide if numbers[line] and not NOTE.match(grid.text(line))]
        first = min((plain or wide)[0], first_kept)
        named = bool(header) and first < first_kept and numbers_are_names(grid, first)
    for line in [line for line in top if line < first]:
        like_a_row = numbers[line] > named or filled[line] == width > 2
        grid.set_aside(line, like_a_row and not NOTE.match(grid.text(line)))
    if named and top[first][0] == "#" and len(top[first]) > longest:  # as numpy.savetxt writes
        del top[first][0]
    return grid.rows.pop(first) if named else None


def drop_footer(grid: Grid, totals: bool = True) -> None:
    """Set aside footnotes and totals, from the last line up to the last row of data."""
    top = list(islice(grid.rows.values(), 100))
    votes = [0] * max(map(len, top), default=0)
    for row in top:
        for j, cell in enumerate(row):
            votes[j] += 2 * is_number(cell) - is_word(cell)
    numeric = [j for j, vote in enumerate(votes) if vote > 0]
    lines = list(grid.rows)
    footer: dict[int, bool] = {}  # whether each line could have been data
    while len(lines) > 1 and not grid.is_kept(lines[-1]):
        line = lines.pop()
        row = grid.rows[line]
        label, *rest = filter(None, row)
        measures = [row[j] for j in numeric if j < len(row)]
        numbers = sum(map(is_number, measures))
        if NOTE.match(grid.text(line)) and (numbers < len(numeric) or len(row) != len(votes)):
            footer[line] = numbers > 0 and len(row) == len(votes)
        elif totals and numbers and _is_statistic(grid, line):
            footer[line] = True
        elif (
            not numbers
            and len(votes) > 1
            and (any(map(is_word, measures)) or (" " in label and not rest))
        ):
            footer[line] = bool(rest) or not any(map(is_word, measures))
        else:
            break
        if line - 1 in grid.blank and not numbers:  # a blank line marks the end of the data
            footer = {i: doubt and any(map(is_number, grid.rows[i])) for i, doubt in footer.items()}
    for line in sorted(footer):
        grid.set_aside(line, footer[line])
    if totals:
        _question_totals(grid, above_totals=any(footer.values()))


def _question_totals(grid: Grid, above_totals: bool) -> None:
    """Warn of statistics among the cases. A label that recurs is a category, unless a total."""
    labels = {i: " ".join(takewhile(is_word, filter(None, row))) for i, row in grid.rows.items()}
    counts = Counter(labels.values())
    labels = {i: text for i, text in labels.items() if counts[text] == 1 or "total" in text.lower()}
    labels = {i: text for i, text in labels.items() if not grid.is_kept(i)}
    named = [i for i, text in labels.items() if TOTAL.fullmatch(text) or _SUMMARY.fullmatch(text)]
    lines = {i for i, text in labels.items() if _SUSPECT.fullmatch(text)}
    if lines or (above_totals and named and named[-1] == max(grid.rows)):
        lines.update(named)
    if found := sorted(i for i in lines if any(map(is_number, grid.rows[i]))):
        warn(
            f"Line {found[0]}, {grid.text(found[0])[:80]!r}, was read as a case. Pass keep={found} "
            f"to confirm. If it holds statistics of the columns instead, pass skip={found}, adding "
            "any such lines nearby."
        )


def _is_statistic(grid: Grid, line: int) -> bool:
    """Tell whether a line is a total or mean, or among the statistics that follow one."""
    upwards = (i for i in reversed(grid.rows) if i <= line)
    run = takewhile(
        lambda i: not grid.is_kept(i) and _is_labelled(grid, i, TOTAL, _SUMMARY), upwards
    )
    return any(_is_labelled(grid, i, TOTAL) for i in run)


def _is_labelled(grid: Grid, line: int, *patterns: re.Pattern[str]) -> bool:
    """Tell whether a line begins with such a label, and one that is new in its column."""
    j, label = next((j, cell) for j, cell in enumerate(grid.rows[line]) if cell)
    earlier = (row[j : j + 1] for i, row in grid.rows.items() if i < line)
    return any(pattern.fullmatch(label) for pattern in patterns) and [label] not in earlier
