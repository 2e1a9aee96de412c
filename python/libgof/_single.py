"""One test."""

from __future__ import annotations

from typing import Any

import numpy as np

from ._arguments import named_data
from ._errors import first_few, warn
from ._gof import ffi, lib
from ._input.data import bin_name
from ._input.values import checked_counts
from ._models.base import Binned, Model
from ._models.resolve import resolve
from ._native.calls import STREAM_VERSION, Created, Handle, copied, pointer, text
from ._native.options import Options
from ._native.progress import ProgressOption
from ._results.frozen import FrozenDict
from ._results.single import GofResult, GofStatistic
from ._statistics import DEFAULT_STATISTICS, Statistics


@named_data(
    "gof_test(model, counts=...) for a number in each bin, or gof_test(model, draws=...) for an "
    "item for each observation"
)
def gof_test(
    model: object,
    *,
    counts: object = None,
    draws: object = None,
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
) -> GofResult:
    """Test whether data fits a model.

    The model is fitted by maximum likelihood. Data sets are then drawn from the fit, each is
    refitted, and the P-value is the share whose statistic is at least the observed one.

    Parameters
    ----------
    model : Model, str, probabilities or scipy.stats distribution
        A model such as ``Poisson()``, its name, probabilities as a sequence or a mapping, or
        a frozen discrete distribution.
    counts : sequence, array, mapping, Series or DataFrame
        The number of draws in each bin. Labels are matched to the model's.
    draws : sequence, array, Series or DataFrame
        In place of `counts`, one item per observation: a pair for a two-way table.
    statistics : sequence of str or CressieRead
        Any of "rms", "g2", "chi2", "ft", "nll" and "ks". They share the simulations.
    simulations : int
        How many data sets to draw.
    seed : int, optional
        In [0, 2**53). It gives the same result on every machine and in every language.
    rng : numpy.random.Generator or a seed for one, optional
        Draws `seed`. With neither, a seed is drawn and recorded in the result.
    threads : int, optional
        The most threads to use; by default, the cores that the process may use.
    progress : bool or callable, optional
        By default a bar appears on long interactive runs. True forces it and False silences
        it. A function is called with (done, total), and can cancel the run by raising.
    conditional : bool
        Hold the margins, the allele counts or the pair totals fixed, as Fisher's test does.
    method : {"simulate", "exact"}
        "exact" sums the probabilities of the tables, where that is feasible.
    stop_after : int, optional
        End each statistic's run at this many hits, with Besag and Clifford's P-value.
    executor : concurrent.futures.Executor or dask.distributed.Client, optional
        Where to run the simulations. The result is the same as a local run's.

    Returns
    -------
    GofResult

    Examples
    --------
    >>> result = libgof.gof_test("poisson", counts=[109, 65, 22, 3, 1], seed=1)
    >>> round(result.parameters["mean"], 2)
    0.61
    >>> result["g2"].pvalue > 0.05
    True
    """
    if (counts is None) == (draws is None):
        raise TypeError(
            "give the data as either counts= (a number for each bin) or draws= (an item for "
            "each observation)"
        )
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
    binned = _bin(resolve(model), counts, draws, options)
    arguments = binned.model._handle, pointer(binned.values), *binned.shape
    with (
        options.running(binned.model) as handle,
        Created("gof_result", lib.gof_test, *arguments, handle, label_of=binned.label_of) as raw,
    ):
        result = _result(raw, binned, options, method)
        impossible = copied(
            lib.gof_result_impossible(raw), lib.gof_result_impossible_count(raw), np.int64
        )
    if impossible.size:
        _warn_of_impossible(result, impossible.tolist())
    return result


def _bin(model: Model, counts: object, draws: object, options: Options) -> Binned:
    data = model._tally(draws) if counts is None else checked_counts(model._read(counts, "counts"))
    if any(item.name == "ks" for item in options.statistics):
        model._warn_of_order(data)
    binned = model._arrange(data)
    return binned.model._sized(binned, int(data.values.sum()))


def _statistic(raw: Handle, index: int) -> GofStatistic:
    get = lib.gof_result_get
    return GofStatistic(
        get(raw, index, lib.GOF_FIELD_STATISTIC),
        get(raw, index, lib.GOF_FIELD_PVALUE),
        get(raw, index, lib.GOF_FIELD_STDERR),
        (get(raw, index, lib.GOF_FIELD_INTERVAL_LOW), get(raw, index, lib.GOF_FIELD_INTERVAL_HIGH)),
        int(get(raw, index, lib.GOF_FIELD_HITS)),
        int(get(raw, index, lib.GOF_FIELD_SIMULATIONS)),
    )


def _parameters(raw: Handle) -> tuple[dict[str, Any], tuple[str, ...]]:
    """Return the parameters by name, and the names of those that were fitted."""
    parameters, fitted = {}, []
    for at in range(lib.gof_result_parameters(raw)):
        name = text(lib.gof_result_parameter_name(raw, at))
        values = lib.gof_result_parameter_values(raw, at)
        parameters[name] = (
            copied(values, lib.gof_result_parameter_size(raw, at), np.float64)
            if lib.gof_result_parameter_is_vector(raw, at)
            else values[0]
        )
        if lib.gof_result_parameter_is_fitted(raw, at):
            fitted.append(name)
    return parameters, tuple(fitted)


def _result(raw: Handle, binned: Binned, options: Options, method: str) -> GofResult:
    model = binned.model
    rows, columns = lib.gof_result_rows(raw), lib.gof_result_columns(raw)
    bins = rows * columns
    axes = model._result_labels(binned, bins)
    shape = (rows, columns) if len(axes) == 2 else (bins,)
    order = lib.gof_result_order(raw)
    parameters, fitted = _parameters(raw)
    conditional = bool(lib.gof_result_conditional(raw))
    return GofResult(
        tests=FrozenDict(
            {item.name: _statistic(raw, at) for at, item in enumerate(options.statistics)}
        ),
        model=repr(model),
        simulations=0 if method == "exact" else options.simulations,
        seed=options.seed,
        stream_version=STREAM_VERSION,
        n=lib.gof_result_n(raw),
        method=method,
        conditional=conditional,
        null_hypothesis=model._null_hypothesis(bool(fitted), conditional),
        stop_after=options.stop_after,
        parameters=FrozenDict(parameters),
        fitted=fitted,
        observed=copied(lib.gof_result_observed(raw), bins, np.int64).reshape(shape),
        expected=copied(lib.gof_result_expected(raw), bins, np.float64).reshape(shape),
        residuals=copied(lib.gof_result_residuals(raw), bins, np.float64).reshape(shape),
        contributions=copied(lib.gof_result_contributions(raw), bins, np.float64).reshape(shape),
        order=None if order == ffi.NULL else copied(order, bins, np.int64),
        layout=model._layout,
        _axes=tuple(
            range(1, size + 1) if labels is None else labels
            for labels, size in zip(axes, shape, strict=True)
        ),
    )


def _warn_of_impossible(result: GofResult, bins: list[int]) -> None:
    if result.order is not None:
        names = (result._label(at) for at in bins)
    else:
        shape = result.observed.shape
        axes = [None if a == range(1, len(a) + 1) else a for a in result._axes]
        names = (bin_name(at, shape, axes) for at in bins)
    warn(
        f"the model gives probability 0 to {first_few(names, len(bins))}, where the data has a "
        "count, so chi2, g2 and nll are infinite; check the data and the model"
    )
