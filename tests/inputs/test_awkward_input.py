"""Each awkward input gets the right answer, or an error that names its cause."""

from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import ccalib
from ccalib import CCAWarning, Moments, cca
from tests.support import assert_same_fit, exact_correlations, frame, related

X, Y = ["a", "b", "c"], ["d", "e"]


@pytest.fixture
def data():
    return frame()


@pytest.mark.parametrize("prepare", [lambda table: table, Moments.from_data])
@pytest.mark.parametrize(
    ("extra", "message"),
    [
        (lambda t: t.a, "'a', 'extra' are collinear"),
        (lambda t: 3 * t.a - t.b / 7 + 1e9, "'a', 'b', 'extra' are collinear"),
        (lambda t: (t.a + t.b).astype("float32"), "'a', 'b', 'extra' are collinear"),
        (lambda t: 0.1, "'extra' is constant"),
        (lambda t: 0, "'extra' is constant"),
        (lambda t: np.where(t.a > 10, 0.1 + 0.2, 0.3), "'extra' is constant"),
    ],
)
def test_a_redundant_column_is_named_and_the_true_rank_used(data, prepare, extra, message):
    padded, clean = data.assign(extra=extra), cca(data, x=X, y=Y)
    with pytest.warns(CCAWarning, match=message) as caught:
        fit = cca(prepare(padded), x=[*X, "extra"], y=Y)
    assert caught[0].filename == __file__
    assert fit.x.rank == 3
    assert_allclose(fit.sequential_tests(), clean.sequential_tests(), rtol=1e-5)
    assert_allclose(fit.predict(padded), clean.predict(data), atol=1e-5)
    assert "nan" not in str(fit.summary()).lower().replace("canonical", "")
    with pytest.raises(ValueError, match="rank 3"):
        fit.regression()


def test_a_full_set_of_dummies(data):
    dummies = pd.get_dummies(pd.Series(list("uvw") * 20))
    with pytest.warns(CCAWarning, match="'u', 'v', 'w' are collinear"):
        fit = cca(data[X], dummies)
    assert_allclose(
        fit.multivariate_tests(), cca(data[X], dummies[["u", "v"]]).multivariate_tests()
    )


@pytest.mark.parametrize("prepare", [lambda table: table, Moments.from_data])
def test_a_variable_explained_by_the_controls(data, prepare):
    data["copy"] = 2 * data.c + 1
    with pytest.warns(CCAWarning, match="'copy' is constant once the control"):
        fit = cca(prepare(data), x=["a", "copy"], y=Y, partial=["c"])
    assert_allclose(fit.correlations, cca(data, x=["a"], y=Y, partial=["c"]).correlations)


@pytest.mark.parametrize("n", [2, 3, 5])
def test_too_few_rows_point_to_ridge(data, n):
    with pytest.raises(ValueError, match="perfect correlations are forced.*ridge="):
        cca(data.head(n), x=X, y=Y)
    assert cca(data.head(n), x=X, y=Y, ridge=0.5).roots.max() < 1


def test_the_smallest_sample_that_can_be_tested(data):
    fit = cca(data.head(6), x=X, y=Y)
    assert fit.sequential_tests()["p_value"].between(0, 1).all()
    with pytest.warns(CCAWarning, match="Hotelling–Lawley F needs"):
        assert list(fit.multivariate_tests().index) == ["wilks", "pillai", "roy"]


def test_a_perfect_correlation_is_named_and_tested(data):
    with pytest.warns(CCAWarning, match="is 1: a combination of 'a', 'b' in X equals one of 'sum'"):
        fit = cca(data.assign(sum=data.a + data.b), x=X, y=["d", "sum"])
    assert fit.correlations[1] == pytest.approx(1, abs=1e-12)
    for method in ("rao", "bartlett", "lawley", "lr"):
        tests = fit.sequential_tests(method)
        assert tests.notna().all().all()
        assert tests["p_value"][1] < 1e-50
    assert fit.multivariate_tests().notna().all().all()
    assert fit.regression().coefficients.notna().all().all()


def test_zero_correlations():
    fit = cca(Moments(np.eye(4), n=30), x=[0, 1], y=[2, 3])
    assert fit.correlations.tolist() == [0, 0]
    assert_allclose(fit.y.coefficients.T @ fit.y.coefficients, np.eye(2))
    for method in ("rao", "bartlett", "lawley", "lr"):
        assert fit.sequential_tests(method)["p_value"].tolist() == [1, 1]


def test_tied_roots_are_valid_pairs_and_are_noted():
    cross = 0.5 * np.array([[0.6, 0.8], [-0.8, 0.6]])
    fit = cca(Moments(np.block([[np.eye(2), cross], [cross.T, np.eye(2)]])), x=[0, 1], y=[2, 3])
    between = fit.x.coefficients.values.T @ cross @ fit.y.coefficients.values
    assert_allclose(between, 0.5 * np.eye(2), atol=1e-14)
    assert "Pairs 1, 2 have tied roots" in str(fit)


def test_missing_rows_are_dropped_only_on_request_and_counted(data):
    data.loc[[3, 7], "b"], data.loc[7, "d"], data["unused"] = np.nan, np.nan, np.nan
    with pytest.raises(ValueError, match=r"missing values \(2 in all\) in 'b'.*row 3.*'drop'"):
        cca(data, x=X, y=Y)
    fit = cca(data, x=X, y=Y, missing="drop")
    assert (fit.n, fit.n_dropped) == (58, 2)
    assert "2 incomplete rows were dropped" in str(fit.summary())
    assert_same_fit(fit, cca(data.drop([3, 7]), x=X, y=Y))


@pytest.mark.parametrize(
    "convert",
    [
        lambda c: c.astype("Float64"),
        lambda c: c.round().astype("Int64"),
        lambda c: c.round().astype("int8"),
        lambda c: c > 10,
        lambda c: (c > 10).astype("boolean"),
        lambda c: c.astype("float32"),
        lambda c: c.astype(object),
        lambda c: c.map(Decimal),
    ],
)
def test_column_types(data, convert):
    data["a"] = convert(data.a)
    expected = exact_correlations(data[X].astype(float), data[Y])
    assert_allclose(cca(data, x=X, y=Y).correlations, expected, atol=1e-12)


@pytest.mark.parametrize("dtype", ["float32", "int16", "bool"])
def test_array_types_are_summed_in_double_precision(dtype):
    first, second = ((M > 10 if dtype == "bool" else M).astype(dtype) for M in related(60, 3, 2))
    assert_allclose(cca(first, second).correlations, exact_correlations(first, second), atol=1e-12)


def test_a_series_or_vector_is_one_variable(data):
    expected = abs(data.a.corr(data.d))
    assert cca(data.a, data.d.to_numpy()).correlations[1] == pytest.approx(expected)
    assert cca(data, x="a", y="d").correlations[1] == pytest.approx(expected)


def test_the_same_name_may_hold_different_values(data):
    assert_same_fit(cca(data[["a"]], data[["d"]].set_axis(["a"], axis=1)), cca(data.a, data.d))


def test_new_rows_are_matched_by_name(data):
    fit, shuffled = cca(data, x=X, y=Y), data[["e", "c", "a", "b"]].assign(note="text").iloc[::-1]
    pd.testing.assert_frame_equal(fit.predict(shuffled), fit.predict(data[X].to_numpy()).iloc[::-1])
    assert_allclose(fit.x.scores(data.iloc[4]), fit.x.scores(data).iloc[[4]])


@pytest.mark.parametrize("levels", [2, 3, 5])
def test_dummies_keep_their_rank_in_a_long_table(levels):
    rng = np.random.default_rng(levels)
    dummies, other = pd.get_dummies(rng.integers(levels, size=50_000)), rng.random((50_000, 2))
    with pytest.warns(CCAWarning, match="collinear"):
        assert cca(dummies, other).x.rank == levels - 1
    chunks = iter(np.array_split(np.hstack([other, dummies]), 200))
    with pytest.warns(CCAWarning, match="collinear"):
        assert cca(Moments.from_data(chunks), x=range(2, 2 + levels), y=[0]).x.rank == levels - 1
    with pytest.warns(CCAWarning, match="'x2' is constant once"):
        assert (
            cca(np.c_[other[:, 0], dummies[0]], other[:, 1], partial=dummies.iloc[:, 1:]).x.rank
            == 1
        )


def test_one_new_row_as_a_dict_or_series(data):
    for x in (X, ["b"]):
        fit, row = cca(data, x=x, y=Y), data.iloc[4]
        expected = fit.predict(data).iloc[[4]]
        for given in (row, row[::-1].to_dict(), data.iloc[[4], ::-1].to_dict("list")):
            assert_allclose(fit.predict(given), expected)


def test_a_ridge_on_the_wrong_set_does_not_hide_forced_correlations():
    with pytest.warns(CCAWarning, match="X has too many variables.*forced"):
        cca(*related(20, 19, 3), ridge=(0, 0.1))


def test_moments_warn_when_the_controls_leave_too_few_digits(data):
    moments = Moments.from_data(data.assign(a=data.c / data.c.std() + 3e-6 * data.a / data.a.std()))
    with pytest.warns(CCAWarning, match="nearly collinear with each other or the controls"):
        cca(moments, x="a", y="d", partial="c")


def test_a_single_precision_matrix_is_judged_at_its_own_precision(data):
    rows = data.assign(total=data.a + data.b).to_numpy("float32")
    with pytest.warns(CCAWarning, match="0, 1, 5 are collinear"):
        fit = cca(Moments(np.corrcoef(rows.T, dtype="float32"), n=60), x=[0, 1, 5], y=[3, 4])
    assert_allclose(fit.correlations, cca(data, x=["a", "b"], y=Y).correlations, atol=1e-5)


def controlled_by_a_namesake(table):
    first, second, control = (pd.DataFrame(table[names].to_numpy()) for names in (["a"], Y, ["c"]))
    return cca(first, second, partial=control).y.scores(second)


REFUSALS = [
    (controlled_by_a_namesake, "Pass controls="),
    (lambda t: cca(t, x="a", y=Y).predict(t.b), "no variable 'a'"),
    (lambda t: cca(t, x=[X], y=Y), "flat list"),
    (lambda t: cca(t, x=X, y=Y, weights=np.full(60, 1 / 15)), "n = 4 is too small.*frequencies"),
    (lambda t: cca(t, x=["a", "d"], y=Y), "'d' is in both x= and y="),
    (lambda t: cca(t[["a", "d"]], t[Y]), "'d' is in both sets"),
    (lambda t: cca(t, x=["a", "a"], y=Y), "'a' is twice in x="),
    (lambda t: cca(t, x=X, y=Y, partial=["a"]), "'a' is in both x= and partial="),
    (lambda t: cca(t.rename(columns={"a": "height"}), x=["hieght"], y=Y), "Did you mean 'height'"),
    (lambda t: cca(t, x=[], y=Y), "x= is empty"),
    (lambda t: cca(t), "name both sets"),
    (lambda t: cca(t[X], t[Y], x=X), "not both"),
    (lambda t: cca(t.assign(id=t.index.astype(str)), x=X, y=Y, partial="id"), "than 59 for 60"),
    (lambda t: cca(t.assign(a=["1.5"] * 59 + [".a"]), x=X, y=Y), "row 59 holds text, '.a'"),
    (lambda t: cca(t.assign(a=[1] * 59 + ["1.5"]), x=X, y=Y), "row 59 holds text, '1.5'"),
    (lambda t: cca(t[X], t[Y], partial=["c"]), "pass the columns themselves"),
    (lambda t: cca(t.set_axis(list("aacde"), axis=1), x=["a"], y=Y), "More than one column"),
    (lambda t: cca(t.assign(a="tall"), x=X, y=Y), "'a' in X is not numeric: row 0 holds text"),
    (lambda t: cca(t.assign(a=pd.Categorical([1, 2] * 30)), x=X, y=Y), "'a' in X is categorical"),
    (lambda t: cca(t.assign(a=pd.Timestamp("2020")), x=X, y=Y), "'a' in X is not numeric"),
    (lambda t: cca(t[X].to_numpy() * 1j, t[Y]), "'x1' in X is not numeric"),
    (
        lambda t: cca(t.assign(e=t.e.mask(t.index == 5, np.inf)), x=X, y=Y, missing="drop"),
        "infinite.*'e'.*row 5",
    ),
    (lambda t: cca(t.assign(a=t.a.astype("Float64").mask(t.index == 2)), x=X, y=Y), "missing.*'a'"),
    (lambda t: cca(np.ma.masked_greater(t[X].to_numpy(), 20), t[Y]), "missing values"),
    (
        lambda t: cca(t.assign(a=np.nan), x=X, y=Y, missing="drop"),
        "there are 0. 60 incomplete rows were dropped; 'a' has the most gaps",
    ),
    (lambda t: cca(t.assign(a=t.a * 1e200), x=X, y=Y), "'a' is too large or too small"),
    (lambda t: cca(t.assign(a=t.a * 1e-200), x=X, y=Y), "'a' is too large or too small"),
    (lambda t: cca(t.assign(d=1, e=2), x=X, y=Y), r"Every variable in Y \('d', 'e'\) is constant"),
    (lambda t: cca(t[X], t[Y].head(50)), "60 rows and Y has 50"),
    (lambda t: cca(t[X], t[Y].iloc[::-1]), "different indexes"),
    (lambda t: cca(t.head(1), x=X, y=Y), "at least 2 cases"),
    (lambda t: cca("data.csv", t[Y]), "read_table"),
    (lambda t: cca(iter([t]), x=X, y=Y), "Moments.from_data"),
    (lambda t: cca([[1, 2], [3]], [1, 2]), "differ in length"),
    (lambda t: cca(t, x=X, y=Y, missing="omit"), "missing= is 'raise', or 'drop'"),
    (lambda t: cca(t, x=X, y=Y, ridge=-1), "k ≥ 0"),
    (lambda t: cca(t, x=X, y=Y, ridge=(1, 2, 3)), "pair"),
    (lambda t: cca(t, x=X, y=Y, weights=-np.ones(60)), "none of them negative"),
    (lambda t: cca(t, x=X, y=Y, weights=np.ones(60) / 60), "Weights are frequencies"),
    (lambda t: cca(Moments.from_data(t), x=X, y=Y, weights=np.ones(60)), "Moments have no rows"),
    (lambda t: cca(t, x=X, y=Y).predict(t[["a", "b"]]), "no variable 'c'"),
    (lambda t: cca(t, x=X, y=Y).predict(np.ones((4, 2))), "fitted with 3 variables"),
    (lambda t: cca(t, x=X, y=Y).predict(t.assign(a=np.nan)), "missing values.*'a'"),
]


@pytest.mark.parametrize(("call", "message"), REFUSALS, ids=[message for _, message in REFUSALS])
def test_refusals_name_the_cause(data, call, message):
    with pytest.raises(ValueError, match=message):
        call(data)


def test_a_fit_that_cannot_fit_in_memory_is_refused_before_it_starts():
    huge = np.broadcast_to(np.float64(1), (10**6, 10**5))
    with pytest.raises(ValueError, match="GiB of memory"):
        ccalib.cca(huge, huge)


def test_the_remedy_for_weights_that_are_shares(data):
    weights = np.full(60, 1 / 60)
    with pytest.raises(ValueError, match=r"len\(weights\) / weights.sum\(\)"):
        cca(data, x=X, y=Y, weights=weights)
    fit = cca(data, x=X, y=Y, weights=weights * len(weights) / weights.sum())
    assert fit.n == 60
    assert_allclose(fit.correlations, exact_correlations(data[X], data[Y]))
