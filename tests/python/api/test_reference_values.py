"""P-values printed in the paper, and others from a simulation that shares no code with libgof."""

import csv
import math
from typing import NamedTuple

import numpy as np
import pytest

from libgof import (
    Binomial,
    Fixed,
    Geometric,
    HardyWeinberg,
    Homogeneity,
    Independence,
    LogLinear,
    NegativeBinomial,
    Poisson,
    PowerLaw,
    Ranked,
    Step,
    Symmetry,
    Tied,
    ZeroInflatedPoisson,
    gof_test,
)
from libgof.datasets import load

SIMULATIONS = 200_000


class Case(NamedTuple):
    model: object
    counts: object
    pvalues: dict
    statistics: dict | None = None
    simulations: int = 400_000  # behind the expected P-values


TWO_LARGE_BINS = Fixed([0.25, 0.25] + [1 / 124] * 62)
RANKS = np.arange(1, 218)

WORDS = [61, 33, 30, 14, 17, 9, 12, 7, 8, 4]
WORDS += [6, 5, 2, 5, 3, 3, 1, 4, 2, 2, 1, 1, 3, 1, 2, 1, 1, 0, 1] + [0] * 11

CASES = {
    "yeast": Case(
        Poisson(),
        load("yeast"),
        {"chi2": 0.627, "g2": 0.365, "ft": 0.111, "rms": 0.49},
        simulations=4_000_000,
    ),
    "rhesus": Case(
        HardyWeinberg(),
        load("rhesus"),
        {"chi2": 0.693, "g2": 0.6, "ft": 0.562, "nll": 0.649, "rms": 0.039},
        simulations=4_000_000,
    ),
    "genotypes": Case(
        HardyWeinberg(),
        load("genotypes"),
        {"chi2": 0.021, "g2": 0.013, "ft": 0.027, "nll": 0.016, "rms": 0.0019},
        simulations=4_000_000,
    ),
    "health": Case(
        Symmetry(),
        load("health"),
        {"chi2": 0.784, "g2": 0.739, "ft": 0.642, "rms": 0.973},
        simulations=4_000_000,
    ),
    "health_variation_1": Case(
        Symmetry(),
        load("health_variation_1"),
        {"chi2": 0.109, "g2": 0.123, "ft": 0.155, "rms": 0.014},
        simulations=4_000_000,
    ),
    "health_variation_2": Case(
        Symmetry(),
        load("health_variation_2"),
        {"chi2": 0.0015, "g2": 0.00016, "ft": 6e-06, "rms": 0.131},
        simulations=64_000_000,
    ),
    "synthetic_20_draws": Case(
        TWO_LARGE_BINS,
        [15, 5] + [0] * 62,
        {"rms": 2.3e-05, "g2": 0.939085, "chi2": 0.99916, "ft": 0.446153},
        {"rms": 0.063002016, "g2": 32.958369, "chi2": 30.0, "ft": 50.717968},
    ),
    "synthetic_96_draws": Case(
        TWO_LARGE_BINS,
        [36, 12] + [1] * 48 + [0] * 14,
        {"rms": 0.001735, "g2": 1.0, "chi2": 1.0, "ft": 1.0},
        {"rms": 0.022509052, "g2": 37.127559, "chi2": 26.0, "ft": 59.20953},
    ),
    "alpha_particles": Case(
        Poisson(),
        load("alpha_particles"),
        {
            "rms": 0.329788,
            "g2": 0.090612,
            "chi2": 0.09398,
            "ft": 0.082415,
            "nll": 0.078152,
            "ks": 0.19964,
        },
        {"g2": 20.033577, "chi2": 22.819008, "ft": 22.301312, "nll": 45.824948, "ks": 0.011106224},
    ),
    "alpha_particles_12_bins": Case(
        Poisson(high=11),
        [57, 203, 383, 525, 532, 408, 273, 139, 45, 27, 10, 4],
        {"rms": 0.322207, "g2": 0.179907, "chi2": 0.223802, "ft": 0.165365},
        {"rms": 0.0053391232, "g2": 14.000699, "chi2": 12.966606, "ft": 14.603214},
    ),
    "zipf_ranked": Case(
        Ranked(PowerLaw(exponent=1)),
        WORDS,
        {"rms": 0.048212, "g2": 5e-06, "chi2": 2e-05, "ft": 3e-06},
        {"rms": 0.010600591, "g2": 56.522813, "chi2": 36.778057, "ft": 96.169452},
    ),
    "power_law_ranked_head": Case(
        Ranked(PowerLaw(), head=3),
        WORDS,
        {"rms": 0.219895, "g2": 0.071063, "chi2": 0.12249, "ft": 0.04855},
        {"rms": 0.0046940461, "g2": 19.949752, "chi2": 13.217606, "ft": 33.996371},
    ),
    "power_law": Case(
        PowerLaw(high=40),
        WORDS,
        {"rms": 0.010275, "g2": 0.261553, "chi2": 0.509335, "ft": 0.150663},
        {"rms": 0.0137326, "g2": 47.432424, "chi2": 36.893795, "ft": 71.860499},
    ),
    "federalist_may": Case(
        NegativeBinomial(),
        [156, 63, 29, 8, 4, 1, 1],
        {"rms": 0.647655, "g2": 0.918257, "chi2": 0.890872, "ft": 0.936945},
        {"g2": 1.9640283, "chi2": 1.7999065, "ft": 2.4854739},
    ),
    "weldon_dice": Case(
        Binomial(trials=12, high=10, pool_tail=True),
        [185, 1149, 3265, 5475, 6114, 5194, 3067, 1331, 403, 105, 18],
        {"rms": 0.120493, "g2": 0.517848, "chi2": 0.516123, "ft": 0.518665},
        {"rms": 0.0021180487, "g2": 8.185156, "chi2": 8.180056, "ft": 8.1886347},
    ),
    "geometric_pooled": Case(
        Geometric(high=5, pool_tail=True),
        [40, 31, 12, 9, 2, 6],
        {"rms": 0.29445, "g2": 0.430853, "chi2": 0.44796, "ft": 0.419655},
        {"rms": 0.033298359, "g2": 3.9453272, "chi2": 3.7401568, "ft": 4.103908},
    ),
    "zero_inflated": Case(
        ZeroInflatedPoisson(),
        [52, 14, 21, 11, 9, 2, 2],
        {"rms": 0.574972, "g2": 0.742977, "chi2": 0.744027, "ft": 0.73035},
        {"g2": 3.5920014, "chi2": 3.1224544, "ft": 4.6234477},
    ),
    "tied_with_known": Case(
        Tied([0, 0, 1, None, None], known=[None, None, None, 0.25, 0.25]),
        [19, 9, 12, 22, 18],
        {"rms": 0.328578, "g2": 0.261585, "chi2": 0.264423, "ft": 0.259387},
        {"rms": 0.042573466, "g2": 4.0521825, "chi2": 3.9714286, "ft": 4.1254279},
    ),
    "step": Case(
        Step(),
        [14, 9, 16, 3, 5, 2, 4, 6, 1, 3],
        {"rms": 0.204295, "g2": 0.257862, "chi2": 0.30269, "ft": 0.234072},
        {"rms": 0.042145772, "g2": 11.205285, "chi2": 9.984127, "ft": 12.328422},
    ),
    "job_satisfaction": Case(
        Independence(),
        [[1, 3, 10, 6], [2, 3, 10, 7], [1, 6, 14, 12], [0, 1, 9, 11]],
        {"rms": 0.797525, "g2": 0.75868, "chi2": 0.769077, "ft": 0.746232},
        {"rms": 0.012634305, "g2": 6.7640532, "chi2": 5.9655146, "ft": 8.618935},
    ),
    "two_samples": Case(
        Homogeneity(),
        [[30, 12, 5, 2, 1, 0], [14, 15, 6, 1, 0, 2]],
        {"rms": 0.04961, "g2": 0.106347, "chi2": 0.092173, "ft": 0.130717},
        {"rms": 0.029078942, "g2": 9.2359776, "chi2": 8.0898246, "ft": 12.244774},
    ),
}
MOTHS = Case(
    Ranked(LogLinear(RANKS, weights=(RANKS + 23) ** -0.5)),
    None,
    {"rms": 7e-05, "g2": 0.413555, "chi2": 0.016395, "ft": 0.96363},
    {"rms": 0.00071239929, "g2": 42.124339, "chi2": 41.557112, "ft": 42.488034},
)


def tolerance(p, simulations):
    """4.5 standard errors of the two runs together, and half of the last digit printed."""
    digits = len(f"{p:.12f}".rstrip("0").split(".")[1])
    variance = max(p * (1 - p), 1e-5) * (1 / SIMULATIONS + 1 / simulations)
    return 4.5 * math.sqrt(variance) + 0.5 * 10.0 ** -max(digits, 3)


def check(case):
    result = gof_test(
        case.model,
        counts=case.counts,
        statistics=tuple(case.pvalues),
        simulations=SIMULATIONS,
        seed=1,
    )
    for name, p in case.pvalues.items():
        assert result[name].pvalue == pytest.approx(p, abs=tolerance(p, case.simulations)), name
    for name, value in (case.statistics or {}).items():
        assert result[name].statistic == pytest.approx(value, rel=1e-5), name


@pytest.mark.parametrize("name", CASES)
def test_expected_values(name):
    check(CASES[name])


def test_moths_less_the_23_commonest(data_folder):
    with open(data_folder / "rothamsted_moths.csv") as file:
        counts = [int(row["count"]) for row in csv.DictReader(file)]
    check(MOTHS._replace(counts=counts[23:]))
