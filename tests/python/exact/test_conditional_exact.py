"""method="exact" with conditional=True: 2 x 2 tables, two alleles and one pair."""

import math

import exact_oracle as oracle
import numpy as np
import pytest
from exact_oracle import UNORDERED, close
from scipy import stats


def exact(model, counts, statistics=UNORDERED):
    return oracle.exact(model, counts, statistics, conditional=True)


@pytest.mark.parametrize("seed", range(25))
def test_two_by_two_matches_enumeration(seed):
    rng = np.random.default_rng(seed)
    table = rng.integers(0, rng.choice([3, 8, 30]), (2, 2)) + np.eye(2, dtype=int)
    expected = close(oracle.margins(table.tolist()))
    assert exact("independence", table) == expected
    assert exact("homogeneity", table) == expected
    assert exact("independence", table.T) == expected
    assert exact("independence", table[::-1]) == expected


@pytest.mark.parametrize("seed", range(25))
def test_two_alleles_match_enumeration(seed):
    rng = np.random.default_rng(seed)
    genotypes = rng.integers(0, rng.choice([3, 8, 30]), 3).tolist()
    genotypes[seed % 3] += 1
    expected = close(oracle.alleles(genotypes))
    assert exact("hardy_weinberg", genotypes) == expected
    assert exact("hardy_weinberg", genotypes[::-1]) == expected


@pytest.mark.parametrize("seed", range(10))
def test_one_pair_is_the_exact_mcnemar_test(seed):
    table = np.random.default_rng(seed).integers(0, 20, (2, 2))
    pvalues = exact("symmetry", table)
    assert pvalues == close(oracle.pair_totals(table.tolist()))
    assert pvalues == exact("symmetry", table.T)
    binomial = stats.binomtest(table[0, 1], table[0, 1] + table[1, 0])
    assert [pvalues[UNORDERED.index("nll")]] == close([binomial.pvalue])


@pytest.mark.parametrize("seed", range(40))
def test_matches_fisher_exact(seed):
    rng = np.random.default_rng(seed)
    means = 10 ** rng.uniform(0, 4) * np.outer(rng.uniform(0.05, 1, 2), rng.uniform(0.05, 1, 2))
    table = np.maximum(np.rint(means + 4 * np.sqrt(means) * rng.normal(size=(2, 2))), 1).astype(int)
    expected = stats.fisher_exact(table).pvalue
    assert exact("independence", table, ["nll"]) == close([expected], rel=1e-9)


def test_matches_fisher_exact_in_the_far_tail_of_a_large_table():
    table = [[5829225, 5692693], [5760959, 5760959]]
    expected = stats.fisher_exact(table).pvalue
    assert 0 < expected < 1e-170
    assert exact("independence", table, ["nll"]) == close([expected], rel=1e-7)


def test_a_diagonal_table_keeps_its_digits():
    pvalues = exact("independence", [[400, 0], [0, 400]])
    assert pvalues == close([2 / math.comb(800, 400)] * len(UNORDERED))


@pytest.mark.parametrize("gap", [1, 1000, 10**6])
def test_the_mirror_image_ties_at_a_trillion_draws(gap):
    """The corrected normal tail is off by about z^4 / n; one table is 1e-6 or more."""
    quarter = 25 * 10**10
    table = [[quarter + gap, quarter - gap], [quarter - gap, quarter + gap]]
    expected = math.erfc((gap - 0.5) / math.sqrt(quarter / 2))
    assert exact("independence", table) == close([expected] * len(UNORDERED), rel=1e-8)


@pytest.mark.parametrize("n", [10**12, 2**53 - 1])
def test_two_copies_of_an_allele_meet_once_in_2n_less_1(n):
    statistics = ["rms", "chi2", "g2", "ft", "nll"]
    assert exact("hardy_weinberg", [1, 0, n - 1], statistics) == close([1 / (2 * n - 1)] * 5)
    assert exact("hardy_weinberg", [0, 2, n - 2], statistics) == [1] * 5


def test_empty_rows_columns_and_alleles_add_nothing():
    padded = [[0, 0, 0, 0], [7, 0, 2, 0], [0, 0, 0, 0], [1, 0, 6, 0]]
    assert exact("independence", padded) == exact("independence", [[7, 2], [1, 6]])
    assert exact("symmetry", [[1, 0, 8], [0, 5, 0], [2, 0, 0]]) == exact(
        "symmetry", [[0, 8], [2, 0]]
    )
    assert exact("hardy_weinberg", [9, 0, 0, 3, 0, 4]) == exact("hardy_weinberg", [9, 3, 4])


@pytest.mark.parametrize(
    ("model", "counts"),
    [
        ("independence", [[3, 4, 5], [0, 0, 0]]),
        ("independence", [[1, 0], [0, 0]]),
        ("hardy_weinberg", [0, 0, 6]),
        ("hardy_weinberg", [0, 1, 0]),
        ("symmetry", [[4, 0], [0, 2]]),
    ],
)
def test_the_only_possible_table_has_pvalue_one(model, counts):
    assert exact(model, counts) == [1] * len(UNORDERED)
