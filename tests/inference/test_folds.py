import numpy as np
import pytest
from numpy.testing import assert_allclose

import ccalib
from tests.support import frame, optional, related

SETS = {"x": ["a", "b"], "y": ["d", "e"]}
FORWARD = [(np.arange(end), np.arange(end, end + 15)) for end in (15, 30, 45)]


def held_out_variates(train, test, **options):
    fit = ccalib.cca(train, **SETS, **options)
    return [side.scores(test)[1] / side.scores(train)[1].std() for side in (fit.x, fit.y)]


@pytest.mark.parametrize("partial", [None, "c"])
@pytest.mark.parametrize("form", [list, iter, lambda s: [[list(a), list(b)] for a, b in s]])
def test_splits_against_fitting_each_by_hand(form, partial):
    data, options = frame(), {"ridge": 0.2, "partial": partial}
    result = ccalib.cross_validate(data, folds=form(FORWARD), **SETS, **options)
    pairs = (held_out_variates(data.iloc[a], data.iloc[b], **options) for a, b in FORWARD)
    assert_allclose(result.fold_scores.iloc[0], [u.corr(v) for u, v in pairs])


def test_the_splitters_of_scikit_learn():
    selection = pytest.importorskip("sklearn.model_selection", reason="needs scikit-learn")
    for splitter, same in [(selection.TimeSeriesSplit(3), FORWARD), (selection.LeaveOneOut(), 60)]:
        found, expected = (
            ccalib.cross_validate(frame(), folds=f, **SETS) for f in (splitter, same)
        )
        assert found.best_score == pytest.approx(expected.best_score)
    with pytest.raises(ValueError, match="If it needs groups"):
        ccalib.cross_validate(frame(), folds=selection.GroupKFold(), **SETS)


def test_positions_count_the_rows_as_given():
    data = frame()
    data.loc[[3, 20], "a"] = np.nan
    result = ccalib.cross_validate(data, folds=FORWARD, missing="drop", **SETS)
    pairs = (held_out_variates(data.iloc[a].dropna(), data.iloc[b].dropna()) for a, b in FORWARD)
    assert_allclose(result.fold_scores.iloc[0], [u.corr(v) for u, v in pairs])


def test_leaving_one_out_pools_the_rows():
    data, options = frame(20), {"ridge": 0.5, "partial": "c"}
    pairs = [held_out_variates(data.drop(i), data.loc[[i]], **options) for i in data.index]
    u, v = np.array(pairs)[..., 0].T
    result = ccalib.cross_validate(data, folds="loo", **SETS, **options)
    assert result.best_score == pytest.approx(u @ v / np.sqrt((u @ u) * (v @ v)))
    assert_allclose(result.fold_scores.mean(axis=1), result.scores)


def test_folds_by_column_name_and_masks():
    data = frame().assign(site=np.tile(["n", "s", "e"], 20))
    named = ccalib.cross_validate(data, folds="site", **SETS).fold_scores
    one = ccalib.cross_validate(data, folds=[(data.site != "s", data.site == "s")], **SETS)
    assert named["s"].item() == pytest.approx(one.best_score)


@pytest.mark.parametrize(
    ("folds", "message"),
    [
        ([], "at least one split"),
        ([(range(20), range(15, 30))], "trains on its test rows"),
        ([(range(20), range(20, 31))], "positions from 0 to 29"),
        ([(range(20), [-1, -2, -3])], "positions from 0 to 29"),
        ([(range(20), [20, 21])], "at least 3 rows"),
        ([(range(9), range(9, 20), range(20, 30))], "each a pair"),
        (np.zeros(30), "other rows to train on"),
        ("site", "folds"),
    ],
)
def test_bad_folds(folds, message):
    with pytest.raises(ValueError, match=message):
        ccalib.cross_validate(*related(30, 2, 2), folds=folds)


@pytest.mark.parametrize(
    "hold", [lambda t: t.to_dict("list"), lambda t: optional("xarray").Dataset(t)]
)
def test_a_splitter_is_given_the_rows_and_not_the_variables(hold):
    splitter = optional("sklearn.model_selection").TimeSeriesSplit(3)
    found = ccalib.cross_validate(hold(frame()), folds=splitter, **SETS)
    expected = ccalib.cross_validate(frame(), folds=FORWARD, **SETS)
    assert_allclose(found.fold_scores, expected.fold_scores)


def test_index_labels_are_not_taken_for_positions():
    data = frame().iloc[::-1]
    train, test = data.index[:45], data.index[45:]
    with pytest.raises(ValueError, match=r"data.index.isin\(labels\)"):
        ccalib.cross_validate(data, folds=[(train, test)], **SETS)
    masks = data.index.isin(train), data.index.isin(test)
    u, v = held_out_variates(data.loc[train], data.loc[test])
    assert_allclose(ccalib.cross_validate(data, folds=[masks], **SETS).fold_scores, u.corr(v))
