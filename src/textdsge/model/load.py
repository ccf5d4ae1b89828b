"""Find a model by name or path, and load it."""

from pathlib import Path

from textdsge.errors import InputError
from textdsge.model.dynare.reader import read_definition
from textdsge.model.inputs import find_datafile, find_mode_file
from textdsge.model.model import Model
from textdsge.storage import resource_path


def load_model(name_or_path: str | Path) -> Model:
    """Load a bundled model by its name, or a Dynare .mod file by its path."""
    return Model(read_definition(model_path(name_or_path)))


def model_parts(path: Path) -> list[Path]:
    """The other files that it reads: those included, MATLAB's, and its mode file."""
    model = read_definition(path)
    return [part.absolute() for part in (*model.files, find_mode_file(model)) if part]


def model_datafile(path: Path) -> Path:
    return find_datafile(read_definition(path)).absolute()


def model_path(name_or_path: str | Path) -> Path:
    bundled = {path.stem: path for path in sorted(resource_path("models").glob("*.mod"))}
    path = bundled.get(str(name_or_path), Path(name_or_path).expanduser())
    if not path.exists():
        raise InputError(
            f"{name_or_path}: no such model. Give the path of a .mod file, or a bundled name: "
            f"{', '.join(bundled)}."
        )
    return path
