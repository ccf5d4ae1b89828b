import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def shared():
    """The folder of third-party data and reference values, which is not part of the project."""
    folder = Path(os.environ.get("TEXTDSGE_REFERENCE", Path(__file__).parents[2] / "shared"))
    if not (folder / "data").is_dir():
        pytest.skip("third-party data not present")
    return folder
