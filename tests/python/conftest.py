import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data_folder():
    """The folder of outside data, which the project may not carry."""
    folder = os.environ.get("LIBGOF_DATA")
    if not folder:
        pytest.skip("LIBGOF_DATA does not name the folder of outside data")
    return Path(folder)
