import importlib
from pathlib import Path

import pytest


@pytest.fixture
def script(monkeypatch):
    """Imports a module of python/examples."""
    monkeypatch.syspath_prepend(Path(__file__).resolve().parents[3] / "python" / "examples")
    return importlib.import_module


@pytest.fixture
def examples(script):
    """The examples of the paper's section 5, as the script builds them from its formulas."""
    return script("paper_power").EXAMPLES
