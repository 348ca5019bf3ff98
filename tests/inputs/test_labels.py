"""Names and row labels are honoured, whichever library holds the table."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import ccalib
from ccalib import CCAWarning, Moments, cca, plots
from tests.support import exact_correlations, frame, optional, residuals

DATA, X, Y = frame(), ["a", "b", "c"], ["d", "e"]
SITES = pd.Series(list("uvw") * 20, name="site")


def polars(table):
    return optional("polars").DataFrame(table.to_dict("list"))


def dask(table):
    return optional("dask.dataframe").from_pandas(table, npartitions=2)


CONVERSIONS = {
    "polars": polars,
    "lazy polars": lambda t: polars(t).lazy(),
    "arrow": lambda t: optional("pyarrow").table(t.to_dict("list")),
    "arrow batch": lambda t: optional("pyarrow").record_batch(t.to_dict("list")),
    "DataArray": lambda t: optional("xarray").DataArray(t),
    "Dataset": lambda t: optional("xarray").Dataset(t),
    "records": lambda t: t.to_records(index=False),
}


@pytest.mark.parametrize("convert", CONVERSIONS.values(), ids=CONVERSIONS)
def test_other_libraries_tables_keep_their_names(convert):
    slopes = np.linalg.lstsq(DATA[X].assign(one=1), DATA[Y])[0]
    for fit in (
        cca(convert(DATA[X]), convert(DATA[Y])),
        cca(convert(DATA), x=X, y=Y),
        cca(Moments.from_data(convert(DATA)), x=X, y=Y),
        cca(Moments.from_data(convert(part) for part in (DATA[:9], DATA.iloc[9:, ::-1])), x=X, y=Y),
    ):
        assert list(fit.x.names) == X
        assert_allclose(fit.correlations, exact_correlations(DATA[X], DATA[Y]))
        assert_allclose(fit.predict(convert(DATA[X[::-1]])), DATA[X].assign(one=1) @ slopes)
    partial = cca(DATA, x="a", y=Y, partial="c")
    assert_allclose(partial.x.scores(convert(DATA.iloc[:, ::-1])), partial.x.scores(DATA))
    means = convert(DATA.mean()[::-1].to_frame().T)
    assert_allclose(Moments(DATA.cov(), n=60, mean=means).mean, DATA.mean())
    grouped = ccalib.discriminant(convert(DATA.assign(g=[0, 1] * 30)), "g")
    assert list(grouped.functions.index) == list(DATA)


def test_new_rows_in_dask_are_matched_by_name():
    fit = cca(DATA, x=X, y=Y)
    assert_allclose(fit.predict(dask(DATA[X[::-1]])), fit.predict(DATA))


def test_a_table_without_row_labels_goes_by_position():
    other = DATA[Y].set_axis(range(100, 160))
    fit = cca(polars(DATA[X]), other)
    assert_allclose(fit.correlations, exact_correlations(DATA[X], other))
    plots.scores(fit, polars(DATA[X]), other, groups=polars(SITES.to_frame())["site"])


def test_nulls_are_missing_values():
    table = optional("polars").DataFrame({"a": [1, None, 3, 4, 6], "b": [True, False] * 2 + [None]})
    assert cca(table, x="a", y="b", missing="drop").n == 3


def test_xarray_rows_are_labelled_by_their_coordinates():
    array = optional("xarray").DataArray
    first, second = (array(DATA[s].to_numpy(), {"t": range(60)}, ["t", "v"]) for s in (X, Y))
    expected = exact_correlations(first, second)
    assert_allclose(cca(first, second).correlations, expected)
    assert_allclose(cca(array(first.data), array(second.data)).correlations, expected)
    with pytest.raises(ValueError, match="different indexes"):
        cca(first, second[::-1])


def test_xarray_coordinates_that_count_the_rows_are_labels_too():
    array = optional("xarray").DataArray
    with pytest.raises(ValueError, match="different indexes"):
        cca(array(DATA[X]), array(DATA[Y].iloc[::-1]))


def test_a_dataset_is_not_broadcast_into_more_rows():
    data = optional("xarray").Dataset(DATA.rename_axis("t")).assign(level=("z", [850, 500]))
    with pytest.raises(ValueError, match="different dimensions"):
        cca(data, x=X, y=Y)
    assert cca(data[X + Y], x=X, y=Y).n == 60


ALONG_THE_ROWS = {
    "discriminant": lambda g: ccalib.discriminant(DATA, g),
    "scores": lambda g: plots.scores(cca(DATA[X], DATA[Y]), DATA, DATA, groups=g),
    "scores, X bare": lambda g: plots.scores(cca(DATA.a, DATA.d), DATA.a.values, DATA, groups=g),
    "centroids": lambda g: plots.discriminant(ccalib.discriminant(DATA, SITES), DATA, g),
    "folds": lambda g: ccalib.cross_validate(DATA[X], DATA[Y], folds=g),
    "folds, X bare": lambda g: ccalib.cross_validate(DATA[X].to_numpy(), DATA[Y], folds=g),
    "weights": lambda g: cca(DATA[X], DATA[Y], weights=1 + (g == "u")),
    "partial": lambda g: cca(DATA, x=X, y=Y, partial=g == "u"),
}


@pytest.mark.parametrize("call", ALONG_THE_ROWS.values(), ids=ALONG_THE_ROWS)
def test_labels_in_another_order_are_refused_and_the_remedies_work(call):
    shuffled = SITES.sort_values()
    with pytest.raises(ValueError, match="different indexes"):
        call(shuffled)
    call(DATA.align(shuffled, join="inner", axis=0)[1])
    call(shuffled.to_numpy(str))


def test_two_levels_of_labels_make_one_group():
    crossed = pd.MultiIndex.from_arrays([SITES, [0, 1] * 30])
    assert ccalib.discriminant(DATA, crossed).counts.tolist() == [10] * 6


def test_labels_may_be_named_as_a_column():
    table = DATA.assign(site=SITES)
    ax = plots.scores(fit := cca(table, x=X, y=Y), table, table, groups="site")
    assert_allclose(ax.collections[1].get_offsets()[:, 0], fit.x.scores(table)[1][SITES == "v"])


SINGLES = DATA.astype("float32").assign(c=lambda t: t.a + t.b)


@pytest.mark.parametrize(
    "store",
    [
        lambda t: t.astype(float),
        lambda t: t.astype("Float32"),
        lambda t: t.astype(object),
        lambda t: t.astype(pd.SparseDtype("float32")),
        lambda t: Moments.from_data(t.astype(float)),
        lambda t: t.astype("float16").assign(c=lambda t: t.a + t.b),
        polars,
    ],
)
def test_single_precision_is_remembered(store):
    with pytest.warns(CCAWarning, match="'a', 'b', 'c' are collinear"):
        assert cca(store(SINGLES), x=X, y=Y).x.rank == 2


def test_exact_numbers_are_not_taken_for_rounded_ones():
    steps = np.random.default_rng(0).integers(3, size=(60, 2))
    for exact in (steps + 2.0**23, steps / 4 + 1000):
        assert_allclose(cca(exact, DATA[Y]).correlations, exact_correlations(steps, DATA[Y]))


def test_pairs_count_from_one():
    fit = cca(DATA, x=X, y=Y)
    for table in (fit.correlations, fit.x.loadings, fit.x.scores(DATA)):
        with pytest.raises(KeyError, match="pairs count from 1"):
            table[0]
    assert fit.correlations.iloc[0] == fit.correlations[1]
    assert fit.correlations.get(0) is None


@pytest.mark.parametrize(
    "rows",
    [
        lambda table: table.to_dict("records"),
        lambda table: list(table.itertuples()),
        lambda table: next(table.itertuples(index=False)),
        lambda table: [row for _, row in table.iterrows()],
    ],
)
def test_rows_that_carry_names_are_matched_by_them(rows):
    design = np.c_[np.ones(60), DATA[X]]
    fitted = design @ np.linalg.lstsq(design, DATA[Y])[0]
    assert_allclose(cca(DATA, x=X, y=Y).predict(rows(DATA[X[::-1]].head(1))), fitted[:1])


def test_a_group_that_was_not_fitted_gets_no_row_of_the_plot():
    result = ccalib.discriminant(DATA[X], np.arange(60)[:, None] % 2)
    with pytest.raises(ValueError, match="no group 2"):
        plots.discriminant(result, DATA, np.arange(60) % 3)


def test_named_means_of_an_unnamed_matrix_are_explained():
    with pytest.raises(ValueError, match="as a list in the matrix's order"):
        Moments(np.cov(DATA.T), n=60, mean=DATA.mean())


def test_a_mask_in_folds_must_be_of_the_same_rows():
    held = (SITES == "u").sort_values()
    with pytest.raises(ValueError, match="different indexes"):
        ccalib.cross_validate(DATA, x=X, y=Y, folds=[(~held, held)])


def test_a_column_of_groups_may_be_named_by_a_number():
    array = np.c_[DATA[X + Y], np.arange(60) % 3]
    by_name = ccalib.permutation_test(array, None, 19, 0, x=[0, 1, 2], y=[3, 4], within=5)
    by_column = ccalib.permutation_test(DATA[X], DATA[Y], 19, 0, within=SITES)
    assert_allclose(by_name.null_distribution, by_column.null_distribution)


def test_align_is_not_offered_where_it_would_multiply_the_rows():
    by_site = DATA.set_axis(SITES)
    with pytest.raises(ValueError, match="Labels repeat") as refusal:
        cca(by_site[X], by_site[Y].sort_index())
    assert ".align" not in str(refusal.value)


@pytest.mark.parametrize("prepare", [lambda table: table, Moments.from_data])
def test_names_like_those_given_to_arrays_are_names(prepare):
    data = DATA.drop(columns="c").set_axis(["x1", "x2", "y1", "y2"], axis=1)
    fit, rows = cca(prepare(data), x=["x1", "x2"], y=["y1", "y2"]), data[["x1", "x2"]]
    for other in data[["y1", "y2"]], data[["x2", "x1"]].rename(columns=str.upper):
        with pytest.raises(ValueError, match="no variable 'x1'"):
            fit.predict(other)
    assert_allclose(fit.predict(pd.DataFrame(rows.to_numpy())), fit.predict(rows))


def test_a_fit_of_arrays_takes_any_table_by_position():
    fit = cca(DATA[X].to_numpy(), DATA[Y].to_numpy())
    renamed = DATA[X].set_axis(["y1", "y2", "y3"], axis=1)
    assert_allclose(fit.predict(renamed), fit.predict(DATA[X].to_numpy()))


def test_one_row_of_a_dataset_is_matched_by_name():
    fit, row = cca(DATA, x=X, y=Y), optional("xarray").Dataset(DATA[X[::-1]]).isel(dim_0=4)
    assert_allclose(fit.predict(row), fit.predict(DATA.iloc[[4]]))


def test_weights_may_be_a_dict_by_row():
    counts = dict(zip(DATA.index, [1, 2, 3] * 20, strict=True))
    repeated = DATA.loc[DATA.index.repeat([1, 2, 3] * 20)]
    fit = cca(DATA, x=X, y=Y, weights=counts)
    assert_allclose(fit.correlations, exact_correlations(repeated[X], repeated[Y]))
    with pytest.raises(ValueError, match="different indexes"):
        cca(DATA, x=X, y=Y, weights=dict(reversed(counts.items())))


@pytest.mark.parametrize("names", [np.array(["c"], dtype=object), DATA.columns[2:3].array])
def test_controls_may_be_named_in_an_array(names):
    sets = (residuals(DATA[side].to_numpy(), DATA["c"]) for side in (["a", "b"], Y))
    fit = cca(DATA, x=["a", "b"], y=Y, partial=names)
    assert_allclose(fit.correlations, exact_correlations(*sets))


def test_an_empty_array_of_names_is_no_control():
    fit = cca(DATA, x=X, y=Y, partial=np.setdiff1d(X, X))
    assert_allclose(fit.correlations, exact_correlations(DATA[X], DATA[Y]))
