"""One test in the core, and its result."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from .._calls import STREAM_VERSION, Created, Handle, copied, pointer, text, viewed
from .._errors import first_few, plural, warn
from .._gof import ffi, lib
from .._input.data import bin_name
from .._models.base import Binned
from .._models.integers import AtValues
from .._results.direction import direction
from .._results.frozen import FrozenDict, read_only
from .._results.single import GofOverall, GofResult, GofStatistic
from .options import Options
from .verdict import EFFECTS, warn_of_levels

# Longer arrays stay in the core's result, so that they are not held twice.
_MOST_COPIED = 2**17


def run_test(binned: Binned, options: Options) -> GofResult:
    arguments = binned.model._handle, pointer(binned.values), *binned.shape
    with options.running(binned.model) as handle:
        created = Created("gof_result", lib.gof_test, *arguments, handle, namer=binned.name_bins)
        raw = created.share()
    result = _result(raw, binned, options)
    impossible = copied(
        lib.gof_result_impossible(raw), lib.gof_result_impossible_count(raw), np.int64
    )
    if impossible.size:
        _warn_of_impossible(result, impossible.tolist())
    if result.tail_is_short:
        warn(
            f"the tail has {plural(result.tail_size or 0, 'draw')}, from "
            f"{result.parameters['low']:.0f} to {result.labels[-1]}, which is too short to tell "
            "one family from another; a high P-value is then weak support for the model"
        )
    if result.overall is not None:
        tests = {name: result._measured[name] for name, *_ in options.combined}
        levels = {name: t.level for name, t in tests.items() if t.level and not t.reliable}
        warn_of_levels(levels, binned.model, covered=not result.overall.reliable)
    return result


def _optional(value: float) -> float | None:
    return None if math.isnan(value) else value


def _pvalue(get: Callable[[int], float]) -> dict[str, Any]:
    """The fields that a statistic and the overall test share."""
    reliable = _optional(get(lib.GOF_FIELD_RELIABLE))
    return {
        "pvalue": get(lib.GOF_FIELD_PVALUE),
        "stderr": get(lib.GOF_FIELD_STDERR),
        "interval": (get(lib.GOF_FIELD_INTERVAL_LOW), get(lib.GOF_FIELD_INTERVAL_HIGH)),
        "hits": int(get(lib.GOF_FIELD_HITS)),
        "simulations": int(get(lib.GOF_FIELD_SIMULATIONS)),
        "reliable": None if reliable is None else bool(reliable),
    }


def _statistic(raw: Handle, index: int) -> GofStatistic:
    get = partial(lib.gof_result_get, raw, index)
    histogram = None
    if (counts := lib.gof_result_histogram_counts(raw, index)) != ffi.NULL:
        edges, bars = lib.gof_result_histogram_edges(raw, index), lib.GOF_HISTOGRAM_BARS
        histogram = copied(counts, bars, np.int64), copied(edges, bars + 1, np.float64)
    return GofStatistic(
        statistic=get(lib.GOF_FIELD_STATISTIC),
        level=_optional(get(lib.GOF_FIELD_LEVEL)),
        histogram=histogram,
        **_pvalue(get),
    )


def _verdict(raw: Handle, options: Options, by_bin: Callable[..., Any]) -> dict[str, Any]:
    covered = (
        item.name
        for at, item in enumerate(options.combined)
        if lib.gof_result_get(raw, at, lib.GOF_FIELD_COVERED)
    )
    effects = {name: lib.gof_result_effect(raw, at) for at, name in enumerate(EFFECTS)}
    return {
        "overall": GofOverall(
            statistics=tuple(covered), **_pvalue(partial(lib.gof_result_overall, raw))
        ),
        "peak": _statistic(raw, lib.gof_result_find(raw, lib.GOF_PEAK, 0)),
        "bin_pvalues": by_bin(lib.gof_result_bin_pvalues),
        "band": (
            by_bin(lib.gof_result_band_low, np.int64),
            by_bin(lib.gof_result_band_high, np.int64),
        ),
        "bin_simulations": lib.gof_result_bin_simulations(raw),
        "deviance_residuals": by_bin(lib.gof_result_deviance_residuals),
        "adjusted_residuals": by_bin(lib.gof_result_adjusted_residuals),
        "distance": effects.pop("distance"),
        "chance_distance": effects.pop("chance_distance"),
        "effect_sizes": FrozenDict({k: v for k, v in effects.items() if not math.isnan(v)}),
        "parameter_intervals": FrozenDict(
            {
                text(lib.gof_result_parameter_name(raw, at)): (ends[0], ends[1])
                for at in range(lib.gof_result_parameters(raw))
                if (ends := lib.gof_result_parameter_interval(raw, at)) != ffi.NULL
            }
        ),
    }


def _whole_numbers(source: Any, size: int) -> Any:
    return read_only(copied(source, size, np.float64).astype(np.int64))


def _tail(raw: Handle, binned: Binned, parameters: Mapping[str, Any]) -> dict[str, Any]:
    if (size := lib.gof_result_tail_size(raw)) < 0:
        return {}
    fields = {"tail_size": size, "tail_is_short": bool(lib.gof_result_tail_is_short(raw))}
    if isinstance(binned.model, AtValues):
        below = binned.model.values < parameters["low"]
        fields["below"] = read_only((binned.model.values[below], binned.values[below]))
    if (cuts := lib.gof_result_cuts(raw)) > 0:
        fields["cuts"] = _whole_numbers(lib.gof_result_cut_values(raw), cuts)
        fields["cut_distances"] = copied(lib.gof_result_cut_distances(raw), cuts, np.float64)
    return fields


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


def _result(raw: Handle, binned: Binned, options: Options) -> GofResult:
    model = binned.model
    rows, columns = lib.gof_result_rows(raw), lib.gof_result_columns(raw)
    bins = rows * columns
    listed = lib.gof_result_values(raw) != ffi.NULL
    axes = (
        (tuple(_whole_numbers(lib.gof_result_values(raw), bins).tolist()),)
        if listed
        else model._result_labels(binned, bins)
    )
    shape = binned.values.shape if len(axes) > 1 else (bins,)
    parameters, fitted = _parameters(raw)
    conditional = bool(lib.gof_result_conditional(raw))
    limit = lib.gof_result_limit(raw)
    exact = lib.gof_result_method(raw) == lib.GOF_METHOD_EXACT
    odds = lib.gof_result_odds_ratio(raw)

    def by_bin(getter: Any, dtype: type[np.generic] = np.float64) -> Any:
        values = getter(raw)
        read = partial(viewed, raw) if bins > _MOST_COPIED else copied
        return None if values == ffi.NULL else read(values, bins, dtype).reshape(shape)

    return GofResult(
        tests=FrozenDict(
            {item.name: _statistic(raw, at) for at, item in enumerate(options.statistics)}
        ),
        model=repr(model),
        simulations=0 if exact else options.simulations,
        seed=options.seed,
        stream_version=STREAM_VERSION,
        n=lib.gof_result_n(raw),
        method="exact" if exact else "simulate",
        alternative=options.alternative,
        direction=direction([binned], options.alternative),
        mid_p=options.mid_p,
        odds_ratio=None if odds == ffi.NULL else _optional(odds[0]),
        odds_ratio_interval=None if odds == ffi.NULL else (odds[1], odds[2]),
        conditional=conditional,
        null_hypothesis=model._null_hypothesis(bool(fitted), conditional),
        stop_after=None if exact else options.stop_after,
        parameters=FrozenDict(parameters),
        fitted=fitted,
        observed=by_bin(lib.gof_result_observed, np.int64),
        expected=by_bin(lib.gof_result_expected),
        residuals=by_bin(lib.gof_result_residuals),
        contributions=by_bin(lib.gof_result_contributions),
        order=by_bin(lib.gof_result_order, np.int64),
        expected_beyond=_optional(lib.gof_result_expected_beyond(raw)),
        ranks_from_data=model._layout == "ranks" and model._bins_from_data,
        limit=None if limit == ffi.NULL else text(limit),
        saturated=bool(lib.gof_result_saturated(raw)),
        **(_verdict(raw, options, by_bin) if options.verdict else {}),
        loglik=lib.gof_result_loglik(raw),
        aic=_optional(lib.gof_result_aic(raw)),
        survival=by_bin(lib.gof_result_survival) if listed else None,
        **_tail(raw, binned, parameters),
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
