"""Many tests in one call."""

from __future__ import annotations

import numpy as np

from ._arguments import named_data
from ._errors import first_few, plural, warn
from ._gof import lib
from ._input.batch import read_batch
from ._input.data import Array
from ._models.resolve import resolve
from ._native.calls import STREAM_VERSION, Created, Handle, copied, pointer, text
from ._native.options import Options
from ._native.progress import ProgressOption
from ._results.frozen import FrozenDict, read_only
from ._results.many import ManyResult, ManyStatistic
from ._statistics import DEFAULT_STATISTICS, Statistics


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
    options = Options(
        statistics=statistics,
        simulations=simulations,
        seed=seed,
        rng=rng,
        threads=threads,
        progress=progress,
        executor=executor,
        conditional=conditional,
        method=method,
        stop_after=stop_after,
    )
    model = resolve(model)
    data, errors, index = read_batch(counts, model._two_way, pad=model._layout == "integers")
    tables = len(data.values)
    binned = model._arrange(data)
    binned = binned.model._sized(binned, max(1, int(data.values.reshape(tables, -1).sum(1).max())))
    arguments = binned.model._handle, pointer(binned.values), tables, *binned.shape
    with (
        options.running(binned.model, tables) as handle,
        Created("gof_many", lib.gof_test_many, *arguments, handle) as raw,
    ):
        for at in np.flatnonzero(copied(lib.gof_many_statuses(raw), tables, np.int32)).tolist():
            errors.setdefault(at, text(lib.gof_many_message(raw, at)))
        impossible = copied(lib.gof_many_impossible_count(raw), tables, np.float64)
        result = ManyResult(
            tests=FrozenDict(
                {s.name: _statistic(raw, at, tables) for at, s in enumerate(options.statistics)}
            ),
            model=repr(binned.model),
            simulations=0 if method == "exact" else options.simulations,
            seed=options.seed,
            stream_version=STREAM_VERSION,
            method=method,
            conditional=bool(lib.gof_many_conditional(raw)),
            stop_after=options.stop_after,
            n=copied(lib.gof_many_n(raw), tables, np.float64),
            seeds=copied(lib.gof_many_seeds(raw), tables, np.int64),
            errors=FrozenDict(sorted(errors.items())),
            index=None if index is None else tuple(index),
        )
    _warn(result, np.flatnonzero(impossible > 0))
    return result


def _statistic(raw: Handle, index: int, tables: int) -> ManyStatistic:
    def get(field: int) -> Array:
        return copied(lib.gof_many_get(raw, index, field), tables, np.float64)

    ends = get(lib.GOF_FIELD_INTERVAL_LOW), get(lib.GOF_FIELD_INTERVAL_HIGH)
    return ManyStatistic(
        statistic=get(lib.GOF_FIELD_STATISTIC),
        pvalue=get(lib.GOF_FIELD_PVALUE),
        stderr=get(lib.GOF_FIELD_STDERR),
        interval=read_only(np.column_stack(ends)),
        hits=get(lib.GOF_FIELD_HITS),
        simulations=get(lib.GOF_FIELD_SIMULATIONS),
    )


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
