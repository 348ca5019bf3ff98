"""Tables of output get words and sensible digits, and keep their values."""

import sys
from pathlib import Path

import pandas as pd
import pytest
from bs4 import BeautifulSoup

sys.path.insert(0, str(Path(__file__).parents[2] / "book/_ext"))
from cca_site.outputs import column, tidied


@pytest.mark.parametrize(
    ("name", "raw", "due"),
    [
        ("df", ["9.0", "4.0", "NaN"], ["9", "4", "–"]),
        ("df", ["9.0", "34.223"], ["9.0", "34.223"]),
        ("r", ["1.000", "-0.000", "-0.004"], ["1.000", "0.000", "−0.004"]),
        ("r", ["1.00", "0.00"], ["1.00", "0.00"]),
        ("p-value", ["2.231e-26", "6.400e-02", "1.234e+02"], ["2.2 × 10⁻²⁶", "0.0640", "123"]),
        ("gap", ["3.8e-02", "-2e-82", "4.5e+02"], ["0.038", "−2 × 10⁻⁸²", "450"]),
        ("p-value", ["0.000", "0.064"], ["< 0.001", "0.064"]),
        ("id", ["9.0", "a_b"], ["9.0", "a_b"]),
    ],
)
def test_a_column(name, raw, due):
    assert column(raw, name) == due


def test_headings_are_words_and_stay_text():
    table = pd.DataFrame({"p_value": [0.0004, 0.5], "<b>": 1.5}, ["body_mass_g", "roy"]).round(3)
    soup = BeautifulSoup(tidied(table.to_html(float_format="%.3f")), "html.parser")
    assert [th.text for th in soup("th")] == ["", "p-value", "<b>", "body mass (g)", "Roy"]
    assert [td.text for td in soup("td")] == ["< 0.001", "1.500", "0.500", "1.500"]


def test_a_table_of_whole_numbers_is_whole_throughout():
    soup = BeautifulSoup(tidied(pd.DataFrame([[2.0, 1.0], [3.0, -1.0]]).to_html()), "html.parser")
    assert [td.text for td in soup("td")] == ["2", "1", "3", "−1"]
