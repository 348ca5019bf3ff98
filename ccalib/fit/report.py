"""Lay titled tables out as a report, in plain text and in HTML."""

from dataclasses import dataclass
from html import escape

import pandas as pd

# These classes tell MathJax 2 and 3 to leave a name such as $a_$ alone.
_NO_MATHS = "tex2jax_ignore mathjax_ignore"
_BRIEF_ROWS, _BRIEF_COLUMNS = 12, 5


class Reported:
    """A result that prints as a short report, in a terminal and in a notebook."""

    def _report(self) -> "Summary":
        raise NotImplementedError

    def __repr__(self) -> str:
        return self._report().as_text()

    def _repr_html_(self) -> str:
        return self._report().as_html()


@dataclass(frozen=True, repr=False)
class Summary(Reported):
    """A report: a heading, titled tables and notes. See :doc:`/book/practice/your-data`.

    Examples
    --------
    >>> import ccalib
    >>> fit = ccalib.cca(ccalib.datasets.mmreg(), x=["read", "write"], y=["math", "science"])
    >>> fit.summary().heading
    'Canonical correlation analysis of 2 + 2 variables, n = 600'
    """

    heading: str
    tables: dict[str, pd.DataFrame]
    notes: list[str]

    def as_text(self) -> str:
        """The report as plain text.

        See :doc:`/book/practice/your-data`.

        >>> fit.summary().as_text().startswith("Canonical")
        True
        """
        tables = [
            f"{title}\n{_formatted(title, t).to_string()}" for title, t in self.tables.items()
        ]
        return "\n\n".join([self.heading, *tables, *(f"Note: {note}" for note in self.notes)])

    def as_html(self) -> str:
        """The report as HTML, with every name escaped.

        See :doc:`/book/practice/your-data`.

        >>> fit.summary().as_html().startswith("<div")
        True
        """
        parts = [f"<p><b>{escape(self.heading)}</b></p>"]
        for title, table in self.tables.items():
            parts += [f"<p><i>{escape(title)}</i></p>", _formatted(title, table).to_html(border=0)]
        parts += [f"<p>Note: {escape(note)}</p>" for note in self.notes]
        return f'<div class="ccalib-summary {_NO_MATHS}">{"".join(parts)}</div>'

    def _report(self) -> "Summary":
        return self


def brief(heading: str, tables: dict[str, pd.DataFrame], notes: list[str]) -> Summary:
    """A report of each table's first rows and columns, which says if there are more."""
    shown = {title: table.iloc[:_BRIEF_ROWS, :_BRIEF_COLUMNS] for title, table in tables.items()}
    if any(shown[title].size < table.size for title, table in tables.items()):
        notes = [*notes, "Only the first rows and columns are shown; the attributes have them all."]
    return Summary(heading, shown, notes)


def _formatted(title: str, table: pd.DataFrame) -> pd.DataFrame:
    def text(column: pd.Series) -> pd.Series:
        if column.name == "p_value":
            return column.map(lambda p: f"{p:.4f}" if p >= 1e-4 else f"{p:.1e}")
        if column.name in ("df1", "df2", "count"):
            return column.map(lambda df: f"{round(df, 2):.12g}")
        # Raw coefficients carry units, so a tiny one may matter; other tables have none.
        return column.map(("{:z#.5g}" if title.startswith("Raw") else "{:z.4f}").format)

    return table.apply(text)
