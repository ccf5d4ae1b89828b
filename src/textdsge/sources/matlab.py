"""Numbers in MATLAB's own files: a .mat file, or a script of literal vectors. Nothing is run."""

import io
import re
import warnings
import zlib
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from textdsge.errors import InputError
from textdsge.sources.decoding import read_bytes, read_text
from textdsge.sources.tables.sheets import MAX_CELLS

_NAME = r"[A-Za-z_]\w*"
_NUMBER = re.compile(r"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?|NaN|nan|NA)")
_TEXT_OR_COMMENT = re.compile(r"((?<![\w)\].'])'[^'\n]*'|\"[^\"\n]*\")|\.\.\.[^\n]*\n|[%#][^\n]*")
_STATEMENT = re.compile(r"(?:\[[^\[\]]*+\]|\([^()]*+\)|[^;,\n])++")
_COLUMN = re.compile(rf"({_NAME})\s*(?:\(\s*:\s*,\s*(\d{{1,9}})\s*\))?")
_HARMLESS = re.compile(r"(clear|clc|close|format|disp|save|figure|plot|subplot|title|hold)\b")
_CONTINUED = "\r"  # keeps count of a line that `...` joins to the next


def read_mat(path: Path, exact: bool = False) -> dict[str, Any]:
    """The variables of a .mat file, as scipy gives them, with every dimension of one dropped.

    With `exact`, each is a matrix of floats in its own shape, text, a tuple of texts or a dict of
    these, and None if it is anything else.
    """
    from scipy.io import matlab

    content = read_bytes(path)
    try:
        if content.startswith((b"MATLAB 7.3", b"\x89HDF")):
            return _read_hdf5(content, path, exact)
        _check_size(
            sum(np.prod(shape) for _, shape, _ in matlab.whosmat(io.BytesIO(content))), path
        )
        with warnings.catch_warnings(action="ignore"):
            found = matlab.loadmat(io.BytesIO(content), simplify_cells=not exact)
            if exact:  # only this reading tells doubles from integers, but it drops imaginary parts
                typed = matlab.loadmat(io.BytesIO(content), mat_dtype=True)
                found = {name: _exact(value, typed[name]) for name, value in found.items()}
    except InputError:
        raise
    except (matlab.MatReadError, ValueError, OSError, TypeError, LookupError, zlib.error):
        raise InputError(
            f"{path}: not a .mat file, or it is cut off. Save it again; in Octave, with `save -v7`."
        ) from None
    return {name: value for name, value in found.items() if not name.startswith("__")}


def _exact(stored: Any, typed: Any) -> Any:
    if not isinstance(stored, np.ndarray) or stored.ndim > 2 or stored.dtype.kind == "c":
        return None
    if fields := stored.dtype.names:
        is_one = stored.size == 1
        return {f: _exact(stored[f].item(), typed[f].item()) for f in fields} if is_one else None
    if stored.dtype.kind == "U":
        return "".join(stored.flat) if stored.size <= 1 else tuple(map(str, stored.flat))
    if stored.dtype == object and 1 in stored.shape:
        items = tuple(map(_exact, stored.flat, typed.flat))
        return items if all(isinstance(item, str) for item in items) else None
    return stored.astype(float) if typed.dtype.name in ("float64", "bool") else None


def _read_hdf5(content: bytes, path: Path, exact: bool) -> dict[str, Any]:
    """Version 7.3, of which only arrays of numbers and text are read."""
    import h5py

    with h5py.File(io.BytesIO(content), "r") as file:
        own = [name for name in file if isinstance(file.get(name, getlink=True), h5py.HardLink)]
        arrays = {
            name: array
            for name in own
            if isinstance(array := file[name], h5py.Dataset)
            and array.dtype.kind in "fiu"
            and not (array.external or array.is_virtual)
        }
        _check_size(sum(array.size for array in arrays.values()), path)
        if exact:
            doubles = {n: a for n, a in arrays.items() if a.dtype == float and a.ndim == 2}
            return {name: doubles[name][()].T if name in doubles else None for name in own}
        return {
            name: "".join(map(chr, array[()].ravel()))
            if array.attrs.get("MATLAB_class") == b"char"
            else np.squeeze(np.transpose(array[()]))
            for name, array in arrays.items()
        }


def _check_size(numbers: float, path: Path) -> None:
    if numbers > MAX_CELLS:
        raise InputError(
            f"{path}: more than the limit of {MAX_CELLS:,} numbers. Save only the variables that "
            "you need."
        )


def read_matrix(path: Path) -> np.ndarray:
    """A text file of numbers in rows, as MATLAB's `load` reads it."""
    text = re.sub(r"[%#][^\n]*", "", read_text(path))
    _check_size(len(text) // 20, path)
    found = _literal(f"[{text}]", str(path))
    if not isinstance(found, np.ndarray):
        raise found or InputError(f"{path}: holds more than rows of numbers. Remove the rest.")
    return found


def read_script(path: Path, needed: Collection[str]) -> dict[str, Any]:
    """Literal vectors, matrices and text, and columns taken from them as in `y = data(:, 2)`.

    Any other line that bears on the `needed` names is refused.
    """
    values: dict[str, Any] = {}
    for line, code in _statements(path):
        place = f"{path}, line {line}"
        refusal = InputError(
            f"{place}: `{code[:50].strip()}` needs MATLAB, which is never run. Run the script "
            "there, and save the observables in a .mat or CSV file."
        )
        if assignment := re.fullmatch(rf"({_NAME})\s*(\([^=]*\))?\s*=(?!=)\s*(.*)", code, re.S):
            name, part, source = assignment.groups()
            value = None if part else _value(source, values, place)
            values[name] = refusal if value is None else value
        elif not _HARMLESS.match(code):
            raise refusal
    for name in needed:
        if isinstance(values.get(name), InputError):
            raise values[name]
    return {name: _squeezed(v) for name, v in values.items() if not isinstance(v, InputError)}


def _squeezed(value: Any) -> Any:
    return np.squeeze(value) if isinstance(value, np.ndarray) else value


def _statements(path: Path) -> Iterator[tuple[int, str]]:
    block = re.compile(r"^[ \t]*%\{[ \t]*$.*?(?:^[ \t]*%\}[ \t]*$|\Z)", re.M | re.S)
    text = block.sub(lambda found: "\n" * found[0].count("\n"), read_text(path))
    text = _TEXT_OR_COMMENT.sub(lambda found: found[1] or _CONTINUED * (found[0][0] == "."), text)
    _check_size(len(text) // 20, path)
    line, at = 1, 0
    for found in _STATEMENT.finditer(text):
        line += text.count("\n", at, found.start()) + text.count(_CONTINUED, at, found.start())
        at = found.start()
        if code := found[0].replace(_CONTINUED, " ").strip():
            yield line, code


def _value(source: str, known: dict[str, Any], place: str) -> Any:
    """An array of two dimensions, text, the error that stands for either, or None."""
    if re.fullmatch(r"'[^']*'|\"[^\"]*\"", source):
        return source[1:-1]
    source, is_transposed = source.removesuffix("'").rstrip(". "), source.endswith("'")
    if column := _COLUMN.fullmatch(source):
        value = known.get(column[1])
        if isinstance(value, np.ndarray) and column[2]:
            value = value[:, [int(column[2]) - 1]] if 0 < int(column[2]) <= value.shape[1] else None
    else:
        value = _literal(source, place)
    return value.T if is_transposed and isinstance(value, np.ndarray) else value


def _literal(source: str, place: str) -> np.ndarray | InputError | None:
    if not _NUMBER.fullmatch(source) and not re.fullmatch(r"\[[^\[\]]*\]", source):
        return None
    rows = [row.replace(",", " ").split() for row in re.split(r"[;\n]", source.strip("[]"))]
    rows = [row for row in rows if row]
    if not rows or not all(_NUMBER.fullmatch(cell) for row in rows for cell in row):
        return None
    if len(set(map(len, rows))) > 1:
        return InputError(f"{place}: the rows of this matrix differ in length. Fill gaps with NaN.")
    return np.array([[_number(cell) for cell in row] for row in rows])


def _number(cell: str) -> float:
    return np.nan if cell.endswith("NA") else float(cell.lower().replace("d", "e"))
