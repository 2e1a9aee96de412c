import functools

import pytest

import libgof


@pytest.fixture(scope="session")
def run():
    """A short, seeded gof_test."""
    return functools.partial(libgof.gof_test, simulations=500, seed=1)
