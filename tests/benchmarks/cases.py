"""The work that is timed, with each target as a multiple of NumPy's sampler."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
from scipy import stats

import libgof


@dataclass(frozen=True)
class Case:
    name: str
    model: Any
    counts: Any
    target: float


def drawn(weights, n, shape=None):
    """Seeded counts from probabilities in proportion to `weights`."""
    weights = np.asarray(weights, float)
    counts = np.random.default_rng(2011).multinomial(n, weights.ravel() / weights.sum())
    return counts.reshape(shape or weights.shape)


def dataset(name):
    return np.asarray(libgof.datasets.load(name))


def headline():
    zipf = drawn(1 / np.arange(1, 7501), 20_000)
    sparse = np.r_[0.25, 0.25, np.full(510, 0.5 / 510)]
    benford = drawn(np.log1p(1 / np.arange(1, 10)), 1000)
    return [
        Case("Mendel", libgof.Fixed(weights=[9, 3, 3, 1]), [315, 108, 101, 32], 15),
        Case("Benford", libgof.Benford(), benford, 15),
        Case("yeast", libgof.Poisson(), dataset("yeast"), 10),
        Case("Rhesus", libgof.HardyWeinberg(), dataset("rhesus"), 10),
        Case("health", libgof.Symmetry(), dataset("health"), 10),
        Case("Zipf, held", libgof.Ranked(libgof.PowerLaw(exponent=1)), zipf, 15),
        Case("Zipf, fitted", libgof.Ranked(libgof.PowerLaw(), head=3), zipf, 10),
        Case("sparse", libgof.Fixed(sparse), drawn(sparse, 20), 60),
    ]


def models(n):
    """Every built-in model, on n draws from itself."""
    k = np.arange(60)
    ranks = np.arange(1, 41)
    alleles = np.array([0.7, 0.2, 0.1])
    genotypes = np.tril(np.outer(alleles, alleles) * (2 - np.eye(3)))[np.tril_indices(3)]
    table = np.outer([1, 2, 3, 4], [4, 3, 2, 1, 1])
    inflated = 0.7 * stats.poisson.pmf(k, 2.5) + 0.3 * (k == 0)
    pooled = _pooled(stats.poisson(3), k[:7])
    listed = [
        ("Uniform", libgof.Uniform(), np.ones(20)),
        ("Poisson", libgof.Poisson(), stats.poisson.pmf(k, 4)),
        ("Poisson, pooled", libgof.Poisson(high=6, pool_tail=True), pooled),
        ("Geometric", libgof.Geometric(), stats.geom.pmf(k + 1, 0.4)),
        ("PowerLaw", libgof.PowerLaw(high=40), ranks**-1.2),
        ("Binomial", libgof.Binomial(trials=12), stats.binom.pmf(k[:13], 12, 1 / 3)),
        ("NegativeBinomial", libgof.NegativeBinomial(), stats.nbinom.pmf(k, 2, 0.5)),
        ("ZeroInflatedPoisson", libgof.ZeroInflatedPoisson(), inflated),
        ("LogSeries", libgof.LogSeries(), stats.logser.pmf(k + 1, 0.7)),
        ("LogLinear", libgof.LogLinear(np.sqrt(ranks)), np.exp(-0.5 * np.sqrt(ranks))),
        ("Ranked", libgof.Ranked(libgof.PowerLaw()), 1 / ranks),
        ("Tied", libgof.Tied([j // 4 for j in range(20)]), 1 + k[:20] // 4),
        ("Step", libgof.Step(), np.r_[np.full(5, 3), np.ones(15)]),
        ("HardyWeinberg", libgof.HardyWeinberg(), genotypes),
        ("Symmetry", libgof.Symmetry(), table[:, :4] + table[:, :4].T),
        ("Independence", libgof.Independence(), table),
        ("Homogeneity", libgof.Homogeneity(), table),
    ]
    return _with_targets(listed, n)


def searches(n):
    """The families whose refits search the longest, for their bounds or for what is held."""
    k = np.arange(9)
    negative = stats.nbinom(2, 0.4)
    pooled = {"high": 8, "pool_tail": True}
    listed = [
        (libgof.Binomial(), stats.binom.pmf(np.arange(13), 12, 1 / 3)),
        (libgof.Binomial(**pooled), _pooled(stats.binom(12, 1 / 3), k)),
        (libgof.NegativeBinomial(low=1, high=8), negative.pmf(k[1:])),
        (libgof.NegativeBinomial(mean=3, **pooled), _pooled(negative, k)),
        (libgof.NegativeBinomial(mean=3, low=1, high=8), negative.pmf(k[1:])),
        (libgof.PowerLaw(**pooled), _pooled(stats.zipf(2), k[1:])),
        (
            libgof.ZeroInflatedPoisson(zero_prob=0.3, high=8),
            0.7 * stats.poisson.pmf(k, 2.5) + 0.3 * (k == 0),
        ),
    ]
    return _with_targets([(f"`{model}`", model, weights) for model, weights in listed], n)


def _pooled(distribution, values):
    return np.r_[distribution.pmf(values[:-1]), distribution.sf(values[-2])]


def _with_targets(listed, n):
    return [
        Case(name, model, drawn(weights, n), 1 if "NegativeBinomial" in name else 2)
        for name, model, weights in listed
    ]


def sized(kind, bins, n):
    """A point of the sweep."""
    zipf = 1 / np.arange(1, bins + 1)
    model, weights = {
        "Zipf weights": (libgof.Fixed(weights=zipf), zipf),
        "ranked Zipf": (libgof.Ranked(libgof.PowerLaw(exponent=1)), zipf),
    }[kind]
    return Case(kind, model, drawn(weights, n), 2)


def draws():
    """Ten million draws in each form, with the count of the library that holds them."""
    numbers = np.random.default_rng(1).poisson(4, 10**7)
    names = np.array([f"w{k}" for k in range(numbers.max() + 1)])
    categorical = pd.Categorical.from_codes(numbers, names)
    unique = partial(np.unique, return_counts=True)
    yield "int64 array", "poisson", numbers, "bincount", np.bincount
    yield "float64 array", "poisson", numbers.astype(float), "unique", unique
    yield "list of int", "poisson", numbers.tolist(), "bincount", np.bincount
    yield "pandas categorical", "uniform", categorical, "bincount", lambda c: np.bincount(c.codes)
    yield "array of text", "uniform", names[numbers], "unique", unique
    text = pd.Series(categorical).astype(str)
    yield "pandas text", "uniform", text, "value_counts", pd.Series.value_counts
    text = pl.Series(names).gather(numbers)
    yield "Polars text", "uniform", text, "value_counts", pl.Series.value_counts


def poor_fit(equal, bins, n):
    """Probabilities, and the sample with the sixth largest chi2 among 101 from them."""
    p = np.ones(bins) if equal else np.log1p(1 / np.arange(1, bins + 1))
    p /= p.sum()
    samples = np.random.default_rng(2011).multinomial(n, p, 101)
    return p, samples[np.argsort((samples**2.0 / p).sum(axis=1))[-6]]
