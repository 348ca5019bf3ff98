"""What a user may well pass, and the way through that the message offers."""

import importlib.util
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

import ccalib
from ccalib import Moments, cca
from ccalib.moved import MOVED
from tests.support import exact_correlations, frame, optional, related

DATA, X, Y = frame(), ["a", "b", "c"], ["d", "e"]
RHO = exact_correlations(DATA[X], DATA[Y])


@pytest.mark.parametrize("kind", [sparse.csr_matrix, sparse.coo_array])
def test_a_sparse_matrix(kind):
    matrix, fit = kind(DATA[X].to_numpy()), cca(DATA[X], DATA[Y])
    for call in (lambda m: cca(m, DATA[Y]), Moments.from_data, fit.predict):
        with pytest.raises(ValueError, match=r"sparse.*\.toarray\(\)"):
            call(matrix)
    assert_allclose(cca(matrix.toarray(), DATA[Y]).correlations, RHO)


@pytest.mark.parametrize(
    ("p", "q", "turn", "message"),
    [(3, 5, "XY", "X and Y look"), (3, 3, "XY", "X and Y look"), (3, 5, "Y", r"\. Y looks")],
)
def test_variables_in_rows(p, q, turn, message):
    first, second = related(100, p, q)
    with pytest.raises(ValueError, match=f"{message} transposed.*use .T"):
        cca(first.T if "X" in turn else first, second.T)
    with pytest.raises(ValueError, match="X looks transposed"):
        cca(first, second).predict(first.T)


def test_tables_of_different_lengths_are_not_called_transposed():
    with pytest.raises(ValueError, match=r"in the same order\.$"):
        cca(DATA[X], DATA[Y][:-1])


@pytest.mark.parametrize("codes", [[-999], -999, "-999", np.array([-999, -99]), {"a": -999}])
def test_codes_for_missing_values(codes):
    table = DATA.assign(a=DATA.a.where(DATA.index > 2, -999))
    for call in (lambda **k: cca(table, x=X, y=Y, **k), lambda **k: Moments.from_data(table, **k)):
        with pytest.raises(ValueError, match=r"table.replace\(\[-999\], numpy.nan\)"):
            call(missing=codes)
    fit = cca(table.replace([-999], np.nan), x=X, y=Y, missing="drop")
    assert_allclose(fit.correlations, exact_correlations(DATA[X][3:], DATA[Y][3:]))


def test_pairwise_deletion():
    table = DATA.assign(a=DATA.a.where(DATA.index > 2), b=DATA.b.where(DATA.index < 57))
    with pytest.raises(ValueError, match=r"Moments\(table.corr\(\), n=") as caught:
        cca(table, x=X, y=Y, missing="pairwise")
    assert "Did you mean" not in str(caught.value)
    fit = cca(Moments(table.corr(), n=54), x="a", y="d")
    assert_allclose(fit.correlations, abs(np.corrcoef(DATA.a[3:], DATA.d[3:])[0, 1]))


def test_names_in_the_place_of_the_second_table():
    with pytest.raises(ValueError, match=r"by keyword: cca\(table, x="):
        cca(DATA, Y)
    assert_allclose(cca(DATA, x=X, y=Y).correlations, RHO)


def test_the_top_level_of_the_columns_names_a_set():
    table = pd.concat({"body": DATA[X], "mind": DATA[Y]}, axis=1)
    for data in (table, Moments.from_data(table)):
        assert_allclose(cca(data, x="body", y=["mind"]).correlations, RHO)
    fit = cca(table, x=[("body", "a")], y="mind", partial=[("body", "b")])
    assert_allclose(fit.predict(table), cca(DATA, x="a", y=Y, partial="b").predict(DATA))
    with pytest.raises(ValueError, match="in both x= and y="):
        cca(table, x="body", y=[("body", "a")])


def test_polars_columns_that_are_not_asked_for_may_hold_anything():
    pl = optional("polars")
    table = pl.DataFrame(DATA.to_dict("list")).with_columns(
        point=pl.struct("a", "b"),
        pair=pl.concat_list("a", "b").list.to_array(2),
        some=pl.concat_list("a"),
        huge=pl.lit(1, pl.Int128),
    )
    for data in (table, table.lazy()):
        fit = cca(data, x=X, y=Y)
        assert_allclose(fit.correlations, RHO)
        assert_allclose(fit.predict(data), fit.predict(DATA))
    with pytest.raises(ValueError, match="'point' in X is not numeric.*Struct"):
        cca(table, x="point", y=Y)


def test_a_dict_of_labelled_columns_is_aligned():
    array = optional("xarray").DataArray
    columns = {name: array(DATA[name]) for name in DATA}
    turned = columns | {name: columns[name][::-1] for name in "bd"}
    assert_allclose(cca(turned, x=X, y=Y).correlations, RHO)
    with pytest.raises(ValueError, match="different indexes"):
        cca({"a": columns["a"]}, {"d": turned["d"]})


FROM_PANDAS = {
    "arrow": lambda t: optional("pyarrow").Table.from_pandas(t),
    "arrow, index stored": lambda t: optional("pyarrow").Table.from_pandas(t, preserve_index=True),
    "arrow batch": lambda t: optional("pyarrow").RecordBatch.from_pandas(t),
    "dask": lambda t: optional("dask.dataframe").from_pandas(t, npartitions=1, sort=False),
}


@pytest.mark.parametrize("convert", FROM_PANDAS.values(), ids=FROM_PANDAS)
def test_a_table_made_from_pandas_keeps_its_row_labels(convert):
    assert_allclose(cca(DATA[X], convert(DATA[Y])).correlations, RHO)
    shuffled = DATA.sample(frac=1, random_state=0)
    for first, second in [(DATA, shuffled), (shuffled, DATA), (DATA[:-1], DATA[1:])]:
        with pytest.raises(ValueError, match="different indexes"):
            cca(first[X], convert(second[Y]))


def test_a_slice_of_an_arrow_table_has_no_labels_of_its_own():
    later = optional("pyarrow").Table.from_pandas(DATA[Y]).slice(1)
    assert_allclose(
        cca(DATA[X][1:], later).correlations, exact_correlations(DATA[X][1:], DATA[Y][1:])
    )


@pytest.mark.parametrize("seed", range(12))
def test_pooling_remembers_that_a_matrix_was_single(seed):
    table = frame(300, seed).assign(c=lambda t: t.a + t.b, f=lambda t: t.d**2)
    m = Moments(table.cov().astype("float32"), n=300, mean=table.mean())
    for pooled in (m + m, sum([m, m, m]), Moments.from_data(table) + m):
        with pytest.warns(ccalib.CCAWarning, match="collinear"):
            assert len(cca(pooled, x=X, y=[*Y, "f"]).correlations) == 2


def test_a_table_of_results_pickles_without_the_library():
    fit = cca(DATA, x=X, y=Y)
    for table in (fit.x.loadings, fit.correlations, fit.sequential_tests(), fit.x.scores(DATA).T):
        assert b"ccalib" not in (stored := pickle.dumps(table))
        assert pickle.loads(stored).equals(table)


@pytest.mark.parametrize("old", MOVED)
def test_an_old_module_path_can_be_looked_for(old):
    assert importlib.util.find_spec(f"ccalib.{old}").name.startswith("ccalib.")


def test_labelled_tables_with_variables_in_rows():
    with pytest.raises(ValueError, match="X and Y look transposed"):
        cca(DATA[X[:2]].T, DATA[Y].T)
