"""The reported statistics and intervals against SciPy and the formulas."""

import numpy as np
import pytest
from scipy import stats

import libgof
from libgof import CressieRead

POWERS = [-2, -1, -0.5, -1e-9, 0, 2 / 3, 1, 3]


def value(statistic, p, counts):
    return libgof.gof_test(p, counts=counts, statistics=[statistic], simulations=1).statistic


@pytest.mark.parametrize("seed", range(6))
def test_random_tables(seed):
    rng = np.random.default_rng(seed)
    p = rng.dirichlet(np.full(2 + 5 * seed, 3))
    counts = 1 + rng.multinomial(10 ** (1 + seed), p)
    n = counts.sum()
    expected = {
        "rms": np.sqrt(np.mean((counts / n - p) ** 2)),
        "chi2": stats.chisquare(counts, n * p).statistic,
        "g2": 2 * np.sum(counts * np.log(counts / (n * p))),
        "ft": 4 * np.sum((np.sqrt(counts) - np.sqrt(n * p)) ** 2),
        "nll": -stats.multinomial.logpmf(counts, n, p),
        "ks": np.abs(np.cumsum(counts / n - p)).max(),
    }
    for name, known in expected.items():
        assert value(name, p, counts) == pytest.approx(known, rel=1e-8), name
    for power in POWERS:
        known = stats.power_divergence(counts, n * p, lambda_=round(power, 8)).statistic
        assert value(CressieRead(power), p, counts) == pytest.approx(known, rel=1e-6), power


@pytest.mark.parametrize("power", POWERS)
def test_power_divergence_with_a_zero_count_is_its_limit(power):
    p, counts = np.array([0.5, 0.3, 0.2]), np.array([8, 3, 0])
    found = value(CressieRead(power), p, counts)
    if power <= -1:
        assert found == np.inf
    else:
        limit = stats.power_divergence(counts + 1e-30, 11 * p, lambda_=round(power, 8)).statistic
        assert found == pytest.approx(limit, rel=1e-6)


@pytest.mark.parametrize(
    ("model", "counts"),
    [
        (libgof.Uniform(), [9, 3, 0, 5]),
        (libgof.Uniform(), [2, 1, *[0] * 30]),
        (libgof.Poisson(), [9, 3, 0, 5]),
        (libgof.HardyWeinberg(), [2, 0, 1, 1, 0, 1]),
    ],
)
def test_power_divergences_simulate_as_their_named_members(model, counts):
    twins = [CressieRead(1), CressieRead(0), CressieRead(-0.5)]
    hits = [
        [result[s].hits for s in statistics]
        for statistics in (twins, ["chi2", "g2", "ft"])
        for result in [libgof.gof_test(model, counts=counts, statistics=statistics, seed=3)]
    ]
    assert hits[0] == hits[1]


def test_a_bin_too_rare_to_draw_makes_every_table_infinite():
    model = libgof.Fixed(weights=[1, 1, 1e-40])
    result = libgof.gof_test(model, counts=[30, 10, 0], statistics=[CressieRead(-2)], seed=1)
    assert (result.statistic, result.pvalue) == (np.inf, 1)


def test_trailing_zeros_change_nothing_where_the_support_is_unbounded():
    short, long = (
        libgof.gof_test("poisson", counts=[5, 9, 4, 2] + [0] * zeros, simulations=2000, seed=1)
        for zeros in (0, 40)
    )
    assert short.to_dict() == long.to_dict()


@pytest.mark.parametrize("counts", [[10, 10], [14, 6], [17, 3], [60, 0]])
@pytest.mark.parametrize("simulations", [1, 50, 200_000])
def test_the_pvalue_its_error_and_its_interval(counts, simulations):
    test = libgof.gof_test("uniform", counts=counts, simulations=simulations, seed=1)["rms"]
    assert test.pvalue == (test.hits + 1) / (simulations + 1)
    assert test.stderr == pytest.approx(np.sqrt(test.pvalue * (1 - test.pvalue) / simulations))
    known = stats.binomtest(test.hits, simulations).proportion_ci(method="exact")
    assert test.interval == pytest.approx(tuple(known), rel=1e-6)


@pytest.mark.parametrize(
    "model",
    [
        lambda zero: libgof.Fixed([zero, 0.5, 0.5]),
        lambda zero: libgof.Fixed(weights=[zero, 1, 1]),
        lambda zero: libgof.Tied([None, 0, 0], known=[zero, None, None]),
        lambda zero: libgof.LogLinear([0, 1, 2], weights=[zero, 1, 1]),
        lambda zero: libgof.Poisson(mean=zero),
        lambda zero: libgof.Binomial(2, prob=zero),
        lambda zero: libgof.Custom(lambda counts: [zero, 0.5, 0.5]),
    ],
)
def test_minus_zero_is_zero(model):
    statistics = ["chi2", "g2", "ft", CressieRead(2), CressieRead(-0.75)]
    with pytest.warns(libgof.GofWarning):
        minus, plus = (
            libgof.gof_test(
                model(z), counts=[1, 2, 3], statistics=statistics, simulations=9, seed=1
            )
            for z in (-0.0, 0.0)
        )
    assert minus["chi2"].statistic == np.inf
    assert minus.to_dict()["tests"] == plus.to_dict()["tests"]


def test_a_power_that_is_always_infinite_is_refused():
    with pytest.raises(ValueError, match="unbounded support"):
        libgof.gof_test("poisson", counts=[5, 3, 2], statistics=[CressieRead(-1)])
