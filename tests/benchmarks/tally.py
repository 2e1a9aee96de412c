"""Time gof_test on ten million draws, beside the count of the library that holds them."""

import time
from functools import partial

import numpy as np
import pandas as pd
import polars as pl
from timing import elapsed

import libgof

DRAWS = 10**7


def cases():
    numbers = np.random.default_rng(1).poisson(4, DRAWS)
    names = np.array([f"w{k}" for k in range(numbers.max() + 1)])
    categorical = pd.Categorical.from_codes(numbers, names)
    unique = partial(np.unique, return_counts=True)
    yield "int64 array; bincount", "poisson", numbers, np.bincount
    yield "float64 array; unique", "poisson", numbers.astype(float), unique
    yield "list of int; bincount", "poisson", numbers.tolist(), np.bincount
    yield "categorical; bincount of codes", "uniform", categorical, lambda c: np.bincount(c.codes)
    yield "array of text; unique", "uniform", names[numbers], unique
    text = pd.Series(categorical).astype(str)
    yield "pandas text; value_counts", "uniform", text, pd.Series.value_counts
    text = pl.Series(names).gather(numbers)
    yield "Polars text; value_counts", "uniform", text, pl.Series.value_counts


def main():
    print(f"{'draws; baseline':32}{'libgof, ms':>12}{'baseline, ms':>14}")
    for name, model, draws, count in cases():
        runs = partial(libgof.gof_test, model, draws=draws, simulations=1), partial(count, draws)
        turns = [[elapsed(run, time.process_time) for run in runs] for _ in range(3)]
        ours, theirs = 1000 * np.min(turns, axis=0)
        print(f"{name:32}{ours:12.0f}{theirs:14.0f}")


if __name__ == "__main__":
    main()
