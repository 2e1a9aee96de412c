"""Section 5 of the paper: the draws that each statistic needs, in its 14 examples."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from paper_common import STATISTICS, Curve, Floats, Settings, with_even_tail

import libgof

ALPHA = 0.01
POWER = 0.99
SIMULATIONS = 40_000
BINS = (8, 16, 32, 64, 128, 256, 512)
QUOTED_BINS = (16, 128, 256)  # where the paper quotes numbers from its first example
RATIOS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95)


@dataclass(frozen=True)
class Example:
    """A model and an actual distribution, as functions of the number m of bins or of t."""

    title: str
    model: Callable[[Any], libgof.Model]
    actual: Callable[[Any], Floats]
    variable: str = "m"
    points: Sequence[float] = BINS


def normalised(weights: Floats) -> Floats:
    return weights / float(weights.sum())


def power_law(exponent: float, m: int) -> Floats:
    return normalised(np.arange(1.0, m + 1) ** -exponent)


def geometric(t: float) -> Floats:
    return normalised(t ** np.arange(1.0, 101))


def poisson(mean: float, m: int, shift: int = 0) -> Floats:
    logs = np.array([k * math.log(mean) - math.lgamma(k + 1) for k in range(shift, shift + m)])
    return normalised(np.exp(logs - logs.max()))


def spiked_poisson(m: int) -> Floats:
    p = poisson(3 * m / 8, m)
    around = slice(3 * m // 8 - 2, 3 * m // 8 + 1)
    p[around] = p[around].sum() * np.array([1 / 10, 4 / 5, 1 / 10])
    return p


def power_laws(model: float, actual: float) -> Example:
    return Example(
        f"model 1/j^{model:g}, actual 1/j^{actual:g}",
        lambda m: libgof.Fixed(power_law(model, m)),
        lambda m: power_law(actual, m),
    )


def tied_with_known_tail(m: int) -> libgof.Model:
    groups: list[int | None] = [0, 0, 1, *[None] * (m - 3)]
    known: list[float | None] = [None, None, None, *[1 / (2 * m - 6)] * (m - 3)]
    return libgof.Tied(groups, known=known)


EXAMPLES = {
    "5.1.1": Example(
        "two large bins and an even tail",
        lambda m: libgof.Fixed(with_even_tail([1 / 4, 1 / 4], m)),
        lambda m: with_even_tail([3 / 8, 1 / 8], m),
    ),
    "5.1.2": power_laws(model=1, actual=2),
    "5.1.3": power_laws(model=1, actual=0.5),
    "5.1.4": power_laws(model=0.5, actual=1),
    "5.1.5": power_laws(model=2, actual=1),
    "5.1.6": Example(
        "model Poisson, actual with a spike",
        lambda m: libgof.Fixed(poisson(3 * m / 8, m)),
        spiked_poisson,
    ),
    "5.1.7": Example(
        "model 1/j, actual t^j", lambda _: libgof.Fixed(power_law(1, 100)), geometric, "t", RATIOS
    ),
    "5.2.1": Example(
        "fitted power law, actual t^j", lambda _: libgof.PowerLaw(high=100), geometric, "t", RATIOS
    ),
    "5.2.2": Example(
        "fitted geometric, actual 1/j^t",
        lambda _: libgof.Geometric(low=1, high=100, pool_tail=True),
        lambda t: power_law(t, 100),
        "t",
        (0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3),
    ),
    "5.2.3": Example(
        "fitted Poisson, actual shifted by t",
        lambda _: libgof.Poisson(high=20),
        lambda t: poisson(5, 21, shift=t),
        "t",
        (1, 2, 3, 4, 5, 6, 7, 8),
    ),
    "5.2.4": Example(
        "one parameter and a known tail",
        tied_with_known_tail,
        lambda m: with_even_tail([1 / 4, 1 / 8, 1 / 8], m),
    ),
    "5.2.5": Example(
        "a step at a fitted bin", lambda _: libgof.Step(), lambda m: with_even_tail([1 / 4] * 3, m)
    ),
    "5.2.6": Example(
        "ranked 1/j, actual 1/j^2",
        lambda _: libgof.Ranked(libgof.PowerLaw(exponent=1)),
        lambda m: power_law(2, m),
    ),
    "5.2.7": Example(
        "two parameters",
        lambda m: libgof.Tied([0, 0, 1, 1] + [2] * (m - 4)),
        lambda m: with_even_tail([9 / 32, 3 / 32, 3 / 32, 1 / 32], m),
    ),
}


def options(settings: Settings) -> dict[str, Any]:
    return {"alpha": ALPHA, "statistics": STATISTICS, **settings.options(SIMULATIONS)}


def sample_size(example: Example, point: float, settings: Settings) -> libgof.SampleSizeResult:
    model, actual = example.model(point), example.actual(point)
    return libgof.gof_sample_size(model, actual, power=POWER, **options(settings))


def curves(settings: Settings) -> Iterator[Curve]:
    first = EXAMPLES["5.1.1"]
    bins: list[float] = list(QUOTED_BINS if settings.quick else BINS)
    powers = [
        libgof.gof_power(first.model(m), first.actual(m), n=200, **options(settings)) for m in bins
    ]
    y = {name: [result[name].power for result in powers] for name in STATISTICS}
    yield Curve("5.1.1", "power with 200 draws", "m", "power", bins, y)

    for section, example in EXAMPLES.items():
        x = bins if example is first else settings.points(example.points)
        sizes = [sample_size(example, point, settings) for point in x]
        y = {name: [result[name].n or math.nan for result in sizes] for name in STATISTICS}
        yield Curve(section, example.title, example.variable, "draws needed", x, y)
