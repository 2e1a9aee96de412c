"""The self-check against a plain twin, and what it does for the overall test's level."""

import itertools

import model_twins
import numpy as np
import pytest
from scipy import special

import libgof as g

NAMES = ("rms", "g2", "chi2", "ft", "peak")
ZIPF = 1 / np.arange(1, 61)


def sample(weights, n, tables=None):
    p = np.ravel(weights) / np.sum(weights)
    counts = np.random.default_rng(1).multinomial(n, p, tables)
    return counts.reshape(*counts.shape[:-1], *np.shape(weights))


def measure(tables, p):
    k = tables.reshape(len(tables), -1)
    e = p.reshape(k.shape) * k.sum(1, keepdims=True)
    deviances = special.kl_div(k, e)
    terms = [(k - e) ** 2, deviances, (k - e) ** 2 / np.maximum(e, 1e-300)]
    terms.append((np.sqrt(k) - np.sqrt(e)) ** 2)
    return np.array([*(term.sum(1) for term in terms), deviances.max(1)])


def twin_levels(fit, counts, by_row):
    rng, tables, values = np.random.default_rng(2), np.array([counts] * 6000), []
    p = np.repeat(fit(tables[:1]), len(tables), 0)
    for _ in range(2):
        p = p if by_row else p.reshape(len(p), -1)
        n = counts.sum(-1 if by_row else None)
        tables = rng.multinomial(n, p / p.sum(-1, keepdims=True)).reshape(tables.shape)
        values.append(measure(tables, p := fit(tables)))
    critical = np.quantile(values[1], 0.95, axis=1, keepdims=True, method="higher")
    return (values[0] > critical + 1e-9).mean(1)


def ranked_zipf(tables):
    def zipf(tail):
        return np.tile(ZIPF[3:] / ZIPF[3:].sum(), (len(tail), 1))

    return model_twins.ranked(tables, zipf, head=3)


GROUPS = [j // 2 for j in range(40)]


@pytest.mark.parametrize(
    ("model", "fit", "counts"),
    [
        (g.Independence(), model_twins.independence, sample(np.ones((10, 10)), 50)),
        (g.Homogeneity(), model_twins.independence, sample(np.ones((4, 20)), 50)),
        (g.Symmetry(), model_twins.symmetry, sample(np.ones((10, 10)), 100)),
        (g.HardyWeinberg(), model_twins.hardy_weinberg, sample(np.ones(120), 50)),
        (g.Tied(GROUPS), lambda k: model_twins.tied(k, GROUPS, [None] * 40), sample([1] * 40, 30)),
        (g.Ranked(g.PowerLaw(1), head=3), ranked_zipf, sample(ZIPF, 150)),
    ],
    ids=lambda value: type(value).__name__,
)
def test_the_levels_are_those_of_a_twin(model, fit, counts, doubtful):
    expected = twin_levels(fit, counts, isinstance(model, g.Homogeneity))
    result = g.gof_test_many(model, counts=[counts] * 16, statistics=NAMES, simulations=1, seed=1)
    levels = np.array([result[name].level for name in NAMES])
    # The spread of one check, on 1,024 tables, gives the errors of their mean and of the twin.
    errors = levels.std(1, ddof=1) * np.sqrt(1 / 16 + 1024 / 6000)
    np.testing.assert_array_less(np.abs(levels.mean(1) - expected), 4.5 * errors + 1e-3)
    np.testing.assert_array_equal([result[name].reliable for name in NAMES], levels <= 0.1)


@pytest.mark.parametrize(
    ("model", "counts", "options"),
    [
        (g.Uniform(), sample(np.ones(100), 50), {}),
        (g.NegativeBinomial(), [5, 3, 2, 0, 1], {}),
        (g.Independence(), sample(np.ones((10, 10)), 50), {"conditional": True}),
        (g.Independence(), sample(np.ones((4, 4)), 2000), {}),
    ],
)
def test_it_is_skipped_where_it_cannot_fail(model, counts, options):
    result = g.gof_test(model, counts=counts, simulations=100, seed=1, **options)
    assert [(result[name].level, result[name].reliable) for name in result] == [(None, True)] * 4


def test_an_unreliable_statistic_is_marked_and_left_out():
    options = {"counts": sample(np.ones((20, 20)), 100), "simulations": 500, "seed": 1}
    with pytest.warns(g.GofWarning, match="leaves them out.*time or more.*conditional=True"):
        result = g.gof_test("independence", **options)
    assert not {"g2", "ft"} & set(result.overall.statistics)
    assert result["g2"].hits == g.gof_test("independence", verdict=False, **options)["g2"].hits
    with pytest.warns(g.GofWarning, match="so is the overall P-value"):
        result = g.gof_test("independence", statistics=["g2", "ft"], **options)
    assert (result.overall.reliable, result.overall.statistics) == (False, ("g2", "ft"))
    assert "No conclusion can be drawn" in str(result)


@pytest.mark.parametrize(
    ("model", "weights", "n"),
    [(g.Independence(), np.ones((10, 10)), 50), (g.Symmetry(), np.ones((10, 10)), 100)],
    ids=["independence", "symmetry"],
)
def test_overall_holds_its_level_where_g2_does_not(model, weights, n, doubtful):
    tables = sample(weights, n, 600)
    result = g.gof_test_many(model, counts=tables, simulations=999, stop_after=50, seed=1)
    assert np.mean(result.overall.pvalue <= 0.05) <= 0.08
    assert np.mean(result["g2"].pvalue <= 0.05) > 0.15


@pytest.mark.parametrize(("ways", "n"), [(4, 30), (5, 40)])
def test_perfect_refits_do_not_hide_false_rejections(ways, n, doubtful):
    model = g.Margins(list(itertools.combinations(range(ways), 3)))
    tables = sample(np.ones((2,) * ways), n, 100)
    result = g.gof_test_many(model, counts=tables, simulations=499, seed=1)
    rejected = result.overall.pvalue <= 0.05
    assert rejected.mean() > 0.12
    assert np.mean(rejected & result.overall.reliable) <= 0.05
    perfect = result["g2"].statistic < 1e-9
    assert perfect.any()
    assert result.overall.reliable[perfect].all()
