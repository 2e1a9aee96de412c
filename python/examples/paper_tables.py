"""The Markdown tables of paper.py. Whatever disagrees with the paper is in bold."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from paper_common import Comparison, Curve, Results
from paper_pvalues import PRINTED_ORDER

# The section, what the paper says, what was found, and whether that bears it out.
Claim = tuple[str, str, str, bool]


def markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, ["---"] * len(header), *rows])


def marked(text: str, agrees: bool) -> str:
    return text if agrees else f"**{text}**"


def pvalue_cell(row: Comparison, name: str) -> str:
    """The paper's value and ours, which may differ by its rounding and 4 standard errors."""
    if name not in row.printed:
        return ""
    printed, ours = row.printed[name], row.pvalues[name]
    digits = len(printed.partition(".")[2])
    mean = (float(printed) + ours) / 2
    error = math.sqrt(2 * mean * (1 - mean) / row.simulations)
    agrees = abs(float(printed) - ours) <= 0.5 * 10.0**-digits + 4 * error
    return marked(f"{printed} / " + f"{ours:.{digits + 1}f}".removeprefix("0"), agrees)


def span(values: Iterable[float], form: str) -> str:
    ordered = sorted(values)
    return f"{ordered[0]:{form}} to {ordered[-1]:{form}}"


def by_point(curve: Curve, name: str) -> dict[float, float]:
    return dict(zip(curve.x, curve.y[name], strict=True))


def section_4_claims(results: Results) -> Iterator[Claim]:
    for curve in results.find("4.1", "P-value"):
        p = max(curve.y["rms"])
        yield "4.1", f"rms rejects the {curve.title} at every m", f"P at most {p:.2g}", p < 0.01
    for curve in results.find("4.2", "P-value"):
        p = max(curve.y["rms"])
        yield "4.2", "rms rejects Zipf's law at every m", f"P at most {p:.2g}", p < 0.001
        for name in ("chi2", "g2", "ft"):
            y = curve.y[name]
            said = f"m can move the P-value of {name} from 0.05 to 0.95"
            yield "4.2", said, span(y, ".3f"), min(y) <= 0.05 and max(y) >= 0.95
    for fit in results.fits:
        if fit.exponent is not None:
            exponent, rest = f"{fit.exponent:.4f}", sum(fit.observed[3:])
            yield "4.2", "the fitted exponent is 1.0484", exponent, exponent == "1.0484"
            yield "4.2", "16,486 draws miss the top three words", f"{rest:,}", rest == 16_486
    (curve,) = results.find("4.3", "P-value")
    p = min(min(y) for y in curve.y.values())
    yield "4.3", "all four statistics find a fair fit", f"P at least {p:.3f}", p > 0.01


def section_5_claims(results: Results) -> Iterator[Claim]:
    (power,) = results.find("5.1.1", "power")
    y, chi2 = power.y["rms"], by_point(power, "chi2")
    yield "5.1.1", "with 200 draws, rms has power 0.99 or more", span(y, ".3f"), min(y) >= 0.99
    yield "5.1.1", "chi2 has under 0.80 at m = 16", f"{chi2[16]:.3f}", chi2[16] < 0.8
    y = [chi2[m] for m in chi2 if m >= 256]
    yield "5.1.1", "chi2 has under 0.05 from m = 256", span(y, ".3f"), max(y) < 0.05

    (sizes,) = results.find("5.1.1", "draws needed")
    rms, chi2 = by_point(sizes, "rms"), by_point(sizes, "chi2")
    near = all(math.isclose(n, 185, rel_tol=0.1) for n in rms.values())
    yield "5.1.1", "rms needs about 185 draws at any m", span(rms.values(), ".0f"), near
    for m, said, low, high in [(16, "about 90%", 0.8, 1.0), (128, "over 300%", 3.0, math.inf)]:
        more = chi2[m] / rms[m] - 1
        found = f"{more:.0%} more ({chi2[m]:.0f})"
        yield "5.1.1", f"chi2 needs {said} more at m = {m}", found, low < more < high

    (sizes,) = results.find("5.1.2", "draws needed")
    for name, said in [("chi2", "more"), ("rms", "fewer")]:
        first, *_, last = sizes.y[name]
        found = f"{first:.0f} at m = {sizes.x[0]}, {last:.0f} at m = {sizes.x[-1]}"
        holds = last > first if said == "more" else last < first
        yield "5.1.2", f"{name} needs {said} draws as m grows", found, holds

    (sizes,) = results.find("5.1.4", "draws needed")
    ratio = sizes.y["chi2"][-1] / sizes.y["rms"][-1]
    found = f"{ratio:.1f} times at m = {sizes.x[-1]}"
    yield "5.1.4", "chi2 needs many times the draws of rms as m grows", found, ratio > 2


def tables(results: Results) -> dict[str, str]:
    pvalues = [
        [row.section, row.title, f"{row.simulations:,}"]
        + [pvalue_cell(row, name) for name in PRINTED_ORDER]
        for row in results.comparisons
    ]
    claims = [
        [section, said, marked(found, holds)]
        for section, said, found, holds in (*section_4_claims(results), *section_5_claims(results))
    ]
    return {
        "pvalues": markdown(["Section", "Data", "Simulations", *PRINTED_ORDER], pvalues),
        "claims": markdown(["Section", "The paper finds that", "libgof"], claims),
        "costs": markdown(["Cost", "Measured"], results.costs.items()),
    }


def rewrite(page: Path, named_tables: dict[str, str]) -> None:
    """Put each table between the page's lines <!-- name --> and <!-- end -->."""

    def replace(match: re.Match[str]) -> str:
        return f"<!-- {match[1]} -->\n\n{named_tables[match[1]]}\n<!-- end -->"

    pattern = f"<!-- ({'|'.join(named_tables)}) -->.*?<!-- end -->"
    text = re.sub(pattern, replace, page.read_text(encoding="utf-8"), flags=re.DOTALL)
    page.write_text(text, encoding="utf-8")
