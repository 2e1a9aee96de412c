"""Power on small problems, by visiting every table."""

import itertools

import numpy as np
from scipy import special, stats

NAMES = ("rms", "chi2", "g2", "ft", "nll")
# Unequal statistics of tables this small are much further apart.
TIE = 1e-9


def compositions(n, bins):
    cuts = itertools.combinations_with_replacement(range(n + 1), bins - 1)
    return np.array([np.diff([0, *cut, n]) for cut in cuts])


def log_probability(tables, p):
    coefficient = special.gammaln(tables.sum(-1) + 1) - special.gammaln(tables + 1).sum(-1)
    return coefficient + special.xlogy(tables, p).sum(-1)


def statistic(name, k, p):
    e = p * k.sum(-1, keepdims=True)
    if name == "nll":
        return -log_probability(k, p)
    with np.errstate(divide="ignore", invalid="ignore"):
        terms = {
            "rms": (k - e) ** 2,
            "chi2": np.where(k == e, 0, (k - e) ** 2 / e),
            "g2": special.rel_entr(k, e),
            "ft": (np.sqrt(k) - np.sqrt(e)) ** 2,
        }
    return terms[name].sum(-1)


def expected_power(fit, actual, n, name, *, alpha, simulations, calibration="shared"):
    """The mean of the estimate over seeds. `fit` takes one table to its probabilities."""
    actual = np.ravel(actual)
    tables = compositions(n, actual.size)
    fits = np.array([fit(table) for table in tables])
    values = statistic(name, tables, fits)
    nulls = fits if calibration == "nested" else [fit(actual)] * len(tables)
    pvalues = [
        np.exp(log_probability(tables[values >= value - TIE], null)).sum()
        for value, null in zip(values, nulls, strict=True)
    ]
    allowed = np.sum(np.arange(1, simulations + 2) / (simulations + 1) <= alpha) - 1
    rejection = stats.binom.cdf(allowed, simulations, np.minimum(pvalues, 1))
    return float(np.exp(log_probability(tables, actual)) @ rejection)


def fixed(p):
    return lambda _: np.array(p)


def ranked(p):
    return lambda k: np.array(p)[np.argsort(np.argsort(-k, kind="stable"))]


def hardy_weinberg(k):
    a = (2 * k[0] + k[1]) / (2 * k.sum())
    return np.array([a * a, 2 * a * (1 - a), (1 - a) ** 2])


def independence(k):
    table = k.reshape(2, 2) / k.sum()
    return np.outer(table.sum(1), table.sum(0)).ravel()


def first_two_tied(k):
    return np.array([(k[0] + k[1]) / 2, (k[0] + k[1]) / 2, k[2]]) / k.sum()
