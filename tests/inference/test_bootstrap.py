import itertools
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ccalib
from ccalib.core import bootstrap as core
from ccalib.inference import bootstrap as intervals
from tests.support import related

TABLES = ("coefficients", "standardized_coefficients", "loadings")


def by_loop(X, Y, count, seed):
    """Refit one resample at a time, aligning by trying every order."""
    fit, draws, reordered = ccalib.cca(X, Y), [], 0
    s = len(fit.roots)
    for rows in np.random.default_rng(seed).integers(len(X), size=(count, len(X))):
        refit = ccalib.cca(X[rows], Y[rows])
        sides = (fit.x, refit.x, X), (fit.y, refit.y, Y)
        likeness = sum(
            np.corrcoef(old.scores(M).T, new.scores(M).T)[:s, s:] for old, new, M in sides
        )
        order = list(
            max(itertools.permutations(range(s)), key=lambda o: abs(likeness[range(s), o]).sum())
        )
        reordered += order != sorted(order)
        signs = np.sign(likeness[range(s), order])
        tables = [
            getattr(side, name).values[:, order] * signs
            for side in (refit.x, refit.y)
            for name in TABLES
        ]
        draws.append(np.concatenate([refit.correlations.values[order], *map(np.ravel, tables)]))
    return np.array(draws), reordered


@pytest.mark.parametrize("stored_products", [0, 10**9])
def test_every_interval_against_a_plain_loop(monkeypatch, stored_products):
    monkeypatch.setattr(core, "_STORED_PRODUCTS", stored_products)
    X, Y = (
        M.to_numpy() * 3
        for M in ccalib.Population.with_correlations([0.5, 0.45], 4, 3, 0.4).sample(50, 0)
    )
    result, (draws, reordered) = (
        ccalib.bootstrap(X, Y, 80, rng=1, confidence_level=0.9),
        by_loop(X, Y, 80, 1),
    )
    estimate, bias, error, lower, upper = np.vstack([result.correlations, *result.x, *result.y]).T
    assert result.n_reordered == reordered > 0
    assert_allclose([lower, upper], np.quantile(draws, [0.05, 0.95], axis=0), atol=1e-9)
    assert_allclose(
        [estimate + bias, error], [draws.mean(axis=0), draws.std(axis=0, ddof=1)], atol=1e-9
    )


def test_basic_limits_reflect_the_percentile_ones():
    X, Y = related(200, 2, 2)
    plain, basic = (
        ccalib.bootstrap(X, Y, 200, 0, method=m).x.coefficients for m in ("percentile", "basic")
    )
    assert_allclose(basic["lower"], 2 * plain["estimate"] - plain["upper"])


def test_degenerate_resamples_are_counted():
    X, Y = related(40, 2, 2)
    X[:, 0] = np.arange(40) == 0
    lacking = (np.random.default_rng(0).integers(40, size=(300, 40)) != 0).all(axis=1).sum()
    with pytest.warns(ccalib.CCAWarning, match=f"{lacking} of 300 resamples were degenerate"):
        result = ccalib.bootstrap(X, Y, 300, rng=0)
    assert (result.n_degenerate, len(result.distribution)) == (lacking, 300 - lacking)
    assert result.x.loadings.notna().all().all()


def test_nothing_but_degenerate_resamples_is_an_error():
    with pytest.raises(ValueError, match="Nothing is left"):
        ccalib.bootstrap(*related(14, 6, 7), 50, rng=0)


def test_a_long_run_has_bounded_memory_and_the_same_limits(monkeypatch):
    X, Y = related(100, 2, 2)
    whole = ccalib.bootstrap(X, Y, 30_000, rng=0, progress=False)
    monkeypatch.setattr(intervals, "_HELD_VALUES", 0)
    peaks = []
    for count in (4000, 30_000):
        tracemalloc.start()
        grouped = ccalib.bootstrap(X, Y, count, rng=0, progress=False)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.1 * peaks[0]
    errors = whole.x.loadings[["standard_error"]].to_numpy()
    assert (abs(grouped.x.loadings - whole.x.loadings) < 0.05 * errors).all().all()


def test_intervals_for_the_first_correlation_cover_only_in_large_samples():
    population = ccalib.Population.with_correlations([0.5], p=4, q=4, within=0.5)
    rng = np.random.default_rng(0)
    trials, nominal = 300, 0.95

    def covers(n):
        found = ccalib.bootstrap(*population.sample(n, rng), 399, rng).correlations
        return found.lower[1] <= 0.5 <= found.upper[1]

    small, large = (np.mean([covers(n) for _ in range(trials)]) for n in (40, 800))
    margin = 4 * np.sqrt(nominal * (1 - nominal) / trials)
    assert small < nominal - margin < large
