"""Files that can be read in two ways: the right one is taken, or the user is asked."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

from ccalib import CCAWarning, read_table

RNG = np.random.default_rng(0)
FRACTIONS, COUNTS = RNG.uniform(0.05, 0.95, (12, 4)).round(3), RNG.integers(5, 60, (12, 4))
LARGE = RNG.integers(500, 4000, (12, 4))
HEADERS = {
    "wavelengths": ([450, 550, 660, 850], FRACTIONS),
    "years": ([1990, 2000, 2005, 2019], FRACTIONS),
    "years over counts": ([2019, 2020, 2021, 2022], COUNTS),
    "wavenumbers, falling": ([4000, 3998, 3996, 3994], FRACTIONS),
    "two columns": ([450, 550], FRACTIONS[:, :2]),
}
DOUBTFUL = {
    "as pandas writes": ([0, 1, 2, 3], FRACTIONS),
    "wavelengths with decimals": ([400.5, 402.25, 404.75, 406.5], FRACTIONS),
    "ages over measurements": ([8, 10, 12, 14], 20 * FRACTIONS + 0.001),
    "doses over counts": ([10, 20, 50, 100], COUNTS + (COUNTS % 10 == 0)),
}
READ_AS_DATA = {
    "years over amounts of their size": ([1991, 2001, 2006, 2019], LARGE),
    "out of order": ([660, 450, 850, 550], FRACTIONS),
}


def text_of(names, values, **options):
    return pd.DataFrame(values, columns=list(map(str, names))).to_csv(index=False, **options)


@pytest.mark.parametrize("options", [{}, {"sep": ";", "decimal": ","}, {"sep": "\t"}])
@pytest.mark.parametrize(("names", "values"), HEADERS.values(), ids=HEADERS)
def test_a_header_of_numbers_is_names(write, names, values, options):
    table = read_table(write(text_of(names, values, **options)))
    assert list(table) == list(map(str, names))
    assert_allclose(table, values)


@pytest.mark.parametrize("form", DOUBTFUL | READ_AS_DATA)
def test_where_it_could_be_either_the_warning_names_both_options(write, form):
    names, values = (DOUBTFUL | READ_AS_DATA)[form]
    path = write(text_of(names, values))
    with pytest.warns(CCAWarning, match="names or data.*header=1 or header=None"):
        assert len(read_table(path)) == 12 + (form in READ_AS_DATA)
    assert_allclose(read_table(path, header=1), values)
    for option in ({"header": None}, {"keep": [1]}):
        assert_allclose(read_table(path, **option), np.vstack([names, values]))


@pytest.mark.parametrize("corner", ["", "sample"])
def test_a_header_of_numbers_beside_the_labels_of_the_rows(write, corner):
    table = pd.DataFrame(
        FRACTIONS, pd.Index(list("abcdefghijkl"), name=corner), [450, 550, 660, 850]
    )
    assert_allclose(read_table(write(table.to_csv()))[["450", "550", "660", "850"]], FRACTIONS)


def test_rows_without_a_header_are_seldom_questioned(write):
    rng, asked = np.random.default_rng(1), 0
    for _ in range(200):
        values = rng.normal([20, 40, 60], 5, (30, 3)).round(rng.integers(0, 3))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            table = read_table(write(pd.DataFrame(values).to_csv(index=False, header=False)))
        asked += bool(caught)
        assert caught or len(table) == 30
    assert asked <= 4


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "gdp,quarter\n100,1990 Q1\n101,1990 Q2\n",
            {"gdp": [100, 101], "quarter": ["1990 Q1", "1990 Q2"]},
        ),
        (
            "Rain by month\n\nid,month\n1,1990 Jan\n2,1990 Feb\n",
            {"id": [1, 2], "month": ["1990 Jan", "1990 Feb"]},
        ),
        ("month,mm\nJan 1990,15\nFeb 1990,7\n", {"month": ["Jan 1990", "Feb 1990"], "mm": [15, 7]}),
        ("id,picks\n1,4;6;7\n2,5;8\n", {"id": [1, 2], "picks": ["4;6;7", "5;8"]}),
        ("id,picks\n1,4|6|7\n2,5|8|9\n", {"id": [1, 2], "picks": ["4|6|7", "5|8|9"]}),
        (
            'id,choices,score\n1,"4,6",2.5\n2,"1,3",3.5\n',
            {"id": [1, 2], "choices": ["4,6", "1,3"], "score": [2.5, 3.5]},
        ),
        (
            'pay,choices,score\n"1,250","4,6",2.5\n',
            {"pay": [1250], "choices": ["4,6"], "score": [2.5]},
        ),
        ("x,ok\n1,TRUE\n2,NA\n3,FALSE\n", {"x": [1, 2, 3], "ok": [1, np.nan, 0]}),
        ("x,ok\n1,true\n2,\n3,True\n", {"x": [1, 2, 3], "ok": [1, np.nan, 1]}),
        ("gdp,inf\n1,2.5\n2,inf\n", {"gdp": [1, 2], "inf": [2.5, np.inf]}),
        ("land,INF\nPeru,2.5\nChile,-Inf\n", {"land": ["Peru", "Chile"], "INF": [2.5, -np.inf]}),
        ("infinity\tx\n1\t2\n", {"infinity": [1], "x": [2]}),
    ],
)
def test_ordinary_files_are_read_without_a_word(write, text, expected):
    assert_frame_equal(read_table(write(text)), pd.DataFrame(expected))


def test_a_second_decimal_mark_is_questioned_and_can_be_chosen(write):
    path = write("item;mass;length\n1.2;2,5;3,5\n1.3;4,5;5,5\n")
    with pytest.warns(CCAWarning, match="'item' was left as text.*one decimal mark; decimal="):
        assert read_table(path).iloc[0].tolist() == ["1.2", 2.5, 3.5]
    with pytest.warns(CCAWarning, match="left as text"):
        assert read_table(path, decimal=".").iloc[0].tolist() == [1.2, "2,5", "3,5"]


@pytest.mark.parametrize("label", ["SD", "Total", "ALL", "Mean", "Average", "Source: well"])
def test_a_last_case_is_kept_when_the_user_says_so(write, label):
    path = write(
        f"state,x,y\nIA,1,2\nMN,2,1\nND,3,5\nNE,4,4\n{label},5,{'NA' if ':' in label else 3}\n"
    )
    with pytest.warns(CCAWarning, match=r"keep=\[6\]"):
        read_table(path)
    table = read_table(path, keep=[6])
    assert table["state"].tolist() == ["IA", "MN", "ND", "NE", label]
    assert table["x"].tolist() == [1, 2, 3, 4, 5]
    assert table.attrs["notes"] == []


def test_a_kept_case_does_not_make_statistics_of_its_neighbours(write):
    path = write("name,x\nAnn,1\nSD,2\nMax,3\nTotal,6\n")
    with pytest.warns(CCAWarning, match="Line 5"):
        assert read_table(path, keep=[3, 4])["x"].tolist() == [1, 2, 3]
    assert read_table(path, keep=3, skip=5)["x"].tolist() == [1, 2, 3]


def test_a_first_case_of_dashes_can_be_kept(write):
    assert len(read_table(write("x,y\n-,-\n1,2\n"), keep=[2])) == 2


@pytest.mark.parametrize(
    "options",
    [{"keep": [9]}, {"keep": [2], "skip": [2]}, {"keep": [1], "header": 1}, {"keep": "SD"}],
)
def test_keep_must_name_a_line_that_can_be_a_case(write, options):
    with pytest.raises(ValueError, match="must name lines of the file"):
        read_table(write("x,y\n1,2\n3,4\n"), **options)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("450,550\n0.1,0.2\n", {"450": [0.1], "550": [0.2]}),
        ("q,2019\n1990 Q1,100\n", {"q": ["1990 Q1"], "2019": [100]}),
    ],
)
def test_one_row_under_a_header_with_numbers(write, text, expected):
    path = write(text)
    with pytest.warns(CCAWarning, match="header=1"):
        read_table(path)
    assert read_table(path, header=1).to_dict("list") == expected


def test_a_first_row_that_is_whole_by_chance_is_data(write):
    assert len(read_table(write("2.0,7.0\n2.1,7.4\n2.3,9.5\n2.2,7.2\n"))) == 4


@pytest.mark.parametrize("question", ["How old?", '"How old?\nIn years"'])
def test_a_survey_is_named_by_the_first_of_its_three_headings(write, question):
    path = write(f"Q1,Q2\n{question},How tall?\nQID1,QID2\n31,170\n45,182\n28,165\n")
    extra = [2, 3 + question.count("\n")]
    with pytest.warns(CCAWarning, match=re.escape(f"skip={extra}")):
        assert list(read_table(path)) == ["Q1", "Q2"]
    with pytest.warns(CCAWarning, match=re.escape(f"skip={extra[1:]}")):
        assert list(read_table(path, skip=[2])) == ["Q1", "Q2"]
    expected = {"Q1": [31, 45, 28], "Q2": [170, 182, 165]}
    assert read_table(path, skip=extra).to_dict("list") == expected


def test_a_cell_of_two_lines_does_not_end_the_data(write):
    path = write('id,x,remark\na,1,good\nb,2,fair\nc,3,"long\nstory"\nd,refused,poor\n')
    with pytest.warns(CCAWarning, match=r"Line 6.*keep=\[6\]"):
        assert len(read_table(path)) == 3
    assert read_table(path, missing=["refused"])["id"].tolist() == list("abcd")


@pytest.mark.parametrize("form", ["csv", "sheet", "one column"])
@pytest.mark.parametrize("place", [0, 1])
def test_a_case_with_no_values_is_not_lost_in_silence(write, workbook, form, place):
    rows, line = [[1.5, 7.5], [2.5, 3.5]], place + 2
    rows.insert(place, [None, None])
    table = pd.DataFrame(rows, columns=["x", "y"]).iloc[:, : 1 if form == "one column" else 2]
    sheet = form == "sheet"
    path = workbook(data=[["x", "y"], *rows]) if sheet else write(table.to_csv(index=False))
    with pytest.warns(CCAWarning, match=rf"skip=\[{line}\].*keep="):
        assert read_table(path).attrs["notes"] == [f"line {line}: empty"]
    assert_frame_equal(read_table(path, keep=[line]), table)
    assert read_table(path, skip=[line])["x"].tolist() == [1.5, 2.5]


@pytest.mark.parametrize(
    ("text", "notes"),
    [
        (",\nx,y\n1,7\n2,3\n,\n,\n", []),
        ("x,y\r\r\n1,7\r\r\n2,3\r\r\n", []),
        ("id,x\na,1\n,\nb,2\n", ["line 3: empty"]),
    ],
)
def test_mere_spacing_is_not_questioned(write, text, notes):
    table = read_table(write(text))
    assert table["x"].tolist() == [1, 2] and table.attrs["notes"] == notes


@pytest.mark.parametrize(("corner", "sep"), [('"",', ","), ("", " ")])
def test_the_number_of_a_row_is_not_a_code_for_missing(write, corner, sep):
    rows = "".join(f'"{i}"{sep}{99 if i == 5 else i % 7}{sep}0.5\n' for i in range(1, 101))
    table = read_table(write(f'{corner}"x"{sep}"y"\n{rows}'), missing=[98, 99])
    assert list(table) == ["x", "y"] and np.flatnonzero(table["x"].isna()).tolist() == [4]


def test_false_is_not_the_code_zero(write):
    table = read_table(write("a,b,x\nTRUE,FALSE,0.0\nFALSE,0,2.5\nTRUE,TRUE,0\n"), missing=[0])
    expected = {"a": [True, False, True], "b": [0, np.nan, 1], "x": [np.nan, 2.5, np.nan]}
    assert_frame_equal(table, pd.DataFrame(expected))


def test_one_long_line_gives_a_short_refusal(write):
    with pytest.raises(ValueError, match="no rows below.* and 92 more") as refusal:
        read_table(write(",".join(f"name{i}" for i in range(100))))
    assert len(str(refusal.value)) < 200
