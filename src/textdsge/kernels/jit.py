"""The decorator of every kernel: numba's `njit`, with a disk cache that cannot go stale.

numba's own cache misses edits to callees in other files, breaks under concurrent writes and
wants to write beside the source. Here each module caches in a per-user folder named by the hash
of its source and of the kernels it imports, and one process at a time compiles into it.

numba also copies every callee into its caller and compiles it again, at each level of calls. Here
a caller holds only its callees' names, so each kernel is compiled once.
"""

import hashlib
import os
import re
import tempfile
import threading
from collections.abc import Callable
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from filelock import FileLock
from llvmlite import binding
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])

_KERNEL_IMPORT = re.compile(r"^from textdsge\.kernels\.([\w.]+) import", re.MULTILINE)
_KERNELS = Path(__file__).parent
# Threads take this before any file's lock, or two of them could wait for each other for ever.
_COMPILING = threading.RLock()


def kernel(function: Function) -> Function:
    """Compile on first use. Division by zero gives inf or NaN, and other threads may run."""
    return _compile(function)


def subkernel(function: Function) -> Function:
    """A kernel that only other kernels may call, so its arguments need no Python form."""
    return _compile(function, no_cpython_wrapper=True)


def inlined(function: Function) -> Function:
    """A subkernel that is copied into its callers, for one too small to repay a call."""
    return _compile(function, by_name=False, no_cpython_wrapper=True)


def _compile(function: Function, by_name: bool = True, **options: Any) -> Function:
    lock = _cache_lock(Path(function.__code__.co_filename))
    options |= {"error_model": "numpy", "no_cfunc_wrapper": True, "nogil": True}
    # numba reads this setting once, while it builds the dispatcher.
    config: Any = numba.config
    previous, config.CACHE_DIR = config.CACHE_DIR, str(Path(lock.lock_file).parent)
    try:
        dispatcher: Any = numba.njit(cache=True, **options)(function)
    finally:
        config.CACHE_DIR = previous
    compile_signature = dispatcher.compile

    def compile_alone(signature: Any) -> Any:
        with _COMPILING, lock:
            entry_point = compile_signature(signature)
            if by_name:
                _link_by_name(dispatcher, tuple(signature))
            return entry_point

    dispatcher.compile = compile_alone
    return cast(Function, dispatcher)


def _link_by_name(dispatcher: Any, signature: tuple[Any, ...]) -> None:
    """Give callers no code to copy, and have them load this kernel before they are loaded."""
    function, result = dispatcher.py_func, dispatcher.overloads[signature]
    where = function.__module__, function.__name__, signature
    result.library._shared_module = binding.parse_assembly("")
    result.library._reload_init = {partial(_load, *where, result.fndesc.mangled_name)}


def _load(module: str, name: str, signature: tuple[Any, ...], symbol: str) -> None:
    dispatcher = getattr(import_module(module), name)
    if signature not in dispatcher.overloads:
        dispatcher.compile(signature)
    result = dispatcher.overloads[signature]
    if (own := result.fndesc.mangled_name) != symbol:  # Its cache was lost, and the caller's not.
        binding.add_symbol(symbol, result.library.get_pointer_to_function(own))


@cache
def _source_hash(module: Path) -> str:
    source = module.read_text(encoding="utf-8")
    imported = [
        _KERNELS / f"{name.replace('.', '/')}.py" for name in _KERNEL_IMPORT.findall(source)
    ]
    return hashlib.sha256("".join([source, *map(_source_hash, imported)]).encode()).hexdigest()


@cache
def _cache_lock(module: Path) -> FileLock:
    folder = _cache_root() / f"{module.stem}-{_source_hash(module)[:16]}"
    folder.mkdir(exist_ok=True)
    return FileLock(folder / "lock")


@cache
def _cache_root() -> Path:
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("textdsge")) / "kernels"
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:  # A read-only home costs a compilation in each process, and nothing else.
        return Path(tempfile.mkdtemp(prefix="textdsge-kernels-"))
    return root
