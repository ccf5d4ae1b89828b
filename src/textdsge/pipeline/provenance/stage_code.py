"""The code that a stage depends on, read from the sources without importing them.

A stage's code is its module, the textdsge modules that it imports at any depth, and the data files
that they name.
"""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from textdsge.pipeline.provenance.hashing import files_in
from textdsge.stage_names import split_stage
from textdsge.storage import resource_path

PACKAGE = Path(__file__).resolve().parents[2]


@cache
def code_hashes(stage: str) -> dict[str, str]:
    """The hash of each file of the stage's code, by its path in the package or `resources/`."""
    return dict(sorted((_name(path), _hash_source(path)) for path in code_files(stage)))


@cache
def code_files(stage: str) -> set[Path]:
    pending = [_source(split_stage(stage)[0])]
    found: set[Path] = set()
    while pending:
        path = pending.pop()
        if path not in found and path.is_file():
            found.add(path)
            pending += _dependencies(path) if path.suffix == ".py" else []
    return found


@cache
def stage_arguments(stage: str) -> set[str]:
    module, function = split_stage(stage)
    for node in _tree(_source(module)).body:
        if isinstance(node, ast.FunctionDef) and node.name == function:
            return {argument.arg for argument in node.args.kwonlyargs}
    raise LookupError(f"{module} defines no function {function}")


def _source(module: str) -> Path:
    """Packages have no file here: their `__init__.py` holds no code that a stage runs."""
    return PACKAGE.parent.joinpath(*module.split(".")).with_suffix(".py")


def _name(path: Path) -> str:
    resources = resource_path()
    root = resources.parent if path.is_relative_to(resources) else PACKAGE
    return path.relative_to(root).as_posix()


@cache
def _hash_source(path: Path) -> str:
    # Git may change line ends on checkout, and that changes no result.
    return hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()


@cache
def _tree(path: Path) -> ast.Module:
    return ast.parse(path.read_bytes(), filename=path)


@cache
def _dependencies(path: Path) -> list[Path]:
    beside = {entry.name: entry for entry in path.parent.iterdir() if _is_data(entry)}
    named: list[Path] = []
    for node in ast.walk(_tree(path)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            named += [_source(name) for name in _imported(node) if name.startswith("textdsge.")]
        elif isinstance(node, ast.Constant) and node.value in beside:
            named.append(beside[str(node.value)])
        elif isinstance(node, ast.Call) and getattr(node.func, "id", None) == "resource_path":
            parts = [str(part.value) for part in node.args if isinstance(part, ast.Constant)]
            if len(parts) == len(node.args) and resource_path(*parts).is_file():
                named.append(resource_path(*parts))
    return [file for entry in named for file in (files_in(entry) if entry.is_dir() else [entry])]


def _is_data(entry: Path) -> bool:
    is_code = entry.suffix == ".py" or (entry / "__init__.py").exists()
    return not is_code and entry.name not in ("__pycache__", "bundled")


def _imported(node: ast.Import | ast.ImportFrom) -> Iterator[str]:
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    else:
        yield str(node.module)
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
