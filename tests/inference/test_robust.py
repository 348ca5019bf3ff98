"""The tests and the interval for rows that are not normal: a quick part of benchmarks.validity."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ccalib
from benchmarks import kinds, validity
from ccalib.core import robust
from tests.support import SHAPES, related, residuals


@pytest.mark.parametrize(("p", "q"), [(1, 2), (3, 4)])  # either side of pq = n
def test_the_moments_are_those_of_every_choice_of_signs(p, q, monkeypatch):
    monkeypatch.setattr(robust, "_BLOCK_VALUES", 8)
    u, v = related(7, p, q)
    signs = np.array(list(itertools.product([-1, 1], repeat=7)))
    statistics = (np.einsum("si,ij,ik->sjk", signs, u, v) ** 2).sum(axis=(1, 2)) / 7
    assert_allclose(robust.flip_moments(u, v), [statistics.mean(), statistics.var()])


@pytest.mark.parametrize(("p", "q"), SHAPES)
def test_neither_recoding_nor_exchanging_the_sets_matters(p, q):
    X, Y = related(50, p, q)
    X[:10] *= 2
    recoded = X @ np.triu(np.ones((p, p))) + 7
    assert_allclose(ccalib.robust_tests(Y, recoded), ccalib.robust_tests(X, Y), 1e-7)
    limits = ccalib.robust_interval(Y, recoded, rng=0)
    assert_allclose(limits, ccalib.robust_interval(X, Y, rng=0), atol=1e-6)


@pytest.mark.parametrize(("p", "q"), [(1, 1), (3, 3), (2, 5), (4, 3)])
def test_the_inflation_compares_the_lengths_that_earlier_pairs_leave(p, q):
    n = 40
    x, y = (np.linalg.qr(rows - rows.mean(axis=0)).Q for rows in related(n, p, q))
    e, r, f = np.linalg.svd(x.T @ y)
    expected = []
    for k in range(min(p, q)):
        u, v = ((x @ e)[:, k:] ** 2).sum(axis=1), ((y @ f.T)[:, k:] ** 2).sum(axis=1)
        normal = (1 + 2 * (r[k:] ** 2).sum() / ((p - k) * (q - k))) * (n - 1) / (n + 1)
        expected.append((u * v).mean() / (u.mean() * v.mean() * normal))
    assert_allclose(ccalib.robust_tests(x, y).inflation, expected)


def test_controls_are_regressed_out_and_each_costs_a_case():
    X, Y = related(60, 4, 2)
    partial = ccalib.robust_tests(X[:, :2], Y, partial=X[:, 2:])
    plain = ccalib.robust_tests(residuals(X[:, :2], X[:, 2:]), residuals(Y, X[:, 2:]))
    assert_allclose(partial.statistic, plain.statistic * [56 / 58, 55 / 57])
    fit = ccalib.cca(X[:, :2], Y, partial=X[:, 2:])
    assert_allclose(partial.rao_p_value, fit.sequential_tests().p_value)


def test_collinear_and_perfect_sets():
    X, Y = related(40, 2, 2)
    with pytest.warns(ccalib.CCAWarning, match="collinear"):
        assert_allclose(ccalib.robust_tests(np.c_[X, X.sum(axis=1)], Y), ccalib.robust_tests(X, Y))
    with pytest.warns(ccalib.CCAWarning, match="correlation is 1"):
        assert ccalib.robust_tests(X, np.c_[Y, X[:, 0]]).p_value[1] < 0.01
    with pytest.warns(ccalib.CCAWarning, match="correlation is 1"):
        assert ccalib.robust_interval(X, np.c_[Y, X[:, 0]]) == (1, 1)


def test_the_least_sample_and_bad_arguments():
    X, Y = related(5, 2, 2)
    assert ccalib.robust_tests(X, Y).p_value.between(0, 1).all()
    lower, upper = ccalib.robust_interval(X, Y, rng=0)
    assert 0 <= lower < upper <= 1
    with pytest.raises(ValueError, match="confidence_level"):
        ccalib.robust_interval(X, Y, 95)
    with pytest.raises(ValueError, match="needs? the rows"):
        ccalib.robust_tests(ccalib.datasets.mmreg(), x="read", y="math")


@pytest.mark.parametrize("name", kinds.PROMISED)
def test_the_level_with_thirty_cases(name):
    count, margin = 300, 2.5 * np.sqrt(0.05 * 0.95 / 300)
    (level,) = validity.rejections(kinds.PROMISED[name], 30, [validity.robust_test], count)
    assert 0 < level <= 0.05 + margin


@pytest.mark.parametrize("kind", [kinds.normal, kinds.normal_later])
def test_little_power_is_lost_on_normal_rows(kind):
    classical, ours = validity.rejections(kind, 30, [validity.rao, validity.robust_test], 200, 0.7)
    assert ours >= classical - 0.05 > 0.4


def test_a_real_pair_is_found_under_heavy_tails():
    assert validity.rejections(kinds.shared_scale, 200, [validity.robust_test], 50, 0.6)[0] > 0.9


@pytest.mark.parametrize(
    ("kind", "rho"), [(kinds.shared_scale, 0), (kinds.unequal_spread, 0), (kinds.lognormal, 0.85)]
)
def test_the_interval_covers_where_the_classical_one_does_not(kind, rho):
    classical, ours = validity.coverages(kind, 200, rho, 300)[0]
    assert classical < 0.93 <= ours


def test_the_benchmarks_grids_give_the_librarys_own_limits():
    sample = kinds.with_pair(kinds.draw(kinds.shared_scale, 200, np.random.default_rng(0)), 0.7)
    classical = ccalib.cca(sample.X, sample.Y, screen=False).first_correlation_interval(rng=0)
    expected = [classical, ccalib.robust_interval(sample.X, sample.Y, rng=0)]
    assert_allclose(validity.intervals(sample), expected, atol=0.015)
