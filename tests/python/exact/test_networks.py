"""method="exact" on larger tables, strata and many alleles; mid-P; and method="auto"."""

import math
from concurrent.futures import ThreadPoolExecutor

import exact_oracle as oracle
import numpy as np
import pytest
from exact_oracle import UNORDERED, close
from scipy import special

import libgof

JOB_SATISFACTION = [[1, 3, 10, 6], [2, 3, 10, 7], [1, 6, 14, 12], [0, 1, 9, 11]]
MEHTA_PATEL = [
    [1, 2, 2, 1, 1, 0, 1],
    [2, 0, 0, 2, 3, 0, 0],
    [0, 1, 1, 1, 2, 7, 3],
    [1, 1, 2, 0, 0, 0, 1],
    [0, 1, 1, 1, 1, 0, 0],
]
EIGHT_ALLELES = [3, 4, 2, 2, 2, 2, 3, 3, 2, 1, 0, 1, *[0] * 8, 1, 0, 0, 1, *[0] * 7, 2, 1, 0, 0, 0]


def exact(model, counts, statistics=UNORDERED, **options):
    return oracle.exact(model, counts, statistics, conditional=True, verdict=False, **options)


def scatter(rng, n, shape):
    """From even to lumpy, so that P-values of all sizes and equal totals come up."""
    p = rng.dirichlet(np.full(np.prod(shape), rng.choice([0.5, 2, 50])))
    return rng.multinomial(n, p).reshape(shape)


@pytest.mark.parametrize("seed", range(36))
def test_tables_match_enumeration_however_they_are_arranged(seed):
    rng = np.random.default_rng(seed)
    *shape, n = [(2, 3, 30), (2, 6, 14), (3, 3, 16), (3, 4, 12), (4, 4, 8), (5, 4, 7)][seed % 6]
    table, mid_p = scatter(rng, n, shape), seed % 12 >= 6
    expected = close(oracle.margins(table.tolist(), mid_p=mid_p))
    assert exact("independence", table, mid_p=mid_p) == expected
    assert exact("homogeneity", table.T, mid_p=mid_p) == expected
    shuffled = rng.permutation(rng.permutation(table), axis=1)
    assert exact("independence", shuffled, mid_p=mid_p) == expected


@pytest.mark.parametrize("seed", range(24))
def test_genotypes_match_enumeration_in_any_order_of_alleles(seed):
    rng = np.random.default_rng(seed)
    alleles, n = [(3, 25), (4, 11), (5, 7), (7, 5)][seed % 4]
    genotypes, mid_p = scatter(rng, n, [alleles * (alleles + 1) // 2]), seed % 8 >= 4
    expected = close(oracle.alleles(genotypes.tolist(), mid_p=mid_p))
    assert exact("hardy_weinberg", genotypes, mid_p=mid_p) == expected
    square = np.zeros((alleles, alleles), int)
    square[np.tril_indices(alleles)] = genotypes
    order = rng.permutation(alleles)
    assert exact("hardy_weinberg", square[order][:, order], mid_p=mid_p) == expected


@pytest.mark.parametrize("seed", range(12))
def test_strata_match_enumeration(seed):
    rng = np.random.default_rng(seed)
    *shape, n = [(4, 2, 2, 26), (2, 3, 2, 18), (2, 3, 3, 12)][seed % 3]
    tables, mid_p = scatter(rng, n, shape), seed % 2 == 1
    trend = np.broadcast_to(np.outer(range(shape[1]), range(shape[2])), shape).ravel()
    *expected, rising = oracle.strata(
        tables.tolist(), [*UNORDERED, lambda cells: int(trend @ cells)], mid_p
    )
    for axis in (0, 2):
        model, counts = libgof.Independence(given=axis), np.moveaxis(tables, 0, axis)
        assert exact(model, counts, mid_p=mid_p) == close(expected)
        assert exact(model, counts, ["score"], alternative="greater", mid_p=mid_p) == close(
            [rising]
        )


@pytest.mark.parametrize("seed", range(8))
def test_mid_p_of_the_other_exact_tests(seed):
    rng = np.random.default_rng(seed)
    table = scatter(rng, 14, (2, 2)).tolist()
    three = scatter(rng, 12, [3]).tolist()
    assert exact("independence", table, mid_p=True) == close(oracle.margins(table, mid_p=True))
    assert exact("symmetry", table, mid_p=True) == close(oracle.pair_totals(table, mid_p=True))
    assert exact("hardy_weinberg", three, mid_p=True) == close(oracle.alleles(three, mid_p=True))
    weights = [1, 1 + seed % 2, 2]
    assert exact(libgof.Fixed(weights=weights), three, oracle.ALL, mid_p=True) == close(
        oracle.multinomial(three, weights, mid_p=True)
    )


@pytest.mark.parametrize(
    ("model", "counts", "pvalues"),
    [
        ("independence", JOB_SATISFACTION, {"nll": 0.782684939, "rms": 0.8132977907}),
        ("independence", MEHTA_PATEL, {"nll": 0.03928964366}),
        (
            "independence",
            [[762, 327, 468], [484, 239, 477]],
            {"nll": 3.027479806e-07, "chi2": 2.851751854e-07},
        ),
        ("hardy_weinberg", EIGHT_ALLELES, {"nll": 0.2159398218, "chi2": 0.02645114174}),
    ],
)
def test_published_tables(model, counts, pvalues):
    assert exact(model, counts, list(pvalues)) == close(list(pvalues.values()), rel=1e-9)


def test_the_far_tail_keeps_its_digits():
    ways = math.factorial(60) // math.factorial(20) ** 3
    assert exact("independence", 20 * np.eye(3, dtype=int), ["nll", "chi2"]) == close(
        [6 / ways] * 2
    )


def three_by_three(table):
    """Fisher's P-value from every table with these margins, in logarithms."""
    rows, columns = np.sum(table, 1), np.sum(table, 0)
    log_factorial = special.gammaln(np.arange(np.sum(table) + 1) + 1)
    constant = log_factorial[rows].sum() + log_factorial[columns].sum() - log_factorial[-1]
    observed, total = log_factorial[np.ravel(table)].sum(), 0.0
    b, c, d = np.indices((rows[0] + 1, rows[1] + 1, rows[1] + 1)).reshape(3, -1)
    for a in range(rows[0] + 1):
        top = np.array([[a + 0 * b, b, rows[0] - a - b], [c, d, rows[1] - c - d]])
        cells = np.vstack([*top, columns[:, None] - top.sum(0)])
        sums = log_factorial[cells[:, (cells >= 0).all(0)]].sum(0)
        total += np.exp(constant - sums[sums > observed - 1e-9]).sum()
    return total


@pytest.mark.parametrize("strength", [2, 6, 40])
def test_strong_association_matches_enumeration(strength):
    weights = (1 + strength * np.eye(3)) * [[2], [3], [5]]
    table = np.random.default_rng(1).multinomial(150, weights.ravel() / weights.sum()).reshape(3, 3)
    assert exact("independence", table, ["nll"]) == close([three_by_three(table)], 1e-10)


def test_a_confusion_matrix_is_within_reach():
    table = [[100, 5, 3], [4, 120, 8], [2, 9, 150]]
    assert exact("independence", table, ["nll"]) == close([1.261538e-133], 1e-6)  # fisher.test
    ways = math.factorial(459) // math.factorial(153) ** 3
    assert exact("independence", 153 * np.eye(3, dtype=int), ["nll"]) == close([6 / ways])


def test_a_rare_variant_among_many_people():
    table = [[4980, 18, 2], [494020, 972, 8]]
    columns = np.sum(table, axis=0).tolist()
    weights = {
        (a, b): math.comb(columns[1], a)
        * math.comb(columns[2], b)
        * math.perm(5000, a + b)
        * math.perm(495000, 1000 - a - b)
        for a in range(70)
        for b in range(11)
    }
    hits = sum(weight for weight in weights.values() if weight <= weights[18, 2])
    assert exact("independence", table, ["nll"]) == close([hits / sum(weights.values())], 1e-10)


def test_the_verdict_of_a_larger_table():
    options = {"counts": JOB_SATISFACTION, "conditional": True}
    result = libgof.gof_test("independence", method="exact", **options)
    simulated = libgof.gof_test("independence", seed=1, **options)
    assert result.overall.statistics == ("rms", "g2", "chi2", "ft", "peak")
    assert result.peak.stderr == 0
    assert result.peak.pvalue == pytest.approx(simulated.peak.pvalue, abs=0.007)
    assert result.bin_pvalues == pytest.approx(simulated.bin_pvalues, abs=0.03)


@pytest.mark.parametrize("stop_after", [None, 3000])
def test_simulated_mid_p_is_near_the_exact_one_wherever_it_runs(stop_after):
    options = {"counts": [[3, 1, 0], [1, 2, 3]], "conditional": True, "mid_p": True, "seed": 1}
    result = libgof.gof_test("independence", stop_after=stop_after, **options)
    for name, want in libgof.gof_test("independence", method="exact", **options).tests.items():
        test = result[name]
        assert abs(test.pvalue - want.pvalue) < 4 * test.stderr
        assert test.interval[0] < test.pvalue < test.interval[1] < test.hits / test.simulations
    with ThreadPoolExecutor(2) as pool:
        shared = libgof.gof_test("independence", stop_after=stop_after, executor=pool, **options)
    assert shared == result


def test_infinite_statistics_tie():
    options = {"counts": [3, 0, 1], "statistics": libgof.CressieRead(-2), "mid_p": True}
    want = (1 - 36 / 81) / 2
    assert libgof.gof_test("uniform", method="exact", **options).pvalue == pytest.approx(want)
    assert libgof.gof_test("uniform", seed=1, **options).pvalue == pytest.approx(want, abs=0.004)


@pytest.mark.parametrize(
    ("model", "counts", "conditional", "method"),
    [
        ("independence", JOB_SATISFACTION, True, "exact"),
        ("independence", JOB_SATISFACTION, False, "simulate"),
        ("independence", [[10**15, 10**15], [10**15, 10**15 + 10**8]], True, "simulate"),
        ("symmetry", JOB_SATISFACTION, True, "simulate"),
        ("uniform", [9, 14, 20, 7], False, "exact"),
        ("benford", [330, 160, 110, 110, 70, 75, 50, 55, 40], False, "simulate"),
        ("poisson", [109, 65, 22, 3, 1], False, "simulate"),
    ],
)
def test_auto_gives_the_result_of_the_method_that_it_names(model, counts, conditional, method):
    options = {"counts": counts, "conditional": conditional, "simulations": 1000, "seed": 1}
    result = libgof.gof_test(model, method="auto", **options)
    assert result.method == method
    assert result == libgof.gof_test(model, method=method, **options)


def test_auto_chooses_for_each_table_of_a_batch():
    tables = [np.eye(4, dtype=int) * 2, np.multiply(JOB_SATISFACTION, 50)]
    options = {"conditional": True, "method": "auto", "mid_p": True, "simulations": 500}
    batch = libgof.gof_test_many("independence", counts=tables, seed=1, **options)
    assert (batch.method, batch["g2"].simulations.tolist()) == ("auto", [0, 500])
    assert "Exact P-values for 1 table." in str(batch)
    assert batch.pvalue[0] == libgof.gof_test("independence", counts=tables[0], **options).pvalue
    assert libgof.gof_test_many("independence", counts=tables[:1], **options).method == "exact"
