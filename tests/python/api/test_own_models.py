"""Custom models, and distributions of scipy.stats."""

import threading

import numpy as np
import pytest
from scipy import stats

import libgof
from libgof import Custom

TABLE = [[12, 5, 9], [3, 10, 6]]
KICKS = [109, 65, 22, 3, 1]


def independent(counts):
    n = counts.sum(axis=(-2, -1), keepdims=True)
    return counts.sum(axis=-1, keepdims=True) * counts.sum(axis=-2, keepdims=True) / n**2


def assert_alike(first, second):
    np.testing.assert_allclose(first.expected, second.expected, rtol=1e-9)
    for name in first:
        assert first[name].statistic == pytest.approx(second[name].statistic, rel=1e-8)
        error = np.hypot(first[name].stderr, second[name].stderr)
        assert first[name].pvalue == pytest.approx(second[name].pvalue, abs=4.5 * error)


def test_a_custom_copy_agrees_with_the_built_in_model(run):
    assert_alike(
        run(Custom(independent, vectorized=True), counts=TABLE, simulations=50_000),
        run("independence", counts=TABLE, simulations=50_000),
    )


def test_vectorized_or_not_gives_the_same_hits(run):
    single, batch = (run(Custom(independent, v), counts=TABLE) for v in (False, True))
    assert single.tests == batch.tests


def test_a_custom_model_takes_pairs(run):
    result = run(Custom(independent), draws=[("a", 1), ("a", 2), ("b", 2)])
    assert result.observed.tolist() == [[1, 1], [0, 1]]


def test_the_fit_sees_every_simulation_on_the_calling_thread(run):
    seen, threads = [], set()

    def fit(counts):
        threads.add(threading.get_ident())
        seen.append(counts.copy())
        counts[:] = -1
        return [0.25, 0.75]

    result = run(Custom(fit), counts=[4, 6], threads=4)
    assert threads == {threading.get_ident()}
    assert seen[0].tolist() == result.observed.tolist() == [4, 6]
    assert len(seen) > 500
    assert {counts.sum() for counts in seen} == {10}


@pytest.mark.parametrize("kind", [LookupError, KeyboardInterrupt, SystemExit, StopIteration])
@pytest.mark.parametrize("good_calls", [0, 100])
def test_an_exception_in_the_fit_arrives_intact(run, kind, good_calls):
    error, calls = kind("mine"), []

    def fit(counts):
        calls.append(1)
        if len(calls) > good_calls:
            raise error
        return [0.5, 0.5]

    with pytest.raises(kind) as caught:
        run(Custom(fit), counts=[4, 6])
    assert caught.value is error
    assert caught.traceback[-1].name == "fit"
    assert len(calls) == good_calls + 1
    assert run("uniform", counts=[4, 6]).n == 10


@pytest.mark.parametrize(
    ("returned", "error", "message"),
    [
        (None, TypeError, "must return an array"),
        ([0.5, 0.25, 0.25], ValueError, r"shape \(3,\) for counts of shape \(2,\)"),
        ([4, 6], ValueError, "sum"),
        ([1.5, -0.5], ValueError, "-0.5"),
        ([np.nan, 1], ValueError, "(?i)nan"),
    ],
)
def test_wrong_probabilities_are_refused(run, returned, error, message):
    with pytest.raises(error, match=message):
        run(Custom(lambda counts: returned), counts=[4, 6])


def test_the_fit_may_call_libgof(run):
    def fit(counts):
        return run("independence", counts=counts, simulations=1).expected / counts.sum()

    assert run(Custom(fit), counts=TABLE).pvalue == run(Custom(independent), counts=TABLE).pvalue


@pytest.mark.parametrize(
    ("distribution", "model", "counts"),
    [
        (stats.poisson(0.7), libgof.Poisson(0.7), KICKS),
        (stats.poisson(0.7), libgof.Poisson(0.7), {0: 109, 1: 65, "2+": 26}),
        (stats.poisson(0.7), libgof.Poisson(0.7), {0: 109, 1: 65, 60: 1}),
        (stats.binom(6, 0.1), libgof.Binomial(6, 0.1), KICKS),
        (stats.geom(0.6, loc=-1), libgof.Geometric(0.6), KICKS),
        (stats.nbinom(4, 0.85), libgof.NegativeBinomial(4, 4 * 0.15 / 0.85), KICKS),
        (stats.logser(0.55), libgof.LogSeries(0.55), KICKS),
        (stats.zipfian(2, 7), libgof.PowerLaw(2, high=7), KICKS),
        (stats.randint(1, 7), libgof.Uniform(6), [9, 5, 3, 8, 7]),
        (stats.rv_discrete(values=([2, 5], [0.3, 0.7])), [0.3, 0.7], {2: 9, 5: 11}),
    ],
)
def test_a_scipy_distribution_agrees_with_the_held_family(run, distribution, model, counts):
    theirs, ours = (run(m, counts=counts, simulations=20_000) for m in (distribution, model))
    assert_alike(theirs, ours)
    assert theirs.labels[:2] == ours.labels[:2]


def test_a_distribution_on_both_sides_of_0(run):
    distribution = stats.skellam(2, 3)
    result = run(distribution, draws=[-3, -1, -1, 0, 2])
    np.testing.assert_allclose(result.expected, 5 * distribution.pmf(result.labels), atol=1e-12)
    assert result.observed[result.labels.index(-1)] == 2
    assert distribution.cdf(result.labels[0] - 1) < 1e-16


@pytest.mark.parametrize(
    ("distribution", "error", "message"),
    [
        (stats.norm(), TypeError, "discrete"),
        (stats.poisson, TypeError, "frozen"),
        (stats.poisson(-1), ValueError, "valid"),
        (stats.poisson([1, 2]), ValueError, "one distribution"),
        (stats.poisson(1, loc=0.5), ValueError, "whole numbers"),
        (stats.zipf(1.5), ValueError, "never cut silently"),
        (stats.binom(2, 0.5), ValueError, "ends at 2"),
    ],
)
def test_distributions_that_cannot_serve(run, distribution, error, message):
    with pytest.raises(error, match=message):
        run(distribution, counts=KICKS)


def test_a_support_past_the_limit_is_followed_as_far_as_its_mass(run):
    result = run(stats.binom(10**9, 7e-10), counts=KICKS)
    np.testing.assert_allclose(result.expected, 200 * stats.poisson(0.7).pmf(range(5)), rtol=1e-4)


def test_a_heavy_tail_can_be_pooled(run):
    result = run(stats.zipf(2), counts={1: 60, 2: 15, "3+": 25})
    first = 600 / np.pi**2
    np.testing.assert_allclose(result.expected, [first, first / 4, 100 - 1.25 * first])
