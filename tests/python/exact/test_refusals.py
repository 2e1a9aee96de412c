"""What the exact and conditional methods decline, and how."""

import numpy as np
import pytest

import libgof


@pytest.mark.parametrize(
    ("model", "counts", "conditional", "remedy"),
    [
        ("poisson", [5, 3, 1], False, "fitted parameters.*simulat"),
        (libgof.Poisson(mean=1), [5, 3, 1], False, "unbounded.*pool_tail.*simulat"),
        (libgof.Ranked(libgof.PowerLaw(exponent=1)), [5, 3, 1], False, "fitted.*simulat"),
        ("independence", [[3, 1], [1, 3]], False, "margins.*set `conditional`"),
        ("homogeneity", [[3, 1], [1, 3]], False, "margins.*set `conditional`"),
        ("hardy_weinberg", [5, 3, 1], False, "allele counts.*set `conditional`"),
        ("symmetry", [[3, 1], [2, 3]], False, "pair totals.*set `conditional`"),
        ("symmetry", [[3, 1, 0], [2, 3, 1], [0, 0, 1]], True, "one pair.*has 2.*simulat"),
    ],
)
def test_no_exact_method(model, counts, conditional, remedy):
    with pytest.raises(ValueError, match=remedy):
        libgof.gof_test(model, counts=counts, method="exact", conditional=conditional)


def test_no_conditional_test():
    with pytest.raises(ValueError, match="conditional"):
        libgof.gof_test("poisson", counts=[5, 3, 1], conditional=True)


@pytest.mark.parametrize(
    ("bins", "n", "statistic"),
    [
        (3, 10**15, "rms"),
        (3, 10**15, "ks"),
        (4, 10**10, "nll"),
        (9, 10**7, "g2"),
        (90, 10**4, "chi2"),
        (5000, 10**7, "ks"),
        (20_000, 10**6, "ft"),
        (10**6, 100, "rms"),
    ],
)
def test_too_large(bins, n, statistic):
    rng = np.random.default_rng(1)
    p = rng.dirichlet(np.full(bins, 5))
    with pytest.raises(ValueError, match=f"too large.*{n} draws in {bins} bins.*simulat"):
        libgof.gof_test(p, counts=rng.multinomial(n, p), statistics=[statistic], method="exact")


@pytest.mark.parametrize(
    ("model", "counts", "statistic"),
    [
        ("uniform", [4 * 10**15 + 10**7, 4 * 10**15], "rms"),
        ("benford", [330, 160, 110, 110, 70, 75, 50, 55, 40], "g2"),
        ("uniform", [10**8 + 10**4, 10**8, 10**8 - 10**4], "ks"),
    ],
)
def test_a_long_sum_can_be_interrupted(model, counts, statistic):
    reports = []

    def interrupt(done, total):
        reports.append((done, total))
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        libgof.gof_test(
            model, counts=counts, statistics=[statistic], method="exact", progress=interrupt
        )
    ((done, total),) = reports
    assert not total or done < total / 2


@pytest.mark.parametrize(
    ("model", "counts"),
    [
        ("independence", np.random.default_rng(1).poisson(30, (8, 8))),
        ("independence", np.eye(100, dtype=int) + 1),
        ("independence", [[10**12, 2 * 10**12, 10**12], [10**12, 10**12, 10**12]]),
        ("hardy_weinberg", np.random.default_rng(1).poisson(30, 55)),
    ],
)
def test_too_many_tables_are_refused_or_simulated(model, counts):
    options = {"counts": counts, "conditional": True, "simulations": 200, "seed": 1}
    with pytest.raises(ValueError, match=r"too large.*Keep `conditional`.*simulat"):
        libgof.gof_test(model, method="exact", **options)
    assert libgof.gof_test(model, method="auto", **options) == libgof.gof_test(model, **options)


def test_a_network_can_be_interrupted():
    def interrupt(done, total):
        raise KeyboardInterrupt

    table = np.random.default_rng(1).poisson(4, (5, 6))
    with pytest.raises(KeyboardInterrupt):
        libgof.gof_test(
            "independence", counts=table, conditional=True, method="exact", progress=interrupt
        )


@pytest.mark.parametrize(
    ("model", "counts", "options", "remedy"),
    [
        ("uniform", [5, 3, 1], {"alternative": "less"}, "no one-sided test.*leave out"),
        ("power_law", {1: 5, 2: 3, 9: 1}, {"alternative": "less"}, "no one-sided test"),
        ("uniform", [5, 3], {"alternative": "less", "statistics": "g2"}, "g2 has no direction"),
        ("uniform", [5, 3], {"statistics": "score"}, "set `alternative`"),
        ("uniform", [5, 3], {"alternative": "larger"}, "alternative.*greater"),
        (
            libgof.Binomial(2, 0.5),
            [5, 3, 1],
            {"alternative": "less", "method": "exact"},
            "dispersion.*simulat",
        ),
    ],
)
def test_no_one_sided_test(model, counts, options, remedy):
    with pytest.raises(ValueError, match=remedy):
        libgof.gof_test(model, counts=counts, **options)


def test_a_refusal_names_the_statistic_and_those_that_reach_further():
    counts = np.random.default_rng(1).poisson(1.3, (7, 7))
    options = {"counts": counts, "conditional": True, "method": "exact", "verdict": False}
    with pytest.raises(ValueError, match=r"to sum chi2 over them.*nll or g2 alone"):
        libgof.gof_test("independence", statistics="chi2", **options)
    assert libgof.gof_test("independence", statistics="nll", **options).method == "exact"


@pytest.mark.parametrize(
    ("model", "counts", "cause"),
    [
        ("independence", [[4, 0, 0], [10**9] * 3], "2\\^31 draws, and there are 3000000004"),
        ("hardy_weinberg", [2 * 10**9, 20, 1, 7, 1, 0], "2\\^31 copies of alleles"),
    ],
)
def test_few_tables_of_too_many_draws_are_refused_for_that(model, counts, cause):
    with pytest.raises(ValueError, match=cause):
        libgof.gof_test(model, counts=counts, conditional=True, method="exact")
