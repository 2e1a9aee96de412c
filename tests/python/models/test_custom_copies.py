"""Built-in models against Custom copies of them, whose refits are plain NumPy."""

from functools import partial

import model_twins as twins
import numpy as np
import pytest
from scipy import special

import libgof

SIMULATIONS = 4000
K = np.arange(12)
RANKS = np.arange(1, 41)
WORDS = [
    61,
    33,
    30,
    14,
    17,
    9,
    12,
    7,
    8,
    4,
    6,
    5,
    2,
    5,
    3,
    3,
    1,
    4,
    2,
    2,
    1,
    1,
    3,
    1,
    2,
    1,
    1,
    0,
    1,
]
WORDS += [0] * 11
GROUPS, KNOWN = [0, 0, 1, 1, None], [None] * 4 + [0.25]


def tilted(scores, weights=1.0):
    return partial(twins.log_linear, scores=scores, weights=weights)


@pytest.mark.parametrize(
    ("model", "twin", "counts"),
    [
        (
            libgof.Poisson(high=11),
            tilted(K, 1 / special.factorial(K)),
            [57, 203, 383, 525, 532, 408, 273, 139, 45, 27, 10, 4],
        ),
        (
            libgof.Binomial(11),
            tilted(K, special.comb(11, K)),
            [1, 3, 19, 30, 58, 41, 33, 10, 5, 0, 0, 0],
        ),
        (libgof.Geometric(high=11), tilted(K), [40, 31, 12, 16, 5, 6, 7, 1, 2, 0, 1, 1]),
        (libgof.LogSeries(high=40), tilted(RANKS, 1 / RANKS), WORDS),
        (libgof.PowerLaw(high=40), tilted(np.log(RANKS)), WORDS),
        (
            libgof.LogLinear(np.sin(K), K + 1),
            tilted(np.sin(K), K + 1),
            [1, 5, 9, 3, 2, 3, 4, 17, 20, 17, 5, 7],
        ),
        (
            libgof.Ranked(libgof.PowerLaw(), head=3),
            partial(twins.ranked, inner=tilted(np.log(RANKS[3:])), head=3),
            WORDS,
        ),
        (
            libgof.Ranked(libgof.LogSeries(), head=1),
            partial(twins.ranked, inner=tilted(RANKS[1:], 1 / RANKS[1:]), head=1),
            WORDS,
        ),
        (
            libgof.Tied(GROUPS, KNOWN),
            partial(twins.tied, groups=GROUPS, known=KNOWN),
            [19, 12, 12, 17, 18],
        ),
        (libgof.Step(), twins.step, [14, 9, 16, 3, 5, 2, 4, 6, 1, 3]),
        (libgof.HardyWeinberg(), twins.hardy_weinberg, [9, 14, 8, 11, 21, 5]),
        (libgof.Symmetry(), twins.symmetry, [[10, 21, 22], [24, 53, 43], [15, 35, 34]]),
        (libgof.Independence(), twins.independence, [[1, 3, 10, 6], [2, 3, 10, 7], [1, 6, 4, 12]]),
    ],
    ids=lambda value: repr(value)[:30] if isinstance(value, libgof.Model) else "",
)
def test_copy_agrees(model, twin, counts):
    built_in = libgof.gof_test(model, counts=counts, simulations=10 * SIMULATIONS, seed=1)
    copy = libgof.gof_test(
        libgof.Custom(twin, vectorized=True), counts=counts, simulations=SIMULATIONS, seed=2
    )
    for name in ("rms", "g2", "chi2", "ft"):
        assert copy[name].statistic == pytest.approx(built_in[name].statistic, rel=1e-8)
        p = built_in[name].pvalue
        assert abs(copy[name].pvalue - p) < 4.5 * np.sqrt(1.1 * p * (1 - p) / SIMULATIONS) + 1e-3
