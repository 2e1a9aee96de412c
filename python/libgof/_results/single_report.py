"""The printed result of one test: the verdict in sentences, and then the numbers."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress
from typing import TYPE_CHECKING, Any

import numpy as np

from .._errors import plural
from .report import (
    UNRELIABLE,
    Report,
    Table,
    listed,
    mid_p_lines,
    number_text,
    one_statistic_line,
    pvalue_text,
    run_text,
    side_lines,
    statistic_text,
    upper_bound,
)

if TYPE_CHECKING:
    from .single import GofOverall, GofResult, GofStatistic

_WORST_BINS = 3
_BINS_NAMED = 5
_VALUES_SHOWN = 6
# What a saturated model needs, if it has no parameter to hold.
_UNSATURATE = {
    "Margins": "Drop a margin, or split one into smaller ones.",
    **dict.fromkeys(
        ("Independence", "Homogeneity", "Symmetry", "HardyWeinberg"),
        "It needs draws in more of its categories.",
    ),
}
_EFFECTS = {
    "cohens_w": "Cohen's w",
    "cramers_v": "Cramer's V",
    "mad": "mean absolute deviation (MAD)",
    "inbreeding": "inbreeding coefficient",
}


def _caution(result: GofResult, overall: GofOverall) -> list[str]:
    """Explain an exact overall P-value whose factor has weakened the verdict."""
    least = min(result._measured[name].pvalue for name in overall.statistics)
    if result.method != "exact" or not any(least <= x < overall.pvalue for x in (0.05, 0.001)):
        return []
    return [
        f"That is a cautious bound, which allows for having tried {len(overall.statistics)} "
        f"statistics: the smallest of their P-values is {pvalue_text(least)}.",
        one_statistic_line(result.model),
    ]


def _whether(result: GofResult, overall: GofOverall) -> list[str]:
    pvalue = f"overall P {overall._relation()}"
    if not overall.reliable:
        return [
            f"No conclusion can be drawn: the test is {UNRELIABLE} on this data ({pvalue}).",
            "With so much fitted to so few draws, it rejects true models too often.",
        ]
    if overall.pvalue > 0.05:
        draws = plural(result.tail_size or result.n, "draw")
        lines = [
            f"There is no clear evidence against the model ({pvalue}).",
            f"This does not show that the model is right: {draws} can miss "
            "a misfit that more would reveal.",
        ]
        if overall._bound() and overall.simulations:
            lines = [f"There are too few simulations to judge the model ({pvalue})."]
        return lines
    strength = "strong evidence" if overall.pvalue <= 0.001 else "evidence"
    return [
        f"There is {strength} against the model ({pvalue}).",
        "Chance alone would seldom give such counts. This does not show that the misfit is large.",
    ]


def _bin_line(result: GofResult, label: str, observed: int, expected: float, pvalue: float) -> str:
    # With no hits, a 95% interval ends at -log(0.025) times the least P-value that a run can give.
    least = pvalue * ((result.bin_simulations or 0) + 1) < 1.5
    shown = f"< {upper_bound(min(3.69 * pvalue, 1))}" if least else f"= {pvalue_text(pvalue)}"
    return (
        f"  {label}: too {'many' if observed > expected else 'few'}, {observed:,} "
        f"where {number_text(expected, 4)} {'is' if expected == 1 else 'are'} expected (P {shown})"
    )


def _where(result: GofResult, overall: GofOverall) -> list[str]:
    if result.bin_pvalues is None or result.deviance_residuals is None or result.peak is None:
        return []
    if not result.peak.reliable:
        return [f"Single bins cannot be judged, since their P-values are {UNRELIABLE} here."]
    off, sizes = np.flatnonzero(result._off), np.abs(result.deviance_residuals.ravel())
    worst = off[np.argsort(-sizes[off], kind="stable")[:_BINS_NAMED]].tolist()
    arrays: tuple[Any, ...] = result.observed, result.expected, result.bin_pvalues
    lines = [_bin_line(result, result._label(at), *(a.item(at) for a in arrays)) for at in worst]
    lines += [f"  and {off.size - len(worst):,} more"] * (off.size > len(worst))
    # The arrays end with the data. A peak beyond them is an empty bin's, whose square is 2 e.
    peak = result.peak
    beyond = peak.pvalue <= 0.05 and peak.statistic > float(sizes.max()) * (1 + 1e-9)
    if beyond:
        label = f"a bin past {result._label(sizes.size - 1)}"
        label = label if result.survival is None else "a value that was not observed"
        lines.insert(0, _bin_line(result, label, 0, peak.statistic**2 / 2, peak.pvalue))
    if not lines:
        spread = ", so the misfit is spread over several" * (overall.pvalue <= 0.05)
        return [f"No single bin is further off than chance explains{spread}."]
    caution = ", which is weak evidence beside the overall test" * (overall.pvalue > 0.05)
    found = off.size + beyond
    number = f"{'at least ' * beyond}{found:,} {'is' if found == 1 else 'are'}"
    return [f"Allowing for the number of bins, {number} off{caution}:", *lines]


def _percent(share: float) -> str:
    return f"{100 * share:.{2 if share < 0.0995 else 3}g}%" if share > 1e-12 else "0%"


def _how_much(result: GofResult) -> list[str]:
    if result.distance is None or result.chance_distance is None or result.effect_sizes is None:
        return []
    sizes = [
        f"{_EFFECTS.get(name, name)} = {number_text(value if abs(value) > 1e-12 else 0, 3)}"
        for name, value in result.effect_sizes.items()
    ]
    return [
        f"For a perfect fit, {_percent(result.distance)} of the draws would have to move; "
        f"chance alone gives {_percent(result.chance_distance)} on average.",
        f"Effect size{'s' * (len(sizes) > 1)}: {', '.join(sizes)}.",
    ]


def tail_lines(result: GofResult) -> list[str]:
    if result.tail_size is None:
        return []
    size = (
        f"The tail, from {result.parameters['low']:,.0f} on, has {result.tail_size:,} of the "
        f"{plural(result.n, 'draw')}."
    )
    short = "It is too short to tell one family from another."
    return [size, short] if result.tail_is_short else [size]


def _verdict(result: GofResult) -> list[str]:
    if result.saturated:
        remedy = _UNSATURATE.get(result.model.split("(")[0], "Hold a parameter, or use more bins.")
        return [
            "Nothing can be tested: the model is saturated, and fits any such counts exactly.",
            f"Its P-values are 1 whether or not it is right. {remedy}",
        ]
    if result.overall is None:
        return []
    answer, *meaning = _whether(result, result.overall)
    return [
        answer,
        *_caution(result, result.overall),
        *meaning,
        *tail_lines(result),
        *_where(result, result.overall),
        *_how_much(result),
    ]


def _parameter_lines(result: GofResult) -> list[str]:
    def show(value: Any) -> str:
        if np.ndim(value) == 0:
            return number_text(value, 6)
        more = [f"... {len(value):,} in all"] * (len(value) > _VALUES_SHOWN)
        return f"[{', '.join([*(f'{x:.4g}' for x in value[:_VALUES_SHOWN]), *more])}]"

    shown = [
        f"{name} = {show(result.parameters[name])}"
        for name in result.fitted
        if np.size(result.parameters[name])
    ]
    intervals = [
        f"{name} {number_text(low, 4)} to {number_text(high, 4)}"
        for name, (low, high) in (result.parameter_intervals or {}).items()
    ]
    lines = [f"Fitted: {', '.join(shown)}"] if shown else []
    if intervals:
        lines.append(f"95% interval{'s' * (len(intervals) > 1)}: {', '.join(intervals)}")
    return lines


def _problem(result: GofResult) -> list[str]:
    bins = plural(result.observed.size, "bin")
    if result.observed.ndim > 1:
        bins += f" ({' x '.join(map(str, result.observed.shape))})"
    size = f"{plural(result.n, 'draw')} in {bins}"
    if result.survival is not None:
        size = f"{plural(result.n, 'draw')}, with {plural(result.observed.size, 'distinct value')}"
        size += " in the tail" * (result.tail_size is not None)
    tail = tail_lines(result) * (result.overall is None)
    lines = [size, *tail, *_parameter_lines(result)]
    if result.odds_ratio is not None and result.odds_ratio_interval is not None:
        odds, low, high = (
            number_text(x, 4) for x in (result.odds_ratio, *result.odds_ratio_interval)
        )
        lines.append(
            f"Conditional odds ratio: {odds}, with an exact 95% interval of {low} to {high}"
        )
    if result.limit:
        lines.append(f"The fit is a limit: {result.limit}.")
    lines.append(f"Null hypothesis: {result.null_hypothesis}")
    if result.expected_beyond and result.survival is not None:
        lines.append(
            "The values that were not observed count as empty: they expect "
            f"{number_text(result.expected_beyond, 3)} draws in all."
        )
    elif result.expected_beyond:
        lines.append(
            f"The bins past {result._label(result.observed.size - 1)}, the last value observed, "
            f"count as empty: they expect {number_text(result.expected_beyond, 2)} draws in all."
        )
    if result.ranks_from_data:
        lines.append(
            f"The ranking assumes that there are no categories beyond these {bins}; "
            "give bins to count unseen ones."
        )
    return lines


def _shown(result: GofResult) -> dict[str, GofStatistic]:
    """The statistics asked for, and peak if the overall test covers it or it has a fault."""
    covered = result.overall.statistics if result.overall else ()
    return {
        name: test
        for name, test in result._measured.items()
        if name in result.tests or name in covered or test.reliable is False
    }


def _statistics_table(result: GofResult) -> Table:
    header = ["statistic", "value", "P-value", "std. error", "simulations", "level", ""]
    rows = [
        [
            statistic_text(name),
            number_text(test.statistic),
            *test._cells(),
            f"{test.simulations:,}",
            "" if test.level is None else f"{test.level:.2f}",
            UNRELIABLE * (test.reliable is False),
        ]
        for name, test in _shown(result).items()
    ]
    if overall := result.overall:
        mark = UNRELIABLE * (not overall.reliable)
        rows.append(["overall", "", *overall._cells(), f"{overall.simulations:,}", "", mark])
    wanted = [True] * 3 + [result.method != "exact", bool(result.stop_after)]
    wanted += [any(row[at] for row in rows) for at in (5, 6)]
    header, *rows = (list(compress(row, wanted)) for row in [header, *rows])
    return Table(header, rows)


def _run_lines(result: GofResult) -> list[str]:
    exact = result.method == "exact"
    lines = (
        ["Exact P-values."]
        if exact
        else [run_text(result.simulations, result.stop_after, result.seed)]
    )
    lines += mid_p_lines(result.mid_p)
    shown = _shown(result)
    if none := [statistic_text(name) for name, t in shown.items() if t.simulations and not t.hits]:
        lines.append(
            f"No hits for {', '.join(none)}: the bound is the upper end of a 95% interval."
        )
    if any(test.level is not None for test in shown.values()):
        lines.append("Level: how often the statistic rejects a true model like this one at 5%.")
    if result.overall and len(names := result.overall.statistics) > 1:
        covered = listed([statistic_text(name) for name in names])
        lines.append(
            f"The overall P-value is the smallest of {covered}, times {len(names)} (Bonferroni)."
            if exact
            else f"The overall P-value allows for having tried {covered}."
        )
    if exact and result.bin_simulations:
        lines.append(f"The bins and chance are judged by {result.bin_simulations:,} simulations.")
    return lines


def _misfit_table(result: GofResult) -> Table | None:
    terms = np.abs(result.contributions.ravel())
    candidates = np.flatnonzero(terms)
    worst = candidates[np.argsort(-terms[candidates], kind="stable")[:_WORST_BINS]]
    rows = [
        [
            result._label(at),
            f"{result.observed.flat[at]:,}",
            number_text(result.expected.flat[at], 4),
            number_text(result.residuals.flat[at], 3),
        ]
        for at in worst.tolist()
        if abs(result.residuals.flat[at]) > 1e-6
    ]
    title = f"largest misfit ({statistic_text(result.statistics[0])})"
    return Table([title, "observed", "expected", "residual"], rows) if rows else None


def report_test(result: GofResult) -> Report:
    blocks: list[Table | Sequence[str]] = [
        _statistics_table(result),
        _run_lines(result),
        _misfit_table(result) or [],
    ]
    title = f"Goodness of fit to {result.model}"
    side = side_lines(result.alternative, result.direction)
    if verdict := _verdict(result):
        return Report(title, side, [verdict, _problem(result), *blocks])
    return Report(title, side + _problem(result), blocks)
