"""P-values that other tools give."""

import csv

import pytest
from exact_oracle import assert_simulated_near, exact

import libgof

EXACT = {
    "mendel, by XNomial 1.0.4.1": (
        libgof.Fixed(weights=[9, 3, 3, 1]),
        [315, 108, 101, 32],
        {"g2": 0.926132142676, "nll": 0.938222024614, "chi2": 0.927191472519},
    ),
    "die, by XNomial 1.0.4.1": (
        "uniform",
        [25, 12, 14, 22, 9, 18],
        {
            "g2": 0.0464783628135,
            "nll": 0.0462634563541,
            "chi2": 0.0473349230369,
            "rms": 0.0473349230369,
        },
    ),
    "three bins, by enumeration": (
        libgof.Fixed(weights=[1, 2, 1]),
        [5, 2, 1],
        {
            "chi2": 0.0595703125,
            "g2": 0.1420898438,
            "ft": 0.2514648438,
            "rms": 0.1079101563,
            "nll": 0.07666015625,
            "ks": 0.05459594727,
        },
    ),
    "far tail": ("uniform", [60, 0], {"chi2": 2.0**-59, "rms": 2.0**-59}),
    "MN blood groups, by HardyWeinberg": ("hardy_weinberg", [298, 489, 213], {"nll": 0.6556634886}),
}


@pytest.mark.parametrize("case", EXACT)
def test_exact(case):
    model, counts, expected = EXACT[case]
    pvalues = exact(model, counts, tuple(expected), conditional=True)
    assert pvalues == pytest.approx(list(expected.values()), rel=1e-8, abs=0)


def check_conditional(model, counts, expected, **tolerances):
    result = libgof.gof_test(
        model,
        counts=counts,
        statistics=tuple(expected),
        simulations=200_000,
        conditional=True,
        seed=1,
    )
    assert result.conditional
    assert_simulated_near(result, expected, expected.values(), **tolerances)


def test_four_alleles_against_hwxtest_enumeration():
    expected = {"g2": 0.012945134824, "nll": 0.017442334444, "chi2": 0.0201702346}
    check_conditional("hardy_weinberg", [0, 3, 1, 5, 18, 1, 3, 7, 5, 2], expected)


def test_job_satisfaction_against_fisher_test():
    table = [[1, 3, 10, 6], [2, 3, 10, 7], [1, 6, 14, 12], [0, 1, 9, 11]]
    check_conditional("independence", table, {"nll": 0.7826849})


def read_rows(path):
    with path.open(newline="") as file:
        return [list(map(int, row[1:])) for row in list(csv.reader(file))[1:]]


def test_oral_lesions_against_mehta_and_patel(data_folder):
    table = read_rows(data_folder / "oral_lesions.csv")
    check_conditional("independence", table, {"chi2": 0.0269, "nll": 0.010103}, rounding=5e-5)


def test_bowhead_whales_against_hwxtest_simulation(data_folder):
    genotypes = [count for _, count in read_rows(data_folder / "hwe_bowhead_P2_Bmy26.csv")]
    expected = {"g2": 0.392, "nll": 0.377, "chi2": 0.031}
    check_conditional(
        "hardy_weinberg", genotypes, expected, rounding=5e-4, reference_simulations=100_000
    )
