"""Many tests in one call."""

from __future__ import annotations

import functools
from typing import NamedTuple

import numpy as np

from ._arguments import named_data
from ._errors import first_few, plural, warn
from ._gof import lib
from ._input.batch import read_batch
from ._input.data import Array
from ._models.base import Binned
from ._models.resolve import resolve
from ._native.calls import STREAM_VERSION, Created, copied, pointer, text
from ._native.options import Options
from ._native.progress import ProgressOption
from ._results.frozen import FrozenDict, read_only
from ._results.many import ManyResult, ManyStatistic
from ._statistics import DEFAULT_STATISTICS, Statistics

_FIELDS = (
    lib.GOF_FIELD_STATISTIC,
    lib.GOF_FIELD_PVALUE,
    lib.GOF_FIELD_STDERR,
    lib.GOF_FIELD_INTERVAL_LOW,
    lib.GOF_FIELD_INTERVAL_HIGH,
    lib.GOF_FIELD_HITS,
    lib.GOF_FIELD_SIMULATIONS,
)


@named_data("gof_test_many(model, counts=...)")
def gof_test_many(
    model: object,
    *,
    counts: object,
    statistics: Statistics = DEFAULT_STATISTICS,
    simulations: int = 100_000,
    seed: int | None = None,
    rng: object = None,
    threads: int | None = None,
    progress: ProgressOption = None,
    conditional: bool = False,
    method: str = "simulate",
    stop_after: int | None = None,
    executor: object = None,
) -> ManyResult:
    """Test each row of `counts`, with its own fit and its own stream of random numbers.

    A bad row gets NaN and an entry in ``result.errors``, and costs no other row its result.
    The other arguments are those of `gof_test`.

    Parameters
    ----------
    counts : array, DataFrame, sequence or mapping
        A row for each table: an array of shape (tables, bins) or (tables, rows, columns), a
        data frame whose columns are the bins, or a list or a mapping of tables.

    Returns
    -------
    ManyResult

    Examples
    --------
    >>> loci = [[298, 489, 213], [400, 200, 400]]
    >>> result = libgof.gof_test_many("hardy_weinberg", counts=loci, stop_after=20, seed=1)
    >>> result.pvalue < 0.001
    array([False,  True])
    """
    settings = functools.partial(
        Options,
        statistics=statistics,
        simulations=simulations,
        threads=threads,
        executor=executor,
        conditional=conditional,
        method=method,
        stop_after=stop_after,
    )
    options = settings(seed=seed, rng=rng, progress=progress)
    model = resolve(model)
    data, errors, index = read_batch(counts, model._two_way, pad=model._layout == "integers")
    binned = model._arrange(data)
    parts = _parts(binned)
    if len(parts) == 1:
        run = _run(binned, options)
    else:
        runs = [
            _run(
                # Emptied tables keep the others' places, from which their seeds derive.
                binned._replace(values=binned.values * part[:, None]),
                settings(seed=options.seed, rng=None, progress=_share(progress, at, len(parts))),
            )
            for at, part in enumerate(parts)
        ]
        run = _joined(runs, parts)
    result = ManyResult(
        tests=FrozenDict(
            {s.name: _statistic(v) for s, v in zip(options.statistics, run.values, strict=True)}
        ),
        model=run.model,
        simulations=0 if method == "exact" else options.simulations,
        seed=options.seed,
        stream_version=STREAM_VERSION,
        method=method,
        conditional=run.conditional,
        stop_after=options.stop_after,
        n=read_only(run.n),
        seeds=run.seeds,
        errors=FrozenDict(sorted((run.errors | errors).items())),
        index=None if index is None else tuple(index),
    )
    _warn(result, np.flatnonzero(run.impossible > 0))
    return result


class _Run(NamedTuple):
    """What one call of the core gives. The last axis of each array runs over the tables."""

    model: str
    conditional: bool
    seeds: Array
    n: Array
    impossible: Array
    values: Array  # by statistic and then by field
    errors: dict[int, str]


def _parts(binned: Binned) -> list[Array]:
    """Mark each set of tables that the core can take in one call. Most models have one."""
    sizes = binned.model._sizes(binned)
    filled = binned.values.reshape(len(sizes), -1).any(axis=1)
    sizes[~filled] = sizes[filled.argmax()]
    return [sizes == size for size in np.unique(sizes)]


def _share(progress: ProgressOption, part: int, parts: int) -> ProgressOption:
    """Have a function see the runs as one."""
    if not callable(progress):
        return progress
    return lambda done, total: progress((part * total + done) // parts, total)


def _run(binned: Binned, options: Options) -> _Run:
    tables = len(binned.values)
    binned = binned.model._sized(
        binned, max(1, int(binned.values.reshape(tables, -1).sum(1).max()))
    )
    arguments = binned.model._handle, pointer(binned.values), tables, *binned.shape
    with (
        options.running(binned.model, tables) as handle,
        Created("gof_many", lib.gof_test_many, *arguments, handle) as raw,
    ):
        bad = np.flatnonzero(copied(lib.gof_many_statuses(raw), tables, np.int32)).tolist()
        values = [
            [copied(lib.gof_many_get(raw, at, field), tables, np.float64) for field in _FIELDS]
            for at in range(len(options.statistics))
        ]
        return _Run(
            model=repr(binned.model),
            conditional=bool(lib.gof_many_conditional(raw)),
            seeds=copied(lib.gof_many_seeds(raw), tables, np.int64),
            n=copied(lib.gof_many_n(raw), tables, np.float64),
            impossible=copied(lib.gof_many_impossible_count(raw), tables, np.float64),
            values=np.array(values),
            errors={at: text(lib.gof_many_message(raw, at)) for at in bad},
        )


def _joined(runs: list[_Run], parts: list[Array]) -> _Run:
    """Take each table from the run that had it."""
    return runs[0]._replace(
        n=np.select(parts, [run.n for run in runs]),
        impossible=np.select(parts, [run.impossible for run in runs]),
        values=np.select(parts, [run.values for run in runs]),
        errors={
            at: message
            for run, part in zip(runs, parts, strict=True)
            for at, message in run.errors.items()
            if part[at]
        },
    )


def _statistic(values: Array) -> ManyStatistic:
    statistic, pvalue, stderr, low, high, hits, simulations = map(read_only, values)
    interval = read_only(np.column_stack((low, high)))
    return ManyStatistic(statistic, pvalue, stderr, interval, hits, simulations)


def _warn(result: ManyResult, impossible: Array) -> None:
    if result.errors:
        first, why = next(iter(result.errors.items()))
        warn(
            f"no result for {plural(len(result.errors), 'bad table')}, listed in .errors; "
            f"at index {first}: {why}"
        )
    if impossible.size:
        warn(
            f"a bin of probability 0 has a count, so chi2, g2 and nll are infinite, at index "
            f"{first_few(map(str, impossible), impossible.size)}; gof_test names the bin"
        )
