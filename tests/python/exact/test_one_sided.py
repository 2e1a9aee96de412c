"""alternative= and its statistic, and the odds ratio."""

import itertools
import json
import math
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import exact_oracle as oracle
import numpy as np
import pytest
from exact_oracle import close
from scipy import stats

import libgof

SIDES = {"greater": 1, "less": -1}


def trend(shape):
    weights = np.outer(range(shape[0]), range(shape[1])).ravel()

    def score(cells):
        table = np.reshape(cells, shape)
        chance = int(weights @ np.outer(table.sum(1), table.sum(0)).ravel())
        return int(weights @ cells) - Fraction(chance, int(table.sum()))

    return score


def homozygosity(cells):
    size = int((2 * len(cells)) ** 0.5)
    square = np.zeros((size, size), int)
    square[np.tril_indices(size)] = cells
    pairs = zip(square.diagonal().tolist(), (square + square.T).sum(0).tolist(), strict=True)
    return int(sum(cells)) * (2 * sum(Fraction(k, copies) for k, copies in pairs if copies) - 1)


def check(model, counts, score, enumerated):
    for (side, sign), mid_p in itertools.product(SIDES.items(), (False, True)):
        options = {"counts": counts, "alternative": side, "mid_p": mid_p, "conditional": True}
        (want,) = enumerated(counts, [lambda cells, sign=sign: sign * score(cells)], mid_p)
        exact = libgof.gof_test(model, method="exact", verdict=False, **options)
        simulated = libgof.gof_test(model, simulations=10_000, seed=1, **options)
        assert exact.statistics == simulated.overall.statistics == ("score",)
        assert [exact.pvalue] == close([want])
        assert abs(simulated.pvalue - want) <= 4.5 * math.sqrt(want * (1 - want) / 1e4) + 2e-4
        assert simulated.overall.pvalue == simulated.pvalue
        yield exact.statistic


@pytest.mark.parametrize("seed", range(12))
def test_a_trend_in_a_table(seed):
    shape = [(2, 2), (2, 4), (3, 2), (3, 3)][seed % 4]
    table = np.random.default_rng(seed).integers(0, 4, shape).tolist()
    score = trend(shape)
    values = list(check(("independence", "homogeneity")[seed % 2], table, score, oracle.margins))
    assert values == pytest.approx([float(score(np.ravel(table)))] * 4)


@pytest.mark.parametrize("seed", range(9))
def test_too_few_heterozygotes(seed):
    genotypes = np.random.default_rng(seed).integers(0, 3, [3, 6, 10][seed % 3]).tolist()
    values = list(check("hardy_weinberg", genotypes, homozygosity, oracle.alleles))
    assert values == pytest.approx([float(homozygosity(genotypes))] * 4)


def test_more_above_the_diagonal():
    table = [[4, 5, 1], [2, 0, 3], [0, 1, 7]]
    values = check("symmetry", table, lambda k: sum(k[1::2]) - sum(k[::2]), oracle.pair_totals)
    assert list(values) == pytest.approx([6] * 4)


@pytest.mark.parametrize(("k", "weights"), [(7, [1, 4]), (0, [3, 1]), (12, [1, 1]), (5, [0, 1])])
def test_two_bins_are_the_binomial_test(k, weights):
    p = weights[0] / sum(weights)
    for side, method in itertools.product(SIDES, ("exact", "simulate")):
        options = {"counts": [k, 12 - k], "alternative": side, "method": method, "seed": 1}
        with pytest.warns(libgof.GofWarning) if p == 0 else np.errstate():
            result = libgof.gof_test([p, 1 - p], **options)
        want = stats.binomtest(k, 12, p, alternative=side).pvalue
        assert result.statistic == pytest.approx(k - 12 * p)
        assert result.pvalue == pytest.approx(
            want, rel=1e-12, abs=4.5 * result["score"].stderr + 2e-5
        )


@pytest.mark.parametrize("side", SIDES)
def test_a_two_by_two_table_is_fishers_test(side):
    for table in np.random.default_rng(1).integers(0, 300, (20, 2, 2)):
        ours = oracle.exact("independence", table, ["score"], conditional=True, alternative=side)
        assert ours == close([stats.fisher_exact(table, side).pvalue], rel=1e-9)


def dispersion(variance):
    def score(draws):
        fitted = variance(draws.mean(-1))
        return np.divide(draws.var(-1), fitted, out=np.ones_like(fitted), where=fitted > 0)

    return score


@pytest.mark.parametrize(
    ("model", "law", "variance"),
    [
        ("poisson", stats.poisson, lambda mean: mean),
        (libgof.Poisson(mean=1.5), lambda _: stats.poisson(1.5), lambda mean: 0 * mean + 1.5),
        ("geometric", lambda mean: stats.geom(1 / (1 + mean), loc=-1), lambda m: m * (1 + m)),
        (libgof.Binomial(6), lambda mean: stats.binom(6, mean / 6), lambda m: m * (1 - m / 6)),
    ],
)
@pytest.mark.parametrize("draws", [[0, 0, 3], [0, 1, 1, 0, 5, 2, 0, 0, 4, 1, 0, 3]])
def test_the_dispersion_is_refitted(model, law, variance, draws):
    score, own = dispersion(variance), np.array([draws])
    again = law(own.mean()).rvs((40_000, own.size), random_state=1)
    for side, sign in SIDES.items():
        result = libgof.gof_test(model, draws=draws, alternative=side, simulations=40_000, seed=1)
        want = np.mean(sign * score(again) >= sign * score(own) - 1e-9)
        assert result.statistic == pytest.approx(score(own)[0], rel=1e-12)
        assert result.statistic == result.effect_sizes["dispersion"]
        assert abs(result.pvalue - want) < 4.5 * math.sqrt(2) * result["score"].stderr


@pytest.mark.parametrize(
    ("model", "counts", "score"),
    [
        ("independence", [[3, 1, 0], [1, 2, 3]], trend((2, 3))),
        ("hardy_weinberg", [3, 1, 2, 1, 0, 1], homozygosity),
    ],
)
def test_an_unconditional_score_is_refitted(model, counts, score):
    for side, sign in SIDES.items():
        result = libgof.gof_test(model, counts=counts, alternative=side, seed=1)
        p = result.expected.ravel() / result.n
        again = np.random.default_rng(1).multinomial(result.n, p, 2000)
        own = sign * score(np.ravel(counts))
        want = np.mean([sign * score(cells) >= own for cells in again])
        assert abs(result.pvalue - want) < 4.5 * math.sqrt(want * (1 - want) / 2000) + 1e-3
        bars, edges = result["score"].histogram
        assert edges[0] < 0 < edges[-1]
        assert bars.sum() > 9900


def test_a_batch_gives_each_tables_own_result_wherever_it_runs():
    loci = [[5, 2, 6], [2, 9, 1], [4, 4, 4]]
    options = {"alternative": "less", "mid_p": True, "simulations": 2000}
    batch = libgof.gof_test_many("hardy_weinberg", counts=loci, seed=1, **options)
    with ThreadPoolExecutor(2) as pool:
        shared = libgof.gof_test_many(
            "hardy_weinberg", counts=loci, seed=1, executor=pool, **options
        )
    assert shared == batch
    for locus, seed, pvalue in zip(loci, batch.seeds, batch.pvalue, strict=True):
        assert (
            libgof.gof_test("hardy_weinberg", counts=locus, seed=seed, **options).pvalue == pvalue
        )
    assert "only for too many heterozygotes" in str(batch)


def odds(table, **options):
    options |= {"conditional": True, "simulations": 1, "verdict": False}
    result = libgof.gof_test("independence", counts=table, **options)
    assert libgof.from_dict(json.loads(json.dumps(result.to_dict()))) == result
    return [result.odds_ratio, *result.odds_ratio_interval]


@pytest.mark.parametrize(
    "table",
    [
        [[2, 15], [10, 3]],
        [[0, 4], [7, 1]],
        [[5, 0], [2, 9]],
        [[1, 900], [3, 2]],
        [[90, 70], [60, 95]],
    ],
)
@pytest.mark.parametrize("side", ["two-sided", *SIDES])
def test_the_odds_ratio_is_scipys(table, side):
    peer = stats.contingency.odds_ratio(table)
    want = [peer.statistic, *peer.confidence_interval(alternative=side)]
    assert odds(table, alternative=side) == close(want, rel=1e-7)


@pytest.mark.parametrize("scale", [10**9, 10**10])
def test_the_odds_ratio_of_a_huge_table_has_normal_limits(scale):
    error = stats.norm.ppf(0.975) * math.sqrt((1 + 1 / 2 + 1 / 3 + 1 / 4) / scale)
    want = [2 / 3 * math.exp(end * error) for end in (0, -1, 1)]
    assert odds([[scale, 2 * scale], [3 * scale, 4 * scale]]) == close(want, rel=5e-9)


def test_where_there_is_no_odds_ratio():
    assert odds([[3, 4], [0, 0]]) == [None, 0, math.inf]
    assert libgof.gof_test("independence", counts=[[3, 1], [1, 3]]).odds_ratio is None
