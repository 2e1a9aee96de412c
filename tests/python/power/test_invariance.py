"""What must not change a result: threads, kernels, other statistics, other n, an executor."""

import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import libgof

SLOPE = [0.36, 0.3, 0.1, 0.14, 0.07, 0.03]
PROBLEMS = {
    "specified": (libgof.Uniform(), SLOPE, 20),
    "sparse": (libgof.Uniform(), np.arange(200) / np.arange(200).sum(), 30),
    "unbounded": (libgof.Poisson(), SLOPE, 60),
    "ranked": (libgof.Ranked(libgof.PowerLaw()), SLOPE, 80),
    "two-way": (libgof.Homogeneity(), np.reshape(SLOPE, (2, 3)), 200),
}
CALLS = {
    "shared": lambda model, actual, n, **options: libgof.gof_power(
        model, actual, n=n, simulations=50_001, **options
    ),
    "nested": lambda model, actual, n, **options: libgof.gof_power(
        model, actual, n=n, simulations=203, calibration="nested", **options
    ),
    "search": lambda model, actual, n, **options: libgof.gof_sample_size(
        model, actual, simulations=1001, **options
    ),
}


def fields(result, name):
    return result[name].n, result[name].power, result[name].stderr


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("problem", PROBLEMS)
def test_one_seed_gives_one_result(problem, call, monkeypatch):
    def run(seed=5, name="g2", **options):
        return fields(CALLS[call](*PROBLEMS[problem], seed=seed, **options), name)

    first = run(threads=1)
    assert run(threads=7) == first
    assert run(statistics=["nll", "g2"]) == first
    with ThreadPoolExecutor(3) as executor:
        assert run(executor=executor) == first
    assert any(run(seed=seed) != first for seed in (6, 7, 8))
    monkeypatch.setenv("LIBGOF_KERNELS", "portable")
    assert run() == first


def test_a_run_of_many_rounds_splits_in_any_way():
    def run(**options):
        result = libgof.gof_power(
            "uniform", [0.5, 0.3, 0.2], n=50, alpha=0.25, statistics=["chi2"], seed=1, **options
        )
        return fields(result, "chi2")

    with ThreadPoolExecutor(2) as executor:
        assert run(simulations=4_500_000, executor=executor) == run(simulations=4_500_000)


def test_a_curve_is_its_points():
    sizes = [40, 10, 25, 10]
    curve = libgof.gof_power("uniform", SLOPE, n=sizes, simulations=2000, seed=1)["ft"]
    points = [libgof.gof_power("uniform", SLOPE, n=n, simulations=2000, seed=1) for n in sizes]
    assert list(curve.power) == [point["ft"].power for point in points]


@pytest.mark.parametrize(("calibration", "passes"), [("shared", 2), ("nested", 1)])
def test_progress_counts_up_and_can_cancel(calibration, passes):
    reports = []

    def progress(done, total):
        reports.append((done, total))
        if len(reports) == 4:
            raise KeyboardInterrupt

    start = time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        libgof.gof_power(
            "uniform",
            SLOPE,
            n=[500, 600],
            simulations=10**8,
            calibration=calibration,
            progress=progress,
        )
    assert time.monotonic() - start < 30, "the run went on"
    assert reports == sorted(reports)
    assert {total for _, total in reports} == {2 * passes * 10**8}
