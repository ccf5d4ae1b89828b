"""MATLAB's `load`: the variables of a .mat file, or one matrix from a text file."""

import re
from pathlib import Path

from textdsge.errors import InputError
from textdsge.model.dynare.definition import Definition
from textdsge.model.dynare.mfiles.values import SubsetError, Value
from textdsge.model.dynare.statements import NAME
from textdsge.sources.matlab import read_mat, read_matrix

MAX_FILES = 100


class Loader:
    def __init__(self, model: Definition) -> None:
        self.model = model
        self._contents: dict[Path, Value] = {}

    def load(self, place: str, inputs: list[Value]) -> tuple[dict[str, Value], Value]:
        """The variables that `load` sets by itself, and what it returns when it is assigned."""
        file, *names = (word for word in inputs if word not in ("-mat", "-ascii"))
        if not all(re.fullmatch(NAME, name) for name in names):
            raise SubsetError("this form of `load` is not read. Give a file, and plain names.")
        path = Path(self.model.origin).parent / file.replace("\\", "/")
        is_text = "-ascii" in inputs or (path.suffix not in ("", ".mat") and "-mat" not in inputs)
        path = path if path.suffix or is_text else path.with_suffix(".mat")
        content = self._content(path, is_text)
        if is_text:
            return {re.sub(r"\W", "_", path.stem): content}, content
        if absent := [name for name in names if name not in content]:
            raise SubsetError(f"{path.name} holds no variable `{absent[0]}`. Check the name.")
        variables = _marked({name: content[name] for name in names or content}, place, path)
        return variables, variables

    def _content(self, path: Path, is_text: bool) -> Value:
        for place, stem in self.model.file_changes:
            if stem in ("", path.stem):
                raise InputError(
                    f"{place}: this MATLAB is never run, and it could change what is later loaded "
                    f"from {path.name}. Remove it, and put that file beside the model."
                )
        if not path.is_file():
            raise SubsetError(f"there is no file {path.name} to load. Put it beside the model.")
        if path not in self._contents:
            if len(self._contents) == MAX_FILES:
                raise SubsetError(f"over the limit of {MAX_FILES} files are loaded. Join them.")
            self.model.add_file(path)
            self._contents[path] = read_matrix(path) if is_text else read_mat(path, exact=True)
        return self._contents[path]


def _marked(variables: dict[str, Value], place: str, path: Path) -> dict[str, Value]:
    """With an error in the place of each value of a kind that is not read."""

    def mark(name: str, value: Value) -> Value:
        if value is None:
            return InputError(
                f"{place}: `{name}` in {path.name} is of a kind that is not read. Save it as an "
                "ordinary (double) number or matrix, with `save -v7`."
            )
        return _marked(value, place, path) if isinstance(value, dict) else value

    return {name: mark(name, value) for name, value in variables.items()}
