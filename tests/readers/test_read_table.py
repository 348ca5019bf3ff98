import gzip

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from ccalib.errors import CCAWarning
from ccalib.readers import read_table

BIRDS = pd.DataFrame(
    {
        "bird": ["Adélie", "Gentoo", "King"],
        "bill": [39.1, -0.5, np.nan],
        "mass": [3750, 5000, 13800],
    }
)
CLEAN = "bird,bill,mass\nAdélie,39.1,3750\nGentoo,-0.5,5000\nKing,,13800\n"
TABS = CLEAN.replace(",", "\t")
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
SAME_AS_CLEAN = {
    "clean": CLEAN,
    "tabs": TABS,
    "decimal comma": EUROPEAN,
    "quoted decimal comma": CLEAN.replace("39.1", '"39,1"').replace("-0.5", '"-0,5"'),
    "sep line": "sep=;\n" + EUROPEAN,
    "thousands comma": CLEAN.replace("13800", '"13,800"'),
    "thousands point": EUROPEAN.replace("13800", "13.800"),
    "thousands space": EUROPEAN.replace("13800", "13\u202f800"),
    "windows": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "blank rows": "\n" + CLEAN.replace("\n", "\n,,\n \n"),
    "padding": CLEAN.replace(",", " , "),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "trailing separator in data": CLEAN.replace("0\n", "0,\n"),
    "unicode minus": CLEAN.replace("-", "−"),
    "decomposed accent": CLEAN.replace("é", "e\u0301"),
    "title": "Birds of 2009, by species\n\n" + CLEAN,
    "padded title": "Birds,,\n,,\n" + CLEAN,
    "export details": "Exported,2020-01-01\nRows,3\n\n" + CLEAN,
    "group row": ",size,\n" + CLEAN,
    "footnotes": CLEAN + "Source: Gorman, 2014\n* estimated\n",
    "prose after a gap": CLEAN + "\nWeighed in the field\n",
    "R row numbers": (
        '"","bird","bill","mass"\n"1","Adélie",39.1,3750\n'
        '"2","Gentoo",-0.5,5000\n"3","King",NA,13800\n'
    ),
    "R write.table": (
        '"bird" "bill" "mass"\n"1" "Adélie" 39.1 3750\n'
        '"2" "Gentoo" -0.5 5000\n"3" "King" NA 13800\n'
    ),
    "spaces": "bird bill mass\nAdélie 39.1 3750\nGentoo -0.5 5000\nKing . 13800\n",
    "spaces and decimal comma": (
        "bird bill mass\nAdélie 39,1 3750\nGentoo -0,5 5000\nKing . 13800\n"
    ),
    "aligned with a gap": (
        "Table 1. Birds\nbird    bill   mass\n"
        "Adélie  39.1   3750\nGentoo  -0.5   5000\nKing          13800\n"
    ),
    "names between spaces": TABS.replace("\t", " ", 2),
    "names between commas": TABS.replace("\t", ",", 2),
    "names between tabs": CLEAN.replace(",", "\t", 2),
    "some spaces for tabs": TABS.replace("\t-", " -").replace("\t3750", "  3750"),
    "markdown": (
        "|bird|bill|mass|\n|:--|--:|---|\n|Adélie|39.1|3750|\n|Gentoo|-0.5|5000|\n|King||13800|\n"
    ),
} | {mark: CLEAN.replace(",,", f",{mark},") for mark in ["NA", "n/a", "#N/A", ".", "?", "—", "NaN"]}


@pytest.mark.parametrize("form", SAME_AS_CLEAN)
def test_form_gives_the_clean_table(write, form):
    assert_frame_equal(read_table(write(SAME_AS_CLEAN[form])), BIRDS)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_encodings(write, encoding):
    assert_frame_equal(read_table(write(TABS, encoding=encoding)), BIRDS)


def test_code_page_is_guessed_aloud_at_the_callers_line(write):
    path = write(CLEAN, encoding="cp1252")
    with pytest.warns(CCAWarning, match="Line 2 .*Adélie.*encoding=") as caught:
        assert_frame_equal(read_table(path), BIRDS)
    assert caught[0].filename == __file__
    assert_frame_equal(read_table(path, encoding="cp1252"), BIRDS)


def test_cyrillic_code_page(write):
    names = ["Длина черепа", "Ширина черепа", "Длина бедренной кости"]
    with pytest.warns(CCAWarning, match="encoding="):
        table = read_table(write(";".join(names) + "\n1;2;3\n", encoding="cp1251"))
    assert list(table) == names


@settings(
    suppress_health_check=[HealthCheck.function_scoped_fixture], deadline=None, max_examples=40
)
@given(
    st.lists(st.floats(allow_nan=False), min_size=1, max_size=5),
    st.sampled_from([",.", ";,", "\t,", " ."]),
)
def test_floats_round_trip_exactly(write, values, marks):
    sep, decimal = marks
    lines = [f"x{sep}y", *(f"{value!r}{sep}0.5".replace(".", decimal) for value in values)]
    assert read_table(write("\n".join(lines)))["x"].tolist() == values


def test_large_integers_stay_exact(write):
    assert read_table(write("id,x\n9007199254740993,1\n"))["id"][0] == 2**53 + 1


def test_titles_and_footnotes_are_recorded(write):
    notes = read_table(write(f"Birds\n{CLEAN}Note. Grams.\n")).attrs["notes"]
    assert notes == ["line 1: Birds", "line 6: Note. Grams."]


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ('"","V1","V2"\n"1",1,2\n"2",3,4\n', {}, {"V1": [1, 3], "V2": [2, 4]}),
        ("Two hens\n7\t2\n3\t4\n", {}, {"V1": [7, 3], "V2": [2, 4]}),
        ("Hens of Kent\n7\t2\t1\n", {}, {"V1": [7], "V2": [2], "V3": [1]}),
        ("# x y\n7\t2\n3\t4\n", {}, {"x": [7, 3], "y": [2, 4]}),
        ("body mass  y\n7\t2\n3\t4\n", {}, {"body mass": [7, 3], "y": [2, 4]}),
        ('"body mass" "y"\n7\t2\n3\t4\n', {}, {"body mass": [7, 3], "y": [2, 4]}),
        ("x y\n1\t2\n3\t4\n", {}, {"x": [1, 3], "y": [2, 4]}),
        ("x y z\n1 2\t3\n4\t5 6\n", {}, {"x": [1, 4], "y": [2, 5], "z": [3, 6]}),
        ("x y\tz\n7 2\t3\n4 5\t6\n", {}, {"x": [7, 4], "y": [2, 5], "z": [3, 6]}),
        ("x\ty\tz\n1 2 3\n4\t5 678\n", {}, {"x": [1, 4], "y": [2, 5], "z": [3, 678]}),
        ("at\tx\n1 2\t3\n4 5\t6\n", {}, {"at": ["1 2", "4 5"], "x": [3, 6]}),
        ("my plot\tx\nPlot 1\t3\nPlot 2\t6\n", {}, {"my plot": ["Plot 1", "Plot 2"], "x": [3, 6]}),
        ("1.5,2\n3,4\n", {}, {"V1": [1.5, 3], "V2": [2, 4]}),
        ("Two hens\n1,5;2\n3;4\n", {}, {"V1": [1.5, 3], "V2": [2, 4]}),
        ("# x y\n1.5 2\n3 4\n", {}, {"x": [1.5, 3], "y": [2, 4]}),
        ("#,x\n1,2\n2,3\n", {}, {"#": [1, 2], "x": [2, 3]}),
        ("body mass\n1.5\n2\n", {}, {"body mass": [1.5, 2]}),
        ("x\n1,5\n2,5\n", {"decimal": ","}, {"x": [1.5, 2.5]}),
        ("1,5\n2,7\n", {"sep": ","}, {"V1": [1, 2], "V2": [5, 7]}),
        ("x,y\n1,5\n2,7\n", {}, {"x": [1, 2], "y": [5, 7]}),
        ("x,y\n1,5\nNA,NA\n2,7\n3,8\n", {}, {"x": [1, np.nan, 2, 3], "y": [5, np.nan, 7, 8]}),
        ("x;y\n1.234;2\n", {"decimal": ","}, {"x": [1234], "y": [2]}),
        ("x\ty\n1,234\t2\n", {"decimal": ","}, {"x": [1.234], "y": [2]}),
        (
            "x,y\n-999.0,1\n2,refused\n",
            {"missing": [-999, "refused"]},
            {"x": [np.nan, 2], "y": [1, np.nan]},
        ),
        ("x,y\nmm,g\n1,2\n", {"skip": [2]}, {"x": [1], "y": [2]}),
        ("400,410\n1,2\n", {"header": 1, "sep": ","}, {"400": [1], "410": [2]}),
        ("a,1\nb,2\n", {"header": None}, {"V1": ["a", "b"], "V2": [1, 2]}),
        ("pain,ion\nNone,Na\nmild,K\n", {}, {"pain": ["None", "mild"], "ion": ["Na", "K"]}),
        ("x,ok\n1,TRUE\n2,FALSE\n", {}, {"x": [1, 2], "ok": [True, False]}),
        (
            "site,x\nPlot 12 east,1\nPlot 13 west,2\n",
            {},
            {"site": ["Plot 12 east", "Plot 13 west"], "x": [1, 2]},
        ),
        (
            "site    body mass\nPlot 1  2.5\nPlot 2  3.5\nEdge    4.5\n",
            {},
            {"site": ["Plot 1", "Plot 2", "Edge"], "body mass": [2.5, 3.5, 4.5]},
        ),
        ('x,say\n1,"a\nb"\n', {}, {"x": [1], "say": ["a\nb"]}),
    ],
)
def test_reads(write, text, options, expected):
    assert_frame_equal(read_table(write(text), **options), pd.DataFrame(expected))


def test_names_between_spaces_above_row_names(write):
    expected = pd.DataFrame({"x": [1, 3], "y": [2, 4]}, index=["Fiat", "Valiant"])
    assert_frame_equal(read_table(write("x y\nFiat\t1\t2\nValiant\t3\t4\n")), expected)


@pytest.mark.parametrize("header", [",x,y", "x,y"])
def test_row_names_become_the_index(write, header):
    expected = pd.DataFrame({"x": [1, 3], "y": [2, 4]}, index=["Fiat 128", "Valiant"])
    assert_frame_equal(read_table(write(f"{header}\nFiat 128,1,2\nValiant,3,4\n")), expected)


@pytest.mark.parametrize(
    ("text", "message", "expected"),
    [
        (
            "x,y\n1,2\nc. 3,4\n5,6\n",
            r"'c. 3' on line 3.*missing=",
            {"x": ["1", "c. 3", "5"], "y": [2, 4, 6]},
        ),
        (
            "x,y\nmm,g\n1,2\n3,4\n",
            r"on line 2.*skip=\[2\]",
            {"x": ["mm", "1", "3"], "y": ["g", "2", "4"]},
        ),
        ("x,y\n1,2\n3\n5,6\n", "Line 3, '3', has 1 cells", {"x": [1, 3, 5], "y": [2, np.nan, 6]}),
        ("x,y\n-,-\n1,2\n", "Line 2, '-,-'", {"x": [1], "y": [2]}),
        ("x,x,x.1\n1,2,3\n", "repeats 'x'", {"x": [1], "x.2": [2], "x.1": [3]}),
        ("g,x\na,1\nb,2\nTotal,3\n", "Line 4, 'Total,3'", {"g": ["a", "b"], "x": [1, 2]}),
        ("g,x\na,1\nNew Guinea,\n", "Line 3, 'New Guinea'", {"g": ["a"], "x": [1]}),
        (
            "land,2019,2020\nPeru,1,5\n",
            "read as names",
            {"land": ["Peru"], "2019": [1], "2020": [5]},
        ),
        ("a,1.5\nb,2.5\n", "read as data", {"V1": ["a", "b"], "V2": [1.5, 2.5]}),
        ("0,1\n0.5,2\n", "header=1", {"V1": [0, 0.5], "V2": [1, 2]}),
    ],
)
def test_doubt_is_a_warning(write, text, message, expected):
    with pytest.warns(CCAWarning, match=message):
        assert_frame_equal(read_table(write(text)), pd.DataFrame(expected))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x\ty\n1,234\t2\n", "Line 2: '1,234'.*decimal="),
        ("x;y\n1.234;2\n", "Line 2: '1.234'.*decimal="),
        ("1,5\n2,7\n", "one number or two"),
        ("x,y\n1,2\n3,4,5\n6,7\n", r"Line 3, '3,4,5'.*skip=\[3\]"),
        ("x y z\n1 2 3\n4 5\n6 7 8\n", "Line 3, '4 5'"),
        ('x,y\n1,"a\n2,b\n', "Line 2.*never closed"),
        ("x,y\n", "no rows"),
        ("\n", "empty"),
        ("<!DOCTYPE html><html>", "web page"),
        (gzip.compress(b"x,y\n1,2\n", mtime=0), "not text"),
    ],
)
def test_refusals_name_the_cause(write, content, message):
    with pytest.raises(ValueError, match=message):
        read_table(write(content))


@pytest.mark.parametrize("name", ["big.csv", "big.xlsx", "big.sav"])
def test_oversized_file_is_refused(tmp_path, name):
    with (tmp_path / name).open("wb") as file:
        file.truncate(51_000_000)
    with pytest.raises(ValueError, match="51.0 MB; the limit is 50 MB.*chunksize"):
        read_table(tmp_path / name)


def test_a_line_number_may_be_any_integer(write):
    path = write("a,b\nc,d\n1,2\n3,4\n5,6\n")
    table = read_table(path, header=np.int64(2), skip=4)
    assert table.to_dict("list") == {"c": [1, 5], "d": [2, 6]}


@pytest.mark.parametrize(
    "labels",
    [
        ["Mean", "SD", "N"],
        ["Std. Dev.", "n", "Min", "75%", "Max"],
        ["Total (n=3)"],
        ["Mean", "Skewness", "CV (%)", "Valid N"],
    ],
)
def test_a_closing_block_of_statistics_is_not_read_as_cases(write, labels):
    path = write(CLEAN + "".join(f"{label},1.5,20\n" for label in labels))
    with pytest.warns(CCAWarning, match="was left out") as caught:
        assert_frame_equal(read_table(path), BIRDS)
    assert len(caught) == len(labels)


def test_a_last_case_may_be_called_max(write):
    assert read_table(write(CLEAN + "Max,1.5,20\n"))["bird"].tolist() == [*BIRDS["bird"], "Max"]


def test_names_that_read_like_a_title_are_questioned(write):
    path = write("Height weight age\n170\t60\t30\n180\t75\t41\n")
    with pytest.warns(CCAWarning, match=r"names or a title.*header=1 or skip=\[1\]"):
        read_table(path)
    assert list(read_table(path, header=1)) == ["Height", "weight", "age"]
    assert read_table(path, skip=[1]).to_numpy().tolist() == [[170, 60, 30], [180, 75, 41]]


def test_codes_for_missing_values_in_other_forms(write):
    path = write("age,debt\n-99,-99\n30,5\n")
    assert read_table(path, missing=np.int64(-99)).count().tolist() == [1, 1]
    with pytest.raises(ValueError, match=r"table.replace\(\{'age': -99\}, numpy.nan\)"):
        read_table(path, missing={"age": -99})
    assert read_table(path).replace({"age": -99}, np.nan).count().tolist() == [1, 2]


@pytest.mark.parametrize("labels", [["All"], ["Average"], ["Mean", "Gini index"]])
def test_a_line_that_may_be_a_statistic_is_kept_with_a_warning(write, labels):
    path = write(CLEAN + "".join(f"{label},1.5,20\n" for label in labels))
    with pytest.warns(CCAWarning, match=r"Line 5.*was read as a case.*skip=\[5\]"):
        assert len(read_table(path)) == 3 + len(labels)
    assert_frame_equal(read_table(path, skip=[5, 6]), BIRDS)


@pytest.mark.parametrize(
    ("last", "closing"),
    [
        ("Minnesota", "Total,,9\n"),
        ("60%", "Mean,,3\nN,,3\n"),
        ("Utah", "Total,,9\nMore below\nMean,,3\n"),
    ],
)
def test_the_cases_end_where_the_statistics_begin(write, last, closing):
    with pytest.warns(CCAWarning, match="was left out"):
        table = read_table(write(f"state,coast,score\nIowa,N,2\nOhio,N,3\n{last},Y,4\n{closing}"))
    assert table["state"].tolist() == ["Iowa", "Ohio", last]


def test_subtotals_are_questioned_and_categories_are_not(write):
    with pytest.warns(CCAWarning, match=r"read as a case.*skip=\[2, 4\]"):
        read_table(write("sex,score\n" + "Total,9\nWomen,4\n" * 2))
    assert len(read_table(write("rating,score\n" + "Average,9\nPoor,4\n" * 2))) == 4


@pytest.mark.parametrize("label", ["SE", "count"])
def test_a_doubtful_label_above_the_totals_is_kept(write, label):
    with (
        pytest.warns(CCAWarning, match="Line 6.*was left out"),
        pytest.warns(CCAWarning, match=r"Line 5.*read as a case.*skip=\[5\]"),
    ):
        table = read_table(write(f"{CLEAN}{label},1.5,20\nTotal,2,30\n"))
    assert table["bird"].tolist() == [*BIRDS["bird"], label]


@pytest.mark.parametrize("labels", ["East Total,", "East,Total"])
def test_the_subtotals_of_a_spreadsheet(write, labels):
    path = write(f"region,shop,sales\nEast,a,4\n{labels},4\nWest,b,5\n")
    with pytest.warns(CCAWarning, match=r"read as a case.*skip=\[3\]"):
        read_table(path)
    assert read_table(path, skip=[3])["shop"].tolist() == ["a", "b"]
