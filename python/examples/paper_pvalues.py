"""Section 4 of the paper: its printed P-values, and its curves of P against m."""

import csv
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from paper_common import STATISTICS, Comparison, Curve, Fit, Settings, with_even_tail

import libgof

Counts = NDArray[np.int64]
Problem = tuple[libgof.Model | str, Counts]

WORDS = "eldridge_list5_spectrum.csv"  # columns: occurrences, words
MOTHS = "rothamsted_moths.csv"  # column: count
COMMON_SPECIES = 23

PRINTED_ORDER = ("chi2", "g2", "ft", "rms", "nll")
# Section, data, simulations, and the P-values in that order.
PRINTED = [
    ("4.2", "words", 4_000_000, ".510 .998 1.000 .587"),
    ("4.4", "yeast", 4_000_000, ".627 .365 .111 .490"),
    ("4.5", "rhesus", 4_000_000, ".693 .600 .562 .039 .649"),
    ("4.5", "genotypes", 4_000_000, ".021 .013 .027 .0019 .016"),
    ("4.6", "health", 4_000_000, ".784 .739 .642 .973"),
    ("4.6", "health_variation_1", 4_000_000, ".109 .123 .155 .014"),
    ("4.6", "health_variation_2", 64_000_000, ".0015 .00016 .000006 .131"),
    ("4.7", "moths", 4_000_000, ".0050 .349 .951 .00002"),
]
# The data sets that the paper plots.
PLOTTED = [
    ("4.2", "words", "rank"),
    ("4.3", "alpha_particles", "particles in an interval"),
    ("4.4", "yeast", "cells in a square"),
    ("4.7", "moths", "rank"),
]


def read_column(path: Path, name: str) -> Counts:
    with path.open(newline="", encoding="utf-8") as file:
        return np.array([int(row[name]) for row in csv.DictReader(file)], dtype=np.int64)


def sample_words(data: Path, seed: int) -> Counts:
    """A count for each word of List 5, in a random 20,000 of its 43,989 draws."""
    counts = np.repeat(read_column(data / WORDS, "occurrences"), read_column(data / WORDS, "words"))
    draws = np.repeat(np.arange(counts.size), counts)
    # NumPy keeps a bit generator's raw stream from release to release, but not its samplers.
    order = np.argsort(np.random.PCG64(seed).random_raw(draws.size), kind="stable")
    return np.bincount(draws[order[:20_000]], minlength=counts.size)


def moths(data: Path) -> Problem:
    counts = np.sort(read_column(data / MOTHS, "count"))[::-1][COMMON_SPECIES:]
    ranks = np.arange(1, counts.size + 1)
    weights = 1 / np.sqrt(ranks + COMMON_SPECIES)
    return libgof.Ranked(libgof.LogLinear(ranks, weights=weights)), counts


def synthetic(head: Sequence[int], m: int) -> Problem:
    counts = np.pad(np.array(head, dtype=np.int64), (0, m - len(head)))
    return libgof.Fixed(with_even_tail([1 / 4, 1 / 4], m)), counts


def data_sets(settings: Settings) -> dict[str, Problem]:
    """The data sets that are at hand, each with the model that the paper fits to it."""
    shipped = {name: libgof.datasets.load(name) for name in libgof.datasets.names()}
    problems: dict[str, Problem] = {name: (d.model, d.counts) for name, d in shipped.items()}
    if settings.data is not None:
        model = libgof.Ranked(libgof.PowerLaw(), bins=7500, head=3)
        problems["words"] = model, sample_words(settings.data, settings.seed)
        problems["moths"] = moths(settings.data)
    return problems


def run(
    problem: Problem, in_paper: int, settings: Settings, statistics: Sequence[str] = STATISTICS
) -> libgof.GofResult:
    model, counts = problem
    options = settings.options(in_paper)
    return libgof.gof_test(model, counts=counts, statistics=statistics, **options)


def comparisons(settings: Settings) -> Iterator[Comparison]:
    problems = data_sets(settings)
    for section, name, in_paper, text in PRINTED:
        if name in problems:
            printed = dict(zip(PRINTED_ORDER, text.split(), strict=False))
            result = run(problems[name], in_paper, settings, list(printed))
            ours = {statistic: result[statistic].pvalue for statistic in printed}
            yield Comparison(section, name, result.simulations, printed, ours)


def fits(settings: Settings) -> Iterator[Fit]:
    problems = data_sets(settings)
    for section, name, variable in PLOTTED:
        if name in problems:
            result = run(problems[name], 1, settings)
            observed, expected = result.observed.tolist(), result.expected.tolist()
            yield Fit(
                section, name, variable, observed, expected, result.parameters.get("exponent")
            )


def curves(settings: Settings) -> Iterator[Curve]:
    def curve(
        section: str, title: str, sizes: list[int], in_paper: int, problem: Callable[[int], Problem]
    ) -> Curve:
        sizes = settings.points(sizes)
        results = [run(problem(m), in_paper, settings) for m in sizes]
        y = {name: [result[name].pvalue for result in results] for name in STATISTICS}
        return Curve(section, title, "m", "P-value", list(sizes), y)

    sizes = [4, 6, 8, 12, 16, 20, 24, 28, 32, 40, 48, 64, 80, 96, 128, 192, 256, 512]
    yield curve("4.1", "20 draws", sizes, 4_000_000, lambda m: synthetic([15, 5], m))

    sizes = [50, 64, 80, 96, 128, 160, 192, 256, 384, 512]
    yield curve("4.1", "96 draws", sizes, 160_000, lambda m: synthetic([36, 12] + [1] * 48, m))

    if settings.data is not None:
        words = sample_words(settings.data, settings.seed)
        sizes = [6002, *range(7_000, 20_000, 1_000), 20_000, 22_500, 25_000, 30_000, 40_000]
        zipf = libgof.PowerLaw(exponent=1)
        title = "Zipf's law, 20,000 words of List 5"
        yield curve("4.2", title, sizes, 40_000, lambda m: (libgof.Ranked(zipf, bins=m), words))

    decays = libgof.datasets.load("alpha_particles").counts
    sizes = list(range(8, 21))
    title = "Poisson law, alpha particles"
    yield curve("4.3", title, sizes, 40_000, lambda m: (libgof.Poisson(high=m - 1), decays[:m]))
