"""What the verdict costs in time, memory and draws, and how often it rejects a true model."""

import subprocess
import sys
from functools import partial
from itertools import combinations
from pathlib import Path
from statistics import median

import cases
import numpy as np
import released
import timing
from table import begin, marked, show

import libgof

NAMES = ("rms", "g2", "chi2", "ft")
# The number of bins, or the t, at which each of the paper's examples is taken.
POINTS = {"5.1.1": 16, "5.1.6": 32, "5.1.7": 0.9, "5.2.1": 0.9, "5.2.2": 1, "5.2.3": 4}
POINTS |= {"5.2.4": 16, "5.2.5": 32, "5.2.7": 32}
USUAL_POINT = 64


def _rate(theirs, ours, target):
    return marked(f"{theirs / ours:.2f}x", theirs / ours >= target)


def verdict(seconds, folder=None):
    columns = ["released, ns", "`verdict=False`", "target", "verdict, against that", "target"]
    begin("The speed of the verdict", "Work", *columns)
    with released.runs(folder) as release:
        for case in cases.headline():
            old, plain = partial(release, case.name), timing.ours(case)
            if old(2000) != [test.hits for test in plain(2000).tests.values()]:
                sys.exit(f"{case.name} does not have the released version's hits")
            # All three run as many simulations, since the verdict has a fixed cost.
            count, _ = timing.calibrate(plain, seconds)
            runs = old, plain, timing.ours(case, verdict=True)
            turns = [[timing.elapsed(run, count) for run in runs] for _ in range(5)]
            before, off, on = np.min(turns, axis=0) / count
            rates = _rate(before, off, 0.95), "0.95x", _rate(off, on, 0.75), "0.75x"
            show(case.name, f"{before * 1e9:,.0f}", *rates)


def default_calls(seconds):
    begin("A default call", "Table", "`verdict=False`, ms", "verdict, ms", "ratio", "target")
    small = [case for case in cases.headline() + cases.models(1000) if np.size(case.counts) <= 100]
    for name, model, shape, n in [
        ("Independence, 10 x 10, n = 50", "independence", (10, 10), 50),
        ("Homogeneity, 2 x 50, n = 100", "homogeneity", (2, 50), 100),
        ("Symmetry, 10 x 10, n = 100", "symmetry", (10, 10), 100),
        ("HardyWeinberg, 13 alleles, n = 100", "hardy_weinberg", 91, 100),
    ]:
        small.append(cases.Case(name, model, cases.drawn(np.ones(shape), n), 3))
    for case in small:
        runs = [timing.ours(case, verdict=on) for on in (False, True)]
        turns = [[timing.elapsed(run, 100_000) for run in runs] for _ in range(5)]
        off, on = 1e3 * np.min(turns, axis=0)
        ratio = marked(f"{on / off:.2f}x", on <= max(3 * off, off + 20))
        show(case.name, f"{off:.1f}", f"{on:.1f}", ratio, "3x, or 20 ms more")


def _peak_megabytes(counts, simulations):
    program = f"""if True:
        import libgof, timing
        options = dict(simulations={simulations}, seed=1, threads=1, progress=False)
        result = libgof.gof_test([9 / 16, 3 / 16, 3 / 16, 1 / 16], counts={counts}, **options)
        print(result.overall.pvalue, timing.peak_megabytes())
    """
    output = subprocess.check_output([sys.executable, "-c", program], cwd=sys.path[0], text=True)
    return tuple(map(float, output.split()))


def memory(seconds):
    powers = (4, 5, 6, 7, 8)
    begin("Peak MB with the verdict", "Overall P", *(f"10^{power} simulations" for power in powers))
    for shift in (0, 25, 40, 60):
        counts = [315 - shift, 108 + shift, 101, 32]
        runs = [_peak_megabytes(counts, 10**power) for power in powers]
        show(f"{runs[-1][0]:.1g}", *(f"{peak:.0f}" for _, peak in runs))


def draws_needed(seconds):
    sys.path.append(str(Path(__file__).resolve().parents[2] / "python" / "examples"))
    from paper_power import EXAMPLES

    names = (*NAMES, "peak", "overall")
    begin("Draws for 80% power at 5%, over the best statistic's", "Example", "at", "best", *names)
    rows = []
    for section, example in EXAMPLES.items():
        point = POINTS.get(section, USUAL_POINT)
        problem = example.model(point), example.actual(point)
        found = libgof.gof_sample_size(*problem, statistics=names[:-1], seed=1, progress=False)
        tests = [*found.tests.values(), found.overall]
        best = min(test.n for test in tests[:-1] if test.reliable)
        rows.append([test.n / best for test in tests])
        cells = [f"{ratio:.2f}" for ratio in rows[-1]]
        at = f"{example.variable} = {point}"
        show(section, at, best, *cells[:-1], marked(cells[-1], rows[-1][-1] <= 1.7))
    for name, summary in (("median", median), ("worst", max)):
        show(name, "", "", *(f"{summary(column):.2f}" for column in zip(*rows, strict=True)))


def _true_models():
    for side, n in ((3, 200), (5, 25), (10, 50), (20, 100)):
        yield f"independence, {side} x {side}", "independence", np.ones((side, side)), n
    yield "symmetry, 10 x 10", "symmetry", np.ones((10, 10)), 100
    genotypes = (2 - np.eye(30))[np.tril_indices(30)]
    yield "Hardy-Weinberg, 30 alleles", "hardy_weinberg", genotypes, 100
    yield "20 tied pairs", libgof.Tied([j // 2 for j in range(40)]), np.ones(40), 30
    zipf = 1 / np.arange(1, 401)
    yield "ranked Zipf, 400 bins, head 3", libgof.Ranked(libgof.PowerLaw(), head=3), zipf, 1000
    yield "uneven independence, 8 x 12", "independence", np.outer(zipf[:8], zipf[:12]), 80
    yield "homogeneity, 2 x 40", "homogeneity", np.outer([1, 1], zipf[:40]), 100
    for shape, n in (((3, 3, 3), 40), ((3, 3, 3), 150), ((2, 2, 2, 2), 30)):
        model = libgof.Margins(list(combinations(range(len(shape)), len(shape) - 1)))
        yield (
            f"all but the top interaction, {' x '.join(map(str, shape))}",
            model,
            np.ones(shape),
            n,
        )
    yield "negative binomial", "negative_binomial", np.arange(1, 41) * 0.5 ** np.arange(40), 50
    yield "Benford", "benford", np.log1p(1 / np.arange(1, 10)), 100


def levels(seconds):
    tables = round(2000 * seconds)
    begin(
        f"Rejections at 5% of {tables:,} data sets",
        "True model",
        "n",
        *NAMES,
        "overall",
        "no conclusion",
    )
    for name, model, weights, n in _true_models():
        counts = np.random.default_rng(1).multinomial(n, weights.ravel() / weights.sum(), tables)
        options = {"simulations": 1999, "stop_after": 50, "seed": 1, "progress": False}
        result = libgof.gof_test_many(model, counts=counts.reshape(-1, *weights.shape), **options)
        rates = [np.mean(test.pvalue <= 0.05) for test in result.tests.values()]
        overall = np.mean((result.overall.pvalue <= 0.05) & result.overall.reliable)
        show(
            name,
            f"{n:,}",
            *(f"{rate:.3f}" for rate in rates),
            marked(f"{overall:.3f}", overall <= 0.08),
            f"{np.mean(~result.overall.reliable):.3f}",
        )
