import pytest

from textdsge.model.load import load_model


@pytest.fixture
def load_text(tmp_path):
    """Load a model from its text, saved as m.mod."""

    def load(text, encoding="utf-8"):
        (tmp_path / "m.mod").write_bytes(text.encode(encoding))
        return load_model(tmp_path / "m.mod")

    return load
