"""The fits of the other models, against a general-purpose optimiser on random data."""

import itertools

import model_twins
import numpy as np
import pytest
from scipy import optimize, special

import libgof

pytestmark = pytest.mark.parametrize("seed", range(3))
softmax = special.softmax


def fit(model, counts):
    return libgof.gof_test(model, counts=counts, simulations=1, seed=1)


def random_counts(seed, shape):
    rng = np.random.default_rng(seed)
    return 1 + rng.poisson(rng.exponential(30, shape))


def assert_is_maximum(result, probabilities, size):
    """`probabilities` is the model, as a function of `size` unconstrained numbers."""
    share = result.observed / result.n
    best = optimize.minimize(
        lambda x: -special.xlogy(share, probabilities(x)).sum(),
        np.zeros(size),
        jac="3-point",
        options={"gtol": 1e-9},
    )
    np.testing.assert_allclose(result.expected / result.n, probabilities(best.x), rtol=1e-4)
    assert -special.xlogy(share, result.expected / result.n).sum() <= best.fun + 1e-12


def test_log_linear(seed):
    rng = np.random.default_rng(seed)
    scores, weights = rng.normal(size=12), rng.exponential(size=12)
    result = fit(libgof.LogLinear(scores, weights), random_counts(seed, 12))

    def probabilities(theta):
        return softmax(np.log(weights) + theta * scores)

    assert_is_maximum(result, probabilities, 1)
    np.testing.assert_allclose(
        result.expected / result.n, probabilities(result.parameters["theta"]), 1e-12
    )
    held = fit(libgof.LogLinear(scores, weights, theta=0.4), result.observed)
    np.testing.assert_allclose(held.expected / held.n, probabilities(0.4), 1e-12)


@pytest.mark.parametrize(("offset", "scale"), [(0, 1e300), (0, -1e-300), (2.0**48, 1)])
def test_log_linear_is_free_of_the_units_of_its_scores(seed, offset, scale):
    counts = random_counts(seed, 6)
    plain = libgof.gof_test(libgof.LogLinear(np.arange(6)), counts=counts, seed=1, simulations=500)
    model = libgof.LogLinear(offset + scale * np.arange(6))
    moved = libgof.gof_test(model, counts=counts, seed=1, simulations=500)
    np.testing.assert_allclose(moved.expected, plain.expected, rtol=1e-13)
    assert moved.parameters["theta"] * scale == pytest.approx(plain.parameters["theta"])
    assert [test.hits for test in moved.tests.values()] == [t.hits for t in plain.tests.values()]


def test_tied(seed):
    model = libgof.Tied([0, 1, 0, None, 2, 1, 1], known=[None] * 3 + [0.2] + [None] * 3)
    assert_is_maximum(
        fit(model, random_counts(seed, 7)),
        lambda x: np.insert(0.8 * softmax(x[[0, 1, 0, 2, 1, 1]]), 3, 0.2),
        3,
    )


def test_step(seed):
    counts = random_counts(seed, 15)
    result = fit(libgof.Step(), counts)
    best = model_twins.step(counts[None])[0]
    np.testing.assert_allclose(result.expected / result.n, best, rtol=1e-14)
    assert result.parameters["theta"] == np.sum(best == best[0])


def test_hardy_weinberg(seed):
    result = fit(libgof.HardyWeinberg(), random_counts(seed, 10))
    assert_is_maximum(result, lambda x: model_twins.genotype_probabilities(softmax(x)), 4)


def test_symmetry(seed):
    result = fit(libgof.Symmetry(), random_counts(seed, (3, 3)))
    assert_is_maximum(result, lambda x: softmax(x.reshape(3, 3) + x.reshape(3, 3).T), 9)


def test_independence(seed):
    result = fit(libgof.Independence(), random_counts(seed, (3, 4)))
    assert_is_maximum(result, lambda x: np.outer(softmax(x[:3]), softmax(x[3:])), 7)


def test_homogeneity(seed):
    counts = random_counts(seed, (3, 4))
    sizes = counts.sum(axis=1) / counts.sum()
    assert_is_maximum(fit(libgof.Homogeneity(), counts), lambda x: np.outer(sizes, softmax(x)), 4)


@pytest.mark.parametrize("head", [0, 2])
@pytest.mark.parametrize(
    ("inner", "score"), [(libgof.PowerLaw(), np.log), (libgof.Geometric(), np.positive)], ids=repr
)
def test_ranked(seed, head, inner, score):
    counts = random_counts(seed, 9)
    result = fit(libgof.Ranked(inner, bins=12, head=head), counts)
    assert list(result.observed) == [*sorted(counts, reverse=True), 0, 0, 0]

    def probabilities(x):
        shares = softmax(x[1:])
        return np.r_[shares[:head], shares[head] * softmax(x[0] * score(np.arange(head + 1, 13)))]

    assert_is_maximum(result, probabilities, head + 2)


def test_no_order_of_the_bins_beats_sorting(seed):
    counts = random_counts(seed, 5)
    result = fit(libgof.Ranked(libgof.PowerLaw()), counts)
    orders = np.array(list(itertools.permutations(counts)))
    p = model_twins.log_linear(orders, np.log(np.arange(1, 6)))
    falling = p[:, 0] >= p[:, -1]
    best = special.xlogy(orders, p).sum(axis=1)[falling].max()
    assert special.xlogy(result.observed, result.expected / result.n).sum() == pytest.approx(best)


def test_specified(seed):
    counts = random_counts(seed, 9)
    for model, p in [
        (libgof.Uniform(), np.full(9, 1 / 9)),
        (libgof.Benford(), np.log10(1 + 1 / np.arange(1, 10))),
        (libgof.Fixed(weights=np.arange(1, 10)), np.arange(1, 10) / 45),
    ]:
        np.testing.assert_allclose(fit(model, counts).expected, counts.sum() * p, rtol=1e-14)
