"""Each family's fit, with any parameters held, against SciPy's distributions and optimisers."""

import itertools
import zlib

import family_twins
import mpmath
import numpy as np
import pytest

import libgof

TRUTHS = {
    libgof.Poisson: {"mean": 3.7},
    libgof.Geometric: {"prob": 0.3},
    libgof.PowerLaw: {"exponent": 1.6},
    libgof.Binomial: {"trials": 9, "prob": 0.55},
    libgof.NegativeBinomial: {"size": 1.7, "mean": 4.2},
    libgof.ZeroInflatedPoisson: {"mean": 3.9, "zero_prob": 0.25},
    libgof.LogSeries: {"prob": 0.85},
}
SPANS = [
    {},
    {"low": 2},
    {"high": 7},
    {"low": 2, "high": 8},
    {"high": 6, "pool_tail": True},
    {"low": 2, "high": 7, "pool_tail": True},
]


def all_models():
    for (family, truth), span in itertools.product(TRUTHS.items(), SPANS):
        for size in range(len(truth) + 1):
            for held in itertools.combinations(truth, size):
                if family is libgof.PowerLaw and "high" not in span:
                    continue
                if "zero_prob" in truth and "zero_prob" not in held and "low" in span:
                    continue
                yield family(**{name: truth[name] for name in held}, **span)


@pytest.mark.parametrize("model", list(all_models()), ids=repr)
def test_fit_is_the_maximum(model):
    rng = np.random.default_rng(zlib.crc32(repr(model).encode()))
    truth = TRUTHS[type(model)]
    p = family_twins.probabilities(model, truth, 300)
    counts = np.trim_zeros(rng.multinomial(rng.integers(400, 4000), p / p.sum()), "b")
    result = libgof.gof_test(model, counts=counts, simulations=1, seed=1)

    fitted = result.expected / result.n
    stated = family_twins.probabilities(model, result.parameters, len(fitted))
    np.testing.assert_allclose(fitted, stated, rtol=1e-9)
    for name in truth:
        assert getattr(model, name) in (None, result.parameters[name])
    ours = family_twins.log_likelihood(result.observed, fitted)
    assert -1e-9 < ours - family_twins.best_log_likelihood(model, counts) < 1e-4


@pytest.mark.parametrize(
    "model",
    [
        libgof.Poisson(),
        libgof.Geometric(),
        libgof.NegativeBinomial(),
        libgof.ZeroInflatedPoisson(),
        libgof.LogSeries(),
        libgof.Poisson(low=3),
    ],
    ids=repr,
)
def test_statistics_include_the_whole_tail(model):
    counts = np.array([30, 9, 11, 4, 0, 5, 2])
    result = libgof.gof_test(model, counts=counts, simulations=1, seed=1)
    n = counts.sum()
    expected = n * family_twins.probabilities(model, result.parameters, 400)
    observed = np.pad(counts, (0, 400 - len(counts)))
    squares = (observed - expected) ** 2
    assert result["rms"].statistic == pytest.approx(np.sqrt(squares.sum() / 7) / n, rel=1e-10)
    chi2 = (squares[:7] / expected[:7]).sum() + expected[7:].sum()
    assert result["chi2"].statistic == pytest.approx(chi2, rel=1e-10)


def zeta_pooled(exponent):
    return [mpmath.mpf(k) ** -exponent for k in range(3, 7)] + [mpmath.zeta(exponent, 7)]


def poisson_truncated(mean):
    return [mean**k / mpmath.factorial(k) for k in range(3, 8)]


def log_series_pooled(prob):
    terms = [prob**k / k for k in range(1, 7)]
    return [*terms[2:], -mpmath.log(1 - prob) - sum(terms)]


def negative_binomial_pooled(size, mean):
    t = mean / (mean + size)
    terms = [mpmath.binomial(k + size - 1, k) * t**k * (1 - t) ** size for k in range(7)]
    return [*terms[3:], 1 - sum(terms)]


@pytest.mark.parametrize(
    ("model", "weights"),
    [
        (libgof.Poisson(low=3, high=7), poisson_truncated),
        (libgof.PowerLaw(low=3, high=7, pool_tail=True), zeta_pooled),
        (libgof.LogSeries(low=3, high=7, pool_tail=True), log_series_pooled),
        (libgof.NegativeBinomial(low=3, high=7, pool_tail=True), negative_binomial_pooled),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_fit_is_accurate_to_rounding(model, weights):
    """Ties are told by the size of a rounding error, so the fit may have no other."""
    counts = [310 * 10**9 + 1, 220 * 10**9, 150 * 10**9, 110 * 10**9, 230 * 10**9 + 7]
    result = libgof.gof_test(model, counts=counts, simulations=1, seed=1)
    start = list(result.parameters.values())

    def shares(*parameters):
        values = weights(*parameters)
        return [value / sum(values) for value in values]

    def likelihood(*parameters):
        return mpmath.fdot(counts, map(mpmath.log, shares(*parameters))) / sum(counts)

    def gradient(*parameters):
        return [
            mpmath.diff(likelihood, parameters, n.tolist()) for n in np.eye(len(start), dtype=int)
        ]

    with mpmath.workdps(40):
        exact = shares(*mpmath.findroot(gradient, start, solver="mdnewton", tol=1e-50))
    np.testing.assert_allclose(result.expected / result.n, np.array(exact, float), rtol=1e-14)


def test_trailing_zeros_change_nothing():
    short, long = (
        libgof.gof_test(
            "negative_binomial", counts=[20, 9, 7, 1, 3] + [0] * zeros, seed=1, simulations=2000
        )
        for zeros in (0, 50)
    )
    assert all(short[name] == long[name] for name in ("rms", "g2", "chi2", "ft"))


def test_poisson_draws_near_a_million():
    draws = np.random.default_rng(1).poisson(10**6, 200)
    result = libgof.gof_test("poisson", draws=draws, simulations=200, seed=1)
    assert result.parameters["mean"] == pytest.approx(draws.mean(), rel=1e-15)
    stated = family_twins.probabilities(libgof.Poisson(), result.parameters, draws.max() + 1)
    np.testing.assert_allclose(result.expected[draws], 200 * stated[draws], rtol=1e-7)


def test_a_draw_whose_probability_underflows_is_not_impossible():
    result = libgof.gof_test(libgof.Poisson(1), draws=[1, 0, 2, 400], simulations=100, seed=1)
    log_p = family_twins.stats.poisson.logpmf([1, 0, 2, 400], 1)
    assert result["g2"].statistic == pytest.approx(-2 * (log_p + np.log(4)).sum(), rel=1e-12)
    assert result["g2"].hits == 0


def test_the_higher_of_two_peaks_in_the_size_is_taken():
    """With the mean held, a small size and a large one can pool the same share."""
    model = libgof.NegativeBinomial(mean=41.6, low=10, high=25, pool_tail=True)
    sizes = np.geomspace(0.02, 2000, 200)
    grid = [family_twins.probabilities(model, {"size": size, "mean": 41.6}, 16) for size in sizes]
    for p in grid[::20]:
        counts = np.round(1000 * p)
        result = libgof.gof_test(model, counts=counts, simulations=1, seed=1)
        best = max(family_twins.log_likelihood(counts, other) for other in grid)
        assert family_twins.log_likelihood(counts, result.expected / result.n) >= best - 1e-9


def test_the_higher_of_two_peaks_in_the_mean_is_taken():
    """With zero_prob held, many zeros may be put down to a small mean or to the inflation."""
    for zeros in (30, 60, 120, 400):
        model = libgof.ZeroInflatedPoisson(zero_prob=0.01)
        counts = np.array([zeros] + [0] * 19 + [8, 8])
        result = libgof.gof_test(model, counts=counts, simulations=1, seed=1)
        best = max(
            family_twins.log_likelihood(
                counts, family_twins.probabilities(model, {"mean": mean, "zero_prob": 0.01}, 22)
            )
            for mean in np.geomspace(0.2, 40, 100)
        )
        assert family_twins.log_likelihood(counts, result.expected / result.n) >= best
