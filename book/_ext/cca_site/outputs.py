"""Set the tables that cells print as a book would: headings in words, and no idle digits."""

import re

from bs4 import BeautifulSoup, Tag
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform

from .markup import with_minus_signs

HEADINGS = {
    "p_value": "p-value",
    "df1": "df₁",
    "df2": "df₂",
    "wilks": "Wilks",
    "pillai": "Pillai",
    "hotelling_lawley": "Hotelling–Lawley",
    "roy": "Roy",
    "r_squared": "R²",
    "std": "standard deviation",
}
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)+")
_UNIT = re.compile(r" (mm|g)$")
_NUMBER = re.compile(r"-?\d+(\.\d*)?(e[-+]\d+)?|NaN")
_POWER = re.compile(r"\d\.\de-\d+")
_SIGNED_ZERO = re.compile(r"(?<![\w.])-(?=0\.0*(?![\de]))")
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def heading(name: str) -> str:
    if name in HEADINGS:
        return HEADINGS[name]
    return _UNIT.sub(r" (\1)", name.replace("_", " ")) if _NAME.fullmatch(name) else name


def _number(text: str, is_p_value: bool) -> str:
    digits, _, exponent = text.partition("e")
    if text == "NaN":
        return "–"
    figures = len(digits.lstrip("-").replace(".", ""))  # never show more than were printed
    if exponent and 0 < abs(float(text)) < 1e-3:
        power = str(int(exponent)).translate(_RAISED)
        return with_minus_signs(f"{float(digits):.{min(figures, 2) - 1}f} × 10{power}")
    if exponent:
        is_long = abs(float(text)) >= 10 ** min(figures, 3)
        text = f"{float(text):.0f}" if is_long else f"{float(text):#.{min(figures, 3)}g}"
    elif is_p_value and float(text) == 0 and len(text) > 3:
        return f"< {text[:-1]}1"
    return with_minus_signs(_SIGNED_ZERO.sub("", text).rstrip("."))


def _are_counts(texts: list[str]) -> bool:
    """Whole numbers, unless they may be correlations that happen to be 0 or 1."""
    values = [float(text) for text in texts if text != "NaN" and _NUMBER.fullmatch(text)]
    return all(value.is_integer() for value in values) and max(map(abs, values), default=0) > 1


def column(texts: list[str], name: str, among_counts: bool = False) -> list[str]:
    """A column of numbers as it should be printed. Any other is left alone."""
    if not all(map(_NUMBER.fullmatch, texts)):
        return texts
    if among_counts or _are_counts(texts):
        texts = [f"{float(text):.0f}".replace("nan", "NaN") for text in texts]
    return [_number(text, name == HEADINGS["p_value"]) for text in texts]


def _tidy(table: Tag) -> None:
    for cell in table.find_all("th"):
        if cell.string:
            cell.string = heading(cell.string)
    rows = [row.find_all("td") for row in table.select("tbody tr")]
    columns = list(zip(*rows, strict=False))
    names = [cell.get_text() for cell in table.select("thead tr:first-child th")][-len(columns) :]
    all_counts = _are_counts([cell.get_text() for row in rows for cell in row])
    for cells, name in zip(columns, names + [""] * len(columns), strict=False):
        texts = [cell.get_text() for cell in cells]
        for cell, old, new in zip(cells, texts, column(texts, name, all_counts), strict=True):
            if new != old:
                cell.string = new


def tidied(html: str) -> str:
    soup = BeautifulSoup(html, "html.parser")
    for table in soup.find_all("table"):
        _tidy(table)
    return str(soup)


class Outputs(SphinxPostTransform):
    default_priority = 5  # after myst-nb has picked one form of each output

    def run(self, **kwargs: object) -> None:
        for output in self.document.findall(nodes.raw):
            if "text_html" in output["classes"]:
                output[:] = [nodes.Text(tidied(output.astext()))]
        for value in self.document.findall(nodes.inline):
            if "text_plain" in value["classes"] and _POWER.fullmatch(value.astext()):
                value[:] = [nodes.Text(_number(value.astext(), is_p_value=False))]
        for text in self.document.findall(nodes.literal_block):
            if "output" in text["classes"]:
                text.rawsource = _SIGNED_ZERO.sub(" ", text.astext())
                text[:] = [nodes.Text(text.rawsource)]


def setup(app: Sphinx) -> None:
    app.add_post_transform(Outputs)
