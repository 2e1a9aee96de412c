"""The families on the integers from SciPy's distributions, and their fits by plain search."""

import dataclasses
import itertools

import numpy as np
from scipy import optimize, special, stats

import libgof

ORIGINS = {"PowerLaw": 1, "LogSeries": 1}

# A parameter as a function of an unconstrained number.
LINKS = {
    "mean": np.exp,
    "size": np.exp,
    "prob": special.expit,
    "zero_prob": special.expit,
    "exponent": lambda x: x,
}


def parameter_names(model):
    return [field.name for field in dataclasses.fields(model) if not field.kw_only]


def lowest(model):
    return ORIGINS.get(type(model).__name__, 0) if model.low is None else model.low


def weights_and_tail(model, p):
    """Two functions of k: its weight, and that of all the values from k on."""

    def of(distribution, *shape, **options):
        return (
            lambda k: distribution.pmf(k, *shape, **options),
            lambda k: distribution.sf(k - 1, *shape, **options),
        )

    match model:
        case libgof.Poisson():
            return of(stats.poisson, p["mean"])
        case libgof.Geometric():
            return of(stats.geom, p["prob"], loc=-1)
        case libgof.Binomial():
            return of(stats.binom, p["trials"], p["prob"])
        case libgof.NegativeBinomial():
            return of(stats.nbinom, p["size"], p["size"] / (p["size"] + p["mean"]))
        case libgof.LogSeries():
            return of(stats.logser, p["prob"])
        case libgof.PowerLaw():
            return (lambda k: k ** -float(p["exponent"])), lambda k: special.zeta(p["exponent"], k)
        case libgof.ZeroInflatedPoisson():
            weight, tail = of(stats.poisson, p["mean"])
            extra = p["zero_prob"]
            return (
                lambda k: extra * (k == 0) + (1 - extra) * weight(k),
                lambda k: extra * (k == 0) + (1 - extra) * tail(k),
            )


def probabilities(model, parameters, bins):
    """Of the first `bins` values of the truncated or pooled model."""
    weight, tail = weights_and_tail(model, parameters)
    low = lowest(model)
    if model.high is None:
        return weight(np.arange(low, low + bins)) / tail(low)
    weights = weight(np.arange(low, model.high + 1))
    if model.pool_tail:
        weights[-1] = tail(model.high)
    return weights[:bins] / weights.sum()


def log_likelihood(counts, p):
    return special.xlogy(counts, p).sum()


def best_log_likelihood(model, counts):
    """By the simplex method from the best of a grid, and for trials by trying them in turn."""
    held = {name: getattr(model, name) for name in parameter_names(model)}
    free = [name for name, value in held.items() if value is None and name != "trials"]

    def loss(x, trials):
        moved = {name: LINKS[name](np.clip(y, -14, 14)) for name, y in zip(free, x, strict=True)}
        with np.errstate(all="ignore"):
            p = probabilities(model, held | moved | trials, len(counts))
            value = log_likelihood(counts, p)
        return -value if np.isfinite(value) else 1e100

    def search(trials):
        if len(free) == 1 and trials:
            return optimize.minimize_scalar(lambda x: loss([x], trials), (-2, 0), tol=1e-6).fun
        grid = itertools.product((-2.5, -0.5, 1.5, 3.5), repeat=len(free))
        start = min(grid, key=lambda x: loss(x, trials))
        if not free:
            return loss(start, trials)
        options = {"xatol": 1e-3, "fatol": 1e-8}
        return optimize.minimize(loss, start, (trials,), "Nelder-Mead", options=options).fun

    if held.get("trials", 0) is not None:
        return -search({})
    most = lowest(model) + np.flatnonzero(counts)[-1]
    return -min(search({"trials": most + more}) for more in (*range(12), 20, 100))
