import itertools

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from ccalib.errors import CCAWarning
from ccalib.readers import read_matrix

NAMES = ["skull length", "femur", "tibia", "ulna"]
R = np.array(
    [[1, 0.505, -0.2, 0.3], [0.505, 1, 0.1, 0.25], [-0.2, 0.1, 1, 0.4], [0.3, 0.25, 0.4, 1]]
)
STYLES = {
    "csv": lambda row: ",".join(row),
    "european": lambda row: ";".join([row[0], *(cell.replace(".", ",") for cell in row[1:])]),
    "tabs": lambda row: "\t".join(row),
    "markdown": lambda row: f"| {' | '.join(row)} |",
    "aligned": lambda row: "".join(cell.ljust(18) for cell in row),
    "pasted": lambda row: " ".join(filter(None, row)),
}


def printed(half, diagonal, numbered):
    rows = [["Variable", *(["1", "2", "3", "4"] if numbered else NAMES)]]
    for i, name in enumerate(NAMES):
        row = [f"{i + 1}. {name}" if numbered else name]
        for j, r in enumerate(R[i].tolist()):
            shown = {"lower": j < i, "upper": j > i, "full": True}[half]
            cell = str(r).replace("0.", ".").replace("-", "−") + "**" * (abs(r) > 0.2)
            row.append(diagonal if i == j else cell if shown else "")
        rows.append(row)
    return rows


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("half", ["lower", "upper", "full"])
def test_every_layout_gives_the_same_matrix(write, style, half):
    for diagonal, numbered in itertools.product(["1.00", "—", "(.85)", ""], [False, True]):
        body = "\n".join(map(STYLES[style], printed(half, diagonal, numbered)))
        text = f"Table 2\nCorrelations of bones\n\n{body}\nNote. N = 276.\n*p < .05. **p < .01\n"
        moments = read_matrix(write(text), n=276)
        assert (list(moments.cov), moments.n) == (NAMES, 276), text
        assert_array_equal(moments.cov, R, err_msg=text)


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("half", ["lower", "upper"])
def test_triangle_without_its_empty_row_and_column(write, style, half):
    rows = printed(half, "", numbered=False)
    rows = (
        [row[:-1] for row in rows[:1] + rows[2:]]
        if half == "lower"
        else [row[:1] + row[2:] for row in rows[:-1]]
    )
    cov = read_matrix(write("\n".join(map(STYLES[style], rows)))).cov
    assert list(cov) == NAMES
    assert_array_equal(cov, R)


def test_xlsx(workbook):
    rows = [["Bones"], [None, 1, 2, 3, 4], *([f"{i + 1}. {NAMES[i]}", *R[i, :i]] for i in range(4))]
    cov = read_matrix(workbook(table=rows), n=50).cov
    assert list(cov) == NAMES
    assert_array_equal(cov, R)


SMALL = [[1, 0.5, 0.3], [0.5, 1, 0.4], [0.3, 0.4, 1]]


@pytest.mark.parametrize(
    ("text", "options", "names"),
    [
        ("1\n.5 1\n.3 .4 1\n", {}, "V1,V2,V3"),
        ("1,.5,.3\n.5,1,.4\n.3,.4,1\n", {}, "V1,V2,V3"),
        ("1 0,5 0,3\n1 0,4\n1\n", {}, "V1,V2,V3"),
        (".5\n.3 .4\n", {"diagonal": "absent"}, "V1,V2,V3"),
        ("a,b,c\n1,.5,.3\n.5,1,.4\n.3,.4,1\n", {}, "a,b,c"),
        ("a\tb\tc\na\t1\t.5\t.3\nb\t.5\t1\t.4\nc\t.3\t.4\t1\n", {}, "a,b,c"),
        ("a b c\n1\t.5\t.3\n.5\t1\t.4\n.3\t.4\t1\n", {}, "a,b,c"),
        ('"","a","b","c"\n"1",1,.5,.3\n"2",.5,1,.4\n"3",.3,.4,1\n', {}, "a,b,c"),
        (",a,b,c\n0,1,.5,.3\n1,.5,1,.4\n2,.3,.4,1\n", {}, "a,b,c"),
        ("a b c\na 1 - -\nb .5 1 -\nc .3 .4 1\n", {}, "a,b,c"),
        (",1,2\n1. a,—\n2. b,.5,—\n3. c,.3,.4\n", {}, "a,b,c"),
        ("(1) (2) (3)\n(1) a 1\n(2) b .5 * 1\n(3) c .3 .4 ** 1\n", {}, "a,b,c"),
        (",1,2,3\n1,1,.5,.3\n2,.5,1,.4\n3,.3,.4,1\n", {}, "1,2,3"),
        ("Item 1 1\nItem 2 .5 1\nItem 3 .3 .4 1\n", {}, "Item 1,Item 2,Item 3"),
        (
            "Item 1 Item 2 Item 3\nItem 1 1\nItem 2 .5 1\nItem 3 .3 .4 1\n",
            {},
            "Item 1,Item 2,Item 3",
        ),
        (",M,SD,N\nM,1\nSD,.5,1\nN,.3,.4,1\n", {}, "M,SD,N"),
        (",1,2,3\nHead\n1. a,1\nLegs\n2. b,.5,1\n3. c,.3,.4,1\n", {}, "a,b,c"),
        ("a 1 .9 .9\nb .5 1 .9\nc .3 .4 1\n", {"triangle": "lower"}, "a,b,c"),
        ("a .8\nb .5 .9\nc .3 .4 .7\n", {"diagonal": "ones"}, "a,b,c"),
        ("1. a  .5  .3\n2. b  .4\n3. c\n", {}, "a,b,c"),
        ("100 m,1\n400 m,.5,1\nPM 2.5,.3,.4,1\n", {}, "100 m,400 m,PM 2.5"),
        ("1. Femur\n2. Tibia .5\n3. Ulna .3 .4\n", {}, "Femur,Tibia,Ulna"),
        ("skull length\nfemur .5\nulna .3 .4\n", {"diagonal": "absent"}, "skull length,femur,ulna"),
        ("Bones, n = 9\na 1\nb .5 1\nc .3 .4 1\n", {}, "a,b,c"),
    ],
)
def test_reads(write, text, options, names):
    cov = read_matrix(write(text), n=9, **options).cov
    assert list(cov) == names.split(",")
    assert_array_equal(cov, SMALL)


@pytest.mark.parametrize(
    "text",
    [
        "Variable M SD 1 2 3\n1. a 10 2 —\n2. b 20 3 .5* —\n3. c 30 4 .3 .4 —\n",
        "Variable,n,Mean,S.D.,1,2\n1. a,9,10,2,,\n2. b,9,20,3,.5,\n3. c,9,30,4,.3,.4\n",
        "\tM (SD)\t1\t2\t3\n1. a\t10 (2)\t1\n2. b\t20 (3)\t.5\t1\n3. c\t30 (4)\t.3\t.4\t1\n",
        ",a,b,c,M,SD\na,1,.5,.3,10,2\nb,,1,.4,20,3\nc,,,1,30,4\n",
        "1 2 3\n1. a\n2. b .5\n3. c .3 .4\nM 10 20 30\nSD 2 3 4\nα .8 .7 .9\n",
    ],
)
def test_means_and_deviations_give_covariances(write, text):
    moments = read_matrix(write(text), n=9)
    assert_array_equal(moments.mean, [10, 20, 30])
    assert_allclose(moments.cov, [[4, 3, 2.4], [3, 9, 4.8], [2.4, 4.8, 16]])


@pytest.mark.parametrize("scale", [1e-3, 1, 1e6])
def test_covariances_round_trip_exactly(write, scale):
    cov = pd.DataFrame(np.random.default_rng(1).normal(size=(9, 3)) * scale).cov()
    assert_array_equal(read_matrix(write(cov.to_csv()), n=9).cov, cov)


def test_small_covariances_are_not_taken_for_correlations(write):
    assert_array_equal(
        read_matrix(write(",a,b\na,.04,\nb,.01,.09\n")).cov, [[0.04, 0.01], [0.01, 0.09]]
    )


def test_first_row_that_counts_is_not_a_header(write):
    assert_array_equal(
        read_matrix(write("1 2 3\n2 8 1\n3 1 20\n")).cov, [[1, 2, 3], [2, 8, 1], [3, 1, 20]]
    )


def test_notes_are_recorded(write):
    moments = read_matrix(write("Bones\na,(.8)\nb,.5,(.9)\n* p < .05\n"))
    assert moments.notes == [
        "line 1: Bones",
        "line 4: * p < .05",
        "diagonal, read as ones: (.8) (.9)",
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a 1\nb .5 1\nN = 276\n", "says N = 276"),
        ("a .8\nb .5 .9\n", "diagonal='ones'"),
        ("a 1\nb .5 1\nc .3 .4 l\n", "Line 3, 'c .3 .4 l'"),
    ],
)
def test_doubt_is_a_warning(write, text, message):
    with pytest.warns(CCAWarning, match=message):
        assert read_matrix(write(text)).cov.loc["a", "b"] == 0.5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (".5\n.3 .4\n", "variance or a correlation"),
        ("a 1 .5\nb .6 1\n", "0.5 on line 1 but 0.6 on line 2.*triangle="),
        ("a 1\nb .5 1\nc .3 1\nd .1 .2 .3 1\n", "line 3, 'c .3 1'"),
        ("a 1\nb .5 1\nc .3 .4x 1\n", "Line 3: 'c .3 .4x'"),
        ("a,1\nb,.5,1\nc,.3,NA,1\n", "Line 3: 'b' and 'c' have no value"),
        ("a,1\nb,(.5),1\n", r"Line 2: '\(.5\)'"),
        (",b,a\na,1,.5\nb,.5,1\n", "differ in order"),
        (",a,b,c\na,1,,\nb,.5,1,\n", "does not match"),
        ("a\t1\nb\t0.5\t1\nc\t0,3\t0.4\t1\n", "Line 3: '0,3'"),
        ("x,y\n1.5,2\n3,4\n5,6\n7,8\n", "use read_table"),
        (",Score,1,2\n1. a,3,,\n2. b,2,.5,\n3. c,4,.2,.1\n", "Score.*does not match"),
        ("a,1,.5\nb,.5,1\nTotal,1.5,1.5\n", "line 3, 'Total"),
        ("only words\n", "no rows of numbers"),
        (",c,d\na,1,.5\nb,.6,1\n", "add the correlations within each set"),
        ("1. Mood 1 -\n2. Mood 2 .5 -\n3. Pay 1 .3 .4 -\n", "ends in a number needs tabs"),
    ],
)
def test_refusals_name_the_cause(write, text, message):
    with pytest.raises(ValueError, match=message):
        read_matrix(write(text), n=9)


def test_a_total_that_rounding_made_impossible_can_be_left_out(write):
    path = write("a 1\nb .50 1\ntotal .87 .87 1\nM 1 2 3\nSD 2 3 4\n")  # √3/2 = .866
    with pytest.raises(ValueError, match=r"read_matrix\(..., variables="):
        read_matrix(path, n=9)
    moments = read_matrix(path, n=9, variables=["b", "a"])
    assert_array_equal(moments.cov, [[9, 3], [3, 4]])
    assert moments.mean.to_dict() == {"b": 2, "a": 1}
    with pytest.raises(ValueError, match="Did you mean 'total'"):
        read_matrix(path, variables=["a", "Total"])


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("a 2.1\nb .50 3.4\nc .30 .20 1.7\n", {}),
        ("a .88\nb .50 .48\nc .30 .20 .79\n", {}),
        (",SD,a,b,c\na,2,.68\nb,3,.50,.47\nc,4,.30,.20,.79\n", {}),
        (",a,b,c\na,4,.5,.3\nb,3,9,.2\nc,2.4,2.4,16\n", {"triangle": "upper"}),
        (",SD,a,b,c\na,.91,.85\nb,.88,.50,.78\nc,.95,.30,.20,.91\n", {}),
        ("a .88\nb .50 .78\nc .30 .20 .79\nNote. Age was a covariate.\n", {}),
        ("Correlations and deviations\n\na .45 .50 .30\nb .50 1.9 .20\nc .30 .20 .4\n", {}),
    ],
    ids=[
        "deviations",
        "low alpha",
        "alpha and SD",
        "halves",
        "alpha near SD²",
        "covariate",
        "title",
    ],
)
def test_a_diagonal_beside_correlations_is_questioned(write, text, options):
    with pytest.warns(CCAWarning, match="was read as variances.*diagonal='ones'"):
        read_matrix(write(text), n=50, **options)
    moments = read_matrix(write(text), n=50, diagonal="ones", **options)
    assert_allclose(moments.corr, [[1, 0.5, 0.3], [0.5, 1, 0.2], [0.3, 0.2, 1]])


@pytest.mark.parametrize(
    "text",
    [
        "Covariances\n\na 1.44\nb .50 2.25\n",
        ",SD,a,b\na,1.2,1.44\nb,1.5,.50,2.25\n",
        "Covariances, with variances on the diagonal\n\na 1.44\nb .50 2.25\n",
    ],
    ids=["by the title", "by the deviations", "by a longer title"],
)
def test_small_covariances_that_the_file_confirms(write, text):
    assert_allclose(read_matrix(write(text), n=50).cov, [[1.44, 0.5], [0.5, 2.25]])


@pytest.mark.parametrize("n", [50, None])
def test_means_without_deviations_are_questioned(write, n):
    with pytest.warns(CCAWarning, match="means but no standard deviations"):
        read_matrix(write(",M,a,b\na,30,1\nb,70,.5,1\n"), n=n)


@pytest.mark.parametrize("diagonal", ["variances", None])
@pytest.mark.parametrize("gap", ["NA", "—", "."])
def test_a_missing_variance_is_not_taken_for_one(write, gap, diagonal):
    path = write(f",a,b,c\na,4\nb,1.5,{gap}\nc,2,.5,9\n")
    with pytest.raises(ValueError, match="Line 3: 'b' has no variance.*variables="):
        read_matrix(path, diagonal=diagonal)
    kept = read_matrix(path, diagonal=diagonal, variables=["a", "c"])
    assert kept.cov.values.tolist() == [[4, 2], [2, 9]]


def test_variances_may_stand_in_brackets(write):
    moments = read_matrix(write("a (4)\nb .5 (9)\n"), diagonal="variances")
    assert (moments.cov.values.tolist(), moments.notes) == ([[4, 0.5], [0.5, 9]], [])


def test_a_variable_may_be_called_inf(write):
    moments = read_matrix(write("    gdp inf\ngdp 1 .5\ninf .5 1\n"))
    assert moments.cov["inf"].to_dict() == {"gdp": 0.5, "inf": 1}


def test_labels_that_end_in_a_number_between_tabs(write):
    moments = read_matrix(write("1. Mood 1\t-\n2. Mood 2\t.5\t-\n3. Pay 1\t.3\t.4\t-\n"))
    assert moments.corr["Pay 1"].to_dict() == {"Mood 1": 0.3, "Mood 2": 0.4, "Pay 1": 1}
