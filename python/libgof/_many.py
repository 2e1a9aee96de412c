"""Many tests in one call."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ._arguments import choice, named_data
from ._errors import collected_notes
from ._input.data import Array
from ._input.values import row_sums
from ._models.reading import Given, Stack, read_many
from ._models.resolve import resolve
from ._native.many import joined, many_result, run_tables
from ._native.options import Options
from ._native.progress import ProgressOption, share
from ._results.many import ManyResult
from ._statistics import DEFAULT_STATISTICS, Statistics, statistics_for


@named_data("gof_test_many(model, counts=...) or gof_test_many(model, draws=...)")
def gof_test_many(
    model: object,
    *,
    counts: object = None,
    draws: object = None,
    samples: object = None,
    data: object = None,
    labels: object = None,
    by: object = None,
    each: str | None = None,
    statistics: Statistics = DEFAULT_STATISTICS,
    simulations: int = 100_000,
    seed: int | None = None,
    rng: object = None,
    threads: int | None = None,
    progress: ProgressOption = None,
    conditional: bool = False,
    method: str = "simulate",
    alternative: str = "two-sided",
    mid_p: bool = False,
    stop_after: int | None = None,
    executor: object = None,
    verdict: bool = True,
    adjust: str | None = "bh",
) -> ManyResult:
    """Test each row, column or group, with its own fit and its own stream of random numbers.

    A bad table gets NaN and an entry in ``result.errors``, and costs no other its result.
    The other arguments are those of `gof_test`.

    Parameters
    ----------
    counts : array, DataFrame, sequence or mapping
        A row for each table: an array of shape (tables, bins) or (tables, rows, columns), a
        data frame whose columns are the bins, or a list or a mapping of tables.
    draws : sequence, mapping, DataFrame or array
        The draws of a test in each entry of a list or a mapping, or in each column of a data
        frame or a matrix.
    samples : sequence or mapping of DataFrames
        A test of `Homogeneity` for each column, whose samples are its parts in the frames.
    by : name, list of names, or sequence
        A test for each group of lines, which are read as `gof_test` would read them.
    labels : name or sequence
        Without `by`, it names the tests where each is a row, or the bins where each is a column.
    each : {"row", "column"}, optional
        Which way a frame or a matrix is split: by default, counts by row and draws by column.
    adjust : {"bh", "holm", None}
        How ``result.overall.adjusted_pvalue`` allows for the number of tests: Benjamini and
        Hochberg's method controls the false discovery rate, and Holm's the chance of any
        false rejection.

    Returns
    -------
    ManyResult

    Examples
    --------
    >>> loci = [[298, 489, 213], [400, 200, 400]]
    >>> result = libgof.gof_test_many("hardy_weinberg", counts=loci, stop_after=20, seed=1)
    >>> result.pvalue < 0.001
    array([False,  True])
    >>> visits = {"site": list("aaabbb"), "seen": [0, 2, 1, 4, 3, 5]}
    >>> libgof.gof_test_many("poisson", data=visits, draws="seen", by="site").names
    ('a', 'b')
    """
    if each is not None:
        choice(each, "each", {"row": 0, "column": 1})
    given = Given(counts, draws, samples, data, labels, by, each).checked()
    settings = functools.partial(
        Options,
        statistics=statistics_for(model, statistics, alternative),
        simulations=simulations,
        threads=threads,
        executor=executor,
        conditional=conditional,
        method=method,
        alternative=alternative,
        mid_p=mid_p,
        stop_after=stop_after,
        verdict=verdict,
        adjust=adjust,
    )
    options = settings(seed=seed, rng=rng, progress=progress)
    with collected_notes() as notes:
        ordered = any(item.name == "ks" for item in options.statistics)
        stacks, errors, names = read_many(resolve(model), given, ordered)
        parts = [(stack, part) for stack in stacks for part in _parts(stack)]
        if len(parts) == 1:
            run = run_tables(stacks[0].spread(parts[0][1]), options)
        else:
            masks = [part for _, part in parts]
            masks[0] |= ~np.any(masks, axis=0)
            runs = [
                run_tables(
                    # Emptied tables keep the others' places, from which their seeds derive.
                    stack.spread(part),
                    settings(seed=options.seed, rng=None, progress=share(progress, at, len(parts))),
                )
                for at, (stack, part) in enumerate(parts)
            ]
            run = joined(runs, masks)
        result = many_result(run, options, errors, names)
    return replace(result, notes=tuple(notes))


def _parts(stack: Stack) -> Iterator[Array]:
    """Mark each set of a stack's tables that the core can take in one call. Most have one."""
    binned = stack.binned
    sizes = binned.model._sizes(binned)
    filled = row_sums(binned.values) > 0
    sizes[~filled] = sizes[filled.argmax()]
    for size in np.unique(sizes) if sizes.any() else [0]:
        part = np.zeros(stack.tables, bool)
        part[stack.places[sizes == size]] = True
        yield part
