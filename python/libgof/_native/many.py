"""A batch of tests in the core, and its result."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import compress, product
from typing import Any, NamedTuple

import numpy as np

from .._calls import STREAM_VERSION, Created, call, copied, pointer, text
from .._errors import first_few, plural, warn
from .._gof import ffi, lib
from .._input.data import Array
from .._input.values import row_sums
from .._models.base import Binned, Model
from .._results.direction import direction
from .._results.frozen import FrozenDict, read_only
from .._results.many import ManyOverall, ManyResult, ManyStatistic
from .options import Options
from .verdict import EFFECTS, warn_of_levels

# The fields in the order of GOF_FIELD_*.
_FIELDS = (
    *("statistic", "pvalue", "stderr", "low", "high", "hits", "simulations"),
    *("level", "reliable", "covered"),
)


class Run(NamedTuple):
    """What one call of the core gives. The last axis of each array runs over the tables."""

    model: Model
    conditional: bool
    stacks: list[Binned]  # as the core took them, less their counts
    seeds: Array
    n: Array
    impossible: Array
    loglik: Array
    aic: Array
    values: Array  # by statistic and then by field; with the verdict, the overall test is last
    effects: Array
    errors: dict[int, str]


def _method(run: Run, options: Options) -> str:
    """It stays "auto" only if some tables were summed and others simulated."""
    simulations = run.values[0, lib.GOF_FIELD_SIMULATIONS]
    summed, simulated = (simulations == 0).any(), (simulations > 0).any()
    return options.method if summed == simulated else "exact" if summed else "simulate"


def many_result(
    run: Run, options: Options, errors: dict[int, str], index: Sequence[Any] | None
) -> ManyResult:
    """Present a run. `errors` are those of the tables that were emptied before it."""
    method = _method(run, options)
    result = ManyResult(
        tests=FrozenDict(
            {s.name: _statistic(v) for s, v in zip(options.statistics, run.values, strict=False)}
        ),
        model=repr(run.model),
        simulations=0 if method == "exact" else options.simulations,
        seed=options.seed,
        stream_version=STREAM_VERSION,
        method=method,
        alternative=options.alternative,
        direction=direction(run.stacks, options.alternative),
        mid_p=options.mid_p,
        conditional=run.conditional,
        stop_after=options.stop_after,
        n=read_only(run.n),
        loglik=read_only(run.loglik),
        aic=read_only(run.aic),
        seeds=run.seeds,
        errors=FrozenDict(sorted((run.errors | errors).items())),
        index=None if index is None else tuple(index),
        **(_verdict(run, options) if options.verdict else {}),
    )
    _warn(result, np.flatnonzero(run.impossible > 0))
    if options.verdict:
        _warn_of_levels(run, options)
    return result


def run_tables(binned: Binned, options: Options) -> Run:
    tables = len(binned.values)
    binned = binned.model._sized(binned, max(1, int(row_sums(binned.values).max())))
    arguments = binned.model._handle, pointer(binned.values), tables, *binned.shape
    with (
        options.running(binned.model, tables) as handle,
        Created("gof_many", lib.gof_test_many, *arguments, handle) as raw,
    ):
        bad = np.flatnonzero(copied(lib.gof_many_statuses(raw), tables, np.int32)).tolist()
        getters = [partial(lib.gof_many_get, raw, at) for at in range(len(options.combined))]
        getters += [partial(lib.gof_many_overall, raw)] * options.verdict
        fields = range(len(_FIELDS) if options.verdict else _FIELDS.index("level"))
        values = np.empty((len(getters), len(fields), tables))
        for (at, get), field in product(enumerate(getters), fields):
            ffi.memmove(values[at, field], get(field), values[at, field].nbytes)
        effects = [
            copied(lib.gof_many_effect(raw, at), tables, np.float64)
            for at in range(len(EFFECTS) * options.verdict)
        ]
        return Run(
            model=binned.model,
            conditional=bool(lib.gof_many_conditional(raw)),
            stacks=[binned._replace(values=binned.values[:0].copy())],
            seeds=copied(lib.gof_many_seeds(raw), tables, np.int64),
            n=copied(lib.gof_many_n(raw), tables, np.float64),
            impossible=copied(lib.gof_many_impossible_count(raw), tables, np.float64),
            loglik=copied(lib.gof_many_loglik(raw), tables, np.float64),
            aic=copied(lib.gof_many_aic(raw), tables, np.float64),
            values=values,
            effects=np.reshape(effects, (-1, tables)),
            errors={at: binned.name_bins(text(lib.gof_many_message(raw, at))) for at in bad},
        )


def joined(runs: list[Run], parts: list[Array]) -> Run:
    """Take each table from the run that had it."""
    return runs[0]._replace(
        stacks=[stack for run in runs for stack in run.stacks],
        n=np.select(parts, [run.n for run in runs]),
        impossible=np.select(parts, [run.impossible for run in runs]),
        loglik=np.select(parts, [run.loglik for run in runs]),
        aic=np.select(parts, [run.aic for run in runs]),
        values=np.select(parts, [run.values for run in runs]),
        effects=np.select(parts, [run.effects for run in runs]),
        errors={
            at: message
            for run, part in zip(runs, parts, strict=True)
            for at, message in run.errors.items()
            if part[at]
        },
    )


def _fields(values: Array, *unwanted: str) -> dict[str, Any]:
    fields = dict(zip(_FIELDS, values, strict=False))
    fields["interval"] = np.column_stack((fields.pop("low"), fields.pop("high")))
    if "reliable" in fields:
        fields["reliable"] = fields["reliable"] != 0
    return {name: read_only(value) for name, value in fields.items() if name not in unwanted}


def _statistic(values: Array) -> ManyStatistic:
    return ManyStatistic(**_fields(values, "covered"))


def _verdict(run: Run, options: Options) -> dict[str, Any]:
    fields = _fields(run.values[-1], "statistic", "level", "covered")
    adjusted = np.array(fields["pvalue"])
    call(
        lib.gof_adjust_pvalues,
        *(pointer(adjusted), adjusted.size, options.adjustment, pointer(adjusted)),
    )
    covered = (run.values[:-1, lib.GOF_FIELD_COVERED] == 1).any(axis=1)
    effects = dict(zip(EFFECTS, map(read_only, run.effects), strict=True))
    return {
        "overall": ManyOverall(
            adjusted_pvalue=read_only(adjusted),
            statistics=tuple(item.name for item in compress(options.combined, covered)),
            adjust=options.adjust,
            **fields,
        ),
        "distance": effects.pop("distance"),
        "chance_distance": effects.pop("chance_distance"),
        "effect_sizes": FrozenDict({k: v for k, v in effects.items() if not np.isnan(v).all()}),
    }


def _warn_of_levels(run: Run, options: Options) -> None:
    failed = run.values[:, lib.GOF_FIELD_RELIABLE] == 0
    levels = {
        item.name: float(values[lib.GOF_FIELD_LEVEL][tables].max())
        for item, values, tables in zip(options.combined, run.values, failed, strict=False)
        if tables.any()
    }
    where = f"on {plural(int(failed.any(axis=0).sum()), 'table')}"
    warn_of_levels(levels, run.model, covered=bool(failed[-1].any()), where=where)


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
