"""How a rate is measured, for libgof and for the baseline."""

import time

import numpy as np

import libgof


def elapsed(run, clock=time.perf_counter):
    start = clock()
    run()
    return clock() - start


def best(run, repeats):
    return min(elapsed(run) for _ in range(repeats))


def calibrate(run, seconds, clock=time.perf_counter):
    """A number of simulations for which `run` takes about `seconds`, and the time that it took."""
    count = 8
    while (taken := elapsed(lambda: run(count), clock)) < 0.7 * seconds:  # noqa: B023
        count = int(count * min(max(seconds / taken, 2), 30))
    return count, taken


def rates(runs, seconds, repeats, clock=time.perf_counter):
    """Seconds per simulation for each of `runs`: the best of several turns, taken in rotation."""
    counts, times = zip(*(calibrate(run, seconds, clock) for run in runs), strict=True)
    for _ in range(repeats - 1):
        times = [
            min(earlier, elapsed(lambda: run(count), clock))  # noqa: B023
            for run, count, earlier in zip(runs, counts, times, strict=True)
        ]
    return [taken / count for taken, count in zip(times, counts, strict=True)]


def ours(case, threads=1, **options):
    """The whole call: set-up, refits and, by default, four statistics."""

    def run(simulations):
        return libgof.gof_test(
            case.model,
            counts=case.counts,
            simulations=simulations,
            seed=1,
            threads=threads,
            progress=False,
            **options,
        )

    return run


def fitted(case):
    """The n and the probabilities that the baseline draws from, with any tail in a last bin."""
    result = ours(case)(1)
    p = result.expected.ravel() / result.n
    if p.sum() < 1 - 1e-9:
        p = np.r_[p, 1 - p.sum()]
    return result.n, p / p.sum()


def baseline(case):
    """NumPy drawing tables from the fitted model, with no refit and no statistic."""
    n, p = fitted(case)
    rng = np.random.default_rng(1)
    chunk = max(100_000 // len(p), 1)

    def run(simulations):
        for done in range(0, simulations, chunk):
            rng.multinomial(n, p, size=min(chunk, simulations - done))

    return run
