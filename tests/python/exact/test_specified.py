"""method="exact" for fully specified models."""

import math
from collections import Counter
from fractions import Fraction

import exact_oracle as oracle
import numpy as np
import pytest
from exact_oracle import ALL, UNORDERED, close, exact
from scipy import special, stats

import libgof


def weighted(weights):
    return libgof.Fixed(weights=weights)


@pytest.mark.parametrize("seed", range(48))
def test_matches_enumeration(seed):
    """Small weights make many ties, and data from another distribution reaches the far tail."""
    rng = np.random.default_rng(seed)
    bins = 2 + seed % 6
    n = int(rng.integers(1, {2: 80, 3: 36, 4: 15, 5: 10, 6: 8, 7: 7}[bins]))
    weights = rng.integers(1, rng.choice([2, 4, 1000]), bins)
    actual = weights / weights.sum() if rng.random() < 0.5 else rng.dirichlet(np.ones(bins))
    counts = rng.multinomial(n, actual).tolist()
    weights = weights.tolist()
    assert exact(weighted(weights), counts, ALL) == close(oracle.multinomial(counts, weights))


@pytest.mark.parametrize(
    ("weights", "counts"),
    [
        ([1, 0, 2, 3], [4, 0, 1, 2]),
        ([0, 1, 0, 1, 0], [0, 6, 0, 1, 0]),
        ([0, 5, 0], [0, 4, 0]),
        ([1, 1, 1], [3, 3, 3]),
        ([1, 2, 3], [0, 0, 1]),
        ([1, 10**12, 10**12], [1, 4, 3]),
        ([1, 1, 10**12, 1], [2, 0, 5, 1]),
        ([1, 10**18], [2, 5]),
    ],
)
def test_empty_rare_and_perfect_bins(weights, counts):
    model = weighted([float(weight) for weight in weights])
    assert exact(model, counts, ALL) == close(oracle.multinomial(counts, weights))


@pytest.mark.parametrize(
    ("weights", "counts"),
    [
        ([1, 0, 2, 3], [2, 1, 2, 4]),
        ([0, 1, 1], [1, 3, 4]),
        ([1, 1, 1, 0], [0, 3, 4, 1]),
        ([1, 0], [3, 1]),
    ],
)
def test_count_in_an_impossible_bin(weights, counts):
    with pytest.warns(libgof.GofWarning):
        pvalues = exact(weighted(weights), counts, ALL)
    assert pvalues == close(oracle.multinomial(counts, weights))
    assert pvalues[ALL.index("chi2")] == 0


def test_infinite_statistic_is_the_chance_of_an_empty_bin():
    n, bins = 300, 5
    empty = sum(
        (-1) ** (j + 1) * math.comb(bins, j) * Fraction(bins - j, bins) ** n for j in range(1, bins)
    )
    pvalues = exact("uniform", [0, 75, 75, 75, 75], [libgof.CressieRead(-1)])
    assert pvalues == close([float(empty)])


@pytest.mark.parametrize("last", [0, 1])
@pytest.mark.parametrize("counts", [[9], [9, 3], [9, 3, 4]])
def test_a_bin_whose_probability_underflows_is_still_possible(counts, last):
    """It is all but always empty, which makes a power of -1 or less infinite."""
    model = libgof.LogLinear([0] * len(counts) + [-400], theta=math.log(10))
    statistics = [libgof.CressieRead(lam) for lam in (-2, -1, -0.75)] + ["chi2", "rms", "ks"]
    expected = oracle.multinomial([*counts, last], [10**400] * len(counts) + [1], statistics)
    assert expected[:2] == [1, 1]
    assert exact(model, [*counts, last], statistics) == close(expected)


@pytest.mark.parametrize(("bins", "n"), [(2, 1000), (3, 600), (4, 200), (6, 60)])
def test_the_most_extreme_table_keeps_its_digits(bins, n):
    counts = [n] + [0] * (bins - 1)
    one_table = float(Fraction(1, bins**n))
    pvalues = exact("uniform", counts, ["rms", "chi2", "g2", "ft", "nll", "ks"])
    assert pvalues == close([bins * one_table] * 5 + [2 * one_table])


@pytest.mark.parametrize("bins", [2, 3, 8])
def test_a_pvalue_below_the_least_double_is_zero(bins):
    counts = [10**12] + [10**9] * (bins - 1)
    assert exact("uniform", counts, ["rms", "chi2", "g2", "ft", "nll", "ks"]) == [0] * 6


def test_birthday_problem():
    distinct = math.prod(Fraction(365 - i, 365) for i in range(23))
    pvalues = exact("uniform", [2] + [1] * 21 + [0] * 343, ["rms", "chi2", "g2", "ft", "nll"])
    assert pvalues == close([float(1 - distinct)] * 5)


def test_twelve_equal_bins_by_counting_sums_of_squares():
    counts = [9, 1, 4, 0, 2, 7, 3, 3, 1, 5, 0, 1]
    n, observed = sum(counts), sum(k * k for k in counts)
    ways = Counter({(0, 0): 1})
    for _ in counts:
        before, ways = ways, Counter()
        for (used, squares), number in before.items():
            for k in range(n - used + 1):
                ways[used + k, min(squares + k * k, observed)] += number * math.comb(n - used, k)
    expected = float(Fraction(ways[n, observed], len(counts) ** n))
    assert exact("uniform", counts, ["rms", "chi2"]) == close([expected] * 2)


@pytest.mark.parametrize("seed", range(4))
def test_three_bins_with_a_thousand_draws(seed):
    """Every table, in floating point: random probabilities leave no ties to decide."""
    rng = np.random.default_rng(seed)
    n, p = 1000, rng.dirichlet([4, 4, 4])
    counts = rng.multinomial(n, rng.dirichlet(p * 10.0 ** (4 - seed) * 2))
    first, upto = np.triu_indices(n + 1)
    tables = np.vstack([counts, np.column_stack([first, upto - first, n - upto])])
    log_mass = (tables * np.log(p) - special.gammaln(tables + 1)).sum(1) + special.gammaln(n + 1)
    measures = {
        "rms": ((tables - n * p) ** 2).sum(1),
        "g2": special.xlogy(tables, tables / (n * p)).sum(1),
        "nll": -log_mass,
        "ks": np.abs(np.cumsum(tables - n * p, axis=1)).max(1),
    }
    mass = np.exp(log_mass[1:])
    expected = [mass[values[1:] >= values[0] - 1e-9].sum() for values in measures.values()]
    assert exact(p, counts, list(measures)) == close(expected, rel=1e-9)


@pytest.mark.parametrize("seed", range(40))
def test_two_bins_match_binomtest(seed):
    rng = np.random.default_rng(seed)
    n = int(10 ** rng.uniform(0, 5))
    p = 0.5 if seed % 4 == 0 else rng.uniform(0.01, 0.99)
    k = int(np.clip(round(n * p + 4 * rng.normal() * math.sqrt(n * p * (1 - p))), 0, n))
    expected = stats.binomtest(k, n, p).pvalue
    assert exact([p, 1 - p], [k, n - k], ["nll"]) == close([expected], rel=1e-9)


@pytest.mark.parametrize("gap", [1, 1000, 5 * 10**6])
def test_the_mirror_image_ties_at_a_trillion_draws(gap):
    """The corrected normal tail is off by about z^4 / 12n; one table is 8e-7 or more."""
    half = 5 * 10**11
    expected = math.erfc((gap - 0.5) / math.sqrt(half))
    assert exact("uniform", [half + gap, half - gap], ALL) == close([expected] * len(ALL), rel=1e-8)


def test_a_rare_bin_is_resolved_at_the_largest_n():
    """The other bin's expected count is rounded by more than a count."""
    n = 2**53 - 1
    pvalues = exact(weighted([2, n - 2]), [6, n - 6], ["rms", "chi2", "ks"])
    assert pvalues == close([stats.poisson.sf(5, 2)] * 3)


def test_rare_bins_at_a_trillion_draws_are_poisson():
    means = np.array([2.0, 5.0])
    grid = np.stack(np.meshgrid(np.arange(80), np.arange(80)), axis=-1).reshape(-1, 2)
    mass = stats.poisson.pmf(grid, means).prod(1)
    hits = mass <= stats.poisson.pmf([7, 1], means).prod() * (1 + 1e-9)
    model = weighted([*means, 10**12 - 7])
    assert exact(model, [7, 1, 10**12 - 8], ["nll"]) == close([mass[hits].sum()], rel=1e-8)


@pytest.mark.parametrize("seed", range(6))
def test_order_of_the_bins_is_irrelevant(seed):
    rng = np.random.default_rng(seed)
    weights = rng.integers(1, 6, 6)
    counts = rng.multinomial(50, weights / weights.sum())
    order = rng.permutation(6)
    expected = exact(weighted(weights), counts, UNORDERED)
    assert exact(weighted(weights[order]), counts[order], UNORDERED) == close(expected, rel=1e-13)
    backward = exact(weighted(weights[::-1]), counts[::-1], ["ks"])
    assert backward == close(exact(weighted(weights), counts, ["ks"]))


@pytest.mark.parametrize(
    ("model", "counts"),
    [
        (libgof.Benford(), [25, 21, 6, 10, 5, 7, 1, 3, 2]),
        (libgof.Poisson(mean=1.5, high=4, pool_tail=True), [30, 25, 30, 9, 6]),
        (libgof.Binomial(trials=5, prob=0.3), [12, 20, 15, 10, 1]),
    ],
)
def test_agrees_with_simulation(model, counts):
    result = libgof.gof_test(model, counts=counts, statistics=ALL, seed=1)
    oracle.assert_simulated_near(result, ALL, exact(model, counts, ALL))


def test_result_has_no_sampling_error():
    result = libgof.gof_test("uniform", counts=[5, 2, 1], method="exact", conditional=True)
    assert (result.method, result.conditional) == ("exact", False)
    assert result["rms"].stderr == 0
    assert tuple(result["rms"].interval) == (result.pvalue, result.pvalue)
    assert [result.pvalue] == close(oracle.multinomial([5, 2, 1], [1, 1, 1], ["rms"]))
